"""Made-up stocks with a known past and future, from a model that shares no code with the package.

Young animals are caught more than old, most deaths may go unrecorded, and surveys are noisy.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

CALF_SURVIVAL, FIRST_BIRTH, CALVING_INTERVAL, MAX_AGE, SHAPE = 0.8, 7, 2.5, 32, 2.39
ADULT_SURVIVAL, CAPACITY, MULTIPLIER = (0.94, 0.98), (8_000, 40_000), (1, 3)
YOUNG_UNTIL, YOUNG_VULNERABILITY = 3, 6
YEARS = np.arange(1985, 2025)
RECORDED = np.interp(YEARS, [1985, 1993, 2005, 2012, 2024], [100, 400, 350, 150, 120]).round()
SURVEY_YEARS, SURVEY_CV = np.arange(1996, 2025, 4), 0.15
OBJECTIVE, HORIZON, FOR_EVER = 0.5, 100, 3000

_AGES = np.arange(MAX_AGE)
_VULNERABILITY = np.where(_AGES < YOUNG_UNTIL, YOUNG_VULNERABILITY, 1)
_CALVES = (_AGES + 1 >= FIRST_BIRTH) * 0.5 / CALVING_INTERVAL  # for each animal, of either sex


@dataclass(frozen=True)
class Stocks:
    """Each field has one value for each stock. Animals are of both sexes."""

    adult_survival: Floats
    capacity: Floats
    multiplier: Floats

    @property
    def survival(self) -> Floats:
        return np.where(_AGES == 0, CALF_SURVIVAL, self.adult_survival[:, None])

    @property
    def rmax(self) -> Floats:
        matrices = np.eye(MAX_AGE, k=-1) * self.survival[:, None, :]
        matrices[:, 0] = self.survival * _CALVES
        return np.linalg.eigvals(matrices).real.max(axis=-1) - 1

    def next_year(self, animals: Floats, killed: Floats) -> Floats:
        """A stock that cannot supply the kill from the ages that it takes is lost."""
        survival = self.survival
        at_risk = animals * _VULNERABILITY
        left = animals - killed[:, None] * at_risk / (at_risk.sum(axis=1, keepdims=True) + 1e-12)
        survivors = left * survival * (left.min(axis=1, keepdims=True) > 0)
        lifetime_calves = np.maximum(survival.cumprod(axis=1) @ _CALVES, 1)
        crowding = (animals.sum(axis=1) / self.capacity) ** SHAPE
        calves = survivors @ _CALVES * np.maximum(1 - (1 - 1 / lifetime_calves) * crowding, 0)
        return np.column_stack([calves, survivors[:, :-1]])

    def history(self) -> Floats:
        """Animals by year, stock and age, from the unfished stock to the year after the last."""
        alive = self.survival.cumprod(axis=1) / self.survival
        animals = [alive / alive.sum(axis=1, keepdims=True) * self.capacity[:, None]]
        for recorded in RECORDED:
            animals.append(self.next_year(animals[-1], recorded * self.multiplier))
        return np.array(animals)

    def sustainable(self) -> Floats:
        """The most that can be killed each year with the stock over the objective from the horizon
        on; 0 if nothing can."""
        today, low, high = self.history()[-1], np.zeros(len(self.capacity)), self.capacity / 5
        for _ in range(16):
            animals, killed, lasts = today, (low + high) / 2, np.ones(len(low), bool)
            for year in range(1, FOR_EVER + 1):
                animals = self.next_year(animals, killed)
                if year >= HORIZON:
                    lasts &= animals.sum(axis=1) > OBJECTIVE * self.capacity
            low, high = np.where(lasts, killed, low), np.where(lasts, high, killed)
        return low

    def surveys(self, rng: np.random.Generator) -> Floats:
        """Estimates by stock and survey."""
        true = self.history().sum(axis=2)[SURVEY_YEARS - YEARS[0]].T
        return true * rng.lognormal(0, np.sqrt(np.log(1 + SURVEY_CV**2)), true.shape)


def stocks(count: int, rng: np.random.Generator) -> Stocks:
    """Stocks that are still there today."""
    tries = 5 * count
    drawn = Stocks(
        rng.uniform(*ADULT_SURVIVAL, tries),
        np.exp(rng.uniform(np.log(CAPACITY[0]), np.log(CAPACITY[1]), tries)),
        rng.uniform(*MULTIPLIER, tries),
    )
    kept = np.flatnonzero(drawn.history()[-1].sum(axis=1) > 0)[:count]
    return Stocks(drawn.adult_survival[kept], drawn.capacity[kept], drawn.multiplier[kept])
