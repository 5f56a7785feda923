import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

from bayesdolphin.model.priors import Prior

GRID = (np.arange(200_000) + 0.5) / 200_000


@pytest.mark.parametrize("dist", ["normal", "lognormal", "gamma", "beta"])
@pytest.mark.parametrize("spread", [{"sd": 0.09}, {"cv": 0.3}])
def test_moments_are_as_stated(dist, spread):
    draws = Prior(dist=dist, mean=0.3, **spread).distribution().quantile(GRID)
    assert (draws.mean(), draws.std()) == pytest.approx((0.3, 0.09), rel=1e-3)


def test_a_lognormal_median_gives_the_interval_of_dans():
    ends = (
        Prior(dist="lognormal", median=6628, cv=0.2531)
        .distribution()
        .quantile(np.array([0.025, 0.975]))
    )
    np.testing.assert_allclose(ends, [4039, 10877], rtol=0.01)


@given(
    st.sampled_from(["normal", "lognormal", "gamma", "beta", "uniform", "triangular"]),
    st.floats(0.01, 0.9),
    st.floats(0.02, 0.9),
    st.floats(0.5, 0.99),
)
def test_an_interval_holds_its_probability(dist, low, width, probability):
    interval = [low, low + width * (1 - low)]
    prior = Prior(dist=dist, interval=interval, probability=probability).distribution()
    tails = np.array([1 - probability, 1 + probability]) / 2
    np.testing.assert_allclose(prior.quantile(tails), interval, rtol=1e-6)


@pytest.mark.parametrize(
    "keys",
    [
        {"dist": "normal", "mean": 1, "sd": 2, "lower": 0.5, "upper": 3},
        {"dist": "triangular", "lower": 0.5, "mode": 0.5, "upper": 3},
        {"dist": "loguniform", "lower": 0.5, "upper": 3},
    ],
)
def test_a_truncated_density_matches_its_quantiles(keys):
    prior = Prior(**keys).distribution()
    below = integrate.quad(
        lambda x: np.exp(prior.log_density(x, 2.0)), 0.5, prior.quantile(0.7, 2.0)
    )
    assert below[0] == pytest.approx(0.7)


def test_impossible_mass_is_truncated_not_clipped(load):
    parameter = (
        load('survival.adult = { dist = "normal", mean = 0.98, sd = 0.02 }')
        .scenario()
        .model.parameters["adult_survival"]
    )
    assert parameter.mass_removed == pytest.approx(0.1587, abs=1e-4)
    assert np.mean(parameter.prior.quantile(GRID) > 0.9999) < 0.002
