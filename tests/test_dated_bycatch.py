"""Bycatch by year: its rise, its rare captures, and the years that survival holds."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesdolphin
from bayesdolphin.checks import catalogue
from bayesdolphin.fit.sampling.stocks import completed
from bayesdolphin.model.captures import Captures
from validation.rare_captures import share_above

YEARS = np.arange(2021, 2026)
STOCK = {
    "year": 2026,
    "survival": {"model": "two_stage", "calf": 0.8, "adult": 0.95, "max_age": 50},
    "reproduction": {"age_at_first_birth": 8, "calving_interval": 2.5},
    "abundance.estimate": 10_000,
}


def estimates(bycatch, cv=np.nan, years=YEARS, **more):
    table = pd.DataFrame({"year": years, "bycatch": bycatch, "cv": cv, **more})
    return {"bycatch.estimates.file": table}


def stock(changes, draws=4000):
    return completed(bayesdolphin.load(STOCK).changed(changes).scenario().model, {}, draws, 1)


def objections(changes):
    checks = catalogue.of_file(bayesdolphin.load(STOCK).changed(changes))
    return {each.name: each for each in checks if each.status != "pass"}


def test_four_zeros_and_one_capture_are_a_gamma():
    animals = stock(estimates([0, 0, 50, 0, 0], [None, None, 1, None, None])).exposure.animals
    assert np.quantile(animals, [0.5, 0.95]) == pytest.approx([11.8, 39.1], abs=0.1)


def test_zeros_are_at_the_scale_of_the_fleets_older_estimates():
    table = estimates([50, 0, 0, 0, 0, 0], [1, *[None] * 5], np.arange(2020, 2026))
    bound = np.quantile(stock(table).exposure.animals, 0.95)
    assert bound == pytest.approx(10 * stats.gamma(0.5).ppf(0.95), rel=0.01)
    assert "exact_zeros" not in objections(table)
    assert objections(estimates([0] * 5))["exact_zeros"].stands_above_advice


@pytest.mark.parametrize("seed", range(10))
def test_any_mix_of_zeros_counts_and_cvs_gives_a_bycatch_near_its_mean(seed):
    rng = np.random.default_rng(seed)
    caught, cv = rng.choice([0, 0, 0, 7, 300], 5) * (seed > 0), rng.choice([np.nan, 0, 0.3, 1], 5)
    animals = stock(estimates(caught, cv), 400).exposure.animals
    assert caught.mean() * 0.99 <= animals.mean() <= caught.mean() + caught.max() / 10 * 1.05


def test_many_captures_keep_their_mean_and_their_error():
    animals = stock(estimates([100] * 5, 0.1)).exposure.animals
    assert (animals.mean(), animals.std()) == pytest.approx((100, 10 / 5**0.5), rel=0.002)


@pytest.mark.thorough
def test_the_truth_is_seldom_above_the_bound_of_rare_captures():
    assert share_above(3, 200)[0] <= 0.08


def test_a_steady_bycatch_is_seldom_called_rising():
    rng, fleet = np.random.default_rng(1), np.zeros(5, int)
    called = [
        Captures(YEARS, fleet, rng.poisson(20, 5), np.ones(5)).rising()[0] for _ in range(2000)
    ]
    assert 0.035 < np.mean(called) < 0.06


RISEN = [20, 22, 30, 55, 90]
OBSERVED = pd.DataFrame(
    {"year": YEARS, "observed_effort": 500, "total_effort": 500, "animals": RISEN, "events": RISEN}
)
HISTORY = {
    "abundance.surveys.file": pd.DataFrame({"year": [2022], "estimate": [9000], "cv": [0.2]}),
    "abundance.history": {"carrying_capacity": 12_000, "initial_depletion": 0.8},
    "abundance.history.removals.file": pd.DataFrame({"year": YEARS, "bycatch": RISEN}),
}
STRANDED = pd.DataFrame({"year": YEARS, "carcasses": RISEN})


@pytest.mark.parametrize(
    "source",
    [
        estimates(RISEN),
        estimates(RISEN, 0.1),
        {"bycatch.strandings": {"file": STRANDED, "recovery": 1}},
        {"bycatch.observer.file": OBSERVED},
        HISTORY,
    ],
    ids=["counts", "estimates", "strandings", "observers", "removals"],
)
def test_a_rise_in_any_source_starts_the_projection_from_its_last_year(source):
    today = stock(source, 400).exposure
    assert np.median(today.latest) == pytest.approx(90, rel=0.01)
    assert np.median(today.animals) == pytest.approx(np.mean(RISEN), rel=0.01)


@pytest.mark.parametrize("caught", [RISEN[::-1], [20, 90, 200, 300, 100], [50, 48, 52, 49, 55]])
def test_the_mean_stands_unless_the_last_year_is_surely_higher(caught):
    assert stock(estimates(caught)).exposure.latest is None


@pytest.mark.parametrize(
    ("recent", "is_rising"), [([130, 150, 140, 180, 200], True), ([150, 170, 160, 155, 165], False)]
)
def test_a_long_rise_counts_if_the_recent_years_carry_it_on(recent, is_rising):
    assert stock(estimates(recent, 0.3), 20).exposure.latest is None
    longer = estimates([40, 60, 55, 80, 90, *recent], 0.3, np.arange(2016, 2026))
    assert (stock(longer, 20).exposure.latest is not None) == is_rising


def test_only_the_fleet_that_rises_starts_from_its_last_year():
    table = estimates([*RISEN, 200, 150, 100, 100, 50], years=[*YEARS] * 2, fleet=[*"aaaaabbbbb"])
    assert stock(table).exposure.latest == pytest.approx(90 + 120)


def test_old_bycatch_is_warned_of_whatever_its_source():
    effort = {"bycatch.fleets.nets": {"catch_rate": 0.1, "effort": {"2008": 900}}}
    for source in (effort, estimates([100] * 5, years=YEARS - 17)):
        assert "2008, and the advice is for 2026" in objections(source)["record_years"].message
    assert "record_years" not in objections(estimates([100] * 5, years=YEARS - 7))


def test_a_last_year_far_from_the_rest_is_warned_of_by_its_row():
    told = objections(estimates([600, 580, 13], years=[2002, 2003, 2024]))["record_years"]
    assert "The year 2024" in told.message
    assert "row 4, is 21 years from any other" in told.message


def measured(first, last):
    """Survival from sightings in those years. No test here fits them."""
    seen = [
        (x, f"{year}-06-15") for x in range(30) for year in range(first, last + 1) if (x + year) % 3
    ]
    table = pd.DataFrame([(f"D{x}", date) for x, date in seen], columns=["id", "date"])
    return {"survival.includes_bycatch": True, "survival.sightings.file": table}


RECORD = estimates([20] * 10 + [200] * 5, years=np.arange(2011, 2026))
CARCASSES = RECORD["bycatch.estimates.file"][["year", "bycatch"]].set_axis(
    ["year", "carcasses"], axis=1
)


@pytest.mark.parametrize(
    ("changes", "rate", "is_warned"),
    [
        (RECORD | measured(2011, 2021), 0.002, False),
        (RECORD | measured(2016, 2026), 0.011, False),
        (RECORD | measured(2006, 2016), 0.001, True),
        (RECORD | measured(2000, 2010), 0, True),
        (RECORD | measured(2000, 2010) | {"survival.included_rate": 0.004}, 0.004, False),
        (RECORD | {"survival.includes_bycatch": True}, 0.02, False),
        ({"bycatch.annual": 200} | measured(2000, 2010), 0.02, True),
        ({"bycatch.annual": 200} | measured(2012, 2022), 0.02, False),
        (
            {"bycatch.strandings": {"file": CARCASSES, "recovery": 0.5}} | measured(2011, 2021),
            0.004,
            False,
        ),
    ],
)
def test_survival_holds_the_bycatch_of_the_years_in_which_it_was_measured(changes, rate, is_warned):
    found = stock(changes, 20)
    assert found.included_rates == pytest.approx(rate, abs=1e-9)
    assert found.natural.survival[0, 5] == pytest.approx(0.95 / (1 - rate))
    assert ("survival_years" in objections(changes)) == is_warned


def test_an_included_rate_needs_no_bycatch():
    changes = {"survival": {"includes_bycatch": True, "included_rate": 0.01}}
    same = {"survival": {"calf": 0.8 / 0.99, "adult": 0.95 / 0.99}}
    assert stock(changes | {"projection.depletion": 0.5}).rmax == pytest.approx(stock(same).rmax)


@pytest.mark.models
@pytest.mark.parametrize(
    "source",
    [
        estimates([20] * 10 + RISEN, 0.3, np.arange(2011, 2026)),
        pytest.param(
            {"bycatch.strandings": {"file": CARCASSES, "recovery": 0.5}}, marks=pytest.mark.long
        ),
        pytest.param(
            {"bycatch.observer.file": OBSERVED.assign(total_effort=900)}, marks=pytest.mark.long
        ),
    ],
    ids=["estimates", "strandings", "observers"],
)
def test_the_pymc_model_takes_the_same_bycatch_out_of_survival(source):
    import pymc as pm

    assessment = bayesdolphin.load(STOCK).changed(source | measured(2016, 2024))
    graph, model = bayesdolphin.build_model(assessment), assessment.scenario().model
    names = [each.name for each in model.inputs if each.is_uncertain]
    *drawn, rmax = pm.draw([graph[name] for name in (*names, "rmax")], 20, random_seed=1)
    ours = completed(model, dict(zip(names, drawn, strict=True)), 20, 1, predicts=False)
    assert ours.included_rates.min() > 0
    assert ours.rmax == pytest.approx(rmax, abs=1e-7)
