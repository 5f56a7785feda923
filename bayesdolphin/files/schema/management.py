"""The sections that shape advice: limits, density dependence, projection and trials."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import suggestion
from bayesdolphin.basics.section import Section, described, shown
from bayesdolphin.evidence.values import Quantity, Value
from bayesdolphin.model.management import DEFAULT_LIMIT, RuleSettings, built_in_limits
from bayesdolphin.model.parameters import DEPLETION, GROWTH, NOT_NEGATIVE, SHAPE, Range

_Share = Annotated[float, Field(gt=0, le=1)]
_Amount = Annotated[float, Field(ge=0, le=1e12)]
_Cv = Annotated[float, Field(ge=0, le=3)]
_Years = Annotated[int, Field(ge=1, le=largest.YEARS)]
_CHANCE = Range(0, 1, "it is a share from 0 to 1")
_Schedule = Annotated[list[_Amount], Field(min_length=1, max_length=largest.YEARS)]


class StatedLimit(Section):
    """A limit on yearly bycatch, in one of four units."""

    alternatives = (("animals", "rate", "fraction_of_rmax", "fraction_of_pbr"),)

    animals: _Amount | None = None
    rate: Annotated[float, Field(ge=0, lt=1)] | None = None
    fraction_of_rmax: _Share | None = None
    fraction_of_pbr: _Amount | None = None

    @model_validator(mode="after")
    def _has_a_unit(self) -> Self:
        if not self.model_fields_set:
            raise ValueError(f"needs one of: {', '.join(self.alternatives[0])}.")
        return self


class Management(Section):
    """The limits that bycatch is held against."""

    recovery_factor: Annotated[
        float,
        Field(ge=0.001, le=1),
        described("PBR's safety factor, from 0.1 for an endangered stock up to 1.", is_usual=True),
    ] = 0.5
    pbr_rmax: Annotated[
        float, Field(gt=0, le=0.3), described("The yearly growth that PBR assumes.")
    ] = 0.04
    limits: Annotated[dict[str, StatedLimit], Field(max_length=50)] = Field(default_factory=dict)
    main_limit: Annotated[
        str,
        described("The limit that the advice leads with, such as half_rmax or pbr.", is_usual=True),
    ] = DEFAULT_LIMIT

    @model_validator(mode="after")
    def _names_are_distinct_and_known(self) -> Self:
        for name in self.limits.keys() & built_in_limits().keys():
            raise ValueError(f"has a limit named {name}, which is built in. Rename it.")
        if self.main_limit not in (known := [*built_in_limits(), *self.limits]):
            hint = suggestion(self.main_limit, known)
            raise ValueError(f"has main_limit {shown(self.main_limit)}, which is unknown. {hint}")
        return self


class ResponseSection(Section):
    """One parameter's value in an empty sea, and the z with which it gets there."""

    limit: Annotated[
        Value, Quantity("limit_{}", "Limit of {}", NOT_NEGATIVE, required=True, is_driver=True)
    ] = None
    shape: Annotated[Value, Quantity("shape_{}", "z of {}", SHAPE, 2.39, is_driver=True)] = None


class DensityDependence(Section):
    """Goujon & Gascuel's form: the stated rates hold at K, and these move towards their limits."""

    responses: Annotated[dict[str, ResponseSection], Field(min_length=1, max_length=8)]
    trial_rate: Annotated[float, Field(gt=0, lt=1)] | None = None


class Growth(Section):
    """What is known of growth from elsewhere. Draws are weighed by it."""

    rmax: Annotated[
        Value,
        Quantity("known_rmax", "Maximum growth known from elsewhere", GROWTH),
        described("A prior for the yearly growth of the stock when it is small.", is_usual=True),
    ] = None


class StatedObjective(Section):
    """To be above a share of K in the last year, with a probability."""

    depletion: Annotated[float, Field(gt=0, lt=1)]
    probability: Annotated[float, Field(gt=0, lt=1)]


OBJECTIVES = {
    "us": {"depletion": 0.5, "probability": 0.95},
    "ascobans": {"depletion": 0.8, "probability": 0.8},
}


def _named_objective(given: Any) -> Any:
    if not isinstance(given, str):
        return given
    if given.lower() not in OBJECTIVES:
        raise ValueError(
            f'is {shown(given)}. Give "us", "ascobans" or {{ depletion, probability }}.'
        )
    return OBJECTIVES[given.lower()]


class CatastropheSection(Section):
    """A rare event, such as an epidemic, that the stated survival leaves out."""

    probability: Annotated[
        Value,
        Quantity(
            "catastrophe_chance",
            "Yearly chance of a catastrophe",
            _CHANCE,
            required=True,
            is_driver=True,
        ),
    ] = None
    deaths: Annotated[
        Value,
        Quantity(
            "catastrophe_deaths",
            "Share that a catastrophe kills",
            _CHANCE,
            required=True,
            is_driver=True,
        ),
    ] = None


class Projection(Section):
    """The future to simulate."""

    alternatives = (("schedule", "relative_schedule"),)

    years: Annotated[_Years, described("How far ahead the objective lies.", is_usual=True)] = 100
    depletion: Annotated[
        Value,
        Quantity("depletion", "Depletion today", DEPLETION, is_driver=True),
        described(
            "Its share of its natural size when it was last counted. A history needs none.",
            is_usual=True,
        ),
    ] = None
    shape: Annotated[
        Value, Quantity("shape", "Shape of density dependence (z)", SHAPE, 2.39, is_driver=True)
    ] = None
    bycatch: Annotated[
        Literal["number", "rate"] | None,
        described("Whether bycatch stays the same number, or the same share of the stock."),
    ] = None
    schedule: _Schedule | None = None
    relative_schedule: _Schedule | None = None
    objective: Annotated[
        StatedObjective,
        BeforeValidator(_named_objective, Literal["us", "ascobans"] | StatedObjective),
        described(
            '"us" is a 95% chance of half the natural size, and "ascobans" an 80% chance of '
            "80% of it.",
            is_usual=True,
        ),
    ] = Field(default="us")  # type: ignore[assignment]  # validation turns it into the section
    birth_cv: _Cv = 0.0
    mortality_cv: _Cv = 0.0
    bycatch_cv: _Cv = 0.0
    demographic_noise: Annotated[
        bool | None,
        described("Whether whole animals live and die by chance. By default, if under 500."),
    ] = None
    catastrophe: CatastropheSection | None = None
    quasi_extinction: Annotated[
        float,
        Field(ge=1, le=1e12),
        described("The number of animals under which the stock counts as lost."),
    ] = 2


class LimitRule(Section):
    """Sets the limit after each survey: as PBR or the IWC does, or as a share of the estimate."""

    alternatives = (("kind", "rate", "recovery_factor"), ("kind", "rate", "percentile"))

    kind: Literal["catch_limit_algorithm"] | None = None
    recovery_factor: _Share = RuleSettings.recovery_factor
    percentile: Annotated[float, Field(ge=1, lt=100)] = RuleSettings.percentile
    rate: Annotated[float, Field(gt=0, lt=1)] | None = None
    quantile: Annotated[float, Field(gt=0, lt=1)] = RuleSettings.quantile
    slope: Annotated[float, Field(gt=0, le=100)] = RuleSettings.slope
    protection: Annotated[float, Field(ge=0, lt=1)] = RuleSettings.protection

    @model_validator(mode="after")
    def _has_its_own_settings(self) -> Self:
        idle = [x for x in ("quantile", "slope", "protection") if x in self.model_fields_set]
        if idle and not self.kind:
            raise ValueError(f'gives {idle[0]}, which needs kind = "catch_limit_algorithm".')
        return self


TrialName = Literal[
    "base",
    "kill_doubled",
    "abundance_doubled",
    "rmax_halved",
    "cvs_understated",
    "surveys_every_8_years",
    "low_mnpl",
    "high_mnpl",
]


class EvaluationSection(Section):
    """Closed-loop trials of rules for setting limits."""

    population: Literal["logistic", "stock"] = "logistic"
    rmax: Annotated[float, Field(gt=0, le=0.3)] = 0.04
    depletion: _Share | None = None
    survey_cv: Annotated[
        list[Annotated[float, Field(gt=0, le=3)]], Field(min_length=1, max_length=6)
    ] = Field(default_factory=lambda: [0.2, 0.8])
    survey_interval: _Years = 4
    kill_cv: _Cv = 0.3
    simulations: Annotated[int, Field(ge=100, le=100_000)] = 2000
    trials: Annotated[list[TrialName], Field(min_length=1)] | None = None
    rules: Annotated[dict[str, LimitRule], Field(max_length=20)] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _has_one_growth(self) -> Self:
        if self.population == "stock" and "rmax" in self.model_fields_set:
            raise ValueError('gives rmax, but population "stock" grows at its own. Remove one.')
        return self
