"""A population under closed-loop management: surveyed, given a limit, and fished, over and over."""

import copy
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from bayesdolphin.advice.risk.objective import Objective
from bayesdolphin.advice.rules.limit_rules import Record, Rule, ShareOfEstimate
from bayesdolphin.basics.fingerprint import stream
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.compiled import packed
from bayesdolphin.demography.projection import (
    NO_EFFECTS,
    AgeStructuredPopulation,
    lognormal_error,
)
from bayesdolphin.demography.step import RemovalUnit, YearEffects
from bayesdolphin.model.population import Population

_FUTURES_AT_ONCE = 4000
_FEWEST = 1e-12  # of K: what a survey of an empty sea gives


@dataclass(frozen=True)
class Practice:
    """How the stock is watched and fished, beside what the rule is told.

    Attributes:
        stated_cv, survey_cv: of a survey, as it is stated and as it is.
        survey_bias, kill_bias: the estimate over the truth, and the kill over the recorded catch.
    """

    interval: int
    stated_cv: float
    survey_cv: float
    kill_cv: float
    survey_bias: float = 1.0
    kill_bias: float = 1.0


@dataclass(frozen=True)
class Simulations:
    """Up to the objective's year, in shares of K, with one column for each future.

    Attributes:
        meets: the objective, long run included, if that was followed.
    """

    meets: Array
    depletion: Array
    limits: Array
    kills: Array
    estimates: Array


@dataclass(frozen=True, eq=False)
class World:
    """Every rule meets the same luck in it, so their differences are the rules' own.

    Attributes:
        capacity: each draw's K in the unit of the `past`.
        streams: the seed and the name of its random numbers.
    """

    population: Population
    objective: Objective
    capacity: Array
    past: Record
    practice: Practice
    streams: tuple[int, str]

    @property
    def size(self) -> int:
        return len(self.population.draws)

    @cached_property
    def ready(self) -> tuple[AgeStructuredPopulation, YearEffects, Array, Array]:
        """The stock today, its good and bad years, and the errors of each survey and kill."""
        noise = copy.deepcopy(self.population.noise)
        years = self.population.years
        how = self.practice
        stepper = self.population.stepper(noise)
        effects = noise.effects(years, self.size) if noise else NO_EFFECTS
        surveys, kills = (
            stream(*self.streams, kind).standard_normal((count, self.size), np.float32)
            for kind, count in (("surveys", -(-years // how.interval)), ("kills", years))
        )
        seen = how.survey_bias * lognormal_error(how.survey_cv, surveys)
        return stepper, effects, seen, np.maximum(1 + how.kill_cv * kills, 0)

    @cached_property
    def _settled(self) -> Array:
        """For each future, the highest share seen to pass, and the lowest seen to fail."""
        return np.array([[-np.inf], [np.inf]]) * np.ones(self.size)

    def _verdicts(self, rule: Rule, rows: np.ndarray) -> tuple[Array, Array]:
        """Those sure to pass, and to fail: with the same luck, a higher share leaves less."""
        if not isinstance(rule, ShareOfEstimate):
            return np.zeros(len(rows), bool), np.zeros(len(rows), bool)
        return self._settled[0, rows] >= rule.share, self._settled[1, rows] <= rule.share

    def meets(self, rule: Rule, rows: np.ndarray) -> Array:
        passes, fails = self._verdicts(rule, rows)
        places = np.flatnonzero(~(passes | fails))
        for some in np.array_split(places, len(places) // _FUTURES_AT_ONCE + 1):
            passes[some] = self._follow(rule, rows[some], True).meets
        return passes

    def follow(self, rule: Rule, in_long_run: bool = True) -> Simulations:
        rows = np.array_split(np.arange(self.size), self.size // _FUTURES_AT_ONCE + 1)
        parts = [self._follow(rule, x, in_long_run) for x in rows]
        return Simulations(
            *(np.hstack([getattr(x, y.name) for x in parts]) for y in fields(Simulations))
        )

    def _follow(self, rule: Rule, rows: np.ndarray, in_long_run: bool) -> Simulations:
        """Only those that pass in the objective's year are followed further."""
        horizon, interval, run = self.objective.years, self.practice.interval, _Run(self, rows)
        run.until(min(-(-horizon // interval) * interval, self.population.years), rule)
        meets = run.depletion[horizon] > self.objective.level
        so_far = run.depletion[: horizon + 1], run.limits[:horizon], run.kills[:horizon]
        surveys = run.estimates[len(self.past.cvs) :][: -(-horizon // interval)]
        found = Simulations(meets, *so_far, surveys / self.capacity[rows])
        if not in_long_run:
            return found
        passes, fails = self._verdicts(rule, rows)
        meets &= ~fails
        if (is_open := meets & ~passes).any():
            run.keep(is_open)
            run.until(self.population.years, rule)
            was_overdrawn = run.stock.was_overdrawn & (not self.population.is_of_whole_animals)
            given = self.population, run.depletion.T, run.kills[:-1].T, rule.held, rows[is_open]
            meets[is_open] = self.objective.lasts_under_rule(*given) & ~was_overdrawn
        if isinstance(rule, ShareOfEstimate):
            self._settled[0, rows[meets & ~passes]] = rule.share
            self._settled[1, rows[~meets & ~fails]] = rule.share
        return found


class _Run:
    """Some futures under way. Arrays are by year or survey, and then by future."""

    def __init__(self, world: World, rows: np.ndarray) -> None:
        past, how, years = world.past, world.practice, world.population.years
        self._world, self._rows, self._year = world, rows, 0
        self.stock = world.ready[0].branch(rows)
        reviews = len(past.catches) + np.arange(0, years, how.interval)
        self._survey_years = np.append(past.survey_years, reviews)
        self._cvs = np.append(past.cvs, np.full(len(reviews), how.stated_cv))
        self.catches = np.empty((len(past.catches) + years, len(rows)))
        self.estimates = np.empty((len(self._cvs), len(rows)))
        for to_fill, known in ((self.catches, past.catches), (self.estimates, past.estimates)):
            to_fill[: len(known)] = self._of_these(known)
        self.depletion, self.limits, self.kills = np.empty((3, years + 1, len(rows)))
        self.depletion[0] = self.stock.depletion

    def _of_these(self, by_future: Array) -> Array:
        return by_future if by_future.shape[1] == 1 else by_future[:, self._rows]

    def keep(self, some: Array) -> None:
        self._rows, self.stock = self._rows[some], self.stock.branch(np.flatnonzero(some))
        so_far = self.catches, self.estimates, self.depletion
        self.catches, self.estimates, self.depletion = (np.compress(some, x, 1) for x in so_far)
        self.limits, self.kills = np.empty((2, *self.depletion.shape))

    def until(self, end: int, rule: Rule) -> None:
        interval = self._world.practice.interval
        for start in range(self._year, end, interval) if len(self._rows) else ():
            self._review(rule, slice(start, min(start + interval, end)))
        self._year = end

    def _review(self, rule: Rule, years: slice) -> None:
        """A survey, the limits that follow from it, and the years that they hold for."""
        world, how, count = self._world, self._world.practice, years.stop - years.start
        (_, effects, seen, killed), capacity = world.ready, world.capacity[self._rows]
        now, review = len(world.past.catches) + years.start, years.start // how.interval
        known = len(world.past.cvs) + review + 1
        present = np.maximum(self.stock.depletion, _FEWEST) * capacity
        self.estimates[known - 1] = present * seen[review, self._rows]
        record = Record(
            self.catches[:now],
            self._survey_years[:known],
            self.estimates[:known],
            self._cvs[:known],
        )
        self.limits[years] = rule.limits(record, count) / capacity
        kills = how.kill_bias * self.limits[years] * killed[years, self._rows]
        its = (x if x.size == 1 else packed(self._of_these(x[years])) for x in effects)
        path = self.stock.advance(count, kills, RemovalUnit.NUMBER, YearEffects(*its)).T
        self.depletion[years.start + 1 : years.stop + 1] = path[1:]
        self.kills[years] = np.minimum(kills, path[:-1])
        self.catches[now : now + count] = self.kills[years] * (capacity / how.kill_bias)
