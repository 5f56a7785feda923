"""The one test of whether a bycatch is safe, and the most of it that passes in each draw."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize.elementwise import find_root

from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.model.management import ProjectionSettings
from bayesdolphin.model.population import YEARS_BEYOND, Course, Population

_HAIR = 1e-12  # a stock exactly at the level is not above it
_TOLERANCE = 1e-4
_TOLERANCE_OF_WHOLE_ANIMALS = 4e-3  # finer differences are lost in one animal's fate
_MOST_DOUBLINGS, _HALVINGS = 60, 14
_NEAR_TODAYS_SURPLUS = (0.998, 1.001, 0.95)
_UNDER_THE_TWIN = (0.8, 0.55)


@dataclass(frozen=True)
class Objective:
    """To be above a `level` of K in the last of some `years`, and in the long run.

    Without chance the long run is for ever. With chance a stock dips in bad years, so its mean over
    the last 100 years that it is followed must be above the level. A slow decline would pass that,
    so its steady twin must also meet the objective for ever.
    """

    years: int
    level: float
    probability: float
    counts_long_run: bool = True

    @classmethod
    def of(cls, settings: ProjectionSettings) -> "Objective":
        return cls(settings.years, settings.level, settings.probability)

    def margin(
        self, population: Population, amounts: Array, unit: RemovalUnit, rows: np.ndarray
    ) -> Array:
        """How far above the level the draws in `rows` stay: positive if they meet the objective.

        A bycatch that empties an age group fails, unless whole animals' luck may have done that.
        """
        if not self.counts_long_run:
            return self.own_margin(population, amounts, unit, rows)
        twin, last = population.steady_twin, np.broadcast_to(amounts[-1], len(population.draws))
        margin = twin.surplus(self.level).slack(
            last[rows], unit, np.ones(len(rows)), self.level, rows
        )
        may_last = margin > 0  # the others lack the surplus at every size, and need no projection
        margin[may_last] = self.own_margin(twin, amounts, unit, rows[may_last])
        if population.noise:
            passes = margin > 0
            with_luck = self.own_margin(population, amounts, unit, rows[passes])
            margin[passes] = np.minimum(margin[passes], with_luck)
        return margin

    def own_margin(
        self, population: Population, amounts: Array, unit: RemovalUnit, rows: np.ndarray
    ) -> Array:
        """The margin of the population alone, without its twin's."""
        years = population.years if self.counts_long_run else self.years
        course = population.course(amounts, unit, years, rows)
        judged = self.years + 1 if population.noise else None
        margin = course.path[:, self.years : judged].min(axis=-1) - self.level - _HAIR
        if self.counts_long_run:
            margin = np.minimum(margin, self._lasting(population, course, amounts, unit, rows))
        fails = course.was_overdrawn & (not population.is_of_whole_animals)
        return np.where(fails, -np.abs(margin), margin)

    def lasts(
        self, population: Population, course: Course, amounts: Array, unit: RemovalUnit
    ) -> Array:
        """Whether each draw passes in the long run, from a course of all the population's years."""
        passes = self._lasting(population, course, amounts, unit, ...) > 0
        if (twin := population.steady_twin) is population:
            return passes
        return passes & self.lasts(twin, twin.course(amounts, unit, twin.years), amounts, unit)

    def lasts_under_rule(
        self, population: Population, path: Array, kills: Array, held: RemovalUnit, rows: np.ndarray
    ) -> Array:
        """The same for a path under a rule, whose `kills` in each year are shares of K.

        The twin must bear for ever what the rule took on average in the last years. That is `held`
        as a share if the rule follows the stock down, and as a number if it does not.
        """
        twin, last = population.steady_twin, slice(-YEARS_BEYOND // 2, None)
        whole = np.maximum(path[:, :-1][:, last], 1e-200) if held is RemovalUnit.SHARE else 1
        taken = (kills[:, last] / whole).mean(axis=-1)
        top = np.maximum(path[:, last].mean(axis=-1), self.level)
        slack = twin.surplus(self.level).slack(taken, held, top, self.level, rows)
        return (self._on_average(path) > 0) & (slack > 0)

    def _lasting(
        self, population: Population, course: Course, amounts: Array, unit: RemovalUnit, rows: Array
    ) -> Array:
        if population.noise:
            return self._on_average(course.path)
        end, last = course.path[:, -1], np.broadcast_to(amounts[-1], len(population.draws))[rows]
        slack = population.surplus(self.level).slack(last, unit, end, self.level, rows)
        return np.minimum(end - self.level - _HAIR, YEARS_BEYOND * slack)

    def _on_average(self, path: Array) -> Array:
        """The margin in the long run, for a stock that meets with chance."""
        return path[:, -YEARS_BEYOND // 2 :].mean(axis=-1) - self.level - _HAIR

    def lower_quantile(self, amounts: Array, weights: Array = None, shift: float = 0) -> float:
        """The quantile that the objective's share of the draws, less a `shift`, reach or exceed."""
        risk = np.clip(1 - self.probability + shift + 1e-9, 0, 1)
        return float(np.quantile(amounts, risk, method="inverted_cdf", weights=weights))


@remembered(400)
def largest_multiple(
    population: Population,
    objective: Objective,
    amounts: Array,
    unit: RemovalUnit,
    rows: np.ndarray | None = None,
) -> Array:
    """How many times some removals each draw can bear. It is 0 just if even none is too much.

    The first trial is the greatest surplus above the level. Without chance nothing more can last,
    and most draws bear that much. The rest mostly bear about the surplus at today's depletion. They
    are bracketed, and found by Chandrupatla's method. With chance, the first trial is what the
    steady twin bears, and nothing more can last.
    """
    draws = len(population.draws)
    twin = population.steady_twin
    has_twin = objective.counts_long_run and twin is not population
    steady = largest_multiple(twin, objective, amounts, unit, rows) if has_twin else None
    rows, amounts = np.arange(draws) if rows is None else rows, amounts * np.ones(draws)
    tried = np.full((2, 2, draws), np.nan)  # each draw's last failure and pass, and their margins

    def margin(multiples: Array, some: np.ndarray) -> Array:
        some, by_draw = some.astype(int), np.zeros(draws)
        by_draw[some], found = multiples, np.full(len(some), np.nan)
        for multiple, its_margin in tried[..., some]:
            found = np.where(multiple == multiples, its_margin, found)
        new = np.isnan(found)
        found[new] = objective.own_margin(population, amounts * by_draw, unit, some[new])
        tried[(found > 0).astype(int), :, some] = np.column_stack([multiples, found])
        return found

    surplus = twin.surplus(objective.level)
    spared = surplus.spared(unit)[:, surplus.levels >= objective.level].max(axis=-1)
    is_capped = (amounts[-1] > 0) & (objective.counts_long_run and not population.noise)
    size = np.where(is_capped, amounts[-1], amounts.max(axis=0))
    first = np.where(is_capped, spared * (1 - _HAIR), np.maximum(spared, 1e-3))
    high, low = np.maximum(first, 0) / np.where(size > 0, size, 1), np.zeros(draws)
    rising = rows
    if steady is not None:
        is_capped[:], high[rows] = True, np.where(np.isfinite(steady), steady, 0)
        rising = rows[steady > 0]
    for _ in range(_MOST_DOUBLINGS):
        rising = rising[margin(high[rising], rising) > 0]
        low[rising] = np.where(size[rising] > 0, high[rising], np.inf)
        high[rising] = np.where(is_capped[rising], 1, 2) * low[rising]
        if not (rising := rising[high[rising] > low[rising]]).size:
            break
    between = rows[high[rows] > low[rows]]
    today = surplus.at(unit, population.today, ...) / np.where(size > 0, size, 1)
    guesses = np.outer(*(_UNDER_THE_TWIN, high) if has_twin else (_NEAR_TODAYS_SURPLUS, today))
    for guess in guesses if has_twin or not population.noise else ():
        some = between[(low[between] < guess[between]) & (guess[between] < high[between])]
        holds = margin(guess[some], some) > 0
        low[some[holds]], high[some[~holds]] = guess[some[holds]], guess[some[~holds]]
    is_whole = population.is_of_whole_animals
    tolerances = {"xrtol": _TOLERANCE_OF_WHOLE_ANIMALS if is_whole else _TOLERANCE, "xatol": 1e-15}
    found = find_root(margin, (low[between], high[between]), args=(between,), tolerances=tolerances)
    safe_end = np.where(found.f_bracket[0] > 0, *found.bracket)
    low[between] = np.where(np.maximum(*found.f_bracket) > 0, np.maximum(safe_end, 1e-15), 0)
    return low[rows]


def least_cut(
    passes: Callable[[float, np.ndarray], Array],
    uncut: Array,
    probability: float,
    most: float = 1,
    halvings: int = _HALVINGS,
    weights: Array = None,
) -> float | None:
    """The least cut above 0 at which enough draws pass, or None if the `most` is too little.

    `uncut` says which pass with none. A bisection judges only the draws whose verdict still
    changes within its bracket, so all its steps together cost about two of the first.
    """
    weights = np.ones(len(uncut)) if weights is None else weights / weights.mean()
    rows, lacking = np.flatnonzero(~uncut), probability * len(uncut) - weights[uncut].sum() - 1e-6
    low, high, rows = 0.0, most, rows[passes(most, rows)]
    if weights[rows].sum() < lacking:
        return None
    for _ in range(halvings):
        passing = passes(middle := (low + high) / 2, rows)
        if (gained := weights[rows[passing]].sum()) >= lacking:
            high, rows = middle, rows[passing]
        else:
            low, rows, lacking = middle, rows[~passing], lacking - gained
    return high
