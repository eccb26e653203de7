"""Reading of files, and decoding of their bytes in any of the usual text encodings."""

import codecs
from pathlib import Path

from lnctm import limits
from lnctm.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """Return a file's bytes. Raise InputError if it is larger than `limit` or cannot be read."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError("", f"cannot be read: {error.strerror or error}") from None
    if len(data) > limit:
        raise InputError("", f"the file is past the limit of {limit:,} bytes")
    return data


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32 or Windows-1252, and convert all line ends to newlines."""
    for encoding in _candidates(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("", "is not a text file; save it as UTF-8 text")


def _candidates(data: bytes) -> list[str]:
    """Return the encodings to try, judging by a byte order mark or by the pattern of zero bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return [encoding]
    head = data[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4:
            return [encoding]
    return ["utf-8", "cp1252"]
