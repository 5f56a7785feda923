"""A stock's status under the US guidelines (NMFS Procedure 02-204-01, 2023, or GAMMS IV)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from bayesdolphin.results.findings.stock_status import FisheryShare, MeanDeaths, StockStatus

YEARS_AVERAGED = 5
_OLD_SURVEY_AGE = 9
_INSIGNIFICANT_SHARE = 0.1
_DEFAULT_FACTORS = (0.5, 0.48, 0.45)
_FACTOR_ABOVE_CV = ((0.8, 0.40), (0.6, 0.45), (0.3, 0.48))


@dataclass(frozen=True)
class NamedStock:
    name: str
    is_listed: bool | None
    survey_year: int | None


@dataclass(frozen=True)
class FisheryYears:
    """One source's recent monitored years, in order. `last_year` may not have been monitored.

    Attributes:
        has_killed: whether any of its years has deaths, however long ago.
    """

    name: str
    last_year: int
    years: tuple[int, ...]
    deaths: tuple[float, ...]
    cvs: tuple[float | None, ...]
    has_killed: bool = False


@dataclass(frozen=True)
class ComputedPbr:
    """PBR as a stock's own figures give it, and whether its table says not to trust them."""

    animals: float | None
    recovery_factor: float | None
    is_undetermined: bool


def mean_deaths(deaths: Sequence[float], cvs: Sequence[float | None]) -> MeanDeaths:
    """One source's unweighted mean over its monitored years.

    The variance is the sum of the yearly variances, over the square of the number that are not
    zero. Without any it is the sample variance over n, unless every count is stated to be exact.
    """
    years, mean = len(deaths), math.fsum(deaths) / len(deaths)
    cv_where_killed = [(x, cv) for x, cv in zip(deaths, cvs, strict=True) if x > 0]
    if variances := [(x * cv) ** 2 for x, cv in cv_where_killed if cv]:
        return MeanDeaths(mean, math.fsum(variances) / len(variances) ** 2)
    if all(cv == 0 for _, cv in cv_where_killed):
        return MeanDeaths(mean, 0.0)
    if years == 1:
        return MeanDeaths(mean, None)
    return MeanDeaths(mean, math.fsum((x - mean) ** 2 for x in deaths) / (years - 1) / years)


def total_deaths(sources: Sequence[MeanDeaths]) -> MeanDeaths:
    """Sources are independent, so their means add and so do their variances."""
    variances = [each.variance for each in sources if each.variance is not None]
    variance = math.fsum(variances) if len(variances) == len(sources) else None
    return MeanDeaths(math.fsum(each.mean for each in sources), variance)


def is_above(value: float, threshold: float) -> bool:
    """Unrounded, but for the last bits of arithmetic: 0.1 + 0.2 is not above 0.3."""
    return value > threshold * (1 + 1e-12)


def is_old(survey_year: int | None, year: int) -> bool:
    """Whether Nmin needs adjusting by that year."""
    return survey_year is not None and year - survey_year >= _OLD_SURVEY_AGE


def lower_recovery_factor(stated: float | None, cv: float | None) -> float | None:
    """What the default of 0.5, or a step down from it, should fall to at this CV of deaths."""
    if stated is None or cv is None or stated not in _DEFAULT_FACTORS:
        return None
    due = next((factor for above, factor in _FACTOR_ABOVE_CV if is_above(cv, above)), stated)
    return due if due < stated else None


def stock_status(
    stock: NamedStock, computed: ComputedPbr, sources: Sequence[FisheryYears], year: int
) -> StockStatus:
    has_old_survey = is_old(stock.survey_year, year)
    is_undetermined = computed.is_undetermined or has_old_survey
    pbr = None if is_undetermined else computed.animals
    fisheries = tuple(_fishery(each, pbr) for each in sources)
    monitored = [each.deaths for each in fisheries if each.deaths]
    deaths = total_deaths(monitored) if monitored else None
    unwatched = tuple(each.name for each in sources if each.has_killed and not each.years)

    def exceeds(share: float) -> bool | None:
        """Deaths that are no longer counted can only add to the rest."""
        found = _exceeds(deaths, pbr, share)
        return found or None if unwatched else found

    is_significant = exceeds(_INSIGNIFICANT_SHARE)
    return StockStatus(
        name=stock.name,
        pbr=pbr,
        is_undetermined=is_undetermined,
        is_listed=stock.is_listed,
        survey_year=stock.survey_year,
        has_old_survey=has_old_survey,
        is_above_old_pbr=has_old_survey and bool(_exceeds(deaths, computed.animals)),
        fisheries=fisheries,
        deaths=deaths,
        share_of_pbr=_share(deaths, pbr),
        is_strategic=stock.is_listed or exceeds(1),
        unwatched=unwatched,
        is_insignificant=None if is_significant is None else not is_significant,
        largest_fisheries=_largest(fisheries),
        lower_recovery_factor=lower_recovery_factor(
            computed.recovery_factor, deaths.cv if deaths else None
        ),
    )


def _fishery(source: FisheryYears, pbr: float | None) -> FisheryShare:
    deaths = mean_deaths(source.deaths, source.cvs) if source.years else None
    cvs = [cv for x, cv in zip(source.deaths, source.cvs, strict=True) if x > 0]
    return FisheryShare(
        name=source.name,
        last_year=source.last_year,
        years=source.years,
        has_every_year=len(source.years) == YEARS_AVERAGED,
        deaths=deaths,
        lacks_some_cvs=any(cvs) and None in cvs,
        share_of_pbr=_share(deaths, pbr),
    )


def _exceeds(deaths: MeanDeaths | None, pbr: float | None, share: float = 1) -> bool | None:
    """None if it cannot be told. No deaths at all exceed no PBR, whatever that may be."""
    if deaths is None:
        return None
    if pbr is None:
        return None if deaths.mean > 0 else False
    return is_above(deaths.mean, share * pbr)


def _share(deaths: MeanDeaths | None, pbr: float | None) -> float | None:
    return deaths.mean / pbr if deaths and pbr else None


def _largest(fisheries: Sequence[FisheryShare]) -> tuple[str, ...]:
    """More than one if they tie, and none if nothing died."""
    means = {each.name: each.deaths.mean for each in fisheries if each.deaths}
    most = max(means.values(), default=0)
    return tuple(sorted(name for name, x in means.items() if x > 0 and not is_above(most, x)))
