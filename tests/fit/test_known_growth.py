"""A prior on maximum growth weighs the draws."""

import numpy as np
import pytest
from scipy import stats

import bayesdolphin
from bayesdolphin.workflows.examples import start_species
from tests.support import plain_lambda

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
    assert "was set aside" in repr(result)


def test_the_sheet_names_a_what_if_that_would_get_other_figures_alone(tmp_path):
    file = start_species("harbour porpoise", tmp_path)
    start, own = file.read_text("utf-8"), "[scenarios.fast]\nreproduction.calving_interval = 1.3\n"

    def assessed(scenarios):
        file.write_text(f"{start}\n{scenarios}", "utf-8")
        result = bayesdolphin.assess(bayesdolphin.load(file), draws=400)
        return result.summary().loc[("fast", "lambda"), "median"], repr(result)

    beside, alone = assessed("[scenarios.a]\n[scenarios.same]\n" + own), assessed(own)
    assert beside[0] != pytest.approx(alone[0], abs=0.002)
    assert 'So "fast" would get other figures if assessed alone.' in beside[1]
    assert "if assessed alone" not in alone[1]
    assert 'poor life histories only in "generic"' in assessed(own + "[scenarios.generic]")[1]
    assert "like for like" not in beside[1] + alone[1]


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
