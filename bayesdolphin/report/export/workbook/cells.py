"""What a workbook is made of. A cell keeps its whole number, and its format only hides digits."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import TypeAlias

from bayesdolphin.results.findings.spans import Chance, Span

_MOST_DECIMALS = 14


@dataclass(frozen=True)
class Number:
    value: float
    format: str


Cell: TypeAlias = Number | str | None
Shape: TypeAlias = Callable[[float], Cell]
Row: TypeAlias = Mapping[str, Cell]
"""Cells by the heads of their columns."""


@dataclass(frozen=True)
class Worksheet:
    """The first `labels` columns say what a row is about, and stay in view with the heads."""

    name: str
    holds: str
    rows: list[Row]
    labels: int = 1

    @property
    def heads(self) -> list[str]:
        """Those of the columns that have something in them."""
        every = dict.fromkeys(head for row in self.rows for head in row)
        return [x for x in every if any(row.get(x) is not None for row in self.rows)]


def cell(value: float | None, shape: Shape) -> Cell:
    return None if value is None or math.isnan(value) else shape(value)


def spread(head: str, span: Span | None, shape: Shape) -> Row:
    """Three columns: the median, and the ends of its 90% interval."""
    values = (span.median, span.q05, span.q95) if span else (None, None, None)
    heads = (f"{head}: {end}" for end in ("median", "5th percentile", "95th percentile"))
    return {name: cell(value, shape) for name, value in zip(heads, values, strict=True)}


def animals(value: float) -> Cell:
    return _finite(value, _format(_decimals_for_three_digits(value)))


def factor(value: float) -> Cell:
    return _finite(value, "0.000")


def share(value: float) -> Cell:
    return _finite(value, "0.0%")


def rate(value: float) -> Cell:
    return _finite(value, "0.00%")


def year(value: float) -> Cell:
    return Number(value, "0") if math.isfinite(value) else "never"


def limit_in_animals(value: float) -> Cell:
    decimals = _decimals_not_past(value, _decimals_for_three_digits(value), side=1)
    return _finite(value, _format(decimals))


def limit_as_rate(value: float) -> Cell:
    return _finite(value, f"{_format(_decimals_not_past(100 * value, 2, side=1))}%")


def cut(value: float) -> Cell:
    """A cell for a cut, which is never shown as less than it is."""
    return _finite(value, f"{_format(_decimals_not_past(100 * value, 1, side=-1))}%")


def chance(probability: Chance | float | None, threshold: float = 0.5) -> Cell:
    """A cell for a chance, which is never rounded onto the `threshold`, 0% or 100%."""
    value = probability.value if isinstance(probability, Chance) else probability
    if value is None or math.isnan(value):
        return None
    marks = [100 * x for x in (0, threshold, 1) if not math.isclose(x, value, abs_tol=1e-9)]

    def is_clear(shown: float) -> bool:
        return all((shown - mark) * (100 * value - mark) > 1e-18 for mark in marks)

    return Number(value, f"{_format(_fewest_decimals(100 * value, 1, is_clear))}%")


def _finite(value: float, number_format: str) -> Cell:
    return Number(value, number_format) if math.isfinite(value) else None


def _format(decimals: int) -> str:
    return f"#,##0.{'0' * decimals}" if decimals else "#,##0"


def _decimals_for_three_digits(value: float) -> int:
    if not math.isfinite(value) or value == round(value):
        return 0
    return min(max(2 - math.floor(math.log10(abs(value))), 0), 4)


def _decimals_not_past(value: float, least: int, side: int) -> int:
    """The fewest decimals, from `least` up, at which the value is rounded to the safe `side`.

    A spreadsheet can only round to the nearest.
    """
    if not math.isfinite(value):
        return least
    return _fewest_decimals(value, least, lambda x: side * (x - value) <= 1e-13 * abs(value))


def _fewest_decimals(value: float, least: int, is_fair: Callable[[float], bool]) -> int:
    def shown(decimals: int) -> float:
        kept = Decimal(f"{value:.15g}").scaleb(decimals).to_integral_value(ROUND_HALF_UP)
        return float(kept.scaleb(-decimals))

    tries = range(least, _MOST_DECIMALS)
    return next((decimals for decimals in tries if is_fair(shown(decimals))), _MOST_DECIMALS)
