"""The catch limit algorithm, against known limits and a plain grid."""

import numpy as np
import pytest
from scipy import special

from bayesdolphin import InputError, assess, catch_limit
from bayesdolphin.advice.rules.catch_limit_kernel import catch_limits
from bayesdolphin.advice.rules.limit_rules import CatchLimitAlgorithm, Record
from bayesdolphin.advice.rules.records import iwc_limit
from bayesdolphin.demography.compiled import using_cores
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.model.stock import Stock
from validation.catch_limits import KNOWN, made_up_history
from validation.field_records import summarised

ONE = [(20, 10_000, 0.2)]


def on_a_grid(catches, surveys, quantile, slope, protection):
    """Cells of mu by K, each weighed by its range of depletion."""
    mu, edges = (np.arange(150)[:, None] + 0.5) / 3000, np.geomspace(0.1, 1e7, 9001) * sum(catches)
    path = [np.ones((150, 1)) * edges]
    for catch in catches:
        now = path[-1]
        path.append(np.maximum(now - catch + 1.4184 * mu * now * (1 - (now / edges) ** 2), 1e-9))
    weights = np.array([1 / (16 * np.log1p(cv**2)) for *_, cv in surveys])
    errors = np.array([np.log(seen / path[year - 1]) for year, seen, _ in surveys])
    mean, total = np.tensordot(weights, errors, 1) / weights.sum(), weights.sum()
    fit = np.exp(mean - np.tensordot(weights, (errors - mean) ** 2, 1) / 2)
    fit *= special.ndtr((np.log(1.6667) - mean - 1 / total) * np.sqrt(total))
    depletion = path[-1] / edges
    limits = slope * mu * np.maximum(depletion - protection, 0) * path[-1]
    limits, fit = ((x[:, 1:] + x[:, :-1]) / 2 for x in (limits, fit))
    mass = fit * np.maximum(np.diff(depletion), 0)
    return np.quantile(limits, quantile, weights=mass, method="inverted_cdf")


@pytest.mark.parametrize(("catches", "surveys", "limit"), KNOWN)
def test_known_limits(catches, surveys, limit):
    assert catch_limit(catches, surveys) == pytest.approx(limit, rel=0.005)


@pytest.mark.parametrize("seed", range(4))
def test_other_settings_agree_with_a_plain_grid(seed):
    rng = np.random.default_rng(seed)
    catches, surveys = made_up_history(rng, most_years=20)
    settings = {"quantile": rng.uniform(0.4, 0.9), "slope": 2, "protection": rng.uniform(0.1, 0.6)}
    expected = on_a_grid(catches, surveys, **settings)
    assert catch_limit(catches, surveys, **settings) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_a_limit_scales_with_the_animals_and_rises_with_the_quantile(seed):
    catches, surveys = made_up_history(np.random.default_rng(seed), most_years=2000)
    limits = [catch_limit(catches, surveys, quantile=x) for x in (0.01, 0.402, 0.999)]
    assert np.isfinite(limits).all()
    assert limits == sorted(limits)
    scaled = catch_limit(64 * catches, [(year, 64 * n, cv) for year, n, cv in surveys[::-1]])
    assert scaled == pytest.approx(64 * limits[1], rel=1e-3)


def test_many_futures_on_any_cores_are_each_as_if_alone():
    rng, years = np.random.default_rng(1), np.array([9, 19, 29])
    catches, estimates = rng.uniform(0, 150, (30, 40)), rng.lognormal(9, 0.2, (3, 40))
    given = catches, years, estimates, np.full(3, 0.2), (0.402, 3.0, 0.54)
    with using_cores(1):
        alone = catch_limits(*given)
    assert catch_limits(*given).tolist() == alone.tolist()
    surveys = [(year + 1, seen, 0.2) for year, seen in zip(years, estimates[:, -1], strict=True)]
    assert catch_limit(catches[:, -1], surveys) == alone[-1]


def test_in_a_trial_the_limit_is_phased_out_after_eight_years():
    record = Record(np.full((20, 1), 100.0), np.array([20]), np.array([[1e4]]), np.array([0.2]))
    limits = CatchLimitAlgorithm().limits(record, 15)[:, 0]
    assert limits / limits[0] == pytest.approx([1] * 9 + [0.8, 0.6, 0.4, 0.2, 0, 0])


@pytest.mark.parametrize(
    ("catches", "surveys", "settings", "said"),
    [
        ([100] * 19, ONE, {}, "catches end in year 19"),
        ([100] * 20, [(20, 10_000, 0)], {}, "a CV of 0"),
        ([0] * 20, ONE, {}, "no catch at all"),
        ([100] * 19 + [np.nan], ONE, {}, "catch of year 20 is nan"),
        ([100] * 20, [], {}, "one or more"),
        ("many", ONE, {}, "a list of numbers"),
        ([100] * 20, ONE, {"quantile": 40.2}, "quantile is 40.2"),
    ],
)
def test_bad_input(catches, surveys, settings, said):
    with pytest.raises(InputError, match=said):
        catch_limit(catches, surveys, **settings)


HISTORY = """
abundance.surveys.file = "s.csv"
[abundance.history]
removals.file = "r.csv"
carrying_capacity = 12000
initial_depletion = 1
"""
SURVEYS = "year,estimate,cv\n1999,9000,0.2\n2004,10000,0.2\n"


def test_the_yardstick_fills_gaps_with_zero_and_leaves_out_early_surveys(load):
    tables = {"s.csv": SURVEYS, "r.csv": "year,bycatch\n1999,0\n2000,50\n2002,70\n"}
    result = assess(load(HISTORY, tables), draws=20)
    limit = catch_limit([50, 0, 70, 0, 0], [(5, 10_000, 0.2)])
    assert summarised(result)["base"]["catch_limit_algorithm"] == pytest.approx(limit)
    assert result.exceedance().loc["base", "catch_limit_algorithm"] == 0


@pytest.mark.parametrize("removals", ["2000,0\n", "2005,40\n"])
def test_with_no_survey_after_a_catch_there_is_no_yardstick(load, removals):
    scenario = load(HISTORY, {"s.csv": SURVEYS, "r.csv": f"year,bycatch\n{removals}"}).scenario()
    values = PriorDraws(1, 1).of(scenario.model.parameters.values())
    assert iwc_limit(Stock.of(scenario.model, values, 1)) is None
