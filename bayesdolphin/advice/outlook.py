"""What happens next under a scenario's bycatch, and how much bycatch is safe."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from bayesdolphin.demography.age_groups import selectivity
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.density import equilibrium_depletion, max_net_productivity_level
from bayesdolphin.demography.lotka import growth_rate, stable_ages
from bayesdolphin.demography.projection import AgeStructuredPopulation, Noise, project
from bayesdolphin.fingerprint import stream
from bayesdolphin.inputs.schema.management import Projection
from bayesdolphin.records import Chance, Outlook, SafeBycatch, Span
from bayesdolphin.stock.stock import Stock
from bayesdolphin.summaries import EffectiveSize, band, chance, span

MOST_DRAWS = 10_000
SETTLED = 0.01
"""A stock has reached its equilibrium when it is this near to it, as a share of K."""

_LOW = 0.2
_LONGEST_WAIT = 1000
_EQUILIBRIUM_DRAWS = 500


@dataclass(frozen=True)
class Future:
    """A stock ready to be projected, with bycatch in animals or as a rate."""

    stock: Stock
    settings: Projection
    seed: int

    @property
    def as_rate(self) -> bool:
        if self.settings.bycatch:
            return self.settings.bycatch == "rate"
        return "abundance" not in self.stock.values

    @property
    def is_noisy(self) -> bool:
        s = self.settings
        return bool(s.birth_cv or s.mortality_cv or s.bycatch_cv or s.demographic_noise)

    @cached_property
    def start(self) -> Array:
        return np.broadcast_to(self.stock.values["depletion"], self.stock.draws)

    @cached_property
    def capacity(self) -> Array:
        return self.stock.values["abundance"] / self.start

    @cached_property
    def selectivity(self) -> Array | None:
        """By age. Vulnerability is scaled to the starting ages; stated rates stay as stated."""
        exposure = self.stock.exposure
        relative = exposure.selectivity_by_age(self.stock.classes)
        if relative is None or exposure.is_by_rates:
            return relative
        schedule = self.stock.regulation.at(self.start)
        return selectivity(relative, stable_ages(schedule, growth_rate(schedule)))

    @property
    def today(self) -> Array:
        bycatch = self.stock.exposure.rate if self.as_rate else self.stock.exposure.animals
        return np.zeros(1) if bycatch is None else bycatch

    def planned(self) -> Array:
        """The scenario's bycatch by year, shape (years, 1 or draws); the last entry holds on."""
        steps = self.settings.schedule or self.settings.relative_schedule or [1.0]
        by_year = np.array(steps)[np.minimum(np.arange(self.settings.years), len(steps) - 1), None]
        return by_year if self.settings.schedule else by_year * self.today

    def noise(self) -> Noise | None:
        if not self.is_noisy:
            return None
        s, females = self.settings, None
        if s.demographic_noise:
            females = self.capacity * self.stock.values["female_fraction"]
        return Noise(
            stream(self.seed, "projection"), s.birth_cv, s.mortality_cv, s.bycatch_cv, females
        )

    def _project(self, bycatch: Array) -> tuple[Array, Array]:
        bycatch = np.atleast_2d(bycatch)
        bycatch = np.broadcast_to(bycatch, (self.settings.years, bycatch.shape[1]))
        population = AgeStructuredPopulation(
            self.stock.regulation, self.start, self.selectivity, self.noise()
        )
        path = project(
            population, bycatch if self.as_rate else bycatch / self.capacity, self.as_rate
        )
        return path, population.was_overdrawn

    def path(self, bycatch: Array) -> Array:
        """Depletion by draw and year, under one bycatch or one for each year."""
        return self._project(bycatch)[0]

    def bears(self, bycatch: Array) -> Array:
        """Which draws meet the objective. A bycatch that empties its age group is not borne."""
        path, was_overdrawn = self._project(bycatch)
        return self.meets_objective(path) & ~was_overdrawn

    @property
    def draws_needed(self) -> float:
        return self.settings.objective.probability * self.stock.draws - 1e-9

    def meets_objective(self, path: Array) -> Array:
        return path[:, -1] > self.settings.objective.depletion


def outlook(stock: Stock, seed: int, size: EffectiveSize) -> tuple[Outlook, Array] | None:
    """The projection, and the final depletion of the draws projected."""
    if (settings := stock.scenario.spec.projection) is None:
        return None
    future = Future(stock.sample(MOST_DRAWS), settings, seed)
    if not future.is_noisy and all(len(x) == 1 for x in stock.values.values()):
        future = Future(stock.sample(1), settings, seed)  # every draw would be the same
    path, unfished = future.path(future.planned()), future.path(0.0)
    mnpl = max_net_productivity_level(future.stock.regulation)
    years, final = np.arange(settings.years + 1), path[:, -1]

    def chance_that(happens: Array) -> Chance:
        return chance(happens, size)

    found = Outlook(
        settings.years,
        future.stock.draws,
        _described(future),
        settings.objective.depletion,
        settings.objective.probability,
        band(years, path),
        band(years, unfished),
        chance_that(future.meets_objective(path)),
        chance_that(future.meets_objective(unfished)),
        chance_that(final > mnpl),
        chance_that(final < path[:, 0] * (1 - 1e-9)),
        chance_that(path.min(axis=-1) < _LOW),
        float(np.isnan(mnpl).mean()),
        span(_first_year(path > settings.objective.depletion)),
        None if np.isnan(mnpl).all() else span(mnpl),
        *_equilibrium(Future(future.stock.sample(_EQUILIBRIUM_DRAWS), settings, seed)),
        safe_bycatch(future, future.meets_objective(unfished)),
    )
    return found, np.broadcast_to(final, min(stock.draws, MOST_DRAWS))


def _described(future: Future) -> str:
    if future.settings.schedule or future.settings.relative_schedule:
        return "the scheduled bycatch"
    if not future.today.any():
        return "no bycatch"
    return "bycatch at a constant rate" if future.as_rate else "the same number caught each year"


def _first_year(happens: Array) -> Array:
    return np.where(happens.any(axis=-1), happens.argmax(axis=-1), np.inf)


def _equilibrium(future: Future) -> tuple[Span | None, Span | None]:
    """Where the scenario's bycatch rate, held for ever, leaves the stock, and when."""
    stock = future.stock
    if stock.exposure.rate is None:
        return None, None
    rates = stock.exposure.rate[:, None] * (1 if future.selectivity is None else future.selectivity)
    level = equilibrium_depletion(stock.regulation, np.minimum(rates, 1))
    population = AgeStructuredPopulation(stock.regulation, future.start, future.selectivity)
    return span(level), span(years_to_settle(population, stock.exposure.rate, level))


def years_to_settle(population: AgeStructuredPopulation, rate: Array, level: Array) -> Array:
    """The first year within `SETTLED` of `level`; infinite if that takes over 1,000 years."""
    years = np.full(np.broadcast(population.depletion, level).shape, np.inf)
    side = np.sign(population.depletion - level)
    for year in range(_LONGEST_WAIT + 1):
        years[np.isinf(years) & (side * (population.depletion - level) < SETTLED)] = year
        if np.isfinite(years).mean() > 0.97:  # the rest lie beyond the 95th percentile
            break
        population.take_rate(rate)
    return years


def safe_bycatch(future: Future, safe_unfished: Array) -> SafeBycatch:
    """The largest constant bycatch that meets the objective, and the cut that today's needs.

    Today's bycatch is uncertain, so it can fail the objective with its median under the limit.
    The cut is therefore found for itself, as a share taken off every draw.
    """
    unit: Literal["animals", "rate"] = "rate" if future.as_rate else "animals"
    if safe_unfished.sum() < future.draws_needed:
        return SafeBycatch(None, unit, None)
    everything = 1.0 if future.as_rate else 2 * float(future.capacity.max())
    limit = everything * _largest_multiple(future, np.full(1, everything), safe_unfished)
    if not future.today.any():
        return SafeBycatch(limit, unit, None)
    if future.bears(future.today).sum() >= future.draws_needed:
        return SafeBycatch(limit, unit, 0.0)
    return SafeBycatch(limit, unit, 1 - _largest_multiple(future, future.today, safe_unfished))


def _largest_multiple(future: Future, bycatch: Array, safe_unfished: Array) -> float:
    """The largest share of `bycatch` that meets the objective, by bisection to 0.1% of itself.

    A draw that fails at one bycatch fails at any larger one, so each step projects only the
    draws still in doubt. With noise that does not hold, and all are projected on one seed.
    """
    bycatch = np.broadcast_to(bycatch, future.stock.draws)
    low, high, trial = 0.0, 1.0, 0.01
    doubtful, sure = np.flatnonzero(safe_unfished), 0
    while high - low > max(1e-3 * low, 1e-12):
        if future.is_noisy:
            is_safe = future.bears(trial * bycatch).sum() >= future.draws_needed
        else:
            some = Future(future.stock.take(doubtful), future.settings, future.seed)
            meets = some.bears(trial * bycatch[doubtful])
            is_safe = sure + meets.sum() >= future.draws_needed
            sure += 0 if is_safe else int(meets.sum())
            doubtful = doubtful[meets == is_safe]
        low, high = (trial, high) if is_safe else (low, trial)
        trial = min((low + high) / 2, 10 * trial)
    return low
