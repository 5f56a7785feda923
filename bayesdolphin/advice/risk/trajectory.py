"""The stock in animals, from the first year of its history to the end of its projection."""

import numpy as np

from bayesdolphin.demography.arrays import Array, by_age
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.projections import Trajectory
from bayesdolphin.results.findings.spans import band, span


def trajectory(stock: Stock, *futures: Array) -> Trajectory | None:
    """`futures` are these draws' paths with bycatch and without, if they were projected."""
    if (history := stock.history) is None:
        return None
    capacity, years = stock.values["carrying_capacity"], history.timeline.years
    replay = history.replay(stock.values, NUMPY)
    past = band(years, replay.course(capacity).depletion * by_age(capacity))
    ahead = [band(stock.model.year + np.arange(x.shape[1]), x * by_age(capacity)) for x in futures]
    return Trajectory(
        past=past,
        future=ahead[0] if ahead else None,
        future_without_bycatch=ahead[1] if ahead else None,
        capacity=span(capacity),
        removals=band(years[:-1], replay.past.removals),
        observed=[each.in_animals(stock.values, past) for each in stock.model.series],
    )
