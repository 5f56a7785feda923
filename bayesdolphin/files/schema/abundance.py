"""The `[abundance]` section."""

from typing import Annotated, Self

from pydantic import model_validator

from bayesdolphin.basics.section import Section, described
from bayesdolphin.evidence.catalogue import with_evidence
from bayesdolphin.evidence.photographs.table import PhotographsSection
from bayesdolphin.evidence.surveys import SurveysSection
from bayesdolphin.evidence.values import Quantity, Value, is_given
from bayesdolphin.files.schema.decisions import CalendarYear
from bayesdolphin.model.parameters import ANIMALS
from bayesdolphin.tables.keys import DrawsFile


class _Estimate(Section):
    estimate: Annotated[
        Value,
        Quantity(
            "abundance",
            "Abundance",
            ANIMALS,
            {"dist": "loguniform", "lower": 1, "upper": 1e8},
            weak_default=True,
        ),
        described("The number of animals.", is_usual=True),
    ] = None
    year: Annotated[
        CalendarYear | None,
        described("The year of that estimate; by default today.", is_usual=True),
    ] = None


class Abundance(with_evidence(_Estimate, "abundance")):  # type: ignore[misc]
    """How many animals there are, of both sexes and all ages."""

    alternatives = (("estimate", "history"), ("estimate", "indices"))

    @property
    def counts(self) -> dict[str, SurveysSection | PhotographsSection]:
        """By key, the data that measure the stock in animals."""
        given = {"surveys": self.surveys, "sightings": self.sightings}
        return {key: section for key, section in given.items() if section}

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        trends = [f"{key}.trend" for key, each in self.counts.items() if is_given(each.trend)]
        if self.indices and not self.history:
            raise ValueError("has indices, which only a history can be fitted to. Add history.")
        if self.history and not (self.counts or self.indices):
            raise ValueError(
                "has a history, which needs surveys or indices, or sightings, to be fitted to."
            )
        if self.history and trends:
            raise ValueError(f"has {trends[0]}, but its history gives the trend. Remove one.")
        if trends[1:]:
            raise ValueError(f"has {' and '.join(trends)}, but the stock has one. Remove one.")
        if not (self.counts or self.history or is_given(self.estimate)):
            raise ValueError("needs an estimate or surveys, or sightings.")
        if self.year and (self.counts or self.history):
            data = next(iter(self.counts), "history")
            raise ValueError(
                f"has a year beside its {data}, whose own years say when the stock is known. "
                "Remove it, or give today's year at the top of the file."
            )
        if self.counts and self.estimate and isinstance(self.estimate.given, DrawsFile):
            data = next(iter(self.counts))
            raise ValueError(f"has {data}, so its estimate is their prior and cannot be draws.")
        return self
