"""When a stock is known, when its data are from, and the rules that any record of years obeys."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from bayesdolphin.model.distributions import Floats
from bayesdolphin.results.findings.dates import DataYears, Subject

OLD = 8
"""Data from more years ago than this no longer speak for today."""

_MOST_NAMED = 3


@dataclass(frozen=True)
class Calendar:
    """A year is None if nothing tells it.

    Attributes:
        today: the year in which limits, options and projections begin.
        known: that in which abundance and depletion are known. It is no later than today.
        stated: today as the user gave it.
    """

    today: int | None = None
    known: int | None = None
    stated: int | None = None
    last_survey: int | None = None
    data: tuple[DataYears, ...] = ()

    @property
    def interim(self) -> int:
        """How many years the stock must be carried on, to reach today."""
        return self.today - self.known if self.today and self.known else 0

    def about(self, subject: Subject) -> list[DataYears]:
        return [each for each in self.data if each.subject == subject]

    def years_of(self, subject: Subject) -> tuple[int, ...]:
        """All those that its figures rest on. There are none if it has no dated data."""
        return tuple(sorted({year for each in self.about(subject) for year in each.used}))


def dated(
    subject: Subject, name: str, used: Iterable[float], rows: Mapping[int, str] | None = None
) -> DataYears:
    """`rows` has every year on record, used or not, with where it stands."""
    years = sorted(set(map(int, used)))
    if not rows:
        return DataYears(subject, name, years, years)
    return DataYears(subject, name, sorted(rows), years, [rows[x] for x in sorted(rows)])


def weights_during(years: Sequence[int], recorded: Floats) -> Floats:
    """The weights that turn one fleet's yearly records into its mean over some years.

    Those on record stand for the gaps between them. Years before the record begins count as
    nothing, since the fishery may not have begun either.
    """
    if not (is_within := np.isin(recorded, years)).any():
        return np.zeros(len(recorded))
    return is_within / is_within.sum() * np.mean(np.asarray(years) >= recorded.min())


@dataclass(frozen=True)
class Misdated:
    """A year that is likely mistyped. `gap` is to the nearest other, if it lies far from them."""

    year: int
    is_future: bool
    gap: int | None

    def question(self, where: str) -> str:
        problems = ["in the future"] if self.is_future else []
        problems += [f"{self.gap} years from any other"] if self.gap else []
        return f"The year {self.year}, in {where}, is {', and '.join(problems)}. Is it mistyped?"


def misdated(years: Iterable[int], today: int, is_yearly: bool = True) -> Iterator[Misdated]:
    """The years after today; and in a record that `is_yearly`, a last one far from the rest."""
    ordered = sorted(set(years))
    gap = ordered[-1] - ordered[-2] if is_yearly and len(ordered) > 1 else 0
    for year in ordered[-_MOST_NAMED:]:
        is_far = year == ordered[-1] and gap > OLD
        if year > today or is_far:
            yield Misdated(year, year > today, gap if is_far else None)
