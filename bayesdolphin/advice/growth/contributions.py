"""Which vital rates account for a difference in lambda: a life table response experiment.

Each group of rates is swapped in turn, in every order, and its changes in lambda are averaged. So
the parts add up to the whole exactly, which Caswell's (1989) sensitivities do only nearly.
"""

import functools
import itertools
import math

import numpy as np

from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.demography.schedule import Schedule
from bayesdolphin.model.stock import Stock

RATES = "Survival in the first year", "Survival at later ages", "Calving rate", "Ages of breeding"


def contributions(these: Mixture[Stock], those: Mixture[Stock]) -> dict[str, Array]:
    """By draw, for each rate that differs. Lambda is that in the first year of any effects."""
    stocks = *these, *those
    if not all(each.model.has_ages and each.model.has_life_history for each in stocks):
        return {}
    schedules = [each.struck_schedule for each in stocks]
    classes = max(each.survival.shape[-1] for each in schedules) + 1
    timing = all(each.mother_must_survive for each in schedules)
    before, after = (_rates(each, classes, timing) for each in (those, these))
    changed = [x for x in range(len(RATES)) if not np.allclose(before[x], after[x], 0, 1e-12)]

    @functools.cache
    def growth(swapped: frozenset[int]) -> Array:
        calf, later, top, shape = (
            (after if x in swapped else before)[x] for x in range(len(RATES))
        )
        return growth_rate(Schedule(np.hstack([calf, later]), top * shape, timing, open_ended=True))

    found = dict.fromkeys(changed, 0.0)
    for order in itertools.permutations(changed):
        for place, rate in enumerate(order):
            found[rate] += growth(frozenset(order[: place + 1])) - growth(frozenset(order[:place]))
    return {RATES[rate]: total / math.factorial(len(changed)) for rate, total in found.items()}


def _rates(stocks: Mixture[Stock], classes: int, timing: bool) -> tuple[Array, ...]:
    """The four groups. The calving rate is that of the best age, and the ages' are shares of it."""
    survival, births = np.moveaxis(stocks.picked(lambda x: _alike(x, classes, timing)), 1, 0)
    top = births.max(axis=-1, keepdims=True)
    return survival[:, :1], survival[:, 1:], top, births / top


def _alike(stock: Stock, classes: int, timing: bool) -> Array:
    """Its survival and births with an open last class, shape (draws, 2, classes)."""
    schedule = stock.struck_schedule
    survival, births = np.broadcast_arrays(
        schedule.survival, schedule.births if timing else schedule.fecundity
    )
    more = (0, 0), (0, classes - survival.shape[-1])
    survival = np.pad(survival, more, "edge" if schedule.open_ended else "constant")
    births = np.pad(births, more, "edge" if schedule.open_ended or timing else "constant")
    return np.broadcast_to(np.stack([survival, births], axis=1), (stock.draws, 2, classes))
