"""Numbers as she types them, read by the rules for a table's cells."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from bayesdolphin.tables.cells import CellError, NumberFormat, may_be_thousands

_LARGEST_SHARE = 10  # a field that goes higher counts something, so it takes no percentages


@dataclass
class UnreadError(Exception):
    """`problem` completes a sentence about the field.

    Attributes:
        answers: what would settle it, each with its words.
    """

    problem: str
    answers: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Allowed:
    low: float = -1e12
    high: float = 1e12
    is_whole: bool = False

    def holds(self, value: float) -> bool:
        return self.low <= value <= self.high and (value == int(value) or not self.is_whole)


def numbers(texts: Sequence[str], allowed: Allowed, settled: str = "") -> list[float]:
    """Of one field. "9,000" is asked about, unless only one reading is possible.

    `settled` is her answer: the mark that was in doubt, and then the decimal mark.
    """
    doubtful = [text for text in texts if may_be_thousands(text)]
    decimal = NumberFormat.inferred(texts, None).decimal
    if doubtful and decimal is None:
        decimal = _decimal_mark(doubtful, allowed, settled)
    return [_number(text, decimal or ".", allowed) for text in texts]


def _decimal_mark(doubtful: list[str], allowed: Allowed, settled: str) -> str:
    marks = "".join(sorted({"." if "." in text else "," for text in doubtful}))
    if len(marks) > 1:
        raise UnreadError("has both a point and a comma. Leave out the marks between thousands.")
    if settled in (f"{marks}.", f"{marks},"):
        return settled[-1]
    readings = {x: [NumberFormat(x).number(text) for text in doubtful] for x in ",."}
    possible = [mark for mark, values in readings.items() if all(map(allowed.holds, values))]
    if len(possible) < 2:
        return possible[0] if possible else marks
    larger_first = sorted(readings.items(), key=lambda pair: -abs(pair[1][0]))
    answers = {marks + x: " and ".join(f"{y:g}" for y in values) for x, values in larger_first}
    raise UnreadError(f"has {doubtful[0]}, which can be read in two ways. Which is it?", answers)


def _number(text: str, decimal: str, allowed: Allowed) -> float:
    if "%" in text and allowed.high > _LARGEST_SHARE:
        raise UnreadError(f"is “{text}”, but it is not a percentage.")
    try:
        value = float(f"{NumberFormat(decimal).number(text):.15g}")
    except CellError as error:
        raise UnreadError(f"has “{text[:40]}”, which cannot be read as one number.") from error
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def parted(text: str, allowed: Allowed) -> list[str]:
    """A list's numbers. A comma with no space after it parts only whole ones."""
    text = text.strip().strip("[]")
    between = (
        r"[;,\s]+" if allowed.is_whole else r"\s*;\s*|,\s+" if re.search(r";|,\s", text) else r"\s+"
    )
    return [part for part in re.split(between, text) if part]
