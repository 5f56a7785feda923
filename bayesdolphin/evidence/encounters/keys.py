"""The keys that say how a table of photo-identifications is laid out, whatever it is used for."""

from typing import Annotated, ClassVar, Literal, Self, TypeVar

from pydantic import Field, model_validator

from bayesdolphin.basics.section import described
from bayesdolphin.evidence.kind import Reading
from bayesdolphin.evidence.values import Year
from bayesdolphin.tables.keys import TableFile

_Table = TypeVar("_Table", bound="SightingsTable")


class SightingsTable(TableFile):
    """Which known animals were seen when."""

    pools_years: ClassVar[bool] = False
    """Whether it is all one on which of a year's occasions an animal was seen."""

    occasions: Annotated[list[Year], Field(min_length=2)] | None = None
    groups: Annotated[int, Field(ge=1)] | None = None
    season_starts: Annotated[
        Annotated[int, Field(ge=1, le=12)] | None,
        described("For dates: the month in which a year of the study begins, from 1 to 12."),
    ] = None
    occasion: Annotated[
        Literal["month", "day"] | None, described("For dates: what counts as one occasion.")
    ] = None
    live_and_dead: Annotated[
        bool | None, described("Whether the columns are pairs, for seen alive and found dead.")
    ] = None
    id_separator: Annotated[
        str | None, described("In a list: what parts the ids of several animals in one cell.")
    ] = None

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.occasions and self.occasions != sorted(self.occasions):
            raise ValueError(
                "has occasions that go back in time. Give each column's year, in order."
            )
        return self


def with_shared_occasions(source: _Table, reading: Reading) -> _Table:
    """Where one file gives abundance and survival, its `occasions` need be written only once."""
    if source.occasions:
        return source
    others = map(reading.stated, ("survival.sightings", "abundance.sightings"))
    stated = (x.occasions for x in others if x and (x.file, x.sheet) == (source.file, source.sheet))
    return source.model_copy(update={"occasions": next(filter(None, stated), None)})
