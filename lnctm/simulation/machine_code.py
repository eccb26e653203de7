"""The folder in which compiled code is kept between runs, and whether what it holds can be trusted."""

import hashlib
import os
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import numba
import platformdirs
from llvmlite import binding

PACKAGE = Path(__file__).parents[1]
SOURCES = (
    "arrays.py",
    "link.py",
    "nodes/assignment.py",
    "nodes/junction.py",
    "nodes/level.py",
    "nodes/relaxed.py",
    "nodes/trace.py",
    "nodes/workspace.py",
    "simulation/loop.py",
    "simulation/exit_marks.py",
    "simulation/meters.py",
    "simulation/junction_cache.py",
)


def source_key(package: Path = PACKAGE) -> str:
    """A digest of all that is compiled. Numba itself notices changes only to the file that holds the entry point."""
    return hashlib.sha256(b"".join((package / name).read_bytes() for name in SOURCES)).hexdigest()[:16]


@cache
def _name() -> str:
    """It covers all that would make Numba compile afresh, so no other install's code is taken for ours."""
    machine = binding.get_process_triple(), binding.get_host_cpu_name(), numba.config.CPU_NAME
    install = PACKAGE, (PACKAGE / "simulation/loop.py").stat().st_mtime, numba.__version__, sys.version
    return f"{source_key()}-{hashlib.sha256(ascii((machine, install)).encode()).hexdigest()[:8]}"


def usual_root() -> Path:
    return Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("lnctm"))


def folder_in(root: Path) -> Path | None:
    """This install's folder, unless it cannot be written."""
    with suppress(OSError):
        (folder := root / _name()).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder
    return None


def _files(folder: Path) -> list[Path]:
    return sorted(folder.glob("*/*.nb[ci]"))


def _digest(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(path.read_bytes() for path in _files(folder))).digest()


def is_sealed(folder: Path | None) -> bool:
    """Whether it holds code, just as that was written. Numba would run a damaged file, or fail on it."""
    with suppress(OSError):
        return bool(folder and len(_files(folder)) > 1 and (folder / "seal").read_bytes() == _digest(folder))
    return False


def seal(folder: Path) -> None:
    with suppress(OSError):
        (folder / "seal").write_bytes(_digest(folder))


def emptied(folder: Path) -> bool:
    with suppress(OSError):
        for path in _files(folder):
            path.unlink(missing_ok=True)
        return True
    return False
