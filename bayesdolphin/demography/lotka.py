"""Lotka's equation, sum l(x) m(x) lambda^-x = 1, and what follows from its root."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, by_age, class_count
from bayesdolphin.demography.schedule import Schedule, survivorship

RESIDUAL = 1e-7
"""Newton's method squares its error, so one more step from this residual is exact to rounding."""

MOST_STEPS = 200
_BLOCK = 4096  # draws solved together; their terms then stay in the processor's cache
LONGEST_FALL = 2.0  # in ln lambda per step, so that lambda^-250 cannot overflow


@dataclass(frozen=True)
class LotkaEquation:
    """The equation in r = ln lambda, whose logarithm is convex, so Newton's method converges.

    Attributes:
        terms: l(x) m(x) for the birthdays 1..n, shape (..., n).
        staying: ratio of the geometric series that continues the last term; 0 for none.
    """

    terms: Array
    staying: Array
    xp: ArrayModule = np

    @classmethod
    def of(cls, schedule: Schedule, xp: ArrayModule = np) -> "LotkaEquation":
        terms = survivorship(schedule.survival, xp) * schedule.fecundity
        return cls(terms, xp.where(terms[..., -1] > 0, schedule.staying, 0), xp)

    def sums(self, r: Array) -> tuple[Array, Array]:
        """Lotka's sum at r, and the same with each term times its birthday."""
        birthdays = self.xp.arange(1, self.terms.shape[-1] + 1)
        discounted = self.terms * self.xp.exp(self.xp.minimum(-by_age(r, self.xp) * birthdays, 600))
        finite = discounted.sum(axis=-1), (discounted * birthdays).sum(axis=-1)
        return self._with_tail(r, *finite, last=discounted[..., -1])

    def _with_tail(self, r: Array, total: Array, aged: Array, last: Array) -> tuple[Array, Array]:
        ratio = self.staying * self.xp.exp(-r)
        tail = last * ratio / (1 - ratio)
        return total + tail, aged + tail * (self.terms.shape[-1] + 1 / (1 - ratio))

    def floor(self) -> Array:
        """An r below the root at which the tail's series still converges."""
        xp = self.xp
        above_root = xp.maximum(1.0, self.staying + self.terms.sum(axis=-1))
        gap = self.terms[..., -1] * xp.exp((1 - self.terms.shape[-1]) * xp.log(above_root))
        return xp.log(self.staying + xp.maximum(gap, 1e-14 * self.staying) + 1e-300)

    def step(self, r: Array, floor: Array) -> tuple[Array, Array]:
        """Newton's next r, and the residual at this one."""
        total, aged = self.sums(r)
        residual = self.xp.log(total)
        change = self.xp.maximum(residual * total / aged, -LONGEST_FALL)
        return self.xp.maximum(r + change, floor), residual


class _Block(LotkaEquation):
    """The same sums by Horner's rule, for NumPy terms laid out one birthday after another."""

    def sums(self, r: Array) -> tuple[Array, Array]:
        discount = np.exp(-r)
        total, slope = self.terms[:, -1].copy(), np.zeros_like(r)
        for term in self.terms.T[-2::-1]:
            slope *= discount
            slope += total
            total *= discount
            total += term
        total *= discount
        aged = total + slope * discount**2
        if not self.staying.any():
            return total, aged
        last = self.terms[:, -1] * np.exp(np.minimum(-r * self.terms.shape[1], 600))
        return self._with_tail(r, total, aged, last)

    def guess(self) -> Array:
        """The root to second order, from the mean and variance of a cohort's ages at birth."""
        powers = np.arange(1.0, self.terms.shape[1] + 1) ** np.arange(3)[:, None]
        total, first, second = powers @ self.terms.T
        mean = first / total
        r = np.log(total) / mean
        return np.clip(r * (1 + np.clip(r * (second / first - mean) / 2, -0.5, 0.5)), -1, 1)

    def root(self) -> Array:
        floor = self.floor() if self.staying.any() else -np.inf
        r = np.maximum(self.guess(), np.where(self.staying > 0, np.maximum(floor, 0.01), floor))
        for _ in range(MOST_STEPS):
            previous, (r, residual) = r, self.step(r, floor)
            if np.all((np.abs(residual) < RESIDUAL) | (np.abs(r - previous) < 1e-15)):
                return r
        raise ArithmeticError("Lotka's equation did not converge: are all the rates finite?")


def growth_rate(schedule: Schedule) -> Array:
    """Lambda, the yearly factor by which the population grows; 0 if no female ever breeds."""
    survival, births = np.broadcast_arrays(schedule.survival, schedule.births)
    shape, classes = survival.shape[:-1], survival.shape[-1]
    survival, births = survival.reshape(-1, classes), births.reshape(-1, classes)
    growth = np.empty(len(survival))
    for start in range(0, len(growth), _BLOCK):
        rows = slice(start, start + _BLOCK)
        growth[rows] = _solve(survival[rows], births[rows], schedule)
    return growth.reshape(shape)


def _solve(survival: Array, births: Array, like: Schedule) -> Array:
    terms = np.array(births.T, dtype=float, order="C")
    alive = np.ones(len(survival))
    for term, yearly in zip(terms, survival.T, strict=True):
        later = alive * yearly
        term *= later if like.mother_must_survive else alive
        alive = later
    staying = np.where(terms[-1] > 0, survival[:, -1] * like.open_ended, 0)
    barren = terms.max(axis=0) == 0
    terms[0, barren] = 1
    root = np.where(barren, 0, np.exp(_Block(terms.T, staying).root()))
    # Breeders in an open class dwindle no faster than they die, even if none ever join them.
    return np.maximum(root, survival[:, -1] * (bool(like.open_ended) & (births[:, -1] > 0)))


def net_reproductive_rate(schedule: Schedule, xp: ArrayModule = np) -> Array:
    """R0, the daughters that a newborn female can expect to bear."""
    terms = survivorship(schedule.survival, xp) * schedule.fecundity
    return terms[..., :-1].sum(axis=-1) + terms[..., -1] / xp.maximum(1 - schedule.staying, 1e-15)


@dataclass(frozen=True)
class GenerationTimes:
    """The three usual generation times, in years. They coincide when lambda is 1.

    Attributes:
        growth: ln R0 / ln lambda, the time in which the population grows by a factor R0.
        cohort: mean age at which a cohort's females give birth.
        stable: mean age of the mothers of one year's calves, at the stable age structure.
    """

    growth: Array
    cohort: Array
    stable: Array


def generation_times(schedule: Schedule, growth: Array, xp: ArrayModule = np) -> GenerationTimes:
    """Generation times of a schedule whose lambda is `growth`."""
    equation, r = LotkaEquation.of(schedule, xp), xp.log(growth)
    daughters, aged = equation.sums(xp.zeros_like(r))
    total, aged_at_root = equation.sums(r)
    cohort, stationary = aged / daughters, xp.abs(r) < 1e-8
    by_growth = xp.where(stationary, cohort, xp.log(daughters) / xp.where(stationary, 1, r))
    return GenerationTimes(by_growth, cohort, aged_at_root / total)


def stable_ages(schedule: Schedule, growth: Array, xp: ArrayModule = np) -> Array:
    """Share of females in each class when the population grows steadily at `growth`."""
    thinning = xp.log(by_age(growth, xp)) - xp.log(schedule.survival + 1e-300)
    females = females_per_newborn(thinning, schedule.open_ended, xp)
    return females / females.sum(axis=-1, keepdims=True)


def females_per_newborn(thinning: Array, open_ended: bool, xp: ArrayModule = np) -> Array:
    """growth^-x l(x), from each age's hazard plus ln growth. An open class holds the whole tail."""
    females = xp.exp(thinning - xp.cumsum(thinning, axis=-1))
    if not open_ended:
        return females
    is_last = xp.arange(thinning.shape[-1]) >= thinning.shape[-1] - 1
    return females / xp.where(is_last, xp.maximum(-xp.expm1(-thinning), 1e-14), 1)


def reproductive_values(schedule: Schedule, growth: Array, xp: ArrayModule = np) -> Array:
    """Worth of a female of each age to future growth, a newborn being 1; 0 past breeding."""
    survival, fecundity = schedule.survival, schedule.fecundity
    values = [fecundity[..., -1] / xp.maximum(growth - schedule.staying, 1e-14 * growth)]
    for age in reversed(range(class_count(survival) - 1)):
        values.append((fecundity[..., age] + survival[..., age] * values[-1]) / growth)
    return xp.stack(values[::-1], axis=-1)


def years_to_halve(growth: Array) -> Array:
    """Years in which a population at this lambda halves; infinite if it does not decline."""
    with np.errstate(divide="ignore"):
        return np.where(growth < 1, np.log(0.5) / np.log(growth), np.inf)
