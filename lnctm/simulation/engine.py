"""Compiles the loop, and keeps the machine code between runs."""

import hashlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numba
import platformdirs

from lnctm.arrays import JIT_OPTIONS
from lnctm.simulation import loop

_FEW = 1200
PACKAGE = Path(__file__).parents[1]
KERNEL_SOURCES = (
    "arrays.py",
    "link.py",
    "nodes/assignment.py",
    "nodes/junction.py",
    "nodes/level.py",
    "nodes/relaxed.py",
    "nodes/trace.py",
    "nodes/workspace.py",
    "simulation/loop.py",
    "simulation/marks.py",
)


def source_key(package: Path = PACKAGE) -> str:
    """A digest of all that is compiled. Numba itself notices changes only to the file that holds the entry point."""
    digest = hashlib.sha256()
    for name in KERNEL_SOURCES:
        digest.update((package / name).read_bytes())
    return digest.hexdigest()[:16]


def _cache_root() -> Path:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("lnctm"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="lnctm-"))
    return root


def _dispatcher(folder: Path) -> Callable[..., None]:
    # Numba reads its cache folder once, as the function is wrapped; other users of Numba keep theirs.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled: Callable[..., None] = numba.njit(cache=True, nogil=True, **JIT_OPTIONS)(loop.advance)
    finally:
        numba.config.CACHE_DIR = usual
    return compiled


CACHE_ROOT = _cache_root()
advance = _dispatcher(CACHE_ROOT / source_key())


def loop_for(cell_steps: int) -> Callable[..., None]:
    """A row of a few cells need not wait for the compiler."""
    return loop.advance if cell_steps <= _FEW else advance


def is_compiled() -> bool:
    """Whether machine code for these sources has been stored."""
    return any((CACHE_ROOT / source_key()).glob("*/*.nbc"))


def compile_apart() -> None:
    """Fill the cache from another process, so that the compiler does not hold this one's interpreter lock."""
    path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"NUMBA_CACHE_DIR": str(CACHE_ROOT), "PYTHONPATH": path}
    code = "from lnctm.simulation.simulate import warm_up; warm_up()"
    subprocess.run([sys.executable, "-P", "-c", code], env=environment, check=False, stdin=subprocess.DEVNULL)
