"""Draws reduced to the medians, intervals and chances that are reported."""

from collections.abc import Callable
from dataclasses import astuple, dataclass
from typing import Any, TypeAlias

import numpy as np


@dataclass(frozen=True)
class Span:
    """A median and its 90% equal-tailed interval. Infinite means "never"."""

    q05: float
    median: float
    q95: float


@dataclass(frozen=True)
class Estimate(Span):
    """A quantity's summary. `error` is the Monte Carlo standard error of its median."""

    mean: float
    sd: float
    error: float


@dataclass(frozen=True)
class Chance:
    """A probability and its Monte Carlo standard error."""

    value: float
    error: float


@dataclass(frozen=True)
class Band:
    """A median and 90% interval along an axis."""

    x: list[float]
    q05: list[float]
    median: list[float]
    q95: list[float]

    @property
    def end(self) -> Span:
        return Span(self.q05[-1], self.median[-1], self.q95[-1])

    def then(self, later: "Band") -> "Band":
        """This band, and after it one that starts where this one ends."""
        return Band(*(a + b[1:] for a, b in zip(astuple(self), astuple(later), strict=True)))


EffectiveSize: TypeAlias = Callable[[Any], float]
"""How many independent draws a series of draws is worth."""

QUANTILES = (0.05, 0.5, 0.95)


def span(draws: Any, weights: Any = None) -> Span:
    """Infinite draws count as "never"; undefined ones are passed over."""
    draws = np.ravel(draws)
    if not (is_known := ~np.isnan(draws)).any():
        return Span(np.nan, np.nan, np.nan)
    if weights is not None:
        found = np.quantile(
            draws[is_known], QUANTILES, method="inverted_cdf", weights=weights[is_known]
        )
        return Span(*map(float, found))
    method: Any = "linear" if np.isfinite(draws[is_known]).all() else "nearest"
    return Span(*map(float, np.quantile(draws[is_known], QUANTILES, method=method)))


def estimate(draws: Any, size: float, weights: Any = None) -> Estimate:
    """A summary of draws that are worth `size` independent ones."""
    weights = None if weights is None else weights[np.isfinite(draws)]
    if not (draws := draws[np.isfinite(draws)]).size:
        return Estimate(*[np.nan] * 6)
    step = 0.5 / np.sqrt(max(size, 1))
    method: Any = "linear" if weights is None else "inverted_cdf"
    found = np.quantile(draws, [*QUANTILES, 0.5 - step, 0.5 + step], method=method, weights=weights)
    low, median, high, below, above = map(float, found)
    if np.ptp(draws) == 0:
        return Estimate(low, median, high, median, 0.0, 0.0)
    mean, sd = np.average(draws, weights=weights), np.sqrt(np.cov(draws, aweights=weights))
    return Estimate(low, median, high, float(mean), float(sd), (above - below) / 2)


def chance(happens: Any, size: EffectiveSize = np.size) -> Chance:
    """The mean of an indicator, or of the difference of two, with its Monte Carlo error."""
    happens = np.asarray(happens, dtype=float)
    return Chance(float(happens.mean()), float(np.sqrt(happens.var() / size(happens))))


def band(x: Any, draws: Any, weights: Any = None) -> Band:
    """Quantiles over the first axis of draws of shape (draws, len(x))."""
    by_point = np.transpose(np.atleast_2d(draws))
    if weights is None:
        found = np.quantile(np.sort(by_point, axis=-1), QUANTILES, axis=-1)  # quicker if sorted
    else:
        found = np.quantile(by_point, QUANTILES, axis=-1, method="inverted_cdf", weights=weights)
    low, median, high = found.tolist()
    return Band(np.asarray(x, dtype=float).tolist(), low, median, high)
