"""Array types, and the mark for functions that run both as plain Python and inside the compiled loop."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba.core.compiler import Compiler
from numba.extending import register_jitable
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Ints = NDArray[np.integer[Any]]

# These functions allocate nothing, so they need no reference counts, which would cost more than their arithmetic.
JIT_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_AT_ONCE = 8  # numbers that a processor can work on in one instruction

Function = TypeVar("Function", bound=Callable[..., Any])
Array = TypeVar("Array", bound=NDArray[Any])


class _Apart(Compiler):
    """Tells LLVM that a function's arrays do not overlap, which it would otherwise test before every loop."""

    def define_pipelines(self) -> Any:
        self.state.flags.noalias = True
        return super().define_pipelines()


def jitable(function: Function) -> Function:
    """Leave `function` as it is for Python callers, and let compiled callers inline it.

    What it writes through one of its arrays, it must not read or write through another.
    """
    register_jitable(forceinline=True, no_cfunc_wrapper=True, pipeline_class=_Apart, **JIT_OPTIONS)(function)
    return function


def frozen(array: Array) -> Array:
    """`array`, made read-only."""
    array.flags.writeable = False
    return array


def ratio(top: Any, bottom: Any, otherwise: Any = 0.0) -> Floats:
    """`top / bottom` where `bottom` is positive, and `otherwise` elsewhere."""
    positive = np.asarray(bottom) > 0
    if np.ndim(otherwise) == 0 and positive.all():
        return np.asarray(top / bottom)
    return np.where(positive, top / np.where(positive, bottom, 1.0), otherwise)


def indices(flags: Any) -> list[int]:
    """Where `flags` is true, or not zero."""
    found: list[int] = np.flatnonzero(flags).tolist()
    return found


def summed_by(values: Floats, count: int) -> Floats:
    """The sums of each `count` rows in turn, and of any that are left. `np.add.reduceat` is far slower at this."""
    sums = values[::count].copy()
    for k in range(1, count):
        rows = values[k::count]
        sums[: len(rows)] += rows
    return sums


def padded(count: int) -> int:
    """`count`, rounded up so that a compiled loop over that many numbers has no odd ones to take singly."""
    return -(-count // _AT_ONCE) * _AT_ONCE


def aligned_zeros(*shape: int) -> Floats:
    """Zeros that begin where a line of the processor's cache does. The loop is a quarter quicker on these."""
    spare = np.zeros(math.prod(shape) + _AT_ONCE)
    first = -(spare.__array_interface__["data"][0] // spare.itemsize) % _AT_ONCE
    return spare[first : first + len(spare) - _AT_ONCE].reshape(shape)
