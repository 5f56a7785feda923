"""Loading an assessment file: every fault at once, or else its scenarios, ready to fit."""

import contextlib
import os
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from bayesdolphin.errors import InputError, suggestion
from bayesdolphin.inputs import limits
from bayesdolphin.inputs.assessment.parameters import Parameter, parameters_of
from bayesdolphin.inputs.assessment.rules import Fault, Rules
from bayesdolphin.inputs.assessment.scenarios import overridden
from bayesdolphin.inputs.assessment.schema.abundance import Abundance
from bayesdolphin.inputs.assessment.schema.bycatch import Bycatch
from bayesdolphin.inputs.assessment.schema.reproduction import Reproduction
from bayesdolphin.inputs.assessment.schema.specification import Specification, specification
from bayesdolphin.inputs.assessment.schema.survival import survival_section
from bayesdolphin.inputs.datasets.collection import Datasets, TableReader
from bayesdolphin.inputs.section import dotted, shown
from bayesdolphin.inputs.tables.text import decode, read_bytes
from bayesdolphin.wording import listed

_SECTIONS_WITH_TABLES: dict[str, Callable[[Any], object]] = {
    "survival": survival_section,
    "reproduction": Reproduction.model_validate,
    "abundance": Abundance.model_validate,
    "bycatch": Bycatch.model_validate,
}
_DEEPEST = 12


@dataclass(frozen=True)
class Scenario:
    """One complete set of assumptions, with its tables read and its priors resolved."""

    name: str
    spec: Specification
    data: Datasets
    parameters: Mapping[str, Parameter]


@dataclass(frozen=True)
class Assessment:
    """A validated assessment file. The first scenario is the reference."""

    name: str
    file_name: str
    text: str
    sources: tuple[str, ...]
    scenarios: tuple[Scenario, ...]

    def scenario(self, name: str | None = None) -> Scenario:
        """The scenario of that name, or the reference."""
        by_name = {scenario.name: scenario for scenario in self.scenarios}
        if name is not None and name not in by_name:
            hint = suggestion(name, by_name)
            raise InputError(f"{self.file_name} has no scenario {shown(name)}. {hint}")
        return self.scenarios[0] if name is None else by_name[name]

    def __repr__(self) -> str:
        return f"Assessment({self.name!r}, scenarios={[each.name for each in self.scenarios]})"


def load(path: str | os.PathLike[str]) -> Assessment:
    """Read and validate an assessment file and its tables.

    Raises:
        InputError: with every fault found.
    """
    path = Path(path)
    text = decode(read_bytes(path, limits.TOML_BYTES), path.name)
    base = _parsed(text, path.name)
    name, sources = base.pop("name", path.stem), base.pop("sources", [])
    changes = base.pop("scenarios", None)
    changes = {"base": {}} if changes in (None, {}) else changes
    faults = _top_level_faults(name, sources, changes, base)
    base = {key: value for key, value in base.items() if key in Specification.model_fields}
    scenarios, affected = [], defaultdict(list)
    reader = TableReader(path.parent)
    for title, change in changes.items() if _are_scenarios(changes) else ():
        scenario, found = _scenario(title, overridden(base, change), reader)
        scenarios += [scenario] if scenario else []
        for fault in dict.fromkeys(found):
            affected[fault].append(title)
    faults += [_placed(fault, titles, changes) for fault, titles in affected.items()]
    if faults:
        raise InputError(*(f"{path.name}: {fault}" for fault in faults))
    return Assessment(name, path.name, text, tuple(sources), tuple(scenarios))


def _parsed(text: str, name: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(text)
        _refuse_deep_nesting(document, _DEEPEST)
    except RecursionError as error:
        raise InputError(f"{name} is nested too deeply to be an assessment.") from error
    except ValueError as error:
        hint = "Use straight quotes, ordinary spaces, and numbers such as 1234.5."
        raise InputError(f"{name} is not valid TOML: {error}. {hint}") from error
    return document


def _refuse_deep_nesting(value: Any, depth: int) -> None:
    if depth == 0:
        raise RecursionError
    if isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            _refuse_deep_nesting(child, depth - 1)


def _are_scenarios(changes: Any) -> bool:
    is_table = isinstance(changes, dict) and all(isinstance(x, dict) for x in changes.values())
    return is_table and len(changes) <= limits.SCENARIOS


def _top_level_faults(name: Any, sources: Any, changes: Any, base: dict[str, Any]) -> list[str]:
    known = [*Specification.model_fields, "name", "sources", "scenarios"]
    faults = [
        f"{dotted([key])} is not a known key. {suggestion(key, known)}"
        for key in base
        if key not in known
    ]
    if not _is_a_name(name):
        faults.append(f"name is {shown(name)}, but must be one line of text, up to 200 characters.")
    if not (isinstance(sources, list) and all(isinstance(source, str) for source in sources)):
        faults.append(f"sources is {shown(sources)}, but must be a list of texts.")
    if isinstance(changes, dict) and len(changes) > limits.SCENARIOS:
        faults.append(f"scenarios has {len(changes)} entries; the limit is {limits.SCENARIOS}.")
    elif not _are_scenarios(changes):
        faults.append('scenarios must each be a table with a name, as in [scenarios."My name"].')
    else:
        faults += [
            f"scenarios has the name {shown(title)}, but a name is one line, up to 200 characters."
            for title in changes
            if not _is_a_name(title)
        ]
    return faults


def _is_a_name(name: Any) -> bool:
    return (
        isinstance(name, str)
        and 0 < len(name.strip()) <= 200
        and not any(unicodedata.category(c) == "Cc" or c in "\ufffe\uffff" for c in name)
    )


def _scenario(
    name: str, document: dict[str, Any], reader: TableReader
) -> tuple[Scenario | None, list[Fault]]:
    reader.faults = []
    try:
        spec = specification(document)
    except ValidationError as error:
        reader.datasets(_valid_sections(document))
        return None, [(dotted(each["loc"]), each["msg"]) for each in error.errors()] + reader.faults
    data = reader.datasets(dict(spec))
    if reader.faults:
        return None, reader.faults
    rules = Rules(spec, data, parameters_of(spec, data))
    rules.apply()
    return Scenario(name, spec, data, rules.parameters), rules.faults


def _valid_sections(document: dict[str, Any]) -> dict[str, Any]:
    sections = {}
    for key, validate in _SECTIONS_WITH_TABLES.items():
        with contextlib.suppress(ValueError):
            sections[key] = validate(document.get(key))
    return sections


def _placed(fault: Fault, titles: list[str], changes: dict[str, Any]) -> str:
    """Word a fault once, naming its scenarios unless it is the base file's."""
    key, problem = fault
    is_everywhere = len(titles) == len(changes)
    if is_everywhere and (len(titles) > 1 or not changes[titles[0]]):
        return f"{key} {problem}"
    return f"in scenario {listed([shown(title) for title in titles], most=4)}, {key} {problem}"
