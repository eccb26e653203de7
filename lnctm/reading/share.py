"""Share links: a whole document, packed into text that a URL can carry.

A token is "1." and then the TOML file, compressed with zlib and written in URL-safe base64 without padding.
"""

import base64
import zlib

from lnctm import limits
from lnctm.errors import InputError
from lnctm.reading.toml import Document, read_toml, write_toml

LONGEST_LINK = 32_000  # characters; servers and mail programs refuse or cut longer ones
PAGE_OF_KIND = {
    "node": "junction",
    "cells": "cells",
    "corridor": "corridor",
    "network": "network",
    "assignment": "homework",
}
_DAMAGED = "is damaged or cut short; ask for it again, or for the saved file"


def pack(document: Document) -> str:
    """Return the token that holds `document`."""
    packed = zlib.compress(write_toml(document).encode())
    return "1." + base64.urlsafe_b64encode(packed).decode().rstrip("=")


def unpack(token: str) -> Document:
    """Return the document in `token`, not yet validated."""
    limits.at_most(limits.TOML_BYTES, len(token), "characters", "link")
    version, _, body = token.strip().partition(".")
    if version != "1":
        newer = version.isascii() and version.isdigit() and body
        raise InputError("link", "was made by a newer lnctm; upgrade to open it" if newer else _DAMAGED)
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.urlsafe_b64decode(body + "=="), limits.TOML_BYTES + 1)
    except (zlib.error, ValueError):
        raise InputError("link", _DAMAGED) from None
    if len(data) > limits.TOML_BYTES:
        raise InputError("link", f"unpacks past the limit of {limits.TOML_BYTES:,} bytes")
    if not stream.eof:
        raise InputError("link", _DAMAGED)
    return read_toml(data)


def link_to(address: str, query: str) -> str | None:
    """Join a page's address and a query, or return None if the link would be too long."""
    link = f"{address}?{query}" if query else address
    return link if len(link) <= LONGEST_LINK else None
