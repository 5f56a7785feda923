"""Sources of bycatch in animals, the fleets in them, and the measures that change them."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.model.backend import Values
from bayesdolphin.model.calendar import dated, weights_during
from bayesdolphin.results.findings.dates import DataYears
from bayesdolphin.results.findings.risk import FleetYear
from bayesdolphin.results.findings.spans import span

ASSUMED_DISPERSION = 2.0
ANY_YEAR = "any"


class Fleet(NamedTuple):
    """A fleet, and the group that it is reported under."""

    name: str
    group: str


@dataclass(frozen=True)
class ExpectedCaptures:
    """A group's expected yearly catch at its latest effort, for planning observers' coverage.

    Attributes:
        dispersion: the variance of that catch over its mean.
        watched: the share of the latest effort that was observed, if there are such records.
    """

    group: str
    animals: Array
    dispersion: Array
    watched: float | None


class BycatchSource(ABC):
    """Something that says how many animals are killed in a year. Sources add up."""

    @property
    def fleets(self) -> list[Fleet]:
        """Empty if its bycatch is not known by fleet."""
        return []

    @property
    @abstractmethod
    def dates(self) -> DataYears | None:
        """The calendar years that it speaks of, if it has any."""

    @property
    def is_rising(self) -> bool:
        """Whether some fleet's `Captures` are rising, so that its last year stands for today."""
        return False

    @abstractmethod
    def total(self, values: Values, xp: ArrayModule) -> tuple[Array, Array | None]:
        """Animals a year, and the same in the latest year if that is to stand for today."""

    @abstractmethod
    def during(self, years: Sequence[int], values: Values, xp: ArrayModule) -> Array:
        """Animals a year over some calendar years, as far as its records reach them."""

    def by_fleet(self, values: Values) -> list[Array]:
        """The draws of each of the `fleets`, as it stands for today."""
        return []

    @abstractmethod
    def by_year(self, values: Values) -> Iterator[FleetYear]:
        """Each group's catch in each year on record."""

    def expected_captures(self, values: Values) -> Iterable[ExpectedCaptures]:
        return ()


def as_of_today(mean_and_latest: tuple[Array, Array | None]) -> Array:
    mean, latest = mean_and_latest
    return mean if latest is None else latest


@dataclass(frozen=True)
class StatedFleets(BycatchSource):
    """Fleets whose yearly catch, or whose catch rate and effort, are parameters.

    Attributes:
        efforts: by fleet, the labels of its years of effort; none if its catch is stated.
        years: those among which one is picked at random for all fleets (Dans et al. 2003).
        latest: the last of them, if each is labelled by its calendar year.
    """

    efforts: Mapping[str, tuple[str, ...]]
    years: tuple[str, ...]
    latest: str | None

    @property
    def fleets(self) -> list[Fleet]:
        return [Fleet(name, name) for name in self.efforts]

    @property
    def dates(self) -> DataYears | None:
        years = [calendar_year(label) or 0 for label in self.years]
        return dated("bycatch", "fleets' effort", years) if all(years) else None

    def _catches(self, values: Values) -> Iterator[tuple[str, dict[str, Array]]]:
        """Each fleet's animals by year of effort, which may be `ANY_YEAR`."""
        for number, (name, years) in enumerate(self.efforts.items(), start=1):
            by_year = {
                year: values[f"catch_rate_{number}"] * values[f"effort_{number}_{place}"]
                for place, year in enumerate(years, start=1)
            }
            yield name, by_year or {ANY_YEAR: values[f"fleet_bycatch_{number}"]}

    def _picked_and_latest(
        self, values: Values, xp: ArrayModule
    ) -> list[tuple[Array, Array | None]]:
        years = self.years
        picked = xp.floor(values["effort_year"] * len(years)) if len(years) > 1 else 0

        def in_that_year(by_year: dict[str, Array]) -> Array:
            return sum(
                catch * (1 if year == ANY_YEAR else xp.abs(picked - years.index(year)) < 0.5)
                for year, catch in by_year.items()
            )

        return [(in_that_year(x), x.get(self.latest or "")) for _, x in self._catches(values)]

    def total(self, values: Values, xp: ArrayModule) -> tuple[Array, Array | None]:
        return added_up(self._picked_and_latest(values, xp))

    def during(self, years: Sequence[int], values: Values, xp: ArrayModule) -> Array:
        """A catch that has no year is taken to have held then too."""

        def mean(by_year: dict[str, Array]) -> Array:
            weights = weights_during(years, np.array([calendar_year(x) or 0 for x in by_year]))
            return sum(x * y for x, y in zip(by_year.values(), weights, strict=True))

        if self.dates is None:
            return self.total(values, xp)[0]
        return sum(x[ANY_YEAR] if ANY_YEAR in x else mean(x) for _, x in self._catches(values))

    def by_fleet(self, values: Values) -> list[Array]:
        return list(map(as_of_today, self._picked_and_latest(values, np)))

    def by_year(self, values: Values) -> Iterator[FleetYear]:
        for fleet, by_year in self._catches(values):
            for label, animals in by_year.items():
                is_number = label.isdecimal() and len(label) < 5
                yield FleetYear(fleet, int(label) if is_number else label, span(animals))

    def expected_captures(self, values: Values) -> Iterator[ExpectedCaptures]:
        """If no year of effort is known to be the latest, their mean is taken."""
        for name, by_year in self._catches(values):
            animals = by_year.get(self.latest or ANY_YEAR, sum(by_year.values()) / len(by_year))
            yield ExpectedCaptures(name, animals, ASSUMED_DISPERSION, None)


def added_up(parts: Sequence[tuple[Array, Array | None]]) -> tuple[Array | None, Array | None]:
    """Several yearly means, and the same in the latest year if any of them knows it."""
    if not parts:
        return None, None
    has_latest = any(latest is not None for _, latest in parts)
    return sum(mean for mean, _ in parts), sum(map(as_of_today, parts)) if has_latest else None


def calendar_year(label: str) -> int | None:
    """The year in which a year of effort starts, if its label tells."""
    return int(label[:4]) if re.match(r"[12][0-9]{3}(?![0-9])", label) else None


@dataclass(frozen=True)
class PlannedMeasure:
    """A factor on some fleets' bycatch. Its years are calendar years, and None leaves an end open.

    Attributes:
        multiplier: the parameter that is the share of bycatch left.
        named: the fleets and groups as the user listed them; None for all bycatch.
        fleets: those that the names stand for.
    """

    name: str
    multiplier: str
    named: list[str] | None
    fleets: frozenset[Fleet]
    from_year: int | None
    to_year: int | None

    def covers(self, fleet: Fleet | None) -> bool:
        """None stands for a bycatch that is not known by fleet."""
        return self.named is None or fleet in self.fleets
