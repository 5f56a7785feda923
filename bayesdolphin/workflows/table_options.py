"""Tables that are named on the command line, where a mend is an option and not a key of a file."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from bayesdolphin.basics.errors import InputError
from bayesdolphin.tables.keys import TableFile

_COLUMNS_KEY = re.compile(r"columns = \{ (\w+) = (\".*?\") \}")
_MENDS_WITHOUT_AN_OPTION = re.compile(
    r", or give one year, as with set = \{.*?\}|, or leave it out with `where`|"
    r"\. If a blank is the same as the row above, set fill_down = \[.*?\]|"
    r"\. If it stands for an unknown value, say so with ignore = \{.*\}"
)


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
        """`as_options`, with the mends that only a cell's fault can have."""
        fault = _MENDS_WITHOUT_AN_OPTION.sub("", fault)
        fault = re.sub(r'decimal = ("[.,]")', rf"{self.prefix}decimal \1", fault)
        fault = re.sub(r"^columns\.", f"{self.prefix}column ", fault)
        return as_options(fault, self.prefix)


def as_options(fault: str, prefix: str = "--") -> str:
    """A fault in opening a table, with options in place of the reader's keys."""
    fault = re.sub(r"ignore = \{ columns = .* \}", "rename it", fault)
    fault = re.sub(r"`(encoding|sheet)`|(sheet) =", lambda x: f"{prefix}{x[1] or x[2]}", fault)
    return _COLUMNS_KEY.sub(rf"{prefix}column \1=\2", fault)
