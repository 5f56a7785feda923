"""Draws from another analysis keep their rows together."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bayesdolphin
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.fit.targets import shared_targets
from tests.support import plain_lambda

_Z = np.random.default_rng(1).multivariate_normal([0, 0], [[1, 0.9], [0.9, 1]], 2000)
ROWS = pd.DataFrame({"s": 1 - 0.05 * np.exp(-0.3 * _Z[:, 0]), "ci": 3 * np.exp(0.2 * _Z[:, 1])})
TABLES = {"p.csv": ROWS.to_csv(index=False), "copy.csv": ROWS.to_csv(index=False)}
BOTH = """
survival.adult = { draws = "p.csv", column = "s" }
reproduction.calving_interval = { draws = "p.csv", column = "ci" }
"""


def drawn(assessment, *names):
    posterior = bayesdolphin.assess(assessment).tree["posterior"]
    return [posterior[name].values.ravel() for name in names]


def test_each_draw_is_a_row_and_lambda_is_that_rows(load):
    adult, interval, growth = drawn(
        load(BOTH, TABLES), "adult_survival", "calving_interval", "lambda"
    )
    rows = np.abs(adult[:, None] - ROWS["s"].to_numpy()).argmin(axis=1)
    np.testing.assert_allclose(interval, ROWS["ci"][rows])
    for draw in range(5):
        assert growth[draw] == pytest.approx(plain_lambda(0.8, adult[draw], 7, interval[draw]))


def test_two_files_are_drawn_apart(load):
    apart = load(BOTH.replace("p.csv", "copy.csv", 1), TABLES)
    assert abs(np.corrcoef(drawn(apart, "adult_survival", "calving_interval"))[0, 1]) < 0.06


def test_a_fit_to_paired_rows_is_not_taken_for_a_fit_to_two_tables(load):
    data = "reproduction.pregnancy = { pregnant = 20, mature = 40 }\n"
    data += "reproduction.share_mature = { mature = 1, females = 2 }\n"
    fits = (
        [digest(target) for target, _ in shared_targets(load(text + data, TABLES).models)]
        for text in (BOTH, BOTH.replace("p.csv", "copy.csv", 1))
    )
    assert set(next(fits)).isdisjoint(next(fits))


@pytest.mark.long
@pytest.mark.parametrize("fits_both", [False, True])
@pytest.mark.slow
def test_data_reweigh_whole_rows(load, fits_both):
    changes = BOTH + "reproduction.pregnancy = { pregnant = 20, mature = 40 }\n"
    weights = stats.binom.pmf(20, 40, 1 / ROWS["ci"])
    if fits_both:
        changes += "reproduction.share_mature = { mature = 1, females = 2 }"  # which says little
    found = drawn(load(changes, TABLES), "adult_survival", "calving_interval")
    for draws, column in zip(found, ROWS.T.to_numpy(), strict=True):
        expected = np.average(column, weights=weights)
        assert abs(expected - column.mean()) > 0.8 * column.std()
        assert draws.mean() == pytest.approx(expected, abs=0.15 * column.std())
    assert stats.spearmanr(*found).statistic > 0.7


@pytest.mark.parametrize(
    ("changes", "value"),
    [
        ("survival.calf = VALUE", 0.7),
        ("survival.juvenile_years = VALUE", 2),
        ("reproduction.age_at_first_birth = VALUE", 8.5),
        ("reproduction.age_at_last_birth = VALUE", 25),
        ("reproduction.female_fraction = VALUE", 0.45),
        ("bycatch.effort_multiplier = VALUE", 0.5),
        ("bycatch.by_age = { from_age = [0, 3], vulnerability = [VALUE, 1] }", 3),
        ("projection.depletion = VALUE", 0.4),
        ("projection = { depletion = 0.5, shape = VALUE }", 1.5),
        ("projection.depletion = 0.5\ndensity_dependence.responses.adult.limit = VALUE", 0.98),
    ],
)
def test_draws_of_one_number_are_that_number_under_any_key(load, changes, value):
    def summary(stated):
        fished = "abundance.estimate = 5000\nbycatch.annual = 50\n"
        tables = {"d.csv": "x\n" + f"{value}\n" * 20}
        assessment = load(fished + changes.replace("VALUE", stated), tables)
        return bayesdolphin.assess(assessment, draws=40).summary()["median"]

    expected = summary(str(value))
    np.testing.assert_allclose(summary('{ draws = "d.csv" }')[expected.index], expected, atol=1e-9)
