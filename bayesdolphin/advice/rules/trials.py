"""Closed-loop trials of rules for setting limits, under Wade's (1998) biases."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayesdolphin.advice.risk.objective import Objective, largest_multiple, least_cut
from bayesdolphin.advice.rules.limit_rules import (
    CatchLimitAlgorithm,
    Record,
    Rule,
    ShareOfEstimate,
    pbr_share,
    rule_of,
)
from bayesdolphin.advice.rules.pbr import MODIFIED_RECOVERY_FACTOR
from bayesdolphin.advice.rules.records import made_up_record, own_record
from bayesdolphin.advice.rules.world import Practice, Simulations, World
from bayesdolphin.basics.fingerprint import stream
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.density import LogisticRegulation
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.model.backend import spread
from bayesdolphin.model.definition import Model
from bayesdolphin.model.management import RuleSettings
from bayesdolphin.model.population import YEARS_BEYOND, Population, populations
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.spans import chance, span
from bayesdolphin.results.findings.studies import RuleOutcome, TrialFindings, TunedRule

HIGHEST_QUANTILE = 0.95
_HALVINGS = 9
_NO_PAST = Record(np.empty((0, 1)), np.empty(0), np.empty((0, 1)), np.empty(0))
WADE_DEPLETION = 0.3


@dataclass(frozen=True)
class Bias:
    """One way in which the world differs from what the rule assumes."""

    label: str
    kill: float = 1.0
    abundance: float = 1.0
    halves_rmax: bool = False
    understates_cvs: bool = False
    survey_interval: int | None = None
    shape: float | None = None


TRIALS = {
    "base": Bias("No bias"),
    "kill_doubled": Bias("The kill is twice the limit", kill=2),
    "abundance_doubled": Bias("Surveys give twice the abundance", abundance=2),
    "rmax_halved": Bias("Growth is half as fast", halves_rmax=True),
    "cvs_understated": Bias("CVs are understated", understates_cvs=True),
    "surveys_every_8_years": Bias("Surveys come every 8 years", survey_interval=8),
    "low_mnpl": Bias("Production peaks at 0.45 K (z = 0.53)", shape=0.53),
    "high_mnpl": Bias("Production peaks at 0.70 K (z = 5.04)", shape=5.04),
}


def rules_of(model: Model) -> dict[str, RuleSettings]:
    factor = model.management.recovery_factor
    return {
        "Median N, factor 1": RuleSettings(percentile=50),
        "PBR, factor 1": RuleSettings(),
        f"PBR, factor {factor:g}": RuleSettings(recovery_factor=factor),
        "Modified PBR": RuleSettings(recovery_factor=MODIFIED_RECOVERY_FACTOR),
        "1% of N": RuleSettings(rate=0.01),
        "1.7% of N": RuleSettings(rate=0.017),
    } | dict(model.evaluation.rules)


def highest_setting(world: World, rule_at: Callable[[float], Rule], top: float) -> float | None:
    """The largest setting up to `top` at which a rule meets the objective, as a cut is found.

    A setting of 0 is not tried. If nothing above it passes, there is none.
    """

    def passes(cut: float, rows: np.ndarray) -> Array:
        return world.meets(rule_at(top * (1 - cut)), rows) if cut < 1 else np.ones(len(rows), bool)

    uncut, objective = passes(0, np.arange(world.size)), world.objective
    if objective.lower_quantile(uncut * 1.0):
        return top
    cut = least_cut(passes, uncut, objective.probability, halvings=_HALVINGS)
    return None if cut is None else top * (1 - cut) or None


@dataclass(frozen=True)
class Trial:
    """One bias at one survey CV, on the `stock`'s own draws, or on the logistic model if None."""

    name: str
    survey_cv: float
    model: Model
    stock: Stock | None
    seed: int

    @property
    def _start(self) -> float | None:
        """None for the stock's own depletion."""
        is_known = self.stock is not None and "depletion" in self.stock.values
        return self.model.evaluation.depletion or (None if is_known else WADE_DEPLETION)

    @property
    def _objective(self) -> Objective:
        return Objective.of(self.model.projection)

    @property
    def algorithm(self) -> CatchLimitAlgorithm | None:
        """The first such rule that is named, whose quantile is tuned."""
        rules = (self._rule(each) for each in self.model.evaluation.rules.values())
        return next((each for each in rules if isinstance(each, CatchLimitAlgorithm)), None)

    def _rule(self, stated: RuleSettings) -> Rule:
        return rule_of(stated, self.survey_cv, self.model.management.pbr_rmax)

    def _population(self, draws: np.ndarray) -> Population:
        bias, settings = TRIALS[self.name], self.model.evaluation
        if self.stock is None:
            rmax = settings.rmax / 2 if bias.halves_rmax else settings.rmax
            return Population(
                draws,
                LogisticRegulation(rmax, bias.shape or 1.0),
                start=np.full(len(draws), self._start),
                shares=np.ones(1),
                selectivity=None,
                capacity=None,
                rates=RemovalUnit.RATE,
                noise=None,
                years=self.model.projection.years + YEARS_BEYOND,
                other_deaths=None,
            )
        found = Population.of(self.stock, draws, self.seed, self._start)
        regulation = found.regulation.halved() if bias.halves_rmax else found.regulation
        regulation = regulation.with_shape(bias.shape) if bias.shape else regulation
        return found.regulated_by(regulation, bool(self.stock.history) and self._start is None)

    def world(self, is_fresh: bool = False, most: int | None = None) -> World:
        """A fresh one has other draws of the stock, and other luck."""
        bias, settings = TRIALS[self.name], self.model.evaluation
        count = min(settings.simulations, most or settings.simulations)
        draws = spread(self.stock.draws, count) + is_fresh if self.stock else np.arange(count)
        population, streams = self._population(draws), (self.seed, f"trials {is_fresh}")
        if noise := population.noise:
            population = replace(population, noise=replace(noise, rng=stream(*streams, "years")))
        survey_cv, kill_cv = self.survey_cv, settings.kill_cv
        if bias.understates_cvs:  # 0.2 becomes 0.8, 0.8 becomes 1.6, and the kill's 0.3 becomes 1.2
            survey_cv, kill_cv = min(4 * survey_cv, survey_cv + 0.8), 4 * kill_cv
        interval = bias.survey_interval or settings.survey_interval
        practice = Practice(interval, self.survey_cv, survey_cv, kill_cv, bias.abundance, bias.kill)
        capacity = np.ones(count) * (1 if population.capacity is None else population.capacity)
        past = self._past(population, capacity)
        return World(population, self._objective, capacity, past, practice, streams)

    def _past(self, population: Population, capacity: Array) -> Record:
        if self.algorithm is None:  # no other rule looks back
            return _NO_PAST
        if self.stock and self.stock.history and self._start is None:
            own = own_record(self.stock, until=self.model.year)
            return own or made_up_record(population, capacity)
        return made_up_record(population, capacity)

    def constant_limit(self) -> float | None:
        """As `assess` finds it: for no bias, and with no error in the kill."""
        parts = [replace(self, name="base")._population(np.arange(1))]
        if self.stock and self._start:
            parts = [Population.of(self.stock, np.arange(self.stock.draws), self.seed, self._start)]
        elif self.stock:
            parts = list(populations(self.stock, self.seed))
        units = (np.atleast_2d(1.0 if x.capacity is None else 1 / x.capacity) for x in parts)
        borne = [
            largest_multiple(part, self._objective, unit, RemovalUnit.NUMBER)
            for part, unit in zip(parts, units, strict=True)
        ]
        return self._objective.lower_quantile(np.concatenate(borne)) or None

    @cached_property
    def _shares(self) -> dict[str, dict[float, float]]:
        """For each way to tune PBR, the share of the estimate that each setting takes."""
        given = self.survey_cv, self.model.management.pbr_rmax
        return {
            "recovery_factor": {x / 100: pbr_share(20, x / 100, *given) for x in range(1, 101)},
            "percentile": {x: pbr_share(x, 1, *given) for x in range(1, 51)},
        }

    def _tuned(self, world: World) -> Iterator[tuple[str, float, Rule]]:
        """Each setting is rounded down to one that can be written."""
        most = highest_setting(world, ShareOfEstimate, self._shares["percentile"][50]) or 0
        for setting, shares in self._shares.items():
            if value := max((x for x, share in shares.items() if share <= most), default=None):
                yield setting, value, ShareOfEstimate(shares[value])
        if algorithm := self.algorithm:
            found = highest_setting(world, algorithm.at, HIGHEST_QUANTILE) or 0
            if value := int(1000 * found + 1e-9) / 1000:
                yield "quantile", value, algorithm.at(value)

    def run(self) -> TrialFindings:
        world, fresh = self.world(), self.world(is_fresh=True)
        outcomes = [
            outcome(name, world, world.follow(self._rule(stated)))
            for name, stated in rules_of(self.model).items()
        ]
        tuned = [
            TunedRule(setting, value, outcome(setting, fresh, fresh.follow(rule)))
            for setting, value, rule in self._tuned(world)
        ]
        values = {each.setting: each.value for each in tuned}
        return TrialFindings(
            trial=self.name,
            label=TRIALS[self.name].label,
            survey_cv=self.survey_cv,
            outcomes=outcomes,
            tuned_recovery_factor=values.get("recovery_factor"),
            tuned_percentile=values.get("percentile"),
            tuned_quantile=values.get("quantile"),
            tuned=tuned,
        )


def outcome(name: str, world: World, futures: Simulations) -> RuleOutcome:
    reviews, catch = futures.limits[:: world.practice.interval], futures.kills.mean(axis=0)
    jumps = np.abs(np.diff(reviews, axis=0)).sum(axis=0) / np.maximum(
        reviews[1:].sum(axis=0), 1e-300
    )
    is_counted = world.population.capacity is not None
    return RuleOutcome(
        rule=name,
        meets_objective=chance(futures.meets),
        final_depletion=span(futures.depletion[-1]),
        catch=float(catch.mean()),
        above_in_last_year=chance(futures.depletion[-1] > world.objective.level),
        catch_in_animals=float(np.mean(catch * world.capacity)) if is_counted else None,
        first_limit=span(futures.limits[0] * world.capacity),
        jump=float(np.median(np.minimum(jumps, 10))),
    )
