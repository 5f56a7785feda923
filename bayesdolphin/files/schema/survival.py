"""The `[survival]` section: one class a survival model."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import suggestion
from bayesdolphin.basics.section import Section, described, shown
from bayesdolphin.evidence.catalogue import with_evidence
from bayesdolphin.evidence.values import Quantity, Value, lognormal
from bayesdolphin.model.parameters import AGE, RATE, SURVIVAL, YEARS, Range
from bayesdolphin.model.stock import INCLUDED_RATE
from bayesdolphin.tables.keys import TableFile

SPECIES = (
    "african_buffalo",
    "dall_sheep",
    "steller_sea_lion",
    "ringed_seal",
    "northern_fur_seal",
    "pilot_whale",
    "killer_whale",
)
_HAZARD = Range(0, 1e4, "a hazard must lie between 0 and 10,000")
_PACE = Range(0, 1e4, "it must be above 0, up to 10,000", excludes_low=True)


class _Survival(Section):
    model: str
    max_age: Annotated[
        Annotated[int, Field(ge=2, le=largest.AGE)] | None,
        described("The last age at which a female can give birth. Nobody lives past it."),
    ] = None


class Survival(with_evidence(_Survival, "survival")):  # type: ignore[misc]
    """The keys that all survival models share."""

    includes_bycatch: Annotated[
        bool | None,
        described(
            "Whether this survival was measured while the stock was being fished.", is_usual=True
        ),
    ] = None
    included_rate: Annotated[
        Value,
        Quantity(INCLUDED_RATE, "Deaths by people in survival", RATE, is_driver=True),
        described("The share killed by people each year while this survival was measured."),
    ] = None


class TwoStageSurvival(Survival):
    """One survival rate for the young, and one for all others."""

    alternatives = (("juvenile_years", "juvenile_until_maturity"),)

    model: Literal["two_stage"]
    calf: Annotated[
        Value,
        Quantity(
            "calf_survival",
            "Calf survival",
            SURVIVAL,
            {"dist": "beta", "mean": 0.75, "sd": 0.12},
            weak_default=True,
        ),
        described("The share of calves that live through their first year.", is_usual=True),
    ] = None
    adult: Annotated[
        Value,
        Quantity(
            "adult_survival",
            "Adult survival",
            SURVIVAL,
            {"dist": "beta", "mean": 0.9, "sd": 0.06},
            weak_default=True,
        ),
        described("The share of older animals that live through a year.", is_usual=True),
    ] = None
    juvenile_years: Annotated[
        Value, Quantity("juvenile_years", "Years of calf survival", AGE, 1)
    ] = None
    juvenile_until_maturity: bool = False
    calf_at_most: Literal["adult", "adult_squared"] | None = None


def _siler(name: str, allowed: Range, median: float, cv: float) -> Quantity:
    label = name.replace("_", " ").capitalize()
    return Quantity(name, label, allowed, lognormal(median, cv), weak_default=True)


class SilerSurvival(Survival):
    """Siler's three hazards. The default priors are per year, and are scaled by `longevity`."""

    model: Literal["siler"]
    juvenile_hazard: Annotated[Value, _siler("juvenile_hazard", _HAZARD, 0.25, 1)] = None
    juvenile_decline: Annotated[Value, _siler("juvenile_decline", _PACE, 1, 0.7)] = None
    constant_hazard: Annotated[Value, _siler("constant_hazard", _HAZARD, 0.03, 1)] = None
    senescent_hazard: Annotated[Value, _siler("senescent_hazard", _HAZARD, 0.002, 3)] = None
    senescent_growth: Annotated[Value, _siler("senescent_growth", _PACE, 0.15, 0.6)] = None
    longevity: Annotated[Value, Quantity("longevity", "Longevity", YEARS, 1)] = None


class OwnTableSurvival(Survival, TableFile):
    """The user's own life table, with columns `age` and `lx`."""

    model: Literal["life_table"]
    hazard_multiplier: Annotated[
        Value, Quantity("hazard_multiplier", "Multiplier of the life table's hazards", _PACE, 1)
    ] = None


class ModelTable(TableFile):
    """Another species' life table, and the age at first birth that scales it."""

    age_at_first_birth: Annotated[float, Field(ge=1, le=largest.AGE)]
    age_at_first_birth_sd: Annotated[float, Field(ge=0, le=largest.AGE)] = 0.0


def _known_species(name: str) -> str:
    if name not in SPECIES:
        raise ValueError(
            f"is {shown(name)}, which is not in the library. {suggestion(name, SPECIES)}"
        )
    return name


class MixtureSurvival(Survival):
    """A random mixture of model life tables."""

    model: Literal["life_tables"]
    species: list[Annotated[str, AfterValidator(_known_species)]] = Field(
        default_factory=lambda: list(SPECIES)
    )
    tables: Annotated[list[ModelTable], Field(max_length=30)] = Field(default_factory=list)

    @model_validator(mode="after")
    def _has_distinct_curves(self) -> Self:
        if not self.species and not self.tables:
            raise ValueError("has neither species nor tables. Give at least one.")
        if len(set(self.species)) < len(self.species):
            raise ValueError("lists a species twice.")
        return self


SURVIVAL_MODELS: dict[str, type[Survival]] = {
    "two_stage": TwoStageSurvival,
    "siler": SilerSurvival,
    "life_tables": MixtureSurvival,
    "life_table": OwnTableSurvival,
}


def survival_section(given: Any) -> Survival:
    """Validate `[survival]` by the class of its `model`."""
    model = given.get("model") if isinstance(given, dict) else None
    if not (isinstance(model, str) and model in SURVIVAL_MODELS):
        said = "no model" if model is None else f"model {shown(model)}, which is unknown"
        raise ValueError(f"has {said}. {suggestion(str(model or ''), SURVIVAL_MODELS)}")
    return SURVIVAL_MODELS[model].model_validate(given)
