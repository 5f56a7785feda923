"""The simulator's stock, followed through the years and held to an objective."""

from dataclasses import dataclass, replace

import numpy as np

from validation.simulator import NO_CHANCE, Bycatch, Chance, Flags, Floats, Objective, Stock

FURTHER_YEARS, CENTURY = 200, 100
"""With chance, the long run is the mean of the last century of the further years."""

_SETTLED = 1e-7
"""A stock that moves by less than this share of K in a century has settled."""


@dataclass
class _Future:
    """The draws of a stock as the years go by."""

    stock: Stock
    bycatch: Bycatch
    chance: Chance
    rng: np.random.Generator
    year: int = 0

    def __post_init__(self) -> None:
        effects = (effect.last_change for effect in self.stock.effects)
        self.last_change = max([self.bycatch.last_change, *effects])
        if self.chance.whole_animals:
            self.stock = self.stock.in_whole_animals(self.rng)

    def through(self, last_year: int) -> Floats:
        """Go on to that year. The result is the depletion in this year and each one up to it."""
        path = [self.stock.depletion]
        while self.year < last_year:
            caught = self.bycatch.animals(self.year, self.stock.abundance)
            self.stock = self.stock.next_year(caught, self.chance, self.rng, self.year)
            self.year += 1
            path.append(self.stock.depletion)
        return np.array(path)

    def through_long_run(self, objective: Objective) -> Floats:
        """The further years start at the horizon, or at the last change if that is later."""
        return self.through(max(objective.years, self.last_change) + FURTHER_YEARS)

    def keep(self, kept: Flags) -> None:
        self.stock, self.bycatch = self.stock.only(kept), self.bycatch.only(kept)


def _has_chance(stock: Stock, chance: Chance) -> bool:
    return chance != NO_CHANCE or stock.threats.has_catastrophes


def _steady_twin(stock: Stock, bycatch: Bycatch, rng: np.random.Generator) -> _Future:
    """The same draws with no luck, in fractions of animals. Without chance, it is the stock."""
    return _Future(replace(stock, threats=stock.threats.averaged()), bycatch, NO_CHANCE, rng)


def meets_objective(
    stock: Stock, bycatch: Bycatch, objective: Objective, chance: Chance, rng: np.random.Generator
) -> Flags:
    """Whether each draw is above the level in the last year, and in the long run.

    Its steady twin must stay above for ever. With chance, its own long-run mean must be above too.
    A draw that cannot grow has no K, and never meets the objective.
    """
    twin, level = _steady_twin(stock, bycatch, rng), objective.depletion
    meets = (twin.through(objective.years)[-1] > level) & (stock.lifetime_daughters > 1)
    twin.keep(meets)
    meets[meets] = _above_for_ever_from(twin, level) == objective.years
    if _has_chance(stock, chance):
        future = _Future(stock, bycatch, chance, rng)
        future.keep(meets)
        is_above = future.through(objective.years)[-1] > level
        future.keep(is_above)
        meets[meets] = is_above
        meets[meets] = future.through_long_run(objective)[-CENTURY:].mean(axis=0) > level
    return meets


def lowest_abundance(
    stock: Stock, bycatch: Bycatch, years: int, chance: Chance, rng: np.random.Generator
) -> Floats:
    """From today to the last of the `years`."""
    lowest = _Future(stock, bycatch, chance, rng).through(years).min(axis=0) * stock.capacity
    return lowest.round(9)  # whole animals must come back whole from their depletion


def recovery_year(
    stock: Stock, bycatch: Bycatch, objective: Objective, chance: Chance, rng: np.random.Generator
) -> Floats:
    """The year in which each draw recovers, which is infinite if it never does.

    Without chance, it stays above the level from then on. With chance, its long-run mean is above
    the level, its steady twin recovers, and the year starts the spell above the level that holds
    or first follows the last change in the plan or the effects.
    """
    level = objective.depletion
    year = _above_for_ever_from(_steady_twin(stock, bycatch, rng), level)
    if _has_chance(stock, chance):
        future = _Future(stock, bycatch, chance, rng)
        path = future.through_long_run(objective)
        is_above, years = path > level, np.arange(len(path))[:, None]
        in_spell = (is_above & (years >= future.last_change)).argmax(axis=0)
        start = np.where(~is_above & (years < in_spell), years + 1, 0).max(axis=0)
        lasts = (path[-CENTURY:].mean(axis=0) > level) & np.isfinite(year)
        year = np.where(lasts, start, np.inf)
    return np.where(stock.lifetime_daughters > 1, year, np.inf)


def _above_for_ever_from(future: _Future, level: float) -> Floats:
    """The first year, from this one on, or else infinity.

    Each draw is followed by centuries until it no longer moves towards the level. The first century
    that counts is after the last change, and after the ripple that it leaves in the ages.
    """
    first = np.full(len(future.stock.capacity), float(future.year))
    followed, end = np.arange(len(first)), max(future.year, future.last_change + CENTURY)
    while len(followed):
        years = np.arange(future.year, end + CENTURY + 1)[:, None]
        path = future.through(end := end + CENTURY)
        first[followed] = np.maximum(first[followed], ((path <= level) * (years + 1)).max(axis=0))
        is_above, rise = path[-1] > level, path[-1] - path[-1 - CENTURY]
        is_nearing = np.where(is_above, -rise, rise) > _SETTLED
        first[followed[~is_above & ~is_nearing]] = np.inf
        future.keep(is_nearing)
        followed = followed[is_nearing]
    return first
