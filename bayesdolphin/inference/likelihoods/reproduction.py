"""Reproduction from maturity, pregnancy and the share of females that are mature."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array, by_age, logistic
from bayesdolphin.demography.fertility import share_past, share_past_ogive
from bayesdolphin.demography.lotka import stable_ages
from bayesdolphin.inference.likelihood import Data, Likelihood, Panel, inside_unit
from bayesdolphin.inference.observations import Binomial, Observation
from bayesdolphin.inputs.assessment.loading import Scenario
from bayesdolphin.inputs.datasets.maturity import MaturityCounts
from bayesdolphin.stock.backend import NUMPY, Backend, Values
from bayesdolphin.stock.biology import Biology, age_at_maturity
from bayesdolphin.stock.history import GRAPH_CLASSES


@dataclass(frozen=True)
class Maturity(Likelihood):
    """The share mature is logistic in age (Dans et al. 2003)."""

    label = "maturity"

    counts: MaturityCounts

    @property
    def reads(self) -> tuple[str, ...]:
        return "age_50", "maturity_slope"

    def data(self) -> Data:
        return {"maturity": self.counts.mature}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        age_50, slope = (by_age(values[name], backend.xp) for name in self.reads)
        chance = logistic(slope * (self.counts.ages - age_50), backend.xp)
        return {"maturity": Binomial(self.counts.examined, inside_unit(chance))}

    def panels(self, outcome: Data) -> list[Panel]:
        starts = np.unique(np.floor(self.counts.ages), return_index=True)[1]
        mature, examined, summed_ages = (
            np.add.reduceat(each, starts, axis=-1)
            for each in (
                outcome["maturity"],
                self.counts.examined,
                self.counts.ages * self.counts.examined,
            )
        )
        labels = "Maturity", "Age in years", "Share of females mature"
        return [Panel("maturity", *labels, summed_ages / examined, mature, examined)]


@dataclass(frozen=True)
class _Proportion(Likelihood):
    """One count out of one sample."""

    count: int
    sampled: int

    @property
    def name(self) -> str:
        return self.label.replace(" ", "_")

    def chance(self, values: Values, backend: Backend) -> Array:
        raise NotImplementedError

    def data(self) -> Data:
        return {self.name: np.array([float(self.count)])}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        chance = by_age(inside_unit(self.chance(values, backend)), backend.xp)
        return {self.name: Binomial(np.array([self.sampled]), chance)}

    def panels(self, outcome: Data) -> list[Panel]:
        title = self.label.capitalize()
        return [
            Panel(
                self.name,
                title,
                "",
                "Share of the sample",
                np.zeros(1),
                outcome[self.name],
                self.sampled,
            )
        ]


@dataclass(frozen=True)
class Pregnancy(_Proportion):
    """A mature female is pregnant for the gestation of each interval (Reilly & Barlow 1986)."""

    label = "pregnancy"

    @property
    def reads(self) -> tuple[str, ...]:
        return "calving_interval", "gestation"

    def chance(self, values: Values, backend: Backend) -> Array:
        return backend.xp.minimum(values["gestation"] / values["calving_interval"], 1)


@dataclass(frozen=True)
class ShareMature(_Proportion):
    """The mature are the stable population's females past maturity (Polacheck 1983)."""

    label = "share mature"

    biology: Biology

    @property
    def reads(self) -> tuple[str, ...]:
        return (*self.biology.reads, "gestation")

    def chance(self, values: Values, backend: Backend = NUMPY) -> Array:
        xp = backend.xp
        schedule = self.biology.life_history(values, xp).schedule(GRAPH_CLASSES, xp)
        ages = np.arange(self.biology.survival.max_age or GRAPH_CLASSES, dtype=float)
        if self.biology.fertility.uses_ogive:
            mature = share_past_ogive(ages, age_at_maturity(values), values["maturity_slope"], xp)
        else:
            mature = share_past(ages, age_at_maturity(values), xp)
        return (stable_ages(schedule, backend.growth_rate(schedule), xp) * mature).sum(axis=-1)


def likelihoods(scenario: Scenario) -> Iterator[Likelihood]:
    if scenario.data.maturity:
        yield Maturity(scenario.data.maturity)
    if counts := scenario.data.pregnancy:
        yield Pregnancy(counts.pregnant, counts.mature)
    if share := scenario.spec.reproduction.share_mature:
        yield ShareMature(share.mature, share.females, Biology.of(scenario))
