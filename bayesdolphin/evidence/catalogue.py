"""Every kind of data. Those of one section stand in the order of their keys, and of their fits."""

from functools import cache
from pkgutil import resolve_name
from typing import Annotated, Any

from pydantic import Field, create_model

from bayesdolphin.basics.section import Section
from bayesdolphin.evidence.kind import Kind, attribute_for

_KINDS = (
    "ages.kind.AgesEvidence",
    "sightings.kind.SightingsEvidence",
    "register.kind.RegisterEvidence",
    "maturity.MaturityEvidence",
    "pregnancy.PregnancyEvidence",
    "share_mature.ShareMatureEvidence",
    "calving.CalvingEvidence",
    "first_births.FirstBirthsEvidence",
    "fertility.FertilityEvidence",
    "surveys.SurveysEvidence",
    "photographs.kind.PhotographsEvidence",
    "surveys.IndicesEvidence",
    "history.HistoryEvidence",
    "observer.kind.ObserverEvidence",
    "estimates.EstimatesEvidence",
    "strandings.StrandingsEvidence",
)


@cache
def kinds(section: str | None = None) -> tuple[Kind, ...]:
    """All of them, or those whose keys stand in one section of the file."""
    found = (resolve_name(f"{__package__}.{name}") for name in _KINDS)
    return tuple(each for each in found if section in (None, each.key.partition(".")[0]))


def with_evidence(base: type[Section], section: str) -> Any:
    """A section with a key for each of its kinds of data, after those of `base`."""
    keys: dict[str, Any] = {}
    for kind in kinds(section):
        name = kind.key.partition(".")[2]
        alias = [] if attribute_for(name) == name else [Field(alias=name)]
        keys[attribute_for(name)] = (
            Annotated[kind.annotation(), *alias] if alias else kind.annotation()
        )
    return create_model(f"{base.__name__}AndData", __base__=base, **keys)
