"""Compiles the loop, or loads it as it was compiled before."""

import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numba

from lnctm.arrays import JIT_OPTIONS
from lnctm.simulation import loop, machine_code

_FEW = 1200
_root = machine_code.usual_root()
_compiled: Any = None
_compiling = threading.Lock()


def advance(*arguments: Any) -> None:
    """`loop.advance`, compiled."""
    global _compiled
    if _compiled is None:
        with _compiling:
            _compiled = _compiled or _compile(tuple(map(numba.typeof, arguments)))
    _compiled(*arguments)


def _compile(signature: tuple[Any, ...]) -> Any:
    folder = machine_code.folder_in(_root)
    sealed = machine_code.is_sealed(folder)
    keep = folder is not None and (sealed or machine_code.emptied(folder))
    # Numba reads its cache folder once, as the function is wrapped; other users of Numba keep theirs.
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled = numba.njit(cache=keep, nogil=True, **JIT_OPTIONS)(loop.advance)
    finally:
        numba.config.CACHE_DIR = usual
    try:
        compiled.compile(signature)
    except OSError:  # a full disk, once the code is made
        return compiled
    if folder and keep and compiled.stats.cache_misses:
        machine_code.seal(folder)
    return compiled


def loop_for(cell_steps: int) -> Callable[..., None]:
    """A row of a few cells need not wait for the compiler."""
    return loop.advance if cell_steps <= _FEW else advance


def is_compiled() -> bool:
    """Whether a run would start without compiling."""
    return _compiled is not None or machine_code.is_sealed(machine_code.folder_in(_root))


def compile_apart(load: Callable[[], object]) -> None:
    """Compile in another process, which leaves this one's interpreter free, and then call `load`."""
    global _root
    usual = _root
    with nullcontext(_root) if machine_code.folder_in(_root) else tempfile.TemporaryDirectory(prefix="lnctm-") as root:
        path = os.pathsep.join(filter(None, [str(machine_code.PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(root), "PYTHONPATH": path}
        code = "from lnctm.simulation.simulate import warm_up; warm_up()"
        subprocess.run([sys.executable, "-P", "-c", code], env=environment, check=False, stdin=subprocess.DEVNULL)
        _root = Path(str(root))
        try:
            load()
        finally:
            _root = usual
