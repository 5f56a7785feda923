"""Populations stepped forward a year at a time, all draws at once, in units of K."""

import copy
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.demography.compiled import packed
from bayesdolphin.demography.density import LogisticRegulation, Regulation
from bayesdolphin.demography.dynamics import dynamics_of, some_draws
from bayesdolphin.demography.effects import NO_VITAL_EFFECTS, VitalEffects
from bayesdolphin.demography.lotka import growth_rate, stable_ages
from bayesdolphin.demography.step import (
    DemographicNoise,
    Dynamics,
    RemovalUnit,
    YearEffects,
    advance,
)

NO_EFFECTS = YearEffects(*[np.ones((1, 1))] * 4)


@dataclass(frozen=True)
class Noise:
    """Chance in a projection. Year effects are lognormal with mean 1, and independent.

    Attributes:
        birth_cv, mortality_cv, bycatch_cv: year-to-year CVs of births, hazards and bycatch.
        females_at_capacity: if given, whole females are born and die at random.
        abundance_sd: the yearly standard deviation of log abundance, as in a fitted history.
        catastrophe: its yearly chance, and the share of all ages that it kills.
    """

    rng: np.random.Generator
    birth_cv: float = 0.0
    mortality_cv: float = 0.0
    bycatch_cv: float = 0.0
    females_at_capacity: Array | None = None
    abundance_sd: Array = 0.0
    catastrophe: tuple[Array, Array] | None = None

    def effects(self, years: int, draws: int, mirrored: bool = False) -> YearEffects:
        """Drawn year by year, so that a longer projection starts as a shorter one does.

        If `mirrored`, each year is as bad as it would have been good.
        """
        cvs = self.bycatch_cv, self.birth_cv, self.mortality_cv
        spreads = [*(np.sqrt(np.log1p(cv**2)) for cv in cvs), self.abundance_sd]
        varying = [kind for kind, sd in enumerate(spreads) if np.any(sd)]
        normals = self.rng.standard_normal((years, len(varying) + bool(self.catastrophe), draws))
        normals, effects = -normals if mirrored else normals, list(NO_EFFECTS)
        for place, kind in enumerate(varying):
            effects[kind] = packed(mean_one(spreads[kind], normals[:, place]))
        if self.catastrophe:
            chance, deaths = self.catastrophe
            effects[-1] = packed(effects[-1] * (1 - deaths * (normals[:, -1] < ndtri(chance))))
        return YearEffects(*effects)


def mean_one(log_sd: Array, standard_normal: Array, xp: ArrayModule = np) -> Array:
    """A lognormal multiplier with mean 1."""
    return xp.exp(log_sd * standard_normal - log_sd**2 / 2)


def lognormal_error(cv: float, standard_normal: Array) -> Array:
    """A multiplier with mean 1 and the given CV."""
    return mean_one(np.sqrt(np.log1p(cv**2)), standard_normal)


class AgeStructuredPopulation:
    """Females by age, in units of K, and the yearly step that moves them on.

    They start at `depletion`, with the `shares` by age given, or else the stable ones at that
    depletion. An age's bycatch rate is the overall rate times its `selectivity`, shape (draws,
    classes). What an age cannot supply is taken from the rest, and `was_overdrawn` marks the draws
    in which that has happened. `other_deaths` fall on all ages alike, every year. They have a
    row of shares of K and a row of rates, shape (2, 1 or draws). `vital_effects` start this year.
    """

    def __init__(
        self,
        regulation: Regulation,
        depletion: Array,
        selectivity: Array | None = None,
        noise: Noise | None = None,
        shares: Array | None = None,
        other_deaths: Array | None = None,
        vital_effects: VitalEffects = NO_VITAL_EFFECTS,
    ) -> None:
        depletion = np.atleast_1d(np.asarray(depletion, dtype=float))
        if shares is None:
            shares = stable_shares(regulation, depletion)
        females = shares * depletion[:, None]
        self._dynamics, self._noise = dynamics_of(regulation, selectivity, len(females)), noise
        self._females = packed(females, *self._dynamics.selectivity.shape)
        self._fates, self._other_deaths, self._vital = None, np.zeros((2, 1)), vital_effects
        if other_deaths is not None:
            self._other_deaths = packed(other_deaths, 2, len(self._females))
        if noise and noise.females_at_capacity is not None:
            size = packed(noise.females_at_capacity, len(females))
            # Rounding each age by itself would start a stock of 30 at anything from 22 to 38.
            so_far = np.cumsum(self._females * size[:, None], axis=-1)
            whole = np.diff(np.floor(so_far + noise.rng.random((len(size), 1))), prepend=0)
            self._females = whole / size[:, None]
            self._fates = DemographicNoise(
                noise.rng.integers(2**64, size=len(size), dtype=np.uint64), size, 0
            )
        self.depletion = self._females.sum(axis=-1)
        self.was_overdrawn = np.zeros(len(self.depletion), bool)

    @property
    def state(self) -> tuple[Dynamics, Array, DemographicNoise | None]:
        """All that decides its future, apart from bycatch and year effects."""
        return self._dynamics, self._females, self._fates

    def branch(self, rows: np.ndarray | None = None) -> "AgeStructuredPopulation":
        """All the draws, or those in `rows`, to go on by themselves with the same luck."""
        other = copy.copy(self)
        if self._noise:
            other._noise = replace(self._noise, rng=copy.deepcopy(self._noise.rng))
        if rows is not None:
            other._dynamics, other._females = some_draws(self._dynamics, rows), self._females[rows]
            other.depletion, other.was_overdrawn = self.depletion[rows], self.was_overdrawn[rows]
            other._other_deaths = packed(packed(self._other_deaths, 2, len(self._females))[:, rows])
            other._vital = self._vital.of_draws(rows)
            if fates := self._fates:
                other._fates = DemographicNoise(
                    fates.keys[rows], fates.females_at_capacity[rows], fates.years_past
                )
        return other

    def advance(
        self,
        years: int,
        bycatch: Array,
        as_rate: bool | RemovalUnit,
        effects: YearEffects | None = None,
    ) -> Array:
        """Depletion now and after each year, shape (draws, years + 1).

        `bycatch` is as for `project`, and its last row holds on. Year `effects` that are not given
        are drawn from the population's noise.
        """
        noise, draws, bycatch = self._noise, len(self.depletion), packed(np.atleast_2d(bycatch))
        if bycatch.ndim > 2 or bycatch.shape[1] not in (1, draws):
            raise ValueError(f"bycatch has shape {bycatch.shape}, but there are {draws} draws")
        if effects is None:
            effects = noise.effects(years, draws) if noise else NO_EFFECTS
        given = self._dynamics, self._females, years, bycatch, RemovalUnit(int(as_rate)), effects
        self._females, path, was_overdrawn = advance(
            *given, self._fates, None, self._other_deaths, self._vital
        )
        self._vital = self._vital.after(years)
        if self._fates:
            self._fates = self._fates._replace(years_past=self._fates.years_past + years)
        self.depletion, self.was_overdrawn = path[:, -1], self.was_overdrawn | was_overdrawn
        return path

    def take_number(self, catch: Array) -> None:
        """Advance a year in which bycatch kills `catch`, as a share of K, or all there are."""
        self.advance(1, catch, as_rate=False)

    def take_rate(self, rate: Array) -> None:
        """Advance a year in which bycatch kills a share `rate` of the population."""
        self.advance(1, rate, as_rate=True)


class LogisticPopulation(AgeStructuredPopulation):
    """The model of Wade (1998), which has no ages: the kill follows the year's growth."""

    def __init__(self, depletion: Array, rmax: Array, shape: Array) -> None:
        super().__init__(LogisticRegulation(rmax, shape), depletion, shares=np.ones(1))


def stable_shares(regulation: Regulation, depletion: Array) -> Array:
    """The ages of a stock that has been growing as it does at this depletion."""
    schedule = regulation.at(depletion)
    return stable_ages(schedule, growth_rate(schedule))


def project(population: AgeStructuredPopulation, bycatch: Array, as_rate: bool = False) -> Array:
    """Depletion now and after each year, shape (draws, years + 1).

    `bycatch` has shape (years, 1 or draws): shares of K, or of the population if `as_rate`.
    """
    if not (by_year := np.broadcast_arrays(*map(np.atleast_1d, bycatch))):
        return population.depletion[:, None]
    return population.advance(len(by_year), np.stack(by_year), as_rate)
