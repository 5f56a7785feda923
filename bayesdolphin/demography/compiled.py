"""Loops over ages and years, which array operations cannot do quickly, are compiled by Numba."""

import contextlib
import functools
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile

from bayesdolphin.demography.arrays import Array

_Function = TypeVar("_Function", bound=Callable[..., Any])
_STEPS_WORTH_A_THREAD = 300_000  # about half a millisecond
_allowed = ContextVar[int | None]("cores", default=None)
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
    _pass_over_damaged_caches()
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS)(function)


@functools.cache
def _pass_over_damaged_caches() -> None:
    """A full disk or a crash can cut a kept file short, and Numba would then fail for ever.

    Such a file now counts as absent, and is written again. That holds for PyTensor's too.
    """

    def or_else(read: Callable[..., Any], absent: Callable[[], Any]) -> Callable[..., Any]:
        def tried(*arguments: Any) -> Any:
            try:
                return read(*arguments)
            except (EOFError, pickle.UnpicklingError):
                return absent()

        return tried

    files: Any = IndexDataCacheFile
    files._load_index, files.load = (
        or_else(files._load_index, dict),
        or_else(files.load, lambda: None),
    )


def part_of_kernel(function: _Function) -> _Function:
    """Compile a function into each kernel that calls it."""
    return numba.njit(forceinline=True, **_OPTIONS)(function)


def cores() -> int:
    """How many this work may use. `NUMBA_NUM_THREADS` limits them too."""
    most = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
    return min(most, _allowed.get() or most)


@contextlib.contextmanager
def using_cores(count: int) -> Iterator[None]:
    earlier = _allowed.set(count)
    try:
        yield
    finally:
        _allowed.reset(earlier)


def in_threads(work: Callable[[int, int], None], draws: int, steps: int) -> None:
    """Call `work(start, stop)` on runs of some draws, on as many cores as its `steps` can use."""
    threads = min(cores(), steps // _STEPS_WORTH_A_THREAD)
    if threads <= 1:
        work(0, draws)
        return
    edges = [draws * each // threads for each in range(threads + 1)]
    with ThreadPoolExecutor(threads - 1) as pool:
        others = pool.map(work, edges[1:-1], edges[2:])
        work(*edges[:2])
        list(others)


def packed(array: Array, *shape: int) -> Array:
    """Floats of a given shape, laid out as kernels expect, so that each is compiled only once."""
    if not shape or np.shape(array) == shape:
        return np.require(array, float, ["C", "A", "W"])
    return np.array(np.broadcast_to(array, shape), float, order="C")
