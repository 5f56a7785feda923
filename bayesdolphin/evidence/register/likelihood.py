"""Survival and calving from a register of known individuals."""

from dataclasses import dataclass, field

import numpy as np

from bayesdolphin.demography.age_groups import membership
from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.demography.schedule import survivorship
from bayesdolphin.evidence.register.table import Lives
from bayesdolphin.evidence.witnessed_survival import WitnessedSurvival, senescence_pivot
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.biology import FertilityForm
from bayesdolphin.model.definition import Model
from bayesdolphin.model.likelihood import Data, Derived, Likelihood, Panel, Pivot, inside_unit
from bayesdolphin.model.observations import Binomial, Observation, Poisson

_STRAY_BIRTHS = 1e-3  # a year, so that one with no female of breeding age is not impossible
_LIVES = "the lives in the register"
_GROUPS_SHOWN = (0, 1, 3, 5, *range(10, 50, 5), *range(50, 250, 10))


@dataclass(frozen=True)
class RegisterDeaths(Likelihood):
    """Each year that an animal was watched, it died or it did not.

    Years before it was watched, and after, are simply not counted, which is all that left
    truncation and censoring ask. `at_risk` and `deaths` are by age, from 0.
    """

    label = "register deaths"

    survival: WitnessedSurvival
    at_risk: np.ndarray
    deaths: np.ndarray
    lives: Lives = field(compare=False)

    @property
    def reads(self) -> tuple[str, ...]:
        return self.survival.reads

    @property
    def _ages(self) -> np.ndarray:
        return np.flatnonzero(self.at_risk)

    def data(self) -> Data:
        return {"register_deaths": self.deaths[self._ages]}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        dying = 1 - self.survival.by_age(values, len(self.at_risk), backend.xp)[..., self._ages]
        return {"register_deaths": Binomial(self.at_risk[self._ages], inside_unit(dying))}

    def derive(self, values: Values, backend: Backend, rng: np.random.Generator | None) -> Derived:
        growth = self.lives.growth
        return Derived({} if growth is None else {"register_lambda": np.full(1, growth)})

    def shows_present_growth(self, model: Model) -> str | None:
        return _LIVES if model.is_uncertain(*self.survival.form.reads) else None

    def pivots(self) -> dict[str, Pivot]:
        return senescence_pivot(self.survival.form, np.arange(len(self.deaths)), self.deaths)

    def panels(self, outcome: Data) -> list[Panel]:
        in_group = membership(_GROUPS_SHOWN, len(self.at_risk))[:, self._ages]
        in_group, lived = in_group[in_group.any(axis=1)].T, self.at_risk[self._ages]
        at_risk = lived @ in_group
        labels = (
            "Deaths in the register",
            "Mean age of each group, in years",
            "Share that die in a year",
        )
        ages = (self._ages * lived) @ in_group / at_risk
        deaths = outcome["register_deaths"] @ in_group
        return [Panel("register_deaths", *labels, ages, deaths, at_risk)]


@dataclass(frozen=True)
class RegisterBirths(Likelihood):
    """Each year's births are Poisson, around the sum of its females' fertility.

    Fertility is the life history's own, so whatever ages it lets females breed at, the calving
    interval comes out as the one that gives the births seen. A calf that was first seen late
    stands also for those that died before they could be.
    """

    label = "register births"

    fertility: FertilityForm
    survival: WitnessedSurvival | None
    lives: Lives
    max_age: int | None

    @property
    def reads(self) -> tuple[str, ...]:
        return *self.fertility.reads, *(self.survival.reads if self.survival else ())

    def data(self) -> Data:
        return {"register_births": self.lives.births}

    def shows_present_growth(self, model: Model) -> str | None:
        return _LIVES if model.is_uncertain("calving_interval") else None

    def _share_seen(self, values: Values, xp: ArrayModule) -> Array:
        if self.survival is None:
            return np.ones(())
        first_ages = self.lives.first_ages
        alive = survivorship(self.survival.by_age(values, len(first_ages), xp), xp)
        return 1 / (first_ages / (alive + 1e-100)).sum(axis=-1)

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp, females = backend.xp, self.lives.females
        assert females is not None
        females = females[:, : self.max_age and self.max_age + 1]
        ages = np.arange(1.0, females.shape[1])
        daughters = self.fertility.build(values).births(ages, xp) @ females[:, 1:].T
        counted = self._share_seen(values, xp) / (
            1 if self.lives.are_daughters else values["female_fraction"]
        )
        return {"register_births": Poisson(daughters * by_age(counted, xp) + _STRAY_BIRTHS)}

    def panels(self, outcome: Data) -> list[Panel]:
        labels = "Births in the register", "Year", "Calves"
        return [Panel("register_births", *labels, self.lives.years, outcome["register_births"])]
