"""The years that an assessment's data speak of."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Subject: TypeAlias = Literal["abundance", "survival", "reproduction", "bycatch"]


@dataclass(frozen=True)
class DataYears:
    """One source of data along the years.

    Attributes:
        years: all that it has on record, in order.
        used: those that the figures rest on. Older ones may only be held against the model.
        rows: for a table with a row for each year, where each of the `years` first stands.
    """

    subject: Subject
    name: str
    years: list[int]
    used: list[int]
    rows: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"{self.subject.capitalize()}: {self.name}"
