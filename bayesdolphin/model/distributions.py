"""Resolved priors: a family with its natural arguments, truncated to a range."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import stats

Floats: TypeAlias = NDArray[np.float64]

_SCIPY: dict[str, tuple[Any, Callable[..., tuple[float, ...]]]] = {
    "normal": (stats.norm, lambda mu, sigma: (mu, sigma)),
    "lognormal": (stats.lognorm, lambda mu, sigma: (sigma, 0, np.exp(mu))),
    "gamma": (stats.gamma, lambda shape, rate: (shape, 0, 1 / rate)),
    "beta": (stats.beta, lambda alpha, beta: (alpha, beta)),
    "uniform": (stats.uniform, lambda low, high: (low, high - low)),
    "loguniform": (stats.loguniform, lambda low, high: (low, high)),
    "triangular": (
        stats.triang,
        lambda low, mode, high: ((mode - low) / (high - low), low, high - low),
    ),
}


@dataclass(frozen=True)
class Parametric:
    """A distribution of one of the families above, cut off at `lower` and `upper`.

    The `ceiling` of the methods is a further upper bound that may differ from draw to draw.
    """

    family: str
    arguments: tuple[float, ...]
    lower: float = -np.inf
    upper: float = np.inf

    def _call(self, method: str, *x: Any) -> Any:
        family, translate = _SCIPY[self.family]
        with np.errstate(all="ignore"):
            return getattr(family, method)(*x, *translate(*self.arguments))

    def _cut(self, ceiling: Any = np.inf) -> tuple[Any, Any]:
        """The probability below the lower bound, and that between the bounds."""
        below = self._call("cdf", self.lower)
        return below, self._call("cdf", np.minimum(self.upper, ceiling)) - below

    @property
    def mass(self) -> float:
        """The share of the uncut distribution that lies between the bounds."""
        return _extent(self)[0]

    @property
    def support(self) -> tuple[float, float]:
        low, high = _extent(self)[1]
        return max(low, self.lower), min(high, self.upper)

    @property
    def is_truncated(self) -> bool:
        return self.support != _extent(self)[1]

    def density(self, x: Floats) -> Floats:
        is_inside = (x >= self.lower) & (x <= self.upper)
        return np.where(is_inside, self._call("pdf", x), 0) / self.mass

    def within(self, lower: float, upper: float) -> "Parametric":
        return replace(self, lower=max(self.lower, lower), upper=min(self.upper, upper))

    def quantile(self, probability: Any, ceiling: Any = np.inf) -> Floats:
        below, mass = self._cut(ceiling)
        low, high = self.support
        # Rounding must not put a draw on a bound, where a rate of 0 or 1 may be impossible.
        inside = low * (1 + 1e-12) + 1e-100, np.minimum(high, ceiling) * (1 - 1e-12)
        return np.clip(self._call("ppf", below + mass * probability), *inside)

    def cdf(self, x: Any, ceiling: Any = np.inf) -> Floats:
        below, mass = self._cut(ceiling)
        return np.clip((self._call("cdf", x) - below) / mass, 0, 1)

    def log_density(self, x: Any, ceiling: Any = np.inf) -> Floats:
        return self._call("logpdf", x) - np.log(self._cut(ceiling)[1])


@lru_cache(maxsize=1024)
def _extent(prior: Parametric) -> tuple[float, tuple[float, float]]:
    """Mass and uncut support. SciPy is slow to give them, and every scenario asks again."""
    low, high = prior._call("support")
    return max(float(prior._cut()[1]), 0.0), (float(low), float(high))


@dataclass(frozen=True)
class Fixed:
    """A value taken as known."""

    value: float

    @property
    def support(self) -> tuple[float, float]:
        return self.value, self.value

    def quantile(self, probability: Any, ceiling: Any = np.inf) -> Floats:
        return np.full(np.shape(probability), self.value)


@dataclass(frozen=True)
class Empirical:
    """Draws from another analysis. Those with the same `source` are resampled row by row."""

    values: Floats
    source: str

    @property
    def support(self) -> tuple[float, float]:
        return float(self.values.min()), float(self.values.max())

    def quantile(self, probability: Any, ceiling: Any = np.inf) -> Floats:
        return np.quantile(self.values, probability, method="inverted_cdf")


Distribution: TypeAlias = Parametric | Fixed | Empirical
