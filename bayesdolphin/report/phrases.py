"""Findings as the short phrases that sentences and tables share."""

import math
from collections.abc import Callable, Iterable
from typing import TypeAlias

from bayesdolphin.basics.wording import chance, in_animals, listed, number, percent, risk
from bayesdolphin.report.parts import ABSENT
from bayesdolphin.results.findings.spans import Chance, Span
from bayesdolphin.results.findings.whole import ScenarioFindings

Format: TypeAlias = Callable[[float], str]
INTERVALS = "Each figure is the middle estimate (median), with its 90% interval in brackets."
SHADES = "Lines are middle estimates (medians), and shading is the 90% interval."
OBSTACLES = {
    "cannot_grow": "cannot grow",
    "too_slow": "recovers too slowly",
    "chance": "is held down by bad luck",
    "effects": "is held down by the effects",
    "other_deaths": "cannot bear the other deaths",
}
"""Why a stock may miss the objective with no bycatch at all."""


def interval(span: Span | None, shown: Format = number, between: str = " ") -> str:
    """A median, with its 90% interval unless the value is fixed."""
    if span is None:
        return ABSENT
    low, median, high = (shown(x) for x in (span.q05, span.median, span.q95))
    return median if low == high else f"{median}{between}({low} to {high})"


def about(span: Span, shown: Format, unit: str = "") -> str:
    """For a sentence: "about 100 animals a year (90% interval 56 to 170)"."""
    low, median, high = (shown(x) for x in (span.q05, span.median, span.q95))
    value = f"{median} {unit.replace('animals', 'animal') if median == '1' else unit}".strip()
    roughly = "" if median.startswith(("over", "under")) else "about "
    return value if low == high else f"{roughly}{value} (90% interval {low} to {high})"


def animals(span: Span) -> Format:
    """A format for numbers of animals: two digits for an estimate, and all for an exact number."""
    return lambda value: in_animals(value, span.q05 == span.q95)


def share_of_stock(rate: float) -> str:
    """A rate in percent. A very small one is "under 0.1%", so that it does not read as none."""
    return "under 0.1%" if 0 < rate < 0.0005 else percent(rate)


def rough_share(share: float) -> str:
    """A share in whole percent, which is never rounded to 0% or to 100%."""
    if math.isnan(share):
        return ABSENT
    return chance(share) if 0 < share < 1 else percent(share, 0)


def two_digit_share(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):g}%"


def share_of_natural_size(depletion: float) -> str:
    return "over 99%" if 0.995 <= depletion <= 1.005 else percent(depletion, 0)


def yearly_change(growth: float) -> str:
    """Lambda as a percentage."""
    return percent(growth - 1)


def decimals(count: int, sign: str = "") -> Format:
    return lambda value: f"{round(value, count) + 0.0:{sign}.{count}f}"


def years(value: float) -> str:
    return f"{value:,.0f}" if math.isfinite(value) else "never"


def quoted(names: Iterable[str]) -> str:
    return listed([f'"{name}"' for name in names], most=4)


def sentence_case(words: str) -> str:
    return words[:1].upper() + words[1:]


def is_certain(found: ScenarioFindings, in_future: bool = False) -> bool:
    """Whether all draws are alike. Noise may make the future uncertain when nothing else is."""
    return not any(
        x.sd > 0
        for name, x in found.quantities.items()
        if in_future or name not in ("final_depletion", "bearable_bycatch")
    )


def how_likely(
    found: ScenarioFindings,
    harm: Chance | float | None,
    in_future: bool = False,
    allowed: float = 0.5,
) -> str:
    """A risk; or yes or no where every input is a number, since "over 99%" would mislead."""
    if harm is None:
        return ABSENT
    value = harm.value if isinstance(harm, Chance) else harm
    if is_certain(found, in_future):
        return "yes" if value > 0.5 else "no"
    return risk(value, allowed)


def chance_beside(probability: float, needed: float) -> str:
    """A chance in percent, with a decimal if it would otherwise round up to the one `needed`."""
    if probability < needed and chance(probability) == chance(needed):
        return f"{math.floor(1000 * probability) / 10}%"
    return chance(probability)


def as_stated(share: float) -> str:
    """A share that the user chose, in percent and unrounded."""
    return f"{100 * share:g}%"
