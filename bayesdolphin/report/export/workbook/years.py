"""The sheet of the stock's yearly numbers, past and future."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.export.workbook import cells
from bayesdolphin.report.export.workbook.advice import WEIGHTED
from bayesdolphin.report.export.workbook.cells import Row, Worksheet, spread
from bayesdolphin.results.findings.decisions import Prospects
from bayesdolphin.results.findings.spans import Band, Span
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings

_ANIMALS, _DEPLETION = "Stock (animals)", "Share of natural size"
_CAUGHT, _CAUGHT_SHARE = "Bycatch (animals a year)", "Bycatch (share of the stock a year)"
_UNFISHED = "Stock with no bycatch (animals)"
_UNFISHED_DEPLETION = "Share of natural size with no bycatch"
_UNHARMED, _RATIO = "Share of natural size without the effects", "Stock over that without them"
_SHAPES = {
    _ANIMALS: cells.animals,
    _CAUGHT: cells.animals,
    _CAUGHT_SHARE: cells.rate,
    _DEPLETION: cells.share,
    _UNFISHED: cells.animals,
    _UNFISHED_DEPLETION: cells.share,
    _UNHARMED: cells.share,
    _RATIO: cells.share,
}


@dataclass
class _Course:
    """One scenario's series, by their heads and then by years from today."""

    scenario: str
    today: int | None
    series: dict[str, dict[int, Span]] = field(default_factory=dict)
    recovered: dict[int, float] = field(default_factory=dict)

    def add(self, head: str, band: Band | None, today: int | None = None) -> None:
        """Add a band to a series, replacing years that it has. Give `today` for calendar years."""
        for x, *ends in zip(*vars(band).values(), strict=True) if band else ():
            self.series.setdefault(head, {})[round(x) - (today or 0)] = Span(*ends)

    def add_prospects(self, ahead: Prospects | None) -> None:
        if ahead:
            self.add(_ANIMALS, ahead.animals)
            self.add(_CAUGHT if ahead.animals else _CAUGHT_SHARE, ahead.bycatch)
            self.recovered = dict(enumerate(ahead.recovered))

    def rows(self) -> Iterator[Row]:
        for year in sorted(set(self.recovered).union(*self.series.values())):
            row = {
                "Scenario": self.scenario,
                "Year": None if self.today is None else cells.year(self.today + year),
                "Years from today": cells.year(year),
                "Period": "past" if year < 0 else "projected" if year else "today",
            }
            for head, shape in _SHAPES.items():
                row |= spread(head, self.series.get(head, {}).get(year), shape)
            yield row | {"Chance of having recovered": cells.chance(self.recovered.get(year))}


def stock_by_year(findings: Findings) -> Worksheet:
    courses = [_course(each) for each in findings.scenarios]
    if findings.combined:
        courses.append(_Course(WEIGHTED, findings.combined.year))
        courses[-1].add_prospects(findings.combined.prospects)
    rows = [row for each in courses for row in each.rows()]
    holds = "The stock and its bycatch in each year, as estimated and then as projected."
    return Worksheet("Stock by year", holds, rows, labels=2)


def _course(found: ScenarioFindings) -> _Course:
    course = _Course(found.name, found.year if found.prospects else BycatchStatus(found).today)
    if history := found.trajectory:
        course.add(_ANIMALS, history.interim, course.today)
        course.add(_ANIMALS, history.future, course.today)
        course.add(_UNFISHED, history.future_without_bycatch, course.today)
        course.add(_ANIMALS, history.past, course.today)
        course.add(_CAUGHT, history.removals, course.today)
    if outlook := found.outlook:
        course.add(_DEPLETION, outlook.path)
        course.add(_UNFISHED_DEPLETION, outlook.path_without_bycatch)
    if impact := found.impact:
        course.add(_UNHARMED, impact.unharmed)
        course.add(_RATIO, impact.ratio)
    course.add_prospects(found.prospects)
    return course
