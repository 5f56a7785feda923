"""Tables that are named on the command line, where a mend is an option and not a key of a file."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.faults import Key, Mend, Part, parts_of
from bayesdolphin.tables.keys import TableFile

_OPTIONS = ("decimal", "encoding", "sheet")
_BY_HAND = {
    "ignore.columns": "rename it",
    "ignore.values": "put NA in its place",
    "replace": "put that number in its place",
    "fill_down": "fill the blanks in",
    "where": "delete the rows that are not wanted",
    "set": "add that column",
}
"""What to do to the table, for each key that has no option."""


@dataclass(frozen=True)
class TableArguments:
    """A table and its options, whose names start with `prefix`."""

    path: Path
    columns: list[str]
    sheet: str | None
    decimal: str | None
    encoding: str | None
    prefix: str = "--"

    def source(self, joined: Collection[str] = ()) -> TableFile:
        """A column that is `joined` takes every header given for it, and any other the last."""
        if wrong := [pair for pair in self.columns if "=" not in pair]:
            example = 'n="Best estimate"' if self.prefix == "--" else 'deaths="Animals killed"'
            raise InputError(f'{self.prefix}column is "{wrong[0]}", but must look like {example}.')
        if self.decimal not in (None, ".", ","):
            raise InputError(f'{self.prefix}decimal is "{self.decimal}", but must be "." or ",".')
        pairs = [pair.split("=", 1) for pair in dict.fromkeys(self.columns)]
        headers = {
            name: [x for other, x in pairs if other == name] if name in joined else header
            for name, header in (pair.split("=", 1) for pair in self.columns)
        }
        options = {"sheet": self.sheet, "decimal": self.decimal, "encoding": self.encoding}
        file = str(self.path.absolute())
        return TableFile.model_validate({"file": file, "columns": headers, **options})

    def reworded(self, fault: str) -> str:
        return as_options(fault, self.prefix)


def as_options(fault: str, prefix: str = "--") -> str:
    """A fault, with options in place of the reader's keys."""
    return "".join(_as_an_option(part, prefix) for part in parts_of(fault))


def _as_an_option(part: Part, prefix: str) -> str:
    if isinstance(part, Key) and part.place[0] == "columns":
        return f"{prefix}column {part.place[1]}"
    if not isinstance(part, Mend):
        return str(part)
    options = []
    for place, value in part.settings:
        if place[0] != "columns" and place[0] not in _OPTIONS:
            return _BY_HAND.get(".".join(place)) or _BY_HAND.get(place[0], "change the table")
        name = f"column {place[1]}=" if place[0] == "columns" else f"{place[0]} "
        values = value if isinstance(value, list) else ["..." if value is ... else value]
        options += [f'{prefix}{name}"{each}"' for each in values]
    return f"{'give an option such as' if part.is_example else 'give'} {' '.join(options)}"
