"""What one cell means: a number, a year, a word, or nothing."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from bayesdolphin.inputs.tables.grid import Cell, normalised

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
WORDS = {
    "female": {"f", "female", "females", "\u2640"},
    "male": {"m", "male", "males", "\u2642"},
    "unsexed": {"u", "indet", "indeterminate"},
    "mature": {"m", "mature", "mat", "yes", "y", "true", "t", "1"},
    "immature": {"i", "immature", "imm", "no", "n", "false", "f", "0"},
    "yes": {"yes", "y", "true", "t", "1"},
    "no": {"no", "n", "false", "f", "0"},
}

# Full-width forms and look-alike signs. NFKC would also turn a footnote's superscript into a digit.
_FOLDED = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_FOLDED |= {0x2212: "-", 0x2019: "'", 0x200B: ""}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_SEASON = re.compile(r"(\d{4})\s*[-/\u2010-\u2015]\s*(\d{2}|\d{4})", re.ASCII)
_DATE = re.compile(r"(\d{4})-\d\d-\d\d([ T][\d:.]+)?", re.ASCII)


class CellError(ValueError):
    """Completes the sentence: "age is 'x', ..."."""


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
        texts = {_tidied(cell) for cell in cells if isinstance(cell, str)}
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
        raise CellError("which is not a number. Write one number, or NA")

    def _mark_for(self, text: str, whole: bool) -> str:
        """Settle "1,234" or "1.234" when no other cell does."""
        mark, other = (".", ",") if "." in text else (",", ".")
        if self.delimiter == ",":  # where commas part the cells, points mark the decimals
            return "."
        if whole and not text.endswith("000"):
            return other
        raise CellError(
            f"which may mean {text.replace(mark, '')} or {float(text.replace(',', '.')):g}. "
            'Say which with decimal = "." or decimal = ","'
        )

    def year(self, cell: Cell) -> float:
        """A calendar year; a season such as 1995-96 counts as its first year."""
        text = unicodedata.normalize("NFKC", cell) if isinstance(cell, str) else ""
        if season := _SEASON.fullmatch(text):
            if not str(int(season[1]) + 1).endswith(season[2]):
                raise CellError("which spans more than one year. Give each year its own row")
            return float(season[1])
        if date := _DATE.fullmatch(text):
            return float(date[1])
        return self.number(cell, whole=True)


def _tidied(text: str) -> str:
    return re.sub(r"\s+", " ", text.translate(_FOLDED)).strip().removeprefix("'")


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
