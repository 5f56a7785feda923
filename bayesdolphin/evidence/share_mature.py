"""Survival and growth, from the share of females that are mature."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator
from scipy import stats

from bayesdolphin.basics.section import Section
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.fertility import share_past, share_past_ogive
from bayesdolphin.demography.lotka import stable_ages
from bayesdolphin.demography.polacheck import VERSIONS, ReproductiveStructure
from bayesdolphin.evidence.kind import Datasets, Evidence, Reading
from bayesdolphin.evidence.pregnancy import Pregnancy
from bayesdolphin.evidence.proportion import Proportion
from bayesdolphin.evidence.values import Count
from bayesdolphin.model.backend import NUMPY, Backend, Values
from bayesdolphin.model.biology import Biology, age_at_maturity
from bayesdolphin.model.definition import Model
from bayesdolphin.model.history import GRAPH_CLASSES
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.biology import StructureSolution
from bayesdolphin.results.findings.whole import ScenarioFindings


class ShareMatureSection(Section):
    """How many of a sample of females of all ages were mature."""

    mature: Count
    females: Annotated[Count, Field(ge=1)]

    @model_validator(mode="after")
    def _counts_are_possible(self) -> Self:
        if self.mature > self.females:
            raise ValueError(f"has {self.mature} mature of only {self.females} females.")
        return self


@dataclass(frozen=True)
class ShareMature(Proportion):
    """The mature are the stable population's females past maturity (Polacheck 1983)."""

    label = "share mature"

    biology: Biology

    @property
    def reads(self) -> tuple[str, ...]:
        return (*self.biology.reads, "gestation")

    def shows_present_growth(self, model: Model) -> str | None:
        return "the mature females counted" if model.is_uncertain(*self.biology.reads) else None

    def chance(self, values: Values, backend: Backend = NUMPY) -> Array:
        xp = backend.xp
        schedule = self.biology.life_history(values, xp).schedule(GRAPH_CLASSES, xp)
        ages = np.arange(self.biology.survival.max_age or GRAPH_CLASSES, dtype=float)
        if self.biology.fertility.uses_ogive:
            mature = share_past_ogive(ages, age_at_maturity(values), values["maturity_slope"], xp)
        else:
            mature = share_past(ages, age_at_maturity(values), xp)
        return (stable_ages(schedule, backend.growth_rate(schedule), xp) * mature).sum(axis=-1)


_ADULT_SURVIVALS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
_OLDEST_MATURITY = 25


@dataclass(frozen=True)
class ObservedShares:
    """The share of females that are mature, and their calving rate, each amid its 95% interval."""

    mature: np.ndarray
    calving_rate: np.ndarray
    age_at_maturity: float

    @classmethod
    def of(cls, stock: Stock) -> "ObservedShares | None":
        share, pregnancy = stock.model.likelihood(ShareMature), stock.model.likelihood(Pregnancy)
        if share is None or not 0 < share.count < share.sampled:
            return None
        maturity = float(np.median(age_at_maturity(stock.values)))
        if not 1 <= maturity <= _OLDEST_MATURITY:
            return None
        if pregnancy and pregnancy.count:
            gestation = float(np.median(stock.values["gestation"]))
            rates = _with_interval(pregnancy.count, pregnancy.sampled) / gestation
        elif "calving_interval" in stock.values:
            rates = np.quantile(1 / stock.values["calving_interval"], [0.025, 0.5, 0.975])
        else:  # his solutions are for one rate at all ages
            return None
        return cls(_with_interval(share.count, share.sampled), rates, maturity)


def _with_interval(count: int, sampled: int) -> np.ndarray:
    """The observed share, between the ends of its 95% Jeffreys interval."""
    low, high = stats.beta.ppf([0.025, 0.975], count + 0.5, sampled - count + 0.5)
    return np.array([low, count / sampled, high])


def structure_solutions(stock: Stock) -> list[StructureSolution]:
    """Polacheck's exact solutions: the survival and growth that give the observed share."""
    if (seen := ObservedShares.of(stock)) is None:
        return []
    mature, calving_rate = float(seen.mature[1]), float(seen.calving_rate[1])
    found = []
    for version in VERSIONS:
        structure = ReproductiveStructure(mature, calving_rate, seen.age_at_maturity, version)
        for adult in _ADULT_SURVIVALS:
            roots = structure.solutions(adult)
            juvenile, growth = [x.juvenile for x in roots], [x.growth for x in roots]
            found.append(StructureSolution(version, adult, juvenile, growth))
        found += [
            StructureSolution(version, each.adult, [each.juvenile], [1.0], is_stationary=True)
            for each in structure.stationary_solutions()
        ]
    return found


class ShareMatureEvidence(Evidence[ShareMatureSection, ShareMatureSection]):
    name, key, section = "share_mature", "reproduction.share_mature", ShareMatureSection
    informs = "survival"

    @classmethod
    def gather(cls, keys: ShareMatureSection, reading: Reading) -> ShareMatureSection:
        return keys

    def tables(self) -> Iterator[tuple[str, Any]]:
        yield from ()

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        yield ShareMature(self.keys.mature, self.keys.females, model.biology)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        yield (
            "The share of females that are mature is that of a stable population (Polacheck 1983)."
        )

    def reported(self, found: ScenarioFindings, stock: Stock) -> ScenarioFindings:
        return replace(found, structure=structure_solutions(stock))
