"""Abundance from surveys: as one level, or through the history of removals."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array, by_age
from bayesdolphin.demography.density import logistic_growth
from bayesdolphin.inference.likelihood import (
    GRAPH_CLASSES,
    Data,
    Derived,
    Likelihood,
    Panel,
    Yearly,
)
from bayesdolphin.inference.observations import LogNormal, Observation
from bayesdolphin.inputs.assessment import Scenario
from bayesdolphin.inputs.fishery_data import Estimates
from bayesdolphin.stock.backend import Backend, Values
from bayesdolphin.stock.biology import Biology

RECENT_REMOVAL_YEARS = 5
_MOST_PEELS = 3
_UNINFORMATIVE_LOG_SD = 1e4


@dataclass(frozen=True)
class Surveys(Likelihood):
    """Lognormal estimates, unbiased in the median, of an abundance that has not changed."""

    label = "surveys"

    surveys: Estimates

    @property
    def reads(self) -> tuple[str, ...]:
        return ("abundance",)

    def data(self) -> Data:
        return {"surveys": self.surveys.estimate, "survey_log_sd": self.surveys.log_sd}

    def surveyed(self, values: Values, backend: Backend) -> Array:
        return by_age(values["abundance"], backend.xp) * np.ones(len(self.surveys.year))

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        return {"surveys": LogNormal(self.surveyed(values, backend), data["survey_log_sd"])}

    def panels(self, outcome: Data) -> list[Panel]:
        labels = "Abundance surveys", "Year", "Animals"
        return [Panel("surveys", *labels, self.surveys.year, outcome["surveys"], is_counts=False)]


@dataclass(frozen=True)
class History(Surveys):
    """Surveys of a population that grows logistically and then loses each year's removals.

    rmax is that of `biology`, or else has its own prior.
    """

    label = "surveys with removals"

    removals: Estimates
    biology: Biology | None

    @property
    def reads(self) -> tuple[str, ...]:
        growth = self.biology.reads if self.biology else ("history_rmax",)
        errors = ("removal_error",) if self.removals.log_sd.any() else ()
        return ("carrying_capacity", "initial_depletion", "shape", *growth, *errors)

    @property
    def _years(self) -> Array:
        """From the first removals to "today", the year after the last of them."""
        return np.append(self.removals.year, self.removals.year[-1] + 1)

    def _removed(self, values: Values, backend: Backend) -> Array:
        if "removal_error" not in values:
            return self.removals.estimate
        return self.removals.estimate * backend.xp.exp(
            self.removals.log_sd * values["removal_error"]
        )

    def _depletion(self, values: Values, backend: Backend) -> Array:
        xp = backend.xp
        if self.biology:
            schedule = self.biology.life_history(values, xp).schedule(GRAPH_CLASSES, xp)
            rmax = backend.growth_rate(schedule) - 1
        else:
            rmax = values["history_rmax"]

        def next_year(catch: Array, depletion: Array, rmax: Array, shape: Array) -> Array:
            grown = logistic_growth(depletion, rmax, shape, xp)
            # A stock that the removals would wipe out dwindles instead, which leaves the
            # sampler a slope to climb back by. A later survey rules such a history out; if
            # there is none, a check reports that bycatch exceeds the stock.
            return xp.maximum(grown - catch, grown / 10 + 1e-100)

        catches = self._removed(values, backend) / by_age(values["carrying_capacity"], xp)
        return backend.iterate(
            next_year, values["initial_depletion"], catches, [rmax, values["shape"]]
        )

    def surveyed(self, values: Values, backend: Backend) -> Array:
        index = (self.surveys.year - self.removals.year[0]).astype(int)
        capacity = by_age(values["carrying_capacity"], backend.xp)
        return self._depletion(values, backend)[..., index] * capacity

    def derive(self, values: Values, backend: Backend, rng: np.random.Generator | None) -> Derived:
        depletion = self._depletion(values, backend)
        animals = depletion * by_age(values["carrying_capacity"], backend.xp)
        recent = self._removed(values, backend)[..., -RECENT_REMOVAL_YEARS:].mean(axis=-1)
        today = {
            "abundance": animals[..., -1],
            "depletion": depletion[..., -1],
            "recent_removals": recent + 0 * depletion[..., -1],
        }
        return Derived(today, Yearly("abundance_by_year", "Abundance", self._years, animals))

    def peel_years(self) -> list[float]:
        """The last survey that each peel keeps; at least two years of surveys always stay."""
        return list(np.unique(self.surveys.year)[1:-1][::-1][:_MOST_PEELS])

    def peels(self) -> list[Data]:
        return [
            {
                **self.data(),
                "survey_log_sd": np.where(
                    self.surveys.year > last, _UNINFORMATIVE_LOG_SD, self.surveys.log_sd
                ),
            }
            for last in self.peel_years()
        ]


def likelihoods(scenario: Scenario) -> Iterator[Likelihood]:
    surveys, removals = scenario.data.surveys, scenario.data.removals
    if surveys and removals:
        has_own_rmax = "history_rmax" in scenario.parameters
        yield History(surveys, removals, None if has_own_rmax else Biology.of(scenario))
    elif surveys:
        yield Surveys(surveys)
