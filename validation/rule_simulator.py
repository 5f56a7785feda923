"""A closed-loop simulator of bycatch limit rules, written apart from the product.

It shares nothing with the product but the public `catch_limit`.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

import bayesdolphin

Floats = NDArray[np.float64]

SETTINGS = ("recovery_factor", "percentile", "quantile")
LOGISTIC_CAPACITY = 10_000.0
PAST_YEARS = 30
FURTHER_YEARS = 200
AVERAGED_YEARS = 100
BISECTIONS = 50


@dataclass(frozen=True)
class Stock:
    """A stock with ages. Adult survival is uniform between its two bounds."""

    adult: tuple[float, float]
    calf: float
    first_birth: int
    calving_interval: float
    max_age: int
    abundance: float
    depletion: float
    shape: float = 2.39


@dataclass(frozen=True)
class Logistic:
    """A stock with logistic growth and no ages."""

    rmax: float
    depletion: float


class _AgeModel:
    """A state has a row for each future and a column for each age, and counts both sexes."""

    def __init__(self, stock: Stock, futures: int, rng: np.random.Generator) -> None:
        self.capacity = stock.abundance / stock.depletion
        self.shape = stock.shape
        # Column a is about the year from age a to birthday a + 1.
        self.birthdays = np.arange(1, stock.max_age + 1)
        adult = rng.uniform(*stock.adult, size=(futures, 1))
        self.survival = np.where(self.birthdays == 1, stock.calf, adult)
        self.daughters = (self.birthdays >= stock.first_birth) * 0.5 / stock.calving_interval
        self.reaching = self.survival.cumprod(axis=1)
        self.r0 = self.reaching @ self.daughters

    def density_factor(self, depletion: Floats | float) -> Floats:
        """The multiplier of births."""
        return np.maximum(1 / self.r0 + (1 - 1 / self.r0) * (1 - depletion**self.shape), 0)

    def start(self, depletion: float) -> Floats:
        """The stable ages of the Leslie matrix at this depletion."""
        births = self.reaching * self.daughters * self.density_factor(depletion)[:, None]
        # The root of the Euler-Lotka equation lies between 1 and the lifetime births.
        low, high = np.ones_like(self.r0), births.sum(axis=1)
        for _ in range(BISECTIONS):
            growth = (low + high) / 2
            too_low = (births / growth[:, None] ** self.birthdays).sum(axis=1) > 1
            low, high = np.where(too_low, growth, low), np.where(too_low, high, growth)
        ages = np.ones_like(births)
        ages[:, 1:] = (self.reaching / growth[:, None] ** self.birthdays)[:, :-1]
        return depletion * self.capacity * ages / ages.sum(axis=1, keepdims=True)

    def step(self, state: Floats, kill: Floats) -> tuple[Floats, Floats]:
        """Next year's state, and the animals really killed."""
        size = state.sum(axis=1)
        killed = np.minimum(kill, size)
        share = killed / np.where(size > 0, size, 1)
        survivors = state * (1 - share[:, None]) * self.survival
        born = survivors @ self.daughters * self.density_factor(size / self.capacity)
        return np.column_stack([born, survivors[:, :-1]]), killed

    def bears(self, share: Floats, level: float) -> NDArray[np.bool_]:
        """Whether each future settles above the level, if it loses this share every year."""
        daughters = (self.reaching * (1 - share[:, None]) ** self.birthdays) @ self.daughters
        return daughters * self.density_factor(level) > 1


class _LogisticModel:
    """A state has a row for each future and one column."""

    def __init__(self, stock: Logistic, futures: int) -> None:
        self.capacity = LOGISTIC_CAPACITY
        self.rmax = stock.rmax
        self.futures = futures

    def start(self, depletion: float) -> Floats:
        """The state at this depletion."""
        return np.full((self.futures, 1), depletion * self.capacity)

    def step(self, state: Floats, kill: Floats) -> tuple[Floats, Floats]:
        """Next year's state, and the animals really killed."""
        size = state[:, 0]
        grown = np.maximum(size + self.rmax * size * (1 - size / self.capacity), 0)
        killed = np.minimum(kill, grown)
        return (grown - killed)[:, None], killed

    def bears(self, share: Floats, level: float) -> NDArray[np.bool_]:
        """Whether each future settles above the level, if it loses this share every year."""
        return share < self.rmax * (1 - level)


def _past_catch(model: _AgeModel | _LogisticModel, depletion: float) -> Floats:
    """The constant catch that takes each future from K to the depletion over the past."""
    untouched = model.start(1.0)
    low, high = np.zeros(len(untouched)), np.full(len(untouched), model.capacity)
    for _ in range(BISECTIONS):
        catch = (low + high) / 2
        state = untouched
        for _ in range(PAST_YEARS):
            state, _killed = model.step(state, catch)
        too_low = state.sum(axis=1) > depletion * model.capacity
        low, high = np.where(too_low, catch, low), np.where(too_low, high, catch)
    return catch


def _iwc_limit(
    catches: Floats, estimates: Floats, interval: int, cv: float, quantile: float
) -> float:
    """One future's limit for the year after its catches, which opens with its newest survey."""
    dates = [PAST_YEARS + 1 + interval * index for index in range(len(estimates))]
    # The newest survey sees the start of the very year whose limit is being set, which
    # catch_limit cannot be told. To come close, it is dated to the last year of the catches.
    # All older surveys keep their true years.
    dates[-1] = len(catches)
    surveys = [(date, float(estimate), cv) for date, estimate in zip(dates, estimates, strict=True)]
    return float(bayesdolphin.catch_limit(catches.tolist(), surveys, quantile=quantile))


def chance_of_meeting(
    stock: Stock | Logistic,
    setting: str,
    value: float,
    *,
    survey_cv: float,
    interval: int = 4,
    kill_cv: float = 0.3,
    kill_bias: float = 1,
    level: float = 0.5,
    years: int = 100,
    futures: int,
    seed: int,
) -> tuple[float, float]:
    """The share of futures that meet the objective, and the mean yearly kill as a share of K.

    The objective is N/K above `level` after `years`, and on average over the last 100 of 200
    further years. A steady twin must also bear for ever the mean share of the stock that was killed
    in those 100 years. The kill is averaged over the first `years`. A percentile is given out of
    100 (20 for the 20th), and a quantile out of 1.
    """
    if setting not in SETTINGS:
        raise ValueError(f"The setting must be one of {SETTINGS}, not {setting!r}.")
    rng = np.random.default_rng(seed)
    model: _AgeModel | _LogisticModel = (
        _AgeModel(stock, futures, rng)
        if isinstance(stock, Stock)
        else _LogisticModel(stock, futures)
    )
    horizon = years + FURTHER_YEARS
    sigma = np.sqrt(np.log1p(survey_cv**2))
    factor = value if setting == "recovery_factor" else 1.0
    z = -NormalDist().inv_cdf(value / 100 if setting == "percentile" else 0.2)

    catches = np.zeros((futures, PAST_YEARS + horizon))
    if setting == "quantile":
        catches[:, :PAST_YEARS] = _past_catch(model, stock.depletion)[:, None]
    estimates = np.empty((futures, 0))
    kills = np.zeros((futures, horizon))
    shares = np.zeros((futures, horizon))  # killed, of the stock at the start of each year
    depletions = np.zeros((futures, horizon))  # at the end of each year
    failed = np.zeros(futures, dtype=bool)
    state = model.start(stock.depletion)

    for year in range(horizon):
        size = state.sum(axis=1)
        if year % interval == 0:
            estimate = size * rng.lognormal(-(sigma**2) / 2, sigma, futures)
            if setting == "quantile":
                estimates = np.column_stack([estimates, estimate])
                limit = np.zeros(futures)
                for future in np.flatnonzero(~failed & (size > 0)):
                    record = catches[future, : PAST_YEARS + year]
                    limit[future] = _iwc_limit(
                        record, estimates[future], interval, survey_cv, value
                    )
            else:
                limit = factor * 0.02 * estimate / np.exp(z * sigma)
        noise = np.maximum(1 + kill_cv * rng.standard_normal(futures), 0)
        state, kills[:, year] = model.step(state, kill_bias * limit * noise)
        shares[:, year] = kills[:, year] / np.where(size > 0, size, 1)
        catches[:, PAST_YEARS + year] = kills[:, year] / kill_bias
        depletions[:, year] = state.sum(axis=1) / model.capacity
        if year + 1 == years:
            failed = depletions[:, year] <= level

    met = ~failed & (depletions[:, -AVERAGED_YEARS:].mean(axis=1) > level)
    met &= model.bears(shares[:, -AVERAGED_YEARS:].mean(axis=1), level)
    return float(met.mean()), float(kills[:, :years].mean() / model.capacity)
