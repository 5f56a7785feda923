"""A limit's Monte Carlo error, and the digits that it leaves to be printed."""

import math

import numpy as np
from scipy.special import ndtri

from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.basics.wording import floored
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.projections import LimitError

STANDARD_ERRORS = float(ndtri(0.95))
"""How many lie on each side of the middle of a 90% interval."""

_MOST_DIGITS = 6


def risk_error(forecasts: Mixture[Forecast], limit: float) -> float:
    """Half the width of the 90% Monte Carlo interval of the risk at a limit.

    Chains and repeated draws widen it. A Latin hypercube narrows it, since the part of the variance
    that each input explains by itself is then no source of error (Stein 1987).
    """
    fails = forecasts.mean(lambda x: x.bearable <= limit)
    stocks, draws = [each.stock for each in forecasts], len(fails)
    if not np.ptp(fails):
        return 0.0
    size = min(size(fails) for size in forecasts.sizes) / max(map(_repeats, stocks))
    variance = fails.var() * (1 / size - _explained(fails, stocks) / draws)
    return float(STANDARD_ERRORS * np.sqrt(max(variance, draws**-2.0)))


def _repeats(stock: Stock) -> float:
    """How many times, on average, a draw stands among those that a prior on growth kept."""
    return 1.0 if stock.kept is None else float(np.sum(np.bincount(stock.kept) ** 2) / stock.draws)


def _explained(outcome: Array, stocks: list[Stock]) -> float:
    """The share of its variance that the stratified inputs explain, one at a time.

    Each is cut into slices of equal probability, and counts only if it explains clearly more than
    so many slices would of pure noise.
    """
    draws, left, used = len(outcome), outcome - outcome.mean(), 0
    slices = math.isqrt(draws)
    names = sorted(set.intersection(*(set(each.stratified) for each in stocks)))
    for column in (x for name in names for x in stocks[0].values[name].reshape(draws, -1).T):
        slice_of = np.argsort(np.argsort(column)) * slices // draws
        fitted = (np.bincount(slice_of, left) / np.bincount(slice_of))[slice_of]
        if fitted.var() > 2 * left.var() * slices / draws and used + slices < draws / 2:
            left, used = left - fitted, used + slices - 1
    return max(1 - left.var() * draws / (draws - used) / outcome.var(), 0.0)


def supported_digits(limit: float, error: LimitError, borne: float = 0.0) -> int:
    """Two, or one if the interval spans every value of the second.

    More are given only where rounding down would carry the limit under a bycatch that is `borne`.
    """
    least = 2 if error.high - error.low < 10.0 ** math.floor(math.log10(limit)) else 1
    enough = (x for x in range(least, _MOST_DIGITS) if floored(limit, x) >= borne * (1 - 1e-9))
    return next(enough, least)
