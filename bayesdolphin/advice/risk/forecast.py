"""One model's future, draw by draw: what each can bear, and where its plan takes it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bayesdolphin.advice.risk.objective import Objective, largest_multiple
from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.effects import NO_VITAL_EFFECTS
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.model.population import YEARS_BEYOND, Course, Population, populations
from bayesdolphin.model.removals import NO_REMOVALS, Removals, limit_is_rate, planned
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.projections import Unit

OBSTACLES = "cannot_grow", "too_slow", "chance", "effects", "other_deaths"


class Fates(NamedTuple):
    """What the plan does to each of the population's draws.

    Attributes:
        collapses: it misses the objective, and empties the stock in the end.
        years_to_recovery: until it is above the objective's level for good; infinite for never.
        fewest: the least number of animals by the objective's year, if abundance is known.
    """

    collapses: Array
    years_to_recovery: Array
    fewest: Array | None
    has_chance: bool
    is_of_whole_animals: bool


def _as_it_is(population: Population) -> Population:
    return population


@dataclass(frozen=True, eq=False)
class Forecast:
    """A model's population, and the objective that any removals from it are held against.

    Attributes:
        altered: changes the population first, to see what difference that would make.
    """

    stock: Stock
    seed: int
    altered: Callable[[Population], Population] = _as_it_is

    def _parts(self) -> Iterator[Population]:
        return map(self.altered, populations(self.stock, self.seed))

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
    def unit(self) -> Unit:
        """That of the limit."""
        return "rate" if limit_is_rate(self.stock) else "animals"

    def constant(self, amount: float) -> Removals:
        """So much a year, in the limit's unit."""
        return Removals.of(amount, self.unit == "rate")

    @cached_property
    def course(self) -> Course:
        """Under the plan, for as long as the population is followed."""
        return _whole_course(self.population, *self.population.scaled(self.plan))

    @property
    def path(self) -> Array:
        """Depletion under the plan, up to the objective's year."""
        return self.course.path[:, : self.objective.years + 1]

    def release(self) -> None:
        """Forget what is large. It is worked out again if it is asked for."""
        for name in ("population", "course"):
            vars(self).pop(name, None)

    @cached_property
    def bearable(self) -> Array:
        """Each draw's largest constant bycatch that meets the objective, in the limit's unit."""
        one = self.constant(1)
        return self._of_all(lambda x: largest_multiple(x, self.objective, *x.scaled(one)))

    @cached_property
    def bearable_without_other_deaths(self) -> Array:
        return self._unburdened.bearable if self.stock.other_deaths else self.bearable

    @property
    def _unburdened(self) -> "Forecast":
        return replace(self, altered=lambda x: replace(self.altered(x), other_deaths=None))

    def bears(self, bycatch: float) -> Array:
        return (self.bearable > 0) & (self.bearable >= bycatch)

    def bearable_multiple(self, removals: Removals) -> Array | None:
        """How many times some removals each draw can bear; None unless they are constant.

        They must also be in the limit's own unit, so that `bearable` settles everything.
        """
        amounts = removals.total
        if amounts.any() and (
            removals.is_rate != (self.unit == "rate") or np.ptp(amounts, 0).any()
        ):
            return None
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.bearable > 0, self.bearable / amounts[0], 0.0)

    def meets(self, removals: Removals) -> Array:
        """Whether each draw meets the objective."""
        if (multiple := self.bearable_multiple(removals)) is not None:
            return multiple >= 1
        return self._of_all(lambda x: self.some_meet(x, removals, np.arange(len(x.draws))))

    def some_meet(self, part: Population, removals: Removals, rows: np.ndarray) -> Array:
        """Only those are projected that can bear some years' removals for ever, but not all."""
        amounts, draws = removals.total, part.draws[rows]
        most = self.bearable[draws]
        meets, is_open = np.zeros(len(rows), bool), most > 0
        if removals.is_rate == (self.unit == "rate"):
            is_borne = (amounts if amounts.shape[1] == 1 else amounts[:, draws]) <= most
            meets = is_open & is_borne.all(axis=0)
            is_open &= ~meets & is_borne.any(axis=0)
        meets[is_open] = self.objective.margin(part, *part.scaled(removals), rows[is_open]) > 0
        return meets

    @cached_property
    def meets_plan(self) -> Array:
        return self.meets(self.plan)

    @cached_property
    def meets_at_same_effort(self) -> Array | None:
        """The same, were today's bycatch to go on as a share. None if the user said which it is."""
        is_said = self.stock.model.projection.held_as or self.plan.is_rate
        return None if is_said else self.meets(planned(self.stock, as_rate=True))

    def _of_all(self, work: Callable[[Population], Array]) -> Array:
        """The same work on every part of the draws."""
        if len((first := self.population).draws) in (1, self.stock.draws):
            return np.broadcast_to(work(first), self.stock.draws)
        parts = [(part.draws, work(part)) for part in self._parts()]
        draws, found = map(np.concatenate, zip(*parts, strict=True))
        return found[np.argsort(draws)]

    @cached_property
    def obstacles(self) -> Array:
        """Why each draw fails even with no bycatch, as one of `OBSTACLES`; "" if it does not."""
        alone = self._unburdened if self.stock.other_deaths else self
        fails = self.bearable_without_other_deaths == 0
        causes = alone._of_all(lambda x: self._obstacles(x, np.flatnonzero(fails[x.draws])))
        return np.where(self.bearable > 0, "", np.where(fails, causes, "other_deaths"))

    def _obstacles(self, population: Population, failing: np.ndarray) -> Array:
        """Each cause is taken away in turn. The first whose absence lets a draw pass is named."""
        causes, objective = np.full(len(population.draws), "too_slow", "U12"), self.objective
        unharmed = replace(population, effects=NO_VITAL_EFFECTS)
        without = {"effects": unharmed} if self.stock.model.effects else {}
        without |= {"chance": replace(unharmed, noise=None)} if population.noise else {}
        for cause, other in without.items() if failing.size else ():
            passes = objective.margin(other, *other.scaled(NO_REMOVALS), failing) > 0
            causes[failing[passes]], failing = cause, failing[~passes]
        if failing.size:
            rate = replace(unharmed, noise=None).surplus(objective.level).rate[failing, 0]
            causes[failing[rate <= 1e-9]] = "cannot_grow"
        return causes

    @cached_property
    def declining(self) -> Array:
        return declines(self.path)

    @cached_property
    def fates(self) -> Fates:
        population, path, capacity = self.population, self.path, self.population.capacity
        return Fates(
            collapses=self._empties() & ~self.meets_plan[population.draws],
            years_to_recovery=self._years_to_recovery(),
            fewest=None if capacity is None else path.min(axis=-1) * capacity,
            has_chance=population.noise is not None,
            is_of_whole_animals=population.is_of_whole_animals,
        )

    def _empties(self) -> Array:
        population, course, end = self.population, self.course, self.course.path[:, -1]
        amounts, unit = population.scaled(self.plan)
        is_number, others = unit is RemovalUnit.NUMBER, population.other_deaths
        dwindles = np.zeros(len(end), bool)
        if population.noise:
            rates = 0 * end if is_number else amounts[-1]
            dwindles = (end == 0) | ~_grows_when_rare(population, rates)
            if not (is_number and amounts[-1].any()) and (others is None or not others[0].any()):
                return dwindles
        # Bycatch that spills over to other ages has no surplus to be held against.
        is_steady = (end > 0) & (end >= 0.999 * course.path[:, -YEARS_BEYOND // 2])
        surplus = population.steady_twin.surplus(self.objective.level)
        slack = surplus.slack(amounts[-1], unit, end, 0, ...)
        return dwindles | ~((end > 0) & (slack >= 0) | course.was_overdrawn & is_steady)

    def _years_to_recovery(self) -> Array:
        """A stock that passes the level on its way down has not recovered.

        With chance it may dip in any year, so the spell that counts is the first that outlasts
        the last change in the plan and the effects.
        """
        population, objective, course = self.population, self.objective, self.course
        amounts, unit = population.scaled(self.plan)
        is_above, years = course.path > objective.level, np.arange(course.path.shape[1])
        changing = max(len(amounts), len(population.effects_ahead.force))
        settled = changing - 1 if population.noise else years[-1]
        within = settled + is_above[:, settled:].argmax(axis=-1)
        start = np.where(~is_above & (years < within[:, None]), years + 1, 0).max(axis=-1)
        return np.where(objective.lasts(population, course, amounts, unit), start, np.inf)


def declines(path: Array) -> Array:
    """The draws that end lower than they began, or with no animals."""
    return (path[:, -1] < path[:, 0] * (1 - 1e-9)) | (path[:, -1] == 0)


@remembered(4)
def _whole_course(population: Population, amounts: Array, unit: RemovalUnit) -> Course:
    return population.course(amounts, unit, population.years)


_grows_when_rare = remembered(20)(Population.grows_when_rare)
