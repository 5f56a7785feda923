"""The collapsed likelihood of recaptures, against every history written out."""

import itertools

import numpy as np
import pytest
from scipy import integrate, special, stats

from bayesdolphin.demography.recapture import Detection
from bayesdolphin.model.observations import Recaptured

HISTORIES = np.array(list(itertools.product([0, 1], repeat=4)))


def chances(log_odds, spread):
    """Of each history but the empty one, given that it is not that, by adaptive quadrature."""

    def given(z):
        seen = special.expit(log_odds + spread * z)
        return np.where(HISTORIES, seen, 1 - seen).prod(axis=1) * stats.norm.pdf(z)

    each = integrate.quad_vec(given, -10, 10)[0]
    return each[1:] / (1 - each[0]), 1 - each[0]


@pytest.mark.parametrize("seed", range(6))
def test_it_equals_the_sum_over_histories(seed):
    rng = np.random.default_rng(seed)
    log_odds, spread = rng.normal(-1, 1.5, 4), seed / 3
    counts, (each, seen) = rng.integers(0, 9, 15), chances(log_odds, spread)
    found = Detection(log_odds, np.array(spread) if seed else None, np.zeros(4, int))
    times = HISTORIES[1:].sum(axis=1)
    collapsed = counts @ HISTORIES[1:], np.bincount(times, counts)[1:]
    assert found.log_likelihood(*collapsed) == pytest.approx(counts @ np.log(each), rel=1e-5)
    assert found.chance_seen == pytest.approx(seen, rel=1e-5)
    assert found.frequency_shares() == pytest.approx(np.bincount(times, each)[1:], rel=1e-4)
    assert found.occasion_shares() == pytest.approx(each @ HISTORIES[1:], rel=1e-4)


def test_simulated_counts_have_the_means_and_covariances_of_single_animals():
    log_odds, animals, draws = np.array([-2.0, 0.5, -1.0, 0.0]), 50, 20_000
    each = chances(log_odds, 1.0)[0]
    cells = np.hstack([HISTORIES[1:], np.eye(4)[HISTORIES[1:].sum(axis=1) - 1]])
    detection = Detection(log_odds[None], np.ones(1), np.zeros(4, int))
    counts = Recaptured(detection, np.array([animals])).simulate(np.random.default_rng(1), draws)
    assert counts.mean(axis=0) == pytest.approx(animals * each @ cells, abs=0.1)
    assert np.cov(counts.T) == pytest.approx(
        animals * np.cov(cells.T, aweights=each, ddof=0), abs=0.4
    )
