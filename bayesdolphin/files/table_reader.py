"""Reading a scenario's tables, each once however many scenarios use it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.faults import Words
from bayesdolphin.evidence.catalogue import kinds
from bayesdolphin.evidence.draws import Draws, read_draws
from bayesdolphin.evidence.kind import Datasets, Reading
from bayesdolphin.evidence.life_table import read_life_table
from bayesdolphin.evidence.places import Placed, placed_values
from bayesdolphin.files.schema.survival import MixtureSurvival, OwnTableSurvival
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.tables.keys import DrawsFile

_Data = TypeVar("_Data")


@dataclass
class TableReader:
    """Reads the tables that sections point at, and gathers their faults and receipts by key.

    Attributes:
        admit: is shown each path before it is read, and may refuse it with an `InputError`.
    """

    folder: Path
    admit: Callable[[str], None] | None = None
    notes: dict[str, TableNote] = field(default_factory=dict)
    faults: list[tuple[str, str]] = field(default_factory=list)
    _known: dict[str, Any] = field(default_factory=dict)
    _used: set[str] = field(default_factory=set)

    def for_later(self) -> "TableReader":
        """A reader that keeps the tables just used, whatever becomes of their files."""
        known = {key: self._known[key] for key in self._used}
        return TableReader(self.folder.absolute(), _known=known, _used=set(known))

    def begin(self) -> None:
        """Start on another assessment."""
        self._used = set()

    def datasets(self, sections: Mapping[str, Any]) -> Datasets:
        """The data of whichever sections are valid, so that all faults show in one run."""
        survival = sections.get("survival")
        tables: list[Any] = [survival] if isinstance(survival, OwnTableSurvival) else []
        tables += survival.tables if isinstance(survival, MixtureSurvival) else []
        curves = [self._read(read_life_table, "survival", x.at(x.file)) for x in tables]
        evidence = Reading(kinds(), sections, self._read).evidence()
        return Datasets(evidence, tuple(filter(None, curves)), self._draws(sections))

    def _draws(self, sections: Mapping[str, Any]) -> dict[str, Draws]:
        sharing: dict[str, list[Placed]] = {}
        for each in (x for key, part in sections.items() for x in placed_values(part, key)):
            if isinstance(each.stated.given, DrawsFile):
                sharing.setdefault(each.stated.given.source, []).append(each)
        tables = (self._read(read_draws, x[0].key, x) for x in sharing.values())
        return {name: draws for table in tables if table for name, draws in table.items()}

    def _read(
        self, reader: Callable[..., _Data], key: str, source: object, *options: Any
    ) -> _Data | None:
        identity = repr((key, source, options))
        try:
            if self.admit:  # asked each time, since a missing table may yet come
                for path in _paths(source):
                    self.admit(path)
        except InputError as error:
            known: Any = error
        else:
            if identity not in self._known:
                self._known[identity] = self._tried(reader, key, source, *options)
            known = self._known[identity]
        if isinstance(known, InputError):
            said = {fault for _, fault in self.faults}  # one file may serve several keys
            faults = (Words(fault, kind="table") for fault in known.faults)
            self.faults += [(key, fault) for fault in faults if fault not in said]
            return None
        self._used.add(identity)
        if note := getattr(known, "note", None):
            self.notes[key] = note
        return known

    def _tried(self, reader: Callable[..., Any], key: str, source: object, *options: Any) -> Any:
        try:
            return _titled(reader(source, self.folder, *options), key)
        except InputError as error:
            return error


def _titled(data: Any, key: str) -> Any:
    """With its key on its receipt, which tells apart two readings of one file."""
    note = getattr(data, "note", None)
    return replace(data, note=replace(note, key=key)) if note else data


def _paths(source: Any) -> list[str]:
    """Of a table, or of the values that are drawn from one."""
    if isinstance(source, list):
        return [each.stated.given.draws for each in source]
    return [source.file] if source.file else []
