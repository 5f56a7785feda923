"""The `[bycatch]` section."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from bayesdolphin.basics.section import Section, described
from bayesdolphin.evidence.catalogue import kinds, with_evidence
from bayesdolphin.evidence.values import AgeGroups, Quantity, Stated, Value
from bayesdolphin.model.fleets import ANY_YEAR, calendar_year
from bayesdolphin.model.parameters import NOT_NEGATIVE, RATE
from bayesdolphin.model.priors import Prior


def _by_year(given: Any) -> Any:
    """Accept a list of years' efforts, or one effort for every year."""
    if given is None:
        return None
    if isinstance(given, dict) and "dist" not in given and given.keys() & Prior.model_fields.keys():
        raise ValueError("has the keys of a prior, but no dist.")
    if isinstance(given, list):
        return {str(year): effort for year, effort in enumerate(given, start=1)}
    return given if isinstance(given, dict) and "dist" not in given else {ANY_YEAR: given}


_Effort = Annotated[Stated, Quantity("effort_{}", "Effort, {}", NOT_NEGATIVE)]


class Fleet(Section):
    """One fleet's animals a year; or its animals for each unit of effort, and effort by year."""

    alternatives = (("annual", "catch_rate"), ("annual", "effort"))

    annual: Annotated[
        Value,
        Quantity("fleet_bycatch_{}", "Bycatch a year, {}", NOT_NEGATIVE),
        described("The number of animals that it kills in a year.", is_usual=True),
    ] = None
    catch_rate: Annotated[Value, Quantity("catch_rate_{}", "Catch rate, {}", NOT_NEGATIVE)] = None
    effort: Annotated[
        dict[str, _Effort] | None,
        BeforeValidator(_by_year, _Effort | list[_Effort] | dict[str, _Effort] | None),
    ] = None

    @model_validator(mode="after")
    def _has_a_bycatch(self) -> Self:
        if not (self.annual or (self.catch_rate and self.effort)):
            raise ValueError("needs annual, or both catch_rate and effort.")
        return self


class ByAge(Section):
    """Bycatch by age group: yearly rates, or relative vulnerability."""

    alternatives = (("rate", "vulnerability"),)

    from_age: AgeGroups
    rate: (
        list[Annotated[Stated, Quantity("group_rate_{}", "Bycatch rate, group {}", RATE)]] | None
    ) = None
    vulnerability: (
        list[
            Annotated[
                Stated,
                Quantity(
                    "vulnerability_{}", "Vulnerability, group {}", NOT_NEGATIVE, is_driver=True
                ),
            ]
        ]
        | None
    ) = None

    @model_validator(mode="after")
    def _has_a_value_for_each_group(self) -> Self:
        if len(self.rate or self.vulnerability or ()) != len(self.from_age):
            raise ValueError(
                f"needs a rate or a vulnerability for each of {len(self.from_age)} groups."
            )
        if self.vulnerability and all(value.given == 0 for value in self.vulnerability):
            raise ValueError("has no vulnerable group. Give at least one a value above 0.")
        return self


TABLES = tuple(kind.key.removeprefix("bycatch.") for kind in kinds("bycatch"))
"""The keys of the tables that bycatch can come from."""


class _StatedBycatch(Section):
    annual: Annotated[
        Value,
        Quantity("annual_bycatch", "Bycatch a year", NOT_NEGATIVE),
        described("The number of animals killed in a year.", is_usual=True),
    ] = None
    rate: Annotated[
        Value,
        Quantity("stated_bycatch_rate", "Bycatch rate", RATE),
        described("The share of the stock killed in a year, in place of the number."),
    ] = None
    fleets: Annotated[dict[str, Fleet], Field(max_length=100)] | None = None


class BycatchSection(with_evidence(_StatedBycatch, "bycatch")):  # type: ignore[misc]
    """How many animals the fisheries kill, of both sexes."""

    alternatives = (
        ("annual", "rate", *TABLES),
        ("annual", "rate", "fleets"),
        ("strandings", "fleets"),  # carcasses come from all fleets
    )

    by_age: ByAge | None = None
    effort_multiplier: Annotated[
        Value,
        Quantity("effort_multiplier", "Change in fishing effort", NOT_NEGATIVE, 1),
        described("For a scenario: 0.5 halves the fishing, and 0 closes it.", is_usual=True),
    ] = None

    @property
    def is_in_animals(self) -> bool:
        return bool(self.annual or self.fleets or any(getattr(self, key) for key in TABLES))

    @property
    def has_total(self) -> bool:
        return bool(self.is_in_animals or self.rate)

    @property
    def effort_years(self) -> list[str]:
        """The years among which one is picked at random, the same for all fleets."""
        years = (year for fleet in (self.fleets or {}).values() for year in fleet.effort or ())
        return list(dict.fromkeys(year for year in years if year != ANY_YEAR)) or [ANY_YEAR]

    @property
    def latest_effort_year(self) -> str | None:
        """None unless there are several, each labelled by its calendar year, as 1995-96 is."""
        years = self.effort_years
        return max(years) if len(years) > 1 and all(map(calendar_year, years)) else None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.has_total and self.by_age and self.by_age.rate:
            raise ValueError(
                "gives a total and by_age.rate. Keep one, or use by_age.vulnerability."
            )
        for name, fleet in (self.fleets or {}).items():
            if fleet.effort and set(fleet.effort) not in ({ANY_YEAR}, set(self.effort_years)):
                years = ", ".join(self.effort_years)
                raise ValueError(f'needs the effort of "{name}" in each of the years {years}.')
        return self
