"""Loading an assessment: every fault at once, or else its scenarios, ready to fit."""

import contextlib
import os
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import ValidationError

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError, suggestion
from bayesdolphin.basics.faults import kind_of
from bayesdolphin.basics.section import dotted, shown, worded
from bayesdolphin.basics.wording import listed
from bayesdolphin.files.hypotheses import laid_over_each, shares_of_belief, weight_faults
from bayesdolphin.files.inputs import Inputs, read_inputs
from bayesdolphin.files.mappings import Fault, document_of
from bayesdolphin.files.modelling import model_of
from bayesdolphin.files.notation import parsed
from bayesdolphin.files.overriding import REMOVE, dotted_keys, overridden, overruled, with_changes
from bayesdolphin.files.parameters import parameters_of
from bayesdolphin.files.rules import Rules
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.files.schema.abundance import Abundance
from bayesdolphin.files.schema.bycatch import BycatchSection
from bayesdolphin.files.schema.reproduction import Reproduction
from bayesdolphin.files.schema.specification import Specification, specification
from bayesdolphin.files.schema.survival import survival_section
from bayesdolphin.files.stocks import chosen_stock, is_a_name, stock_names, typed_in
from bayesdolphin.files.table_reader import TableReader
from bayesdolphin.model.definition import Model
from bayesdolphin.results.findings.table_notes import TableNote

_MAPPING = "the mapping"
"""Stands for the file's name."""

_SECTIONS_WITH_TABLES: dict[str, Callable[[Any], object]] = {
    "survival": survival_section,
    "reproduction": Reproduction.model_validate,
    "abundance": Abundance.model_validate,
    "bycatch": BycatchSection.model_validate,
}


@dataclass(frozen=True)
class Assessment:
    """A validated assessment. The first scenario is the reference."""

    name: str
    file_name: str
    text: str
    sources: tuple[str, ...]
    scenarios: tuple[Scenario, ...]
    _document: Mapping[str, Any] = field(default_factory=dict, compare=False)
    _reader: TableReader | None = field(default=None, compare=False)

    def changed(self, keys: Mapping[str, Any]) -> "Assessment":
        """A new assessment, with a mapping laid over this one as a scenario's keys are.

        Its scenarios stay, and their own keys still come last. None, or "none", takes a key away.

        Raises:
            InputError: with every fault found.
        """
        if not isinstance(keys, Mapping):
            raise InputError(f"changed takes a mapping of keys, and not a {type(keys).__name__}.")
        changes = _document_of(keys, REMOVE, self.file_name)
        reader = self._reader.for_later() if self._reader else TableReader(Path())
        found = _of_document(with_changes(self._document, changes), self.file_name, reader)
        if idle := overruled(self._document, changes):
            message = f"Every scenario sets {listed(idle)} itself, so that change has no effect."
            warnings.warn(f'{message} Change it under "scenarios".', stacklevel=2)
        return found

    def scenario(self, name: str | None = None) -> Scenario:
        """The scenario of that name, or the reference.

        A what-if beside weighted scenarios has a model under each, named as in "Pingers, under
        Slow calving". Its own name gives the one under the hypothesis of most weight.
        """
        by_name = {each.name: each for each in (*self.parts, *self.scenarios)}
        if name is not None and name not in by_name:
            hint = suggestion(name, by_name)
            raise InputError(f"{self.file_name} has no scenario {shown(name)}. {hint}")
        return (self.scenarios[0] if name is None else by_name[name]).parts[0]

    @property
    def parts(self) -> tuple[Scenario, ...]:
        """Every scenario that is a single model, with each what-if's variants in its place."""
        return tuple(part for each in self.scenarios for part in each.parts)

    @property
    def models(self) -> dict[str, Model]:
        return {each.name: each.model for each in self.parts}

    def reported_as(self, parts: Iterable[str]) -> tuple[str, ...]:
        """The names of the scenarios in whose findings some parts count."""
        owners = {each.name: each.reported_as for each in self.parts}
        return tuple(dict.fromkeys(owners.get(name, name) for name in parts))

    def __repr__(self) -> str:
        return f"Assessment({self.name!r}, scenarios={[each.name for each in self.scenarios]})"


def load(
    source: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    *,
    stock: str | None = None,
    path: str | os.PathLike[str] | None = None,
) -> Assessment:
    """Read and validate an assessment and its tables.

    Args:
        source: the path of a TOML file or of an archive, or a mapping with the file's keys. In a
            mapping, any `file` or `draws` may be a DataFrame, and `draws` an array.
        stock: which of its `[stocks]`, if it has several.
        path: another name for `source`.

    Raises:
        InputError: with every fault found.
    """
    source = path if source is None else source
    if isinstance(source, Mapping):
        document = _document_of(source, None, _MAPPING)
        if stock := chosen_stock(stock_names(document, _MAPPING), stock, _MAPPING):
            document = typed_in(document, stock)
        return _of_document({"name": "Unnamed stock"} | document, _MAPPING, TableReader(Path()))
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"load takes a path or a mapping of keys, and not a {type(source).__name__}."
        )
    return loaded(read_inputs(Path(source)).of_stock(stock))


def loaded(inputs: Inputs) -> Assessment:
    """The assessment of one stock's inputs."""
    found = _examined(inputs.document, inputs.text, inputs.file_name, inputs.reader())
    return found.valid(inputs.title)


def _document_of(keys: Mapping[str, Any], absent: str | None, name: str) -> dict[str, Any]:
    document, faults = document_of(keys, absent)
    if faults:
        raise InputError(*(f"{name}: {KeyFault(*each)}" for each in faults))
    return document


def _of_document(document: dict[str, Any], name: str, reader: TableReader) -> Assessment:
    """Its text is the TOML that says the same, for the report."""
    found = _examined(document, "", name, reader).valid(name)
    return replace(found, text=tomlkit.dumps(document))


@dataclass(frozen=True)
class KeyFault:
    """`problem` completes a sentence that starts with the key. No `scenarios` means them all."""

    key: str
    problem: str
    scenarios: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.sentence

    @property
    def sentence(self) -> str:
        names = listed([shown(title) for title in self.scenarios], most=4)
        place = f"in scenario {names}, " if self.scenarios else ""
        verb = "cannot be used: " if kind_of(self.problem) == "table" else ""
        return f"{place}{self.key} {verb}" + self.problem


@dataclass(frozen=True)
class Examination:
    """An assessment, or else its faults.

    Attributes:
        receipts: of the tables that could be read, by scenario and then by key.
    """

    assessment: Assessment | None
    faults: list[KeyFault]
    receipts: dict[str, dict[str, TableNote]]

    def valid(self, file_name: str) -> Assessment:
        if self.assessment is None:
            raise InputError(*(f"{file_name}: " + each.sentence for each in self.faults))
        return self.assessment


def examine(text: str, file_name: str, reader: TableReader) -> Examination:
    return _examined(parsed(text, file_name), text, file_name, reader)


def _examined(
    document: dict[str, Any], text: str, file_name: str, reader: TableReader
) -> Examination:
    base = dict(document)
    reader.begin()
    name, sources = base.pop("name", Path(file_name).stem), base.pop("sources", [])
    changes = base.pop("scenarios", None)
    if base.get("stocks") == {}:
        del base["stocks"]
    changes = {"base": {}} if changes in (None, {}) else changes
    faults = list(_top_level_faults(name, sources, changes, base))
    base = {key: value for key, value in base.items() if key in Specification.model_fields}
    scenarios, affected, receipts = [], defaultdict(list), {}
    named = changes if _are_scenarios(changes) else {}
    weights = {title: each["weight"] for title, each in named.items() if "weight" in each}
    named = {
        title: {k: x for k, x in each.items() if k != "weight"} for title, each in named.items()
    }
    faults += (of_weights := list(weight_faults(weights)))
    shares = {} if of_weights else shares_of_belief(weights)

    def as_typed(title: str, hypothesis: str | None = None) -> tuple[Scenario | None, list[Fault]]:
        reader.faults, reader.notes = [], {}
        under = overridden(base, named[hypothesis]) if hypothesis else base
        return _scenario(title, overridden(under, named[title]), reader, named[title])

    for title in named:
        is_what_if = bool(shares) and title not in shares
        pooled = laid_over_each(title, shares, partial(as_typed, title)) if is_what_if else None
        scenario, found = (pooled, []) if isinstance(pooled, Scenario) else as_typed(title)
        if scenario and any(x.name in named for x in scenario.variants):
            pooled, (scenario, found) = (
                "another scenario has the name that it needs.",
                as_typed(title),
            )
        if scenario:
            unpooled = pooled if isinstance(pooled, str) else None
            scenarios.append(replace(scenario, weight=shares.get(title), unpooled=unpooled))
        receipts[title] = dict(reader.notes)
        for fault in dict.fromkeys(found):
            affected[fault].append(title)
    placed = [KeyFault(*fault) for fault in faults]
    placed += [_placed(fault, titles, named) for fault, titles in affected.items()]
    if placed:
        return Examination(None, placed, receipts)
    assessment = Assessment(
        name, file_name, text, tuple(sources), tuple(scenarios), document, reader.for_later()
    )
    return Examination(assessment, [], receipts)


def _are_scenarios(changes: Any) -> bool:
    is_table = isinstance(changes, dict) and all(isinstance(x, dict) for x in changes.values())
    return is_table and len(changes) <= largest.SCENARIOS


def _top_level_faults(
    name: Any, sources: Any, changes: Any, base: dict[str, Any]
) -> Iterator[Fault]:
    known = [*Specification.model_fields, "name", "sources", "scenarios"]
    for key in (each for each in base if each not in known):
        if key == "stocks":
            yield key, "names several stocks, where the keys of one are needed."
        else:
            yield dotted([key]), f"is not a known key. {suggestion(key, [*known, 'stocks'])}"
    if not is_a_name(name):
        yield "name", f"is {shown(name)}, but must be one line of text, up to 200 characters."
    if not (isinstance(sources, list) and all(isinstance(source, str) for source in sources)):
        yield "sources", f"is {shown(sources)}, but must be a list of texts."
    if isinstance(changes, dict) and len(changes) > largest.SCENARIOS:
        yield "scenarios", f"has {len(changes)} entries; the limit is {largest.SCENARIOS}."
    elif not _are_scenarios(changes):
        yield "scenarios", 'must each be a table with a name, as in [scenarios."My name"].'
    else:
        for title in (each for each in changes if not is_a_name(each)):
            yield (
                "scenarios",
                f"has the name {shown(title)}, but a name is one line, up to 200 characters.",
            )


def _scenario(
    name: str, document: dict[str, Any], reader: TableReader, own: Mapping[str, Any]
) -> tuple[Scenario | None, list[Fault]]:
    try:
        spec = specification(document)
    except ValidationError as error:
        reader.datasets(_valid_sections(document))
        return None, [
            (dotted(each["loc"]), worded(each)) for each in error.errors()
        ] + reader.faults
    data = reader.datasets(dict(spec))
    if reader.faults:
        return None, reader.faults
    rules = Rules(spec, data, parameters_of(spec, data))
    rules.apply()
    if rules.faults:
        return None, rules.faults
    model = model_of(spec, data, rules.parameters)
    return Scenario(name, model, data, spec, tuple(dotted_keys(own))), []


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
