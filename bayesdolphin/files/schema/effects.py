"""The `[effects]` that change survival and births from today on."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from bayesdolphin.basics import largest
from bayesdolphin.basics.section import Section, described
from bayesdolphin.evidence.values import Quantity, Value, WholeAge
from bayesdolphin.files.schema.decisions import CalendarYear
from bayesdolphin.model.parameters import Range

_FACTOR = Range(0, 10, "it is a factor on the rate, from 0 to 10: a fall of 30% is 0.7")


class EffectSection(Section):
    """Something that happens to the stock, such as a pollutant, a disease or an oil spill."""

    births: Annotated[
        Value,
        Quantity("effect_births_{}", "Factor on births, {}", _FACTOR, is_driver=True),
        described("The factor on births: 0.7 means 30% fewer calves.", is_usual=True),
    ] = None
    survival: Annotated[
        Value,
        Quantity("effect_survival_{}", "Factor on survival, {}", _FACTOR, is_driver=True),
        described("The factor on yearly survival: 0.9 kills a tenth more.", is_usual=True),
    ] = None
    from_age: Annotated[WholeAge, described("The youngest age struck; calves are 0.")] = 0
    to_age: Annotated[WholeAge | None, described("The oldest age struck; by default all.")] = None
    from_year: Annotated[
        CalendarYear | None, described("Its first year; by default today.", is_usual=True)
    ] = None
    to_year: Annotated[
        CalendarYear | None,
        described("Its last year in full force; by default it lasts for ever.", is_usual=True),
    ] = None
    fades_over: Annotated[
        float,
        Field(ge=0, le=largest.YEARS // 2),
        described("The years after its last in which it fades to nothing."),
    ] = 0
    born_by: Annotated[
        CalendarYear | None, described("Only animals born in or before this year are struck.")
    ] = None

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if not (self.births or self.survival):
            raise ValueError("needs births or survival, as a factor such as 0.7.")
        for unit in ("age", "year"):
            first, last = getattr(self, f"from_{unit}"), getattr(self, f"to_{unit}")
            if first is not None and last is not None and last < first:
                raise ValueError(
                    f"has to_{unit} {last}, before its from_{unit}, {first}. Swap them."
                )
        if self.fades_over and self.to_year is None:
            raise ValueError("has fades_over, but no to_year to fade from. Add its last year.")
        return self
