"""What happens to the stock's survival and births, and what that costs it."""

from dataclasses import dataclass

from bayesdolphin.results.findings.spans import Band, Chance, Span

RECOVERED = 0.95
"""A stock has made good its loss once it stays at this share of its unharmed self, or more."""


@dataclass(frozen=True)
class EffectFinding:
    """One effect as it was stated. None means no change, no last age, today, or for ever."""

    name: str
    births: Span | None
    survival: Span | None
    from_age: int
    to_age: int | None
    from_year: int | None
    to_year: int | None
    fades_over: float
    born_by: int | None


@dataclass(frozen=True)
class Impact:
    """Each draw beside itself without the effects, from today to the objective's last year.

    The ratio is of the stock with the effects to the stock without them. It leaves out the draws
    that are `emptied` even without them, and is None, with its figures NaN, if all are.

    Attributes:
        lost_animal_years: the sum of the yearly differences, if abundance is known.
        largest_fall: 1 less the least ratio.
        years_to_recovery: until the ratio stays at `RECOVERED` or more; infinite for never.
        unharmed: the share of carrying capacity without the effects, by years from today.
    """

    lost_animal_years: Span | None
    largest_fall: Span
    years_to_recovery: Span
    final_ratio: Span
    emptied: Chance
    unharmed: Band
    ratio: Band | None
