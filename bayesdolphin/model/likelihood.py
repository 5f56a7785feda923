"""What every kind of data must offer to be fitted, checked and calibrated."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, TypeAlias

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.model.backend import NUMPY, Backend, Values
from bayesdolphin.model.observations import Observation, Pointwise

if TYPE_CHECKING:
    from bayesdolphin.model.definition import Model

Data: TypeAlias = Mapping[str, Array]

Pivot: TypeAlias = Callable[[Values, Data, ArrayModule], tuple[Array, Array]]
"""Roughly where a parameter lies and how widely, given the data and the parameters before it."""


@dataclass(frozen=True)
class Panel:
    """Data, real or simulated, summed for display: `y` has shape (..., points).

    Attributes:
        per: what to divide the counts by, to show shares.
        shows_mean_x: whether the total is fixed by design, so that only the mean of x is news.
        tests_priors: false if the data hang on latent priors, which are vague on purpose.
    """

    name: str
    title: str
    x_label: str
    y_label: str
    x: Array
    y: Array
    per: Array = 1.0
    shows_mean_x: bool = False
    tests_priors: bool = True


@dataclass(frozen=True)
class Yearly:
    """A quantity estimated for each year, shape (draws, years)."""

    name: str
    label: str
    years: Array
    values: Array


@dataclass(frozen=True)
class Derived:
    """What a fit implies for the rest of the assessment."""

    values: Values = field(default_factory=dict)
    yearly: Yearly | None = None


class Likelihood(ABC):
    """A data set and its model. Subclasses are frozen, and hold only what the fit depends on."""

    label: ClassVar[str]

    @property
    @abstractmethod
    def reads(self) -> tuple[str, ...]:
        """The parameters on which the data's distribution depends."""

    @abstractmethod
    def data(self) -> Data:
        """The arrays that may be swapped without compiling again, the observed among them."""

    @abstractmethod
    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        """The distribution of each observed array. A later one may depend on an earlier's data."""

    @abstractmethod
    def panels(self, outcome: Data) -> list[Panel]:
        """Observed, expected or simulated arrays, as they are shown."""

    def derive(self, values: Values, backend: Backend, rng: np.random.Generator | None) -> Derived:
        """Quantities that follow from the parameters; without `rng`, their expected values."""
        return Derived()

    def pivots(self) -> dict[str, Pivot]:
        """Better coordinates for normal parameters, or the logarithms of lognormal ones, in order.

        The sampler moves in (parameter - centre) / scale, which straightens a ridge or a funnel
        of the posterior. The model itself is unchanged, however rough the pivot.
        """
        return {}

    def shows_present_growth(self, model: "Model") -> str | None:
        """Words for these data, if they fit a vital rate of the stock as crowded as it is today."""
        return None

    def allows(self, values: Values) -> Array:
        """Which draws could have given data at all, as an emptied stock gives no surveys."""
        return np.True_

    def peels(self) -> list[Data]:
        """The data with ever more of the latest observations withheld."""
        return []

    def simulate(self, values: Values, draws: int, rng: np.random.Generator) -> Data:
        """New observed arrays for each draw, shape (draws, cells)."""
        simulated: dict[str, Array] = {}
        for name in self.observations(values, self.data(), NUMPY):
            observation = self.observations(values, {**self.data(), **simulated}, NUMPY)[name]
            simulated[name] = observation.simulate(rng, draws)
        return simulated

    def pointwise(self, values: Values, data: Data) -> dict[str, Pointwise]:
        """Log likelihoods of the observations that were made at least once."""
        scored = {}
        for name, observation in self.observations(values, data, NUMPY).items():
            each, times = observation.pointwise(data[name])
            scored[name] = each[..., times > 0], times[times > 0]
        return scored

    def log_likelihood(self, values: Values, data: Data) -> Array:
        return sum(each @ times for each, times in self.pointwise(values, data).values())


def inside_unit(chance: Array) -> Array:
    """A probability kept off 0 and 1 by a smooth hair, so that its logarithm stays finite."""
    return 1e-12 + (1 - 2e-12) * chance
