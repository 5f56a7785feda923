"""Surveys, photographs and indices: what is seen of a stock's abundance in some years.

A trend and a history each say how many animals there are, and hold that against any of these.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.model.backend import Values
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.likelihood import Data, Panel
from bayesdolphin.model.observations import LogNormal
from bayesdolphin.results.findings.projections import Estimated
from bayesdolphin.results.findings.spans import Band
from bayesdolphin.results.findings.table_notes import TableNote

_NO_WEIGHT = 1e8  # as a variance of logarithms


@dataclass(frozen=True)
class Estimates:
    """Yearly estimates in order, each with the standard deviation of its logarithm.

    Attributes:
        rows: every year in the table, with where it first stands.
        whole: the same with the older years too, if any were left out.
    """

    year: Floats
    estimate: Floats
    log_sd: Floats
    note: TableNote = field(compare=False)
    rows: Mapping[int, str] = field(default_factory=dict, compare=False, kw_only=True)
    whole: "Estimates | None" = field(default=None, compare=False, kw_only=True)

    @property
    def variance(self) -> Floats:
        return self.estimate**2 * np.expm1(self.log_sd**2)


@dataclass(frozen=True)
class AbundanceSeries(ABC):
    """`name` is that of its observed array."""

    name: str

    is_survey: ClassVar[bool] = False
    """Whether the IWC's catch limit algorithm takes it as a survey."""
    extra_cv: ClassVar[str | None] = None
    """The parameter that adds to the errors of its `estimates`."""

    @property
    @abstractmethod
    def estimates(self) -> Estimates:
        """As they were made, or roughly so: before any `bias`, and with their own error only."""

    @property
    @abstractmethod
    def reads(self) -> tuple[str, ...]:
        """The parameters of how it sees the stock."""

    @abstractmethod
    def observation(self, animals: Array, values: Values, data: Data, xp: ArrayModule) -> LogNormal:
        """For the true abundance in each of its years."""

    @abstractmethod
    def panel(self, outcome: Data) -> Panel:
        """Its observed, expected or simulated array, as it is shown."""

    @abstractmethod
    def in_animals(self, values: Values, fitted: Band) -> Estimated:
        """Its estimates on the scale of true abundance, to draw beside the `fitted` history."""

    @property
    def bias(self) -> str | None:
        """The parameter that is its `estimates` over the true abundance. An index has none."""
        return None

    @property
    def observed(self) -> Array:
        return self.estimates.estimate

    def data(self, until: float = np.inf) -> Data:
        """What was seen after the year `until` is given no weight."""
        withheld = _NO_WEIGHT * (self.estimates.year > until)
        return {self.name: self.observed, f"{self.name}_withheld": withheld}

    def _log_sd(self, variance: Array, extra_cv: Array, data: Data, xp: ArrayModule) -> Array:
        """Its own error together with an independent one."""
        return xp.sqrt(
            variance + xp.log1p(by_age(extra_cv, xp) ** 2) + data[f"{self.name}_withheld"]
        )
