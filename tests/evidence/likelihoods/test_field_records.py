"""Photographs, strandings and old catches, from the file to the advice."""

import numpy as np
import pytest
from scipy import special, stats

from bayesdolphin import InputError, assess
from bayesdolphin.checks.of_fit.uneven_detection import _between_years, _within_years
from bayesdolphin.demography.recapture import Detection
from bayesdolphin.evidence.photographs.likelihood import Recaptures, rough_chance_seen
from bayesdolphin.model.backend import NUMPY
from validation.field_records import summarised

HISTORY = """
abundance.surveys.file = "s.csv"
[abundance.history]
removals.file = "r.csv"
carrying_capacity = 5000
"""
TABLES = {
    "s.csv": "year,estimate,cv\n2004,900,0.2\n",
    "r.csv": "year,low,high\n2000,10,30\n2001,10,30\n2003,20,20\n",
}
PERIODS = "removals_multiplier = { from_year = [2001, 2003], factor = [2, 3] }\n"


def study(load, seen, years, more=""):
    rows = "".join("".join(map(str, row * 1)) + " 1;\n" for row in seen if row.any())
    text = f'abundance.sightings = {{ file = "p.inp", occasions = {years}, marked_share = 0.5 }}'
    return load(f"{text}\n{more}", {"p.inp": rows})


def test_removals_lie_between_low_and_high_with_a_factor_for_each_period(load):
    form = load(HISTORY + PERIODS, TABLES).scenario().model.history
    values = {"removals_position": 0.25, "removals_factor_1": 2, "removals_factor_2": 3}
    removed = form.removed({name: np.array([x]) for name, x in values.items()}, NUMPY)
    assert removed.tolist() == [[15, 30, 0, 60]]


def test_a_scenario_may_state_by_period_what_the_base_states_as_one_prior(load):
    base = 'removals_multiplier = { dist = "uniform", lower = 1, upper = 2 }\n'
    scenario = load(f"{HISTORY}{base}[scenarios.a.abundance.history]\n{PERIODS}", TABLES).scenario()
    assert scenario.model.parameters["removals_factor_2"].stated_as == "3"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (HISTORY + PERIODS.replace("2003", "2030"), "a period from 2030, in which"),
        (HISTORY + PERIODS.replace("2003", "2000"), "do not rise"),
        (HISTORY + PERIODS.replace(", 3]", "]"), "needs a factor for each"),
        (
            HISTORY.replace('"r.csv"', '"r.csv"\nremovals.columns.bycatch = "low"')
            + "removals_position = 0",
            "no effect",
        ),
        ('bycatch.strandings.file = "r.csv"', "strandings.recovery is missing"),
        ('abundance.sightings.file = "r.csv"', "sightings.marked_share is missing"),
    ],
)
def test_bad_keys(load, text, said):
    with pytest.raises(InputError, match=said):
        load(text, TABLES)


def test_the_error_in_recovery_does_not_average_away(load):
    text = """
    abundance.estimate = 90000
    bycatch.strandings = { file = "c.csv", recovery = { dist = "beta", mean = 0.25, sd = 0.06 } }
    """
    table = "year,carcasses\n" + "".join(f"{year},400\n" for year in range(2015, 2025))
    (found,) = summarised(assess(load(text, {"c.csv": table}))).values()
    size = 0.25 * 0.75 / 0.06**2 - 1
    expected = 400 / stats.beta.ppf([0.95, 0.5, 0.05], 0.25 * size, 0.75 * size)
    deaths = found["quantities"]["bycatch"]
    assert [deaths[x] for x in ("q05", "median", "q95")] == pytest.approx(expected, rel=0.015)
    shares = {x["label"]: x["of_excess"] for x in found["variance_shares"]}
    assert shares["The share of carcasses recovered"] > 0.95
    assert [x["year"] for x in found["bycatch_by_fleet"]] == list(range(2020, 2025))


@pytest.mark.thorough
@pytest.mark.parametrize("years", [[2020] * 6, list(range(2020, 2028))], ids=["closed", "open"])
def test_the_test_of_uneven_detection_has_its_size_and_some_power(load, years):
    def score(rng, spread):
        chance = special.expit(rng.normal(-0.5, 0.5, len(years)) + rng.normal(0, spread, (150, 1)))
        fitted = (
            study(load, rng.random(chance.shape) < chance, years)
            .scenario()
            .model.likelihood(Recaptures)
        )
        if years[0] < years[1]:
            excess, variance = _between_years(fitted)
        else:
            data = fitted.photographs
            odds = special.logit(data.on_occasion * rough_chance_seen(data) / data.seen)
            shares = Detection(odds, None, data.of_year).frequency_shares()
            excess, variance = _within_years(fitted, shares)
        return excess / np.sqrt(variance)

    rng = np.random.default_rng(1)
    even, uneven = ([score(rng, spread) for _ in range(n)] for spread, n in ((0, 200), (1, 20)))
    assert abs(np.mean(even)) < 0.25
    assert 0.85 < np.std(even) < 1.15
    assert np.mean(np.array(uneven) > 1.645) > 0.8


@pytest.mark.slow
def test_one_season_gives_lincoln_and_petersens_estimate_over_the_marked_share(load):
    seen = np.repeat([[True, True], [True, False], [False, True]], [200, 300, 200], axis=0)
    (found,) = summarised(assess(study(load, seen, [2024, 2024]))).values()
    ((year, animals),) = (each.values() for each in found["abundance_by_year"])
    assert year == found["year"] == 2024
    assert animals["median"] == pytest.approx(500 * 400 / 200 / 0.5, rel=0.01)
    error = np.sqrt(500 * 400 * 300 * 200 / 200**3) / 0.5
    assert animals["q95"] - animals["q05"] == pytest.approx(2 * 1.645 * error, rel=0.08)
    assert animals == {key: found["quantities"]["abundance"][key] for key in animals}
