"""The keys that point at a table."""

import os
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, field_validator

from bayesdolphin.basics.section import Section, described, shown
from bayesdolphin.tables.held import HeldFile, HeldTable


class Between(Section):
    """A range in a row filter, ends included."""

    min: float | None = None
    max: float | None = None

    def holds(self, value: float) -> bool:
        return (self.min is None or value >= self.min) and (self.max is None or value <= self.max)


def _choices(given: Any) -> Any:
    if isinstance(given, dict):
        return Between.model_validate(given)
    if all(
        isinstance(x, str | int | float) for x in (given if isinstance(given, list) else [given])
    ):
        return given
    raise ValueError(f"is {shown(given)}, but must be a value, a list of them, or {{ min, max }}.")


def _sheet(given: Any) -> Any:
    if given is None or type(given) in (str, int):
        return given
    raise ValueError(f"is {shown(given)}, but must be a sheet's name or number.")


_Choice = str | float | bool
_Choices = Annotated[Any, PlainValidator(_choices, _Choice | list[_Choice] | Between)]
_Meaning = Literal["female", "male", "unsexed", "mature", "immature", "yes", "no"]


def _headers(given: Any) -> Any:
    headers = given if isinstance(given, list) else [given]
    if headers and all(isinstance(header, str) for header in headers):
        return given
    raise ValueError(f"is {shown(given)}, but must be a header in quotes, or a list of them.")


def _cell(given: Any) -> Any:
    if type(given) in (str, int, float):
        return given
    raise ValueError(f"is {shown(given)}, but must be a number, or text in quotes.")


_Cell = Annotated[Any, PlainValidator(_cell, str | float)]


class Ignore(Section):
    """Headers to leave unread, and values that stand for a missing one."""

    columns: list[str] = Field(default_factory=list)
    values: list[_Cell] = Field(default_factory=list)


class TableOptions(Section):
    """How to read a table."""

    columns: Annotated[
        dict[str, Annotated[Any, PlainValidator(_headers, str | list[str])]],
        described("Your own header for each column that is not found by its name."),
    ] = Field(default_factory=dict)
    set: Annotated[dict[str, _Cell], described("A value for a column that the table lacks.")] = (
        Field(default_factory=dict)
    )
    ignore: Ignore = Field(default_factory=Ignore)
    sheet: Annotated[str | int | None, PlainValidator(_sheet, str | int)] = None
    where: Annotated[
        dict[str, _Choices], described("Use only the rows that have these values.")
    ] = Field(default_factory=dict)
    codes: Annotated[
        dict[_Meaning, list[Annotated[Any, PlainValidator(_sheet, str | int)]]],
        described("Your own codes for sexes and states."),
    ] = Field(default_factory=dict)
    replace: Annotated[dict[str, _Cell], described("What to read in place of a cell's text.")] = (
        Field(default_factory=dict)
    )
    fill_down: Annotated[
        list[str], described("Headers under which a blank means the same as the row above.")
    ] = Field(default_factory=list)
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None

    @property
    def names_sought(self) -> list[str]:
        """Any cells that other keys of the section name."""
        return []

    def at(self, file: str) -> "TableFile":
        options = {key: getattr(self, key) for key in TableOptions.model_fields}
        return TableFile.model_construct(file=file, **options)

    @field_validator("file", "draws", mode="wrap", check_fields=False)
    @classmethod
    def _is_a_path(cls, given: Any, validate: Callable[[Any], str | None]) -> str | None:
        if isinstance(given, HeldFile | HeldTable):
            return given
        if (file := validate(given)) is not None and (not file.strip() or "\0" in file):
            raise ValueError(f"is {shown(file)}, but must be the path of a table.")
        return file and file.replace("\\", "/")


class TableFile(TableOptions):
    """A table, by its path from the assessment file."""

    file: str


class DrawsFile(TableOptions):
    """A column of draws from another analysis."""

    draws: str
    column: str | None = None

    @property
    def source(self) -> str:
        """Equal for values whose draws are the same rows of one table."""
        return repr((os.path.normpath(self.draws), self.sheet, sorted(self.where.items())))
