"""Rules for setting limits. Each sees the catches and surveys so far, and nothing else."""

from dataclasses import dataclass, replace
from typing import ClassVar, Protocol

import numpy as np
from scipy import special

from bayesdolphin.advice.rules.catch_limit_kernel import catch_limits
from bayesdolphin.advice.rules.pbr import minimum_abundance, potential_biological_removal
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.model.management import RuleSettings

_FULL_YEARS, _YEARLY_CUT = 8, 0.2  # the IWC phases a limit out as its last survey grows old


@dataclass(frozen=True)
class Record:
    """What the managers know, in each of many futures.

    Attributes:
        catches: shape (years, futures), from the year of the first.
        survey_years: in order. A survey sees the start of its year, and the first year is 0.
        estimates: shape (surveys, futures).
        cvs: as stated for each survey.
    """

    catches: Array
    survey_years: Array
    estimates: Array
    cvs: Array


class Rule(Protocol):
    held: ClassVar[RemovalUnit]
    """What does not rise as the stock falls: the limit's share of it, or only its number."""

    def limits(self, record: Record, years: int) -> Array:
        """For each of the years until the next survey, shape (years, futures)."""


@dataclass(frozen=True)
class ShareOfEstimate:
    """Of the last survey. At a given CV, PBR is such a rule, whatever its factor and percentile."""

    share: float
    held: ClassVar = RemovalUnit.SHARE

    def limits(self, record: Record, years: int) -> Array:
        return self.share * record.estimates[-1] * np.ones((years, 1))


@dataclass(frozen=True)
class CatchLimitAlgorithm:
    """The IWC's: a `quantile` of `slope` x mu x abundance x the depletion above `protection`."""

    quantile: float = RuleSettings.quantile
    slope: float = RuleSettings.slope
    protection: float = RuleSettings.protection
    held: ClassVar = RemovalUnit.SHARE

    def at(self, quantile: float) -> "CatchLimitAlgorithm":
        return replace(self, quantile=quantile)

    def next_year(self, record: Record) -> Array:
        settings = float(self.quantile), float(self.slope), float(self.protection)
        return catch_limits(
            record.catches, record.survey_years, record.estimates, record.cvs, settings
        )

    def limits(self, record: Record, years: int) -> Array:
        age = len(record.catches) - record.survey_years[-1] + np.arange(years)[:, None]
        return self.next_year(record) * np.clip(1 - _YEARLY_CUT * (age - _FULL_YEARS), 0, 1)


def pbr_share(percentile: float, recovery_factor: float, survey_cv: float, rmax: float) -> float:
    nmin = minimum_abundance(1.0, survey_cv, -special.ndtri(percentile / 100))
    return float(potential_biological_removal(nmin, rmax, recovery_factor))


def rule_of(stated: RuleSettings, survey_cv: float, pbr_rmax: float) -> Rule:
    if stated.kind == "catch_limit_algorithm":
        return CatchLimitAlgorithm(stated.quantile, stated.slope, stated.protection)
    return ShareOfEstimate(
        stated.rate or pbr_share(stated.percentile, stated.recovery_factor, survey_cv, pbr_rmax)
    )
