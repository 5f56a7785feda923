import numpy as np
import pytest
from scipy import stats

import bayesdolphin
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.fit.targets import independent_targets, shared_targets
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.model.observations import (
    Binomial,
    LogNormal,
    Multinomial,
    NegativeBinomial,
    Poisson,
)
from tests.support import MATURITY
from validation.calibration import FILE

AGES = {"a.csv": "age,count,bycatch\n0,9,no\n1,5,yes\n2,4,no\n6,2,no\n"}
CALIBRATED = bayesdolphin.load(FILE)


def shares(assessment):
    (likelihood,) = assessment.scenario().model.likelihoods
    values = PriorDraws(1, 1).of(assessment.scenario().model.parameters.values())
    return likelihood.observations(values, likelihood.data(), NUMPY)["ages"].shares[0]


def in_cells(by_age):
    return np.append(by_age[1:4], by_age[4:].sum())


@pytest.mark.parametrize("sample", ["deaths", "living"])
@pytest.mark.parametrize("max_age", [None, 20])
def test_ages_follow_the_stable_population(load, sample, max_age):
    x = np.arange(3000.0)
    lx = np.where(x == 0, 1, 0.8 * 0.96 ** (x - 1)) * (x < (max_age or np.inf))
    expected = in_cells(1.03**-x * (-np.diff(lx, append=0) if sample == "deaths" else lx))
    changes = (
        "survival.ages = "
        f'{{ file = "a.csv", sample = "{sample}", growth = 1.03, min_age = 1, open_age = 4 }}\n'
    )
    found = shares(load(changes + (f"survival.max_age = {max_age}" if max_age else ""), AGES))
    np.testing.assert_allclose(found, expected / expected.sum())


def test_marked_deaths_compete_with_natural_ones(load):
    natural, rate = np.append(0.8, np.full(2999, 0.96)), 0.03
    alive = np.cumprod(np.append(1, natural[:-1] * (1 - rate)))
    expected = np.append(in_cells(alive * (1 - rate) * (1 - natural)), 2 * in_cells(alive * rate))
    changes = (
        'survival.ages = { file = "a.csv", sample = "deaths", min_age = 1, open_age = 4, '
        "growth = 1, bycatch = { rate = 0.03, recovery_ratio = 2 } }"
    )
    np.testing.assert_allclose(shares(load(changes, AGES)), expected / expected.sum())


@pytest.mark.parametrize(
    ("observation", "reference"),
    [
        (Binomial(np.array([9]), np.array([0.3])), stats.binom(9, 0.3)),
        (Multinomial(9, np.array([0.3, 0.7])), stats.binom(9, 0.3)),
        (Poisson(np.array([2.5])), stats.poisson(2.5)),
        (NegativeBinomial(np.array([3.0]), np.array([2.0])), stats.nbinom(2, 0.4)),
        (LogNormal(np.array([5.0]), np.array([0.3])), stats.lognorm(0.3, scale=5)),
    ],
)
def test_simulations_have_the_right_moments(observation, reference):
    draws = observation.simulate(np.random.default_rng(1), 100_000)[:, 0]
    assert (draws.mean(), draws.var()) == pytest.approx(reference.stats(), rel=0.03)


@pytest.mark.parametrize("name", [each.name for each in CALIBRATED.scenarios])
def test_pymc_and_numpy_score_the_data_alike(name):
    scenario, model = CALIBRATED.scenario(name), bayesdolphin.build_model(CALIBRATED, name)
    likelihoods = scenario.model.likelihoods
    names = list(
        dict.fromkeys(x for each in likelihoods for x in each.reads if x in model.named_vars)
    )
    of_data = [x for x in (*model.observed_RVs, *model.potentials) if not x.name.endswith("_prior")]
    evaluate = model.compile_fn(
        [model.logp(of_data), *model.replace_rvs_by_values([model[x] for x in names])],
        inputs=model.value_vars,
        mode="FAST_COMPILE",
        on_unused_input="ignore",
    )
    rng, gaps = np.random.default_rng(1), []
    for _ in range(3):
        point = {
            x.name: rng.normal(0, 0.3, [n or 2 for n in x.type.shape]) for x in model.value_vars
        }
        point |= {key: x + 11 for key, x in point.items() if key.startswith("carrying")}
        theirs, *drawn = evaluate(point)
        values = PriorDraws(1, 1).of(
            scenario.model.parameters.values(),
            {k: x[None] for k, x in zip(names, drawn, strict=True)},
        )
        gaps.append(theirs - sum(x.log_likelihood(values, x.data())[0] for x in likelihoods))
    assert np.ptp(gaps) < 1e-4  # they differ by a constant: the orderings of the same counts


def test_only_what_a_likelihood_sees_causes_another_fit(load):
    assessment = load(
        """
        reproduction.maturity.file = "m.csv"
        survival.adult = "none"
        survival.ages = { file = "a.csv", sample = "deaths" }
        scenarios.a = {}
        scenarios.interval.reproduction.calving_interval = 3
        scenarios.ogive.reproduction.maturity.ogive = true
        scenarios.growth.survival.ages.growth = 1.02
        """,
        AGES | {"m.csv": MATURITY},
    )
    assert [(target.label, names) for target, names in shared_targets(assessment.models)] == [
        ("ages", ["a", "interval", "ogive"]),
        ("maturity", ["a", "interval", "ogive", "growth"]),
        ("ages", ["growth"]),
    ]


def test_data_that_share_a_parameter_are_fitted_together(load):
    changes = (
        'reproduction.maturity.file = "m.csv"\nsurvival = { model = "life_tables", ages = { file '
        '= "a.csv", sample = "deaths" } }'
    )
    (target,) = independent_targets(load(changes, AGES | {"m.csv": MATURITY}).scenario().model)
    assert target.label == "ages and maturity"
