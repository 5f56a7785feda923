import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bayesdolphin.basics.wording import chance, floored, number, risk
from bayesdolphin.report import phrases
from bayesdolphin.report.assessment.limit_names import short_size
from bayesdolphin.report.assessment.sheet.advice_text import sheet
from bayesdolphin.results.findings.projections import Limit
from bayesdolphin.results.summary_files import tidy_rows
from tests.support import UNCERTAIN, check, plain_lambda

SIZE = 'abundance.estimate = { dist = "lognormal", median = 3000, cv = 0.3 }\n'


@pytest.fixture
def answers(assess):
    """The three answers: is it too high, how sure is that, and what limit follows?"""

    def answers(changes, draws=200):
        found = sheet(assess(changes, draws=draws).findings)
        return [f"{each.verdict} {each.reasons}" for each in found.answers]

    return answers


def test_the_lead_has_the_rule_and_every_scenarios_limit(dusky):
    findings = dusky._stored.findings
    lead = sheet(findings).lead
    assert lead.startswith(
        "For a chance of 95% that the stock is above 50% of its natural size in 100 years and "
        "stays there, the limit is "
    )
    assert f'{findings.scenarios[0].long_run.sustainable.in_words} in "' in lead
    assert 'no level of bycatch is safe in "Calving every 3 years"' in lead


def test_different_objectives_and_units_are_not_shown_as_one(assess):
    findings = assess(
        f"{UNCERTAIN}projection.depletion = 0.7\nscenarios.a.weight = 1\n"
        'scenarios.b = { weight = 1, projection.objective = "ascobans" }\n'
        'scenarios.c.projection.bycatch = "rate"',
        draws=200,
    ).findings
    a, b, c = sheet(findings).lead.split("; ")
    assert ("above 50%" in a, "above 80%" in b, "% of the stock a year" in c) == (True,) * 3
    assert findings.combined.long_run is None
    assert "no common limit" in sheet(findings).scope


def test_weights_give_one_answer_without_a_projection(assess):
    findings = assess(
        "abundance.estimate = 5000\nbycatch.annual = 100\nscenarios.fast.weight = 1\n"
        "scenarios.slow = { weight = 3, reproduction.calving_interval = 4 }",
        draws=20,
    ).findings
    slow = floored(2500 * (plain_lambda(interval=4) - 1))
    assert sheet(findings).lead.split("; ")[0].endswith(f"the limit is {slow:g} animals a year")
    assert sheet(findings).answers[1].verdict.endswith("is 75%.")
    assert ("", "combined_exceedance", "half_rmax", "value", 0.75) in tidy_rows(findings)


@pytest.mark.parametrize(("share", "verdict"), [(0.9, "No."), (1.1, "Yes.")])
def test_without_a_projection_the_main_limit_judges(answers, share, verdict):
    limit = 5000 * (plain_lambda() - 1) / 2
    too_high, sure, most = answers(f"abundance.estimate = 5000\nbycatch.annual = {share * limit}")
    assert too_high.startswith(verdict)
    assert "exact number" in sure
    assert most.startswith(f"At most {floored(limit):g} animals a year.")


def test_an_uncertain_limit_is_given_with_the_risk_that_it_carries(assess, answers):
    levels = re.findall(r"(\d+) animals a year", answers(UNCERTAIN, draws=4000)[2])
    for level, stated in zip(levels, (0.5, 0.05), strict=True):
        exact = re.sub("bycatch.annual = .*", f"bycatch.annual = {level}", UNCERTAIN)
        found = assess(exact).findings.scenarios[0].limit("half_rmax").exceedance.value
        assert 0.8 * stated < found <= stated  # it is rounded down


@pytest.mark.parametrize("median", [3000, 3010, 3020, 3030, 3040])
def test_the_table_gives_the_limit_that_the_advice_gives(assess, median):
    findings = assess(SIZE.replace("3000", str(median)), draws=200).findings
    size = short_size(findings.scenarios[0].limit("half_rmax"))
    assert f"at even odds, the limit is {size} animals a year" in sheet(findings).lead


def test_with_no_bycatch_given_there_is_no_advice_on_it(answers):
    assert "gives no advice on" in answers(f"{SIZE}projection.depletion = 0.7")[0]


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ('survival.adult = { dist = "beta", mean = 0.92, sd = 0.02 }', "cannot grow"),
        ("projection.years = 5", "recovers too slowly"),
    ],
)
def test_an_objective_out_of_reach_has_its_reason(answers, changes, why):
    most = answers(f"{SIZE}bycatch.annual = 20\nprojection.depletion = 0.2\n{changes}")[2]
    assert most.startswith("No level of bycatch is safe.")
    assert why in most


@pytest.mark.parametrize("bycatch", ["150", '{ dist = "gamma", mean = 150, cv = 0.6 }'])
def test_only_an_uncertain_bycatch_is_called_uncertain(answers, bycatch):
    most = answers(f"{SIZE}bycatch.annual = {bycatch}\nprojection.depletion = 0.7")[2]
    assert "fall by" in most
    assert ("may be above its estimate" in most) == (bycatch != "150")


def test_the_cut_names_the_bycatch_that_it_is_of(answers):
    most = answers(f"{UNCERTAIN}projection.depletion = 0.7\nbycatch.effort_multiplier = 0.1")[2]
    assert "The bycatch after the change in effort needs no cut." in most


def test_a_bycatch_above_the_limit_that_needs_no_cut_is_explained(answers):
    most = answers(
        'abundance.estimate = { dist = "lognormal", median = 10000, cv = 0.5 }\n'
        "bycatch.rate = 0.02\nprojection.depletion = 0.7"
    )[2]
    assert "needs no cut. It may stay above the limit because it is a share" in most


def test_a_main_limit_that_cannot_be_used_is_not_quietly_replaced(assess):
    changes = 'bycatch.rate = 0.03\nmanagement = { limits.cap.animals = 5, main_limit = "cap" }'
    stored = assess(changes, draws=20)
    assert stored.findings.scenarios[0].main_limit == "half_rmax"
    assert check(stored, "main_limit").stands_above_advice


def test_a_short_horizon_does_not_let_the_limit_run_the_stock_down(assess):
    findings = assess(f"{UNCERTAIN}projection = {{ depletion = 1, years = 5 }}", draws=200).findings
    found = findings.scenarios[0]
    assert found.outlook.safe_bycatch.value > found.limit("rmax").animals.median
    assert sheet(findings).lead.endswith(f"{found.long_run.sustainable.in_words}.")
    assert found.long_run.sustainable.value < found.limit("rmax").animals.median


def test_scenarios_that_disagree_are_named(answers):
    too_high = answers("scenarios.a.bycatch.rate = 0.005\nscenarios.b.bycatch.rate = 0.04")[0]
    assert too_high.startswith(
        'That depends on the scenario. It is too high in "b", and not in "a"'
    )


def test_a_small_bycatch_does_not_read_as_none(answers):
    assert "under 0.1% of the stock" in answers("bycatch.rate = 0.0001")[0]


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
    assert phrases.cut_in_words(0.161) == "17%"
    assert Limit(109.9, "animals", None).in_words == "100 animals a year"
    assert [number(x) for x in (0.4, 12345, 0)] == ["0.400", "12,300", "0"]
