"""The advice for made-up stocks, followed in a simulator: is the risk the one that was allowed?"""

import json
import math
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np

import bayesdolphin
from validation.cases import TODAY, Case, Fishery, History
from validation.futures import lowest_abundance, meets_objective, recovery_year
from validation.made_up_stocks import KINDS, Kind
from validation.simulator import Bycatch, Floats, Stock
from validation.table import Comparison
from validation.what_ifs import WHAT_IF, WhatIf

DRAWS, FUTURES = 1000, 4000
"""The product's draws of each stock, and the simulator's."""

WORST_MISS, WORST_BIAS = 4, 3
"""The pass rule, in standard errors: for any one piece of advice, and for the mean of a kind."""

Advice = Literal["limit", "cut", "limit if viable"]
Forecast = Literal[
    "cut alone", "no cut needed", "no cut enough", "plan's risk", "extinction", "recovery"
]

BY_FIGURE: dict[str, tuple[Advice | Forecast, ...]] = {
    "By figure: limits and cuts": get_args(Advice),
    "By figure: one fleet's cut": ("cut alone",),
    "By figure: a fleet need not cut": ("no cut needed",),
    "By figure: closing is not enough": ("no cut enough",),
    "By figure: the plan's risk": ("plan's risk",),
    "By figure: extinction": ("extinction",),
    "By figure: the year of recovery": ("recovery",),
}
"""Further rows for the kinds with forecasts, so that one figure's bias is not lost in the rest."""


@dataclass(frozen=True)
class Trial:
    """One piece of advice: the risk that the product gives it, and the simulator's."""

    advice: Advice | Forecast
    stated: float
    found: float
    error: float

    @property
    def miss(self) -> float:
        """Positive if the advice is riskier than it says."""
        return self.found - self.stated


def _assessed(
    case: Case | WhatIf, draws: int, seed: int
) -> tuple[bayesdolphin.Result, dict[str, Any]]:
    """The result, and its scenario in summary.json."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, text in case.files().items():
            (folder / name).write_text(text, "utf-8")
        assessment = bayesdolphin.load(folder / "stock.toml")
        result = bayesdolphin.assess(assessment, draws=draws, seed=seed)
        result.save(folder / "result", report=False)
        summary = json.loads((folder / "result" / "summary.json").read_text("utf-8"))
    return result, summary["scenarios"][WHAT_IF if isinstance(case, WhatIf) else "base"]


def _today(
    case: Case, result: bayesdolphin.Result, futures: int, rng: np.random.Generator
) -> Stock:
    """Drawn afresh from the priors, or for a history from each of the fit's draws in turn."""
    if not isinstance(case.known, History):
        stock = case.known.today(case.life, rng, futures)
        effects = tuple(x.draw(case.life.max_age, rng, futures) for x in case.effects)
        return replace(stock, threats=case.dangers.draw(rng, futures), effects=effects)
    fitted: dict[str, Floats] = {}
    for name, variable in result.tree["fits/0/posterior"].data_vars.items():
        by_draw = np.concatenate(list(variable.to_numpy()))
        fitted[str(name)] = by_draw[np.arange(futures) % len(by_draw)].T
    return case.known.today(case.life, fitted, rng)


def _stocks(
    case: Case | WhatIf, result: bayesdolphin.Result, futures: int, rng: np.random.Generator
) -> list[tuple[Case, Stock]]:
    """Each future's hypothesis is drawn by the weights."""
    if isinstance(case, Case):
        return [(case, _today(case, result, futures, rng))]
    counts = zip(case.cases(), rng.multinomial(futures, case.shares()), strict=True)
    return [(each, _today(each, result, count, rng)) for each, count in counts]


@dataclass(frozen=True)
class _Check:
    """The product's `summary` from so many `draws`, and the simulator's stock by hypothesis.

    Hypotheses differ in the stock alone. They share the plan, the objective and the chance.
    """

    summary: dict[str, Any]
    draws: int
    case: Case
    stocks: list[Stock]
    rng: np.random.Generator

    @property
    def sizes(self) -> list[int]:
        return [len(stock.capacity) for stock in self.stocks]

    @property
    def futures(self) -> int:
        return sum(self.sizes)

    @property
    def allowed(self) -> float:
        return 1 - self.case.objective.probability

    def advice(self) -> Iterator[Trial]:
        if limit := self.summary["sustainable_bycatch"]:
            yield self._trial("limit", self.allowed, self._risk(self._constant(limit)))
        elif self.summary["sustainable_bycatch_if_viable"]:
            stated = self.summary["risk_at_limit_if_viable"]["value"]
            options = {x["name"]: x["bycatch"] for x in self.summary["catch_options"]}
            found = self._risk(self._constant(options["limit_if_viable"]["median"]))
            yield self._trial("limit if viable", stated, found)
        if cut := self.summary["sustainable_cut"]:
            plan = self.case.plan.draw(self.rng, self.futures)
            yield self._trial("cut", self.allowed, self._risk(plan.times(1 - cut)))

    def forecasts(self) -> Iterator[Trial]:
        case, plan = self.case, self.case.plan.draw(self.rng, self.futures)
        risk = self._risk(plan)
        if isinstance(case.plan, Fishery):
            yield from self._cuts_alone(case.plan, uncut_risk=risk)
        yield self._chances("plan's risk", 1 - self.summary["meets_objective"]["value"], risk)
        years = case.objective.years
        lowest = np.concatenate(
            [lowest_abundance(*x, years, case.chance, self.rng) for x in self._under(plan)]
        )
        lost = float(np.mean(lowest < case.quasi_extinction))
        yield self._chances("extinction", self.summary["extinction"]["value"], lost)
        yield self._recovery(plan)

    def _cuts_alone(self, fishery: Fishery, uncut_risk: float) -> Iterator[Trial]:
        """A cut of 0 says only that the risk is low enough, and null that it stays too high."""
        cuts = {x["fleet"]: x["cut_alone"] for x in self.summary["fleets"]}
        for fleet in fishery.fleets:
            if (cut := cuts[fleet]) == 0:
                yield self._trial("no cut needed", self.allowed, max(uncut_risk, self.allowed))
                continue
            risk = self._risk(fishery.draw(self.rng, self.futures, {fleet: cut or 1}))
            if cut is None:
                yield self._trial("no cut enough", self.allowed, min(risk, self.allowed))
            else:
                yield self._trial("cut alone", self.allowed, risk)

    def _recovery(self, plan: Bycatch) -> Trial:
        """Half the futures should still wait for recovery at some moment of the median year."""
        median = self.summary["recovery_year"]["median"]
        stated = math.inf if median is None else median - TODAY
        terms = self.case.objective, self.case.chance, self.rng
        years = np.concatenate([recovery_year(x, y, *terms) for x, y in self._under(plan)])
        waiting = np.clip(0.5, np.mean(years > stated), np.mean(years >= stated))
        return self._trial("recovery", 0.5, float(waiting))

    def _constant(self, limit: float) -> Bycatch:
        is_rate = self.summary["bycatch_limit_unit"] == "rate"
        return Bycatch(np.full((1, self.futures), limit), is_rate)

    def _under(self, bycatch: Bycatch) -> list[tuple[Stock, Bycatch]]:
        """Each hypothesis's stock, with its futures' part of the bycatch."""
        owner = np.repeat(range(len(self.stocks)), self.sizes)
        return [(stock, bycatch.only(owner == i)) for i, stock in enumerate(self.stocks)]

    def _risk(self, bycatch: Bycatch) -> float:
        terms = self.case.objective, self.case.chance, self.rng
        meets = np.concatenate([meets_objective(x, y, *terms) for x, y in self._under(bycatch)])
        return 1 - float(meets.mean())

    def _trial(self, advice: Advice | Forecast, stated: float, found: float) -> Trial:
        return Trial(advice, stated, found, self._error(stated))

    def _chances(self, forecast: Forecast, stated: float, found: float) -> Trial:
        """Either may be 0 or 1, so the error pools both, with one more of each outcome."""
        count = stated * self.draws + found * self.futures
        pooled = (count + 1) / (self.draws + self.futures + 2)
        return Trial(forecast, stated, found, self._error(pooled))

    def _error(self, chance: float) -> float:
        return math.sqrt(chance * (1 - chance) * (1 / self.draws + 1 / self.futures))


def trials(
    case: Case | WhatIf,
    seed: int,
    draws: int = DRAWS,
    futures: int = FUTURES,
    forecasts: bool = False,
) -> Iterator[Trial]:
    """Each piece of advice that the product gives for the stock, and then its `forecasts`."""
    (result, summary), rng = _assessed(case, draws, seed), np.random.default_rng([seed, 2])
    cases, stocks = zip(*_stocks(case, result, futures, rng), strict=True)
    check = _Check(summary, draws, cases[0], list(stocks), rng)
    yield from check.advice()
    if forecasts:
        yield from check.forecasts()


def _trials_by_stock(kind: Kind) -> Iterator[list[Trial]]:
    """Each stock has a seed of its own, so the cases of a history share one cached fit."""
    first = 1000 * KINDS.index(kind) + 1
    for seed in range(first, first + kind.stocks):
        cases = kind.make(np.random.default_rng([seed, 1]))
        yield [
            trial for case in cases for trial in trials(case, seed, forecasts=kind.tries_forecasts)
        ]


def _add_row(table: Comparison, name: str, by_stock: list[list[Trial]]) -> None:
    """A stock's trials share their draws, so its mean miss is no surer than one of them."""
    advised = [each for each in by_stock if each]
    bias = np.mean([np.mean([x.miss for x in each]) for each in advised])
    error = math.hypot(*(np.mean([x.error for x in each]) for each in advised)) / len(advised)
    every = [trial for each in advised for trial in each]
    in_points = max((x.miss for x in every), key=abs)
    in_errors = max((x.miss / x.error for x in every), key=abs)
    table.require(abs(bias) <= WORST_BIAS * error, f"the bias is {bias / error:+.1f} errors")
    table.require(abs(in_errors) <= WORST_MISS, f"a risk is out by {in_errors:+.1f} errors")
    counts = [sum(x.advice == y for x in every) for y in get_args(Advice)]
    table.add(
        name,
        len(by_stock),
        ", ".join(map(str, counts)),
        len(every) - sum(counts),
        f"{100 * bias:+.2f} ({100 * error:.2f})",
        f"{100 * in_points:+.1f}",
        f"{in_errors:+.1f}",
    )


def advised_limits() -> Comparison:
    table = Comparison(
        [
            "kind of stock",
            "stocks",
            "limits, cuts, limits if viable",
            "forecasts",
            "mean miss in points (standard error)",
            "worst miss in points",
            "worst miss in standard errors",
        ]
    )
    found = {kind.name: list(_trials_by_stock(kind)) for kind in KINDS}
    for name, by_stock in found.items():
        _add_row(table, name, by_stock)
    _add_row(table, "All", [each for by_stock in found.values() for each in by_stock])
    with_forecasts = [each for kind in KINDS if kind.tries_forecasts for each in found[kind.name]]
    for name, figures in BY_FIGURE.items():
        by_stock = [[x for x in each if x.advice in figures] for each in with_forecasts]
        _add_row(table, name, [each for each in by_stock if each])
    return table
