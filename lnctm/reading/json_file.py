"""Reading and writing of the JSON files that the app itself saves: hand-ins, and My work."""

import json
import re

from lnctm.errors import InputError
from lnctm.reading.text import decode
from lnctm.reading.toml import Document


def is_json_of(kind: str, data: bytes) -> bool:
    """Whether `data` says that it is of this `kind`, even if it is damaged or cut short."""
    plain = data.replace(b"\0", b"")  # as UTF-16 would have
    return bool(re.search(rb'"kind"\s*:\s*"%b"' % re.escape(kind.encode()), plain))


def read_json(data: bytes) -> Document:
    """Return the table in `data`, not yet validated."""
    text = decode(data)
    try:
        document = json.loads(text)
        json.dumps(document, ensure_ascii=False).encode()  # which refuses half of a surrogate pair
    except (ValueError, RecursionError):
        raise InputError("", "is damaged or cut short") from None
    if not isinstance(document, dict):
        raise InputError("", "is damaged")
    return document


def write_json(document: Document) -> str:
    """Return `document` as ASCII, which no editor or course system can re-encode wrongly."""
    return json.dumps(document, indent=1) + "\n"
