"""The catch limit algorithm's limits, and its tuned rules in a separate simulator."""

import os
import runpy
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

import bayesdolphin
from bayesdolphin.advice.rules.trials import Trial
from bayesdolphin.fit.sampling.stocks import stock_of
from validation.rule_simulator import Stock, chance_of_meeting
from validation.table import Comparison

BASELINE = "BAYESDOLPHIN_CATCH_LIMIT_BASELINE"
"""Names a Python file whose function `cla(catches, surveys)` is a plain quadrature."""

Surveys = list[tuple[int, float, float]]
_THREE = [(10, 12_000, 0.3), (20, 10_000, 0.2), (30, 9000, 0.25)]
KNOWN = (
    ([100] * 20, [(20, 10_000, 0.2)], 64.452),
    ([100] * 30, _THREE, 63.004),
    ([300] * 30, _THREE, 0),
    ([1], [(1, 10_000, 0.2)], 110.628),
    ([4] * 15, [(5, 600, 0.35), (15, 500, 0.25)], 3.498),
)
"""Limits on which that quadrature and the IWC's own program agree."""

_HISTORIES, _SIMULATIONS, _FUTURES = 500, 500, 500
_STOCK = Stock((0.945, 0.98), 0.8, 7, 2.5, 50, abundance=10_000, depletion=0.6)
ASSESSMENT = """
reproduction = { age_at_first_birth = 7, calving_interval = 2.5 }
abundance.estimate = 10000
projection.depletion = 0.6
[survival]
model = "two_stage"
calf = 0.8
adult = { dist = "uniform", lower = 0.945, upper = 0.98 }
max_age = 50
"""
ONE_TRIAL = """
[evaluation]
population = "stock"
trials = ["base"]
survey_cv = [0.2]
simulations = {simulations}
rules.IWC.kind = "catch_limit_algorithm"
"""


def baseline() -> Callable[..., float]:
    return runpy.run_path(os.environ[BASELINE])["cla"]


def made_up_history(rng: np.random.Generator, most_years: int = 80) -> tuple[np.ndarray, Surveys]:
    """Light to ruinous catches, some of which stop, with one to nine surveys."""
    years, capacity = int(rng.integers(1, most_years + 1)), 10 ** rng.uniform(2, 6)
    catches = capacity * 10 ** rng.uniform(-4, -1.5) * rng.lognormal(0, rng.random(), years)
    catches[years // 2 + 1 :] *= rng.choice([0, 1, 1])
    growth, path = rng.uniform(0, 0.07), [1.0]
    for catch in catches:
        path.append(max(path[-1] * (1 + growth * (1 - path[-1] ** 2)) - catch / capacity, 0.05))
    when = np.unique(rng.integers(1, years + 1, rng.integers(1, 10))).tolist()
    cvs = rng.uniform(0.08, 0.8, len(when)).tolist()
    return catches, [
        (year, capacity * path[year - 1] * rng.lognormal(0, cv), cv)
        for year, cv in zip(when, cvs, strict=True)
    ]


def against_quadrature() -> Comparison:
    """The quadrature has an error of its own, so a miss is tried again on a finer grid."""
    plain, rng = baseline(), np.random.default_rng(1)
    histories = [made_up_history(rng) for _ in range(_HISTORIES)]
    found = np.array([bayesdolphin.catch_limit(*each) for each in histories])
    expected = np.array([plain(*each) for each in histories])
    least = np.array([1e-4 * surveys[-1][1] for _, surveys in histories])
    table = Comparison(
        ["quadrature", "with a limit", "median error", "worst over allowed", "misses"]
    )

    def misses(words: str) -> np.ndarray:
        error, has_limit = abs(found - expected), expected > 0
        of_allowed = error / np.maximum(0.01 * expected, least)
        typical = f"{np.median(error[has_limit] / expected[has_limit]):.3%}"
        table.add(words, has_limit.sum(), typical, f"{of_allowed.max():.2f}", sum(of_allowed > 1))
        return np.flatnonzero(of_allowed > 1)

    for place in misses("48 points of K"):
        expected[place] = plain(*histories[place], n_k=400)
    table.require(not misses("400 points where that misses").size, "the finer grid misses too")
    return table


def tuned_rules() -> Comparison:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "stock.toml"
        file.write_text(ASSESSMENT + ONE_TRIAL.format(simulations=_SIMULATIONS), "utf-8")
        scenario = bayesdolphin.load(file).scenario()
    found = Trial("base", 0.2, scenario.model, stock_of(scenario.model, [], 4000, 1), 1).run()
    columns = "chance: product, fresh", "simulator", "mean catch (% of K): product", "simulator"
    table = Comparison(["setting", "tuned to", *columns])
    for each in found.tuned:
        met, catch = chance_of_meeting(
            _STOCK, each.setting, each.value, survey_cv=0.2, futures=_FUTURES, seed=2
        )
        error = np.sqrt(0.95 * 0.05 * (1 / _SIMULATIONS + 1 / _FUTURES))
        table.require(met >= 0.95 - 3 * error, f"the simulator's chance is {met}")
        chances = f"{each.fresh.meets_objective.value:.1%}", f"{met:.1%}"
        table.add(
            each.setting,
            each.value,
            *chances,
            f"{100 * each.fresh.catch:.2f}",
            f"{100 * catch:.2f}",
        )
    return table
