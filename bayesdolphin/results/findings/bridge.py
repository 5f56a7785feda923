"""The steps from one assessment to another, a subject at a time."""

from dataclasses import dataclass, field
from typing import Literal

from bayesdolphin.results.findings.judgement import Judgement
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings


@dataclass(frozen=True)
class RowChange:
    """A row's cells by their headers, before and after. It is None where it did not exist."""

    old: dict[str, str] | None
    new: dict[str, str] | None

    @property
    def kind(self) -> Literal["added", "removed", "revised"]:
        return "added" if self.old is None else "removed" if self.new is None else "revised"


@dataclass(frozen=True)
class TableChange:
    key: str
    file: str
    rows: list[RowChange]


@dataclass(frozen=True)
class KeyChange:
    """A value as it is stated, before and after. It is None where it was not."""

    key: str
    old: str | None
    new: str | None


@dataclass(frozen=True)
class Step:
    """The advice once some `subjects` have changed too. The old assessment has none."""

    subjects: tuple[str, ...]
    findings: Findings
    found: ScenarioFindings
    keys: list[KeyChange] = field(default_factory=list)
    tables: list[TableChange] = field(default_factory=list)

    @property
    def judged(self) -> Judgement:
        return Judgement(self.found)

    @property
    def subject(self) -> str:
        return ", with ".join(self.subjects) or "old"


@dataclass(frozen=True)
class Bridge:
    """`old` and `new` name the two files. The last step is the new assessment."""

    name: str
    old: str
    new: str
    steps: list[Step]

    @property
    def limits(self) -> list[float] | None:
        """Each step's limit, with 0 where none is safe. None unless all have one, in one unit."""
        found = [limit for each in self.steps if (limit := each.judged.limit)]
        is_comparable = len(found) == len(self.steps) and len({x.unit for x in found}) == 1
        return [each.value or 0.0 for each in found] if is_comparable else None

    @property
    def risks(self) -> list[float] | None:
        found = [risk.value for each in self.steps if (risk := each.judged.risk)]
        return found if len(found) == len(self.steps) else None

    def largest_cause(self, figures: list[float]) -> int | None:
        """The place of the step that moved the figures furthest the way that they went in all."""
        way = figures[-1] - figures[0]
        moves = {n: (figures[n] - figures[n - 1]) * way for n in range(1, len(figures))}
        return max(moves, key=moves.__getitem__) if way else None
