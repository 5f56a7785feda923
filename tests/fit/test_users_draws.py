"""Advice from a posterior that the user has sampled herself."""

import arviz_base
import numpy as np
import pymc as pm
import pytest
from scipy import stats

import bayesdolphin
from bayesdolphin import InputError
from bayesdolphin.fit.prior_draws import PRIOR_RECORD, PriorDraws, prior_record
from tests.support import UNCERTAIN, plain_lambda

WHAT_IFS = """
scenarios.today = {}
scenarios.half.bycatch.effort_multiplier = { dist = "uniform", lower = 0.4, upper = 0.6 }
"""


def posterior_of(assessment, scenario=None, shape=(4, 500), groups=None, recorded=True, **changes):
    """What `pm.sample` would give, were the posterior the prior but for the `changes`."""
    model, count = assessment.scenario(scenario).model, np.prod(shape)
    drawn = PriorDraws(count, seed=7).of(x for x in model.inputs if x.is_uncertain) | changes
    found = {"posterior": {k: x.reshape(shape) for k, x in drawn.items() if x is not None}}
    record = prior_record(model)
    found |= {"constant_data": {PRIOR_RECORD: np.array([*record.values()])}} if recorded else {}
    dims, coords = {PRIOR_RECORD: ["name", "level"]}, {"name": list(record)}
    return arviz_base.from_dict(found | (groups or {}), dims=dims, coords=coords)


def check(result, name):
    return next((each for each in result.checks if each.name == name), None)


@pytest.mark.parametrize("shape", [(4, 500), (2, 1000), (1, 2000), (3, 667)])
def test_the_advice_is_from_her_draws_and_says_so(load, tmp_path, shape):
    assessment = load(UNCERTAIN + WHAT_IFS)
    adult = np.random.default_rng(0).normal(0.94, 0.002, np.prod(shape))
    result = bayesdolphin.assess(
        assessment, posterior=posterior_of(assessment, shape=shape, adult_survival=adult)
    )
    today, half = result.advice().to_dict("records")
    assert today["lambda"] == half["lambda"] == pytest.approx(plain_lambda(adult=0.94), abs=3e-4)
    assert half["bycatch"] == pytest.approx(today["bycatch"] / 2, rel=0.03)
    assert result.tree["posterior"].sizes["draw"] == 500
    assert [check(result, x).status for x in ("rhat", "ess")] == ["pass", "pass"]
    assert check(result, "divergences") is None  # nothing says how she sampled
    result.save(tmp_path / "out", report=False)
    assert "fitted the model herself" in repr(bayesdolphin.open_result(tmp_path / "out"))


def test_the_report_says_that_the_fit_is_hers(load):
    assessment = load(UNCERTAIN)
    hers = posterior_of(assessment, groups={"observed_data": {"<b>tags": np.ones(3)}})
    page = bayesdolphin.assess(assessment, posterior=hers, draws=400).report()
    assert "fitted the model herself" in page
    assert "your own draws, 4 chains of 500" in page
    assert "rest on data on &lt;b&gt;tags" in page


def test_her_convergence_is_checked_on_her_own_chains_and_variables(load):
    assessment, diverging = load(UNCERTAIN), np.zeros((2, 1000), bool)
    diverging[1, 333] = True
    stuck = np.random.default_rng(0).normal(np.repeat([0, 3], 1000))
    groups = {"sample_stats": {"diverging": diverging}}
    hers = posterior_of(assessment, shape=(2, 1000), groups=groups, her_own=stuck)
    result = bayesdolphin.assess(assessment, posterior=hers, draws=100)
    assert "R-hat of her_own" in check(result, "rhat").message
    assert [check(result, x).status for x in ("rhat", "divergences")] == ["fail", "fail"]
    assert result.advice()["verdict"].item() != "within"


def test_a_scenario_that_changes_a_value_which_they_hold_needs_its_own(load):
    assessment = load(UNCERTAIN + WHAT_IFS + "scenarios.poor.survival.adult = 0.93")
    with pytest.raises(InputError, match=r'"poor" changes survival.adult.*draws of its own'):
        bayesdolphin.assess(assessment, posterior=posterior_of(assessment))
    hers = {name: posterior_of(assessment, name) for name in ("poor", "today")}
    advice = bayesdolphin.assess(assessment, posterior=hers).advice()
    assert advice["lambda"].tolist() == pytest.approx(
        [plain_lambda(), plain_lambda(), plain_lambda(adult=0.93)], abs=0.002
    )


def test_draws_may_be_of_any_scenario_and_sharing_them_across_vital_rates_is_warned_of(load):
    scenarios = "scenarios.a = {}\nscenarios.b.reproduction.calving_interval = 4"
    assessment = load(UNCERTAIN + scenarios)
    hers = posterior_of(assessment, "b", groups={"observed_data": {"trend": np.ones(1)}})
    told = check(bayesdolphin.assess(assessment, posterior=hers), "shared_posterior")
    assert (told.scenarios, told.stands_above_advice) == (("a",), True)


def test_a_prior_on_growth_is_not_applied_a_second_time(load):
    assessment = load(UNCERTAIN + 'growth.rmax = { dist = "normal", mean = 0.02, sd = 0.005 }')
    hers = posterior_of(assessment)
    found = bayesdolphin.assess(assessment, posterior=hers).tree["posterior"]["adult_survival"]
    assert np.array_equal(found.values[..., 0], hers["posterior"]["adult_survival"].values)


@pytest.mark.parametrize(
    ("made", "said"),
    [
        (lambda a: posterior_of(a, abundance=None), "lacks abundance.*holds adult_survival"),
        (lambda a: posterior_of(a, recorded=False, abundance=None), "lacks abundance"),
        (
            lambda a: posterior_of(a.changed({"survival.adult.mean": 0.9})),
            "another model: survival.adult",
        ),
        (lambda a: posterior_of(a.changed({"survival.calf": 0.7})), "another model: survival.calf"),
        (
            lambda a: posterior_of(a, recorded=False, **{"lambda": np.ones(2000)}),
            "its lambda is 1.0000",
        ),
        (lambda a: posterior_of(a, adult_survival=np.full(2000, np.nan)), "outside its prior"),
        (lambda a: posterior_of(a, shape=(1, 10)), "has 10 draws"),
        (lambda a: {"bsae": posterior_of(a)}, "no scenario. Did you mean base?"),
        (lambda a: {"base": np.ones(4)}, "must be what pm.sample returns"),
        (lambda a: {}, "is empty. Give draws for: base"),
        (lambda a: "posterior.nc", "is a str"),
        (lambda a: arviz_base.from_dict({"prior": {"x": np.ones((1, 50))}}), "groups are: prior"),
    ],
)
def test_draws_that_cannot_serve_are_refused(load, made, said):
    assessment = load(UNCERTAIN)
    with pytest.raises(InputError, match=said):
        bayesdolphin.assess(assessment, posterior=made(assessment))


def test_draws_that_were_fitted_to_other_data_are_refused(load):
    assessment = load(UNCERTAIN + "reproduction.pregnancy = { pregnant = 20, mature = 50 }")
    hers = posterior_of(assessment, groups={"observed_data": {"pregnancy": np.array([30])}})
    with pytest.raises(InputError, match="fitted to other pregnancy data"):
        bayesdolphin.assess(assessment, posterior=hers)


@pytest.mark.models
def test_her_own_likelihood_reaches_the_advice(load):
    """A beta prior and her binomial tags have a beta posterior, so lambda's is known exactly."""
    assessment = load(UNCERTAIN)
    with bayesdolphin.build_model(assessment) as model:
        pm.Binomial("tags", 400, model["adult_survival"], observed=368)
        hers = pm.sample(chains=4, cores=1, random_seed=1, progressbar=False)
    result = bayesdolphin.assess(assessment, posterior=hers)
    size = 0.96 * 0.04 / 0.01**2 - 1
    adult = stats.beta(0.96 * size + 368, 0.04 * size + 32).ppf([0.05, 0.5, 0.95])
    found = result.summary().loc[("base", "lambda"), ["q05", "median", "q95"]]
    assert found.tolist() == pytest.approx([plain_lambda(adult=x) for x in adult], abs=0.001)
    assert (
        check(result, "divergences").message
        == "In the fit to tags, the sampler had no divergences."
    )
    with pytest.raises(InputError, match="another model"):
        bayesdolphin.assess(assessment.changed({"survival.max_age": 30}), posterior=hers)
