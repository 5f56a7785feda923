"""Carrying a stock on to today from the year in which it is known, as in ICES's interim year."""

from dataclasses import replace

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.history import LEAST_DEPLETION
from bayesdolphin.model.population import populations
from bayesdolphin.model.stock import Stock


def up_to_date(stock: Stock, seed: int) -> Stock:
    """The stock with `abundance_now` and `depletion_now`, if it is known in an earlier year."""
    if not stock.model.calendar.interim:
        return stock
    if not stock.model.is_placed:
        return replace(stock, values={**stock.values, "abundance_now": _unplaced(stock)})
    depletion, capacity = np.empty((2, stock.draws))
    for part in populations(stock, seed):
        rows = part.draws if len(part.draws) > 1 or part.draws[0] else slice(None)
        depletion[rows], capacity[rows] = np.maximum(part.today, LEAST_DEPLETION), part.capacity
    now = {"abundance_now": depletion * capacity, "depletion_now": depletion}
    return replace(stock, values={**stock.values, **now})


def _unplaced(stock: Stock) -> Array:
    """Crowding may halt any growth, but can only hasten a fall. So only a fall is carried on."""
    growth = np.concatenate(
        [
            np.broadcast_to(
                x.advised_growth if x.fished_growth is None else x.fished_growth, x.draws
            )
            for x in stock.blocks()
        ]
    )
    left = np.minimum(growth, 1) ** stock.model.calendar.interim
    return stock.values["abundance"] * np.maximum(left, LEAST_DEPLETION)
