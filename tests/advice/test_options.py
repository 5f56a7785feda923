"""Catch options, the Red List's declines and observer coverage, each by another route."""

import json

import numpy as np
import pytest

from bayesdolphin.advice.risk.coverage import coverage_needed
from bayesdolphin.workflows.result import Result
from tests.support import UNCERTAIN, plain_lambda

PROJECTED = UNCERTAIN + "projection.depletion = 0.7\n"


def reference(assess, changes, tables=None, draws=400):
    return assess(changes, tables, draws).findings.scenarios[0]


@pytest.mark.parametrize("noise", ["", "projection.birth_cv = 0.3\n"])
def test_each_step_is_the_scenario_with_that_bycatch(assess, noise):
    for step in reference(assess, PROJECTED + noise).options.steps[1::4]:
        changes = f"{PROJECTED}{noise}scenarios.a.bycatch.annual = {step.bycatch.median}"
        alone, ahead = reference(assess, changes), step.consequences
        assert step.exceedance == {each.key: each.exceedance.value for each in alone.limits}
        assert ahead.meets_objective == alone.long_run.meets_objective
        assert ahead.decline == alone.outlook.decline
        assert ahead.path.end.median == pytest.approx(alone.outlook.path.median[-1])


@pytest.mark.parametrize("unit", ["number", "rate"])
def test_the_options_agree_with_the_advice(assess, unit):
    changes = f'{PROJECTED}projection.bycatch = "{unit}"\n'
    found = reference(assess, changes)
    named = {each.name: each for each in found.options.named}
    halved = reference(assess, changes + "bycatch.effort_multiplier = 0.5")
    assert named.keys() == {"none", "today", "half", "pbr", "limit"}
    assert named["today"].consequences.meets_objective == found.long_run.meets_objective
    assert named["half"].consequences.meets_objective == halved.long_run.meets_objective
    assert named["today"].exceedance["pbr"] == found.limit("pbr").exceedance.value
    assert named["pbr"].exceedance["pbr"] == 0
    for step in found.options.steps:
        is_within = step.bycatch.median <= found.long_run.sustainable.value
        assert (step.consequences.meets_objective.value >= 0.95) == is_within


def test_without_a_projection_or_abundance_options_are_rates_and_risks(assess):
    options = reference(assess, "bycatch.rate = 0.03", draws=20).options
    assert options.unit == "rate"
    for step in options.steps:
        assert step.consequences is None
        assert step.exceedance["rmax"] == (step.bycatch.median > plain_lambda() - 1)


def three_generations():
    ages = np.arange(7, 2000)
    return 3 * np.average(ages, weights=0.96**ages)


@pytest.mark.parametrize(("left", "falls"), [(0.72, []), (0.68, ["30"]), (0.45, ["30", "50"])])
def test_red_list_declines_at_a_constant_rate(assess, left, falls):
    rate = 1 - left ** (1 / three_generations()) / float(plain_lambda())
    found = reference(assess, f"bycatch.rate = {rate}", draws=20).red_list
    assert found.years.median == pytest.approx(three_generations())
    assert [fall for fall, x in found.chances.items() if x.value] == falls


@pytest.mark.parametrize("caught", [120, 165, 172, 176, 230])
def test_red_list_declines_outrun_a_short_projection(assess, caught):
    def run(years):
        changes = f"abundance.estimate = 5000\nbycatch.annual = {caught}\nprojection = "
        return reference(assess, changes + f"{{ depletion = 0.9, years = {years} }}", draws=20)

    path = run(100).outlook.path.median
    left = np.interp(three_generations(), range(101), path) / 0.9
    expected = {str(x): float(left <= 1 - x / 100) for x in (30, 50, 80)}
    assert {fall: x.value for fall, x in run(5).red_list.chances.items()} == expected


def test_the_red_lists_window_has_its_bounds(assess):
    for adult, years in (0.3, 10), (0.995, 100):
        changes = f"survival.adult = {adult}\nreproduction.age_at_first_birth = 2\nbycatch.rate = 0"
        assert reference(assess, changes, draws=20).red_list.years.median == years


def test_coverage_has_curtis_and_carrettas_value_and_gives_its_cv():
    assert coverage_needed(1000 * 0.01, 2) == pytest.approx(0.690, abs=0.0005)
    rng, watched = np.random.default_rng(1), round(1000 * coverage_needed(1000 * 0.05, 3))
    seen, unseen = (
        rng.negative_binomial(n * 0.025, 1 / 3, 100_000) for n in (watched, 1000 - watched)
    )
    assert np.std(seen * 1000 / watched - seen - unseen) / 50 == pytest.approx(0.3, rel=0.02)


def test_coverage_of_stated_fleets_is_at_their_latest_effort(assess, tmp_path):
    stored = assess(
        """
        bycatch.fleets.nets = { catch_rate = 0.01, effort = { 2019 = 50, 2020 = 1000 } }
        bycatch.fleets.gone = { catch_rate = 0.01, effort = { 2019 = 900, 2020 = 0 } }
        abundance.estimate = 5000
        """,
        draws=20,
    )
    Result(stored).save(tmp_path / "out", report=False)
    found = json.loads((tmp_path / "out/summary.json").read_text())["scenarios"]["base"]
    (nets,) = found["observer_coverage"]
    assert (nets["fleet"], nets["watched"]) == ("nets", None)
    assert nets["needed"]["median"] == pytest.approx(0.690, abs=0.0005)
    assert found["red_list"]["30"]["value"] == 0


@pytest.mark.slow
@pytest.mark.long
def test_coverage_of_observed_fleets_follows_their_captures(assess):
    rows = "".join(f"{y},a,5000,10000,200,100\n{y},b,5000,8000,40,20\n" for y in range(2015, 2021))
    table = {"o.csv": "year,fleet,observed_effort,total_effort,animals,events\n" + rows}
    a, b = reference(assess, 'bycatch.observer.file = "o.csv"', table, 2000).observer_coverage
    assert (a.watched, b.watched) == (0.5, 0.625)
    assert a.dispersion == pytest.approx(3, rel=0.05)
    assert a.needed.median == pytest.approx(3 / (3 + 0.09 * 400), rel=0.06)
    assert b.needed.median == pytest.approx(3 / (3 + 0.09 * 64), rel=0.06)


def test_the_mixtures_weights_are_those_of_a_flat_dirichlet(assess):
    weights = reference(assess, 'survival.model = "life_tables"', draws=20).life_table_weights
    drawn = np.random.default_rng(1).dirichlet(np.ones(7), 100_000)[:, 0]
    assert [each.label for each in weights][-1] == "Killer whale"
    expected = np.quantile(drawn, [0.05, 0.5, 0.95])
    assert list(vars(weights[0].prior).values()) == pytest.approx(expected, rel=0.05)
