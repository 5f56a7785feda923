"""The `[measures]` that change bycatch, and the `[other_deaths]` that they leave as they are."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from bayesdolphin.basics import largest
from bayesdolphin.basics.section import Section, described
from bayesdolphin.evidence.values import Quantity, Value
from bayesdolphin.model.parameters import NOT_NEGATIVE, RATE, Range

CalendarYear = Annotated[int, Field(ge=1000, le=3000)]

_LEFT = Range(
    0, 10, "it is the share of the bycatch that is left, from 0 to 10: a cut of 70% leaves 0.3"
)


class Measure(Section):
    """A change in some fleets' bycatch, in some calendar years."""

    fleets: Annotated[
        Annotated[list[str], Field(min_length=1, max_length=largest.OBSERVER_ROWS)] | None,
        described("The fleets or groups that it applies to; by default all.", is_usual=True),
    ] = None
    from_year: Annotated[
        CalendarYear | None, described("Its first year; by default today.", is_usual=True)
    ] = None
    to_year: Annotated[CalendarYear | None, described("Its last year; by default none.")] = None
    multiplier: Annotated[
        Value,
        Quantity("measure_{}", "Share of bycatch left by {}", _LEFT, required=True, is_driver=True),
        described("The share of their bycatch that is left: 0 is a closure.", is_usual=True),
    ] = None

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.from_year and self.to_year and self.to_year < self.from_year:
            raise ValueError(
                f"has to_year {self.to_year}, before its from_year, {self.from_year}. Swap them."
            )
        return self


class OtherDeath(Section):
    """Deaths caused by people that are not bycatch, such as ship strikes or hunting."""

    alternatives = (("annual", "rate"),)

    annual: Annotated[
        Value,
        Quantity("other_annual_{}", "Deaths a year, {}", NOT_NEGATIVE, is_driver=True),
        described("The number of animals killed in a year.", is_usual=True),
    ] = None
    rate: Annotated[
        Value,
        Quantity("other_rate_{}", "Death rate, {}", RATE, is_driver=True),
        described("The share of the stock killed in a year, in place of the number."),
    ] = None

    @model_validator(mode="after")
    def _has_a_size(self) -> Self:
        if not (self.annual or self.rate):
            raise ValueError("needs annual or rate.")
        return self
