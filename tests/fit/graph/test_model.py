import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
import pytest
from pymc.distributions.distribution import support_point
from scipy import stats

import bayesdolphin
from bayesdolphin import demography as d
from bayesdolphin.fit.graph.builder import target_model
from bayesdolphin.fit.targets import independent_targets
from tests.support import OF_ONE_STOCK, ROOT, UNCERTAIN, plain_lambda
from validation.calibration import FILE

HISTORIES = {
    "open": (
        lambda p: d.LifeHistory(d.TwoStage(p[0], p[1]), d.ConstantFertility(p[2], p[3])),
        [0.6, 0.9, 7.3, 3],
    ),
    "siler": (
        lambda p: d.LifeHistory(
            d.Siler(p[0], 1.0, p[1], 0.001, p[2]),
            d.ConstantFertility(p[3], 2.0, 0.5, p[4]),
            40,
            False,
        ),
        [0.3, 0.02, 0.2, 6.5, 1.2],
    ),
}


@pytest.mark.parametrize(("history", "point"), HISTORIES.values(), ids=HISTORIES)
def test_gradients_of_lambda_match_finite_differences(history, point):
    parameters, point = pt.dvector(), np.array(point)
    growth = bayesdolphin.growth_rate_tensor(history(parameters).schedule(30, pt))
    value, gradient = pytensor.function(
        [parameters], [growth, pt.grad(growth, parameters)], mode="FAST_COMPILE"
    )(point)
    up, down = (
        d.growth_rate(history(point[:, None] + h * np.eye(len(point))).schedule(30))
        for h in (1e-6, -1e-6)
    )
    assert value == pytest.approx(d.growth_rate(history(point).schedule(30)), abs=1e-12)
    np.testing.assert_allclose(gradient, (up - down) / 2e-6, atol=1e-7)


@pytest.mark.thorough
def test_lambda_is_zero_where_bycatch_takes_every_animal():
    history, point = HISTORIES["open"]
    rates = pt.dmatrix()
    schedule = history(pt.as_tensor(point)).schedule(30, pt).with_bycatch(rates)
    growth = pytensor.function(
        [rates], bayesdolphin.growth_rate_tensor(schedule), mode="FAST_COMPILE"
    )
    with np.errstate(all="ignore"):
        unfished, emptied, unknown = growth(np.repeat([[0.0], [1.0], [np.nan]], 30, axis=1))
    assert unfished == pytest.approx(d.growth_rate(history(np.array(point)).schedule(30)))
    assert emptied == 0
    assert np.isnan(unknown)


def test_the_rest_of_the_core_is_differentiable_too():
    def outcomes(adult, xp, growth_rate):
        schedule = d.LifeHistory(d.TwoStage(0.8, adult), d.ConstantFertility(3.5, 2.0)).schedule(
            6, xp
        )
        growth = growth_rate(schedule)
        return [
            d.net_reproductive_rate(schedule, xp),
            *vars(d.generation_times(schedule, growth, xp)).values(),
            d.stable_ages(schedule, growth, xp)[-1],
            d.reproductive_values(schedule, growth, xp)[2],
            d.leslie_matrix(schedule)[0, -1],
        ]

    adult = pt.dscalar()
    gradients = [pt.grad(x, adult) for x in outcomes(adult, pt, bayesdolphin.growth_rate_tensor)]
    up, down = (np.array(outcomes(0.9 + h, np, d.growth_rate)) for h in (1e-6, -1e-6))
    found = pytensor.function([adult], gradients, mode="FAST_COMPILE")(0.9)
    np.testing.assert_allclose(found, (up - down) / 2e-6, rtol=1e-6)


def test_the_users_model_has_lambda_and_can_be_extended(load):
    with bayesdolphin.build_model(load(UNCERTAIN)) as model:
        pm.Normal("trend", model["lambda_with_bycatch"], 0.01, observed=1.0)
    names = ["lambda", "lambda_with_bycatch", "adult_survival", "bycatch_rate"]
    growth, fished, adult, rate = pm.draw(
        [model[name] for name in names], random_seed=1, mode="FAST_COMPILE"
    )
    assert growth == pytest.approx(plain_lambda(adult=adult))
    assert fished == pytest.approx(growth * (1 - rate))
    assert [each.name for each in model.observed_RVs] == ["trend"]


@pytest.mark.parametrize("file", OF_ONE_STOCK, ids=lambda file: file.stem)
def test_every_worked_assessment_builds(file):
    assessment = bayesdolphin.load(file)
    model = bayesdolphin.build_model(assessment, assessment.scenarios[-1].name)
    assert 0.5 < pm.draw(model["lambda"], random_seed=1, mode="FAST_COMPILE") < 1.3


@pytest.mark.parametrize("name", ["Ages at death, Siler", "Observers, with events"])
def test_the_samplers_model_holds_no_derived_quantities(name):
    (target,) = independent_targets(bayesdolphin.load(FILE).scenario(name).model)
    model = target_model(target, swappable=False)
    assert {each.name.removesuffix("_pivoted") for each in model.free_RVs} == {
        x.name for x in target.free
    }
    assert "lambda" not in model.named_vars


@pytest.mark.parametrize("name", [each.name for each in bayesdolphin.load(FILE).scenarios][::3])
def test_every_vector_has_dims_and_coords(name):
    model = bayesdolphin.build_model(bayesdolphin.load(FILE), name)
    for each in (*model.free_RVs, *model.observed_RVs, *model.deterministics):
        dims = model.named_vars_to_dims.get(each.name, ())
        assert len(dims) == each.ndim
        for dim, length in zip(dims, each.type.shape, strict=True):
            assert length in (None, len(model.coords[dim]))


def test_a_truncated_normal_starts_at_its_median_and_the_model_can_be_intervened_on(load):
    prior = 'reproduction.age_at_first_birth = { dist = "normal", mean = 3, sd = 2 }'
    model = bayesdolphin.build_model(load(prior))
    start = support_point(model["age_at_first_birth"]).eval(mode="FAST_COMPILE")
    assert start == pytest.approx(stats.truncnorm(-1, np.inf, 3, 2).median())
    fixed = pm.do(model, {"age_at_first_birth": 7.0})
    assert fixed["lambda"].eval(mode="FAST_COMPILE") == pytest.approx(plain_lambda())


@pytest.mark.thorough
def test_forward_draws_of_a_history_follow_the_prior_on_its_size():
    assessment = bayesdolphin.load(ROOT / "tests/fixtures/stocks/bottleneck/case.toml")
    prior = {"dist": "uniform", "lower": 60_000, "upper": 90_000}  # no such stock is emptied
    model = bayesdolphin.build_model(
        assessment.changed({"abundance.history.carrying_capacity": prior})
    )
    assert "carrying_capacity_pivoted" in model.named_vars
    drawn = pm.draw(model["carrying_capacity"], 200, random_seed=1, mode="FAST_COMPILE")
    assert stats.kstest(drawn, stats.uniform(60_000, 30_000).cdf).pvalue > 0.01
