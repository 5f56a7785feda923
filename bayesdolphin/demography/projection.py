"""Populations stepped forward a year at a time, all draws at once, in units of K."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.density import FertilityRegulation, Regulation, logistic_growth
from bayesdolphin.demography.lotka import growth_rate, stable_ages


@dataclass(frozen=True)
class Noise:
    """Chance in a projection. Year effects are lognormal with mean 1, and independent.

    Attributes:
        birth_cv, mortality_cv, bycatch_cv: year-to-year CVs of births, hazards and bycatch.
        females_at_capacity: if given, whole females are born and die at random.
    """

    rng: np.random.Generator
    birth_cv: float = 0.0
    mortality_cv: float = 0.0
    bycatch_cv: float = 0.0
    females_at_capacity: Array | None = None

    def year_effect(self, cv: float, draws: int) -> Array:
        return lognormal_error(cv, self.rng.standard_normal(draws)) if cv else 1.0


def lognormal_error(cv: float, standard_normal: Array) -> Array:
    """A multiplier with mean 1 and the given CV."""
    variance = np.log1p(cv**2)
    return np.exp(np.sqrt(variance) * standard_normal - variance / 2)


class Population(Protocol):
    """What a management trial needs of a population."""

    depletion: Array

    def take_number(self, catch: Array) -> None:
        """Advance a year in which bycatch kills `catch`, as a share of K."""


class LogisticPopulation:
    """The age-aggregated model of Wade (1998): the kill follows the year's growth."""

    def __init__(self, depletion: Array, rmax: Array, shape: Array) -> None:
        self.depletion, self._rmax, self._shape = depletion, rmax, shape

    def take_number(self, catch: Array) -> None:
        grown = logistic_growth(self.depletion, self._rmax, self._shape)
        self.depletion = np.maximum(grown - catch, 0)


class AgeStructuredPopulation:
    """Females by age, starting from the stable structure at their depletion.

    Each year bycatch comes first, then natural deaths, then births. An age's bycatch rate is the
    overall rate times its `selectivity`, shape (draws, classes), and is at most 1;
    `was_overdrawn` marks the draws in which bycatch has asked more than that of some age.
    """

    def __init__(
        self,
        regulation: Regulation,
        depletion: Array,
        selectivity: Array | None = None,
        noise: Noise | None = None,
    ) -> None:
        depletion = np.atleast_1d(np.asarray(depletion, dtype=float))
        start = regulation.at(depletion)
        self._regulation, self._noise = regulation, noise
        self._mother_must_survive, self._open_ended = start.mother_must_survive, start.open_ended
        self._selectivity = None if selectivity is None else _age_first(selectivity)
        self._females = _age_first(stable_ages(start, growth_rate(start))) * depletion
        self.was_overdrawn = np.False_
        self._survivors = np.empty_like(self._females)
        if isinstance(regulation, FertilityRegulation):
            self._low_density = tuple(
                map(_age_first, (regulation.schedule.survival, regulation.schedule.births))
            )
        if noise and noise.females_at_capacity is not None:
            whole = self._females * noise.females_at_capacity + noise.rng.random(
                self._females.shape
            )
            self._females = np.floor(whole) / noise.females_at_capacity
        self.depletion = self._females.sum(axis=0)

    def take_number(self, catch: Array) -> None:
        """Advance a year in which bycatch kills `catch`, as a share of K, or all there are."""
        exposed = self.depletion
        if self._selectivity is not None:
            exposed = _sum_over_ages(self._females, self._selectivity)
        self.take_rate(catch / np.maximum(exposed, 1e-200))

    def take_rate(self, rate: Array) -> None:
        """Advance a year in which bycatch kills a share `rate` of the population."""
        survival, births, birth_factor = self._vital_rates()
        noise, draws = self._noise, len(self.depletion)
        if noise:
            rate = rate * noise.year_effect(noise.bycatch_cv, draws)
            birth_factor = birth_factor * noise.year_effect(noise.birth_cv, draws)
            if noise.mortality_cv:
                survival = survival ** noise.year_effect(noise.mortality_cv, draws)
        if self._selectivity is not None:
            rate = rate * self._selectivity
            self.was_overdrawn = self.was_overdrawn | (rate > 1).any(axis=0)
        survivors = np.multiply(survival, np.maximum(1 - rate, 0), out=self._survivors)
        if noise and (size := noise.females_at_capacity) is not None:
            whole = np.rint(self._females * size).astype(np.int64)
            survivors[:] = noise.rng.binomial(whole, survivors) / size
        else:
            survivors *= self._females
        mothers = survivors if self._mother_must_survive else self._females
        newborn = _sum_over_ages(mothers, births) * birth_factor
        if noise and (size := noise.females_at_capacity) is not None:
            newborn = noise.rng.poisson(newborn * size) / size
        self._age(survivors, newborn)

    def _vital_rates(self) -> tuple[Array, Array, Array]:
        if isinstance(self._regulation, FertilityRegulation):  # spares building a schedule a year
            survival, births = self._low_density
            return survival, births, self._regulation.birth_factor(self.depletion)
        schedule = self._regulation.at(self.depletion)
        return np.atleast_2d(schedule.survival).T, np.atleast_2d(schedule.births).T, 1.0

    def _age(self, survivors: Array, newborn: Array) -> None:
        self._females[0] = newborn
        self._females[1:] = survivors[:-1]
        if self._open_ended:
            self._females[-1] += survivors[-1]
        self.depletion = self._females.sum(axis=0)


def _age_first(by_age: Array) -> Array:
    return np.ascontiguousarray(np.atleast_2d(by_age).T)


def _sum_over_ages(females: Array, weights: Array) -> Array:
    return np.einsum("ad,ad->d", females, np.broadcast_to(weights, females.shape))


def project(population: AgeStructuredPopulation, bycatch: Array, as_rate: bool = False) -> Array:
    """Depletion now and after each year, shape (draws, years + 1).

    `bycatch` has shape (years, 1 or draws): shares of K, or of the population if `as_rate`.
    """
    take = population.take_rate if as_rate else population.take_number
    path = [population.depletion]
    for this_year in bycatch:
        take(this_year)
        path.append(population.depletion)
    return np.stack(path, axis=-1)
