"""A stock as it is known, carried on to today, and ready to be projected, with or without ages."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayesdolphin.basics.fingerprint import digest, stream
from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.age_groups import selectivity
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.compiled import packed
from bayesdolphin.demography.density import (
    FertilityRegulation,
    LogisticRegulation,
    RatesByDepletion,
    Regulation,
    with_growth,
)
from bayesdolphin.demography.effects import NO_VITAL_EFFECTS, VitalEffects, in_the_long_run
from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.demography.projection import (
    NO_EFFECTS,
    AgeStructuredPopulation,
    Noise,
    stable_shares,
)
from bayesdolphin.demography.step import RemovalUnit, YearEffects, advance
from bayesdolphin.demography.surplus import Surplus
from bayesdolphin.model.backend import NUMPY, spread
from bayesdolphin.model.effects import vital_effects
from bayesdolphin.model.history import LEAST_DEPLETION
from bayesdolphin.model.other_deaths import OtherDeaths
from bayesdolphin.model.removals import Removals, in_the_interim, years_planned
from bayesdolphin.model.stock import Stock

SMALL_STOCK = 500
"""Under this median abundance, fractions of animals overstate a limit by more than a tenth."""

YEARS_BEYOND = 200
"""How long a stock is followed past the horizon, and past the last change in a plan or effect."""

_MOST_DRAWS = 10_000
_MOST_DRAWS_WITH_RESPONSES = 4000  # each holds its rates at 33 levels of depletion
_RARE = 1e-60  # of K: so few that crowding plays no part, however they grow


class Course(NamedTuple):
    """Depletion by draw and year, and the draws in which bycatch outran some age."""

    path: Array
    was_overdrawn: Array


class Interim(NamedTuple):
    """The years from that in which a stock is known up to today, and their `scaled` bycatch."""

    years: int
    amounts: Array
    unit: RemovalUnit


@dataclass(frozen=True, eq=False)
class Population:
    """Each draw goes on from its own fitted past, or else from stable ages at its depletion.

    Attributes:
        draws: which of the stock's draws these are. One stands for all if they are alike.
        start, shares: depletion and females by age, in the year in which the stock is known.
        capacity: K in animals, if abundance is known.
        rates: what a rate of bycatch means.
        years: how long it is followed. Every bycatch meets the same good and bad years.
        other_deaths: as the yearly step takes them. They stay as they are under any bycatch.
        effects: on its survival and births, from that year. K stays that of the unharmed stock.
        interim: what carries it from that year to today, where every `course` begins.
    """

    draws: np.ndarray
    regulation: Regulation
    start: Array
    shares: Array
    selectivity: Array | None
    capacity: Array | None
    rates: RemovalUnit
    noise: Noise | None
    years: int
    other_deaths: Array | None
    effects: VitalEffects = NO_VITAL_EFFECTS
    interim: Interim | None = None

    @classmethod
    def of(
        cls, stock: Stock, draws: np.ndarray, seed: int, depletion: float | None = None
    ) -> "Population":
        """A `depletion` takes the place of the stock's own today. With neither, it is at K."""
        settings, is_whole = stock.model.projection, counts_whole_animals(stock)
        stock = stock if len(draws) == stock.draws else stock.take(draws)
        values, regulation = stock.values, stock.projected_regulation
        start = np.broadcast_to(depletion or values.get("depletion", 1.0), stock.draws)
        capacity = values.get("carrying_capacity")
        if capacity is None and "abundance" in values:
            capacity = values["abundance"] / start
        if stock.history and depletion is None:
            start = np.where(start > LEAST_DEPLETION, start, 0)
            shares = stock.history.shares_today(values, NUMPY)
        else:
            shares = stable_shares(regulation, start)
        exposure, classes = stock.exposure, shares.shape[-1]
        relative = None if classes == 1 else exposure.selectivity_by_age(classes)
        rates = RemovalUnit.RATE if relative is None or exposure.is_by_rates else RemovalUnit.SHARE
        relative = relative if rates is RemovalUnit.RATE else selectivity(relative, shares)
        cvs, noise = (settings.birth_cv, settings.mortality_cv, settings.bycatch_cv), None
        if any(cvs) or is_whole or "process_error" in values or "catastrophe_chance" in values:
            females = capacity * values.get("female_fraction", 0.5) if is_whole else None
            rng = stream(seed, f"projection from {draws[0]}")
            catastrophe = None
            if "catastrophe_chance" in values:
                catastrophe = values["catastrophe_chance"], values["catastrophe_deaths"]
            noise = Noise(rng, *cvs, females, values.get("process_sd", 0.0), catastrophe)
        interim = None
        if gap := 0 if depletion else stock.model.calendar.interim:
            taken = in_the_interim(stock)
            amounts = taken.total if taken.is_rate else taken.total / capacity
            interim = Interim(gap, amounts, rates if taken.is_rate else RemovalUnit.NUMBER)
        effects = vital_effects(stock.model.effects, values, classes, gap)
        changing = max(years_planned(stock.model), len(effects.after(gap).force))
        years = max(settings.years, changing) + YEARS_BEYOND
        others = _scaled(stock.other_deaths, capacity, stock.draws)
        return cls(
            draws,
            regulation,
            start,
            shares,
            relative,
            capacity,
            rates,
            noise,
            years,
            others,
            effects,
            interim,
        )

    @property
    def is_of_whole_animals(self) -> bool:
        return self.noise is not None and self.noise.females_at_capacity is not None

    @property
    def today(self) -> Array:
        """Depletion today."""
        return self._ready[0].depletion if self.interim else self.start

    @property
    def effects_ahead(self) -> VitalEffects:
        """The effects from today on."""
        return self.effects.after(self.interim.years if self.interim else 0)

    @property
    def steady_twin(self) -> "Population":
        """The same draws with no luck, and with catastrophes as their average yearly loss."""
        return self._without_luck if self.noise else self  # caching self would keep it in memory

    @cached_property
    def _without_luck(self) -> "Population":
        assert self.noise is not None
        effects = self.effects
        if self.noise.catastrophe:
            left = 1 - np.multiply(*self.noise.catastrophe)
            schedule = self.regulation.at(self.start)
            on_births = 1.0 if schedule.mother_must_survive else left  # the newborn die too
            effects = effects.and_for_ever(left, on_births, self.shares.shape[-1])
        return replace(self, noise=None, effects=effects)

    @property
    def lasting_rates(self) -> RatesByDepletion:
        """Its rates once all effects that end have ended."""
        return in_the_long_run(self.regulation, self.effects)

    def regulated_by(self, regulation: Regulation, has_past: bool) -> "Population":
        """A stock that has no past starts with the ages that suit the new regulation."""
        shares = self.shares if has_past else stable_shares(regulation, self.start)
        return replace(self, regulation=regulation, shares=shares)

    def faster_by(self, growth: float) -> "Population":
        """With births raised to add so much to its growth when rare."""
        if growth and isinstance(now := self.regulation, LogisticRegulation):
            return replace(self, regulation=replace(now, rmax=now.rmax + growth))
        if growth and isinstance(now := self.regulation, FertilityRegulation):
            schedule = with_growth(now.schedule, growth_rate(now.schedule) + growth)
            return replace(self, regulation=replace(now, schedule=schedule))
        return self

    def stepper(self, noise: Noise | None) -> AgeStructuredPopulation:
        """Today's population, to advance year by year. It uses up the random numbers of `noise`."""
        return self._carried(noise)[0]

    @property
    def interim_path(self) -> Array:
        """Depletion by draw, from the year in which the stock is known to today."""
        return self._carried(copy.deepcopy(self.noise))[1]

    def _carried(self, noise: Noise | None) -> tuple[AgeStructuredPopulation, Array]:
        given = self.selectivity, noise, self.shares, self.other_deaths, self.effects
        stepper = AgeStructuredPopulation(self.regulation, self.start, *given)
        path = stepper.advance(*self.interim) if self.interim else stepper.depletion[:, None]
        stepper.was_overdrawn[:] = False  # no choice of today's can undo that
        return stepper, path

    @cached_property
    def _ready(self) -> tuple[AgeStructuredPopulation, YearEffects]:
        noise = copy.deepcopy(self.noise)
        stepper = self.stepper(noise)
        return stepper, noise.effects(self.years, len(self.draws)) if noise else NO_EFFECTS

    @cached_property
    def identity(self) -> str:
        """Equal for populations that answer any bycatch alike, whatever today's bycatch is."""
        stepper, effects = self._ready
        sizes = self.draws, self.capacity, self.years
        return digest(
            stepper.state, effects, sizes, self.rates, self.other_deaths, self.effects_ahead
        )

    def scaled(self, removals: Removals) -> tuple[Array, RemovalUnit]:
        """These draws' removals in the yearly step's own units, which are rates or shares of K."""
        amounts = removals.total
        amounts = amounts if amounts.shape[1] == 1 else amounts[:, self.draws]
        if removals.is_rate:
            return amounts, self.rates
        return amounts / self.capacity, RemovalUnit.NUMBER

    def course(
        self, amounts: Array, unit: RemovalUnit, years: int, rows: np.ndarray | None = None
    ) -> Course:
        """The depletion by year of the draws in `rows`, or of all, under `scaled` removals."""
        stepper, effects = self._ready
        dynamics, females, fates = stepper.state
        given = dynamics, females, years, packed(amounts), unit, effects, fates
        return Course(*advance(*given, rows, self.other_deaths, self.effects_ahead)[1:])

    @remembered(4)
    def surplus(self, level: float) -> Surplus:
        """The lasting surplus production at a grid of depletions, of which `level` is one."""
        draws = len(self.draws)
        return Surplus.of(self.lasting_rates, self.selectivity, draws, level, self.other_deaths)

    def grows_when_rare(self, rates: Array) -> Array:
        """Whether it escapes a rate of bycatch in the end, through good years and bad.

        The years are run twice, the second time mirrored, so that their luck cancels and their
        drag on growth is left. Other deaths count only where they are a rate too.
        """
        growth, draws = 0.0, len(self.draws)
        others = None if self.other_deaths is None else self.other_deaths * [[0], [1]]
        start, lasting = np.full(draws, _RARE), self.effects.lasting
        rare = replace(
            self, start=start, other_deaths=others, effects=lasting, interim=None
        ).stepper(None)
        for mirrored in (False, True):
            noise = copy.deepcopy(self.noise)
            effects = noise.effects(YEARS_BEYOND, draws, mirrored) if noise else None
            path = rare.branch().advance(YEARS_BEYOND, rates, self.rates, effects) + 1e-300
            growth += np.log(path[:, -1] / path[:, YEARS_BEYOND // 2])
        return growth > 0


def _scaled(deaths: OtherDeaths | None, capacity: Array | None, draws: int) -> Array | None:
    if deaths is None:
        return None
    number = 0 if deaths.annual is None else deaths.annual / capacity
    return np.stack(
        [packed(x, draws) for x in (number, 0 if deaths.share is None else deaths.share)]
    )


def populations(stock: Stock, seed: int) -> Iterator[Population]:
    """All of a stock's draws, in parts that fit in memory. The first is a sample of them all."""
    most = _MOST_DRAWS_WITH_RESPONSES if stock.model.responding else _MOST_DRAWS
    is_exact = all(np.all(x == x[0]) for x in stock.values.values())
    if is_exact and (alone := Population.of(stock, np.arange(1), seed)).noise is None:
        yield alone
        return
    yield Population.of(stock, first := spread(stock.draws, most), seed)
    rest = np.setdiff1d(np.arange(stock.draws), first)
    for start in range(0, len(rest), most):
        yield Population.of(stock, rest[start : start + most], seed)


def is_small(stock: Stock) -> bool:
    return bool(np.median(stock.values.get("abundance", np.inf)) < SMALL_STOCK)


def counts_whole_animals(stock: Stock) -> bool:
    """A model without ages has no births and deaths to count."""
    asked = stock.model.projection.demographic_noise
    return stock.model.has_ages and (is_small(stock) if asked is None else asked)
