"""A `<value>`: a number, a prior or draws, for a quantity that has a name and a possible range."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any, TypeAlias

from pydantic import AfterValidator, Field, GetCoreSchemaHandler, GetJsonSchemaHandler
from pydantic_core import core_schema

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import Given, Words
from bayesdolphin.basics.section import Section, shown
from bayesdolphin.model.parameters import Range
from bayesdolphin.model.priors import Prior
from bayesdolphin.tables.keys import DrawsFile


@dataclass(frozen=True)
class Quantity:
    """Marks a key as a `<value>`, and validates it.

    Attributes:
        name: its name in results; "{}" stands for its place in a list or table.
        default: a number, or a prior's keys.
        weak_default: whether the default is only a start for data to improve on.
        natural_bound: a value inside its range at which a prior may well end, as a matter of fact.
        in_parts: a section that may stand in its place, and state it part by part.
        is_driver: as for a `Parameter`.
    """

    name: str
    label: str
    range: Range
    default: float | Mapping[str, Any] | None = None
    weak_default: bool = False
    required: bool = False
    natural_bound: float | None = None
    in_parts: type[Section] | None = None
    is_driver: bool = False

    def __hash__(self) -> int:
        return hash(self.name)

    def __get_pydantic_core_schema__(
        self, source: Any, handler: GetCoreSchemaHandler
    ) -> core_schema.CoreSchema:
        forms = float | Prior | DrawsFile
        return core_schema.no_info_plain_validator_function(
            self._whole_or_in_parts,
            json_schema_input_schema=handler.generate_schema(forms | (self.in_parts or float)),
            serialization=core_schema.plain_serializer_function_ser_schema(_as_written),
        )

    def __get_pydantic_json_schema__(
        self, schema: core_schema.CoreSchema, handler: GetJsonSchemaHandler
    ) -> dict[str, Any]:
        ends = [self.range.low, self.range.high]
        facts = {"range": ends, "words": self.range.words, "default": self.default}
        label = {} if "{}" in self.label else {"title": self.label}
        return {**handler(schema), **label, "x-quantity": facts}

    def _whole_or_in_parts(self, given: Any) -> "Stated | Section | None":
        if (
            self.in_parts
            and isinstance(given, Mapping)
            and given.keys() & self.in_parts.model_fields
        ):
            return self.in_parts.model_validate(given)
        return self.stated(given)

    def stated(self, given: Any) -> "Stated | None":
        if given is not None:
            return Stated(self, self._checked(given))
        if self.required:
            raise ValueError(Words("is missing. Give a number or a prior.", kind="missing"))
        return None if self.default is None else Stated(self, self._checked(self.default), True)

    def _checked(self, given: Any) -> float | Prior | DrawsFile:
        if isinstance(given, Mapping) and "draws" in given:
            return DrawsFile.model_validate(given)
        if isinstance(given, Mapping):
            return self._checked_prior(Prior.model_validate(given))
        if type(given) not in (int, float):
            mend = _as_a_number(given) if isinstance(given, str) and given[:1].isdigit() else ""
            problem = f"is {shown(given)}, but must be a number or a prior.{mend}"
            raise ValueError(Words(problem, kind="missing" if given == "" else "other"))
        if not self.range.holds(given):
            raise ValueError(f"is {shown(given)}, but {self.range.words}.{self.range.mend(given)}")
        return float(given)

    def _checked_prior(self, prior: Prior) -> Prior:
        distribution = prior.distribution()
        inside = distribution.within(self.range.low, self.range.high)
        if not inside.mass >= distribution.mass / 2:
            median = float(distribution.quantile(0.5))
            raise ValueError(
                Words(
                    "is ", Given(str(prior)), f", but {self.range.words}.{self.range.mend(median)}"
                )
            )
        if not all(map(math.isfinite, inside.quantile(0.5).flat)):
            raise ValueError(
                Words(
                    "is ",
                    Given(str(prior)),
                    ", whose spread is too small or too large to compute with.",
                )
            )
        return prior


@dataclass(frozen=True)
class Stated:
    """What the file, or a default, says of a quantity."""

    quantity: Quantity
    given: float | Prior | DrawsFile
    is_default: bool = False


Value: TypeAlias = Stated | None


def is_given(value: Value) -> bool:
    """Whether the user wrote the value herself."""
    return value is not None and not value.is_default


def lognormal(median: float, cv: float, **bounds: float) -> dict[str, Any]:
    return {"dist": "lognormal", "median": median, "cv": cv, **bounds}


def half_normal(sd: float) -> dict[str, Any]:
    return {"dist": "normal", "mean": 0, "sd": sd, "lower": 0}


def _as_a_number(text: str) -> str:
    if re.fullmatch(r"\d+(\.\d+)?", text):
        return " Remove the quotes."
    return " Write numbers as in 1234.5, with nothing else."


def _as_written(value: Value | Section) -> Any:
    if isinstance(value, Section):
        return value.model_dump()
    if value is None or isinstance(value.given, float):
        return value and value.given
    return value.given.model_dump(exclude_defaults=True)


def _starts_at_birth(from_age: list[int]) -> list[int]:
    if from_age[:1] != [0] or any(young >= old for young, old in pairwise(from_age)):
        raise ValueError(f"is {shown(from_age)}, but must start at 0 and rise, as [0, 3, 8] does.")
    return from_age


WholeAge = Annotated[int, Field(ge=0, le=largest.AGE)]

AgeGroups = Annotated[list[WholeAge], AfterValidator(_starts_at_birth)]


Year = Annotated[int, Field(ge=0, le=largest.LATEST_YEAR)]


Count = Annotated[int, Field(ge=0, le=10**9)]
