"""A result's advice, sensitivities and trajectory as DataFrames, from its findings alone."""

from collections.abc import Iterator

import pandas as pd

from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.results import summary_files
from bayesdolphin.results.findings.projections import Unit
from bayesdolphin.results.findings.spans import Band, Span
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings

_INTERVAL = {"q05": float, "median": float, "q95": float}
_SENSITIVITIES = {"scenario": str, "parameter": str, "label": str, "measure": str, **_INTERVAL}
_IMPACT = {"scenario": str, "measure": str, **_INTERVAL}
_TRAJECTORY = {"scenario": str, "year": int, "period": str, "measure": str, **_INTERVAL}


def advice(findings: Findings) -> pd.DataFrame:
    """A row for each scenario, judged as the report's first page judges it."""
    statuses = {each.name: BycatchStatus(each) for each in findings.scenarios}
    index = pd.Index(list(statuses), name="scenario")
    table = pd.DataFrame([_figures(each) for each in statuses.values()], index, dtype=float)
    verdicts = [each.verdict for each in statuses.values()]
    table["verdict"] = pd.Series(verdicts, index, dtype=object)  # as text, None would become NaN
    table.attrs["units"] = {name: _unit(each) for name, each in statuses.items()}
    return table


def _figures(status: BycatchStatus) -> dict[str, float | None]:
    bycatch = status.caught if _unit(status) == "animals" else _todays_rate(status.found)
    return {
        "lambda": status.found.quantities["lambda"].median,
        "bycatch": bycatch.median if bycatch else None,
        "limit": status.limit.value if status.limit else None,
        "cut": status.cut,
        "risk": status.risk.value if status.risk else None,
    }


def _unit(status: BycatchStatus) -> Unit:
    """The limit's unit. With no limit, it is animals unless only a rate is known."""
    if limit := status.limit:
        return limit.unit
    return "rate" if "bycatch_rate" in status.found.quantities and not status.caught else "animals"


def _todays_rate(found: ScenarioFindings) -> Span | None:
    """Today's bycatch as a share of the stock, in the latest year if that stands for today."""
    today = found.options.option("today") if found.options else None
    if today and "bycatch_latest" in found.quantities:
        return today.bycatch
    return found.quantities.get("bycatch_rate")


def sensitivities(findings: Findings) -> pd.DataFrame:
    """A row for each scenario, parameter and measure."""
    rows = [
        (found.name, each.name, each.label, measure, span.q05, span.median, span.q95)
        for found in findings.scenarios
        for each in found.drivers.influences
        for measure, span in (("sensitivity", each.sensitivity), ("elasticity", each.elasticity))
    ]
    return pd.DataFrame(rows, columns=list(_SENSITIVITIES)).astype(_SENSITIVITIES)


def impact(findings: Findings) -> pd.DataFrame:
    """A row for each scenario with effects, and each measure that it has."""
    rows = [
        (found.name, measure, *vars(span).values())
        for found in findings.scenarios
        for measure, span in summary_files.impact_figures(found).items()
        if isinstance(span, Span)
    ]
    return pd.DataFrame(rows, columns=list(_IMPACT)).astype(_IMPACT)


def trajectory(findings: Findings) -> pd.DataFrame:
    """A row for each scenario, measure and year. With no calendar, today is year 0."""
    rows = [row for found in findings.scenarios for row in _yearly_rows(found)]
    return pd.DataFrame(rows, columns=list(_TRAJECTORY)).astype(_TRAJECTORY)


def _yearly_rows(found: ScenarioFindings) -> Iterator[tuple[object, ...]]:
    today = BycatchStatus(found).today or 0
    if history := found.trajectory:  # the past comes last, as its estimate of today has every draw
        animals = (
            _by_year(history.interim, 0) | _by_year(history.future, 0) | _by_year(history.past, 0)
        )
    else:
        animals = _by_year(found.prospects.animals if found.prospects else None, today)
    depletion = _by_year(found.outlook.path if found.outlook else None, today)
    measures = {"animals": animals, "depletion": depletion}
    if impact := found.impact:
        measures["depletion_without_effects"] = _by_year(impact.unharmed, today)
        measures["ratio"] = _by_year(impact.ratio, today)
    for measure, spans in measures.items():
        for year, span in sorted(spans.items()):
            period = "past" if year < today else "today" if year == today else "projected"
            yield found.name, year, period, measure, span.q05, span.median, span.q95


def _by_year(band: Band | None, origin: int) -> dict[int, Span]:
    """The band's intervals by year, where its own axis counts from the year `origin`."""
    if band is None:
        return {}
    points = zip(band.x, band.q05, band.median, band.q95, strict=True)
    return {origin + round(x): Span(*figures) for x, *figures in points}
