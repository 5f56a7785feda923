"""An assessment as it is written: its text and its tables, before they are validated."""

import contextlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.section import shown
from bayesdolphin.files import archive
from bayesdolphin.files.notation import parsed, written
from bayesdolphin.files.stocks import chosen_stock, stock_names, typed_in
from bayesdolphin.files.table_paths import free_path, named_paths, safe_name, with_paths
from bayesdolphin.files.table_reader import TableReader
from bayesdolphin.tables.held import HeldFile, content_of
from bayesdolphin.tables.text import decode_assessment, read_bytes, require_size


@dataclass(frozen=True)
class Inputs:
    """A file, or one of its stocks.

    Attributes:
        origin: the folder that its tables lie in, or the name of the archive that holds them.
    """

    file_name: str
    text: str
    document: dict[str, Any]
    origin: Path | str
    stock: str | None = None

    @property
    def title(self) -> str:
        """What a message calls it."""
        return f"{self.file_name}, stock {shown(self.stock)}" if self.stock else self.file_name

    @property
    def stocks(self) -> list[str]:
        return stock_names(self.document, self.file_name)

    def of_stock(self, stock: str | None) -> "Inputs":
        if (stock := chosen_stock(self.stocks, stock, self.file_name)) is None:
            return self
        alone = typed_in(self.document, stock)
        return replace(self, text=written(alone, ""), document=alone, stock=stock)

    def reader(self) -> TableReader:
        """An archive's reads nothing from the disk, whatever paths its file names."""
        if isinstance(self.origin, Path):
            return TableReader(self.origin)
        return TableReader(Path(), self._require_packed)

    def _require_packed(self, path: str) -> None:
        if not isinstance(path, HeldFile):
            raise InputError(
                f"{self.origin} lacks the table {path}. Pack it again with that table."
            )

    def held(self) -> "Inputs":
        """With its tables read into memory. One that cannot be is left for validation to name."""
        contents = {}
        for path in named_paths(self.document) if isinstance(self.origin, Path) else ():
            with contextlib.suppress(InputError, ValueError):
                contents[path] = HeldFile.of(path, content_of(path, Path(self.origin)))
        return replace(self, document=with_paths(self.document, contents))

    def archived(self) -> bytes:
        """A zip file of its text and of the tables that are held, which go in a folder "data"."""
        tables, moved = dict[str, bytes](), dict[str, str]()
        for path in named_paths(self.document):
            if isinstance(path, HeldFile):
                same = (
                    new
                    for new, x in tables.items()
                    if x == path.content and safe_name(new) == safe_name(path)
                )
                moved[path] = next(same, None) or free_path(path, tables)
                tables[moved[path]] = path.content
        text = written(with_paths(self.document, moved), self.text)
        name = Path(safe_name(self.file_name)).with_suffix(".toml").name
        return archive.packed({name: text.encode(), **tables})


def read_inputs(path: Path) -> Inputs:
    """An assessment file, or a zip file of one with its tables."""
    if path.suffix.lower() != ".zip":
        return _of_content(read_bytes(path, largest.TOML_BYTES), path.name, path.parent)
    files = archive.unpacked(path, path.name)
    if (name := archive.only_assessment(files)) is None:
        raise InputError(f"{path.name} must hold exactly one assessment file, ending in .toml.")
    inputs = _of_content(files[name], safe_name(name), path.name)
    found = archive.located(named_paths(inputs.document), name, files)
    tables = {wanted: HeldFile.of(wanted, files[x]) for wanted, x in found.items()}
    return replace(inputs, document=with_paths(inputs.document, tables))


def _of_content(content: bytes, name: str, origin: Path | str) -> Inputs:
    require_size(name, len(content), largest.TOML_BYTES)
    text = decode_assessment(content, name)
    return Inputs(name, text, parsed(text, name), origin)
