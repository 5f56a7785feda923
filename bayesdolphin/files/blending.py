"""Assessments that have some subjects from one file, and the rest from another."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.files.inputs import Inputs
from bayesdolphin.files.notation import is_same, written
from bayesdolphin.files.table_paths import named_paths, with_paths
from bayesdolphin.tables.held import HeldFile

THE_REST = "the rest"
SUBJECTS: Mapping[str, tuple[str, ...]] = {
    "year and abundance": ("year", "abundance"),
    "bycatch and other deaths": ("bycatch", "other_deaths"),
    "survival": ("survival",),
    "reproduction and growth": ("reproduction", "growth", "species", "density_dependence"),
    THE_REST: (),
}
"""Each with its sections, in the order of a bridge."""

_OF_NO_FIGURE = ("name", "sources", "evaluation", "stocks")


@dataclass(frozen=True)
class Blender:
    """Blends two valid files, each of one stock.

    Attributes:
        scenario: the one whose advice is wanted, or None for the weighted ones together.
    """

    old: Inputs
    new: Inputs
    scenario: str | None

    @classmethod
    def of(cls, old: Inputs, new: Inputs, scenario: str | None) -> "Blender":
        return cls(_apart(old.held(), "old"), _apart(new.held(), "new"), scenario)

    def changed_subjects(self) -> list[str]:
        whole = _by_content(self._document(SUBJECTS))
        others = {x: [y for y in SUBJECTS if y != x] for x in SUBJECTS}
        return [x for x in SUBJECTS if not is_same(_by_content(self._document(others[x])), whole)]

    def blend(self, subjects: Collection[str]) -> Inputs:
        """The old file with those subjects as the new one has them, and no needless scenario."""
        document = self._document(subjects)
        return replace(self.new, text=written(document, ""), document=document)

    def _document(self, subjects: Collection[str]) -> dict[str, Any]:
        """A scenario's keys are laid over the file's section by section, so they blend alike."""
        old, new = self.old.document, self.new.document
        before, after = (each.get("scenarios") or {"base": {}} for each in (old, new))
        scenarios = {
            name: _blended(before.get(name, own), after.get(name, own), subjects)
            for name, own in (after if THE_REST in subjects else before).items()
        }
        return _blended(old, new, subjects) | {"scenarios": self._needed(scenarios)}

    def _needed(self, scenarios: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
        own = scenarios[self.scenario] if self.scenario else {}
        if self.scenario and "weight" in own:
            return {self.scenario: {key: x for key, x in own.items() if key != "weight"}}
        return {name: x for name, x in scenarios.items() if "weight" in x or name == self.scenario}


def _blended(
    old: Mapping[str, Any], new: Mapping[str, Any], subjects: Collection[str]
) -> dict[str, Any]:
    def source(key: str) -> Mapping[str, Any]:
        subject = next((name for name, keys in SUBJECTS.items() if key in keys), THE_REST)
        return new if subject in subjects else old

    keys = (key for key in dict.fromkeys([*new, *old]) if key not in _OF_NO_FIGURE)
    return {key: source(key)[key] for key in keys if key in source(key)}


def _apart(inputs: Inputs, side: str) -> Inputs:
    """The two files may give one path to different tables."""
    held = (x for x in named_paths(inputs.document) if isinstance(x, HeldFile))
    moved: dict[str, str] = {
        path: HeldFile.of(f"{side}/{path}".replace("../", "up/"), path.content) for path in held
    }
    return replace(inputs, document=with_paths(inputs.document, moved))


def _by_content(document: dict[str, Any]) -> dict[str, Any]:
    held = (x for x in named_paths(document) if isinstance(x, HeldFile))
    return with_paths(document, {path: digest(path.content) for path in held})
