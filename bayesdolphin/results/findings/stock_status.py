"""The US status table: each stock's deaths beside its PBR. None always means unknown."""

from dataclasses import dataclass

from bayesdolphin.results.findings.table_notes import TableNote


@dataclass(frozen=True)
class MeanDeaths:
    """Animals a year, and the variance of that mean."""

    mean: float
    variance: float | None

    @property
    def cv(self) -> float | None:
        if self.variance is None or self.mean == 0:
            return None
        return self.variance**0.5 / self.mean


@dataclass(frozen=True)
class FisheryShare:
    """One source of a stock's deaths.

    Attributes:
        last_year: that of its last row, monitored or not.
        years: those that its mean is over.
        has_every_year: whether each year that could count was monitored.
        lacks_some_cvs: whether its variance rests on CVs that some years with deaths lack.
    """

    name: str
    last_year: int
    years: tuple[int, ...]
    has_every_year: bool
    deaths: MeanDeaths | None
    lacks_some_cvs: bool
    share_of_pbr: float | None


@dataclass(frozen=True)
class StockStatus:
    """A stock's row of the status table.

    Attributes:
        pbr: the one that deaths are held against; None if it is unknown, or `is_undetermined`.
        is_listed: whether it is listed or depleted.
        is_above_old_pbr: whether deaths are above the figure that an old survey would give.
        unwatched: the fisheries that have killed before, and are no longer monitored.
        lower_recovery_factor: the one that the deaths' CV calls for, if hers is higher.
    """

    name: str
    pbr: float | None
    is_undetermined: bool
    is_listed: bool | None
    survey_year: int | None
    has_old_survey: bool
    is_above_old_pbr: bool
    fisheries: tuple[FisheryShare, ...]
    deaths: MeanDeaths | None
    share_of_pbr: float | None
    is_strategic: bool | None
    unwatched: tuple[str, ...]
    is_insignificant: bool | None
    largest_fisheries: tuple[str, ...]
    lower_recovery_factor: float | None


@dataclass(frozen=True)
class StatusTable:
    """`year` is the last in the table of deaths. The age of surveys is counted to it.

    Attributes:
        years_of_deaths: every year in that table, with where it first stands.
    """

    year: int
    stocks: tuple[StockStatus, ...]
    has_listings: bool
    has_survey_years: bool
    stocks_read: TableNote
    deaths_read: TableNote
    years_of_deaths: dict[int, str]
