"""Zip files, workbooks among them, opened within the limits."""

import io
import zipfile
import zlib
from collections.abc import Callable

from lnctm import limits
from lnctm.errors import InputError

_MOST_ENTRIES = 10_000
_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


def is_zip(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def unzip(data: bytes, wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """The `wanted` members by their paths. Their stated sizes are checked first, and no more than those is read."""
    limits.at_most(limits.FILE_BYTES, len(data), "bytes")
    limits.at_most(_MOST_ENTRIES, data.count(b"PK\x01\x02"), "files in the zip")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if wanted(member.filename)]
            limits.at_most(limits.UNPACKED_BYTES, sum(member.file_size for member in members), "bytes once unpacked")
            if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
                raise InputError("", "uses an unusual compression; save it as an ordinary zip")
            return {member.filename: archive.open(member).read(member.file_size) for member in members}
    except InputError:
        raise
    except _FAULTS:
        raise InputError("", "is a damaged or password-protected zip") from None
