"""Bycatch, and how it stands against the limits."""

from dataclasses import dataclass, field
from typing import Literal

from bayesdolphin.results.findings.spans import Chance, Span

TARGET_CV = 0.3
"""The precision of a fleet's yearly bycatch that observers are asked for."""


@dataclass(frozen=True)
class LimitFinding:
    """A limit as a share of abundance and in animals a year, and the chance of exceeding it.

    Attributes:
        left: what other deaths leave of it for bycatch, if there are any; in animals if known.
    """

    key: str
    label: str
    rate: Span | None
    animals: Span | None
    exceedance: Chance | None
    left: Span | None = None


@dataclass(frozen=True)
class RiskCurve:
    """The chance of exceeding each limit, were bycatch known to be `bycatch`."""

    unit: Literal["animals", "rate"]
    bycatch: list[float]
    chances: dict[str, list[float]]


@dataclass(frozen=True)
class Contrast:
    """A scenario less the reference, draw by draw. Parts that were refitted are not paired.

    Attributes:
        contributions: by vital rate, its part of the difference in lambda with any effects.
    """

    differences: dict[str, Span]
    chance_of_higher_lambda: Chance
    exceedance: dict[str, Chance]
    is_paired: bool
    contributions: dict[str, Span] = field(default_factory=dict)


@dataclass(frozen=True)
class FleetYear:
    """The animals that one fleet caught in one year, and how many of them observers saw."""

    fleet: str
    year: int | str
    animals: Span
    seen: int | None = None


@dataclass(frozen=True)
class FleetCoverage:
    """The share of a fleet's yearly effort that observers must watch, to reach `TARGET_CV`.

    Attributes:
        watched: the share in its latest year. Without observers' records it is None, and the
            `dispersion` of its captures is assumed.
    """

    fleet: str
    needed: Span
    watched: float | None
    dispersion: float
