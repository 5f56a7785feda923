"""The form of a stock's history, which parameter values then fill in."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.age_groups import membership
from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.demography.density import (
    FertilityRegulation,
    LogisticRegulation,
    Regulation,
    with_growth,
)
from bayesdolphin.demography.lotka import stable_ages
from bayesdolphin.demography.past import Past, Replay
from bayesdolphin.demography.projection import mean_one
from bayesdolphin.demography.schedule import Schedule
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.biology import FIRST_BIRTH, Biology, first_birth
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.captures import Captures
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.fishery import AgePattern
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.model.regulation import ParameterRegulation
from bayesdolphin.model.series import Estimates
from bayesdolphin.results.findings.dates import DataYears

GRAPH_CLASSES = 120
"""Age classes in a fit when there is no `max_age`; the tail beyond them is geometric."""

LEAST_DEPLETION = 1e-9
"""An emptied stock is reported as this share of K, so that rates and logarithms stay finite."""


RECENT_YEARS = 5


@dataclass(frozen=True)
class Timeline:
    """From the first year of any data to the `last`. A year without a row of removals has none.

    Surveys see the stock at the start of their year. So the last year is the one after the last
    removals, or that of a later survey.
    """

    first: int
    last: int

    @classmethod
    def of(cls, removed: Floats, observed: Iterable[Floats]) -> "Timeline":
        """From the years with removals, and those in which data speak of the stock."""
        years = np.concatenate([removed, *observed])
        return cls(int(years.min()), int(max(years.max(), removed[-1] + 1)))

    @property
    def years(self) -> np.ndarray:
        return np.arange(self.first, self.last + 1)

    def places(self, years: Floats) -> np.ndarray:
        return (years - self.first).astype(int)

    def recent(self, recorded: Floats) -> np.ndarray:
        """The years whose removals are taken as today's.

        They are the record's last five, so that a late survey does not thin them out. But a
        record that ended five or more years ago is of a fishery that has stopped.
        """
        end = int(recorded[-1]) + 1
        end = end if self.last - end < RECENT_YEARS else self.last
        return np.arange(max(end - RECENT_YEARS, recorded[0]), end)


@dataclass(frozen=True)
class RemovalRanges(Estimates):
    """Catches that lie between a low and a high series. `estimate` is midway between them."""

    width: Floats


@dataclass(frozen=True)
class HistoryForm:
    """One population, from the history's first year on. It holds only what a fit depends on.

    Attributes:
        biology: None for a logistic with its own rmax, which needs no life history.
        reference_year: the year of `reference_abundance`; None if the prior is on K.
        periods: the first year of each that has its own multiplier, if there is not one for all.
        extras: those of the parameters that only some histories have, which apply.
    """

    timeline: Timeline
    removals: Estimates
    is_logistic: bool
    biology: Biology | None
    responding: tuple[Parameter, ...]
    pattern: AgePattern | None
    reference_year: int | None
    periods: tuple[int, ...]
    extras: tuple[str, ...]
    classes: int

    @property
    def size(self) -> str:
        """The parameter that says how large the stock is."""
        return "carrying_capacity" if self.reference_year is None else "reference_abundance"

    @property
    def dates(self) -> DataYears:
        """The removals, of which the recent ones stand for today's bycatch."""
        recent = self.timeline.recent(self.removals.year)
        return dated("bycatch", "removals", recent, self.removals.rows)

    @property
    def is_rising(self) -> bool:
        """Whether the recent removals are, so that their last year stands for today."""
        removals, years = self.removals, self.timeline.recent(self.removals.year)
        rows = (years[:, None] == removals.year).astype(float)
        recent = Captures.of_estimates(years, rows @ removals.estimate, rows @ removals.variance)
        whole = Captures.of_estimates(removals.year, removals.estimate, removals.variance)
        return bool(len(years) and recent.rising(1, whole)[0])

    @property
    def multipliers(self) -> list[str]:
        by_period = [f"removals_factor_{number + 1}" for number in range(len(self.periods))]
        return by_period or ["removals_multiplier"]

    @property
    def reads(self) -> tuple[str, ...]:
        numbers = range(1, len(self.responding) + 1)
        density = [f"{name}_{number}" for number in numbers for name in ("limit", "shape")]
        return (
            self.size,
            "initial_depletion",
            *self.multipliers,
            "process_sd",
            *self.extras,
            *(density or ["shape"]),
            *(self.biology.reads if self.biology else ()),
            *(self.pattern.names if self.pattern else ()),
        )

    def regulation(self, values: Values, backend: Backend) -> Regulation:
        xp, biology = backend.xp, self.biology
        if biology is None:
            return LogisticRegulation(values["history_rmax"], values["shape"], xp)
        values = {**values, FIRST_BIRTH: first_birth(values)}
        classes = GRAPH_CLASSES if self.is_logistic else self.classes

        def schedule(changes: Values) -> Schedule:
            return biology.life_history({**values, **changes}, xp).schedule(classes, xp)

        if self.is_logistic:
            return LogisticRegulation(backend.growth_rate(schedule({})) - 1, values["shape"], xp)
        if self.responding:
            return ParameterRegulation.of(self.responding, values, schedule, xp)
        rates = schedule({})
        if "history_rmax" in self.extras:
            rates = with_growth(rates, 1 + values["history_rmax"], xp)
        return FertilityRegulation(rates, values["shape"], xp)

    def multiplier(self, values: Values, xp: ArrayModule = np) -> Array:
        """True over recorded removals, for each row of the record."""
        period = np.searchsorted(self.periods or [-np.inf], self.removals.year, side="right")
        return (period == 0) + sum(
            by_age(values[name], xp) * (period == number)
            for number, name in enumerate(self.multipliers, start=1)
        )

    def removed(self, values: Values, backend: Backend) -> Array:
        """The animals truly removed in each year but the last."""
        xp, recorded = backend.xp, self.removals
        removed = recorded.estimate
        if isinstance(recorded, RemovalRanges):
            removed = removed + (by_age(values["removals_position"], xp) - 0.5) * recorded.width
        removed = self.multiplier(values, xp) * removed
        if "removal_error" in self.extras:
            removed = removed * xp.exp(recorded.log_sd * values["removal_error"])
        years = self.timeline.years[:-1]
        if len(years) == len(recorded.year):
            return removed
        row = np.minimum(np.searchsorted(recorded.year, years), len(recorded.year) - 1)
        return removed[..., row] * np.isin(years, recorded.year)

    def replay(self, values: Values, backend: Backend) -> Replay:
        """The stock starts with the ages that are stable at its first depletion."""
        xp, regulation = backend.xp, self.regulation(values, backend)
        start = by_age(values["initial_depletion"], xp)
        if not self.is_logistic:
            schedule = regulation.at(values["initial_depletion"])
            start = start * stable_ages(schedule, backend.growth_rate(schedule), xp)
        selectivity = None
        if self.pattern:
            groups = self.pattern.by_group(values, xp)
            selectivity = groups @ membership(self.pattern.from_age, self.classes) + 1e-100
        shocks = np.ones(len(self.timeline.years) - 1)
        if "process_error" in self.extras:
            shocks = mean_one(by_age(values["process_sd"], xp), values["process_error"], xp)
        return backend.replay(
            Past(regulation, start, selectivity, self.removed(values, backend), shocks)
        )

    def capacity_given(self, size: Array, replay: Replay) -> Array:
        """K, for a value of the parameter named by `size`."""
        if self.reference_year is None:
            return size
        return replay.capacity_for(size, self.reference_year - self.timeline.first)

    def capacity(self, values: Values, replay: Replay) -> Array:
        if "carrying_capacity" in values:
            return values["carrying_capacity"]
        return self.capacity_given(values[self.size], replay)

    def shares_today(self, values: Values, backend: Backend) -> Array:
        """The share of females at each age, where the past has left them."""
        replay, today = self.replay(values, backend), len(self.timeline.years) - 1
        females = replay.course(self.capacity(values, replay), [today]).females[0] + 1e-300
        return females / females.sum(axis=-1, keepdims=True)
