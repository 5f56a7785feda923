"""One scenario's sections together, and the schema of the whole file for editors."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainValidator, SerializeAsAny

from bayesdolphin.basics.section import Section, described, shown
from bayesdolphin.evidence.history import HistorySection
from bayesdolphin.files.schema.abundance import Abundance
from bayesdolphin.files.schema.bycatch import BycatchSection
from bayesdolphin.files.schema.decisions import CalendarYear, Measure, OtherDeath
from bayesdolphin.files.schema.effects import EffectSection
from bayesdolphin.files.schema.management import (
    DensityDependence,
    EvaluationSection,
    Growth,
    Management,
    Projection,
)
from bayesdolphin.files.schema.reproduction import Reproduction
from bayesdolphin.files.schema.survival import (
    MixtureSurvival,
    OwnTableSurvival,
    SilerSurvival,
    Survival,
    TwoStageSurvival,
    survival_section,
)
from bayesdolphin.files.species import find_species, species_hint

_AnySurvival = TwoStageSurvival | SilerSurvival | MixtureSurvival | OwnTableSurvival


def _known_species(name: str) -> str:
    if (found := find_species(name)) is None:
        raise ValueError(f"is {shown(name)}, which is not in the list. {species_hint(name)}")
    return found.name


class Specification(Section):
    """All that the file says of one scenario."""

    species: Annotated[
        Annotated[str, AfterValidator(_known_species)] | None,
        described("The species whose typical life history a generic prior on growth speaks of."),
    ] = None
    year: Annotated[
        CalendarYear | None,
        described('The year that "today" means. By default, that of the history or last survey.'),
    ] = None
    survival: SerializeAsAny[Annotated[Survival, PlainValidator(survival_section, _AnySurvival)]]
    reproduction: Reproduction
    growth: Growth | None = None
    abundance: Abundance | None = None
    bycatch: BycatchSection | None = None
    other_deaths: Annotated[dict[str, OtherDeath], Field(max_length=20)] = Field(
        default_factory=dict
    )
    measures: Annotated[dict[str, Measure], Field(max_length=50)] = Field(default_factory=dict)
    effects: Annotated[dict[str, EffectSection], Field(max_length=20)] = Field(default_factory=dict)
    management: Management = Field(default_factory=Management)
    density_dependence: DensityDependence | None = None
    projection: Projection | None = None
    evaluation: EvaluationSection = Field(default_factory=EvaluationSection)

    @property
    def history(self) -> HistorySection | None:
        return self.abundance.history if self.abundance else None

    @property
    def future(self) -> Projection:
        """`[projection]`, or its defaults if the file asks for none."""
        return self.projection or Projection()

    @property
    def has_life_history(self) -> bool:
        return bool(self.survival.model)


class LogisticSpecification(Specification):
    """A scenario whose logistic history has its own rmax, and which states no life history.

    Its survival and reproduction are empty sections, which hold no parameters and no data.
    """

    survival: Survival = Field(default_factory=lambda: Survival(model=""))
    reproduction: Reproduction = Field(
        default_factory=Reproduction.model_construct, validate_default=False
    )


def specification(document: dict[str, Any]) -> Specification:
    """Validate one scenario, which needs a life history unless its history can do without."""
    history = document
    for key in ("abundance", "history"):
        history = part if isinstance(part := history.get(key), dict) else {}
    can_do_without = "rmax" in history and history.get("dynamics") != "ages"
    if can_do_without and not document.keys() & {"survival", "reproduction"}:
        return LogisticSpecification.model_validate(document)
    return Specification.model_validate(document)


def json_schema() -> dict[str, Any]:
    """A JSON Schema of the file. It requires no section, since scenarios may supply them."""
    schema = Specification.model_json_schema()
    del schema["required"]
    schema["title"] = "bayesdolphin assessment"
    schema["description"] = "An assessment file."
    schema["properties"] |= {
        "name": {"type": "string", "title": "Name of the stock", "x-usual": True},
        "sources": {"type": "array", "items": {"type": "string"}},
        "scenarios": {"type": "object", "additionalProperties": {"type": "object"}},
        "stocks": {"type": "object", "additionalProperties": {"type": "object"}},
    }
    return schema
