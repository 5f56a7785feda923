"""A result as the report plots it: its scenarios and fits, each with its own pen."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import xarray as xr

from bayesdolphin.report.parts import ABSENT, ShownTable
from bayesdolphin.report.pens import MOST_PENS, Pen, scenario_pen
from bayesdolphin.report.phrases import quoted
from bayesdolphin.results.findings.fits import FitFindings
from bayesdolphin.results.findings.whole import ScenarioFindings
from bayesdolphin.results.storage import Stored

_COLUMNS = 4


@dataclass(frozen=True)
class PlottedScenario:
    """A scenario and its place in the result. `label` also names any others that it stands for."""

    number: int
    found: ScenarioFindings
    label: str

    @property
    def pen(self) -> Pen:
        return scenario_pen(self.number)


@dataclass(frozen=True)
class PlottedFit:
    """A fit's draws and findings, with the scenario whose colour it takes."""

    groups: xr.DataTree
    found: FitFindings
    scenario: PlottedScenario


@dataclass(frozen=True)
class PlottedResult:
    """A stored result, with those of its scenarios and fits that the figures have colours for."""

    stored: Stored

    @cached_property
    def scenarios(self) -> list[PlottedScenario]:
        first = self.stored.findings.scenarios[:MOST_PENS]
        return [PlottedScenario(number, each, each.name) for number, each in enumerate(first)]

    def distinct(self, part: Callable[[ScenarioFindings], object]) -> list[PlottedScenario]:
        """One scenario for each distinct value of `part`, labelled with all that share that value.

        Scenarios whose `part` is empty are left out.
        """
        parts = [part(each.found) for each in self.scenarios]
        return [
            self._for([x for x, other in zip(self.scenarios, parts, strict=True) if other == its])
            for number, its in enumerate(parts)
            if its and parts.index(its) == number
        ]

    @cached_property
    def fits(self) -> list[PlottedFit]:
        return [
            PlottedFit(self.stored.fit(number), fit, self._for(users))
            for number, fit in enumerate(self.stored.findings.fits)
            if (users := [each for each in self.scenarios if each.label in fit.scenarios])
        ]

    def _for(self, sharing: list[PlottedScenario]) -> PlottedScenario:
        first, names = sharing[0], [each.label for each in sharing]
        if len(names) == 1:
            return first
        is_all = len(sharing) == len(self.stored.findings.scenarios)
        return PlottedScenario(
            first.number, first.found, "All scenarios" if is_all else quoted(names)
        )

    def only_in(self, scenario: PlottedScenario) -> str:
        """A caption's sentence that names the scenario, or nothing if it stands for them all."""
        if len(self.scenarios) == 1 or scenario.label == "All scenarios":
            return ""
        is_one = scenario.label == scenario.found.name
        return f" This is for {quoted([scenario.label]) if is_one else scenario.label}."


def side_by_side(
    caption: str,
    scenarios: list[PlottedScenario],
    cells: Callable[[ScenarioFindings], Mapping[str, str]],
) -> Iterator[ShownTable]:
    """Scenarios as columns, a few to a table. `cells` gives one's cells, by row."""
    for start in range(0, len(scenarios), _COLUMNS):
        some = scenarios[start : start + _COLUMNS]
        columns = [cells(each.found) for each in some]
        labels = dict.fromkeys(label for column in columns for label in column)
        filled = [[label, *(column.get(label, ABSENT) for column in columns)] for label in labels]
        if kept := [row for row in filled if set(row[1:]) != {ABSENT}]:
            yield ShownTable(caption, ["", *(each.label for each in some)], kept)
