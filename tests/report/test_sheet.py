import re
from dataclasses import replace
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bayesdolphin.basics.wording import chance, cut_in_words, floored, number, risk
from bayesdolphin.report import phrases
from bayesdolphin.report.assessment.advice_picture import advice_picture
from bayesdolphin.report.assessment.plotted_result import PlottedResult
from bayesdolphin.report.assessment.sheet.advice_text import sheet
from bayesdolphin.report.assessment.sheet.scenario_table import scenario_table
from bayesdolphin.results.findings.projections import Limit
from bayesdolphin.results.findings.verdicts import Bearing, Check
from bayesdolphin.results.summary_files import tidy_rows
from scripts.write_checks import GROUPS
from tests.support import UNCERTAIN, check, in_full, plain_lambda

SIZE = 'abundance.estimate = { dist = "lognormal", median = 3000, cv = 0.3 }\n'
PROJECTED = f"{SIZE}projection.depletion = 0.7\n"


@pytest.fixture
def words(assess):
    return lambda changes, draws=200: sheet(assess(changes, draws=draws).findings)


def test_the_first_two_sentences_have_the_verdict_and_the_one_limit(dusky):
    findings = dusky._stored.findings
    found, table = sheet(findings), scenario_table(findings)
    limit = findings.scenarios[0].long_run.sustainable.in_words
    assert found.lead == (
        "Bycatch is too high in every scenario. Fishing kills about 100 animals a year, and the "
        f'limit is {limit} in the most hopeful scenario, "Calving every 2 years".'
    )
    assert 'No level of bycatch is safe in "Calving every 3 years".' in found.sequel
    assert [x for x in table.full_heads if "limit" in x.lower()] == ["Limit"]
    assert [x.split()[-1] for x in table.full_heads[-2:]] == ["growth", "PBR"]
    assert not re.search("limit|viable", " ".join(x for row in table.rows for x in row))
    assert "it can bear 16 animals a year" in in_full(findings)


@pytest.mark.parametrize(
    "weights", ["", "scenarios.a.weight = 1\nscenarios.b = { weight = 2, survival.calf = 0.7 }"]
)
def test_the_picture_has_the_stock_under_today_the_limit_and_none(assess, weights):
    stored = assess(f"{PROJECTED}bycatch.annual = 150\n{weights}", draws=200)
    picture = advice_picture(PlottedResult(stored))
    assert [label for _, label in picture.key] == [
        "With today's bycatch",
        "At the limit",
        "With no bycatch",
        "The objective",
    ]
    today, at_limit, none, _ = (x.get_ydata()[-1] for x in picture.drawing.axes.lines)
    assert today < 50 < at_limit < none
    options = (stored.findings.combined or stored.findings.scenarios[0]).options
    assert options.option("limit").consequences.meets_objective.value >= 0.95


def test_scenarios_that_disagree_are_named_and_the_gravest_leads_in_any_order(words):
    a, b = "scenarios.a.bycatch.rate = 0.005\n", "scenarios.b.bycatch.rate = 0.04\n"
    assert words(a + b) == words(b + a)
    assert words(a + b).lead.startswith(
        'Bycatch is too high in "b", but not in "a". Fishing kills 4.0% of the stock a year'
    )


def test_different_objectives_are_not_weighed_as_one(assess):
    findings = assess(
        f"{UNCERTAIN}projection.depletion = 0.7\nscenarios.a.weight = 1\n"
        'scenarios.b = { weight = 1, projection.objective = "ascobans" }',
        draws=200,
    ).findings
    assert findings.combined.long_run is None
    assert "no common limit" in sheet(findings).sequel
    assert sheet(findings).risk.startswith("What follows is for")


def test_weights_give_one_answer_without_a_projection(assess):
    findings = assess(
        "abundance.estimate = 5000\nbycatch.annual = 100\nscenarios.fast.weight = 1\n"
        "scenarios.slow = { weight = 3, reproduction.calving_interval = 4 }",
        draws=20,
    ).findings
    slow = floored(2500 * (plain_lambda(interval=4) - 1))
    assert sheet(findings).lead.endswith(f"the limit is {slow:g} animals a year.")
    assert sheet(findings).risk.endswith("is 75%.")
    assert ("", "combined_exceedance", "half_rmax", "value", 0.75) in tidy_rows(findings)


@pytest.mark.parametrize(("share", "verdict"), [(0.9, "not too high"), (1.1, "too high")])
def test_without_a_projection_the_main_limit_judges(words, share, verdict):
    limit = 5000 * (plain_lambda() - 1) / 2
    found = words(f"abundance.estimate = 5000\nbycatch.annual = {share * limit}")
    assert found.lead.startswith(f"Bycatch is {verdict}.")
    assert found.lead.endswith(f"the limit is {floored(limit):g} animals a year.")
    assert "exact number" in found.risk


def test_an_uncertain_limit_is_given_with_the_risk_that_it_carries(assess):
    told = in_full(assess(UNCERTAIN).findings)
    levels = (re.search(rf"{x} (\d+) animals", told)[1] for x in ("limit is", "no more than"))
    for level, stated in zip(levels, (0.5, 0.05), strict=True):
        exact = re.sub("bycatch.annual = .*", f"bycatch.annual = {level}", UNCERTAIN)
        found = assess(exact).findings.scenarios[0].limit("half_rmax").exceedance.value
        assert 0.8 * stated < found <= stated  # it is rounded down


@pytest.mark.parametrize("median", [3000, 3010, 3020, 3030, 3040])
def test_the_table_gives_the_limit_that_the_advice_gives(assess, median):
    findings = assess(SIZE.replace("3000", str(median)), draws=200).findings
    table = scenario_table(findings)
    cell = table.rows[0][table.header.index("Limit")].replace("\n", " ")
    assert sheet(findings).lead.endswith(f"The limit is {cell}.")


def test_with_no_bycatch_given_there_is_no_advice_on_it(words):
    assert words(PROJECTED).lead.startswith("No figure for bycatch was given")


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ('survival.adult = { dist = "beta", mean = 0.92, sd = 0.02 }', "unable to grow"),
        ("projection.years = 5", "recover too slowly"),
    ],
)
def test_an_objective_out_of_reach_has_its_reason_and_no_figure(words, changes, why):
    found = words(f"{SIZE}bycatch.annual = 20\nprojection.depletion = 0.2\n{changes}")
    assert found.lead.endswith("and no level of bycatch is safe.")
    assert why in found.sequel
    assert not re.search(r"\d", found.sequel)


@pytest.mark.parametrize("bycatch", ["150", '{ dist = "gamma", mean = 150, cv = 0.6 }'])
def test_only_an_uncertain_bycatch_is_called_uncertain(words, bycatch):
    sequel = words(f"{PROJECTED}bycatch.annual = {bycatch}").sequel
    assert "fall by" in sequel
    assert ("may be above its estimate" in sequel) == (bycatch != "150")


def test_a_bycatch_after_a_change_in_effort_is_not_called_todays(words):
    lead = words(f"{UNCERTAIN}projection.depletion = 0.7\nbycatch.effort_multiplier = 0.1").lead
    assert lead.startswith("Bycatch is not too high. Fishing would kill about 9.7 animals")


def test_a_bycatch_above_the_limit_that_is_not_too_high_is_explained(words):
    found = words(
        'abundance.estimate = { dist = "lognormal", median = 10000, cv = 0.5 }\n'
        "bycatch.rate = 0.02\nprojection.depletion = 0.7"
    )
    assert found.lead.startswith("Bycatch is not too high.")
    assert found.sequel == "It may exceed the limit because bycatch shrinks if the stock does."


def test_a_main_limit_that_cannot_be_used_is_not_quietly_replaced(assess):
    changes = 'bycatch.rate = 0.03\nmanagement = { limits.cap.animals = 5, main_limit = "cap" }'
    stored = assess(changes, draws=20)
    assert stored.findings.scenarios[0].main_limit == "half_rmax"
    assert check(stored, "main_limit").gist in sheet(stored.findings).warnings[0].gist


def test_a_short_horizon_does_not_let_the_limit_run_the_stock_down(assess):
    findings = assess(f"{UNCERTAIN}projection = {{ depletion = 1, years = 5 }}", draws=200).findings
    found = findings.scenarios[0]
    assert found.outlook.safe_bycatch.value > found.limit("rmax").animals.median
    assert sheet(findings).lead.endswith(f"{found.long_run.sustainable.in_words}.")
    assert found.long_run.sustainable.value < found.limit("rmax").animals.median


def test_a_small_bycatch_does_not_read_as_none(words):
    assert "kills under 0.1% of the stock" in words("bycatch.rate = 0.0001").lead


@pytest.mark.parametrize(
    ("stock", "standing"),
    [
        ("bycatch.annual = 10", "lower_limit more_bycatch limit bycatch higher_limit"),
        ("bycatch.annual = 300", "lower_limit limit bycatch higher_limit"),
        ("bycatch.annual = 10\nsurvival.adult = 0.85", "limit higher_limit"),
    ],
    ids=["within", "too high", "none is safe"],
)
def test_a_warning_stands_only_if_it_could_change_the_verdict_or_the_limit(assess, stock, standing):
    checks = [
        Check("a", "warn", "a.key is odd.", True, (), x, bearing=x) for x in get_args(Bearing)
    ]
    found = sheet(replace(assess(PROJECTED + stock, draws=20).findings, checks=checks * 2))
    assert [each.gist.split()[0] for each in found.warnings] == standing.split()
    assert f"lists {len(checks) - len(found.warnings)} lesser warning" in found.footnote
    assert "a.key" not in str(found)


def test_warnings_with_one_consequence_say_it_once(assess):
    checks = [Check(x, "warn", ".", True, (), f"{x} is odd.", bearing="lower_limit") for x in "AB"]
    (warning,) = sheet(replace(assess(UNCERTAIN, draws=20).findings, checks=checks)).warnings
    assert warning.gist == "A is odd. B is odd. So the true limit may be lower."


def test_no_gist_has_a_key_a_command_or_a_statistic():
    for rule in (rule for rules in GROUPS.values() for rule in rules):
        assert not re.search(r"[_`=]|[a-z]\.[a-z]|rho|R-hat|prior\b|posterior", rule.gist), (
            rule.name
        )


@given(st.floats(0, 1), st.sampled_from([0.5, 0.2, 0.05, 0.025, 0.005]))
def test_a_risk_is_never_understated_and_never_crosses_what_is_allowed(value, allowed):
    words = risk(value, allowed)
    figure = float(re.search(r"[\d.]+", words)[0]) / 100
    if not words.startswith("over"):
        assert value - 1e-8 <= figure < value + 0.01 + 1e-8
    assert abs(value - allowed) < 1e-8 or (figure > allowed + 1e-12) == (value > allowed)
    assert words != "100%"


def test_numbers_never_flatter():
    assert [chance(p) for p in (0, 0.004, 0.29, 0.996, 1)] == [
        "under 1%",
        "under 1%",
        "29%",
        "over 99%",
        "over 99%",
    ]
    assert phrases.chance_beside(0.948, 0.95) == "94.8%"
    assert cut_in_words(0.161) == "17%"
    assert Limit(109.9, "animals", None).in_words == "100 animals a year"
    assert [number(x) for x in (0.4, 12345, 0)] == ["0.400", "12,300", "0"]
