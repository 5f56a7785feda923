"""Numbers as they are printed: no more digits than sampling supports, and never certainty."""

import math
from collections.abc import Iterable, Sequence


def chance(probability: float) -> str:
    """A probability in whole percent; never 0% or 100%."""
    if probability < 0.01:
        return "under 1%"
    return "over 99%" if probability > 0.99 else f"{probability:.0%}"


def risk(probability: float, allowed: float = 0.5) -> str:
    """A chance of harm, rounded up. It is as fine as what is `allowed`, and so never crosses it."""
    steps = next((n for n in (100, 1000) if math.isclose(n * allowed, round(n * allowed))), 10_000)
    if allowed <= 0.99 < probability:
        return "over 99%"
    if probability < 1 / steps - 1e-9:
        return f"under {100 / steps:g}%"
    rounded = math.ceil(steps * probability - 1e-7)
    return f"over {100 - 100 / steps:g}%" if rounded >= steps else f"{100 * rounded / steps:g}%"


def percent(share: float, decimals: int = 1) -> str:
    return f"{round(100 * share, decimals) + 0.0:.{decimals}f}%"


def number(value: float, digits: int = 3) -> str:
    """A value to some significant digits, with thousands separated."""
    if value == 0 or not math.isfinite(value):
        return f"{value + 0.0:g}"
    decimals = digits - 1 - math.floor(math.log10(abs(value)))
    if not -9 < decimals < 9:
        return f"{value:.{digits}g}"
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def floored(value: float, digits: int = 2) -> float:
    """A positive value to some significant digits, never rounded up."""
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - digits) if value > 0 else 1
    return math.floor(value / step + 1e-9) * step


def rounded_down(value: float, digits: int = 2) -> str:
    return number(floored(value, digits), digits)


def listed(words: Sequence[str], most: int = 8) -> str:
    """The words as in a sentence: "a, b and c"."""
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def year_span(years: Iterable[float]) -> str:
    """The first and the last, as in "2004 to 2008", or the only one."""
    ordered = sorted(years)
    return " to ".join(dict.fromkeys(f"{x:.0f}" for x in (ordered[0], ordered[-1])))


def cut_in_words(cut: float) -> str:
    """A cut in whole percent, rounded up so that the figure printed is enough."""
    return f"{math.ceil(100 * cut)}%" if cut <= 0.99 else "over 99%"


def in_animals(value: float, is_exact: bool = False) -> str:
    """A number of animals: two digits of an estimate, and all of an exact number."""
    text = f"{value:,.0f}" if is_exact and value >= 10 else number(value, 2)
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def simulated_risk(probability: float, simulations: int) -> str:
    """A chance of harm, rounded up, and no finer than so many simulations can show."""
    least = 1 / min(simulations, 1000)
    if least <= probability <= 1 - least:
        return risk(probability, 0.001 if simulations >= 1000 else 0.5)
    edge = math.ceil(1000 * least - 1e-9) / 10
    return f"under {edge:g}%" if probability < least else f"over {100 - edge:g}%"
