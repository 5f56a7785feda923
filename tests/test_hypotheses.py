"""A what-if beside weighted scenarios is the whole assessment with its keys typed in."""

import numpy as np
import pytest

import bayesdolphin
from bayesdolphin.files.overriding import overridden
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options
from tests.support import ROOT, check, leslie_lambda, summary
from tests.test_effects import STOCK

BASE = overridden(
    STOCK,
    {
        "survival": {"adult": {"dist": "beta", "mean": 0.96, "sd": 0.004}},
        "bycatch": {"fleets": {"nets": {"annual": 150}, "trawls": {"annual": 90}}},
    },
)
HYPOTHESES = {
    "fast": {"weight": 3},
    "slow": {"reproduction": {"calving_interval": 3.5}, "weight": 1},
    "few": {"abundance": {"estimate": 6000}, "projection": {"birth_cv": 0.1}, "weight": 1},
}
WHAT_IFS = {
    "closure": {"measures": {"it": {"fleets": ["trawls"], "from_year": 2030, "multiplier": 0}}},
    "noise": {"effects": {"it": {"births": 0.6, "to_year": 2035}}},
    "nothing": {},
}


def found(base, scenarios, draws=400):
    return summary(run(bayesdolphin.load(base | {"scenarios": scenarios}), Options(draws)))


@pytest.fixture(scope="module")
def whole():
    return bayesdolphin.assess(
        bayesdolphin.load(BASE | {"scenarios": HYPOTHESES | WHAT_IFS}), draws=400
    )


@pytest.mark.thorough
@pytest.mark.parametrize("name", WHAT_IFS)
def test_it_equals_the_weighted_answer_of_the_file_with_its_keys_typed_in(whole, name):
    ours = summary(whole._stored)["scenarios"][name]
    typed_in = found(overridden(BASE, WHAT_IFS[name]), HYPOTHESES)
    expected = {key: x for key, x in typed_in["combined"].items() if key != "weights"}
    del expected["sustainable_bycatch_at_shape_1"]
    assert {key: ours[key] for key in expected} == expected
    for hypothesis, own in typed_in["scenarios"].items():
        under = ours["under_hypotheses"][hypothesis]
        assert under["sustainable_bycatch"] == own["sustainable_bycatch"]
        assert under["risk"]["value"] == pytest.approx(1 - own["meets_objective"]["value"])


@pytest.mark.thorough
def test_the_order_of_hypotheses_and_what_ifs_does_not_matter(whole):
    backwards = found(BASE, dict(reversed((HYPOTHESES | WHAT_IFS).items())))
    for name, ours in summary(whole._stored)["scenarios"].items():
        assert ours | {"contrast": None} == backwards["scenarios"][name] | {"contrast": None}
    assert backwards["combined"] == summary(whole._stored)["combined"]


def test_its_draws_its_options_and_its_fleets_are_pooled_too(whole):
    scenarios = summary(whole._stored)["scenarios"]
    draws = whole.tree["posterior"].sel(scenario="nothing")
    assert np.mean(draws["abundance"] == 6000) == pytest.approx(0.2, abs=0.005)
    assert np.mean(draws["calving_interval"] == 3.5) == pytest.approx(0.2, abs=0.005)
    options = {
        each["name"]: each["meets_objective"] for each in scenarios["closure"]["catch_options"]
    }
    assert options["plan"] == scenarios["closure"]["meets_objective"]
    assert options["today"] == scenarios["nothing"]["meets_objective"]
    assert options["limit"]["value"] >= 0.95
    cut = {x["fleet"]: x["cut_alone"] for x in scenarios["nothing"]["fleets"]}["nets"]
    assert 150 * cut == pytest.approx(240 * scenarios["nothing"]["sustainable_cut"], rel=0.005)


@pytest.mark.thorough
def test_the_report_unfolds_each_what_if_and_the_workbook_has_it(whole, tmp_path):
    assert "Each what-if under each weighted scenario" in whole.report()
    assert "are pooled over all the weighted scenarios" in whole.report()
    whole.save(tmp_path, report=False)
    assert repr(bayesdolphin.open_result(tmp_path)) == repr(whole)


@pytest.mark.parametrize(
    ("rival", "what_if", "said"),
    [
        ({"projection": {"years": 50}}, {}, "they differ in their objective"),
        (
            {"survival": {"max_age": 20}},
            {"effects": {"it": {"survival": 0.9, "from_age": 30}}},
            'under "b", effects.it.from_age',
        ),
    ],
)
def test_one_that_cannot_be_pooled_is_laid_over_the_rest_of_the_file_and_says_so(
    rival, what_if, said
):
    scenarios = {"a": {"weight": 1}, "b": rival | {"weight": 1}, "c": what_if}
    stored = run(bayesdolphin.load(BASE | {"scenarios": scenarios}), Options(40))
    told = check(stored, "unpooled_what_if")
    assert (told.scenarios, told.stands_above_advice, said in told.message) == (("c",), True, True)


def test_one_that_sets_all_that_they_differ_in_is_a_plain_scenario():
    scenarios = {k: HYPOTHESES[k] for k in ("fast", "slow")}
    scenarios |= {"five": {"reproduction": {"calving_interval": 5}}}
    ours = found(STOCK, scenarios, draws=20)["scenarios"]["five"]
    assert ours["under_hypotheses"] is None
    assert ours["quantities"]["lambda"]["median"] == pytest.approx(leslie_lambda(interval=5))


@pytest.mark.thorough
def test_measure_under_hypotheses():
    file = ROOT / "tests/fixtures/stocks/measure_under_hypotheses/case.toml"
    advice = bayesdolphin.assess(bayesdolphin.load(file)).advice().loc["Pingers"]
    assert advice["risk"] == pytest.approx(0.39, abs=0.02)
    assert advice["limit"] == pytest.approx(100, rel=0.1)
