"""The year in which a stock is known, and what holds however its years are written."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bayesdolphin
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options
from tests.support import in_full, summary
from validation.simulator import NO_CHANCE, Biology, Effect, Stock

STOCK = {
    "year": 2026,
    "survival": {"model": "two_stage", "calf": 0.8, "adult": 0.96, "max_age": 50},
    "reproduction": {"age_at_first_birth": 8, "calving_interval": 2.5},
    "abundance": {"estimate": 10_000, "year": 2016},
    "bycatch.annual": 400,
    "projection.depletion": 0.7,
}
ADULT = {"dist": "beta", "mean": 0.96, "sd": 0.005}


def assessed(changes, draws=20, base=STOCK):
    return run(bayesdolphin.load(base).changed(changes), Options(draws))


def found(changes, draws=20, base=STOCK):
    return summary(assessed(changes, draws, base))["scenarios"]["base"]


def now(scenario, name="abundance_now"):
    return scenario["quantities"][name]["median"]


def simulated(deaths, births=lambda year: 1.0):
    """The stock in 2026, by the separate simulator. `deaths` takes the year and the abundance."""
    one, years = np.ones(1), np.arange(2016, 2026)
    biology = Biology.of_two_stages(0.8 * one, 0.96 * one, 8 * one, 2.5 * one, np.ones(50), 2.39)
    harm = Effect(0 * one, one, np.outer([1 - births(x) for x in years], np.ones(50)))
    stock = replace(Stock.stable(biology, 10_000 / 0.7 * one, 0.7 * one), effects=(harm,))
    for year in years:
        stock = stock.next_year(deaths(year, stock.abundance) * one, NO_CHANCE, None, year - 2016)
    return stock.abundance[0]


@pytest.mark.parametrize(
    ("changes", "deaths"),
    [
        ({}, lambda year, n: 400),
        ({"bycatch.rate": 0.03}, lambda year, n: 0.03 * n),
        ({"bycatch.effort_multiplier": 0}, lambda year, n: 400),
        ({"projection.relative_schedule": [0.1]}, lambda year, n: 400),
        ({"projection.bycatch": "rate"}, lambda year, n: 400),
        ({"other_deaths.ships.annual": 50}, lambda year, n: 450),
        ({"measures.ban.multiplier": 0}, lambda year, n: 400),
        (
            {"measures.ban": {"multiplier": 0, "from_year": 2020, "to_year": 2025}},
            lambda year, n: 400 * (year < 2020),
        ),
    ],
)
def test_the_stock_is_carried_to_today_under_what_was_then_in_force(changes, deaths):
    scenario = found(changes)
    assert now(scenario) == pytest.approx(simulated(deaths), rel=1e-6)
    assert now(scenario, "depletion_now") == pytest.approx(now(scenario) * 0.7 / 10_000)
    assert (now(scenario, "abundance"), now(scenario, "depletion")) == (10_000, 0.7)
    assert (scenario["abundance_year"], scenario["nmin"]) == (2016, 10_000)


def test_a_measure_that_is_over_leaves_the_future_alone():
    over = {"measures.ban": {"multiplier": 0, "from_year": 2020, "to_year": 2025}}
    assert assessed(over).findings.scenarios[0].plan.by_year == [400]


def test_an_effect_may_begin_before_today_once_the_stock_is_known():
    spill = {"births": 0.5, "from_year": 2018, "to_year": 2022}
    scenario = found({"effects.spill": spill})
    expected = simulated(lambda year, n: 400, lambda year: 0.5 if 2018 <= year <= 2022 else 1)
    assert now(scenario) == pytest.approx(expected, rel=1e-6)
    assert now(found({"effects.later.births": 0.5})) == pytest.approx(now(found({})))


def test_limits_and_shares_are_of_todays_stock():
    scenario = found({})
    assert now(scenario, "bycatch_rate") == pytest.approx(400 / now(scenario))
    assert scenario["limits"]["percent_1"]["animals"]["median"] == pytest.approx(
        now(scenario) / 100
    )
    assert scenario["limits"]["pbr"]["animals"]["median"] == pytest.approx(100)
    assert scenario["sustainable_bycatch"] < found({"abundance.year": 2026})["sustainable_bycatch"]


def test_with_no_depletion_only_a_fall_is_carried_on():
    growing, falling = (found({"projection": None, "bycatch.annual": x}) for x in (100, 800))
    assert now(growing) == 10_000
    assert now(falling) == pytest.approx(10_000 * (1.04571 * 0.92) ** 10, rel=1e-4)


def test_page_one_says_when_the_stock_was_last_counted():
    words = in_full(assessed({}).findings)
    assert "It was last counted in 2016, and is reckoned at 8,900 animals today." in words
    assert "When the stock was last counted, in 2016, it numbered 10,000 animals." in words
    assert "The model carries it on to 2026" in words


def test_chance_in_the_interim_raises_no_limit():
    steady, lucky = (
        assessed({"survival.adult": ADULT, "projection.birth_cv": cv}, 200) for cv in (0, 0.4)
    )
    assert (
        lucky.draws("bearable_bycatch", 0) <= steady.draws("bearable_bycatch", 0) * 1.0002
    ).all()


def dated_file(seed, shift):
    """Every kind of year that needs no sampler. The effort's are labels, and the rest numbers."""
    rng, today = np.random.default_rng(seed), 2026 + shift
    years = np.arange(today - 12, today - rng.integers(4))
    caught = rng.poisson(np.linspace(40, rng.uniform(10, 150), len(years)))
    bycatch = [
        {"bycatch.estimates.file": pd.DataFrame({"year": years, "bycatch": caught, "cv": 0.25})},
        {
            "bycatch.strandings": {
                "file": pd.DataFrame({"year": years, "carcasses": caught}),
                "recovery": 0.5,
            }
        },
        {
            "bycatch.fleets.nets": {
                "catch_rate": 0.9,
                "effort": {str(x): int(y) for x, y in zip(years, caught, strict=True)},
            }
        },
    ][seed % 3]
    known, start = today - int(rng.integers(1, 12)), today + int(rng.integers(-1, 6))
    return {key: STOCK[key] for key in ("survival", "reproduction", "projection.depletion")} | {
        "year": today,
        "abundance": {"estimate": int(rng.choice([400, 9000])), "year": known},
        **bycatch,
        "measures.pingers": {"multiplier": 0.5, "from_year": start, "to_year": start + 20},
        "effects.oil": {"births": 0.8, "from_year": known, "to_year": today + 3, "born_by": known},
    }


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(each, (*path, key))
    elif not isinstance(value, str):
        yield path, value


@pytest.mark.parametrize("seed", range(6))
def test_moving_every_year_alike_changes_no_number_but_the_years(seed):
    shift = int(np.random.default_rng(seed).choice([-57, -9, 31]))
    here, there = (
        dict(leaves(found({"survival.adult": ADULT}, 100, dated_file(seed, x)))) for x in (0, shift)
    )
    moved = {path: there[path] - x for path, x in here.items() if there[path] != x}
    assert here.keys() == there.keys()
    assert set(moved.values()) == {shift}
    assert all("year" in str(path) or path[-1] == "born_by" for path in moved)


def history(seed, is_filled):
    """Its size is exact, so nothing is fitted, and the two files have the very same draws."""
    rng = np.random.default_rng(seed)
    last, today = int(rng.integers(2012, 2022)), int(rng.integers(100, 350))
    years = np.arange(1995, 2026 if is_filled else last)
    caught = np.where(
        years < last - 5, np.random.default_rng(seed).integers(50, 300, 31)[: len(years)], today
    )
    own = [{"dynamics": "ages"}, {"rmax": 0.04}][seed % 2]
    return {key: STOCK[key] for key in ("year", "survival", "reproduction")} | {
        "abundance.surveys.file": pd.DataFrame({"year": [2000], "estimate": [11_000], "cv": [0.3]}),
        "abundance.history": {"carrying_capacity": 14_000, "initial_depletion": 0.8, **own},
        "abundance.history.removals.file": pd.DataFrame({"year": years, "bycatch": caught}),
        "measures.cut": {"multiplier": {"dist": "uniform", "lower": 0.3, "upper": 1}},
        "projection": {},
    }


@pytest.mark.parametrize("seed", range(6))
def test_filling_a_historys_gap_with_todays_bycatch_gives_the_same_advice(seed):
    left, filled = (found({}, 100, history(seed, x)) for x in (False, True))
    assert left["abundance_year"] < filled["abundance_year"] == 2026
    assert now(left) == pytest.approx(now(filled), rel=1e-9)
    assert now(left, "bycatch_rate") == pytest.approx(now(filled, "bycatch_rate"), rel=1e-9)
    for key in ("sustainable_bycatch", "sustainable_cut"):
        assert left[key] == pytest.approx(filled[key], rel=3e-4, abs=1e-4)
    for key in ("verdict", "meets_objective", "meets_objective_at_same_effort", "recovery_year"):
        assert left[key] == filled[key]


def test_the_trajectory_has_every_year_of_the_interim():
    result = bayesdolphin.assess(bayesdolphin.load(history(0, False)), draws=20)
    years = result.trajectory().query("measure == 'animals'")["year"]
    assert years.tolist() == list(range(1995, 2127))


SURVEYS = pd.DataFrame({"year": [2020], "estimate": [9000], "cv": [0.2]})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"abundance.year": 2027}, "abundance.year is 2027, after year, 2026.*raise year"),
        ({"abundance.surveys.file": SURVEYS}, "has a year beside its surveys.*Remove it"),
        ({"abundance.year": 1925}, "over 100 years after the stock was last known, in 1925"),
        ({"survival.included_rate": 0.01}, "write survival.includes_bycatch = true"),
        ({"effects.oil": {"births": 0.5, "from_year": 2010}}, "write abundance.year = 2010"),
        ({"effects.oil": {"births": 0.5, "to_year": 2020}}, "Give its from_year"),
        ({"measures.ban": {"multiplier": 0, "to_year": 2015}}, "so the measure is over"),
    ],
)
def test_years_that_cannot_be_are_refused_with_the_mend(changes, words):
    with pytest.raises(bayesdolphin.InputError, match=words):
        bayesdolphin.load(STOCK).changed(changes)
