"""Reading of gzip and zip files, including .xlsx workbooks, with limits on their size."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator

from lnctm import limits
from lnctm.errors import InputError

_MOST_ENTRIES = 10_000
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_USUAL = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_UNUSUAL = "uses an unusual compression; save it as an ordinary zip"
_DAMAGED = "is a damaged or password-protected zip"


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def is_gzip(data: bytes) -> bool:
    return data.startswith(b"\x1f\x8b")


def gunzip(data: bytes, limit: int = limits.UNPACKED_BYTES) -> bytes:
    """Return the contents of a gzip file, or else `data` itself. No more than `limit` bytes are unpacked."""
    if not is_gzip(data):
        return data
    try:
        contents = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    except _FAULTS:
        raise InputError("", "is a damaged .gz file") from None
    if len(contents) > limit:
        raise InputError("", f"once unpacked, the file is past the limit of {limit:,} bytes")
    return contents


def unzip(data: bytes, wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """Return the contents of the members whose path is `wanted`, by path.

    The sizes that the zip declares are checked against the limits first, and no more than that is unpacked.
    """
    limits.at_most(limits.FILE_BYTES, len(data), "bytes")
    limits.at_most(_MOST_ENTRIES, data.count(b"PK\x01\x02"), "files in the zip")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if wanted(member.filename)]
            limits.at_most(limits.UNPACKED_BYTES, sum(member.file_size for member in members), "bytes once unpacked")
            if any(member.compress_type not in _USUAL for member in members):
                raise InputError("", _UNUSUAL)
            return {member.filename: archive.open(member).read(member.file_size) for member in members}
    except InputError:
        raise
    except _FAULTS:
        raise InputError("", _DAMAGED) from None


def small_members(data: bytes, largest: Callable[[str], int]) -> Iterator[tuple[str, bytes | InputError | None]]:
    """Yield each file of a zip by its path: its content, or why it cannot be read, or None if it is too large.

    `largest` gives the most bytes that are read for a path. The caller limits what is unpacked in all.
    """
    limits.at_most(limits.FILE_BYTES, len(data), "bytes")
    limits.at_most(_MOST_ENTRIES, data.count(b"PK\x01\x02"), "files in the zip")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except _FAULTS:
        raise InputError("", _DAMAGED) from None
    for member in archive.infolist():
        if not member.is_dir():
            yield member.filename, _read(archive, member) if member.file_size <= largest(member.filename) else None


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes | InputError:
    if member.compress_type not in _USUAL:
        return InputError("", _UNUSUAL)
    try:
        return archive.open(member).read(member.file_size)
    except _FAULTS:
        return InputError("", "is damaged or password-protected in its zip")
