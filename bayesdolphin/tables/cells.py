"""What one cell means: a number, a year, a word, or nothing."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from bayesdolphin.basics.faults import write
from bayesdolphin.tables.dates import compact_year, month_in, readings, without_time

Cell: TypeAlias = str | float
"""Text, or a number that a spreadsheet held as a number."""

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that no spreadsheet has worked out."""

MISSING = frozenset(
    {
        "",
        "-",
        "--",
        "\u2013",
        "\u2014",
        "?",
        ".",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "nan",
        "null",
        "none",
    }
    | {"nd", "n.d.", "unk", "unk.", "unknown", "undet", "undetermined", "missing", "\\n"}
)

# Full-width forms and look-alike signs. NFKC would also turn a footnote's superscript into a digit.
_FOLDED = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_FOLDED |= {0x2212: "-", 0x2019: "'", 0x200B: ""}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_WITH_ITS_SHARE = re.compile(r"(\d+) ?\([\d.,]+ ?%\)")
_FOOTNOTED = re.compile(r"([0-9][0-9., ]*?) ?([*\u2020\u2021]+|\([^()]*\))")
_SEASON = re.compile(r"(\d{4})\s*[-/\u2010-\u2015]\s*(\d{2}|\d{4})", re.ASCII)
_FAILED = re.compile(r"#[^\s\d]\S*[!?]|#GETTING_DATA|Err:\d{3}")
_CLASS = re.compile(r"(\d{1,9})\s*(?:[-\u2010-\u2015]|to)\s*(\d{1,9})|<\s*([1-9]\d{0,8})", re.ASCII)
_DAY_AND_MONTH = r"(?:\d\d?[-/. ]+\d\d?|\d\d?[-/. ]*[^\W\d]{3,}|[^\W\d]{3,}[-/. ]*\d\d?)"
_DATE = re.compile(
    rf"(?:(\d{{4}})[-/.]\d\d?[-/.]\d\d?|{_DAY_AND_MONTH}[-/., ]+(\d{{4}}))([ T]\d[\d:.+ APMZ-]+)?"
)
"""Whichever of day and month comes first, a year of four digits is the year."""

_FIRST_SERIAL_DATE = 25_569  # 1970, in days from 1900


class CellError(ValueError):
    """Completes the sentence: "age is 'x', ..."."""

    @property
    def problem(self) -> str:
        return self.args[0]


@lru_cache(2**16)  # several rules read the same ids and labels
def normalised(cell: Cell | int) -> str:
    """A header or label without regard to case, spacing or Unicode form."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    text = (
        unicodedata.normalize("NFKC", cell).casefold().replace("\u200b", "").replace("\ufeff", "")
    )
    return re.sub(r"[\s_]+", "_", text.strip())


def has_failed(cell: Cell) -> bool:
    """Whether a spreadsheet could not work the cell out, in whatever language it says so."""
    return isinstance(cell, str) and bool(_FAILED.fullmatch(cell))


def rough_number(cell: Cell) -> float:
    """The number under either decimal mark, or NaN: enough to tell data from words."""
    if isinstance(cell, float):
        return cell
    text = _tidied(cell).rstrip("% ")
    return next((x for mark in ".," if (x := _read(text, mark)) is not None), math.nan)


def may_be_thousands(cell: Cell) -> bool:
    """Whether its one point or comma has three digits after it."""
    return isinstance(cell, str) and bool(_EITHER.fullmatch(_tidied(cell)))


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and normalised(cell) in MISSING


@dataclass(frozen=True)
class NumberFormat:
    """A table's decimal mark, or None when the table does not show which it uses."""

    decimal: str | None
    delimiter: str | None = None

    @classmethod
    def inferred(
        cls, cells: Iterable[Cell], delimiter: str | None, if_mixed: str | None = "."
    ) -> "NumberFormat":
        """The one mark under which all of the cells can be read, if there is one."""
        texts = {_tidied(cell).rstrip("% ") for cell in cells if isinstance(cell, str)}
        marks = {
            readable[0]
            for text in texts
            if ("," in text or "." in text)
            and len(readable := [mark for mark in ".," if _read(text, mark) is not None]) == 1
        }
        if len(marks) == 2:  # read as points, the decimal commas are then refused
            return cls(if_mixed, delimiter)
        return cls(marks.pop() if marks else None, delimiter)

    def number(self, cell: Cell, whole: bool = False) -> float:
        value = cell if isinstance(cell, float) else self._from_text(_tidied(cell), whole)
        if not math.isfinite(value):
            raise CellError("which is too large")
        if whole and value != round(value):
            raise CellError("but it must be a whole number")
        return value

    def _from_text(self, text: str, whole: bool) -> float:
        if text.endswith("%"):
            return self._from_text(text[:-1].rstrip("% "), whole=False) / 100
        mark = self.decimal or (self._mark_for(text, whole) if _EITHER.fullmatch(text) else ".")
        if (value := _read(text, mark)) is not None:
            return value
        if _read(text, "," if mark == "." else ".") is not None:
            raise CellError(f'but this table\'s decimal mark is "{mark}". Use one mark throughout')
        marked = _FOOTNOTED.fullmatch(cell := text[:30])
        raise CellError(
            "which is not a number. Write one number, or NA. If it stands for an unknown value, "
            + write(ignore={"values": [cell]})
            + "; if for a number, "
            + write(replace={cell: marked[1] if marked else ...})
        )

    def _mark_for(self, text: str, whole: bool) -> str:
        """Settle "1,234" or "1.234" when no other cell does."""
        mark, other = (".", ",") if "." in text else (",", ".")
        if self.delimiter == ",":  # where commas part the cells, points mark the decimals
            return "."
        if whole and not text.endswith("000"):
            return other
        raise CellError(
            f"which may mean {text.replace(mark, '')} or {float(text.replace(',', '.')):g}. "
            "To say which, " + write(decimal=".") + ", or " + write(decimal=",")
        )

    def year(self, cell: Cell) -> float:
        """A calendar year; a season such as 1995-96 counts as its first year."""
        text = unicodedata.normalize("NFKC", cell) if isinstance(cell, str) else ""
        if season := _SEASON.fullmatch(text):
            if not str(int(season[1]) + 1).endswith(season[2]):
                raise CellError("which spans more than one year. Give each year its own row")
            return float(season[1])
        if date := _DATE.fullmatch(without_time(text)):
            return float(date[1] or date[2])
        if year := compact_year(text or normalised(cell)):
            return float(year)
        if month_in(text) and (named := readings(text)[0]):
            return float(named.year)
        if re.fullmatch(r"\d\d?([-/.])\w{1,9}\1\d\d?|\d{6}", without_time(text)):
            raise CellError(
                "which does not show its year. Write years with four digits, as in 2013-12-31"
            )
        if _FIRST_SERIAL_DATE <= rough_number(cell) < 100_000:
            raise CellError("which may be a spreadsheet's day count. Format the cells as dates")
        return self.number(cell, whole=True)

    def span(self, cell: Cell) -> tuple[float, float]:
        """The first and last value of a class such as 5-9, <1 or 12+; or a number twice."""
        text = _tidied(cell) if isinstance(cell, str) else ""
        if ends := _CLASS.fullmatch(text):
            low, high = (0, int(ends[3]) - 1) if ends[3] else (int(ends[1]), int(ends[2]))
            if low > high:
                raise CellError("but a range must start with its lower end")
            return float(low), float(high)
        if text.endswith("+") or text.startswith((">=", "\u2265")):
            return self.number(text.removesuffix("+").lstrip(">=\u2265 ")), math.inf
        return (self.number(cell),) * 2

    def label(self, cell: Cell | int) -> str:
        """A cell for matching, so that 1, 1.0 and "1" agree."""
        try:
            return normalised(self.number(cell) if isinstance(cell, str) else cell)
        except CellError:
            return normalised(cell)


def _tidied(text: str) -> str:
    tidy = re.sub(r"\s+", " ", text.translate(_FOLDED)).strip().removeprefix("'")
    return counted[1] if (counted := _WITH_ITS_SHARE.fullmatch(tidy)) else tidy


def _read(text: str, decimal: str) -> float | None:
    """The number under one decimal mark, with the other mark, spaces or ' between thousands."""
    other = "," if decimal == "." else "."
    grouped = rf"[+-]?[1-9]\d{{0,2}}([{other} ']\d{{3}})+([{decimal}]\d*)?"
    if re.fullmatch(grouped, text, re.ASCII):
        text = re.sub(f"[{other} ']", "", text)
    if other in text:
        return None
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else None
