"""The PyTensor backend: lambda with its gradient."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
import pytensor
import pytensor.tensor as pt
from pytensor.gradient import DisconnectedType, disconnected_grad
from pytensor.graph import Apply, Op
from pytensor.link.numba.dispatch.basic import numba_njit, register_funcify_and_cache_key
from pytensor.scan.utils import until

from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.lotka import LotkaEquation
from bayesdolphin.demography.lotka_root import LONGEST_FALL, MOST_STEPS, RESIDUAL
from bayesdolphin.demography.schedule import Schedule
from bayesdolphin.fit.graph.random_variables import log_density
from bayesdolphin.fit.graph.step_ops import TensorReplay
from bayesdolphin.model.backend import Backend


def growth_rate_tensor(schedule: Schedule) -> Array:
    """Lambda as a differentiable tensor; 0 if no female ever breeds, NaN if it has no root."""
    return _growth_rate(schedule, _root_by_scan)


def _growth_rate(schedule: Schedule, root_of: Callable[[Array, Array, Array], Array]) -> Array:
    """The root is found without a gradient.

    One more Newton step from there carries the exact derivative, by the implicit function
    theorem, at the cost of a single step.
    """
    equation = LotkaEquation.of(schedule, pt)
    terms, staying = disconnected_grad(equation.terms), disconnected_grad(equation.staying)
    root = root_of(terms, staying, LotkaEquation(terms, staying, pt).floor())
    total, aged = equation.sums(root)
    step = pt.log(total) * disconnected_grad(total / aged)
    rootless = pt.where(pt.eq(terms.sum(axis=-1), 0), np.float64(0), np.float64("nan"))
    return pt.where(pt.abs(step) < 1e-9, pt.exp(root + step), rootless)


def _root_by_scan(terms: Array, staying: Array, floor: Array) -> Array:
    """For arrays of any shape, and any of PyTensor's compilers."""

    def newton(r: Array, terms: Array, staying: Array, floor: Array) -> tuple[Array, until]:
        better, residual = LotkaEquation(terms, staying, pt).step(r, floor)
        return better, until(pt.all((pt.abs(residual) < RESIDUAL) | (pt.abs(better - r) < 1e-15)))

    steps = pytensor.scan(
        newton,
        outputs_info=pt.maximum(floor, 0.01),
        non_sequences=[terms, staying, floor],
        n_steps=MOST_STEPS,
        return_updates=False,
    )
    return disconnected_grad(steps[-1])


def _newton(terms: Array, staying: Array, floor: Array) -> Array:
    """`LotkaEquation.step` until it settles, as a loop for Numba."""
    r = max(floor.item(), 0.01)
    for _ in range(MOST_STEPS):
        discount, factor, total, aged = np.exp(-r), 1.0, 0.0, 0.0
        for age in range(len(terms)):
            factor *= discount
            total += terms[age] * factor
            aged += terms[age] * factor * (age + 1)
        ratio = staying.item() * discount
        tail = terms[-1] * factor * ratio / (1 - ratio)
        total, aged = total + tail, aged + tail * (len(terms) + 1 / (1 - ratio))
        earlier = r
        r = max(r + max(np.log(total) * total / aged, -LONGEST_FALL), floor.item())
        if not (abs(np.log(total)) >= RESIDUAL and abs(r - earlier) >= 1e-15):
            break
    return np.array(r)


@cache
def _compiled_newton() -> Callable[..., Array]:
    """For PyTensor's other compilers, which call back into Python for each draw."""
    return numba.njit(_newton, error_model="numpy")


class _Root(Op):  # type: ignore[misc]
    """The root for one draw, as the sampler needs it.

    Before it takes gradients, PyMC drops every `disconnected_grad`. It would then differentiate
    through the scan, which takes minutes to compile.
    """

    __props__ = ()

    def make_node(self, *inputs: Array) -> Apply:
        return Apply(self, [pt.as_tensor(x).astype("float64") for x in inputs], [pt.dscalar()])

    def perform(self, node: Apply, inputs: list[Array], storage: list[list[Array]]) -> None:
        storage[0][0] = _compiled_newton()(*inputs)

    def connection_pattern(self, node: Apply) -> list[list[bool]]:
        return [[False]] * len(node.inputs)

    def pullback(self, inputs: list[Array], *_: list[Array]) -> list[Array]:
        return [DisconnectedType()() for _ in inputs]

    L_op = pullback  # its name before PyTensor 3


@register_funcify_and_cache_key(_Root)  # type: ignore[untyped-decorator]
def _for_numba(op: _Root, **_: Any) -> tuple[Callable[..., Any], str]:
    key = digest(Path(__file__).read_bytes(), LONGEST_FALL, MOST_STEPS, RESIDUAL)
    return numba_njit(_newton, error_model="numpy", fastmath=False), key


TENSORS = Backend(pt, partial(_growth_rate, root_of=_Root()), TensorReplay, log_density)
"""For one draw, as every PyMC model of ours has it."""
