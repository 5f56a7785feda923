"""The yearly step of a population, which the past, the future and the trials all take.

Females are counted by age just after births, in units of K, so their sum is the depletion. In a
year bycatch comes first, then natural deaths, then births. The logistic model is the case of a
single open age class.

`advance` steps many draws. `follow` steps one through its past and keeps every year, so that
`follow_back` can give the gradient, and `capacity_for` finds the K that leads to an abundance.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.compiled import in_threads, kernel, part_of_kernel
from bayesdolphin.demography.effects import NO_VITAL_EFFECTS, VitalEffects

_NIL = 1e-200
_LARGEST_LOG_CAPACITY = 60.0
_SIDE_BY_SIDE = 8  # draws that take turns, so that one's sums overlap with the next one's
_MANY = 60.0  # from this mean on, a count is drawn from a skewed normal
_SPLITMIX = tuple(map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB)))


class RemovalUnit(IntEnum):
    """What an amount of bycatch means. False and True stand for the first two."""

    NUMBER = 0  # a share of K
    RATE = 1  # each age loses this share times its selectivity
    SHARE = 2  # the whole stock loses this share, whichever ages bear it


class DemographicNoise(NamedTuple):
    """What lets whole females be born and die at random, for each draw.

    Every chance event is decided by its draw's key, its year and its age alone. So draws can be
    followed in any order, and two levels of bycatch meet the same luck.
    """

    keys: Array
    females_at_capacity: Array
    years_past: int


class Dynamics(NamedTuple):
    """All that decides a year's change, for each draw.

    Attributes:
        survival, births: as in a `Schedule`, shape (knots, draws, ages). The knots lie evenly from
            0 to 1 in `depletion ** shape`. Rates are linear between them, and beyond the last.
        shape: z, shape (draws,).
        selectivity: each age's bycatch rate over the overall rate, shape (draws, ages).
    """

    survival: Array
    births: Array
    shape: Array
    selectivity: Array
    mother_must_survive: bool
    open_ended: bool


class YearEffects(NamedTuple):
    """Factors by year and draw. Like bycatch, each may have a single row or a single column."""

    bycatch: Array
    births: Array
    mortality: Array
    abundance: Array


@part_of_kernel
def _entry(table: Array, year: int, draw: int) -> float:
    """The last row holds for all later years, and a single column for all draws."""
    return table[min(year, table.shape[0] - 1), min(draw, table.shape[1] - 1)]


@part_of_kernel
def _census(dynamics: Dynamics, draw: int, females: Array) -> tuple[float, float]:
    """The depletion, and the same with each age weighed by its selectivity."""
    depletion = exposed = 0.0
    for age in range(dynamics.selectivity.shape[1]):
        depletion += females[age]
        exposed += females[age] * dynamics.selectivity[draw, age]
    return depletion, max(exposed, _NIL)


@part_of_kernel
def _place(dynamics: Dynamics, draw: int, depletion: float) -> tuple[int, float]:
    """The knot at or under a depletion, and how many knots further on it lies."""
    gaps = len(dynamics.survival) - 1
    place = gaps * depletion ** dynamics.shape[draw]
    knot = int(place) if place < gaps - 1 else gaps - 1
    return knot, place - knot


@part_of_kernel
def _between(rates: Array, knot: int, along: float, draw: int, age: int) -> float:
    return rates[knot, draw, age] + along * (rates[knot + 1, draw, age] - rates[knot, draw, age])


@part_of_kernel
def _uniform(key: Any, event: int) -> float:
    """The number at place `event` of a SplitMix64 sequence (Steele et al. 2014), in (0, 1)."""
    bits = key + np.uint64(event + 1) * _SPLITMIX[0]
    bits = (bits ^ (bits >> np.uint64(30))) * _SPLITMIX[1]
    bits = (bits ^ (bits >> np.uint64(27))) * _SPLITMIX[2]
    return (np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2.0**52


@kernel
def _count(mean: float, chance: float, key: Any, event: int) -> float:
    """A binomial count, or a Poisson one if `chance` is 0. It uses two events.

    It inverts the distribution function, so with the same luck a higher mean never gives fewer.
    """
    place, spared = _uniform(key, event), 1 - chance
    if mean >= _MANY:
        z = np.sqrt(-2 * np.log(place)) * np.cos(2 * np.pi * _uniform(key, event + 1))
        skew = (spared - chance) * (z * z - 1) / 6
        return max(np.floor(mean + np.sqrt(mean * spared) * z + skew + 0.5), 0.0)
    count, term = 0.0, spared ** round(mean / chance) if chance > 0 else np.exp(-mean)
    while place > term > 0:
        place -= term
        term *= (mean - chance * count) / (spared * (count + 1))
        count += 1
    return count


@part_of_kernel
def _in_whole_animals(
    before: Array, after: Array, ages: int, size: float, key: Any, first: int
) -> None:
    """Turn the expected survivors in `after` into binomial counts. An age has three events.

    Fractions of a female are rounded at random, as the nearest would erase a year's effect. Most
    ages are sure to lose none, so one loop with no branch settles them all at once. It leaves the
    others their chance of survival, as a negative number.
    """
    for age in range(ages):
        survival = min(after[age + 1] / max(before[age], _NIL), 1.0)
        whole = np.floor(before[age] * size + _uniform(key, first + 3 * age))
        is_sure = _uniform(key, first + 3 * age + 1) <= 1 - whole * (1 - survival)
        is_sure &= (survival >= 0.5) | (whole == 0)
        after[age + 1] = whole / size if is_sure else min(0.0 - survival, -_NIL)
    for age in range(ages):
        if after[age + 1] < 0:
            survival = 0.0 - after[age + 1]
            whole = np.floor(before[age] * size + _uniform(key, first + 3 * age))
            rarer = min(survival, 1 - survival)
            count = min(_count(whole * rarer, rarer, key, first + 3 * age + 1), whole)
            after[age + 1] = (count if survival < 0.5 else whole - count) / size


@part_of_kernel
def _is_in_force(vital: VitalEffects, year: int) -> bool:
    row, total = min(year, len(vital.force) - 1), 0.0
    for effect in range(vital.force.shape[1]):
        for age in range(vital.force.shape[2]):
            total += vital.force[row, effect, age]
    return total > 0


@part_of_kernel
def _fill_factors(vital: VitalEffects, year: int, draw: int, factors: Array) -> None:
    """The product of the effects on each age's survival, and on its births, as two rows."""
    row = min(year, len(vital.force) - 1)
    for age in range(factors.shape[1]):
        factors[0, age] = factors[1, age] = 1.0
    for effect in range(vital.force.shape[1]):
        on_survival = _entry(vital.survival, effect, draw) - 1
        on_births = _entry(vital.births, effect, draw) - 1
        for age in range(factors.shape[1]):
            factors[0, age] *= 1 + on_survival * vital.force[row, effect, age]
            factors[1, age] *= 1 + on_births * vital.force[row, effect, age]


@part_of_kernel
def _step(
    dynamics: Dynamics,
    draw: int,
    before: Array,
    after: Array,
    bycatch: float,
    unit: int,
    others: tuple[float, float],
    effects: tuple[float, float, float],
    factors: Array | None,
    is_struck: bool,
    fates: DemographicNoise | None,
    year: int,
) -> tuple[float, bool]:
    """Fill `after` with one draw's females a year on. It needs room for one age more.

    `others` are deaths that fall on all ages alike, beside bycatch: a share of K, and a rate.
    Both are always taken in full: what an age cannot supply comes from the rest of the stock.
    Returns the new depletion, and whether that happened. The `factors` are 1 unless `is_struck`.
    """
    birth_effect, mortality_effect, abundance_effect = effects
    ages = dynamics.selectivity.shape[1]
    depletion, exposed = _census(dynamics, draw, before)
    knot, along = _place(dynamics, draw, depletion)
    rate = bycatch
    if unit != RemovalUnit.RATE:
        rate *= (depletion if unit == RemovalUnit.SHARE else 1.0) / exposed

    owed, unharmed = 0.0, 1 - others[0] / max(depletion, _NIL) - others[1]
    for age in range(ages):
        spared = unharmed - rate * dynamics.selectivity[draw, age]
        survival = max(_between(dynamics.survival, knot, along, draw, age), 0.0)
        after[age + 1] = before[age] * max(spared, 0.0) * survival
        owed += before[age] * max(-spared, 0.0)
    if mortality_effect != 1:
        for age in range(ages):
            survival = max(_between(dynamics.survival, knot, along, draw, age), _NIL)
            after[age + 1] *= survival ** (mortality_effect - 1)
    if factors is not None and is_struck:
        for age in range(ages):
            spared = max(unharmed - rate * dynamics.selectivity[draw, age], 0.0)
            after[age + 1] = min(after[age + 1] * factors[0, age], before[age] * spared)
    if fates is not None:
        key, size = fates.keys[draw], fates.females_at_capacity[draw]
        first_event = 3 * (ages + 1) * (fates.years_past + year)
        _in_whole_animals(before, after, ages, size, key, first_event)

    newborn = alive = 0.0
    for age in range(ages):
        mothers = after[age + 1] if dynamics.mother_must_survive else before[age]
        if factors is not None:
            mothers *= factors[1, age]
        newborn += mothers * _between(dynamics.births, knot, along, draw, age)
        alive += after[age + 1]
    newborn *= birth_effect
    if fates is not None:
        newborn = _count(max(newborn, 0.0) * size, 0.0, key, first_event + 3 * ages) / size

    staying = after[ages] if dynamics.open_ended else 0.0
    # Far over K births come out negative, which only the logistic's single class can bear.
    after[0] = max(newborn, -staying if ages == 1 else 0.0)
    grown = after[0] + (alive - after[ages]) + staying
    after[ages - 1] += staying
    scale = abundance_effect * (max(1 - owed / max(grown, _NIL), 0.0) if owed > 0 else 1.0)
    if scale != 1:
        for age in range(ages):
            after[age] *= scale
    return scale * max(grown, 0.0), owed > 0


def advance(
    dynamics: Dynamics,
    females: Array,
    years: int,
    bycatch: Array,
    unit: RemovalUnit,
    effects: YearEffects,
    fates: DemographicNoise | None = None,
    rows: np.ndarray | None = None,
    other_deaths: Array | None = None,
    vital: VitalEffects = NO_VITAL_EFFECTS,
) -> tuple[Array, Array, Array]:
    """Move `females`, shape (draws, ages), on by some years, under `bycatch` by year and draw.

    `other_deaths` has a row of shares of K and a row of rates, each by draw.

    Returns:
        For the draws in `rows`, or all: the females at the end; depletion now and after each year;
        and whether bycatch has asked more of some age than there was.
    """
    rows = np.arange(len(females)) if rows is None else np.array(rows, np.int64)
    draws, ages = len(rows), females.shape[1]
    outcome = np.empty((draws, ages)), np.empty((draws, years + 1)), np.zeros(draws, np.bool_)
    others = np.zeros((2, 1)) if other_deaths is None else other_deaths
    given = dynamics, females, years, bycatch, int(unit), others, effects, vital, fates, rows
    is_felt = vital.force.any() and ((vital.survival != 1).any() or (vital.births != 1).any())

    def some(start: int, stop: int) -> None:
        """With no factors Numba compiles a step that has none, which is a quarter quicker."""
        factors = np.ones((2, ages)) if is_felt else None
        _advance_some(*given, outcome, factors, start, stop)

    in_threads(some, draws, steps=years * draws * ages)
    return outcome


@kernel
def _advance_some(
    dynamics: Dynamics,
    females: Array,
    years: int,
    bycatch: Array,
    unit: int,
    others: Array,
    effects: YearEffects,
    vital: VitalEffects,
    fates: DemographicNoise | None,
    rows: np.ndarray,
    outcome: tuple[Array, Array, Array],
    factors: Array | None,
    start: int,
    stop: int,
) -> None:
    """Fill in the outcome of `advance` from its row `start` up to `stop`."""
    final, path, was_overdrawn = outcome
    ages = females.shape[1]
    room, is_struck = np.empty((2, _SIDE_BY_SIDE, ages + 1)), False
    for first in range(start, stop, _SIDE_BY_SIDE):
        some = range(first, min(first + _SIDE_BY_SIDE, stop))
        for row in some:
            _copy(females[rows[row]], room[0, row - first], ages)
            path[row, 0] = _census(dynamics, rows[row], females[rows[row]])[0]
        for year in range(years):
            if factors is not None:
                was_struck, is_struck = is_struck, _is_in_force(vital, year)
                if was_struck and not is_struck:
                    _fill_factors(vital, year, 0, factors)  # which leaves them all at 1
            for row in some:
                draw = rows[row]
                if year and path[row, year] == path[row, year - 1] == 0:  # it stays empty
                    path[row, year + 1] = 0
                    continue
                if factors is not None and is_struck:
                    _fill_factors(vital, year, draw, factors)
                path[row, year + 1], is_overdrawn = _step(
                    dynamics,
                    draw,
                    room[year % 2, row - first],
                    room[1 - year % 2, row - first],
                    _entry(bycatch, year, draw) * _entry(effects.bycatch, year, draw),
                    unit,
                    (_entry(others, 0, draw), _entry(others, 1, draw)),
                    (
                        _entry(effects.births, year, draw),
                        _entry(effects.mortality, year, draw),
                        _entry(effects.abundance, year, draw),
                    ),
                    factors,
                    is_struck,
                    fates,
                    year,
                )
                was_overdrawn[row] |= is_overdrawn
        for row in some:
            _copy(room[years % 2, row - first], final[row], ages)


@part_of_kernel
def _copy(source: Array, target: Array, ages: int) -> None:
    """Numba takes seconds to compile an assignment to a slice."""
    for age in range(ages):
        target[age] = source[age]


@kernel
def _trace(
    dynamics: Dynamics, draw: int, states: Array, removals: Array, per: float, shocks: Array
) -> float:
    """Fill the later rows of `states` from its first, and give the last depletion."""
    depletion = _census(dynamics, draw, states[0])[0]
    for year in range(len(removals)):
        before, after, catch = states[year], states[year + 1], removals[year] / per
        effects = 1.0, 1.0, shocks[year]
        depletion, _ = _step(
            dynamics,
            draw,
            before,
            after,
            catch,
            RemovalUnit.NUMBER,
            (0.0, 0.0),
            effects,
            None,
            False,
            None,
            year,
        )
    return depletion


@kernel
def follow(dynamics: Dynamics, start: Array, catches: Array, shocks: Array) -> Array:
    """The first draw's females in every year, shape (years + 1, ages + 1); the last age is nil.

    `catches` are shares of K, and `shocks` each year's factor on abundance.
    """
    states = np.zeros((len(catches) + 1, len(start) + 1))
    _copy(start, states[0], len(start))
    _trace(dynamics, 0, states, catches, 1.0, shocks)
    for year in range(len(states)):
        states[year, -1] = 0
    return states


@kernel
def follow_back(
    dynamics: Dynamics, catches: Array, shocks: Array, states: Array, wanted: Array
) -> tuple[Array, Array, Array, Array, Array, Array, Array]:
    """The gradient of `(wanted * states).sum()`, where `states` is what `follow` gave.

    This is `_step` in reverse, from the last year to the first; `by_x` is the slope in x.

    Returns:
        The slopes in survival, births, shape, selectivity, start, catches and shocks.
    """
    ages, gaps, shape = states.shape[1] - 1, len(dynamics.survival) - 1, dynamics.shape[0]
    by_survival, by_births = np.zeros((gaps + 1, 1, ages)), np.zeros((gaps + 1, 1, ages))
    by_shape, by_selectivity = np.zeros(1), np.zeros((1, ages))
    by_catches, by_shocks = np.zeros(len(catches)), np.zeros(len(catches))
    by_females, by_grown = np.zeros(ages), np.zeros(ages + 1)
    _copy(wanted[-1], by_females, ages)
    for year in range(len(catches) - 1, -1, -1):
        before, after, shock = states[year], states[year + 1], shocks[year]
        depletion, exposed = _census(dynamics, 0, before)
        knot, along = _place(dynamics, 0, depletion)
        rate = catches[year] / exposed

        owed = left = by_log_scale = 0.0
        for age in range(ages):
            owed += before[age] * max(rate * dynamics.selectivity[0, age] - 1, 0.0)
            left += after[age] / shock
            by_log_scale += by_females[age] * after[age]
        if left <= _NIL:  # an empty sea stays empty, whatever changes a little
            _copy(wanted[year], by_females, ages)
            continue
        grown = left + owed
        by_shocks[year], by_owed = by_log_scale / shock, -by_log_scale / left
        for age in range(ages):
            by_grown[age] = by_females[age] * shock * left / grown - by_owed * owed / grown
        by_grown[ages] = by_grown[ages - 1] if dynamics.open_ended else 0.0
        by_newborn = by_grown[0] if after[0] > 0 else 0.0

        by_rate = by_along = 0.0
        for age in range(ages):
            females, selectivity = before[age], dynamics.selectivity[0, age]
            spared = max(1 - rate * selectivity, 0.0)
            survival = max(_between(dynamics.survival, knot, along, 0, age), 0.0)
            by_mothers = by_newborn * _between(dynamics.births, knot, along, 0, age)
            by_survivors, mothers = by_grown[age + 1], females
            if dynamics.mother_must_survive:
                by_survivors, by_mothers = by_survivors + by_mothers, 0.0
                mothers = females * spared * survival
            by_its_survival = by_survivors * females * spared if survival > 0 else 0.0
            by_its_births = by_newborn * mothers
            by_its_rate = females * (-by_survivors * survival if spared > 0 else by_owed)
            by_along += _share_out(
                by_survival, dynamics.survival, knot, along, age, by_its_survival
            )
            by_along += _share_out(by_births, dynamics.births, knot, along, age, by_its_births)
            by_rate += by_its_rate * selectivity
            by_selectivity[0, age] += by_its_rate * rate
            by_females[age] = by_mothers + by_survivors * spared * survival
            by_females[age] += by_owed * max(rate * selectivity - 1, 0.0)

        by_catches[year], by_exposed = by_rate / exposed, -by_rate * rate / exposed
        by_log_place = by_along * (knot + along)
        by_shape[0] += by_log_place * np.log(depletion)
        for age in range(ages):
            by_selectivity[0, age] += by_exposed * before[age]
            by_females[age] += by_exposed * dynamics.selectivity[0, age] + wanted[year, age]
            by_females[age] += by_log_place * shape / depletion
    return by_survival, by_births, by_shape, by_selectivity, by_females, by_catches, by_shocks


@part_of_kernel
def _share_out(
    by_rates: Array, rates: Array, knot: int, along: float, age: int, by_rate: float
) -> float:
    """`_between` in reverse: add to the slopes in its two knots, and give that in `along`."""
    by_rates[knot, 0, age] += by_rate * (1 - along)
    by_rates[knot + 1, 0, age] += by_rate * along
    return by_rate * (rates[knot + 1, 0, age] - rates[knot, 0, age])


@kernel
def capacity_for(
    dynamics: Dynamics, start: Array, removals: Array, shocks: Array, abundance: Array
) -> Array:
    """The K with which each draw has `abundance` animals after its last removals.

    This is the "backwards" method of Butterworth & Punt. `removals` are in animals, and
    have shape (draws, years) like `shocks`. The root is sought in ln K, by secants that are kept
    inside a bracket. It is NaN if there is none.
    """
    draws, ages = start.shape
    capacity, states = np.full(draws, np.nan), np.empty((removals.shape[1] + 1, ages + 1))
    for draw in range(draws):
        _copy(start[draw], states[0], ages)
        low, high, stride = -np.inf, np.inf, 0.5
        trial = np.log((abundance[draw] + removals[draw].sum() / 2) / start[draw].sum())
        earlier = earlier_gap = np.nan
        for _ in range(200):
            if not abs(trial) < _LARGEST_LOG_CAPACITY:
                break
            size = np.exp(trial)
            left = size * _trace(dynamics, draw, states, removals[draw], size, shocks[draw])
            gap = left / abundance[draw] - 1
            if abs(gap) < 1e-10 or high - low < 1e-14:
                capacity[draw] = size
                break
            low, high = (trial, high) if gap < 0 else (low, trial)
            better = np.nan
            if left > 0:  # all the K that are too small to bear the removals look alike
                better = trial - gap * (trial - earlier) / (gap - earlier_gap)
                if abs(gap) > abs(earlier_gap):
                    better = np.nan
                earlier, earlier_gap = trial, gap
            if not max(low, trial - stride) < better < min(high, trial + stride):
                better = min(max((low + high) / 2, trial - stride), trial + stride)
            trial, stride = better, 2 * stride
    return capacity
