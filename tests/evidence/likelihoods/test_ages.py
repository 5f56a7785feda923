"""Ages that are sampled unevenly, in lumps, or without their calves."""

import numpy as np
import pytest
from scipy import stats

from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.model.observations import DirichletMultinomial
from tests.support import check, median

X = np.arange(400)
LX = np.where(X == 0, 1, 0.8 * 0.9 ** (X - 1.0))
LIVING = 'survival.adult = 0.9\nsurvival.ages = { file = "a.csv", sample = "living", growth = 1'


def table(counts):
    return {"a.csv": "age,count\n" + "".join(f"{x},{n}\n" for x, n in enumerate(counts) if n)}


def statuses(stored, name):
    return {(*x.scenarios, x.status) for x in stored.findings.checks if x.name == name}


def test_selectivity_weighs_each_age(load):
    changes = ", open_age = 5, selectivity = { from_age = [0, 1, 8], relative = [0.2, 1, 3] } }"
    scenario = load(LIVING + changes, table([3, 4, 5, 2, 1, 9])).scenario()
    (ages,) = scenario.model.likelihoods
    values = PriorDraws(1, 1).of(scenario.model.parameters.values())
    sampled = LX * np.select([X == 0, X < 8], [0.2, 1], 3)
    np.testing.assert_allclose(
        ages.observations(values, ages.data(), NUMPY)["ages"].shares[0],
        np.append(sampled[:5], sampled[5:].sum()) / sampled.sum(),
    )


def test_lumpy_counts_are_scipys_dirichlet_multinomial():
    totals, counts = np.array([9, 4]), np.array([[5, 0, 4], [1, 2, 1]])
    weights = np.random.default_rng(1).uniform(0.2, 30, (4, 2, 3))
    each, times = DirichletMultinomial(totals, weights).pointwise(counts.ravel())
    expected = stats.dirichlet_multinomial.logpmf(counts, weights, totals).sum(axis=1)
    assert np.ptp(each @ times - expected) < 1e-8
    draws = DirichletMultinomial(totals, weights[:1]).simulate(np.random.default_rng(2), 100_000)
    variance = stats.dirichlet_multinomial.var(weights[0], totals)
    np.testing.assert_allclose(draws.var(axis=0), variance.ravel(), rtol=0.04)


@pytest.mark.long
@pytest.mark.slow
def test_a_lumpy_sample_fails_its_check_until_overdispersion_is_allowed(assess):
    rng, shares = np.random.default_rng(1), np.append(LX[:30], LX[30:].sum()) / LX.sum()
    stored = assess(
        LIVING.replace("0.9", '"none"')
        + """, open_age = 30 }
        scenarios.plain = {}
        [scenarios.lumpy.survival.ages]
        overdispersion = { dist = "lognormal", median = 0.005, cv = 3 }
        """,
        table(rng.multinomial(3000, rng.dirichlet(shares / 0.005))),
    )
    assert statuses(stored, "posterior_predictive") == {("plain", "warn"), ("lumpy", "pass")}
    plain, lumpy = (x.quantities["adult_survival"] for x in stored.findings.scenarios)
    assert abs(lumpy.median - 0.9) < 2.5 * lumpy.sd
    assert lumpy.sd > 3 * plain.sd


def test_a_small_sample_with_none_under_three_lacks_its_calves(assess):
    """Made up. No one class is thin enough to tell, since the next ones are few too."""
    counts = [0, 0, 0, 1, 2, 2, 3, 3, 3, 4, 3, 3, 3, 2, 2, 2, 1, 1, 1, 1]
    table = "age,count\n" + "".join(f"{age},{n}\n" for age, n in enumerate(counts))
    ages = 'survival.ages = { file = "a.csv", sample = "living", growth = 1 }'
    found = check(assess(ages, {"a.csv": table}, draws=20), "missing_calves")
    assert found.status == "warn"
    assert "min_age = 3" in found.message


def test_missing_calves_are_warned_of_and_both_mends_work(assess):
    counts = np.round(60 * LX * np.where(X == 0, 0.2, 1)).astype(int)
    stored = assess(
        LIVING
        + """ }
        scenarios.plain = {}
        scenarios.cut.survival.ages.min_age = 1
        scenarios.selected.survival.ages.selectivity = { from_age = [0, 1], relative = [0.2, 1] }
        """,
        table(counts),
    )
    warned = [x for x in stored.findings.checks if (x.name, x.status) == ("missing_calves", "warn")]
    assert [(*x.scenarios, x.is_serious) for x in warned] == [("plain", True)]
    assert "min_age = 1" in warned[0].message


def test_a_whole_sample_lacks_no_calves(assess):
    stored = assess(LIVING + " }", table(np.round(60 * LX).astype(int)))
    assert check(stored, "missing_calves").status == "pass"


def test_a_siler_model_reports_calf_and_adult_survival(assess):
    stored = assess(
        'survival = { model = "siler", juvenile_hazard = 0.3, juvenile_decline = 1, '
        "constant_hazard = 0.03, senescent_hazard = 0.002, senescent_growth = 0.15 }"
    )
    x = X[:90]
    lx = np.exp(0.3 * np.expm1(-x) - 0.03 * x - 0.002 / 0.15 * np.expm1(0.15 * x))
    assert median(stored, "calf_survival") == pytest.approx(lx[1])
    assert median(stored, "adult_survival") == pytest.approx(lx[8:].sum() / lx[7:].sum())
