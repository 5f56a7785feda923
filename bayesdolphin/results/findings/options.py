"""What other levels of bycatch would bring."""

from dataclasses import dataclass, field
from typing import ClassVar, Literal

from bayesdolphin.results.findings.spans import Band, Chance, Span


@dataclass(frozen=True)
class Consequences:
    """Where one bycatch takes the stock.

    Attributes:
        path: the share of carrying capacity, at a few years from today to the projection's last.
        meets_objective: as for `LongRun`.
        decline: the chance of ending lower than today.
    """

    path: Band
    meets_objective: Chance
    decline: Chance


@dataclass(frozen=True)
class CatchOption:
    """One bycatch, and the chance that it exceeds each limit. It has a `name` if it is notable.

    Attributes:
        bycatch: in the unit of its `CatchOptions`, at today's abundance. A plan's is its last.
        held: the same in the unit in which it is held from year to year, if that is another.
    """

    name: Literal["none", "today", "half", "pbr", "limit", "limit_if_viable", "plan"] | None
    bycatch: Span
    exceedance: dict[str, float]
    consequences: Consequences | None = None
    held: Span | None = None


@dataclass(frozen=True)
class CatchOptions:
    """The notable options, and a bycatch that is known exactly, from zero up.

    Attributes:
        steps: a few such bycatches. Their paths and declines are from a sample of the draws.
        risks: at each of many `levels`, the chance of exceeding each limit, by its key, and of
            missing the objective.
    """

    OBJECTIVE: ClassVar = ""  # no limit can have this key

    unit: Literal["animals", "rate"]
    named: list[CatchOption]
    steps: list[CatchOption]
    levels: list[float] = field(default_factory=list)
    risks: dict[str, list[float]] = field(default_factory=dict)

    def option(self, name: str) -> CatchOption | None:
        return next((each for each in self.named if each.name == name), None)

    def held_as(self, option: CatchOption) -> Literal["animals", "rate"]:
        """What an option keeps the same from year to year."""
        return "rate" if (self.unit == "rate") == (option.held is None) else "animals"
