"""Loading an assessment file: every fault at once, or else its scenarios, ready to fit."""

import contextlib
import os
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError, suggestion
from bayesdolphin.basics.section import dotted, shown
from bayesdolphin.basics.wording import listed
from bayesdolphin.files.assessment import Assessment, Scenario
from bayesdolphin.files.modelling import model_of
from bayesdolphin.files.parameters import parameters_of
from bayesdolphin.files.rules import Fault, Rules
from bayesdolphin.files.scenarios import overridden
from bayesdolphin.files.schema.abundance import Abundance
from bayesdolphin.files.schema.bycatch import BycatchSection
from bayesdolphin.files.schema.reproduction import Reproduction
from bayesdolphin.files.schema.specification import Specification, specification
from bayesdolphin.files.schema.survival import survival_section
from bayesdolphin.files.table_reader import TableReader
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.text import decode, read_bytes

_SECTIONS_WITH_TABLES: dict[str, Callable[[Any], object]] = {
    "survival": survival_section,
    "reproduction": Reproduction.model_validate,
    "abundance": Abundance.model_validate,
    "bycatch": BycatchSection.model_validate,
}
_DEEPEST = 12


def load(path: str | os.PathLike[str]) -> Assessment:
    """Read and validate an assessment file and its tables.

    Raises:
        InputError: with every fault found.
    """
    path = Path(path)
    text = decode(read_bytes(path, largest.TOML_BYTES), path.name)
    found = examine(text, path.name, TableReader(path.parent))
    if found.assessment is None:
        raise InputError(*(f"{path.name}: {each}" for each in found.faults))
    return found.assessment


@dataclass(frozen=True)
class KeyFault:
    """`problem` completes a sentence that starts with the key. No `scenarios` means them all."""

    key: str
    problem: str
    scenarios: tuple[str, ...] = ()

    def __str__(self) -> str:
        names = listed([shown(title) for title in self.scenarios], most=4)
        place = f"in scenario {names}, " if self.scenarios else ""
        return f"{place}{self.key} {self.problem}"


@dataclass(frozen=True)
class Examination:
    """An assessment, or else its faults.

    Attributes:
        receipts: of the tables that could be read, by scenario and then by key.
    """

    assessment: Assessment | None
    faults: list[KeyFault]
    receipts: dict[str, dict[str, TableNote]]


def examine(text: str, file_name: str, reader: TableReader) -> Examination:
    base = parsed(text, file_name)
    name, sources = base.pop("name", Path(file_name).stem), base.pop("sources", [])
    changes = base.pop("scenarios", None)
    changes = {"base": {}} if changes in (None, {}) else changes
    faults = list(_top_level_faults(name, sources, changes, base))
    base = {key: value for key, value in base.items() if key in Specification.model_fields}
    scenarios, affected, receipts = [], defaultdict(list), {}
    named = changes if _are_scenarios(changes) else {}
    weights = {title: each.pop("weight") for title, each in named.items() if "weight" in each}
    faults += _weight_faults(weights)
    for title, change in named.items():
        reader.faults, reader.notes = [], {}
        scenario, found = _scenario(title, overridden(base, change), reader)
        scenarios += [scenario] if scenario else []
        receipts[title] = dict(reader.notes)
        for fault in dict.fromkeys(found):
            affected[fault].append(title)
    placed = [KeyFault(*fault) for fault in faults]
    placed += [_placed(fault, titles, changes) for fault, titles in affected.items()]
    if placed:
        return Examination(None, placed, receipts)
    total = sum(weights.values())
    scenarios = [
        replace(x, weight=weights[x.name] / total) if x.name in weights else x for x in scenarios
    ]
    return Examination(
        Assessment(name, file_name, text, tuple(sources), tuple(scenarios)), [], receipts
    )


def parsed(text: str, name: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(text)
        _refuse_deep_nesting(document, _DEEPEST)
    except RecursionError as error:
        raise InputError(f"{name} is nested too deeply to be an assessment.") from error
    except ValueError as error:
        hint = (
            "Each section and key may stand only once, so move the new lines into the first."
            if "twice" in str(error) or "overwrite" in str(error)
            else "Use straight quotes, ordinary spaces, and numbers such as 1234.5."
        )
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
    return is_table and len(changes) <= largest.SCENARIOS


def _top_level_faults(
    name: Any, sources: Any, changes: Any, base: dict[str, Any]
) -> Iterator[Fault]:
    known = [*Specification.model_fields, "name", "sources", "scenarios"]
    for key in (each for each in base if each not in known):
        yield dotted([key]), f"is not a known key. {suggestion(key, known)}"
    if not _is_a_name(name):
        yield "name", f"is {shown(name)}, but must be one line of text, up to 200 characters."
    if not (isinstance(sources, list) and all(isinstance(source, str) for source in sources)):
        yield "sources", f"is {shown(sources)}, but must be a list of texts."
    if isinstance(changes, dict) and len(changes) > largest.SCENARIOS:
        yield "scenarios", f"has {len(changes)} entries; the limit is {largest.SCENARIOS}."
    elif not _are_scenarios(changes):
        yield "scenarios", 'must each be a table with a name, as in [scenarios."My name"].'
    else:
        for title in (each for each in changes if not _is_a_name(each)):
            yield (
                "scenarios",
                f"has the name {shown(title)}, but a name is one line, up to 200 characters.",
            )


def _weight_faults(weights: dict[str, Any]) -> Iterator[Fault]:
    for title, weight in weights.items():
        if type(weight) not in (int, float) or not 0 <= weight <= 1e9:
            problem = f"is {shown(weight)}, but must be a number from 0 to a billion."
            yield dotted(["scenarios", title, "weight"]), problem
    if weights and not any(weights.values()):
        yield "scenarios", "have weights that are all 0. Give at least one a weight above 0."


def _is_a_name(name: Any) -> bool:
    return (
        isinstance(name, str)
        and 0 < len(name.strip()) <= 200
        and not any(unicodedata.category(c) == "Cc" or c in "\ufffe\uffff" for c in name)
    )


def _scenario(
    name: str, document: dict[str, Any], reader: TableReader
) -> tuple[Scenario | None, list[Fault]]:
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
    if rules.faults:
        return None, rules.faults
    return Scenario(name, model_of(spec, data, rules.parameters), data, spec), []


def _valid_sections(document: dict[str, Any]) -> dict[str, Any]:
    sections = {}
    for key, validate in _SECTIONS_WITH_TABLES.items():
        with contextlib.suppress(ValueError):
            sections[key] = validate(document.get(key))
    return sections


def _placed(fault: Fault, titles: list[str], changes: dict[str, Any]) -> KeyFault:
    """A fault stands once, and names its scenarios unless it is the base file's."""
    is_everywhere = len(titles) == len(changes)
    if is_everywhere and (len(titles) > 1 or not changes[titles[0]]):
        return KeyFault(*fault)
    return KeyFault(*fault, tuple(titles))
