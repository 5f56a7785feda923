"""The parts of a stock, each as keys of an assessment file and as draws for the simulator."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from validation.simulator import (
    NO_CHANCE,
    Biology,
    Bycatch,
    Chance,
    Effect,
    Floats,
    Measure,
    Objective,
    Stock,
    Threats,
)

SMALL_STOCK = 500
"""Under this median abundance, the manual says that animals are whole unless the file says not."""

TODAY = 2026
"""The calendar year of a stock with no history."""

QUASI_EXTINCTION = 2
"""The manual's default, in animals."""

YEARS = np.arange(1995, 2025)
SURVEY_YEARS, SURVEY_CV = np.arange(2000, 2025, 4), 0.15


@dataclass(frozen=True)
class Uniform:
    lower: float
    upper: float

    def __str__(self) -> str:
        return f'{{ dist = "uniform", lower = {self.lower}, upper = {self.upper} }}'

    def draw(self, rng: Generator, draws: int) -> Floats:
        return rng.uniform(self.lower, self.upper, draws)


@dataclass(frozen=True)
class Lognormal:
    median: float
    cv: float

    def __str__(self) -> str:
        return f'{{ dist = "lognormal", median = {self.median}, cv = {self.cv} }}'

    def draw(self, rng: Generator, draws: int) -> Floats:
        return rng.lognormal(np.log(self.median), np.sqrt(np.log1p(self.cv**2)), draws)


Known = Uniform | Lognormal | float
"""A prior, or an exact number."""


def _drawn(known: Known, rng: Generator, draws: int) -> Floats:
    if isinstance(known, Uniform | Lognormal):
        return known.draw(rng, draws)
    return np.full(draws, float(known))


@dataclass(frozen=True)
class Life:
    """Two-stage survival, and the `vulnerability` of age groups that start at `from_age`."""

    calf: Uniform
    adult: Uniform
    age_at_first_birth: Uniform
    calving_interval: Uniform
    max_age: int
    shape: float = 2.39
    from_age: tuple[int, ...] = (0,)
    vulnerability: tuple[float, ...] = (1.0,)

    def keys(self) -> list[str]:
        keys = [
            'survival.model = "two_stage"',
            f"survival.calf = {self.calf}",
            f"survival.adult = {self.adult}",
            f"survival.max_age = {self.max_age}",
            f"reproduction.age_at_first_birth = {self.age_at_first_birth}",
            f"reproduction.calving_interval = {self.calving_interval}",
            f"projection.shape = {self.shape}",
        ]
        if len(self.from_age) > 1:
            keys.append(f"bycatch.by_age.from_age = {list(self.from_age)}")
            keys.append(f"bycatch.by_age.vulnerability = {list(self.vulnerability)}")
        return keys

    def draw(self, rng: Generator, draws: int) -> Biology:
        priors = self.calf, self.adult, self.age_at_first_birth, self.calving_interval
        return self.given(*(prior.draw(rng, draws) for prior in priors))

    def given(self, *rates: Floats) -> Biology:
        """With these draws of the four rates, in the order of the fields."""
        calf, adult, first_birth, interval = rates
        group = np.searchsorted(self.from_age, np.arange(self.max_age), side="right") - 1
        by_age = np.array(self.vulnerability)[group]
        return Biology.of_two_stages(calf, adult, first_birth, interval, by_age, self.shape)


@dataclass(frozen=True)
class Plan:
    """Today's bycatch, and multiples of it by year. If it is exact, the file gives the products."""

    today: Lognormal | float
    is_rate: bool = False
    limit_is_rate: bool = False
    schedule: tuple[float, ...] = (1.0,)

    def keys(self) -> list[str]:
        keys = [f"bycatch.{'rate' if self.is_rate else 'annual'} = {self.today}"]
        if self.is_rate == self.limit_is_rate:  # a rate with a limit in animals is the default
            unit = "rate" if self.is_rate else "number"
            keys.append(f'projection.bycatch = "{unit}"')
        if len(self.schedule) > 1 and isinstance(self.today, Lognormal):
            keys.append(f"projection.relative_schedule = {list(self.schedule)}")
        elif len(self.schedule) > 1 and isinstance(self.today, float):
            keys.append(f"projection.schedule = {[self.today * x for x in self.schedule]}")
        return keys

    def draw(self, rng: Generator, draws: int) -> Bycatch:
        return Bycatch(np.outer(self.schedule, _drawn(self.today, rng, draws)), self.is_rate)


@dataclass(frozen=True)
class PlannedMeasure:
    """In calendar years. What is left out means every fleet, from today, and for ever."""

    multiplier: Known
    fleets: tuple[str, ...] = ()
    from_year: int | None = None
    to_year: int | None = None

    def keys(self) -> list[str]:
        stated = {**vars(self), "fleets": list(self.fleets) or None}
        return [f"{key} = {value}" for key, value in stated.items() if value is not None]

    def draw(self, every_fleet: tuple[str, ...], rng: Generator, draws: int) -> Measure:
        return Measure(
            self.fleets or every_fleet,
            _drawn(self.multiplier, rng, draws),
            first=(self.from_year or TODAY) - TODAY,
            last=None if self.to_year is None else self.to_year - TODAY,
        )


@dataclass(frozen=True)
class Fishery:
    """Each fleet's bycatch today, in animals, and the measures that are planned."""

    fleets: Mapping[str, Known]
    measures: tuple[PlannedMeasure, ...] = ()

    def keys(self) -> list[str]:
        keys = [f"bycatch.fleets.{name}.annual = {x}" for name, x in self.fleets.items()]
        for number, measure in enumerate(self.measures, 1):
            stated = measure.keys()
            keys += [f"measures.measure_{number}.{key}" for key in stated]
        return keys

    def draw(self, rng: Generator, draws: int, cuts: Mapping[str, float] | None = None) -> Bycatch:
        """Some fleets may give up a share of their bycatch, in all years."""
        today = {name: _drawn(x, rng, draws) for name, x in self.fleets.items()}
        for name, cut in (cuts or {}).items():
            today[name] *= 1 - cut
        return Bycatch.of_fleets(today, [x.draw(tuple(today), rng, draws) for x in self.measures])


@dataclass(frozen=True)
class OtherDeaths:
    level: Known
    is_rate: bool = False


@dataclass(frozen=True)
class Catastrophe:
    probability: Known
    deaths: Known


@dataclass(frozen=True)
class Dangers:
    """Other deaths by their cause, and catastrophes."""

    other_deaths: Mapping[str, OtherDeaths] = field(default_factory=dict)
    catastrophe: Catastrophe | None = None

    def keys(self) -> list[str]:
        keys = [
            f"other_deaths.{name}.{'rate' if x.is_rate else 'annual'} = {x.level}"
            for name, x in self.other_deaths.items()
        ]
        if self.catastrophe:
            keys.append(f"projection.catastrophe.probability = {self.catastrophe.probability}")
            keys.append(f"projection.catastrophe.deaths = {self.catastrophe.deaths}")
        return keys

    def draw(self, rng: Generator, draws: int) -> Threats:
        animals, rate = np.zeros((2, draws))
        for cause in self.other_deaths.values():
            total = rate if cause.is_rate else animals
            total += _drawn(cause.level, rng, draws)
        catastrophe = self.catastrophe or Catastrophe(0, 0)
        probability = _drawn(catastrophe.probability, rng, draws)
        return Threats(animals, rate, probability, _drawn(catastrophe.deaths, rng, draws))


@dataclass(frozen=True)
class PlannedEffect:
    """In calendar years. What is left out means no change, all ages, from today, and for ever."""

    births: Known | None = None
    survival: Known | None = None
    from_age: int | None = None
    to_age: int | None = None
    from_year: int | None = None
    to_year: int | None = None
    fades_over: int | None = None
    born_by: int | None = None

    def keys(self) -> list[str]:
        return [f"{key} = {value}" for key, value in vars(self).items() if value is not None]

    def draw(self, max_age: int, rng: Generator, draws: int) -> Effect:
        first, fading = self.from_year or TODAY, self.fades_over or 1
        settled = max(first, (self.to_year or 0) + fading, (self.born_by or 0) + max_age)
        year, age = np.ogrid[TODAY : settled + 1, :max_age]
        oldest = max_age if self.to_age is None else self.to_age
        struck = (year >= first) & (age >= (self.from_age or 0)) & (age <= oldest)
        if self.born_by is not None:
            struck &= age >= year - self.born_by
        left = 1.0 if self.to_year is None else np.clip(1 - (year - self.to_year) / fading, 0, 1)
        factors = self.births, self.survival
        births, survival = (_drawn(1 if x is None else x, rng, draws) for x in factors)
        return Effect(births, survival, struck * left)


@dataclass(frozen=True)
class Estimate:
    """A stock with no data: all that is known of it is in its priors."""

    abundance: Lognormal
    depletion: Uniform

    def keys(self) -> list[str]:
        return [
            f"year = {TODAY}",
            f"abundance.estimate = {self.abundance}",
            f"projection.depletion = {self.depletion}",
        ]

    def today(self, life: Life, rng: Generator, draws: int) -> Stock:
        depletion = self.depletion.draw(rng, draws)
        capacity = self.abundance.draw(rng, draws) / depletion
        return Stock.stable(life.draw(rng, draws), capacity, depletion)


@dataclass(frozen=True)
class History:
    """A stock with `removals` in each of `YEARS`, and `surveys` in each of `SURVEY_YEARS`."""

    capacity: Lognormal
    removals: Floats
    surveys: Floats
    process_sd: float

    def keys(self) -> list[str]:
        keys = [
            'abundance.surveys.file = "surveys.csv"',
            'abundance.history.removals.file = "removals.csv"',
            f"abundance.history.carrying_capacity = {self.capacity}",
        ]
        if self.process_sd:
            keys.append(f"abundance.history.process_sd = {self.process_sd}")
        return keys

    def tables(self) -> dict[str, list[str]]:
        surveys = zip(SURVEY_YEARS, self.surveys, strict=True)
        removals = zip(YEARS, self.removals, strict=True)
        return {
            "surveys.csv": ["year,estimate,cv", *(f"{y},{x},{SURVEY_CV}" for y, x in surveys)],
            "removals.csv": ["year,bycatch", *(f"{y},{x}" for y, x in removals)],
        }

    def today(self, life: Life, fitted: Mapping[str, Floats], rng: Generator) -> Stock:
        """The past is run again from the `fitted` inputs, whose last axis is the draws."""
        names = "calf_survival", "adult_survival", "age_at_first_birth", "calving_interval"
        biology = life.given(*(fitted[name] for name in names))
        stock = Stock.stable(biology, fitted["carrying_capacity"], fitted["initial_depletion"])
        for year, removed in enumerate(self.removals):
            stock = stock.next_year(np.full(len(stock.capacity), removed), NO_CHANCE, rng)
            if self.process_sd:
                stock = stock.shaken(self.process_sd, fitted["process_error"][year])
        return stock


@dataclass(frozen=True)
class Case:
    """All that one assessment file says."""

    life: Life
    known: Estimate | History
    plan: Plan | Fishery
    objective: Objective
    chance: Chance = NO_CHANCE
    dangers: Dangers = field(default_factory=Dangers)
    quasi_extinction: int = QUASI_EXTINCTION
    effects: tuple[PlannedEffect, ...] = ()

    def keys(self) -> list[str]:
        objective, chance = self.objective, self.chance
        keys = [
            *self.life.keys(),
            *self.known.keys(),
            *self.plan.keys(),
            *self.dangers.keys(),
            f"projection.years = {objective.years}",
            f"projection.objective.depletion = {objective.depletion}",
            f"projection.objective.probability = {objective.probability}",
            f"projection.birth_cv = {chance.birth_cv}",
            f"projection.mortality_cv = {chance.mortality_cv}",
            f"projection.bycatch_cv = {chance.bycatch_cv}",
        ]
        if self.quasi_extinction != QUASI_EXTINCTION:
            keys.append(f"projection.quasi_extinction = {self.quasi_extinction}")
        if not self._is_whole_by_default():
            keys.append(f"projection.demographic_noise = {str(chance.whole_animals).lower()}")
        for number, effect in enumerate(self.effects, 1):
            stated = effect.keys()
            keys += [f"effects.effect_{number}.{key}" for key in stated]
        return keys

    def files(self) -> dict[str, str]:
        tables = self.known.tables() if isinstance(self.known, History) else {}
        lines_by_name = {"stock.toml": self.keys(), **tables}
        return {name: "\n".join(lines) for name, lines in lines_by_name.items()}

    def _is_whole_by_default(self) -> bool:
        """Such a file says nothing of whole animals, so that the default is tested too."""
        is_small = isinstance(self.known, Estimate) and self.known.abundance.median < SMALL_STOCK
        return is_small and self.chance.whole_animals
