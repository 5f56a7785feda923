"""The verdict: the made-up cases that it must get right, and the words that follow it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bayesdolphin
from bayesdolphin.app.form import scenarios
from bayesdolphin.checks.of_advice.unexplained_fall import unexplained_fall
from bayesdolphin.fit.sampling.stocks import completed
from bayesdolphin.report.assessment.sheet.advice_text import sheet, sheet_text
from bayesdolphin.report.export.workbook import advice
from bayesdolphin.results.findings.judgement import Judgement, with_doubts
from bayesdolphin.results.findings.spans import Chance
from bayesdolphin.results.findings.verdicts import Check
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options
from tests.support import ROOT, check, summary

CASES = ROOT / "tests/fixtures/stocks"


def case(name, changes=None, draws=4000):
    stored = run(
        bayesdolphin.load(CASES / name / "case.toml").changed(changes or {}), Options(draws)
    )
    return stored, summary(stored)["scenarios"].get("base")


def risk(found, key="meets_objective"):
    return 1 - found[key]["value"]


def median(found, name):
    return found["quantities"][name]["median"]


@pytest.mark.slow
def test_old_fall():
    stored, found = case("old_fall")
    assert found["verdict"] == "unknown"
    assert "a fall of 5.1% a year is unexplained" in check(stored, "unexplained_fall").message
    assert sheet(stored.findings).lead.startswith("It is not known whether bycatch is too high")
    assert "the limit is at most" in sheet_text(stored.findings)


@pytest.mark.long
@pytest.mark.slow
def test_stale_history():
    _, found = case("stale_history")
    assert risk(found) == pytest.approx(0.41, abs=0.025)
    assert median(found, "depletion") == pytest.approx(0.65, abs=0.01)
    assert median(found, "depletion_now") == pytest.approx(0.48, abs=0.01)


@pytest.mark.thorough
def test_same_effort():
    stored, found = case("same_effort")
    assert found["verdict"] == "within_if_capped"
    assert risk(found) == pytest.approx(0.03, abs=0.01)
    assert risk(found, "meets_objective_at_same_effort") == pytest.approx(0.74, abs=0.02)
    assert "but only if the number caught is capped." in sheet(stored.findings).lead


@pytest.mark.long
@pytest.mark.slow
def test_old_survival():
    (stored, unsaid), (_, said) = (
        case("old_survival", x) for x in ({}, {"survival.included_rate": 0.002})
    )
    assert median(said, "rmax") == pytest.approx(0.022, abs=0.001)
    assert risk(unsaid) > risk(said) > 0.79
    assert check(stored, "survival_years").stands_above_advice


@pytest.mark.thorough
def test_rising_strandings():
    _, found = case("rising_strandings")
    assert median(found, "bycatch_latest") == pytest.approx(290, rel=0.01)
    assert risk(found) == pytest.approx(0.51, abs=0.04)


def test_old_bycatch():
    stored, _ = case("old_bycatch", draws=100)
    assert check(stored, "record_years").stands_above_advice
    assert "The bycatch is that of 2004 to 2008." in sheet(stored.findings).stock


def test_mistyped_year():
    told = check(case("mistyped_year", draws=100)[0], "record_years")
    assert told.stands_above_advice
    assert "2042, in estimates.csv, row 4" in told.message


@pytest.mark.thorough
def test_rare_captures():
    assert risk(case("rare_captures")[1]) == pytest.approx(0.05, abs=0.01)


def test_unwatched_fishery(command, tmp_path):
    stocks, deaths = (CASES / "unwatched_fishery" / x for x in ("stocks.csv", "deaths.csv"))
    (tmp_path / "stocks.csv").write_text(stocks.read_text().replace("no,2021\nB", "no,2102\nB"))
    done = command("pbr", "stocks.csv", "--deaths", deaths, "--out", "status.csv")
    status = pd.read_csv(tmp_path / "status.csv")[["strategic", "insignificant"]]
    assert status.values.tolist() == [["unknown", "unknown"], ["no", "no"]]
    assert 'The year 2102, in the survey of "A", is in the future' in done.stdout + done.stderr


def test_the_same_effort_is_the_file_with_its_bycatch_held_as_a_rate():
    changes = {"measures.pingers": {"from_year": 2030, "multiplier": 0.85}}
    (_, both), (_, as_rate), (_, as_number) = (
        case("same_effort", changes | held, 400)
        for held in ({}, {"projection.bycatch": "rate"}, {"projection.bycatch": "number"})
    )
    assert both["meets_objective_at_same_effort"] == as_rate["meets_objective"]
    assert both["meets_objective"] == as_number["meets_objective"]
    assert (
        as_rate["meets_objective_at_same_effort"]
        is as_number["meets_objective_at_same_effort"]
        is None
    )
    assert as_number["verdict"] == "within"


def test_the_weighted_scenarios_have_a_verdict_too():
    rivals = {"a": {"weight": 1}, "b": {"weight": 1, "projection.bycatch": "number"}}
    whole = summary(case("same_effort", {"scenarios": rivals}, 400)[0])
    assert [x["verdict"] for x in whole["scenarios"].values()] == ["within_if_capped", "within"]
    assert whole["combined"]["verdict"] == "within_if_capped"


FAILED, FALLING = Check("rhat", "fail", "."), Check("fall", "warn", ".", True, contradicts=True)


@pytest.mark.parametrize(
    ("missed", "uncapped", "checks", "verdict", "answer"),
    [
        (0.3, 0.5, [], "too_high", "Bycatch is too high."),
        (0.201, 0.1, [FAILED, FALLING], "too_high", "Bycatch is too high."),
        (0.1, 0.5, [], "within_if_capped", "Bycatch is not too high, but only if"),
        (0.1, 0.5, [FALLING], "unknown", "It is not known"),
        (0.1, 0.1, [FAILED], "unknown", "It is not known"),
        (0.195, 0.1, [], "unknown", "It is not known"),
        (0.185, 0.1, [Check("other", "warn", ".", True)], "within", "Bycatch is not too high."),
    ],
)
def test_every_face_takes_its_words_from_the_verdict(missed, uncapped, checks, verdict, answer):
    findings = case("same_effort", draws=20)[0].findings
    meets, at_same_effort = Chance(1 - missed, 0.01), Chance(1 - uncapped, 0.01)
    long_run = replace(
        findings.scenarios[0].long_run, meets_objective=meets, at_same_effort=at_same_effort
    )
    found = replace(findings.scenarios[0], long_run=long_run)
    findings = with_doubts(replace(findings, scenarios=[found], checks=checks))
    assert Judgement(findings.scenarios[0]).verdict == verdict
    assert sheet(findings).lead.startswith(answer)
    assert (scenarios.verdict(findings.scenarios[0])[0] == "pass") == (verdict == "within")
    assert (advice.scenarios(findings).rows[0]["Verdict on bycatch"] == "not too high") == (
        verdict == "within"
    )


def falls(estimates, changes, years=(1998, 2007, 2016, 2025)):
    """The check alone, with the last survey as the abundance that a fit would give."""
    surveys = pd.DataFrame({"year": years, "estimate": estimates, "cv": 0.1})
    assessment = bayesdolphin.load(CASES / "old_fall/case.toml")
    model = assessment.changed({"abundance.surveys.file": surveys} | changes).scenario().model
    (found,) = unexplained_fall(
        completed(model, {"abundance": np.full(400, estimates[-1])}, 400, 1)
    )
    return found


FELL = [24_000, 19_500, 15_000, 10_000]
HEAVY = pd.DataFrame({"year": range(1998, 2026), "bycatch": [1000] * 23 + [100] * 5, "cv": 0.1})


@pytest.mark.parametrize(
    ("estimates", "changes", "is_unexplained"),
    [
        (FELL, {}, True),
        (FELL, {"projection": None}, True),
        (FELL, {"bycatch.annual": 1000}, False),
        (FELL, {"other_deaths.hunt.rate": 0.055}, False),
        (FELL, {"bycatch.annual": None, "bycatch.estimates.file": HEAVY}, False),
        (FELL, {"survival.adult": 0.88}, False),
        ([10_500, 10_000, 10_300, 10_000], {}, False),
        (FELL[::-1], {}, False),
    ],
)
def test_a_fall_is_unexplained_only_if_growth_and_deaths_cannot_give_it(
    estimates, changes, is_unexplained
):
    assert falls(estimates, changes).contradicts == is_unexplained


def test_an_old_survey_that_cannot_be_read_does_not_stop_the_run_in_silence():
    surveys = pd.DataFrame({"year": [1998, 2025], "estimate": [40_000, 10_000], "cv": [None, 0.15]})
    assessment = bayesdolphin.load(CASES / "old_fall/case.toml").changed(
        {"abundance.surveys.file": surveys}
    )
    (doubt,) = assessment.scenario().data.notes[0].ledger.doubts
    assert "older years" in doubt
    assert "row 2" in doubt
