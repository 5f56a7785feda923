"""The two models that surveys, photographs and indices are held against: a history and a trend."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array, by_age
from bayesdolphin.model.backend import NUMPY, Backend, Values
from bayesdolphin.model.history import LEAST_DEPLETION, HistoryForm
from bayesdolphin.model.likelihood import Data, Derived, Likelihood, Panel, Yearly
from bayesdolphin.model.observations import Observation
from bayesdolphin.model.series import AbundanceSeries

_MOST_PEELS = 3


@dataclass(frozen=True)
class History(Likelihood):
    """Surveys are of the abundance itself, and indices of its shape through time."""

    label = "surveys with removals"

    form: HistoryForm
    series: tuple[AbundanceSeries, ...]

    @property
    def counts(self) -> list[AbundanceSeries]:
        """The series that are in animals."""
        return [each for each in self.series if each.bias]

    @property
    def reads(self) -> tuple[str, ...]:
        return *self.form.reads, *(name for each in self.series for name in each.reads)

    def data(self, until: float = np.inf) -> Data:
        """Estimates made after the year `until` are given no weight."""
        return {name: array for each in self.series for name, array in each.data(until).items()}

    def _course(self, values: Values, backend: Backend) -> tuple[Array, Array]:
        """K, and the depletion in every year."""
        replay = self.form.replay(values, backend)
        capacity = self.form.capacity(values, replay)
        return capacity, backend.xp.maximum(replay.course(capacity).depletion, LEAST_DEPLETION)

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp, (capacity, depletion) = backend.xp, self._course(values, backend)
        found: dict[str, Observation] = {}
        for each in self.series:
            places = self.form.timeline.places(each.estimates.year)
            animals = depletion[..., places] * by_age(capacity, xp)
            found[each.name] = each.observation(animals, values, data, xp)
        return found

    def panels(self, outcome: Data) -> list[Panel]:
        return [each.panel(outcome) for each in self.series]

    def derive(self, values: Values, backend: Backend, rng: np.random.Generator | None) -> Derived:
        (capacity, depletion), timeline = self._course(values, backend), self.form.timeline
        animals = depletion * by_age(capacity, backend.xp)
        recent = timeline.places(timeline.recent(self.form.removals.year))
        removed = self.form.removed(values, backend)
        today = {
            "carrying_capacity": capacity,
            "abundance": animals[..., -1],
            "lowest_abundance": animals.min(axis=-1),
            "depletion": depletion[..., -1],
            "recent_removals": removed[..., recent].mean(axis=-1),
        }
        if self.form.is_rising:
            today["latest_removals"] = removed[..., recent[-1]]
        return Derived(today, Yearly("abundance_by_year", "Abundance", timeline.years, animals))

    @property
    def last_seen(self) -> int:
        """The last year with an estimate, counted from the history's first."""
        return int(max(each.estimates.year[-1] for each in self.series)) - self.form.timeline.first

    def allows(self, values: Values) -> Array:
        return self._course(values, NUMPY)[1][..., self.last_seen] > LEAST_DEPLETION

    def peel_years(self) -> list[float]:
        """The last survey that each peel keeps; at least two years of surveys always stay."""
        years = np.unique([year for each in self.counts for year in each.estimates.year])
        return list(years[1:-1][::-1][:_MOST_PEELS])

    def peels(self) -> list[Data]:
        return [self.data(until=last) for last in self.peel_years()]


@dataclass(frozen=True)
class Surveys(Likelihood):
    """Estimates of a stock that changes at a steady rate. `abundance` is in the last one's year."""

    label = "surveys"

    series: tuple[AbundanceSeries, ...]

    @property
    def reads(self) -> tuple[str, ...]:
        return "abundance", "abundance_trend", *(name for x in self.series for name in x.reads)

    def data(self) -> Data:
        return {name: array for each in self.series for name, array in each.data().items()}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp, last = backend.xp, max(each.estimates.year[-1] for each in self.series)
        trend = by_age(values.get("abundance_trend", np.zeros(())), xp)
        found: dict[str, Observation] = {}
        for each in self.series:
            animals = by_age(values["abundance"], xp) * xp.exp(trend * (each.estimates.year - last))
            found[each.name] = each.observation(animals, values, data, xp)
        return found

    def panels(self, outcome: Data) -> list[Panel]:
        return [each.panel(outcome) for each in self.series]
