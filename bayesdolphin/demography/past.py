"""A stock stepped through its recorded removals, for any carrying capacity."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.compiled import packed
from bayesdolphin.demography.density import Regulation
from bayesdolphin.demography.dynamics import dynamics_of
from bayesdolphin.demography.projection import NO_EFFECTS
from bayesdolphin.demography.step import Dynamics, RemovalUnit, advance, capacity_for


@dataclass(frozen=True)
class Course:
    """What became of a stock, in units of K. Years are counted from the first, which is 0.

    Attributes:
        depletion: at the start of each year, and after the last, shape (..., years + 1).
        females: by age in the years asked for, shape (those years, ..., ages).
        was_overdrawn: the draws in which the removals were more than some age could supply.
    """

    depletion: Array
    females: Array
    was_overdrawn: Array = False


@dataclass(frozen=True)
class Past:
    """All that decides a stock's course, but for K.

    Attributes:
        start: females by age in the first year, in units of K.
        selectivity: by age, or None if all are alike.
        removals: animals in each year, shape (..., years).
        shocks: each year's factor on abundance, shape (..., years).
    """

    regulation: Regulation
    start: Array
    selectivity: Array | None
    removals: Array
    shocks: Array


class Replay(Protocol):
    """A past, and the means to follow it: for NumPy draws, or with a gradient."""

    @property
    def past(self) -> Past: ...

    def course(self, capacity: Array, kept: Sequence[int] = ()) -> Course:
        """The course with this K, and the ages in the years `kept`, which must rise."""

    def capacity_for(self, abundance: Array, year: int) -> Array:
        """The K that gives this abundance in that year."""


@dataclass(frozen=True)
class DrawsReplay:
    """For NumPy arrays, whose first axis is the draw, of length 1 if fixed."""

    past: Past

    @cached_property
    def _draws(self) -> int:
        past = self.past
        return max(len(np.atleast_2d(x)) for x in (past.start, past.removals, past.shocks))

    def _packed(self, size: Array) -> tuple[Dynamics, Array, Array, Array]:
        past = self.past
        dynamics = dynamics_of(past.regulation, past.selectivity, max(self._draws, np.size(size)))
        draws, ages = dynamics.selectivity.shape
        by_year = (packed(x, draws, np.shape(x)[-1]) for x in (past.removals, past.shocks))
        return dynamics, packed(past.start, draws, ages), next(by_year), next(by_year)

    def course(self, capacity: Array, kept: Sequence[int] = ()) -> Course:
        dynamics, females, removals, shocks = self._packed(capacity)
        catches = removals.T / capacity
        paths, by_age, was_overdrawn = [females.sum(axis=-1, keepdims=True)], [], False
        for begin, end in zip([0, *kept], [*kept, len(catches)], strict=True):
            females, path, overdrawn = advance(
                dynamics,
                females,
                int(end - begin),
                packed(catches[begin:end]),
                RemovalUnit.NUMBER,
                NO_EFFECTS._replace(abundance=packed(shocks.T[begin:end])),
            )
            paths.append(path[:, 1:])
            by_age.append(females)
            was_overdrawn = was_overdrawn | overdrawn
        return Course(np.hstack(paths), np.array(by_age[:-1]), was_overdrawn)

    def capacity_for(self, abundance: Array, year: int) -> Array:
        dynamics, start, removals, shocks = self._packed(abundance)
        until = packed(removals[:, :year]), packed(shocks[:, :year])
        return capacity_for(dynamics, start, *until, packed(abundance, len(start)))
