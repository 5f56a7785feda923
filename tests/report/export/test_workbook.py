import io
import json
import math
from dataclasses import replace

import openpyxl
import pytest

from bayesdolphin.report.export.workbook.book import workbook
from bayesdolphin.results import storage
from bayesdolphin.results.findings.decisions import (
    FleetShare,
    MeasureFinding,
    OtherCause,
    Prospects,
)
from bayesdolphin.results.findings.projections import Trajectory
from bayesdolphin.results.findings.spans import Band, Chance, Span
from bayesdolphin.results.findings.verdicts import Check
from bayesdolphin.results.summary_files import strict_json, summary_document
from tests.support import ROOT, UNCERTAIN, assert_is_rounded_down

FIXTURES = sorted(ROOT.glob("tests/fixtures/format_*"))
ENDS = {"median": "median", "q05": "5th percentile", "q95": "95th percentile"}
WEIGHTED = """
projection.depletion = 0.8
scenarios.a = { weight = 3, survival.calf = 0.9 }
scenarios.b = { weight = 1, survival.calf = 0.85 }
"""
CLOSURE = """
year = 2025
survival.adult = { dist = "beta", mean = 0.96, sd = 0.01 }
abundance.estimate = 5000
bycatch.fleets = { trawls.annual = 90, nets.annual = 30 }
measures.closure = { fleets = ["trawls"], from_year = 2028, multiplier = 0 }
projection.depletion = 0.4
"""


def opened(findings):
    return openpyxl.load_workbook(io.BytesIO(workbook(findings)))


def rows(book, sheet):
    heads, *values = book[sheet].values
    return [dict(zip(heads, row, strict=True)) for row in values]


def same(value):
    return pytest.approx(value, rel=1e-14)


def band(x, medians):
    return Band(x, [y / 2 for y in medians], medians, [2 * y for y in medians])


@pytest.fixture(scope="module")
def earlier():
    return storage.read(FIXTURES[0]).findings


def with_one_scenario(findings, **changes):
    return replace(findings, scenarios=[replace(findings.scenarios[0], **changes)])


def test_scenarios_and_options_equal_the_summary(assess):
    findings = assess(UNCERTAIN + WEIGHTED, draws=200).findings
    book, summary = opened(findings), json.loads(strict_json(summary_document(findings)))
    expected = {**summary["scenarios"], "Weighed together": summary["combined"]}
    assert [row["Scenario"] for row in rows(book, "Scenarios")] == list(expected)
    for row, found in zip(rows(book, "Scenarios"), expected.values(), strict=True):
        limit = found["sustainable_bycatch"]
        assert row["Limit, unrounded (animals a year)"] == same(limit)
        error = found["sustainable_bycatch_error"]
        assert_is_rounded_down(row["Limit, rounded down (animals a year)"], limit, **error)
        assert row["Risk of missing the objective"] == same(1 - found["meets_objective"]["value"])
        for key, end in ENDS.items():
            assert row[f"Current bycatch (animals a year): {end}"] == same(
                found["quantities"]["bycatch"][key]
            )
    options = [x for found in summary["scenarios"].values() for x in found["catch_options"]]
    for row, option in zip(rows(book, "Options"), options, strict=True):
        assert row["Bycatch (animals a year): median"] == same(option["bycatch"]["median"])
        assert row["Chance that bycatch is above the PBR limit"] == same(
            option["exceedance"]["pbr"]
        )
    assert {sheet.freeze_panes[1:] for sheet in book} == {"2"}


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_an_earlier_release_gives_the_numbers_that_it_wrote(fixture):
    book = opened(storage.read(fixture).findings)
    summary = json.loads((fixture / "summary.json").read_text("utf-8"))["scenarios"]
    for row, found in zip(rows(book, "Scenarios"), summary.values(), strict=True):
        growth = found["quantities"]["lambda"]["median"]
        assert row["Lambda (yearly growth factor): median"] == same(growth)
    last = {x["Scenario"]: x["Share of natural size: median"] for x in rows(book, "Stock by year")}
    assert last == {
        name: same(found["quantities"]["final_depletion"]["median"])
        for name, found in summary.items()
        if found["projection"]
    }


def test_the_first_sheet_carries_a_failed_check_in_full(earlier):
    failed = Check("rhat", "fail", "R-hat is 1.5.", gist="The fit failed.")
    book = opened(replace(earlier, checks=[failed]))
    assert ("Failed check", "The fit failed. R-hat is 1.5.") in list(book.worksheets[0].values)


def test_fleets_measures_and_other_deaths_have_their_sheets(earlier):
    some, part = Span(10, 20, 30), Span(0.1, 0.2, 0.3)
    findings = with_one_scenario(
        earlier,
        fleets=[FleetShare("nets", some, part, 0.4), FleetShare("trawls", some, part, None)],
        measures=[MeasureFinding("pingers", ["nets"], 2028, None, part)],
        other_deaths=[OtherCause("ships", some, None)],
    )
    book = opened(findings)
    cuts = [row["Cut that it would have to make alone"] for row in rows(book, "Fleets")]
    assert cuts == [0.4, "closing it is not enough"]
    assert list(rows(book, "Measures")[0].values())[1:] == [
        *("pingers", "nets", 2028, "for ever"),
        *(0.2, 0.1, 0.3),
    ]
    assert list(rows(book, "Other deaths")[0].values())[1:] == ["ships", 20, 10, 30]


def test_a_closure_shows_in_the_plan_the_years_and_the_recovery(assess):
    findings = assess(CLOSURE, draws=100).findings
    book, summary = opened(findings), json.loads(strict_json(summary_document(findings)))
    (found,), (row,) = summary["scenarios"].values(), rows(book, "Scenarios")
    assert row["Planned bycatch in the end (animals a year): median"] == pytest.approx(30)
    assert row["Year of recovery: median"] == found["recovery_year"]["median"]
    caught = {x["Year"]: x["Bycatch (animals a year): median"] for x in rows(book, "Stock by year")}
    assert [caught[2027], caught[2028]] == pytest.approx([120, 30])
    shares = {x["Fleet"]: x["Share of all bycatch: median"] for x in rows(book, "Fleets")}
    assert shares == {x["fleet"]: same(x["share"]["median"]) for x in found["fleets"]}


def test_the_past_and_the_future_meet_at_today(earlier):
    past, removals = band([2022, 2023, 2024], [90, 80, 70]), band([2022, 2023], [12, 11])
    ahead = band([0, 1, 2], [70, 75, 78]), band([0, 1], [5, 4])
    findings = with_one_scenario(
        earlier,
        year=2024,
        outlook=None,
        trajectory=Trajectory(past, None, None, Span(90, 100, 110), removals, []),
        prospects=Prospects(*ahead, [0, 0.25, 0.5], Span(1, 2, math.inf), Chance(0.1, 0), 2),
    )
    book = opened(findings)
    heads = "Year", "Period", "Stock (animals): median", "Bycatch (animals a year): median"
    assert [
        [row[head] for head in (*heads, "Chance of having recovered")]
        for row in rows(book, "Stock by year")
    ] == [
        [2022, "past", 90, 12, None],
        [2023, "past", 80, 11, None],
        [2024, "today", 70, 5, 0],
        [2025, "projected", 75, 4, 0.25],
        [2026, "projected", 78, None, 0.5],
    ]
    (scenario,) = rows(book, "Scenarios")
    assert [scenario[f"Year of recovery: {end}"] for end in ENDS.values()] == [2026, 2025, "never"]
