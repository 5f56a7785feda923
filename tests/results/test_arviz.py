"""A stored fit, as ArviZ's own functions see it."""

import arviz_plots
import arviz_stats
import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from scipy import special, stats

import bayesdolphin
from bayesdolphin.fit.diagnostics import groups
from tests.support import MODELS


@pytest.fixture(scope="module")
def fit(dusky, tmp_path_factory):
    dusky.save(folder := tmp_path_factory.mktemp("dusky"), report=False)
    return xr.load_datatree(folder / "posterior.nc")["fits/0"]


def test_each_female_has_her_log_likelihood_and_each_prior_its_density(fit):
    age_50, slope = (fit["posterior"][name].values for name in ("age_50", "maturity_slope"))
    ages = fit["observed_data"]["maturity_index"].values
    mature, examined = fit["observed_data"]["maturity"].values, np.array([3, 2, 4, 3, 4, 3, 1])
    assert list(ages) == [3, 4, 5, 6, 7, 8, 11]
    chance = special.expit(slope[..., None] * (ages - age_50[..., None]))
    expected = special.xlogy(mature, chance) + special.xlog1py(examined - mature, -chance)
    stored = fit["log_likelihood"]["observations"]
    assert stored.shape == (4, 1000, 20)
    np.testing.assert_allclose(stored.sum("observations_index"), expected.sum(-1), rtol=1e-4)
    prior = stats.truncnorm(-7 / 3, np.inf, 7, 3).logpdf(age_50)
    np.testing.assert_allclose(fit["log_prior"]["age_50"], prior)


@pytest.mark.filterwarnings("ignore:Estimated shape parameter")
def test_arvizs_own_functions_work_on_it(fit, dusky):
    assert list(arviz_stats.summary(fit).index) == ["age_50", "maturity_slope"]
    assert arviz_stats.loo(fit).n_data_points == 20
    assert len(arviz_stats.compare({"one": fit, "other": fit})) == 2
    ours = {x.label: x.prior for x in dusky._stored.findings.scenarios[0].power_scaling}
    theirs = float(arviz_stats.psense(fit)["age_50"])
    assert theirs == pytest.approx(ours["reproduction.maturity.age_50"], rel=1e-3)
    arviz_plots.plot_trace(fit, backend="matplotlib")
    arviz_plots.plot_trace(dusky.tree, var_names=["lambda"], backend="matplotlib")
    plt.close("all")


@pytest.mark.thorough
def test_many_observations_are_stored_by_class_with_the_same_total(fit, monkeypatch):
    monkeypatch.setattr(groups, "MOST_OBSERVATIONS", 10)
    again = bayesdolphin.assess(bayesdolphin.load(MODELS / "dusky_dolphin.toml"))
    by_class, by_animal = (x["log_likelihood"]["observations"] for x in (again.tree["fits/0"], fit))
    assert by_class.shape[-1] == 9
    np.testing.assert_allclose(by_class.values.sum(-1), by_animal.values.sum(-1), rtol=1e-5)
