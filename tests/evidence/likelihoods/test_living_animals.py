"""The likelihoods of living animals, against plain sums and against animals followed one by one."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesdolphin
from bayesdolphin.checks.of_fit.transients import SIGNIFICANT, _tested
from bayesdolphin.fit.prior_draws import PriorDraws
from tests.support import MODELS, check, median

YEARS = np.array([2001, 2002, 2003, 2005, 2006, 2009, 2010, 2011])
FLAT = '{ dist = "uniform", lower = 0.5, upper = 1 }'


def photographs(seed, survival=0.93, transients=0.0, animals=700):
    """Animals that are first seen in any year, and then live, leave or are missed by chance."""
    rng = np.random.default_rng(seed)
    first = rng.choice(YEARS[:-1], animals)[:, None]
    last = first + (rng.geometric(1 - survival, first.shape) - 1)
    last = np.where(rng.random(first.shape) < transients, first, last)
    is_met = rng.random((animals, len(YEARS))) < rng.uniform(0.4, 0.8, len(YEARS))
    return ((first == YEARS) | (is_met & (first < YEARS) & (last >= YEARS))).astype(int)


def as_table(seen):
    return {"s.csv": pd.DataFrame(seen, columns=YEARS).to_csv(index_label="id")}


def scores(assessment, which=0, **given):
    scenario = assessment.scenario()
    likelihood = scenario.model.likelihoods[which]
    draws = len(next(iter(given.values())))
    values = PriorDraws(draws, 1).of(scenario.model.parameters.values(), given)
    return likelihood.log_likelihood(values, likelihood.data())


def chance_of_history(history, survival, detection, transients):
    """By carrying the chances of being there and of being gone from survey to survey."""
    there, gone = 1 - transients, transients
    for now in range(history.argmax() + 1, len(YEARS)):
        stays = survival ** (YEARS[now] - YEARS[now - 1])
        there, gone = there * stays, gone + there * (1 - stays)
        met = detection[now - 1]
        there, gone = (there * met, 0) if history[now] else (there * (1 - met), gone)
    return there + gone


def test_sightings_score_as_their_animals_do_one_by_one(load):
    seen, rng = photographs(1, animals=60), np.random.default_rng(2)
    adult, transients = rng.uniform(0.6, 0.99, 5), rng.uniform(0, 0.6, 5)
    detection = rng.uniform(0.1, 0.9, (5, len(YEARS) - 1))
    assessment = load(
        'survival.sightings = { file = "s.csv", transients = true, emigration = 0.1 }',
        as_table(seen),
    )
    found = scores(
        assessment, adult_survival=adult, transient_share=transients, chance_seen=detection
    )
    expected = sum(
        np.log(chance_of_history(each, adult * 0.9, detection.T, transients)) for each in seen
    )
    assert np.ptp(found - expected) < 1e-6 < np.ptp(expected)


@pytest.mark.long
@pytest.mark.slow
def test_transients_are_warned_of_and_then_allowed_for(assess):
    stored = assess(
        f"""
        survival.adult = {FLAT}
        survival.sightings = {{ file = "s.csv", emigration = 0.03 }}
        scenarios.ignored = {{}}
        scenarios.allowed.survival.sightings.transients = true
        """,
        as_table(photographs(3, survival=0.96 * 0.97, transients=0.3)),
    )
    ignored, allowed = (each.quantities for each in stored.findings.scenarios)
    assert ignored["apparent_survival"].q95 < 0.9
    for name, truth in ("apparent_survival", 0.9312), ("transient_share", 0.3):
        assert abs(allowed[name].median - truth) < 2.5 * allowed[name].sd < 0.1
    assert median(stored, "adult_survival", 1) == pytest.approx(
        median(stored, "apparent_survival", 1) / 0.97
    )
    (warning,) = (x for x in stored.findings.checks if (x.name, x.status) == ("transients", "warn"))
    assert (list(warning.scenarios), warning.is_serious) == (["ignored"], True)
    assert "bycatch in it" in check(stored, "double_counting").message


@pytest.mark.thorough
def test_the_test_for_transients_seldom_cries_wolf(load):
    def alarms(transients):
        tables = (as_table(photographs(x, transients=transients, animals=300)) for x in range(60))
        read = (load('survival.sightings.file = "s.csv"', x).scenario() for x in tables)
        return sum(_tested(x.model.likelihoods[0])[2] < SIGNIFICANT for x in read)

    assert alarms(0) <= 5
    assert alarms(0.3) >= 55


REGISTER = """id,birth,death,sex,mother,first_seen
A,1980,,F,,1999
B,1985,2002,F,,2001
C,1992,,F,,2000
D,2000,2000,F,A,
E,2001,,M,B,
F,2003,,F,A,
"""
IN_THE_REGISTER = 'survival.register = { file = "r.csv", from_year = 2000 }\n'


def test_a_register_scores_each_life_from_its_entry(load):
    calf, adult = np.array([0.5, 0.7, 0.9]), np.array([0.95, 0.8, 0.9])
    found = scores(
        load(IN_THE_REGISTER, {"r.csv": REGISTER}), calf_survival=calf, adult_survival=adult
    )
    lives = {"A": adult**4, "B": adult * (1 - adult), "C": adult**4, "D": 1 - calf, "F": calf}
    assert np.ptp(found - sum(map(np.log, lives.values()))) < 1e-6


def test_a_registers_births_are_held_against_its_breeding_females(load):
    changes = (
        'reproduction = { calving = "register", age_at_first_birth = 10, age_at_last_birth = 21 }'
    )
    interval = np.array([2.0, 3, 6])
    found = scores(
        load(IN_THE_REGISTER + changes, {"r.csv": REGISTER}), 1, calving_interval=interval
    )
    breeding = np.array([1, 2, 2, 1])  # A, A and B, B and C, C
    expected = stats.poisson.logpmf([1, 1, 0, 1], breeding / interval[:, None] + 0.001).sum(axis=1)
    np.testing.assert_allclose(found, expected)


def test_calving_agrees_with_quadrature(assess):
    rows = "".join(f"d{x},{y},{'no' if (x + y) % 4 else 'yes'}\n" for x in range(6) for y in YEARS)
    stored = assess(
        'reproduction.calving.file = "c.csv"\n'
        'reproduction.calving_interval = { dist = "uniform", lower = 1, upper = 12 }',
        {"c.csv": "id,year,calf\n" + rows},
    )
    grid = np.linspace(1, 12, 5000)
    weights = stats.binom.pmf(rows.count("yes"), 48, 1 / grid)
    found = stored.findings.scenarios[0].quantities["calving_interval"]
    assert found.mean == pytest.approx(np.average(grid, weights=weights), abs=0.12)


def test_first_births_are_likeliest_at_their_mean(load):
    ages, centres = [7, 8, 8, 8, 9, 9, 10, 13], np.linspace(7, 11, 401)
    table = {"f.csv": "id,age\n" + "".join(f"d{n},{x}\n" for n, x in enumerate(ages))}
    found = scores(
        load('reproduction.first_births = { file = "f.csv", sd = 1.5 }', table),
        age_at_first_birth=centres,
    )
    assert centres[found.argmax()] == pytest.approx(np.mean(ages))
    expected = stats.norm.logpdf(ages, centres[:, None], 1.5).sum(axis=1)
    assert np.ptp(found - expected) < 1e-3


def true_lambda():
    """Of the made-up stock, with its bycatch."""
    terms = [0.82 * 0.95 ** (x - 1) * 0.5 / 3 * (x >= 9) for x in range(1, 41)]
    return np.roots([-1, *terms]).real.max()


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "truths"),
    [
        ("photo_id", {"apparent_survival": 0.95, "age_at_first_birth": 9}),
        ("register", {"calf_survival": 0.82, "adult_survival": 0.95}),
    ],
)
def test_the_worked_examples_find_their_truth(model, truths):
    result = bayesdolphin.assess(bayesdolphin.load(MODELS / f"{model}_made_up.toml"))
    found = result.summary().loc[result.exceedance().index[0]]
    truths = {"calving_interval": 3, "lambda_with_bycatch": true_lambda(), **truths}
    for name, truth in truths.items():
        assert abs(found.loc[name, "median"] - truth) < 2.5 * found.loc[name, "sd"], name
    assert found.loc["lambda_with_bycatch", "sd"] < 0.01


def test_rates_that_belie_the_registers_own_growth_are_warned_of(assess):
    register = (MODELS.parent / "data" / "made_up_register.csv").read_text()
    stored = assess(
        """
        survival = { calf = 0.82, adult = 0.95, register = { file = "r.csv", from_year = 1996 } }
        reproduction = { age_at_first_birth = 9, age_at_last_birth = 40 }
        scenarios.right.reproduction.calving_interval = 3
        scenarios.wrong.reproduction.calving_interval = 1.5
        """,
        {"r.csv": register},
    )
    found = [x for x in stored.findings.checks if x.name == "register_growth"]
    assert {(*x.scenarios, x.status) for x in found} == {("right", "pass"), ("wrong", "warn")}
