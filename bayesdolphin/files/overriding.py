"""Laying a scenario's keys over the base file's."""

from collections.abc import Iterator, Mapping
from typing import Any

from bayesdolphin.basics.section import dotted
from bayesdolphin.evidence.history import HistorySection
from bayesdolphin.evidence.pregnancy import PregnancySection
from bayesdolphin.files.schema.abundance import Abundance
from bayesdolphin.files.schema.bycatch import ByAge, BycatchSection, Fleet
from bayesdolphin.files.schema.decisions import OtherDeath
from bayesdolphin.files.schema.management import LimitRule, Projection, StatedLimit
from bayesdolphin.files.schema.reproduction import Reproduction
from bayesdolphin.files.schema.survival import (
    SURVIVAL_MODELS,
    Survival,
    TwoStageSurvival,
)

REMOVE = "none"
"""TOML has no null, so this word takes a key of the base away."""

_ALTERNATIVES = {
    ("survival",): TwoStageSurvival.alternatives,
    ("reproduction",): Reproduction.alternatives,
    ("reproduction", "pregnancy"): PregnancySection.alternatives,
    ("abundance",): Abundance.alternatives,
    ("abundance", "history"): HistorySection.alternatives,
    ("bycatch",): BycatchSection.alternatives,
    ("bycatch", "by_age"): ByAge.alternatives,
    ("bycatch", "fleets"): Fleet.alternatives,
    ("other_deaths",): OtherDeath.alternatives,
    ("projection",): Projection.alternatives,
    ("management", "limits"): StatedLimit.alternatives,
    ("evaluation", "rules"): LimitRule.alternatives,
}
_PRIOR_ALTERNATIVES = (("mean", "median"), ("sd", "cv"))


def overridden(
    base: Mapping[str, Any], changes: Mapping[str, Any], path: tuple[str, ...] = ()
) -> dict[str, Any]:
    """The base with the changes merged in, less the keys that the changes take the place of."""
    merged = _without_displaced(base, changes, path)
    for key, change in changes.items():
        if change == REMOVE:
            if merged.pop(key, None) is None:
                merged[key] = change  # nothing to remove: a slip, which validation will name
        elif isinstance(change, dict) and not {"dist", "draws"} & change.keys() and key != "effort":
            below = merged.get(key)
            is_alike = isinstance(below, dict) and not _is_another_form(below, change)
            merged[key] = overridden(merged[key] if is_alike else {}, change, (*path, key))
        else:
            merged[key] = change
    return merged


def _is_another_form(base: Mapping[str, Any], changes: Mapping[str, Any]) -> bool:
    """Factors by period take the place of one prior, and are not laid over it."""
    return "factor" in changes and "factor" not in base


def _without_displaced(
    base: Mapping[str, Any], changes: Mapping[str, Any], path: tuple[str, ...]
) -> dict[str, Any]:
    given = {key for key, change in changes.items() if change != REMOVE and change is not False}
    section = path[:1] if path[:1] == ("other_deaths",) else path[:2]
    alternatives = _PRIOR_ALTERNATIVES if "dist" in base else _ALTERNATIVES.get(section, ())
    displaced = {key for keys in alternatives if given & set(keys) for key in keys}
    if path == ("survival",) and changes.get("model", base.get("model")) != base.get("model"):
        model_keys = {key for model in SURVIVAL_MODELS.values() for key in model.model_fields}
        displaced |= model_keys - set(Survival.model_fields)
    if path == ("bycatch",):  # rates by age are a total too
        totals = {key for keys in BycatchSection.alternatives for key in keys}
        if _has_rates_by_age(changes):
            displaced |= totals
        elif given & totals and _has_rates_by_age(base):
            displaced.add("by_age")
        displaced |= _other_estimate(base, changes, given)
    return {key: value for key, value in base.items() if key in changes or key not in displaced}


def _other_estimate(
    base: Mapping[str, Any], changes: Mapping[str, Any], given: set[str]
) -> set[str]:
    """Observers' records and catch rates are rival estimates, unless one place gives both."""
    rivals = {"observer", "fleets"}
    if len(given & rivals) != 1 or rivals & base.keys() != rivals - given:
        return set()
    fleets = {**base, **changes}["fleets"]
    are_rates = isinstance(fleets, dict) and all(
        isinstance(each, dict) and "catch_rate" in each for each in fleets.values()
    )
    return rivals if are_rates else set()


def _has_rates_by_age(bycatch: Mapping[str, Any]) -> bool:
    return isinstance(by_age := bycatch.get("by_age"), dict) and "rate" in by_age


def dotted_keys(changes: Mapping[str, Any], path: tuple[str, ...] = ()) -> Iterator[str]:
    """Every key in the changes that holds a value, and not a table of further keys."""
    for key, change in changes.items():
        if isinstance(change, dict) and change:
            yield from dotted_keys(change, (*path, key))
        else:
            yield dotted([*path, key])


def with_changes(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A whole document with changes laid over it, and over any of its scenarios that they name."""
    merged = overridden(document, changes)
    before, named = document.get("scenarios", {}), changes.get("scenarios")
    for name, keys in named.items() if isinstance(named, dict) and isinstance(before, dict) else ():
        if isinstance(keys, dict) and isinstance(before.get(name), dict):
            merged["scenarios"][name] = overridden(before[name], keys)
    return merged


def overruled(document: Mapping[str, Any], changes: Mapping[str, Any]) -> list[str]:
    """The sections' keys in `changes` that make no difference, as every scenario sets its own."""
    changed = with_changes(document, changes)
    scenarios = changed.get("scenarios", {}).values()
    found = []
    for section, keys in changes.items():
        for key in keys if section != "scenarios" and isinstance(keys, dict) else ():
            without = with_changes(
                document, {**changes, section: {k: x for k, x in keys.items() if k != key}}
            )
            outcomes = ((overridden(changed, x), overridden(without, x)) for x in scenarios)
            if (
                scenarios
                and without != changed
                and all(x[section] == y[section] for x, y in outcomes if section in x)
            ):
                found.append(dotted([section, key]))
    return found
