"""Loops over ages and years, which array operations cannot do quickly, are compiled by Numba."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np

from bayesdolphin.demography.arrays import Array

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz"},  # sums in any order, so several ages go at once
    "nogil": True,
}


def kernel(function: _Function) -> _Function:
    """Compile on first use, and keep the result on disk if there is a place for it.

    Numba renews what it kept only when the function's own file changes. So a kernel must call no
    kernel of another file.
    """
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)


def part_of_kernel(function: _Function) -> _Function:
    """Compile a function into each kernel that calls it."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def packed(array: Array, *shape: int) -> Array:
    """Floats of a given shape, laid out as kernels expect, so that each is compiled only once."""
    if not shape or np.shape(array) == shape:
        return np.require(array, float, ["C", "A", "W"])
    return np.array(np.broadcast_to(array, shape), float, order="C")
