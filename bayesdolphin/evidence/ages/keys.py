"""The keys of `[survival.ages]`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bayesdolphin.basics.faults import write
from bayesdolphin.basics.section import Section, described
from bayesdolphin.evidence.values import (
    AgeGroups,
    Quantity,
    Stated,
    Value,
    WholeAge,
    Year,
    lognormal,
)
from bayesdolphin.model.parameters import POSITIVE, Range
from bayesdolphin.tables.keys import TableFile

_OVERDISPERSION = Range(0, 100, "it runs from 0, for none, to 100; real samples have about 0.01")

_GROWTH = Range(0.5, 1.5, "it is a yearly factor between 0.5 and 1.5, such as 1.02 for 2% growth")


class BycatchMarks(Section):
    """Deaths marked as bycatch, as a risk that competes with natural death."""

    from_age: AgeGroups = Field(default_factory=lambda: [0])
    rate: Annotated[
        Value,
        Quantity(
            "marked_bycatch_rate",
            "Bycatch rate from marked deaths",
            Range(0, 0.9, "it is a yearly share between 0 and 0.9"),
            lognormal(0.02, 2, upper=0.9),
        ),
    ] = None
    recovery_ratio: Annotated[
        Value,
        Quantity("recovery_ratio", "Relative chance of finding a bycaught carcass", POSITIVE, 1),
    ] = None


class Selectivity(Section):
    """How much likelier each age group is to be sampled."""

    from_age: AgeGroups
    relative: list[
        Annotated[Stated, Quantity("selectivity_{}", "Chance of being sampled, group {}", POSITIVE)]
    ]

    @model_validator(mode="after")
    def _has_a_value_for_each_group(self) -> Self:
        if len(self.relative) != len(self.from_age):
            raise ValueError(f"needs a value in relative for each of {len(self.from_age)} groups.")
        return self


class AgesSection(TableFile):
    """Ages of dead or living animals."""

    sample: Annotated[
        Literal["deaths", "living"],
        described("Whether the ages are of dead animals, or of a cross-section of the living."),
    ]
    growth: Annotated[
        Value,
        Quantity(
            "assumed_growth",
            "Growth assumed for the ages",
            _GROWTH,
            {"dist": "normal", "mean": 1, "sd": 0.02},
            is_driver=True,
        ),
    ] = None
    year: Year | None = None
    min_age: Annotated[WholeAge, described("Leave out animals younger than this.")] = 0
    open_age: WholeAge | None = None
    sex: Literal["female", "all"] = "female"
    one_animal_a_row: bool = False
    bycatch: BycatchMarks | None = None
    selectivity: Selectivity | None = None
    overdispersion: Annotated[
        Value, Quantity("age_overdispersion", "Overdispersion of the ages", _OVERDISPERSION)
    ] = None

    @model_validator(mode="after")
    def _only_deaths_have_causes(self) -> Self:
        if self.bycatch and self.sample != "deaths":
            raise ValueError(
                "has bycatch marks, which only the dead can have. If they are dead, "
                + write(sample="deaths")
                + "."
            )
        return self
