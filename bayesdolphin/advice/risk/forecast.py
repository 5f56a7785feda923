"""The bycatch that each draw can bear. Limits, cuts and risks are arithmetic on it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayesdolphin.advice.risk.objective import Objective, largest_multiple, least_cut
from bayesdolphin.basics.memory import remembered
from bayesdolphin.basics.wording import floored
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.model.population import Course, Population, populations
from bayesdolphin.model.removals import NO_REMOVALS, Removals, limit_is_rate, planned
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.projections import Limit, Unit, Viability
from bayesdolphin.results.findings.spans import EffectiveSize, chance

_OBSTACLES = "cannot_grow", "too_slow", "chance", "other_deaths"


@dataclass(frozen=True)
class Bearable:
    """What each draw of a scenario can bear, or of several that are pooled by `weights`.

    Attributes:
        amount: its largest constant bycatch, in `unit`.
        meets: whether it meets the objective under its planned bycatch.
        cut: the least share of each draw's own plan that must go, which allows for doubt about
            the plan too. It is None if nothing is planned, or if no cut is enough.
        obstacles: the draws that fail even with no bycatch, by the cause.
        unburdened: the amount were there no other deaths, if there are any.
    """

    objective: Objective
    unit: Unit
    amount: Array
    meets: Array
    cut: float | None
    obstacles: dict[str, Array]
    unburdened: Array | None = None
    weights: Array = None

    def limit(self) -> Limit:
        value = self.objective.lower_quantile(self.amount, self.weights)
        return Limit(value or None, self.unit, self.cut if value else None)

    def limit_without_other_deaths(self) -> Limit | None:
        if self.unburdened is None:
            return None
        return Limit(
            self.objective.lower_quantile(self.unburdened, self.weights) or None, self.unit, None
        )

    def bears(self, bycatch: float) -> Array:
        return (self.amount > 0) & (self.amount >= bycatch)

    def viability(self, size: EffectiveSize) -> Viability:
        viable = self.amount > 0
        weights = None if self.weights is None else self.weights[viable]
        value = (
            self.objective.lower_quantile(self.amount[viable], weights) if viable.any() else None
        )
        limit = Limit(value, self.unit, None)
        risk = ~self.bears(floored(limit.value or 0))
        obstacles = {key: np.average(x, weights=self.weights) for key, x in self.obstacles.items()}
        return Viability(
            chance(viable, size, self.weights),
            limit,
            chance(risk, size, self.weights),
            {cause: float(share) for cause, share in obstacles.items() if share},
        )


@dataclass(frozen=True, eq=False)
class Forecast:
    """A scenario's population, and the objective that any removals from it are held against.

    Attributes:
        extra_growth: is added to its growth when rare, to see what that would change.
        has_other_deaths: if false they are left out, for the same purpose.
    """

    stock: Stock
    seed: int
    extra_growth: float = 0.0
    has_other_deaths: bool = True

    def _parts(self) -> Iterator[Population]:
        for part in populations(self.stock, self.seed):
            part = part.faster_by(self.extra_growth)
            yield part if self.has_other_deaths else replace(part, other_deaths=None)

    @cached_property
    def population(self) -> Population:
        """A sample of the draws, if there are very many. `bearable` covers them all."""
        return next(self._parts())

    @property
    def objective(self) -> Objective:
        return Objective.of(self.stock.model.projection)

    @cached_property
    def plan(self) -> Removals:
        return planned(self.stock)

    @property
    def _one(self) -> Removals:
        return Removals.of(1, limit_is_rate(self.stock))

    @cached_property
    def course(self) -> Course:
        """Under the plan, for as long as the population is followed."""
        return _whole_course(self.population, *self.population.scaled(self.plan))

    def _is_constant(self, removals: Removals) -> bool:
        """In the limit's own unit, so that what each draw can bear settles everything."""
        amounts = removals.total
        is_steady = removals.is_rate == self._one.is_rate and not np.ptp(amounts, 0).any()
        return is_steady or not amounts.any()

    def bearable_multiple(self, removals: Removals) -> Array:
        """How many times some removals each draw can bear. Unless they are constant, it is slow."""
        if not self._is_constant(removals):
            return self._solved(removals)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self._amount > 0, self._amount / removals.total[0], 0.0)

    def meets(self, removals: Removals) -> Array:
        """Whether each draw meets the objective."""
        if self._is_constant(removals):
            return self.bearable_multiple(removals) >= 1
        return self._of_all(lambda x: self._meets(x, removals, np.arange(len(x.draws))))

    def _meets(self, part: Population, removals: Removals, rows: np.ndarray) -> Array:
        """Only those are projected that can bear some years' removals for ever, but not all."""
        amounts, draws = removals.total, part.draws[rows]
        most = self._amount[draws]
        meets, is_open = np.zeros(len(rows), bool), most > 0
        if removals.is_rate == self._one.is_rate:
            is_borne = (amounts if amounts.shape[1] == 1 else amounts[:, draws]) <= most
            meets = is_open & is_borne.all(axis=0)
            is_open &= ~meets & is_borne.any(axis=0)
        meets[is_open] = self.objective.margin(part, *part.scaled(removals), rows[is_open]) > 0
        return meets

    @cached_property
    def _meets_plan(self) -> Array:
        return self.meets(self.plan)

    def cut(self, source: str | None = None) -> float | None:
        """The least cut in the plan, or in one of its sources, that meets the objective."""
        plan, objective, part = self.plan, self.objective, self.population
        if not objective.lower_quantile(self._amount):
            return None
        if objective.lower_quantile(self._meets_plan * 1.0):
            return 0.0
        if self._is_constant(plan) and (source is None or list(plan.by_source) == [source]):
            return 1 - objective.lower_quantile(self.bearable_multiple(plan))
        return least_cut(
            lambda cut, rows: self._meets(part, plan.times(1 - cut, source), rows),
            self._meets_plan[part.draws],
            objective.probability,
        )

    def _solved(self, removals: Removals) -> Array:
        return self._of_all(lambda x: largest_multiple(x, self.objective, *x.scaled(removals)))

    def _of_all(self, work: Callable[[Population], Array]) -> Array:
        """The same work on every part of the draws."""
        if len((first := self.population).draws) in (1, self.stock.draws):
            return np.broadcast_to(work(first), self.stock.draws)
        parts = [(part.draws, work(part)) for part in self._parts()]
        draws, found = map(np.concatenate, zip(*parts, strict=True))
        return found[np.argsort(draws)]

    @cached_property
    def _amount(self) -> Array:
        return self._solved(self._one)

    @cached_property
    def bearable(self) -> Bearable:
        alone = replace(self, has_other_deaths=False) if self.stock.other_deaths else self
        causes = np.where(alone._amount > 0, "other_deaths", alone._of_all(alone._obstacles))
        obstacles = {cause: (causes == cause) & (self._amount == 0) for cause in _OBSTACLES}
        unit: Unit = "rate" if self._one.is_rate else "animals"
        planned = self._meets_plan, self.cut() if self.plan.total.any() else None
        unburdened = None if alone is self else alone._amount
        return Bearable(self.objective, unit, self._amount, *planned, obstacles, unburdened)

    def _obstacles(self, population: Population) -> Array:
        """What each draw's failure would be due to, were it to fail with no bycatch."""
        causes = np.full(len(population.draws), "too_slow", "U11")
        if population.noise:
            steady, rows = replace(population, noise=None), np.arange(len(causes))
            margin = self.objective.margin(steady, *steady.scaled(NO_REMOVALS), rows)
            causes[margin > 0] = "chance"
        causes[population.surplus(self.objective.level).rate[:, 0] <= 1e-9] = "cannot_grow"
        return causes

    def limit_for_last_year(self) -> Limit:
        """The limit if the long run did not count, which lets more draws pass, and never fewer."""
        objective, part = replace(self.objective, counts_long_run=False), self.population
        lasting = self.bearable.limit()
        amount = _raised(part, objective, self._amount[part.draws], *part.scaled(self._one))
        if not (value := max(objective.lower_quantile(amount), lasting.value or 0)):
            return lasting

        def passes(cut: float, rows: np.ndarray) -> Array:
            return objective.margin(part, *part.scaled(self.plan.times(1 - cut)), rows) > 0

        cut, most = lasting.cut, 1 if lasting.cut is None else lasting.cut
        if most and self.plan.total.any():
            passing = self._meets_plan[part.draws]
            passing[~passing] = passes(0, np.flatnonzero(~passing))
            is_met = objective.lower_quantile(passing * 1.0)
            cut = 0.0 if is_met else least_cut(passes, passing, objective.probability, most) or most
        return Limit(value, lasting.unit, cut)


@remembered(4)
def _whole_course(population: Population, amounts: Array, unit: RemovalUnit) -> Course:
    return population.course(amounts, unit, population.years)


@remembered(20)
def _raised(
    part: Population, objective: Objective, least: Array, one: Array, unit: RemovalUnit
) -> Array:
    """From the `least` that each draw can bear. Only those that could decide a limit are solved."""
    amount, is_open = least.copy(), np.ones(len(least), bool)
    while deciding := np.count_nonzero(is_open & (amount <= objective.lower_quantile(amount))):
        # Each that is raised may let another decide, so the next few are solved with them.
        rows = np.flatnonzero(is_open)[np.argsort(amount[is_open])][: deciding + len(least) // 50]
        most = largest_multiple(part, objective, one, unit, rows)
        amount[rows], is_open[rows] = np.maximum(amount[rows], most), False
    return amount
