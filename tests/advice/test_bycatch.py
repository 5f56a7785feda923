import numpy as np
import pytest

from bayesdolphin import demography as d
from tests.support import check, eigenvalue, median, plain_lambda

SCHEDULE = d.LifeHistory(d.TwoStage(0.8, 0.96), d.ConstantFertility(7, 2.5)).schedule(10)
YOUNG = np.arange(10) < 3


def test_a_rate_multiplies_lambda(assess):
    assert median(assess("bycatch.rate = 0.02"), "lambda_with_bycatch") == pytest.approx(
        0.98 * plain_lambda()
    )


def test_vulnerability_is_scaled_so_that_deaths_add_up(assess):
    stored = assess(
        "abundance.estimate = 1000\nbycatch = { annual = 20, by_age = { from_age = [0, 3], "
        "vulnerability = [4, 1] } }"
    )
    vulnerability = np.where(YOUNG, 4, 1)
    rates = 0.02 * vulnerability / (vulnerability @ d.stable_ages(SCHEDULE, plain_lambda()))
    assert median(stored, "lambda_with_bycatch") == pytest.approx(
        eigenvalue(SCHEDULE.with_bycatch(rates))
    )


def test_rates_by_age_give_the_overall_rate(assess):
    stored, rates = (
        assess("bycatch.by_age = { from_age = [0, 3], rate = [0.05, 0.01] }"),
        np.where(YOUNG, 0.05, 0.01),
    )
    assert median(stored, "bycatch_rate") == pytest.approx(
        rates @ d.stable_ages(SCHEDULE, plain_lambda())
    )
    assert median(stored, "lambda_with_bycatch") == pytest.approx(
        eigenvalue(SCHEDULE.with_bycatch(rates))
    )


def test_fleets_share_the_year_that_is_picked(assess):
    stored = assess(
        """
        [bycatch.fleets]
        shrimp = { catch_rate = 0.1, effort = { 1995 = 100, 1998 = 1000 } }
        hake = { catch_rate = 0.5, effort = { 1998 = 2, 1995 = 20 } }
        other = { catch_rate = 1, effort = 3 }
        """
    )
    values, counts = np.unique(stored.draws("bycatch", 0), return_counts=True)
    assert (values.tolist(), counts.tolist()) == ([23, 104], [2000, 2000])


def test_draws_from_one_file_stay_paired(assess):
    rows = "".join(f"{1000 + 10 * i},{10 + 0.1 * i}\n" for i in range(100))
    stored = assess(
        'abundance.estimate.draws = "d.csv"\nbycatch.annual.draws = "d.csv"',
        {"d.csv": "abundance,bycatch\n" + rows},
    )
    np.testing.assert_allclose(stored.draws("bycatch_rate", 0), 0.01)
    assert stored.draws("abundance", 0).mean() == pytest.approx(1495)


def test_bycatch_inside_survival_is_not_counted_twice(assess):
    stored = assess(
        "survival.includes_bycatch = true\nbycatch.rate = 0.02\nscenarios = { today = {}, "
        "closed.bycatch.effort_multiplier = 0 }"
    )
    assert median(stored, "lambda_with_bycatch") == pytest.approx(plain_lambda())
    assert median(stored, "rmax") == pytest.approx(plain_lambda() / 0.98 - 1)
    assert median(stored, "lambda_with_bycatch", 1) == pytest.approx(plain_lambda() / 0.98)


def test_another_bycatch_inside_survival_is_a_revised_estimate_in_any_order(assess):
    stored = assess(
        "survival.includes_bycatch = true\nbycatch.rate = 0.02\nscenarios = { low.bycatch.rate = "
        "0.01, today = {} }"
    )
    assert median(stored, "rmax", 1) == pytest.approx(plain_lambda() / 0.98 - 1)
    assert check(stored, "revised_bycatch").stands_above_advice


def test_bycatch_that_empties_its_age_group_is_reported_and_never_called_safe(assess):
    stored = assess(
        """
        survival.max_age = 40
        abundance.estimate = 10000
        bycatch = { annual = 1000, by_age = { from_age = [0, 30], vulnerability = [0, 1] } }
        projection.depletion = 0.8
        """,
        draws=20,
    )
    assert check(stored, "impossible_bycatch").stands_above_advice
    assert stored.findings.scenarios[0].outlook.safe_bycatch.value < 200


def test_more_bycatch_than_deaths_is_reported(assess):
    assert check(
        assess("survival.includes_bycatch = true\nbycatch.rate = 0.06"), "included_bycatch"
    ).stands_above_advice


def test_fished_survival_without_a_bycatch_rate_gives_no_rmax(assess):
    assert "rmax" not in assess("survival.includes_bycatch = true").findings.scenarios[0].quantities


def test_the_calf_ceiling_holds_in_every_draw(assess):
    stored = assess(
        """
        survival.adult = { dist = "uniform", lower = 0.85, upper = 0.97 }
        survival.calf = { dist = "uniform", lower = 0.5, upper = 1 }
        survival.calf_at_most = "adult_squared"
        """
    )
    calf, adult = (stored.draws(f"{age}_survival", 0) for age in ("calf", "adult"))
    position = (calf - 0.5) / (adult**2 - 0.5)
    np.testing.assert_allclose(np.quantile(position, [0, 0.5, 1]), [0, 0.5, 1], atol=0.001)
