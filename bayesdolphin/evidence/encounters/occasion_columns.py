"""Which columns of a matrix are surveys, and what their headers say of when those were."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from bayesdolphin.evidence.encounters.histories import COUNT
from bayesdolphin.tables.cells import Cell, is_missing, normalised, rough_number
from bayesdolphin.tables.dates import month_in, month_named, readings, without_time, words_in

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_NUMBERED = re.compile(r"(\D*)(\d+)")
_SHORT_DATE = re.compile(r"\D?(\d\d?([-/._ ]\d\d?){1,2}|\d{6})")
_DAY_COUNT = re.compile(r"[345]\d{4}")  # a date that a spreadsheet shows as a number
_FIRST_DAY = date(1899, 12, 30)
_NOT_SURVEYS = {"id", "sex", "count", "male", "female", *COUNT.lookalikes}


def year_in(header: str) -> int | None:
    if found := _YEAR.search(header):
        return int(found[0])
    dates = readings(header) if re.search(r"\d{7}", header) else ()
    return next((each.year for each in dates if each), None)


def is_a_short_date(header: str) -> bool:
    """Such as May-16, 5/14/16 or June, which do not show their year for certain."""
    words = words_in(header)
    is_in_digits = _SHORT_DATE.fullmatch(header) or _DAY_COUNT.fullmatch(header)
    return bool(is_in_digits or (len(words) == 1 and month_named(words[0])))


def headed_alike(header: Sequence[str]) -> list[int]:
    """The columns headed by years or dates; or else those numbered alike, as t1, t2 and t3 are."""
    if len(dated := [x for x, text in enumerate(header) if year_in(text)]) > 1:
        return dated
    short = [x for x, text in enumerate(header) if is_a_short_date(text) and text.strip("01.")]
    if len(short) > 2:
        return short
    numbered = {x: y for x, text in enumerate(header) if (y := _NUMBERED.fullmatch(text))}
    for stem, _ in Counter(each[1] for each in numbered.values()).most_common(1):
        numbers = {x: int(each[2][:18]) for x, each in numbered.items() if each[1] == stem}
        if len(numbers) > 2 and (np.diff(list(numbers.values())) > 0).all():
            return list(numbers)
    return []


def likely_years(headers: Sequence[str]) -> list[int] | None:
    """If the last number of each is its year, or else the first: whichever is in order."""
    if all(map(_DAY_COUNT.fullmatch, headers)):
        years = [(_FIRST_DAY + timedelta(int(x))).year for x in headers]
        return years if years == sorted(years) else None
    numbers = [re.findall(r"\d\d?", x) for x in headers]
    for place in (-1, 0) if all(numbers) else ():
        years = [int(x[place]) + (2000 if int(x[place]) < 50 else 1900) for x in numbers]
        if years == sorted(years) and len(set(years)) > 1:
            return years
    return None


def may_not_be_yearly(headers: Sequence[str]) -> bool:
    """Whether headers without years are dates, or skip a number, and so are not one a year."""
    if all(map(is_a_short_date, headers)):
        return not ((years := likely_years(headers)) and (np.diff(years) == 1).all())
    numbered = [_NUMBERED.fullmatch(x) for x in headers]
    numbers = [int(x[2][:18]) for x in numbered if x and x[1] != "column "]
    is_one_series = len(numbers) == len(headers) and len({x[1] for x in numbered if x}) == 1
    return is_one_series and bool((np.diff(numbers) > 1).any())


@dataclass(frozen=True)
class Matrix:
    """A header, and the top of each column that the user has said nothing of, by its position."""

    header: list[str]
    free: Mapping[int, list[Cell]]
    marks: Mapping[str, bool]

    def holds_marks(self, place: int) -> bool:
        cells = Counter(x for x in self.free[place] if x != "")
        stated = {x: count for x, count in cells.items() if not is_missing(x)}
        marks = sum(count for x, count in stated.items() if normalised(x) in self.marks)
        is_other = normalised(self.header[place]) in _NOT_SURVEYS
        return not is_other and marks > 0.8 * sum(stated.values())

    @cached_property
    def _alike(self) -> list[int]:
        return headed_alike([x if n in self.free else "" for n, x in enumerate(self.header)])

    def surveys(self, is_headed: bool) -> tuple[list[int], list[int]]:
        """The columns that are surveys, and those that may be."""
        if not (is_headed and self._alike):
            marked = [x for x in self.free if self.holds_marks(x)]
            between = range(marked[0], marked[-1]) if marked else ()
            return marked, [x for x in between if x not in marked and self._holds_states(x)]
        odd = self._odd_ones() if year_in(self.header[self._alike[0]]) else []
        sure = sorted(set(self._alike) - set(odd))
        strays = [
            place
            for place in sorted(self.free.keys() - self._alike)
            if (sure[0] < place < sure[-1] or _has_a_number(self.header[place]))
            and self.holds_marks(place)
        ]
        return sure, [x for x in sorted(odd + strays) if not self._adds_nothing(x, sure)]

    def _holds_states(self, place: int) -> bool:
        return all(len(normalised(x)) <= 1 for x in self.free.get(place, ["none"])) and any(
            normalised(x) in self.marks for x in self.free[place]
        )

    def _odd_ones(self) -> list[int]:
        """Headers with words that the others lack, unless they fill a place among the years."""
        stems = {x: _stem(self.header[x]) for x in self._alike}
        usual = Counter(stems.values())
        like = [x for x, y in stems.items() if (not y if usual[""] > 1 else usual[y] > 1)]
        if len(like) < 2 or (usual[""] < 2 and 2 * len(like) <= len(stems)):
            return []
        return [x for x in sorted(stems.keys() - like) if not self._is_in_turn(x, like)]

    def _is_in_turn(self, place: int, like: list[int]) -> bool:
        year = year_in(self.header[place]) or 0
        before = [year_in(self.header[x]) or 0 for x in like if x < place]
        after = [year_in(self.header[x]) or 0 for x in like if x > place]
        if before and after:
            return before[-1] < year < after[0]
        is_next = year == (before[-1] + 1 if before else after[0] - 1)
        return is_next and bool(re.fullmatch(r"\d{4}\s*\(.*\)", self.header[place]))

    def _seen(self, place: int) -> np.ndarray:
        return np.array([self.marks.get(normalised(x), False) for x in self.free[place]])

    def _adds_nothing(self, place: int, surveys: list[int]) -> bool:
        """A total of the surveys, or a mark on animals that were seen in that year anyway."""
        named = [int(x) for x in _YEAR.findall(self.header[place])] or [0]
        years = np.array([year_in(self.header[x]) or -1 for x in surveys])
        seen = np.column_stack([self._seen(x) for x in surveys])
        its = seen[:, (years >= named[0]) & (years <= named[-1])]
        by_year = np.column_stack([seen[:, years == x].any(axis=1) for x in set(years)])
        numbers = np.nan_to_num([rough_number(x) for x in self.free[place]])
        if numbers.max(initial=0) > 1:
            return any(np.mean(numbers == x.sum(axis=1)) > 0.9 for x in (seen, its, by_year))
        return self.holds_marks(place) and not (self._seen(place) & ~its.any(axis=1)).any()


def _has_a_number(header: str) -> bool:
    """A number or a date, with no more than a short prefix."""
    is_short = month_in(header) or all(len(x) < 3 for x in words_in(header))
    return bool(is_short and re.search(r"\d", header))


def _stem(header: str) -> str:
    """Its words, other than months and letters such as that of 2016a. A span of years has some."""
    words = [x for x in words_in(without_time(header)) if not month_named(x)]
    years = [int(x) for x in _YEAR.findall(header)]
    if years and years[-1] - years[0] > 1:
        return "years"
    return " ".join(x for x in words if len(x) > 2 or not x.isascii())
