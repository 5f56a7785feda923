"""Made-up stocks on which advice can go wrong, against their exact answers.

Those come from quadrature or long simulation, apart from the package. The data have no noise.
"""

import json
import shutil

import numpy as np
import pytest

import bayesdolphin
from tests.support import ROOT, in_full, leslie_lambda


@pytest.fixture
def case(tmp_path):
    """A case's summary.json, its printed advice, and the names of the checks above that."""

    def case(name, old="", new="", draws=4000):
        file = shutil.copytree(ROOT / "tests/fixtures/stocks" / name, tmp_path / name) / "case.toml"
        file.write_text(file.read_text().replace(old, new))
        result = bayesdolphin.assess(bayesdolphin.load(file), draws=draws)
        result.save(tmp_path / "out", report=False)
        assert [each.message for each in result.checks if each.status == "fail"] == []
        found = json.loads((tmp_path / "out/summary.json").read_text())
        found = found["scenarios"].get("base", found)
        return found, result, {each.name for each in result.checks if each.stands_above_advice}

    return case


def span(found, name):
    return [found["quantities"][name][key] for key in ("q05", "median", "q95")]


@pytest.mark.slow
@pytest.mark.long
def test_young_caught(case):
    found, _, warnings = case("young_caught")
    assert span(found, "rmax") == pytest.approx([0.034, 0.047, 0.068], abs=0.003)
    assert span(found, "depletion")[1] == pytest.approx(0.94, abs=0.015)
    assert "survey_trend" not in warnings


@pytest.mark.slow
@pytest.mark.long
def test_unrecorded_deaths_are_warned_of(case):
    _, result, warnings = case("unrecorded_deaths")
    assert "survey_trend" in warnings
    assert "removals_multiplier" in repr(result)


@pytest.mark.slow
@pytest.mark.long
def test_unrecorded_deaths_are_allowed_for(case):
    multiplier = 'removals_multiplier = { dist = "uniform", lower = 1, upper = 10 }\ninitial_'
    found, _, warnings = case("unrecorded_deaths", "initial_", multiplier)
    assert span(found, "depletion") == pytest.approx([0.51, 0.69, 0.91], abs=0.025)
    assert span(found, "bycatch") == pytest.approx(
        [96 * x for x in span(found, "removals_multiplier")]
    )
    assert "survey_trend" not in warnings


@pytest.mark.slow
@pytest.mark.long
def test_ages_while_falling(case):
    found, _, warnings = case("ages_while_falling")
    assert span(found, "rmax") == pytest.approx([0.030, 0.038, 0.049], abs=0.002)
    assert span(found, "depletion")[1] == pytest.approx(0.65, abs=0.015)
    assert not warnings & {"growth_is_present", "double_counting", "posterior_predictive"}


@pytest.mark.long
@pytest.mark.slow
def test_bottleneck(case):
    found, result, _ = case("bottleneck")
    assert span(found, "rmax")[1] == pytest.approx(0.032, abs=0.003)
    assert span(found, "carrying_capacity")[1] == pytest.approx(12_070, rel=0.025)
    assert span(found, "depletion")[1] == pytest.approx(0.54, abs=0.02)
    assert f"could grow by {span(found, 'rmax')[1]:.1%}" in repr(result)


@pytest.mark.thorough
def test_slow_collapse(case):
    found, result, _ = case("slow_collapse")
    assert found["sustainable_bycatch"] == pytest.approx(194, abs=1)
    assert found["bycatch_limit"] == pytest.approx(220, abs=1)
    assert found["collapse"]["value"] == 1
    assert "dies out sooner or later" in in_full(result)
    assert "the limit is 190 animals a year.\nBycatch must fall" in repr(result)
    assert "dies out sooner or later" in result.report()


def test_falling_surveys(case):
    found, _, warnings = case("falling_surveys")
    assert found["nmin"] == pytest.approx(458, rel=0.025)
    assert found["limits"]["pbr"]["animals"]["median"] == pytest.approx(4.6, abs=0.12)
    assert found["exceedance"]["pbr"] == 1
    assert span(found, "trend")[1] == pytest.approx(-0.083, abs=0.005)
    assert "survey_trend" in warnings


def test_stated_rate(case):
    found, _, _ = case("stated_rate")
    assert span(found, "final_depletion")[1] == pytest.approx(0.77, abs=0.005)
    assert found["bycatch_limit_unit"] == "animals"


def test_a_stated_rate_can_still_be_held_as_a_number(case):
    found, _, _ = case("stated_rate", "depletion", 'bycatch = "number"\ndepletion')
    assert span(found, "final_depletion")[1] == pytest.approx(0.95, abs=0.005)


@pytest.mark.slow
@pytest.mark.long
def test_rising_effort(case):
    found, result, warnings = case("rising_effort")
    assert span(found, "bycatch")[1] == pytest.approx(100, rel=0.03)
    assert span(found, "bycatch_latest")[1] == pytest.approx(220, rel=0.03)
    assert "changing_effort" in warnings
    # At 0.7 K, Lotka's equation gives a lambda of 1.0279, so 244.5 a year hold the stock level. The
    # 250 animals seen put the latest bycatch over that with a chance of 0.042. At 100 it is nil.
    assert found["projection"]["decline"]["value"] == pytest.approx(0.042, abs=0.015)
    by_year = [each["animals"]["median"] for each in found["bycatch_by_fleet"]]
    assert by_year == pytest.approx([20, 40, 80, 140, 220], rel=0.05)
    assert "Bycatch by fleet and year" in result.report()


@pytest.mark.long
@pytest.mark.thorough
def test_small_stock(case):
    found, _, _ = case("small_stock")
    assert found["sustainable_bycatch"] == pytest.approx(0.39, abs=0.03)


@pytest.mark.slow
@pytest.mark.long
def test_small_and_unsteady(case):
    scenarios = case("small_and_unsteady")[0]["scenarios"].values()
    assert [x["sustainable_bycatch"] for x in scenarios] == pytest.approx([1.88, 1.24], rel=0.06)


def test_share_of_stock(case):
    found, _, _ = case("share_of_stock")
    assert found["sustainable_bycatch"] == pytest.approx(0.0332, abs=0.0001)
    assert span(found, "final_depletion")[1] == pytest.approx(0.62, abs=0.005)


@pytest.mark.long
@pytest.mark.slow
def test_falling_history(case):
    found, result, _ = case("falling_history")
    assert "The chance that the stock is declining is over 99%" in in_full(result)
    assert [found["red_list"][fall]["value"] for fall in ("30", "50", "80")] == [1, 1, 1]


@pytest.mark.thorough
def test_may_not_grow(case):
    found, result, _ = case("may_not_grow", draws=40_000)
    assert found["sustainable_bycatch"] is None
    assert found["viable"]["value"] == pytest.approx(0.80, abs=0.01)
    assert found["sustainable_bycatch_if_viable"] == pytest.approx(21.3, rel=0.06)
    assert "That is the chance that the stock cannot grow." in in_full(result)


@pytest.mark.long
@pytest.mark.thorough
def test_may_not_grow_with_known_growth(case):
    known = """[growth]
rmax = { dist = "uniform", lower = 0.01, upper = 0.1 }
[scenarios.first]
[scenarios.slow]
reproduction.calving_interval = 4
[survival]"""
    found, _, _ = case("may_not_grow", "[survival]", known, draws=20_000)
    first, slow = found["scenarios"].values()
    assert first["sustainable_bycatch"] == pytest.approx(80, rel=0.04)
    assert span(first, "lambda")[1] == pytest.approx(1.038, abs=0.001)
    grid = [
        leslie_lambda(x, interval=4) for x in np.linspace(0.9, 0.98, 201)
    ]  # her own prior on growth bears on every scenario
    assert span(slow, "lambda")[1] == pytest.approx(
        np.median([x for x in grid if x > 1.01]), abs=0.001
    )
    assert slow["decline"]["value"] == 0


@pytest.mark.thorough
def test_two_hypotheses(case):
    found, result, _ = case("two_hypotheses")
    medians = [span(each, "bearable_bycatch")[1] for each in found["scenarios"].values()]
    assert medians == pytest.approx([415, 160], rel=0.015)
    assert (
        'the limit is 73 animals a year in the scenario "Every 4 years"'
        in repr(result).split("\n")[1]
    )


@pytest.mark.long
@pytest.mark.thorough
def test_two_hypotheses_weighed(case):
    found, result, _ = case("two_hypotheses", ' years"]\n', ' years"]\nweight = 1\n', 20_000)
    assert found["combined"]["sustainable_bycatch"] == pytest.approx(82.8, rel=0.03)
    assert found["combined"]["meets_objective"]["value"] == pytest.approx(0.73, abs=0.01)
    assert "\nBycatch is too high. " in repr(result)


@pytest.mark.long
@pytest.mark.thorough
def test_good_and_bad_years(case):
    _, result, _ = case("good_and_bad_years")
    assert "and on average after" in repr(result)
    assert "stays there" not in result.report()


@pytest.mark.thorough
def test_adults_caught(case):
    found, result, _ = case("adults_caught")
    assert found["sustainable_bycatch"] < 380
    assert "\nBycatch is too high. " in repr(result)
    assert "457" not in repr(result)
    assert "as if all ages were caught alike" in result.report()


def test_rising_schedule(case):
    words = in_full(case("rising_schedule")[1])
    assert "The planned bycatch is too high. The plan changes it from 50 animals to 400" in words
    assert "If today's bycatch went on, it would meet the" in words
    assert "the limit is 290 animals a year.\nThe planned bycatch must fall by 28%." in words


@pytest.mark.thorough
def test_old_survey(case):
    _, result, warnings = case("old_survey")
    assert "last counted in 1994" in repr(result)
    assert "old_surveys" in warnings


@pytest.mark.slow
@pytest.mark.long
def test_group_sizes(case):
    caught = {x["fleet"]: x["bycatch"]["median"] for x in case("group_sizes")[0]["fleets"]}
    assert caught == pytest.approx({"gillnet": 440, "pair trawl": 1600}, rel=0.05)


@pytest.mark.slow
@pytest.mark.long
def test_a_history_may_start_deeply_depleted(case):
    found, _, warnings = case("deep_start")
    assert span(found, "depletion") == pytest.approx([0.18, 0.77, 0.98], abs=0.04)
    assert "against_a_bound" not in warnings
    first, *_, last = found["abundance_by_year"]
    assert (first["year"], last["year"]) == (1995, 2025)
    assert last["animals"]["median"] == pytest.approx(span(found, "abundance")[1])
    assert span(found, "lowest_abundance")[1] == pytest.approx(first["animals"]["median"])


@pytest.mark.slow
@pytest.mark.long
def test_a_floor_that_decides_the_answer_is_warned_of(case):
    floor = 'initial_depletion = { dist = "uniform", lower = 0.2, upper = 1 }\nrmax ='
    found, result, warnings = case("deep_start", "rmax =", floor)
    assert span(found, "depletion") == pytest.approx([0.80, 0.95, 0.99], abs=0.02)
    assert "against_a_bound" in warnings
    assert "initial_depletion against the lower bound, 0.2," in repr(result)
