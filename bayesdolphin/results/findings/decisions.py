"""What a decision turns on: whose bycatch it is, what is planned, and what follows year by year."""

from dataclasses import dataclass

from bayesdolphin.results.findings.projections import Limit
from bayesdolphin.results.findings.spans import Band, Chance, Span


@dataclass(frozen=True)
class FleetShare:
    """A fleet's or group's part of today's bycatch, before any measure.

    Attributes:
        cut_alone: the share by which its planned bycatch must fall if no other fleet cuts. It is
            None if closing it is not enough, or if bycatch has nothing to be held against.
    """

    fleet: str
    bycatch: Span
    share: Span
    cut_alone: float | None


@dataclass(frozen=True)
class OtherCause:
    """Today's yearly deaths from a cause other than bycatch. Without abundance, one is None."""

    cause: str
    animals: Span | None
    rate: Span | None


@dataclass(frozen=True)
class MeasureFinding:
    """The share of some fleets' bycatch that is left. None means all, from today, or for ever."""

    name: str
    fleets: list[str] | None
    from_year: int | None
    to_year: int | None
    multiplier: Span


@dataclass(frozen=True)
class Prospects:
    """The planned future by years from today, up to the objective's last.

    Scenarios that are weighed together have no `animals` or `bycatch`.

    Attributes:
        animals: the size of the stock, if its abundance is known.
        bycatch: in animals if abundance is known, and otherwise as a share of the stock.
        recovered: the chance of being lastingly above the objective's level by each year.
        years_to_recovery: 0 if it is so already, and infinite for never.
        extinction: the chance of ever having fewer than `quasi_extinction` animals.
    """

    animals: Band | None
    bycatch: Band | None
    recovered: list[float]
    years_to_recovery: Span
    extinction: Chance | None
    quasi_extinction: float


@dataclass(frozen=True)
class UnderHypothesis:
    """A what-if's own figures, were one hypothesis true.

    Attributes:
        growth: lambda, in the first year of any effects.
        limit: None if there is no objective.
        risk: of missing the objective, or with none, of exceeding the main limit.
    """

    hypothesis: str
    weight: float
    growth: Span
    limit: Limit | None
    risk: Chance | None
