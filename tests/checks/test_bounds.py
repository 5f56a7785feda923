import numpy as np
import pytest
from scipy import stats

from bayesdolphin.checks.of_fit.bounds import is_piled
from bayesdolphin.model.distributions import Parametric

PLACES = (np.arange(4000) + 0.5) / 4000
FLAT = Parametric("uniform", (0.2, 1.0))


@pytest.mark.parametrize(
    ("peak", "sd", "expected"),
    [(0.1, 0.05, True), (0.2, 0.1, True), (0.22, 0.005, False), (0.5, 0.1, False), (0.2, 9, False)],
)
def test_a_posterior_is_piled_only_if_it_is_pushed_right_up_to_the_bound(peak, sd, expected):
    draws = stats.truncnorm.ppf(PLACES, (0.2 - peak) / sd, (1 - peak) / sd, peak, sd)
    assert is_piled(draws, FLAT, 0.2) == expected
    assert is_piled(1.2 - draws, FLAT, 1.0) == expected


def test_natural_bounds_are_not_chosen(load):
    text = """
    survival.adult = { dist = "uniform", lower = 0.9, upper = 1 }
    reproduction.calving_interval = { dist = "normal", mean = 2, sd = 1, lower = 1 }
    abundance.surveys.file = "s.csv"
    [abundance.history]
    removals.file = "r.csv"
    carrying_capacity = 5000
    removals_multiplier = { dist = "uniform", lower = 1, upper = 4 }
    """
    tables = {"s.csv": "year,estimate,cv\n2001,900,0.2\n", "r.csv": "year,bycatch\n2000,3\n"}
    found = load("survival.max_age = 40\n" + text, tables).scenario().model.parameters
    names = "adult_survival", "calving_interval", "removals_multiplier", "initial_depletion"
    assert [found[x].chosen_bounds for x in names] == [(0.9,), (), (4,), (0.01,)]
