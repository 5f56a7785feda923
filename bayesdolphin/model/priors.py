"""Priors as biologists report them, turned into distributions."""

import math
from collections.abc import Callable
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import optimize, special

from bayesdolphin.basics.errors import as_percentage
from bayesdolphin.basics.section import Section
from bayesdolphin.model.distributions import Parametric

_INTERVAL = "interval probability"
_FORMS = {
    "normal": ("mean sd", "mean cv", _INTERVAL),
    "lognormal": ("median cv", "mean cv", "mean sd", _INTERVAL),
    "gamma": ("mean sd", "mean cv", _INTERVAL),
    "beta": ("mean sd", "mean cv", _INTERVAL),
    "uniform": ("lower upper", _INTERVAL),
    "loguniform": ("lower upper",),
    "triangular": ("lower mode upper", _INTERVAL),
}
_Number = Annotated[float, Field(ge=-1e12, le=1e12)]
_Spread = Annotated[float, Field(gt=0, le=1e12)]


class Prior(Section):
    """A distribution by its moments, or by a central `interval` and its `probability`.

    `generic` credits a prior that is borrowed from the species or its relatives, not the stock.
    """

    dist: Literal["normal", "lognormal", "gamma", "beta", "uniform", "loguniform", "triangular"]
    mean: _Number | None = None
    median: _Number | None = None
    sd: _Spread | None = None
    cv: Annotated[float, Field(gt=0, le=10)] | None = None
    lower: _Number | None = None
    mode: _Number | None = None
    upper: _Number | None = None
    interval: Annotated[list[_Number], Field(min_length=2, max_length=2)] | None = None
    probability: Annotated[float, Field(gt=0, lt=1)] | None = None
    generic: Annotated[str, Field(min_length=1, max_length=300)] | None = None

    @model_validator(mode="after")
    def _is_a_distribution(self) -> Self:
        given = set(self.model_dump(exclude_none=True)) - {"dist", "generic"}
        forms = [set(form.split()) for form in _FORMS[self.dist]]
        if not any(form <= given <= form | {"lower", "upper"} for form in forms):
            choices = "; or ".join(form.replace(" ", " and ") for form in _FORMS[self.dist])
            raise ValueError(
                f"gives {', '.join(sorted(given)) or 'nothing'}, but a {self.dist} prior "
                f"takes {choices}."
            )
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise ValueError(f"has lower {self.lower:g}, which must be below upper {self.upper:g}.")
        try:
            distribution = self.distribution()
        except ArithmeticError as error:
            raise ValueError("has a spread too small or too large to compute with.") from error
        if not distribution.mass > 1e-6:
            raise ValueError("has almost no probability between its lower and upper.")
        return self

    def distribution(self) -> Parametric:
        arguments = self._from_interval() if self.interval else self._from_moments()
        lower = -math.inf if self.lower is None else self.lower
        upper = math.inf if self.upper is None else self.upper
        return Parametric(self.dist, tuple(map(float, arguments)), lower, upper)

    def _from_moments(self) -> tuple[float, ...]:
        if self.dist in ("uniform", "loguniform", "triangular"):
            points = [x for x in (self.lower, self.mode, self.upper) if x is not None]
            if points != sorted(points):
                raise ValueError(f"has mode {self.mode:g}, which must lie from lower to upper.")
            self._require_support(points[0])
            return tuple(points)
        centre = self.median if self.mean is None else self.mean
        assert centre is not None
        self._require_support(centre)
        sd = self.sd or (self.cv or 0) * abs(centre)
        if sd == 0:
            raise ValueError("has mean 0, so its cv says nothing. Give sd.")
        if self.dist == "normal":
            return centre, sd
        if self.dist == "lognormal":
            variance = math.log1p((sd / centre) ** 2)
            return math.log(centre) - (variance / 2 if self.mean else 0), math.sqrt(variance)
        if self.dist == "gamma":
            return (centre / sd) ** 2, centre / sd**2
        if (size := centre * (1 - centre) / sd**2 - 1) <= 0:
            widest = math.sqrt(centre * (1 - centre))
            raise ValueError(
                f"has sd {sd:g}, but a beta of mean {centre:g} needs under {widest:.3g}."
            )
        return centre * size, (1 - centre) * size

    def _from_interval(self) -> tuple[float, ...]:
        assert self.interval is not None
        assert self.probability is not None
        (low, high), tail = self.interval, (1 - self.probability) / 2
        if low >= high:
            raise ValueError(f"has interval {self.interval}, but the low end must come first.")
        self._require_support(low)
        self._require_support(high)
        if self.dist == "lognormal":
            low, high = math.log(low), math.log(high)
        middle, half = (low + high) / 2, (high - low) / 2
        if self.dist in ("normal", "lognormal"):
            return middle, half / special.ndtri(1 - tail)
        if self.dist == "uniform":
            return middle - half / self.probability, middle + half / self.probability
        if self.dist == "triangular":
            half /= 1 - math.sqrt(2 * tail)
            return middle - half, middle, middle + half
        return (_gamma_between if self.dist == "gamma" else _beta_between)(low, high, tail)

    def _require_support(self, value: float) -> None:
        if self.dist == "beta" and not 0 < value < 1:
            mend = as_percentage(value, 1)
            raise ValueError(f"uses {value:g}, but a beta prior lies between 0 and 1.{mend}")
        if self.dist in ("lognormal", "gamma", "loguniform") and value <= 0:
            raise ValueError(f"uses {value:g}, but a {self.dist} prior lies above 0.")

    def __str__(self) -> str:
        def shown(value: float | list[float]) -> str:
            return " to ".join(f"{x:.6g}" for x in np.atleast_1d(value))

        given = self.model_dump(exclude_none=True, exclude={"dist", "generic"})
        return f"{self.dist}({', '.join(f'{key} {shown(value)}' for key, value in given.items())})"


def _positive_root(function: Callable[[float], float], low: float, high: float) -> float:
    ends = math.log(low), math.log(high)
    if not function(low) * function(high) < 0:
        raise ArithmeticError
    return math.exp(optimize.brentq(lambda x: function(math.exp(x)), *ends, xtol=1e-13))


def _gamma_between(low: float, high: float, tail: float) -> tuple[float, float]:
    def misfit(shape: float) -> float:
        return special.gammainc(shape, special.gammaincinv(shape, 1 - tail) * low / high) - tail

    shape = _positive_root(misfit, 0.01, 1e12)
    return shape, special.gammaincinv(shape, 1 - tail) / high


def _beta_between(low: float, high: float, tail: float) -> tuple[float, float]:
    def beta_for(alpha: float) -> float:
        return _positive_root(lambda beta: special.betainc(alpha, beta, low) - tail, 1e-12, 1e18)

    alpha = _positive_root(lambda a: special.betainc(a, beta_for(a), high) - (1 - tail), 0.01, 1e8)
    return alpha, beta_for(alpha)
