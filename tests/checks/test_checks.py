from types import SimpleNamespace

import numpy as np
import pytest

from bayesdolphin.checks.of_fit.survey_trend import _slope
from tests.evidence.likelihoods.test_history import KNOWN
from tests.support import check, median

QUIET = {"r.csv": "year,bycatch\n" + "".join(f"{year},0\n" for year in range(2000, 2020))}


def series(level, change):
    rows = (f"{2000 + x},{level * np.exp(change * (x - 9))},0.1\n" for x in range(0, 20, 3))
    return "year,estimate,cv\n" + "".join(rows)


@pytest.mark.parametrize(
    ("change", "words"), [(0, "about as"), (-0.015, "removals_multiplier"), (0.02, "rise by 2.0%")]
)
def test_surveys_that_drift_from_the_history_are_reported(assess, change, words):
    found = check(assess(KNOWN, QUIET | {"s.csv": series(5000, change)}), "survey_trend")
    assert words in found.message
    assert found.stands_above_advice == bool(change)


def test_so_is_an_index_that_does(assess):
    tables = {"s.csv": "year,estimate,cv\n2010,5000,0.3\n", "i.csv": series(0.02, -0.02)}
    stored = assess(KNOWN + 'abundance.indices.ferry.file = "i.csv"', QUIET | tables)
    assert "fall by 2.0% a year" in check(stored, "survey_trend").message
    scaled = stored.findings.scenarios[0].trajectory.observed[1].by_year.median
    assert np.exp(np.log(scaled).mean()) == pytest.approx(5000)


@pytest.mark.parametrize("order", [1, -1])
def test_series_with_fitted_and_with_stated_errors_share_one_slope(order):
    years = np.arange(5.0)
    both = [
        SimpleNamespace(
            errors=SimpleNamespace(log_sd=np.full(shape, 0.2)),
            observed=SimpleNamespace(x=years),
            expected=np.ones(shape),
        )
        for shape in [(1, 5), (30, 5)][::order]
    ]
    assert _slope(both, [np.exp(0.02 * years)] * 2) == pytest.approx(np.full(30, 0.02))


@pytest.mark.parametrize(
    ("effort", "latest", "status"),
    [
        ("{ 1999 = 900, 1995 = 100 }", 93, "warn"),
        ("{ 1995 = 900, 1999 = 100 }", 13, "warn"),
        ("{ 1995 = 99, 1999 = 100 }", 13, "pass"),
    ],
)
def test_the_future_starts_from_the_latest_effort(assess, effort, latest, status):
    stored = assess(
        f"""
        abundance.estimate = 5000
        bycatch.fleets.trawl = {{ catch_rate = 0.1, effort = {effort} }}
        bycatch.fleets.other = {{ catch_rate = 1, effort = 3 }}
        projection.depletion = 0.7
        scenarios = {{ fleets = {{}}, latest.bycatch.annual = {latest} }}
        """,
        draws=20,
    )
    assert median(stored, "bycatch_latest") == latest
    assert median(stored, "final_depletion") == pytest.approx(median(stored, "final_depletion", 1))
    assert check(stored, "changing_effort").status == status
    assert len(stored.findings.scenarios[0].bycatch_by_fleet) == 3


def test_removals_that_have_just_risen_are_reported(assess):
    tables = {"s.csv": series(5000, 0), "r.csv": QUIET["r.csv"] + "2020,90\n"}
    stored = assess(KNOWN + "abundance.history.removals_multiplier = 2", tables, 20)
    assert "latest year, bycatch is about 180" in check(stored, "changing_effort").message
    assert median(stored, "bycatch") == 36
    assert "averages, it is about 36.0" in check(stored, "changing_effort").message


@pytest.mark.parametrize(
    "effort", ["[4000, 1000]", "{ high = 4000, low = 1000 }", "{ 99 = 1, 00 = 2 }"]
)
def test_effort_without_calendar_years_has_no_latest(assess, effort):
    stored = assess(f"bycatch.fleets.a = {{ catch_rate = 0.1, effort = {effort} }}", draws=20)
    assert "bycatch_latest" not in stored.findings.scenarios[0].quantities


@pytest.mark.long
@pytest.mark.slow
def test_growth_from_ages_is_called_todays_and_its_check_is_not_passed(assess):
    alive = np.append(1, 0.8 * 0.912 ** np.arange(59))  # about stationary
    rows = "".join(f"{age},{round(100 * x)}\n" for age, x in enumerate(alive))
    stored = assess(
        """
        survival.adult = "none"
        survival.ages = { file = "a.csv", sample = "living", open_age = 40 }
        abundance.estimate = 5000
        bycatch.rate = 0.005
        projection.depletion = 0.9
        """,
        {"a.csv": "age,count\n" + rows},
    )
    growth, present = stored.draws("rmax", 0), check(stored, "growth_is_present")
    assert growth.std() > 0.015  # the default growth is uncertain, and lambda with it
    assert present.stands_above_advice
    assert f"would be {np.mean((growth + 0.02) / 2 < 0.005):.0%}" in present.message
    assert "Were it 2 points lower" in present.message
    assert "does not confirm" in check(stored, "assumed_growth").message
    assert check(stored, "assumed_growth").status == "warn"
    assert not stored.findings.has_failed
