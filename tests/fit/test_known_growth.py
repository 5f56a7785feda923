"""A prior on maximum growth weighs the draws."""

import numpy as np
import pytest
from scipy import stats

import bayesdolphin
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.growth_prior import GrowthPrior
from bayesdolphin.workflows.examples import start_species
from tests.support import ROOT, check, median, plain_lambda

ADULT = 'survival.adult = { dist = "uniform", lower = 0.88, upper = 0.98 }\n'


def test_the_draws_follow_the_product_of_the_two_priors(assess):
    stored = assess(ADULT + 'growth.rmax = { dist = "normal", mean = 0.04, sd = 0.01 }', draws=8000)
    adult = np.linspace(0.88, 0.98, 400)
    rmax = np.array([plain_lambda(adult=x) - 1 for x in adult])
    weights = stats.norm(0.04, 0.01).pdf(rmax)
    found = stored.findings.scenarios[0]
    mean, kept = np.average(rmax, weights=weights), weights.mean() / weights.max()
    assert found.quantities["rmax"].mean == pytest.approx(mean, abs=4e-4)
    assert found.known_growth.ruled_out == pytest.approx(1 - kept, abs=0.01)


def test_a_prior_that_no_draw_reaches_is_refused(assess):
    with pytest.raises(bayesdolphin.InputError, match="hardly any draw reaches growth"):
        assess(ADULT + 'growth.rmax = { dist = "uniform", lower = 0.2, upper = 0.3 }')


def test_a_generic_prior_does_not_hide_a_decline_that_the_stocks_own_rates_show(tmp_path):
    file = start_species("common dolphin", tmp_path)
    own = "\n[scenarios.own]\nsurvival.adult = 0.85\n"
    file.write_text(file.read_text("utf-8") + own, "utf-8")
    result = bayesdolphin.assess(bayesdolphin.load(file), draws=200)
    assert result.summary().loc[("own", "lambda"), "median"] < 1
    assert result._stored.findings.scenarios[0].decline.value > 0.9


def test_a_prior_that_only_some_scenarios_reach_is_set_aside_in_the_rest(assess):
    prior = 'growth.rmax = { dist = "uniform", lower = 0.02, upper = 0.06 }\n'
    stored = assess(prior + "scenarios.poor.survival.adult = 0.8\nscenarios.base = {}", draws=200)
    assert median(stored, "lambda") == pytest.approx(plain_lambda(adult=0.8))
    told = check(stored, "known_growth")
    assert (told.scenarios, told.stands_above_advice) == (("poor",), True)
    assert "set aside" in told.message


def test_values_on_which_growth_does_not_depend_stay_paired(assess):
    stock = ADULT + 'abundance.estimate = { dist = "lognormal", median = 5000, cv = 0.3 }\n'
    prior = 'scenarios.b.growth.rmax = { dist = "uniform", lower = 0.02, upper = 0.06 }'
    stored = assess(stock + "scenarios.a = {}\n" + prior, draws=200)
    assert np.array_equal(stored.draws("abundance", 0), stored.draws("abundance", 1))
    assert not np.array_equal(stored.draws("lambda", 0), stored.draws("lambda", 1))


@pytest.mark.parametrize(
    "prior",
    [
        Parametric("uniform", (0.02, 0.06)),
        Parametric("triangular", (0.0, 0.03, 0.08)),
        Parametric("normal", (0.04, 0.02), lower=0.03, upper=1),
        Parametric("lognormal", (-3.2, 0.4), upper=1),
    ],
    ids=lambda prior: prior.family,
)
def test_softening_a_priors_ends_hardly_moves_its_quantiles(prior):
    grid, levels = np.linspace(-0.1, 0.3, 40_001), np.array([0.05, 0.5, 0.95])
    weights = np.exp(GrowthPrior(prior, False).log_weight(grid, NUMPY))
    softened = np.interp(levels, weights.cumsum() / weights.sum(), grid)
    assert softened == pytest.approx(prior.quantile(levels), abs=5e-5)


def test_growth_in_the_model():
    """Quadrature of the PyMC model's own density gives what `assess` draws."""
    assessment = bayesdolphin.load(ROOT / "tests/fixtures/stocks/growth_in_the_model/case.toml")
    model, log_odds = bayesdolphin.build_model(assessment), np.linspace(1.5, 5, 1200)
    (growth,) = model.replace_rvs_by_values([model["lambda"]])
    both = model.compile_fn([model.logp(), growth], inputs=model.value_vars, mode="FAST_COMPILE")
    density, growths = np.array([both({"adult_survival_logodds__": x}) for x in log_odds]).T
    ours = np.quantile(growths, [0.05, 0.95], weights=np.exp(density), method="inverted_cdf")
    assessed = bayesdolphin.assess(assessment).summary().loc[("base", "lambda"), ["q05", "q95"]]
    assert ours == pytest.approx([1.023, 1.058], abs=0.001)
    assert assessed.tolist() == pytest.approx(ours, abs=0.0005)


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ("growth.rmax = 0.04", "growth.rmax"),
        ("scenarios.a.weight = -1\nscenarios.b.weight = 1", "weight"),
        ('scenarios.a.weight = "much"\nscenarios.b.weight = 1', "weight"),
        ('year = 1990\nabundance.surveys.file = "s.csv"', "before the last survey"),
    ],
)
def test_a_mistake_is_named(faults, changes, named):
    assert named in faults(changes, {"s.csv": "year,estimate,cv\n2020,500,0.2\n"})
