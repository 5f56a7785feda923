"""Lotka's equation solved for many draws: `LotkaEquation.step`, repeated, as a loop for Numba.

The sums are polynomials in 1 / lambda, and go by Horner's rule. Draws take their steps side by
side, which lets the processor work on several at once.
"""

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.compiled import kernel, part_of_kernel

RESIDUAL = 1e-7
"""Newton's method squares its error, so one more step from this residual is exact to rounding."""

MOST_STEPS = 200
LONGEST_FALL = 2.0  # in ln lambda per step, so that lambda^-250 cannot overflow
_LANES = 32


@kernel
def solve(
    survival: Array,
    births: Array,
    mother_must_survive: bool,
    open_ended: bool,
    growth: Array,
    start: int,
    stop: int,
) -> None:
    """Fill in lambda from `start` up to `stop`, or NaN. A rate's single row serves all draws."""
    ages = survival.shape[1]
    terms = np.zeros((ages, _LANES))
    discount = np.ones(_LANES)
    highest = np.ones(_LANES)
    staying = np.ones(_LANES)
    is_unsolved = np.ones(_LANES)
    total, slope = np.empty(_LANES), np.empty(_LANES)
    for first in range(start, stop, _LANES):
        count = min(_LANES, stop - first)
        for lane in range(count):
            lives = survival[min(first + lane, len(survival) - 1)]
            bears = births[min(first + lane, len(births) - 1)]
            _lay_out(lives, bears, mother_must_survive, terms, lane)
            staying[lane] = lives[-1] if open_ended and terms[-1, lane] > 0 else 0.0
            highest[lane] = _highest_discount(terms, lane, staying[lane])
            # Breeders in an open class dwindle no faster than they die, even if none join them.
            growth[first + lane] = lives[-1] if open_ended and bears[-1] > 0 else 0.0
        _guess(terms, discount, total, slope)
        for lane in range(count):
            is_unsolved[lane] = total[lane] != 0  # or else no female ever breeds
            if staying[lane] > 0:
                discount[lane] = min(discount[lane], highest[lane], 0.99)
        for _ in range(MOST_STEPS):
            _horner(terms, discount, total, slope)
            unsettled = 0
            for lane in range(count):
                if is_unsolved[lane]:
                    x = discount[lane]
                    better, residual = _newton(
                        terms, lane, x, total[lane], slope[lane], staying[lane]
                    )
                    discount[lane] = min(better, highest[lane])
                    if abs(residual) < RESIDUAL or abs(discount[lane] - x) < 1e-15 * x:
                        growth[first + lane] = max(growth[first + lane], 1 / discount[lane])
                        is_unsolved[lane] = 0
                    else:
                        unsettled += 1
            if not unsettled:
                break
        for lane in range(count):
            if is_unsolved[lane]:
                growth[first + lane] = np.nan


@part_of_kernel
def _lay_out(survival: Array, births: Array, must_survive: bool, terms: Array, lane: int) -> None:
    """Fill in l(x) m(x)."""
    alive = 1.0
    for age in range(len(survival)):
        later = alive * survival[age]
        terms[age, lane] = (later if must_survive else alive) * births[age]
        alive = later


@part_of_kernel
def _guess(terms: Array, discount: Array, daughters: Array, aged: Array) -> None:
    """The root to second order, from R0 and the mean and variance of the ages at birth."""
    squared = discount
    for lane in range(_LANES):
        daughters[lane] = aged[lane] = squared[lane] = 0.0
    for age in range(len(terms)):
        for lane in range(_LANES):
            daughters[lane] += terms[age, lane]
            aged[lane] += terms[age, lane] * (age + 1.0)
            squared[lane] += terms[age, lane] * (age + 1.0) ** 2
    for lane in range(_LANES):
        mean = aged[lane] / daughters[lane]
        r = np.log(daughters[lane]) / mean
        r *= 1 + min(max(r * (squared[lane] / aged[lane] - mean) / 2, -0.5), 0.5)
        discount[lane] = np.exp(-min(max(r, -1.0), 1.0))


@part_of_kernel
def _highest_discount(terms: Array, lane: int, staying: float) -> float:
    """`LotkaEquation.floor`, as 1 / lambda."""
    if staying == 0:
        return np.inf
    above_root = max(1.0, staying + terms[:, lane].sum())
    return 1 / (staying + max(terms[-1, lane] * above_root ** (1 - len(terms)), 1e-14 * staying))


@part_of_kernel
def _horner(terms: Array, discount: Array, total: Array, slope: Array) -> None:
    for lane in range(_LANES):
        total[lane] = slope[lane] = 0.0
    for age in range(len(terms) - 1, -1, -1):
        for lane in range(_LANES):
            slope[lane] = slope[lane] * discount[lane] + total[lane]
            total[lane] = total[lane] * discount[lane] + terms[age, lane]


@part_of_kernel
def _newton(
    terms: Array, lane: int, discount: float, total: float, slope: float, staying: float
) -> tuple[float, float]:
    """The next 1 / lambda, and the residual at this one."""
    total *= discount
    aged = total + slope * discount**2
    if staying > 0:
        ratio = staying * discount
        tail = terms[-1, lane] * discount ** len(terms) * ratio / (1 - ratio)
        total, aged = total + tail, aged + tail * (len(terms) + 1 / (1 - ratio))
    residual = np.log(total)
    return discount * np.exp(-max(residual * total / aged, -LONGEST_FALL)), residual
