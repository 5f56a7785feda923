"""Fleets, measures, other deaths and catastrophes, against values worked out apart from them."""

import numpy as np
import pytest
from scipy import stats

from tests.support import check, plain_lambda, summary

LIFE = "survival.max_age = 50\nreproduction.age_at_first_birth = 8\nyear = 2026\n"
FLEETS = "bycatch.fleets.gillnets.annual = 100\nbycatch.fleets.trawls.annual = 150\n"
STOCK = LIFE + FLEETS + "abundance.estimate = 6000\nprojection.depletion = 0.4\n"
PINGERS = 'measures.pingers = { fleets = ["gillnets"], from_year = 2029, multiplier = 0.3 }\n'
UNSURE = STOCK.replace("= 6000", '= { dist = "lognormal", median = 6000, cv = 0.1 }')


@pytest.fixture
def found(assess):
    return lambda *given, **options: summary(assess(*given, **options))["scenarios"]["base"]


def by_fleet(found, key):
    return {each["fleet"]: each[key] for each in found["fleets"]}


def test_as_it_is_the_stock_dies_out_and_either_fleet_could_save_it(found):
    base = found(STOCK)
    assert base["sustainable_bycatch"] == pytest.approx(238.1, abs=0.05)
    assert base["extinction"]["value"] == 1
    assert base["recovery_year"] == {"q05": None, "median": None, "q95": None}
    cuts = {"gillnets": 0.119, "trawls": 0.079}
    assert by_fleet(base, "cut_alone") == pytest.approx(cuts, abs=0.0005)
    assert [x["median"] for x in by_fleet(base, "share").values()] == pytest.approx([0.6, 0.4])


def test_pingers_bring_recovery_in_2049(found):
    base = found(STOCK + PINGERS)
    assert base["recovery_year"]["median"] == 2049
    assert base["quantities"]["final_depletion"]["median"] == pytest.approx(0.894, abs=0.001)
    assert base["sustainable_bycatch"] == pytest.approx(238.1, abs=0.05)
    assert by_fleet(base, "cut_alone") == {"gillnets": 0, "trawls": 0}


def test_with_no_bycatch_it_recovers_in_2032(found):
    assert found(STOCK + "measures.closure.multiplier = 0")["recovery_year"]["median"] == 2032


def test_other_deaths_come_off_the_limit(found):
    base = found(STOCK + "other_deaths.ships.annual = 60")
    assert base["sustainable_bycatch"] == pytest.approx(178.1, abs=0.05)
    assert base["sustainable_bycatch_without_other_deaths"] == pytest.approx(238.1, abs=0.05)


@pytest.mark.thorough
def test_catastrophes_lower_the_limit(found):
    stock = LIFE + FLEETS + "abundance.estimate = 10000\nprojection.depletion = 0.7\n"
    assert found(stock)["sustainable_bycatch"] == pytest.approx(291, abs=0.5)
    struck = found(stock + "projection.catastrophe = { probability = 0.02, deaths = 0.2 }")
    assert struck["sustainable_bycatch"] == pytest.approx(200, rel=0.05)


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize(
    ("floor", "lost"), [("", 0.29), ("projection.quasi_extinction = 10", 0.33)]
)
def test_a_small_stock_may_be_lost(found, floor, lost):
    stock = LIFE + "abundance.estimate = 30\nbycatch.annual = 0.8\nprojection.depletion = 0.6\n"
    assert found(stock + floor, draws=10_000)["extinction"]["value"] == pytest.approx(
        lost, abs=0.02
    )


def test_whole_animals_start_as_many_as_were_stated(assess):
    stock = "abundance.estimate = 30\nprojection = { depletion = 0.6, years = 1 }"
    animals = assess(LIFE + stock, draws=100).findings.scenarios[0].prospects.animals
    assert (animals.q05[0], animals.q95[0]) == pytest.approx((30, 30))


def test_measures_include_both_their_years_and_multiply(assess):
    measures = """
    measures.a = { fleets = ["Trawls"], from_year = 2027, to_year = 2028, multiplier = 0.5 }
    measures.b = { from_year = 2028, multiplier = 0.8 }
    projection.relative_schedule = [1, 1, 1, 1, 1, 2]
    """
    plan = assess(STOCK + measures).findings.scenarios[0].plan
    assert plan.by_year == pytest.approx([250, 175, 140, 200, 200, 400])


def test_a_measure_is_the_schedule_that_it_amounts_to(found):
    late = PINGERS.replace("2029", "2060")
    schedule = f'projection.bycatch = "number"\nprojection.schedule = {[250] * 34 + [180]}'
    planned, scheduled = found(UNSURE + late, draws=400), found(UNSURE + schedule, draws=400)
    assert 0 < planned["sustainable_cut"] < 1
    for key in ("sustainable_cut", "meets_objective", "recovery_year", "extinction"):
        assert planned[key] == pytest.approx(scheduled[key])


@pytest.mark.parametrize("plan", ["", PINGERS.replace("2029", "2060")], ids=["steady", "late"])
def test_a_fleets_own_cut_is_just_enough(found, plan):
    cut = by_fleet(found(UNSURE + plan, draws=400), "cut_alone")["trawls"]

    def meets(cut):
        measure = f'measures.cut = {{ fleets = ["trawls"], multiplier = {1 - cut} }}'
        return found(UNSURE + plan + measure, draws=400)["meets_objective"]["value"]

    assert meets(cut) >= 0.95 > meets(cut - 0.001)


def test_closing_a_small_fleet_is_not_enough(found):
    cuts = by_fleet(found(STOCK + "bycatch.fleets.pots.annual = 5"), "cut_alone")
    assert cuts["pots"] is None
    assert cuts["trawls"] == pytest.approx((255 - 238.14) / 150, abs=0.0005)


def test_without_an_objective_the_cut_is_to_the_main_limit(found):
    base = found(LIFE + FLEETS + "abundance.estimate = 6000\nother_deaths.ships.annual = 7")
    excess = 257 - 6000 * 0.04571 / 2
    cuts = by_fleet(base, "cut_alone")
    assert cuts == {"trawls": pytest.approx(excess / 150, abs=0.001), "gillnets": None}


@pytest.mark.thorough
def test_an_uncertain_measure_works_as_often_as_it_cuts_enough(found):
    """From today, the stock bears 238.1, so the gillnets may keep 0.881 of their 100."""
    left = '{ dist = "uniform", lower = 0.5, upper = 1 }'
    base = found(STOCK + f'measures.m = {{ fleets = ["gillnets"], multiplier = {left} }}')
    assert base["meets_objective"]["value"] == pytest.approx(0.3814 / 0.5, abs=0.002)


@pytest.mark.parametrize(
    "falls",
    [
        "bycatch.fleets.trawls.annual = 400\nprojection.depletion = 0.9",
        "bycatch.fleets.trawls.annual = 400\nprojection.depletion = 0.4\n"
        "measures.rest = { to_year = 2050, multiplier = 0 }",
    ],
    ids=["from above", "after a rest"],
)
def test_a_stock_that_falls_again_has_not_recovered(found, falls):
    base = found(LIFE + "abundance.estimate = 6000\n" + falls)
    assert base["projection"]["years_to_recover"]["median"] < 10
    assert base["recovery_year"]["median"] is None


def test_a_recovery_after_the_objectives_year_is_still_dated(found):
    assert found(STOCK + PINGERS + "projection.years = 10")["recovery_year"]["median"] == 2049


def test_the_chance_of_having_recovered_ends_at_that_of_meeting_the_objective(assess):
    (base,) = assess(UNSURE + PINGERS.replace("2029", "2060"), draws=400).findings.scenarios
    assert np.all(np.diff(base.prospects.recovered) >= 0)
    assert 0.1 < base.prospects.recovered[-1] < 0.9
    assert base.prospects.recovered[-1] == pytest.approx(base.long_run.meets_objective.value)


def test_a_rate_of_other_deaths_adds_to_a_rate_of_bycatch(found):
    stock = 'projection = { depletion = 0.7, bycatch = "rate" }\n'
    whole = found(stock + "bycatch.rate = 0.03")
    parts = found(stock + "bycatch.rate = 0.02\nother_deaths.hunt.rate = 0.01")
    assert parts["sustainable_bycatch"] == pytest.approx(whole["sustainable_bycatch"] - 0.01)
    assert parts["exceedance"] == whole["exceedance"]
    for key in ("final_depletion", "lambda_with_bycatch"):
        assert parts["quantities"][key] == pytest.approx(whole["quantities"][key])
    assert parts["projection"]["equilibrium"] == pytest.approx(
        whole["projection"]["equilibrium"], abs=1e-5
    )


def test_other_deaths_count_against_pbr(found):
    ships = 'other_deaths.ships.annual = { dist = "gamma", mean = 20, cv = 0.5 }'
    base = found("abundance.estimate = 6000\nbycatch.annual = 35\n" + ships)
    assert base["exceedance"]["pbr"] == pytest.approx(stats.gamma.sf(25, 4, scale=5), abs=0.001)
    (option,) = (x for x in base["catch_options"] if x["name"] == "pbr")
    assert option["exceedance"]["pbr"] == pytest.approx(0.5, abs=0.001)


def test_survival_that_includes_bycatch_includes_other_deaths(found):
    fished = "survival.includes_bycatch = true\nbycatch.rate = 0.01\nother_deaths.hunt.rate = 0.02"
    quantities = found(fished)["quantities"]
    assert quantities["lambda"]["median"] == pytest.approx(plain_lambda() / 0.97)
    assert quantities["lambda_with_bycatch"]["median"] == pytest.approx(plain_lambda())


def test_other_deaths_may_leave_nothing(assess):
    stored = assess(STOCK + "other_deaths.ships.annual = 240")
    base = summary(stored)["scenarios"]["base"]
    assert base["sustainable_bycatch"] is None
    assert base["not_viable_because"] == {"other_deaths": 1}


def test_a_stock_that_catastrophes_doom_collapses_with_no_bycatch(found):
    """Its growth over good and bad years is 1.046 x 0.7 ** 0.3, or 0.94."""
    doomed = "bycatch.effort_multiplier = 0\nprojection.catastrophe.probability = 0.3\n"
    base = found(STOCK + doomed + "projection.catastrophe.deaths = 0.3", draws=200)
    assert base["collapse"]["value"] == 1


def test_more_deaths_than_animals_are_warned_of(assess):
    stored = assess("other_deaths.a.rate = 0.6\nother_deaths.b.rate = 0.6", draws=20)
    assert check(stored, "impossible_bycatch").stands_above_advice


def test_weighted_plans_are_pooled(assess):
    both = f"[scenarios.fails]\nweight = 1\n[scenarios.works]\nweight = 3\n{PINGERS}"
    combined = summary(assess(STOCK + both))["combined"]
    assert combined["recovery_year"] == {"q05": 2049, "median": 2049, "q95": None}
    assert combined["extinction"]["value"] == 0.25
    assert combined["sustainable_cut"] == pytest.approx(1 - 238.14 / 250, abs=0.0002)


ESTIMATES = """year,fleet,group,bycatch,cv
2015,north,nets,900,0.3
2020,north,nets,100,0.3
2021,north,nets,,
2022,north,nets,140,0.5
2022,south,nets,0,
2021,south,nets,30,0.2
2022,deep,trawls,11,
"""


def test_estimates_are_averaged_by_fleet_and_added_to_stated_fleets(found):
    given = 'bycatch.estimates.file = "e.csv"\nbycatch.fleets.pots.annual = 4'
    base = found(given, {"e.csv": ESTIMATES}, draws=20_000)
    scales = np.array([(30**2 + 70**2) / 240, 6**2 / 30])  # the animals that a capture stands for
    means = np.array([120, 15]) + scales / 2 / 2  # with half a capture more, over two years
    assert base["quantities"]["bycatch"]["mean"] == pytest.approx(means.sum() + 11 + 4, rel=0.002)
    variance = means @ scales / 2
    assert base["quantities"]["bycatch"]["sd"] == pytest.approx(variance**0.5, rel=0.02)
    assert list(by_fleet(base, "bycatch")) == ["nets", "trawls", "pots"]
    assert base["tables"][0]["left_out"] == {"no estimate": 1, "a year before the last 5": 1}


def test_a_measure_may_name_a_group_or_a_fleet_in_it(assess):
    given = """
    bycatch.estimates.file = "e.csv"
    measures.a = { fleets = ["south"], from_year = 2027, multiplier = 0 }
    measures.b = { fleets = ["nets", "north"], from_year = 2028, multiplier = 0.5 }
    """
    exact = "\n".join(line.rpartition(",")[0] for line in ESTIMATES.split("\n"))
    stored = assess(STOCK.replace(FLEETS, "") + given, {"e.csv": exact}, draws=40)
    north = 140  # as exact counts, 100 and then 140 are a rise
    plan = [north + 15 + 11, north + 11, north / 2 + 11]
    assert stored.findings.scenarios[0].plan.by_year == pytest.approx(plan)


def test_rising_estimates_are_warned_of(assess):
    rows = "year,bycatch,cv\n2020,20,0.1\n2021,40,0.1\n2022,80,0.1\n2023,140,0.1\n2024,260,0.1"
    stored = assess('bycatch.estimates.file = "e.csv"', {"e.csv": rows}, draws=40)
    assert check(stored, "changing_effort").stands_above_advice
    assert stored.findings.scenarios[0].quantities["bycatch_latest"].mean == pytest.approx(
        260, rel=0.01
    )


@pytest.mark.parametrize(("start", "warns"), [(2022, True), (2023, False)])
def test_a_measure_that_the_records_may_show_is_warned_of(assess, start, warns):
    given = f"""
    bycatch.estimates.file = "e.csv"
    measures.a = {{ from_year = {start}, multiplier = 0.5 }}
    """
    stored = assess(STOCK.replace(FLEETS, "") + given, {"e.csv": ESTIMATES}, draws=40)
    assert ("early_measure" in {x.name for x in stored.findings.checks}) == warns
