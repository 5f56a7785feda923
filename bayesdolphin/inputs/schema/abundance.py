"""The `[abundance]` section."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from bayesdolphin.inputs import limits
from bayesdolphin.inputs.schema.section import Section
from bayesdolphin.inputs.schema.table import DrawsFile, TableFile
from bayesdolphin.inputs.schema.value import DEPLETION, Quantity, Range, Value, is_given

ANIMALS = Range(1, 1e12, "it is a number of animals, 1 or more")


class Surveys(TableFile):
    """Abundance estimates by year, each with a `cv`, or with `lower` and `upper`."""

    probability: Annotated[float, Field(gt=0, lt=1)] = 0.95
    recent_years: Annotated[int, Field(ge=1, le=limits.YEARS)] = 8
    replicates: bool = False


class History(Section):
    """Past removals, through which the surveys inform carrying capacity and depletion."""

    removals: TableFile
    carrying_capacity: Annotated[
        Value, Quantity("carrying_capacity", "Carrying capacity", ANIMALS, required=True)
    ] = None
    initial_depletion: Annotated[
        Value,
        Quantity(
            "initial_depletion",
            "Depletion in the first year",
            DEPLETION,
            {"dist": "uniform", "lower": 0.2, "upper": 1},
        ),
    ] = None
    rmax: Annotated[
        Value,
        Quantity("history_rmax", "rmax in the history", Range(0, 0.3, "rmax lies from 0 to 0.3")),
    ] = None


class Abundance(Section):
    """How many animals there are, of both sexes and all ages."""

    alternatives = (("estimate", "history"),)

    estimate: Annotated[
        Value,
        Quantity(
            "abundance",
            "Abundance",
            ANIMALS,
            {"dist": "loguniform", "lower": 1, "upper": 1e8},
            weak_default=True,
            takes_draws=True,
        ),
    ] = None
    surveys: Surveys | None = None
    history: History | None = None

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if self.history and not self.surveys:
            raise ValueError("has a history, which needs surveys to be fitted to.")
        if not self.surveys and not is_given(self.estimate):
            raise ValueError("needs an estimate or surveys.")
        if self.surveys and self.estimate and isinstance(self.estimate.given, DrawsFile):
            raise ValueError("has surveys, so its estimate is their prior and cannot be draws.")
        return self
