"""Observers' records as a kind of data."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters
from bayesdolphin.evidence.observer.likelihood import Observer
from bayesdolphin.evidence.observer.table import (
    COLUMNS,
    ObserverRecords,
    ObserverSection,
    read_observer,
)
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.parameters import STANDARD_NORMAL, Axis, Parameter, latent
from bayesdolphin.model.stock import Stock


class ObserverEvidence(Evidence[ObserverSection, ObserverRecords]):
    name, key, section, columns = "observer", "bycatch.observer", ObserverSection, COLUMNS
    help, is_usual = "The columns year, observed_effort, total_effort and animals.", True

    @classmethod
    def read(cls, keys: ObserverSection, folder: Path) -> ObserverRecords:
        return read_observer(keys, folder)

    @property
    def recent_years(self) -> np.ndarray:
        """The years that today's bycatch is the mean of, whether or not they are on record."""
        first, last = self.data.year[[0, -1]]
        return np.arange(max(first, last - self.keys.recent_years + 1), last + 1)

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        records, fleets = self.data, Axis("observed_fleet", self.data.fleet_names)
        yield latent(
            "year_effect", "Year effects", STANDARD_NORMAL, records.entries("observer_record")
        )
        yield latent("fleet_effect", "Fleet effects", STANDARD_NORMAL, fleets)
        yield latent("size_effect", "Fleets' group sizes", STANDARD_NORMAL, fleets)
        if self.keys.rate is None:
            yield _default_capture_rate(records.animals.sum(), records.observed_effort.sum())

    def unused(self, stated: Parameters, others: Datasets) -> Iterator[str]:
        if len(self.data.fleet_names) == 1:
            yield from ("fleet_sd", "fleet_effect", "size_sd", "size_effect")

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        yield Observer(self.data)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        yield (
            "Bycatch is the mean over the years on record among the last "
            f"{self.keys.recent_years}: animals seen, plus those predicted for unobserved effort."
        )


def _default_capture_rate(animals: float, effort: float) -> Parameter:
    """Close to Jeffreys's prior, under which none seen does not mean none caught.

    Effort has no fixed unit, so the scale is set far above the observed rate.
    """
    mean = max(100.0, 10 * float(animals)) / float(effort)
    return Parameter(
        "capture_rate",
        Parametric("gamma", (0.5, 0.5 / mean)),
        key="bycatch.observer.rate",
        label="Typical captures for each unit of effort",
        stated_as=f"gamma(mean {mean:.3g}, cv 1.41)",
        is_default=True,
    )
