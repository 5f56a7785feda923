"""A regulation in the form that the yearly step takes."""

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.demography.compiled import packed
from bayesdolphin.demography.density import FertilityRegulation, LogisticRegulation, Regulation
from bayesdolphin.demography.step import Dynamics

_KNOTS = 33


def shape_of(regulation: Regulation) -> Array:
    return getattr(regulation, "shape", 1.0)


def knot_levels(regulation: Regulation, xp: ArrayModule = np) -> list[Array]:
    """The depletions at which the step is given the rates. Two are exact for linear ones."""
    is_linear = type(regulation) in (FertilityRegulation, LogisticRegulation)
    inner = np.linspace(0, 1, 2 if is_linear else _KNOTS)[1:-1]
    empty, full = np.float64(0), np.float64(1)
    return [empty, *(xp.power(place, 1 / shape_of(regulation)) for place in inner), full]


def dynamics_of(regulation: Regulation, selectivity: Array | None, draws: int = 1) -> Dynamics:
    """For as many draws as the arguments have, and at least `draws`."""
    levels = knot_levels(regulation)
    first = regulation.at(levels[0])
    selectivity = np.ones(1) if selectivity is None else selectivity
    sizes = map(np.shape, (first.survival, first.births, selectivity))
    draws, ages = np.broadcast_shapes(*sizes, (np.size(shape_of(regulation)), 1), (draws, 1))
    survival, births = np.empty((2, len(levels), draws, ages))
    for knot, level in enumerate(levels):
        schedule = regulation.at(level) if knot else first
        survival[knot], births[knot] = schedule.survival, schedule.births
    return Dynamics(
        survival,
        births,
        packed(shape_of(regulation), draws),
        packed(selectivity, draws, ages),
        bool(first.mother_must_survive),
        bool(first.open_ended),
    )


def some_draws(dynamics: Dynamics, rows: np.ndarray) -> Dynamics:
    return dynamics._replace(
        survival=dynamics.survival.take(rows, axis=1),
        births=dynamics.births.take(rows, axis=1),
        shape=dynamics.shape[rows],
        selectivity=dynamics.selectivity[rows],
    )
