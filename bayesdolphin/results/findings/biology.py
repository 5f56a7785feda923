"""What drives growth, and what the life history can make up for."""

from dataclasses import dataclass, field
from typing import Literal

from bayesdolphin.results.findings.spans import Band, Span


@dataclass(frozen=True)
class Influence:
    """One parameter's hold on lambda. `response` is the exact change for percentage changes."""

    name: str
    label: str
    sensitivity: Span
    elasticity: Span
    response: Band


@dataclass(frozen=True)
class VarianceShare:
    """An input's share of the variance of lambda, and of two gaps.

    Attributes:
        of_excess: of bycatch less the main yardstick.
        of_advice: of the planned bycatch less what the stock can bear.
    """

    label: str
    of_lambda: float
    of_excess: float | None
    of_advice: float | None = None

    @property
    def decisive(self) -> float:
        """The share of what the advice turns on."""
        return next(x for x in (self.of_advice, self.of_excess, self.of_lambda) if x is not None)


@dataclass(frozen=True)
class KnownGrowth:
    """What a prior on maximum growth did to a scenario's draws.

    Attributes:
        use: it weighed the growth of the stock's "own" draws, or that of a "typical" stock of the
            species; or it was "set_aside". In results of release 0.3, a scenario may have kept the
            draws that it left of the "first".
        ruled_out: the share of the draws that it weighed, if that is known.
        borrowed: the labels of the values that the stock shares with the typical one.
    """

    use: Literal["own", "typical", "first", "set_aside"]
    prior: Span
    is_generic: bool
    ruled_out: float | None
    borrowed: list[str] = field(default_factory=list)

    @property
    def is_unreachable(self) -> bool:
        """Whether it was set aside because it would have left hardly any draw."""
        return self.use == "set_aside" and self.ruled_out is not None


@dataclass(frozen=True)
class Drivers:
    """What drives the answer. `by_age` holds the life history and its sensitivities by age."""

    influences: list[Influence]
    by_age: dict[str, Band]
    shares: list[VarianceShare]
    best_measurement: str | None


@dataclass(frozen=True)
class ContourPanel:
    """Lambda by calf survival (rows) and adult survival, for one interval and first-birth age."""

    calving_interval: float
    age_at_first_birth: float
    calf: list[float]
    adult: list[float]
    growth: list[list[float]]


@dataclass(frozen=True)
class StructureSolution:
    """One of Polacheck's exact solutions. `juvenile` and `growth` list every root."""

    version: str
    adult: float
    juvenile: list[float]
    growth: list[float]
    is_stationary: bool = False


@dataclass(frozen=True)
class Equilibrium:
    """Where the stock settles when one parameter alone responds, with one z."""

    shape: float
    depletion: Span
    years: Span


@dataclass(frozen=True)
class Capacity:
    """The yearly growth that one parameter can add at its limit, and the equilibria it gives."""

    label: str
    growth: Span
    equilibria: list[Equilibrium]


@dataclass(frozen=True)
class Compensation:
    """Goujon & Gascuel's tables. `cumulative[k]` spans the medians of all sets of k + 1."""

    capacities: list[Capacity]
    cumulative: list[tuple[float, float]]
    trial_rate: float | None
