"""A stock and one year of its life, written from the manual alone, with none of the package's code.

Arrays are by age and then by draw. They count females just after births, at ages from 0 to
`max_age` less 1. Abundance, K and bycatch count both sexes, as in an assessment file. Years
are counted from today, which is year 0, and the deaths of a year move the stock on to the next.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

FEMALE_FRACTION = 0.5


@dataclass(frozen=True)
class Chance:
    """How years differ from one another. With `whole_animals`, deaths are binomial and births
    are Poisson."""

    birth_cv: float = 0.0
    mortality_cv: float = 0.0
    bycatch_cv: float = 0.0
    process_sd: float = 0.0
    whole_animals: bool = False


NO_CHANCE = Chance()


@dataclass(frozen=True)
class Objective:
    """To be above `depletion` after `years`, and in the long run, with this `probability`."""

    depletion: float
    probability: float
    years: int


@dataclass(frozen=True)
class Measure:
    """It leaves `multiplier` of these fleets' bycatch, from year `first` to `last` or for ever."""

    fleets: tuple[str, ...]
    multiplier: Floats
    first: int
    last: int | None = None

    @property
    def last_change(self) -> int:
        return self.first if self.last is None else self.last + 1

    def left(self, fleet: str, year: int) -> Floats | float:
        is_in_force = self.first <= year and (self.last is None or year <= self.last)
        return self.multiplier if is_in_force and fleet in self.fleets else 1.0


@dataclass(frozen=True)
class Bycatch:
    """What is planned, by year and then by draw. The last year's holds on."""

    by_year: Floats
    is_rate: bool = False

    @classmethod
    def of_fleets(
        cls, today: Mapping[str, Floats], measures: Iterable[Measure], is_rate: bool = False
    ) -> Self:
        """Measures that overlap multiply."""
        measures = list(measures)
        years = range(max((x.last_change for x in measures), default=0) + 1)
        by_year = [
            sum(
                math.prod((x.left(fleet, year) for x in measures), start=level)
                for fleet, level in today.items()
            )
            for year in years
        ]
        return cls(np.array(by_year), is_rate)

    @property
    def last_change(self) -> int:
        """The first year of the bycatch that holds for ever."""
        return _last_change(self.by_year)

    def times(self, factor: float) -> Self:
        return replace(self, by_year=self.by_year * factor)

    def only(self, kept: Flags) -> Self:
        return replace(self, by_year=self.by_year[:, kept])

    def animals(self, year: int, abundance: Floats) -> Floats:
        planned = self.by_year[min(year, len(self.by_year) - 1)]
        return planned * abundance if self.is_rate else planned


@dataclass(frozen=True)
class Effect:
    """Each draw's factors on births and survival, and their `strength` by year and then by age.

    A strength of 1 is the full factor, and 0 is none of it. The last year's holds on.
    """

    births: Floats
    survival: Floats
    strength: Floats

    @property
    def last_change(self) -> int:
        return _last_change(self.strength)

    def only(self, kept: Flags) -> Self:
        return replace(self, births=self.births[kept], survival=self.survival[kept])

    def on_rates(self, year: int) -> tuple[Floats | float, Floats | float]:
        """The factors on births and on survival, by age at the start of the year."""
        strength = self.strength[min(year, len(self.strength) - 1), :, None]
        if not strength.any():
            return 1.0, 1.0
        return 1 + strength * (self.births - 1), 1 + strength * (self.survival - 1)


@dataclass(frozen=True)
class Threats:
    """What kills besides bycatch and natural deaths, for each draw. All ages suffer alike."""

    other_animals: Floats
    other_rate: Floats
    catastrophe_probability: Floats
    catastrophe_deaths: Floats

    @classmethod
    def none(cls, draws: int) -> Self:
        return cls(*np.zeros((4, draws)))

    @property
    def has_catastrophes(self) -> bool:
        return bool(self.catastrophe_probability.any())

    def averaged(self) -> Self:
        """A catastrophe in every year, which kills what they do in the mean year."""
        probability = self.catastrophe_probability
        return replace(
            self,
            catastrophe_probability=np.ceil(probability),
            catastrophe_deaths=probability * self.catastrophe_deaths,
        )

    def only(self, kept: Flags) -> Self:
        return replace(self, **{name: by_draw[kept] for name, by_draw in vars(self).items()})


@dataclass(frozen=True)
class Biology:
    """Each age's survival to its next birthday, and its daughters on it at low density."""

    survival: Floats
    fertility: Floats
    vulnerability: Floats
    shape: float

    @classmethod
    def of_two_stages(
        cls,
        calf: Floats,
        adult: Floats,
        age_at_first_birth: Floats,
        calving_interval: Floats,
        vulnerability: Floats,
        shape: float,
    ) -> Self:
        """There are as many ages as there are entries of `vulnerability`."""
        birthday = np.arange(len(vulnerability))[:, None] + 1
        breeding = np.clip(birthday + 1 - age_at_first_birth, 0, 1)
        fertility = breeding * FEMALE_FRACTION / calving_interval
        return cls(np.where(birthday == 1, calf, adult), fertility, vulnerability[:, None], shape)

    def lifetime_daughters(self) -> Floats:
        return (self.survival.cumprod(axis=0) * self.fertility).sum(axis=0)

    def stable_ages(self, fertility_left: Floats) -> Floats:
        """Shares by age. Lambda is found by bisection of Lotka's equation."""
        birthday = np.arange(len(self.survival))[:, None] + 1
        alive = self.survival.cumprod(axis=0)
        daughters = alive * self.fertility * fertility_left
        low, high = np.full(len(fertility_left), 0.5), np.full(len(fertility_left), 1.5)
        for _ in range(30):
            growth = (low + high) / 2
            is_faster = (daughters * np.exp(-birthday * np.log(growth))).sum(axis=0) > 1
            low, high = np.where(is_faster, growth, low), np.where(is_faster, high, growth)
        shares = alive / self.survival * low**-birthday
        return shares / shares.sum(axis=0)


@dataclass(frozen=True)
class Stock:
    """Many draws of one stock, in one year."""

    biology: Biology
    capacity: Floats
    lifetime_daughters: Floats
    females: Floats
    threats: Threats
    effects: tuple[Effect, ...] = ()

    @classmethod
    def stable(cls, biology: Biology, capacity: Floats, depletion: Floats) -> Self:
        """The stock with the ages that are stable at its depletion."""
        threats = Threats.none(len(capacity))
        stock = cls(biology, capacity, biology.lifetime_daughters(), np.empty(0), threats)
        ages = biology.stable_ages(stock.fertility_left(depletion))
        return replace(stock, females=ages * depletion * capacity * FEMALE_FRACTION)

    @property
    def abundance(self) -> Floats:
        return self.females.sum(axis=0) / FEMALE_FRACTION

    @property
    def depletion(self) -> Floats:
        return self.abundance / self.capacity

    def only(self, kept: Flags) -> "Stock":
        biology = replace(
            self.biology,
            survival=self.biology.survival[:, kept],
            fertility=self.biology.fertility[:, kept],
        )
        return Stock(
            biology,
            self.capacity[kept],
            self.lifetime_daughters[kept],
            self.females[:, kept],
            self.threats.only(kept),
            tuple(effect.only(kept) for effect in self.effects),
        )

    def fertility_left(self, depletion: Floats) -> Floats:
        """Crowding leaves a female one daughter at K. It spares a draw that cannot grow."""
        room = np.maximum(1 - 1 / self.lifetime_daughters, 0)
        return np.maximum(1 - room * depletion**self.biology.shape, 0)

    def share_killed(self, bycatch: Floats) -> Floats:
        """By age, of bycatch and other deaths. What an age cannot supply comes from the rest."""
        vulnerability, abundance = self.biology.vulnerability, self.abundance
        others = self.threats.other_animals + self.threats.other_rate * abundance
        at_risk = vulnerability[:, 0] @ self.females
        caught = vulnerability * _share(bycatch * FEMALE_FRACTION, at_risk, at_most=np.inf)
        caught += _share(others, abundance, at_most=np.inf)
        if (short := (caught.max(axis=0) > 1) | (at_risk == 0)).any():
            wanted = (bycatch + others) * FEMALE_FRACTION
            females, first = self.females[:, short], np.minimum(caught[:, short], 1)
            taken = (females * first).sum(axis=0)
            rest = _share(wanted[short] - taken, females.sum(axis=0) - taken, at_most=1)
            caught[:, short] = 1 - (1 - first) * (1 - rest)
        return caught

    def next_year(
        self, bycatch: Floats, chance: Chance, rng: np.random.Generator, year: int = 0
    ) -> Self:
        """People kill first. Natural deaths and births follow, then process error or disaster.

        Effects multiply the rates of this `year`. Crowding stays that of the unharmed stock.
        """
        draws, survival = len(self.capacity), self.biology.survival
        if chance.mortality_cv:
            survival = survival ** _factors(chance.mortality_cv, draws, rng)
        fertility = self.biology.fertility
        if self.effects:
            for on_births, on_survival in (effect.on_rates(year) for effect in self.effects):
                fertility, survival = fertility * on_births, survival * on_survival
            survival = np.minimum(survival, 1)
        spared = 1 - self.share_killed(bycatch * _factors(chance.bycatch_cv, draws, rng))
        breeding = self.fertility_left(self.depletion) * _factors(chance.birth_cv, draws, rng)
        if chance.whole_animals:
            survivors = rng.binomial(self.females.astype(int), spared * survival).astype(float)
        else:
            survivors = self.females * spared * survival
        calves = np.einsum("ad,ad->d", survivors, fertility) * breeding
        if chance.whole_animals:
            calves = rng.poisson(calves)
        stock = replace(self, females=np.vstack([calves, survivors[:-1]]))
        if not (chance.process_sd or self.threats.has_catastrophes):
            return stock
        if chance.process_sd:
            stock = stock.shaken(chance.process_sd, rng.standard_normal(draws))
        if self.threats.has_catastrophes:
            stock = stock.struck(rng.random(draws) < self.threats.catastrophe_probability)
        return stock.in_whole_animals(rng) if chance.whole_animals else stock

    def struck(self, by_catastrophe: Flags) -> Self:
        left = 1 - by_catastrophe * self.threats.catastrophe_deaths
        return replace(self, females=self.females * left)

    def shaken(self, process_sd: float, deviates: Floats) -> Self:
        """Every age times one lognormal factor with mean 1."""
        factor = np.exp(process_sd * deviates - process_sd**2 / 2)
        return replace(self, females=self.females * factor)

    def in_whole_animals(self, rng: np.random.Generator) -> Self:
        """Rounded at random, which keeps each age's mean, and the total to within one female.

        If each age were rounded apart, a stock of 30 would often start under 24 or over 36.
        """
        up_to_age = np.floor(self.females.cumsum(axis=0) + rng.random(len(self.capacity)))
        return replace(self, females=np.diff(up_to_age, axis=0, prepend=0))


def _last_change(by_year: Floats) -> int:
    changes = np.flatnonzero(np.diff(by_year, axis=0).any(axis=1))
    return int(changes[-1]) + 1 if len(changes) else 0


def _share(part: Floats, whole: Floats, at_most: float) -> Floats:
    return np.clip(np.divide(part, whole, out=np.zeros_like(part), where=whole > 0), 0, at_most)


def _factors(cv: float, draws: int, rng: np.random.Generator) -> Floats:
    """Lognormal, with mean 1."""
    if not cv:
        return np.ones(draws)
    variance = np.log1p(cv**2)
    return rng.lognormal(-variance / 2, np.sqrt(variance), draws)
