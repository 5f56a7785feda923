"""`summary.json` and `summary.csv`."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import is_dataclass
from typing import Any

from bayesdolphin.results.findings.decisions import UnderHypothesis
from bayesdolphin.results.findings.judgement import Judgement, weighed
from bayesdolphin.results.findings.options import CatchOption, CatchOptions
from bayesdolphin.results.findings.projections import LongRun, Outlook
from bayesdolphin.results.findings.risk import Contrast
from bayesdolphin.results.findings.spans import Band, Span
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.results.findings.whole import Combined, Findings, ScenarioFindings
from bayesdolphin.results.storage import FORMAT

TIDY_COLUMNS = ("scenario", "section", "name", "statistic", "value")
_CURVES = ("path", "path_without_bycatch", "response")


def strict_json(document: Any) -> bytes:
    """JSON in which what is infinite or undefined is null."""
    content = {"generator": "bayesdolphin", "format": FORMAT, **_plain(document)}
    return json.dumps(content, indent=1, allow_nan=False).encode() + b"\n"


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if is_dataclass(value):
        return _plain({key: x for key, x in vars(value).items() if key not in _CURVES})
    if isinstance(value, dict):
        return {key: _plain(x) for key, x in value.items()}
    return [_plain(x) for x in value] if isinstance(value, list | tuple) else value


def summary_document(findings: Findings) -> dict[str, Any]:
    provenance = findings.provenance
    return {
        "name": provenance.name,
        "seed": provenance.seed,
        "draws": findings.draws,
        "versions": provenance.versions,
        "scenarios": {each.name: _scenario(each) for each in findings.scenarios},
        "combined": findings.combined and _combined(findings.combined, weighed(findings)),
        "model_comparison": findings.scores,
        "checks": findings.checks,
    }


def _scenario(found: ScenarioFindings) -> dict[str, Any]:
    chances = {each.key: each.exceedance for each in found.limits if each.exceedance}
    options, red, shares = found.options, found.red_list, found.drivers.shares
    named = [_option(each, options) for each in options.named] if options else []
    last_year = found.outlook.safe_bycatch if found.outlook else None
    return {
        "verdict": Judgement(found).verdict,
        "quantities": found.quantities,
        "exceedance": {key: chance.value for key, chance in chances.items()},
        "exceedance_error": {key: chance.error for key, chance in chances.items()},
        "limits": {each.key: {"rate": each.rate, "animals": each.animals} for each in found.limits},
        "nmin": found.nmin,
        "catch_limit_algorithm": found.catch_limit_algorithm,
        "decline": found.decline,
        "decline_with_bycatch": found.decline_with_bycatch,
        "years_to_halve": found.years_to_halve,
        "declining": found.declining,
        "year": found.year,
        "abundance_year": found.known_year,
        "data_years": [
            {key: x for key, x in vars(y).items() if key != "rows"} for y in found.data_years
        ],
        "last_survey": found.last_survey,
        "abundance_by_year": found.abundance_by_year and _by_year(found.abundance_by_year),
        "weight": found.weight,
        "known_growth": found.known_growth,
        "bycatch_limit": last_year and last_year.value,
        "bycatch_limit_unit": last_year and last_year.unit,
        **_against_objective(found.long_run),
        **_prospects(found),
        "fleets": found.fleets,
        "other_deaths": found.other_deaths,
        "measures": found.measures,
        "effects": found.effects,
        "impact": impact_figures(found) or None,
        "under_hypotheses": {x.hypothesis: _under(x) for x in found.under_hypotheses} or None,
        "catch_options": named or None,
        "red_list": red and {**red.chances, "years": red.years, "is_projected": red.is_projected},
        "observer_coverage": found.observer_coverage,
        "life_table_weights": {x.label: x.posterior or x.prior for x in found.life_table_weights},
        "bycatch_by_fleet": found.bycatch_by_fleet,
        "projection": found.outlook and _outlook(found.outlook),
        "compensation": found.compensation,
        "contrast": found.contrast and _contrast(found.contrast),
        "variance_shares": [
            {"label": x.label, "of_lambda": x.of_lambda, "of_excess": x.of_excess} for x in shares
        ],
        "variance_shares_of_advice": {
            x.label: x.of_advice for x in shares if x.of_advice is not None
        },
        "power_scaling": found.power_scaling,
        "tables": [_table(note) for note in found.tables],
    }


def impact_figures(found: ScenarioFindings) -> dict[str, Any]:
    if (impact := found.impact) is None:
        return {}
    return {
        "lost_animal_years": impact.lost_animal_years,
        "largest_fall": impact.largest_fall,
        "recovery_year": found.year_loss_is_made_good,
        "years_to_recovery": impact.years_to_recovery,
        "final_ratio": impact.final_ratio,
        "emptied": impact.emptied,
    }


def _outlook(found: Outlook) -> dict[str, Any]:
    limit = found.safe_bycatch
    figures = {key: x for key, x in vars(found).items() if key not in _CURVES}
    return figures | {"safe_bycatch": {"value": limit.value, "unit": limit.unit, "cut": limit.cut}}


def _contrast(found: Contrast) -> dict[str, Any]:
    return {key: x for key, x in vars(found).items() if x or key != "contributions"}


def _under(found: UnderHypothesis) -> dict[str, Any]:
    return {
        "weight": found.weight,
        "lambda": found.growth,
        "sustainable_bycatch": found.limit and found.limit.value,
        "risk": found.risk,
    }


def _by_year(animals: Band) -> list[dict[str, Any]]:
    rows = zip(animals.x, animals.q05, animals.median, animals.q95, strict=True)
    return [{"year": int(year), "animals": Span(*figures)} for year, *figures in rows]


def _combined(found: Combined, as_one: ScenarioFindings | None) -> dict[str, Any]:
    chances = {each.key: each.exceedance for each in found.limits if each.exceedance}
    return {
        "weights": found.weights,
        "verdict": as_one and Judgement(as_one).verdict,
        "quantities": found.quantities,
        "exceedance": {key: chance.value for key, chance in chances.items()},
        "exceedance_error": {key: chance.error for key, chance in chances.items()},
        "decline": found.decline,
        "decline_with_bycatch": found.decline_with_bycatch,
        "declining": found.declining,
        "bycatch_limit_unit": found.long_run and found.long_run.sustainable.unit,
        **_against_objective(found.long_run),
        **_prospects(found),
    }


def _prospects(found: ScenarioFindings | Combined) -> dict[str, Any]:
    extinction = found.prospects and found.prospects.extinction
    return {"recovery_year": found.recovery_year, "extinction": extinction}


def _against_objective(long_run: LongRun | None) -> dict[str, Any]:
    viability = long_run.viability if long_run else None
    unburdened = long_run.without_other_deaths if long_run else None
    linear = long_run.with_linear_crowding if long_run else None
    return {
        "sustainable_bycatch": long_run and long_run.sustainable.value,
        "sustainable_bycatch_error": long_run and long_run.sustainable.error,
        "sustainable_cut": long_run and long_run.sustainable.cut,
        "collapse": long_run and long_run.collapse,
        "meets_objective": long_run and long_run.meets_objective,
        "meets_objective_at_same_effort": long_run and long_run.at_same_effort,
        "viable": viability and viability.chance,
        "sustainable_bycatch_if_viable": viability and viability.limit.value,
        "risk_at_limit_if_viable": viability and viability.risk,
        "not_viable_because": viability and viability.obstacles,
        "sustainable_bycatch_without_other_deaths": unburdened and unburdened.value,
        "sustainable_bycatch_at_shape_1": linear and linear.value,
    }


def _option(option: CatchOption, among: CatchOptions) -> dict[str, Any]:
    ahead = option.consequences
    return {
        "name": option.name,
        "bycatch": option.bycatch,
        "unit": among.unit,
        **({"held_as": among.held_as(option)} if option.held else {}),
        "exceedance": option.exceedance,
        "meets_objective": ahead and ahead.meets_objective,
        "decline": ahead and ahead.decline,
        "final_depletion": ahead and ahead.path.end,
    }


def _table(note: TableNote) -> dict[str, Any]:
    counts = {"file": note.file, "used": note.used, "left_out": note.left_out}
    return counts | (vars(note.ledger) if note.ledger else {})


def tidy_rows(findings: Findings) -> Iterator[tuple[str, str, str, str, float]]:
    """One number a row: the quantities, exceedance, limits, risks and differences."""
    for found in findings.scenarios:
        contrast, outlook = found.contrast, found.outlook
        sections: dict[str, dict[str, Any]] = {
            "quantity": found.quantities,
            "exceedance": {each.key: each.exceedance for each in found.limits},
            "limit_rate": {each.key: each.rate for each in found.limits},
            "limit_animals": {each.key: each.animals for each in found.limits},
            "risk": _declines(found),
            "difference": contrast.differences if contrast else {},
            "exceedance_difference": contrast.exceedance if contrast else {},
            "projection": (vars(outlook) if outlook else {}) | _long_run(found),
            "contribution": contrast.contributions if contrast else {},
            "impact": impact_figures(found),
            "fleet_bycatch": {each.fleet: each.bycatch for each in found.fleets},
            "fleet_share": {each.fleet: each.share for each in found.fleets},
            "fleet": {each.fleet: each for each in found.fleets},
            "red_list": found.red_list.chances if found.red_list else {},
            "observer_coverage": {each.fleet: each.needed for each in found.observer_coverage},
        }
        yield from _rows(found.name, sections)
    if combined := findings.combined:
        sections = {
            "combined_quantity": combined.quantities,
            "combined_exceedance": {each.key: each.exceedance for each in combined.limits},
            "combined_risk": _declines(combined),
            "combined_projection": _long_run(combined),
        }
        yield from _rows("", sections)


def _rows(
    scenario: str, sections: dict[str, dict[str, Any]]
) -> Iterator[tuple[str, str, str, str, float]]:
    for section, entries in sections.items():
        for name, entry in entries.items():
            for statistic, value in vars(entry).items() if is_dataclass(entry) else ():
                if isinstance(value, float) and not math.isnan(value):
                    yield scenario, section, name, statistic, value


def _declines(found: ScenarioFindings | Combined) -> dict[str, Any]:
    return {key: getattr(found, key) for key in ("decline", "decline_with_bycatch", "declining")}


def _long_run(found: ScenarioFindings | Combined) -> dict[str, Any]:
    if (long_run := found.long_run) is None:
        return {}
    limits = {
        "sustainable_bycatch": long_run.sustainable,
        "sustainable_bycatch_if_viable": long_run.viability and long_run.viability.limit,
        "sustainable_bycatch_without_other_deaths": long_run.without_other_deaths,
        "sustainable_bycatch_at_shape_1": long_run.with_linear_crowding,
    }
    return {
        key: x
        for key, x in (_against_objective(long_run) | limits | _prospects(found)).items()
        if x
    }


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8 CSV in which no text can act as a spreadsheet's formula.

    Excel reads accents rightly only after a byte-order mark, so a file with any has one.
    """
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerows([_inert(cell) for cell in row] for row in (header, *rows))
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")


def _inert(cell: object) -> object:
    is_formula = isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell)
    return f"'{cell}" if is_formula and not re.fullmatch(r"-|[+-]?[\d.]+", str(cell)) else cell
