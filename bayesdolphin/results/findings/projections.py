"""Where the stock has been, and where it is going."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from bayesdolphin.basics.wording import floored, rounded_down
from bayesdolphin.results.findings.spans import Band, Chance, Span

Unit: TypeAlias = Literal["animals", "rate"]


@dataclass(frozen=True)
class LimitError:
    """A limit's 90% Monte Carlo interval. An end of 0 stands for no limit."""

    low: float
    high: float


@dataclass(frozen=True)
class Limit:
    """The largest constant bycatch that meets the objective; None if not even zero does.

    Attributes:
        cut: the share by which the planned bycatch, uncertain as it is, must fall to meet it.
        digits: how many are printed.
    """

    value: float | None
    unit: Unit
    cut: float | None
    error: LimitError | None = None
    digits: int = 2

    @property
    def printed(self) -> float:
        """Rounded down, so that the figure printed is itself safe. It is 0 for no limit."""
        return floored(self.value or 0, self.digits)

    @property
    def in_words(self) -> str:
        if self.value is None:
            return "none"
        if self.unit == "rate":
            return f"{rounded_down(100 * self.value, self.digits)}% of the stock a year"
        amount = rounded_down(self.value, self.digits)
        return f"{amount} {'animal' if amount == '1' else 'animals'} a year"


@dataclass(frozen=True)
class Plan:
    """The bycatch that is projected: its median `by_year`, of which the last holds on.

    Attributes:
        intervals: the same years, each with its interval.
        cut_applies: whether the limit's cut is of this plan, and not of today's bycatch.
    """

    is_schedule: bool
    is_rate: bool
    by_year: list[float]
    first_year: int | None = None
    intervals: Band | None = None
    cut_applies: bool = True

    @property
    def unit(self) -> Unit:
        return "rate" if self.is_rate else "animals"


@dataclass(frozen=True)
class Viability:
    """The `chance` of meeting the objective with no bycatch.

    Attributes:
        limit: the limit among the draws that do.
        risk: the chance over all draws of missing the objective at that limit, as it is printed.
        obstacles: the share of all draws that fail because they "cannot_grow" even when rare, or
            recover "too_slow", or by "chance", or else only through "effects" or
            "other_deaths".
    """

    chance: Chance
    limit: Limit
    risk: Chance
    obstacles: dict[str, float]


@dataclass(frozen=True)
class Outlook:
    """A scenario's projection, in shares of carrying capacity.

    `safe_bycatch` is the limit for the last year alone, on which no advice rests.
    """

    years: int
    draws: int
    bycatch: str
    objective_depletion: float
    objective_probability: float
    path: Band
    path_without_bycatch: Band
    meets_objective: Chance
    meets_objective_without_bycatch: Chance
    above_mnpl: Chance
    decline: Chance
    below_fifth: Chance
    no_capacity: float
    years_to_recover: Span
    mnpl: Span | None
    equilibrium: Span | None
    years_to_equilibrium: Span | None
    safe_bycatch: Limit


@dataclass(frozen=True)
class LongRun:
    """What follows a projection's last year.

    Attributes:
        sustainable: the limit, which meets the objective in that year and in the long run.
        collapse: the chance that the planned bycatch misses the objective and empties the stock.
        meets_objective: the planned bycatch's chance of that. It reaches the objective's
            probability just when no cut is needed.
        best_case: in results without `viability`, that chance with no bycatch, if it falls short.
        has_chance: whether years, or animals' fates, differ by chance.
        without_other_deaths: what the limit would be were there none, if there are any.
        with_linear_crowding: what it would be at z = 1, if z was left at its default.
        at_same_effort: the chance of meeting the objective if bycatch goes on as a share of the
            stock; None if the user said whether it is a share or a number.
    """

    sustainable: Limit
    collapse: Chance
    meets_objective: Chance | None = None
    best_case: Chance | None = None
    viability: Viability | None = None
    has_chance: bool = False
    is_of_whole_animals: bool = False
    without_other_deaths: Limit | None = None
    with_linear_crowding: Limit | None = None
    at_same_effort: Chance | None = None


@dataclass(frozen=True)
class RedList:
    """The chance of each fall, by its percentage, within the `years` of IUCN's criterion A.

    If not `is_projected`, the stock is taken to keep its lambda with bycatch.
    """

    chances: dict[str, Chance]
    years: Span
    is_projected: bool


@dataclass(frozen=True)
class Estimated:
    """Surveys, or an index brought to their scale, each estimate with its 90% interval."""

    name: str
    by_year: Band


@dataclass(frozen=True)
class Trajectory:
    """A stock with a history, in animals by calendar year.

    Attributes:
        interim: from the history's last year to today, if that is later.
        depletion: the past and the interim, as shares of carrying capacity.
    """

    past: Band
    future: Band | None
    future_without_bycatch: Band | None
    capacity: Span
    removals: Band
    observed: list[Estimated]
    interim: Band | None = None
    depletion: Band | None = None
