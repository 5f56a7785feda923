"""The year, month and day of a date, as far as its spelling shows them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

_TIME = re.compile(r"(?:[T\s,]+\d\d?[:h]\d\d|(?<=\d)T\d{4}).*")
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?:\d{4}|\d{6})?", re.ASCII)
_COMPACT_YEAR_LAST = re.compile(r"(\d\d?)(\d\d)((?:19|20)\d\d)", re.ASCII)
_YEAR_AND_MONTH = re.compile(r"\d{4}[-/]\d\d|\d\d?[-/.]\d{4}", re.ASCII)
_MONTHS = (
    "january janvier enero janeiro januar januari gennaio",
    "february fevrier febrero fevereiro februar februari febbraio",
    "march mars marzo marco marz maart",
    "april avril abril aprile",
    "may mai mayo maio mei maggio maj",
    "june juin junio junho juni giugno",
    "july juillet julio julho juli luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october octobre octubre outubro oktober ottobre",
    "november novembre noviembre novembro",
    "december decembre diciembre dezembro dezember dicembre",
)


@dataclass(frozen=True, order=True)
class Date:
    """A month or a day that is not known is 0."""

    year: int
    month: int = 0
    day: int = 0


Readings = tuple[Date | None, Date | None]
"""With the day before the month, and with the month before the day."""


def without_time(text: str) -> str:
    """Less any time of day, and its zone."""
    return _TIME.sub("", text)


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text.casefold())


def month_named(word: str) -> int:
    """From a name or its first letters, in the languages of western Europe; 0 if it is none."""
    bare = unicodedata.normalize("NFKD", word.casefold()).encode("ascii", "ignore").decode()
    found = [n for n, names in enumerate(_MONTHS, start=1) if f" {bare}" in f" {names}"]
    return found[0] if len(bare) >= 3 and len(found) == 1 else 0


def month_in(text: str) -> int:
    return next(filter(None, map(month_named, words_in(text))), 0)


def compact_year(text: str) -> int | None:
    """Of a date without separators, such as 20130511 or 11052013."""
    bare = without_time(text)
    dates = readings(bare) if bare.isdigit() else ()
    return next((date.year for date in dates if date), None)


def readings(text: str) -> Readings:
    """Neither, unless the text has a month, and one year of four digits."""
    text = without_time(text)
    numbers = re.findall(r"\d+", text, re.ASCII)
    if len(numbers) == 1:
        whole = _COMPACT.fullmatch(numbers[0])
        if not (whole and 1 <= int(whole[2]) <= 12):
            whole = _COMPACT_YEAR_LAST.fullmatch(numbers[0])
        numbers = list(whole.groups()) if whole else numbers
    years = [int(x) for x in numbers if len(x) == 4]
    rest = [int(x) for x in numbers if len(x) <= 2]
    if len(years) != 1 or len(rest) != len(numbers) - 1 or len(rest) > 2:
        return None, None
    if (month := month_in(text)) and len(rest) < 2:
        return (_date(years[0], month, *rest),) * 2
    if len(rest) == 2 and len(numbers[0]) != 4:
        return _date(years[0], rest[1], rest[0]), _date(years[0], *rest)
    if len(rest) == 2 or _YEAR_AND_MONTH.fullmatch(text):
        return (_date(years[0], *rest),) * 2
    return None, None


def _date(year: int, month: int, day: int = 0) -> Date | None:
    return Date(year, month, day) if 1 <= month <= 12 and day <= 31 else None


def read_together(texts: Sequence[str]) -> list[Readings]:
    """One date such as 25/06/2013 settles the order for all. 2011-12 among seasons is no month."""
    known = {text: readings(text) for text in set(texts)}
    if all(_is_a_season(text) for text, each in known.items() if any(each)):
        return [(None, None)] * len(texts)
    fits = [all(each[order] for each in known.values() if any(each)) for order in (0, 1)]
    if fits[0] != fits[1]:
        return [(known[text][fits[1]],) * 2 for text in texts]
    return [(one or other, other or one) for one, other in map(known.__getitem__, texts)]


def _is_a_season(text: str) -> bool:
    found = re.fullmatch(r"(\d{4})[-/](\d\d)", text, re.ASCII)
    return bool(found and (int(found[1]) + 1) % 100 == int(found[2]))
