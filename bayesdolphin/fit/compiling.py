"""All that this package changes in how Numba and PyTensor compile. No density is changed by it."""

import contextlib
import secrets
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any

import numba.extending
import numba.np.arrayobj
import pytensor
from numba.core.bytecode import FunctionIdentity
from pytensor.tensor.rewriting import math as math_rewrites

_SHAPE_ERROR = "raise_with_shape_context"


@cache
def apply_patches() -> None:
    """Those that every model needs, whether we compile it or a user does."""
    _number_functions_at_random()
    if pytensor.__version__.startswith("2."):
        _end_the_rewriting_of_zero()


def _end_the_rewriting_of_zero() -> None:
    """Keep PyTensor 2 from rewriting `0 / x` for ever.

    It replaces that by zeros in the shape of `0 / x`. Where it is not tracking shapes, as in
    nutpie's first pass, the division so stays in the graph, and is found again. Any constant that
    comes out as 0 can set this off, such as 1 - (N/K)^z for a history that starts at K.
    """
    rewrite = math_rewrites.local_zero_div
    original = rewrite.fn

    def if_shapes_are_tracked(graph: Any, node: Any) -> Any:
        return original(graph, node) if hasattr(graph, "shape_feature") else None

    rewrite.fn = if_shapes_are_tracked


def _number_functions_at_random() -> None:
    """Give compiled code names that no two processes share.

    Numba tells apart functions of one name by a count, which starts afresh in each process.
    PyTensor gives all models one name, and keeps their code on disk. So a process that loads two
    models, which two others compiled, can run the first in place of the second, and fit the wrong
    data in silence. PyTensor 3 guards against this, but Python 3.11 has only PyTensor 2.
    See https://github.com/numba/numba/issues/10486.
    """
    numbers: Any = iter(lambda: secrets.randbits(128), None)
    FunctionIdentity._unique_ids = numbers


@contextlib.contextmanager
def quick_compiling() -> Iterator[None]:
    # The density goes through Numba whatever these say. They keep nutpie's helpers, which run
    # once, in Python, so no C compiler is needed.
    flags: dict[str, Any] = {"mode": "FAST_COMPILE", "cxx": "", "blas__ldflags": ""}
    # With fast maths, freshly compiled code and cached code round differently, and the sampler
    # magnifies the last digit. A first run would then not give the same draws as later ones.
    flags["numba__fastmath"] = False
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pytensor|numba")  # advice on BLAS and loop fusion
        with pytensor.config.change_flags(**flags), _plain_shape_errors():
            yield


@contextlib.contextmanager
def _plain_shape_errors() -> Iterator[None]:
    """Replace one of Numba's internal functions, whose message gives the two shapes at fault.

    In every process Numba would spend over two seconds compiling its string formatting for that
    message, which nutpie discards. Whatever is compiled meanwhile keeps the plainer message, and
    so does any later slice assignment of the same types. If Numba renames the function, only the
    saving is lost.
    """
    module = vars(numba.np.arrayobj)
    originals = {name: module[name] for name in [_SHAPE_ERROR] if name in module}
    module.update(dict.fromkeys(originals, _plain_error()))
    try:
        yield
    finally:
        module.update(originals)


@cache
def _plain_error() -> Any:
    def mismatch(source_shape: Any, target_shape: Any) -> None:
        raise ValueError("cannot assign slice from input of different shape")

    # Cached code imports the module of each function in it, and must not come to need ours.
    mismatch.__module__ = numba.np.arrayobj.__name__
    return numba.extending.register_jitable(mismatch)
