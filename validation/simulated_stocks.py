"""Histories fitted to the operating model's stocks: by the right model, and by wrong ones."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

import bayesdolphin
from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.checks.catalogue import of_fit
from bayesdolphin.evidence.surveys import Surveyed
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.fit.diagnostics.review import review
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.sampler import Sampler, Settings
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.fit.targets import independent_targets
from bayesdolphin.model.abundance import History
from validation import operating_model as world
from validation.table import Comparison

STOCKS, FURTHER_STOCKS = 200, 400
"""As in calibration, a miss by the right model is run on, and judged on all its stocks."""

COVERAGE = (0.85, 0.95)
RISK = 0.05
"""What the objective allows: above half of K with probability 0.95."""

RIGHT = "The right model"
ASSESSMENT = f"""
[survival]
model = "two_stage"
calf = {world.CALF_SURVIVAL}
adult = {{ dist = "uniform", lower = {world.ADULT_SURVIVAL[0]}, upper = {world.ADULT_SURVIVAL[1]} }}
max_age = {world.MAX_AGE}
[reproduction]
age_at_first_birth = {world.FIRST_BIRTH}
calving_interval = {world.CALVING_INTERVAL}
[abundance]
surveys.file = "surveys.csv"
[abundance.history]
removals.file = "removals.csv"
initial_depletion = 1
carrying_capacity.dist = "loguniform"
carrying_capacity.lower = {world.CAPACITY[0]}
carrying_capacity.upper = {world.CAPACITY[1]}
removals_multiplier.dist = "uniform"
removals_multiplier.lower = {world.MULTIPLIER[0]}
removals_multiplier.upper = {world.MULTIPLIER[1]}
[bycatch]
by_age = {{ from_age = [0, {world.YOUNG_UNTIL}], vulnerability = [{world.YOUNG_VULNERABILITY}, 1] }}
[projection]

[scenarios."{RIGHT}"]
[scenarios."All ages taken as equally vulnerable"]
bycatch = "none"
[scenarios."A logistic history"]
bycatch = "none"
abundance.history.dynamics = "logistic"
[scenarios."All deaths taken as recorded"]
abundance.history.removals_multiplier = 1
"""

_DRAWS, _CHAINS = 1000, 2
_SETTINGS = Settings(300, 0.9), Settings(600, 0.99)
_QUANTITIES = ("rmax", "carrying_capacity", "abundance", "depletion")
_OF_MISFIT = ("survey_trend", "posterior_predictive", "prior_predictive", "data_against_prior")


@dataclass(frozen=True)
class Outcome:
    """One fit: each quantity's 90% interval, the advice, and what the checks said."""

    intervals: dict[str, np.ndarray]
    advised: float
    warned: bool
    diverged: bool


def _scenarios(surveys: np.ndarray) -> tuple[Scenario, ...]:
    tables = {
        "surveys.csv": ["year,estimate,cv"]
        + [f"{y},{x},{world.SURVEY_CV}" for y, x in zip(world.SURVEY_YEARS, surveys, strict=True)],
        "removals.csv": ["year,bycatch"]
        + [f"{y},{x}" for y, x in zip(world.YEARS, world.RECORDED, strict=True)],
        "stock.toml": [ASSESSMENT],
    }
    with tempfile.TemporaryDirectory() as scratch:
        for name, lines in tables.items():
            (Path(scratch) / name).write_text("\n".join(lines), "utf-8")
        return bayesdolphin.load(Path(scratch) / "stock.toml").scenarios


def _outcome(sampler: Sampler, template: Scenario, surveys: np.ndarray, seed: int) -> Outcome:
    """As `assess` would find it, but for shorter chains and a model that is compiled once."""
    (surveyed,), form = template.model.series, template.model.history
    assert isinstance(surveyed, Surveyed)
    assert form is not None
    series = (replace(surveyed, table=replace(surveyed.table, estimate=surveys)),)
    model = replace(template.model, series=series, likelihoods=(History(form, series),))
    scenario = replace(template, model=model)
    (target,) = independent_targets(scenario.model)
    for settings in _SETTINGS:
        samples = sampler.run(
            _DRAWS // _CHAINS, seed, settings, target.likelihoods[0].data(), chains=_CHAINS
        )
        if not samples.divergences:
            break
    fit = Fit(target, samples, [scenario.name], _DRAWS, seed)
    stock = stock_of(scenario.model, [fit], _DRAWS, seed)
    future, drawn = Forecast(stock, seed), {**stock.values, "rmax": stock.rmax}
    return Outcome(
        {name: np.quantile(np.asarray(drawn[name]), [0.05, 0.95]) for name in _QUANTITIES},
        future.objective.lower_quantile(future.bearable),
        any(x.name in _OF_MISFIT and x.status == "warn" for x in of_fit(fit, review(fit))),
        samples.divergences > 0,
    )


@dataclass(frozen=True)
class Score:
    """One model on one set of stocks. `inside` and `too_high` are shares of them."""

    name: str
    stocks: int
    inside: list[float]
    too_high: float
    cells: list[object]


def scores(count: int, seed: int, only: str | None = None) -> Iterator[Score]:
    rng = np.random.default_rng(seed)
    stocks = world.stocks(count, rng)
    surveys, today = stocks.surveys(rng), stocks.history()[-1].sum(axis=1)
    sustainable = stocks.sustainable()
    truths = stocks.rmax, stocks.capacity, today, today / stocks.capacity
    for scenario in (x for x in _scenarios(np.median(surveys, axis=0)) if only in (None, x.name)):
        sampler = Sampler(independent_targets(scenario.model)[0], swappable=True)
        found = [_outcome(sampler, scenario, each, number) for number, each in enumerate(surveys)]
        inside = []
        for name, truth in zip(_QUANTITIES, truths, strict=True):
            low, high = np.transpose([each.intervals[name] for each in found])
            inside.append(float(np.mean((low <= truth) & (truth <= high))))
        advised = np.array([each.advised for each in found])
        too_high = float(np.mean(advised > sustainable))
        cells = [
            *(f"{share:.1%}" for share in (*inside, too_high)),
            f"{np.median(advised[sustainable > 0] / sustainable[sustainable > 0]):.2f}",
            f"{np.mean([each.warned for each in found]):.1%}",
            sum(each.diverged for each in found),
        ]
        yield Score(scenario.name, count, inside, too_high, cells)


def _meets_the_aims(found: list[Score]) -> bool:
    weights = [each.stocks for each in found]
    *inside, too_high = np.average([[*x.inside, x.too_high] for x in found], 0, weights)
    return too_high <= RISK and all(COVERAGE[0] <= share <= COVERAGE[1] for share in inside)


def simulated_stocks() -> Comparison:
    first, *wrong = scores(STOCKS, seed=1)
    right = [first] if _meets_the_aims([first]) else [first, *scores(FURTHER_STOCKS, 2, RIGHT)]
    table = Comparison(
        [
            "model",
            "stocks",
            *(f"`{name}` inside" for name in _QUANTITIES),
            "advice above the truth",
            "advice over truth, median",
            "warned of misfit",
            "fits with divergences",
        ]
    )
    table.require(_meets_the_aims(right), "the right model misses its aims")
    for each in (*right, *wrong):
        table.add(each.name, each.stocks, *each.cells)
    return table
