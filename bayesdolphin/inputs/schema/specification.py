"""One scenario's sections together, and the schema of the whole file for editors."""

from typing import Annotated, Any

from pydantic import Field, PlainValidator, SerializeAsAny

from bayesdolphin.inputs.schema.abundance import Abundance
from bayesdolphin.inputs.schema.bycatch import Bycatch
from bayesdolphin.inputs.schema.management import (
    DensityDependence,
    Evaluation,
    Management,
    Projection,
)
from bayesdolphin.inputs.schema.reproduction import Reproduction
from bayesdolphin.inputs.schema.section import Section
from bayesdolphin.inputs.schema.survival import (
    MixtureSurvival,
    OwnTableSurvival,
    SilerSurvival,
    Survival,
    TwoStageSurvival,
    survival_section,
)

_AnySurvival = TwoStageSurvival | SilerSurvival | MixtureSurvival | OwnTableSurvival


class Specification(Section):
    """All that the file says of one scenario."""

    survival: SerializeAsAny[Annotated[Survival, PlainValidator(survival_section, _AnySurvival)]]
    reproduction: Reproduction
    abundance: Abundance | None = None
    bycatch: Bycatch | None = None
    management: Management = Field(default_factory=Management)
    density_dependence: DensityDependence | None = None
    projection: Projection | None = None
    evaluation: Evaluation = Field(default_factory=Evaluation)


def json_schema() -> dict[str, Any]:
    """A JSON Schema of the file. It requires no section, since scenarios may supply them."""
    schema = Specification.model_json_schema()
    del schema["required"]
    schema["title"] = "bayesdolphin assessment"
    schema["description"] = "An assessment file."
    schema["properties"] |= {
        "name": {"type": "string"},
        "sources": {"type": "array", "items": {"type": "string"}},
        "scenarios": {"type": "object", "additionalProperties": {"type": "object"}},
    }
    return schema
