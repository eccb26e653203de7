"""Array types, and the mark for functions that run both as plain Python and inside the compiled loop."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Ints = NDArray[np.integer[Any]]

JITABLE: list[Callable[..., Any]] = []  # for simulation/compiler.py
_VECTOR = 8  # numbers that a processor can work on in one instruction

Function = TypeVar("Function", bound=Callable[..., Any])
Array = TypeVar("Array", bound=NDArray[Any])


def jitable(function: Function) -> Function:
    """Mark a function that the compiled loop calls. For Python callers it stays as it is.

    It must allocate no arrays, and an array that it writes to must not overlap any of its other arrays.
    """
    JITABLE.append(function)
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
    """The indices at which `flags` is true, or not zero."""
    found: list[int] = np.flatnonzero(flags).tolist()
    return found


def summed_by(values: Floats, count: int) -> Floats:
    """Sum the rows in groups of `count`; the last group may be smaller. `np.add.reduceat` is far slower at this."""
    sums = values[::count].copy()
    for k in range(1, count):
        rows = values[k::count]
        sums[: len(rows)] += rows
    return sums


def padded(count: int) -> int:
    """`count`, rounded up to a whole number of the processor's vectors."""
    return -(-count // _VECTOR) * _VECTOR


def aligned_zeros(*shape: int) -> Floats:
    """An array of zeros that is aligned with the processor's cache lines, which makes the loop a quarter quicker."""
    spare = np.zeros(math.prod(shape) + _VECTOR)
    first = -(spare.__array_interface__["data"][0] // spare.itemsize) % _VECTOR
    return spare[first : first + len(spare) - _VECTOR].reshape(shape)
