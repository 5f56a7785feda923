"""The model's inputs, and the values that each can take."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import as_percentage
from bayesdolphin.model.distributions import Distribution, Empirical, Fixed, Parametric
from bayesdolphin.model.priors import Prior


@dataclass(frozen=True)
class Range:
    """The values that a quantity can take, and the words that say so."""

    low: float
    high: float
    words: str
    excludes_low: bool = False
    excludes_high: bool = False

    def holds(self, value: float) -> bool:
        above = value > self.low if self.excludes_low else value >= self.low
        return above and (value < self.high if self.excludes_high else value <= self.high)

    def mend(self, value: float) -> str:
        is_a_share = self.high < 2 and self.holds(value / 100)
        return as_percentage(value, self.high, not self.excludes_low) if is_a_share else ""


_LARGEST = 1e12

SURVIVAL = Range(0, 1, "survival is a probability between 0 and 1", excludes_low=True)
SHARE = Range(0, 1, "it is a share above 0, up to 1", excludes_low=True)
RATE = Range(0, 1, "it is a share from 0 to under 1", excludes_high=True)
GROWTH = Range(-1, 1, "growth is a share a year, such as 0.04 for 4%")
POSITIVE = Range(0, _LARGEST, "it must be above 0 (and under 1e12)", excludes_low=True)
NOT_NEGATIVE = Range(0, _LARGEST, "it must be 0 or more (and under 1e12)")
AGE = Range(0, largest.AGE, f"it is an age from 0 to {largest.AGE} years")
YEARS = Range(1, largest.AGE, f"it must be from 1 to {largest.AGE} years")
SHAPE = Range(0.1, 50, "z must lie between 0.1 and 50")
DEPLETION = Range(0, 1, "depletion is a share of carrying capacity, above 0 and up to 1", True)
ANIMALS = Range(1, 1e12, "it is a number of animals, 1 or more")

STANDARD_NORMAL = Parametric("normal", (0.0, 1.0))
HALF_NORMAL = STANDARD_NORMAL.within(0, np.inf)
ANY_CHANCE = Parametric("uniform", (0.0, 1.0))


class Axis(NamedTuple):
    """The dimension of a vector, and its coordinates."""

    name: str
    labels: Sequence[str | int]

    @classmethod
    def numbered(cls, name: str, count: int) -> "Axis":
        return cls(name, list(range(1, count + 1)))

    @classmethod
    def of_years(cls, name: str, years: Iterable[float]) -> "Axis":
        return cls(name, [int(year) for year in years])


@dataclass(frozen=True)
class Parameter:
    """One input of the model. Only its name, prior, size and ceiling affect a fit.

    Attributes:
        size: the length of a vector whose entries share the prior; None for a scalar.
        ceiling: another parameter, and the power of it that this one cannot exceed.
        is_latent: whether it is the model's own working, which a reader need not see.
        is_driver: whether the advice depends on it directly, and not only through lambda,
            abundance or bycatch. Its share of the advice's variance is then reported.
        as_written: the prior in the user's own terms, if she gave one.
        chosen_bounds: the ends of its prior that are a matter of choice, and not of nature.
        mass_removed: the share of the stated prior that was impossible, and cut off.
    """

    name: str
    prior: Distribution
    size: int | None = None
    ceiling: tuple[str, int] | None = None
    axis: Axis | None = field(default=None, compare=False)
    key: str = field(default="", compare=False)
    label: str = field(default="", compare=False)
    stated_as: str = field(default="", compare=False)
    as_written: Prior | None = field(default=None, compare=False)
    range: Range = field(default=NOT_NEGATIVE, compare=False)
    is_default: bool = field(default=False, compare=False)
    needs_data: bool = field(default=False, compare=False)
    is_latent: bool = field(default=False, compare=False)
    is_driver: bool = field(default=False, compare=False)
    chosen_bounds: tuple[float, ...] = field(default=(), compare=False)
    mass_removed: float = field(default=0.0, compare=False)

    @property
    def is_uncertain(self) -> bool:
        return not isinstance(self.prior, Fixed)

    @property
    def source(self) -> str | None:
        """The table of draws that it comes from, whose rows it shares with others."""
        return self.prior.source if isinstance(self.prior, Empirical) else None

    @property
    def generic(self) -> str | None:
        """The credit of a prior that was not measured in this stock."""
        return self.as_written.generic if self.as_written else None

    def ceiling_given(self, values: Mapping[str, Any]) -> Any:
        return values[self.ceiling[0]] ** self.ceiling[1] if self.ceiling else np.inf

    def within(self, low: float, high: float) -> "Parameter":
        """The parameter with its prior truncated. A number outside the range is wholly removed."""
        if isinstance(self.prior, Parametric):
            cut = self.prior.within(low, high)
            kept = cut.mass / self.prior.mass if self.prior.mass else 0.0
            return replace(self, prior=cut, mass_removed=1 - (1 - self.mass_removed) * kept)
        lowest, highest = self.prior.support
        is_inside = low - 1e-12 <= lowest and highest <= high + 1e-12
        return self if is_inside else replace(self, mass_removed=1.0)


def latent(name: str, label: str, prior: Distribution, axis: Axis | None = None) -> Parameter:
    """A parameter that the model needs for its own working, and that no user states."""
    size = len(axis.labels) if axis else None
    return Parameter(name, prior, size, axis=axis, label=label, is_latent=True)
