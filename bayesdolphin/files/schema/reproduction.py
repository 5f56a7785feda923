"""The `[reproduction]` section."""

from typing import Annotated, Self

from pydantic import model_validator

from bayesdolphin.basics.section import Section, described
from bayesdolphin.evidence.catalogue import with_evidence
from bayesdolphin.evidence.values import Quantity, Value, lognormal
from bayesdolphin.model.parameters import NOT_NEGATIVE, POSITIVE, RATE, SHARE, YEARS, Range

_GESTATION = Range(0, 2, "gestation is in years, above 0 and up to 2", excludes_low=True)


def _needed(name: str, label: str, allowed: Range) -> Quantity:
    return Quantity(name, label, allowed, required=True)


class CurveSection(Section):
    """Goujon & Gascuel's fertility curve. Slopes are per `longevity` years, by default Siler's."""

    max_fecundity: Annotated[Value, _needed("max_fecundity", "Maximum fecundity", SHARE)] = None
    lactating_and_pregnant: Annotated[
        Value, Quantity("lactating_and_pregnant", "Share both lactating and pregnant", RATE, 0)
    ] = None
    maturing_slope: Annotated[Value, _needed("maturing_slope", "Slope of maturing", POSITIVE)] = (
        None
    )
    decline_slope: Annotated[
        Value, _needed("decline_slope", "Slope of fertility's decline", NOT_NEGATIVE)
    ] = None
    senescence_slope: Annotated[
        Value, _needed("senescence_slope", "Slope of reproductive senescence", POSITIVE)
    ] = None
    age_at_senescence: Annotated[
        Value, _needed("age_at_senescence", "Age at reproductive senescence", YEARS)
    ] = None
    longevity: Annotated[
        Value, Quantity("fertility_longevity", "Time scale of the fertility curve", YEARS)
    ] = None


class _FirstBirth(Section):
    age_at_first_birth: Annotated[
        Value,
        Quantity("age_at_first_birth", "Age at first birth", YEARS),
        described("In years.", is_usual=True),
    ] = None


class Reproduction(with_evidence(_FirstBirth, "reproduction")):  # type: ignore[misc]
    """When females start to breed, and how often they do."""

    alternatives = (
        ("age_at_first_birth", "maturity"),
        *(
            ("fertility", key)
            for key in (
                *("age_at_first_birth", "maturity", "first_births", "curve"),
                *("calving_interval", "pregnancy", "calving", "female_fraction"),
            )
        ),
    )

    age_at_last_birth: Annotated[
        Value, Quantity("age_at_last_birth", "Age at last birth", YEARS)
    ] = None
    gestation: Annotated[Value, Quantity("gestation", "Gestation", _GESTATION, 1)] = None
    calving_interval: Annotated[
        Value,
        Quantity(
            "calving_interval",
            "Calving interval",
            YEARS,
            lognormal(3, 0.4, lower=1),
            weak_default=True,
        ),
        described("The years between one calf and the next.", is_usual=True),
    ] = None
    female_fraction: Annotated[
        Value, Quantity("female_fraction", "Share of calves that are female", SHARE, 0.5)
    ] = None
    mother_must_survive: bool = True
    curve: CurveSection | None = None

    @model_validator(mode="after")
    def _has_one_start(self) -> Self:
        if not (self.age_at_first_birth or self.maturity or self.first_births or self.fertility):
            raise ValueError(
                'needs age_at_first_birth, or maturity = { file = "..." }. A table of '
                "first_births, or of fertility by age, will do too."
            )
        if self.curve and self.maturity and self.maturity.ogive:
            raise ValueError("has both a curve and maturity.ogive; the curve has its own ogive.")
        if self.curve and self.pregnancy:
            raise ValueError("has pregnancy counts, which assume constant fertility, and a curve.")
        if self.curve and self.calving:
            raise ValueError("has calving data, which assume constant fertility, and a curve.")
        return self
