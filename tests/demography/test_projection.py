import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bayesdolphin import demography as d
from bayesdolphin.demography.projection import LogisticPopulation, Noise


@st.composite
def regulations(draw):
    survival = d.TwoStage(draw(st.floats(0.8, 0.95)), draw(st.floats(0.955, 0.98)))
    fertility = d.ConstantFertility(draw(st.floats(4, 9)), draw(st.floats(2, 3)))
    history = d.LifeHistory(
        survival, fertility, draw(st.sampled_from([None, 45])), draw(st.booleans())
    )
    return d.FertilityRegulation(history.schedule(20), draw(st.floats(1, 5)))


def path(regulation, depletion, bycatch, years, as_rate=True, **options):
    population = d.AgeStructuredPopulation(regulation, depletion, **options)
    return d.project(population, np.full((years, 1), bycatch), as_rate)


PLAIN = d.FertilityRegulation(
    d.LifeHistory(d.TwoStage(0.8, 0.96), d.ConstantFertility(7, 2.5)).schedule(9)
)


@given(regulations())
def test_without_bycatch_k_holds_exactly(regulation):
    np.testing.assert_allclose(path(regulation, 1.0, 0, 50), 1, rtol=1e-12)


@given(regulations())
def test_a_tiny_population_grows_at_lambda(regulation):
    sizes = path(regulation, 1e-12, 0, 10)[0]
    np.testing.assert_allclose(
        sizes[1:] / sizes[:-1], d.growth_rate(regulation.schedule), rtol=1e-9
    )


@given(regulations(), st.floats(0.05, 1), st.floats(0, 0.2))
def test_a_number_and_a_rate_agree_for_a_year(regulation, depletion, rate):
    by_number = path(regulation, depletion, rate * depletion, 1, as_rate=False)
    np.testing.assert_allclose(by_number, path(regulation, depletion, rate, 1))


@given(regulations(), st.floats(0, 0.5))
def test_long_projections_reach_the_solved_equilibrium(regulation, share_of_rmax):
    rate = share_of_rmax * (d.growth_rate(regulation.schedule) - 1)
    level = d.equilibrium_depletion(regulation, rate)
    assert path(regulation, 0.5, rate, 1500)[0, -1] == pytest.approx(level[0], abs=1e-4)


def test_a_projection_is_the_leslie_matrix_with_bycatch_by_age():
    selectivity, start = np.array([3, 3, 2, 1, 1, 1, 0.5, 0.5, 0.5]), PLAIN.at(0.6)
    females = 0.6 * d.stable_ages(start, d.growth_rate(start))
    for _ in range(20):
        rates = 0.01 * selectivity / (selectivity @ females)
        females = d.leslie_matrix(PLAIN.at(females.sum()).with_bycatch(rates)) @ females
    ours = path(PLAIN, 0.6, 0.01, 20, as_rate=False, selectivity=selectivity)
    assert ours[0, -1] == pytest.approx(females.sum())


def test_a_stock_that_cannot_grow_declines_at_its_lambda():
    weak = d.FertilityRegulation(PLAIN.schedule.with_bycatch(0.1))
    assert path(weak, 0.9, 0, 10)[0, -1] == pytest.approx(0.9 * d.growth_rate(weak.schedule) ** 10)
    assert np.isnan(d.max_net_productivity_level(weak))


def test_collapse_is_a_result():
    assert path(PLAIN, 0.5, 0.2, 30, as_rate=False)[0, -1] == 0
    assert d.equilibrium_depletion(PLAIN, 0.2) == 0


def test_mnpl_is_where_production_peaks():
    grid = np.linspace(0.01, 0.99, 981)
    production = grid * (d.growth_rate(PLAIN.at(grid)) - 1)
    assert d.max_net_productivity_level(PLAIN) == pytest.approx(
        grid[production.argmax()], abs=0.002
    )


def test_halving_halves_rmax():
    halved, whole = (d.growth_rate(x.schedule) - 1 for x in (PLAIN.halved(), PLAIN))
    assert halved == pytest.approx(whole / 2)


@pytest.mark.parametrize(
    "noise",
    [
        {"birth_cv": 0.3},
        {"mortality_cv": 0.3},
        {"bycatch_cv": 0.5},
        {"females_at_capacity": 1000.0},
    ],
)
def test_noise_spreads_the_future_without_shifting_it(noise):
    noisy = path(
        PLAIN, np.full(3000, 0.3), 0.02, 10, noise=Noise(np.random.default_rng(1), **noise)
    )[:, -1]
    assert noisy.std() > 0.005
    assert noisy.mean() == pytest.approx(path(PLAIN, 0.3, 0.02, 10)[0, -1], rel=0.01)


def test_the_logistic_kill_follows_the_growth():
    population = LogisticPopulation(np.array([0.5]), 0.04, 1.0)
    population.take_number(0.003)
    assert population.depletion == pytest.approx(0.5 + 0.04 * 0.25 - 0.003)


def test_threads_give_the_numbers_that_one_core_gives(monkeypatch):
    starts = np.linspace(0.01, 1, 5003)

    def with_cores(cores):
        monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", cores)
        return path(PLAIN, starts, 0.004, 100, as_rate=False)

    np.testing.assert_array_equal(with_cores(3), with_cores(1))
