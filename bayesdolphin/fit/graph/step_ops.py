"""The yearly step's kernels as PyTensor operations, so that a past has a gradient."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pytensor.tensor as pt
from pytensor.graph import Apply, Op
from pytensor.link.numba.dispatch.basic import numba_njit, register_funcify_and_cache_key

from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.demography import compiled, step
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.dynamics import knot_levels, shape_of
from bayesdolphin.demography.past import Course, Past
from bayesdolphin.demography.step import Dynamics, capacity_for, follow, follow_back

_NUDGE = 1e-7  # in ln K; through a bottleneck, abundance moves a thousand times as much


class _KernelOp(Op):  # type: ignore[misc]
    """A kernel for one draw. Its first four inputs are the arrays of `Dynamics`.

    They are copied on the way in, since each layout of an array would be compiled afresh.
    """

    __props__ = ("mother_must_survive", "open_ended")
    output_dimensions: tuple[int, ...]

    def __init__(self, mother_must_survive: bool, open_ended: bool) -> None:
        self.mother_must_survive, self.open_ended = mother_must_survive, open_ended

    def function(self) -> Callable[..., Any]:
        """What the operation does, as Python that Numba can compile."""
        raise NotImplementedError

    def make_node(self, *inputs: Array) -> Apply:
        outputs = [pt.tensor(dtype="float64", shape=(None,) * n) for n in self.output_dimensions]
        return Apply(self, [pt.as_tensor(x).astype("float64") for x in inputs], outputs)

    def perform(self, node: Apply, inputs: list[Array], storage: list[list[Array]]) -> None:
        found = self.function()(*inputs)
        for cell, array in zip(storage, found if len(storage) > 1 else [found], strict=True):
            cell[0] = array


@register_funcify_and_cache_key(_KernelOp)  # type: ignore[untyped-decorator]
def _for_numba(op: _KernelOp, **_: Any) -> tuple[Callable[..., Any], str]:
    """PyTensor keeps the kernel's machine code under this key, so it must cover the source."""
    sources = [
        Path(str(file)).read_bytes() for file in (step.__file__, compiled.__file__, __file__)
    ]
    return numba_njit(op.function()), digest(str(op), sources)


class _Follow(_KernelOp):
    output_dimensions = (2,)

    def function(self) -> Callable[..., Any]:
        survives, is_open = self.mother_must_survive, self.open_ended

        def states(s: Array, b: Array, z: Array, v: Array, start: Array, c: Array, e: Array) -> Any:
            dynamics = Dynamics(s.copy(), b.copy(), z.copy(), v.copy(), survives, is_open)
            return follow(dynamics, start.copy(), c.copy(), e.copy())

        return states

    def pullback(self, inputs: list[Array], outputs: list[Array], wanted: list[Array]) -> Any:
        back = _FollowBack(self.mother_must_survive, self.open_ended)
        return _shaped_like(inputs, back(*inputs[:4], *inputs[5:], outputs[0], wanted[0]))

    L_op = pullback  # its name before PyTensor 3


class _FollowBack(_KernelOp):
    output_dimensions = (3, 3, 1, 2, 1, 1, 1)

    def function(self) -> Callable[..., Any]:
        survives, is_open = self.mother_must_survive, self.open_ended

        def slopes(
            s: Array, b: Array, z: Array, v: Array, c: Array, e: Array, states: Array, wanted: Array
        ) -> Any:
            dynamics = Dynamics(s.copy(), b.copy(), z.copy(), v.copy(), survives, is_open)
            return follow_back(dynamics, c.copy(), e.copy(), states.copy(), wanted.copy())

        return slopes


class _CapacityFor(_KernelOp):
    output_dimensions = (1,)

    def function(self) -> Callable[..., Any]:
        survives, is_open = self.mother_must_survive, self.open_ended

        def capacity(
            s: Array, b: Array, z: Array, v: Array, start: Array, c: Array, e: Array, n: Array
        ) -> Any:
            dynamics = Dynamics(s.copy(), b.copy(), z.copy(), v.copy(), survives, is_open)
            return capacity_for(dynamics, start.copy(), c.copy(), e.copy(), n.copy())

        return capacity

    def pullback(self, inputs: list[Array], outputs: list[Array], wanted: list[Array]) -> Any:
        """By the implicit function theorem: K moves just enough to undo what an input does."""
        timing = (self.mother_must_survive, self.open_ended)
        dynamics = inputs[:4]
        capacity = outputs[0][0]
        start, removals, shocks, abundance = (x[0] for x in inputs[4:])
        catches = removals / capacity
        states = _Follow(*timing)(*dynamics, start, catches, shocks)
        at_the_end = pt.zeros_like(states)[-1].set(capacity)
        *slopes, by_start, by_catches, by_shocks = _FollowBack(*timing)(
            *dynamics, catches, shocks, states, at_the_end
        )
        slopes += [by_start[None], by_catches[None] / capacity, by_shocks[None], -pt.ones(1)]
        by_capacity = (abundance - (by_catches * catches).sum()) / capacity
        return _shaped_like(inputs, [-wanted[0][0] * x / by_capacity for x in slopes])

    L_op = pullback


def _shaped_like(inputs: list[Array], slopes: list[Array]) -> list[Array]:
    return [pt.specify_shape(x, of.type.shape) for x, of in zip(slopes, inputs, strict=True)]


@dataclass(frozen=True)
class TensorReplay:
    """For tensors of one draw."""

    past: Past

    @cached_property
    def _dynamics(self) -> Dynamics:
        past = self.past
        levels, ages = knot_levels(past.regulation, pt), past.start.shape[-1]
        schedule = past.regulation.at(pt.stack(levels))
        survival, births = (
            pt.broadcast_to(rates, (len(levels), ages))[:, None]
            for rates in (schedule.survival, schedule.births)
        )
        selectivity = pt.ones(ages) if past.selectivity is None else past.selectivity
        shape = pt.atleast_1d(shape_of(past.regulation))
        timing = schedule.mother_must_survive, schedule.open_ended
        return Dynamics(survival, births, shape, selectivity[None], *timing)

    def _states(self, capacity: Array, years: int | None = None) -> Array:
        past, dynamics = self.past, self._dynamics
        by_year = past.removals[:years] / capacity, past.shocks[:years]
        return _Follow(*dynamics[4:])(*dynamics[:4], past.start, *by_year)

    def course(self, capacity: Array, kept: Sequence[int] = ()) -> Course:
        states = self._states(capacity)
        return Course(states.sum(axis=-1), states[np.array(kept, dtype=int), :-1])

    def abundance(self, capacity: Array, year: int) -> Array:
        return capacity * self._states(capacity, year)[-1].sum()

    def slope(self, capacity: Array, year: int) -> Array:
        """d abundance / d ln K, by a central difference, which has a gradient in its turn."""
        above, below = (self.abundance(capacity * np.exp(x), year) for x in (_NUDGE, -_NUDGE))
        return (above - below) / (2 * _NUDGE)

    def capacity_for(self, abundance: Array, year: int) -> Array:
        past, dynamics = self.past, self._dynamics
        arrays = past.start, past.removals[:year], past.shocks[:year], abundance
        of_one_draw = (pt.as_tensor(x)[None] for x in arrays)
        return _CapacityFor(*dynamics[4:])(*dynamics[:4], *of_one_draw)[0]
