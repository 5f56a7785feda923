"""Settings under which nutpie compiles a model sooner. None of them changes what is compiled."""

import contextlib
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any
from unittest import mock

import numba.extending
import numba.np.arrayobj
import pytensor

_SHAPE_ERROR = "raise_with_shape_context"


@contextlib.contextmanager
def quick_compiling() -> Iterator[None]:
    with contextlib.ExitStack() as settings:
        settings.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", module="pytensor|numba")  # advice on BLAS and loop fusion
        # The density goes through Numba whatever these say. They keep nutpie's helpers, which run
        # once, in Python, so no C compiler is needed.
        flags = {"mode": "FAST_COMPILE", "cxx": "", "blas__ldflags": ""}
        settings.enter_context(pytensor.config.change_flags(**flags))
        # In every process Numba compiles its string formatting, for seconds, to word one error
        # that nutpie then discards. If Numba renames the function, only this saving is lost.
        if hasattr(numba.np.arrayobj, _SHAPE_ERROR):
            settings.enter_context(
                mock.patch.object(numba.np.arrayobj, _SHAPE_ERROR, _plain_error())
            )
        yield


@cache
def _plain_error() -> Any:
    def mismatch(source_shape: Any, target_shape: Any) -> None:
        raise ValueError("cannot assign slice from input of different shape")

    return numba.extending.register_jitable(mismatch)
