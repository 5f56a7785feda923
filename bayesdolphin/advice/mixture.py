"""Rival hypotheses taken as one. Their draws are pooled, and their figures are never averaged."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.results.findings.spans import (
    Band,
    Chance,
    EffectiveSize,
    Estimate,
    Span,
    band,
    chance,
    estimate,
    span,
)

_Member = TypeVar("_Member")
_Other = TypeVar("_Other")
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Mixture(Generic[_Member]):
    """Members with `shares` of belief that add up to 1. A plain scenario is a mixture of one.

    Most methods take a function that gives a member's draws, along the first axis.

    Attributes:
        sizes: for each member, how many independent draws a series of its draws is worth.
    """

    members: tuple[_Member, ...]
    shares: tuple[float, ...] = (1.0,)
    sizes: tuple[EffectiveSize, ...] = (np.size,)

    def __iter__(self) -> Iterator[_Member]:
        return iter(self.members)

    @property
    def first(self) -> _Member:
        return self.members[0]

    @property
    def is_pooled(self) -> bool:
        return len(self.members) > 1

    def map(self, of: Callable[[_Member], _Other]) -> "Mixture[_Other]":
        return Mixture(tuple(map(of, self.members)), self.shares, self.sizes)

    def every(self, of: Callable[[_Member], _Other | None]) -> "Mixture[_Other] | None":
        """The same as `map`, or None unless every member has such a thing."""
        found = tuple(x for each in self.members if (x := of(each)) is not None)
        return Mixture(found, self.shares, self.sizes) if len(found) == len(self.members) else None

    def shared(self, of: Callable[[_Member], _Other]) -> _Other | None:
        """What all members agree on, or None."""
        first, *others = map(of, self.members)
        return first if all(each == first for each in others) else None

    def stacked(self, of: Callable[[_Member], Array]) -> tuple[Array, Array | None]:
        """All the draws, and their weights unless there is only one member."""
        if not self.is_pooled:
            return of(self.first), None
        draws = [np.atleast_1d(of(each)) for each in self.members]
        weights = [np.full(len(x), y / len(x)) for x, y in zip(draws, self.shares, strict=True)]
        return np.concatenate(draws), np.concatenate(weights)

    def picked(self, of: Callable[[_Member], Array]) -> Array:
        """Draws of the mixture, as many as each member has. Each comes from a single member."""
        if not self.is_pooled:
            return of(self.first)
        draws = np.stack(np.broadcast_arrays(*map(of, self.members)))
        rows = np.arange(draws.shape[1])
        return draws[np.searchsorted(np.cumsum(self.shares)[:-1], (rows + 0.5) * _GOLDEN % 1), rows]

    def mean(self, of: Callable[[_Member], Any]) -> Any:
        """The weighted mean of a figure for each member, such as a chance."""
        return np.average([of(each) for each in self.members], axis=0, weights=self.shares)

    def chance(self, of: Callable[[_Member], Array]) -> Chance:
        """Members share their random numbers, so their errors are taken to add up."""
        each = [chance(of(x), size) for x, size in zip(self.members, self.sizes, strict=True)]
        return Chance(*np.average([(x.value, x.error) for x in each], 0, self.shares).tolist())

    def span(self, of: Callable[[_Member], Array]) -> Span:
        return span(*self.stacked(of))

    def band(self, x: Any, of: Callable[[_Member], Array]) -> Band:
        return band(x, *self.stacked(of))

    def estimate(self, of: Callable[[_Member], Array]) -> Estimate:
        draws, weights = self.stacked(of)
        size = min(_median_size(of(x), y) for x, y in zip(self.members, self.sizes, strict=True))
        return estimate(draws, size, weights)


def _median_size(draws: Array, size: EffectiveSize) -> float:
    known = ~np.isnan(draws)
    return size(draws > np.median(draws[known])) * known.mean() if known.any() else 0.0
