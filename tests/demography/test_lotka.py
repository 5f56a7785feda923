from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given

from bayesdolphin import demography as d
from bayesdolphin.demography.lotka import years_to_halve
from tests.support import eigenvalue, plain_lambda, schedules


@given(schedules())
def test_lambda_is_the_dominant_eigenvalue(schedule):
    assert d.growth_rate(schedule) == pytest.approx(eigenvalue(schedule), abs=1e-10)


@given(schedules())
def test_stable_ages_and_reproductive_values_are_the_eigenvectors(schedule):
    growth, matrix = d.growth_rate(schedule), d.leslie_matrix(schedule)
    shares, values = d.stable_ages(schedule, growth), d.reproductive_values(schedule, growth)
    np.testing.assert_allclose(matrix @ shares, growth * shares, rtol=1e-7)
    np.testing.assert_allclose(values @ matrix, growth * values, rtol=1e-7)
    assert (shares.sum(), values[0]) == pytest.approx((1, 1))


@given(schedules())
def test_r0_and_generation_times_match_sums_over_a_very_long_life(schedule):
    extra = (0, 5000 * schedule.open_ended)
    survival, fecundity = (
        np.pad(x, extra, "edge") for x in (schedule.survival, schedule.fecundity)
    )
    terms = np.cumprod(np.append(1, survival[:-1])) * fecundity
    birthdays, growth = np.arange(1, len(terms) + 1), d.growth_rate(schedule)
    times = d.generation_times(schedule, growth)
    assert d.net_reproductive_rate(schedule) == pytest.approx(terms.sum())
    assert times.cohort == pytest.approx(np.average(birthdays, weights=terms))
    assert growth**times.growth == pytest.approx(terms.sum())
    slopes = d.elasticities(schedule, growth)
    assert times.stable == pytest.approx(1 / slopes.births.sum())


@given(schedules())
def test_sensitivities_match_finite_differences(schedule):
    slopes = d.sensitivities(schedule, d.growth_rate(schedule))
    for rate in ("survival", "births"):
        nudges = 1e-7 * np.diag(getattr(schedule, rate))
        up, down = (
            d.growth_rate(replace(schedule, **{rate: getattr(schedule, rate) + sign * nudges}))
            for sign in (1, -1)
        )
        expected = getattr(slopes, rate) * getattr(schedule, rate)
        np.testing.assert_allclose(expected, (up - down) / 2e-7, atol=1e-7)


def test_draws_are_solved_as_each_would_be_alone():
    adult = np.random.default_rng(1).uniform(0.3, 0.999, (3, 3000))
    growth = d.growth_rate(
        d.LifeHistory(d.TwoStage(0.8, adult), d.ConstantFertility(7, 2.5)).schedule(9)
    )
    for index in [(0, 0), (1, 1500), (2, 2999)]:
        assert growth[index] == pytest.approx(plain_lambda(adult=adult[index]), abs=1e-10)


@pytest.mark.parametrize("calf", [1e-30, 1e-6, 1.0])
@pytest.mark.parametrize("adult", [0.01, 0.5, 0.999999])
@pytest.mark.parametrize("classes", [8, 250])
def test_extreme_rates_converge(calf, adult, classes):
    schedule = d.LifeHistory(d.TwoStage(calf, adult), d.ConstantFertility(7, 2.5)).schedule(classes)
    assert d.growth_rate(schedule) == pytest.approx(plain_lambda(calf, adult), abs=2e-4)


def test_a_stock_that_never_breeds_has_lambda_zero():
    assert d.growth_rate(d.Schedule(np.full(5, 0.9), np.zeros(5))) == 0


def test_rates_that_are_not_numbers_raise():
    with pytest.raises(ArithmeticError):
        d.growth_rate(d.Schedule(np.full(5, np.nan), np.ones(5)))


def test_generation_time_is_continuous_through_lambda_one():
    schedule = d.LifeHistory(d.TwoStage(0.8, 0.95), d.ConstantFertility(7, 3), 40).schedule()
    stationary = schedule.with_births_scaled(1 / d.net_reproductive_rate(schedule))
    times = d.generation_times(stationary, d.growth_rate(stationary))
    assert times.growth == pytest.approx(times.stable)


def test_years_to_halve():
    np.testing.assert_allclose(years_to_halve(np.array([0.5**0.1, 1, 1.1])), [10, np.inf, np.inf])
