import os
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from bayesdolphin.checks.of_fit.convergence import divergences, ess, rhat
from bayesdolphin.fit.sampling import cache, sampler
from bayesdolphin.fit.sampling.samples import Samples
from tests.support import UNCERTAIN, check, median

PREGNANCY = (
    "reproduction.pregnancy = { pregnant = %d, mature = 50 }\nreproduction.calving_interval = { "
    'dist = "lognormal", median = 2.5, cv = %r }\n'
)


def test_the_dusky_example_meets_the_paper(dusky):
    growth = dusky.summary().xs("lambda", level="quantity")["median"]
    np.testing.assert_allclose(growth, [1.0430, 1.0179], atol=0.006)
    chances = dusky.exceedance()[["rmax", "half_rmax", "quarter_rmax"]]
    np.testing.assert_allclose(chances, [[0.03, 0.28, 0.79], [0.47, 0.82, 0.98]], atol=0.08)
    assert not any(each.stands_above_advice for each in dusky.checks)
    assert list(dusky.tree["fits"].children) == ["0"]


def test_pregnancy_and_its_power_scaling_match_quadrature(assess):
    stored = assess(UNCERTAIN + PREGNANCY % (12, 0.15))
    interval = np.linspace(1, 8, 4000)
    prior, likelihood = (
        stats.lognorm.pdf(interval, np.sqrt(np.log1p(0.15**2)), scale=2.5),
        stats.binom.pmf(12, 50, 1 / interval),
    )
    assert stored.draws("calving_interval", 0).mean() == pytest.approx(
        np.average(interval, weights=prior * likelihood), abs=0.03
    )
    scaled = {each.label: each for each in stored.findings.scenarios[0].power_scaling}
    assert scaled["reproduction.calving_interval"].prior > 0.05
    assert "chances of exceeding the limits move" in check(stored, "prior_sensitivity").message


def test_a_prior_at_odds_with_the_data_is_reported_three_ways(assess):
    stored = assess(PREGNANCY % (2, 0.15))
    for name in ("prior_predictive", "posterior_predictive", "data_against_prior"):
        assert check(stored, name).stands_above_advice


def test_a_lambda_that_the_data_did_not_measure_is_reported(assess):
    stored = assess(PREGNANCY.replace("50", "2") % (1, 0.15))
    assert "calving_interval" in check(stored, "lambda_from_prior").message


def test_so_is_one_that_rests_on_the_prior_age_at_maturity(assess):
    stored = assess('reproduction.maturity.file = "m.csv"', {"m.csv": "age,mature\n0,no\n30,yes\n"})
    assert "maturity.age_50" in check(stored, "lambda_from_prior").message


def test_data_are_checked_even_when_nothing_is_sampled(assess):
    stored = assess("reproduction.pregnancy = { pregnant = 2, mature = 50 }")
    assert check(stored, "posterior_predictive").status == "warn"
    assert "rhat" not in [each.name for each in stored.findings.checks]


def test_loo_between_fixed_models_is_their_log_likelihood(assess):
    stored = assess(
        "reproduction.pregnancy = { pregnant = 10, mature = 100 }\nscenarios = { a = {}, "
        "b.reproduction.calving_interval = 10 }"
    )
    best, worse = stored.findings.scores
    assert (best.scenario, best.elpd) == ("b", pytest.approx(10 * np.log(0.1) + 90 * np.log(0.9)))
    assert worse.difference_error == pytest.approx(
        np.sqrt(100 * 0.1 * 0.9) * np.log(4 / (0.6 / 0.9))
    )
    assert check(stored, "model_comparison").status == "warn"


@pytest.mark.thorough
def test_the_cache_saves_work_and_damage_changes_no_answer(assess, tmp_path, monkeypatch):
    monkeypatch.setenv("BAYESDOLPHIN_CACHE", str(tmp_path / "cache"))
    fits, sample = [], sampler.sample
    monkeypatch.setattr(sampler, "sample", lambda *given: fits.append(given) or sample(*given))
    changes = PREGNANCY % (12, 0.15)
    first = assess(changes).draws("lambda", 0)
    np.testing.assert_array_equal(assess(changes + "bycatch.rate = 0.01").draws("lambda", 0), first)
    assert len(fits) == 1
    (entry,) = (tmp_path / "cache").iterdir()
    content = bytearray(entry.read_bytes())
    content[5000] ^= 1
    entry.write_bytes(content)
    np.testing.assert_array_equal(assess(changes).draws("lambda", 0), first)
    assert len(fits) == 2
    assert median(assess(PREGNANCY % (2, 0.15)), "lambda") < np.median(first)
    assert len(fits) == 3


def test_an_entry_under_another_key_is_a_miss():
    cache.keep(
        "a" * 64, Samples({"x": np.ones((4, 5))}, {"diverging": np.zeros((4, 5), bool)}, "settings")
    )
    folder = Path(os.environ["BAYESDOLPHIN_CACHE"])
    assert cache.recall("a" * 64).settings == "settings"
    (folder / f"{'a' * 64}.fit").rename(folder / f"{'b' * 64}.fit")
    assert cache.recall("b" * 64) is None


def test_each_sampler_check_can_fail():
    apart = np.random.default_rng(1).normal(size=(4, 500)) + np.arange(4)[:, None]
    samples = Samples({"x": apart}, {"diverging": apart > 4}, "")
    fit = SimpleNamespace(samples=samples, target=SimpleNamespace(label="x"))
    checks = [found for rule in (rhat, ess, divergences) for found in rule(fit, None)]
    assert [each.status for each in checks] == ["fail"] * 3


@pytest.mark.slow
def test_pooled_surveys_are_a_weighted_geometric_mean(assess):
    stored = assess(
        'abundance.surveys = { file = "s.csv", trend = 0 }',
        {"s.csv": "year,estimate,cv\n1990,99,0.1\n2016,1000,0.2\n2020,1500,0.4\n"},
    )
    precision = 1 / np.log1p(np.array([0.2, 0.4]) ** 2)
    logs = np.log(stored.draws("abundance", 0))
    assert logs.mean() == pytest.approx(
        np.average(np.log([1000, 1500]), weights=precision), abs=0.015
    )
    assert logs.std() == pytest.approx(precision.sum() ** -0.5, rel=0.06)


@pytest.mark.slow
def test_none_seen_is_not_none_caught(assess):
    rows = "".join(f"{year},100,1000,0\n" for year in range(2010, 2015))
    stored = assess(
        'bycatch.observer.file = "o.csv"',
        {"o.csv": "year,observed_effort,total_effort,animals\n" + rows},
    )
    assert np.quantile(stored.draws("bycatch", 0), 0.95) > 3
    assert not stored.findings.has_failed


@pytest.mark.slow
@pytest.mark.long
def test_fleets_with_thousands_of_captures_and_with_none_converge(assess):
    rng = np.random.default_rng(0)
    seen = rng.poisson(np.array([3000, 200, 1, 0]) * rng.lognormal(0, 0.5, (15, 4)))
    rows = "".join(
        f"{2000 + year},f{fleet},1000,5000,{x}\n" for (year, fleet), x in np.ndenumerate(seen)
    )
    stored = assess(
        'bycatch.observer.file = "o.csv"',
        {"o.csv": "year,fleet,observed_effort,total_effort,animals\n" + rows},
    )
    assert not stored.findings.has_failed
    assert median(stored, "bycatch") == pytest.approx(5 * seen[-5:].sum() / 5, rel=0.02)


@pytest.mark.long
@pytest.mark.slow
def test_loo_prefers_the_true_model_and_untouched_priors_are_named(assess):
    deaths = np.floor(np.random.default_rng(1).weibull(3, 400) * 22).astype(int)
    stored = assess(
        """
        survival.adult = "none"
        survival.calf = "none"
        survival.ages = { file = "a.csv", sample = "deaths", min_age = 2 }
        scenarios = { two_stage = {}, siler.survival.model = "siler" }
        """,
        {"a.csv": "age\n" + "\n".join(map(str, deaths))},
    )
    best, worse = stored.findings.scores
    assert best.scenario == "siler"
    assert worse.difference < -5 * worse.difference_error
    assert "survival.calf untouched" in check(stored, "untouched_parameters").message
    assert not stored.findings.scenarios[1].contrast.is_paired


@pytest.mark.slow
@pytest.mark.long
def test_the_retrospective_check_sees_a_late_fall_that_removals_do_not_explain(assess):
    surveys = "".join(
        f"{2000 + 2 * i},{x},0.1\n" for i, x in enumerate([9000, 9200, 9100, 6000, 4000, 2500])
    )
    stored = assess(
        """
        abundance.surveys.file = "s.csv"
        abundance.history.removals.file = "r.csv"
        abundance.history.carrying_capacity = { dist = "lognormal", median = 10000, cv = 0.3 }
        """,
        {
            "s.csv": "year,estimate,cv\n" + surveys,
            "r.csv": "year,bycatch\n" + "".join(f"{y},20\n" for y in range(2000, 2011)),
        },
    )
    assert check(stored, "retrospective").stands_above_advice
    assert median(stored, "bycatch") == 20


def test_today_comes_after_the_last_removals(assess):
    changes = """
        abundance.surveys.file = "s.csv"
        abundance.history.removals.file = "r.csv"
        abundance.history.carrying_capacity = 5000
        abundance.history.initial_depletion = 1
        bycatch.annual = 10
    """
    tables = {
        "s.csv": "year,estimate,cv\n2021,5000,0.2\n",
        "r.csv": "year,bycatch\n2021,0\n2022,1500\n",
    }
    stored = assess(changes, tables, draws=20)
    assert median(stored, "abundance") == pytest.approx(3500)
    assert "750 animals" in check(stored, "recent_removals").message
