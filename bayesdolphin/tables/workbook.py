"""A spreadsheet's cells, exactly as it shows them.

python-calamine gives a blank for a failed cell, for a formula that was never calculated and for
all but the first cell of a merged range. The first two are found in the sheet's own XML.
"""

import contextlib
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

import python_calamine

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError, suggestion
from bayesdolphin.tables.cells import UNCALCULATED, Cell, normalised

_UNPACKED_BYTES = 5 * largest.TABLE_BYTES
_FILLED_CELL = re.compile(rb'[<:]c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_FORMULA_OR_ERROR = re.compile(rb'[<:]f[ >/]|\bt="e"')


class Merged(float):
    """A number that shows in this row only because its cell is merged with the one above."""


@dataclass(frozen=True)
class Workbook:
    """The sheets that may be used, each as rows from the first, and the names of hidden ones."""

    sheets: dict[str, list[list[Cell]]]
    hidden: list[str]


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def letters(column: int) -> str:
    """A column's name, from its position: A for 0, AA for 26."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _position(name: str) -> int:
    return sum((ord(x) - ord("A") + 1) * 26**place for place, x in enumerate(reversed(name))) - 1


def read_workbook(content: bytes, name: str, sheet: str | int | None) -> Workbook:
    """The sheet that is asked for, or else all that are not hidden."""
    with _opened(content, name) as (book, parts):
        visible = python_calamine.SheetVisibleEnum.Visible
        hidden = [each.name for each in book.sheets_metadata if each.visible != visible]
        sheets = {
            title: _rows(book.get_sheet_by_name(title), list(_failures(parts, title)))
            for title in _chosen(book.sheet_names, hidden, sheet, name)
        }
    return Workbook(sheets, [title for title in hidden if title not in sheets])


def sheet_names(content: bytes, name: str) -> list[str]:
    with _opened(content, name) as (book, _):
        return book.sheet_names


@contextlib.contextmanager
def _opened(
    content: bytes, name: str
) -> Iterator[tuple[python_calamine.CalamineWorkbook, dict[str, bytes]]]:
    try:
        parts = _parts(content, name)
        yield python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content)), parts
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a damaged file can make the Rust reader panic
        raise InputError(
            f"{name} is not a readable spreadsheet ({error}). Save it again."
        ) from error


def _chosen(titles: list[str], hidden: list[str], sheet: str | int | None, name: str) -> list[str]:
    shown = [title for title in titles if title not in hidden]
    if sheet is None:
        return shown
    if chosen := [title for title in titles if normalised(title) == normalised(sheet)]:
        return chosen
    if isinstance(sheet, int) and 1 <= sheet <= len(titles):
        if titles[sheet - 1] in hidden:
            raise InputError(
                f'{name}: sheet {sheet} is "{titles[sheet - 1]}", which is hidden. Choose the '
                f"sheet by its name, from: {', '.join(titles)}."
            )
        return [titles[sheet - 1]]
    raise InputError(f'{name} has no sheet "{sheet}". {suggestion(str(sheet), titles)}')


def _parts(content: bytes, name: str) -> dict[str, bytes]:
    """The XML of an xlsx file's sheets and of their index, unless it is too large to open."""
    if not content.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _UNPACKED_BYTES:
            raise InputError(f"{name} unpacks to over {_UNPACKED_BYTES / 1e6:g} MB. Trim it.")
        wanted = (x for x in archive.namelist() if "worksheets/" in x or "workbook.xml" in x)
        parts = {entry: archive.read(entry) for entry in wanted}
    # The reader lays a sheet out densely, so one stray far cell could exhaust memory.
    for xml in parts.values():
        columns, height = set(), 0
        for cell in _FILLED_CELL.finditer(xml):
            columns.add(cell[1])
            height = max(height, int(cell[2]))
        if (
            height * max((_position(x.decode()) + 1 for x in columns), default=0)
            > largest.TABLE_CELLS
        ):
            raise InputError(
                f"{name} has a sheet that spans over {largest.TABLE_CELLS:,} cells. "
                "Delete stray cells far below or to the right of the table."
            )
    return parts


def _failures(parts: dict[str, bytes], title: str) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each error and uncalculated formula."""
    xml = parts.get(_entry_of(parts, title), b"")
    if not _FORMULA_OR_ERROR.search(xml):
        return
    # Programs that cannot calculate store a 0, and ask Excel to put it right on opening.
    stores_zeros = bool(re.search(rb'fullCalcOnLoad="(1|true)"', parts["xl/workbook.xml"]))
    row = -1
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element.iterfind("{*}c"):
            column = _position(cell.get("r", "").rstrip("0123456789") or letters(column + 1))
            value = cell.findtext("{*}v")
            is_unknown = not (value or cell.get("t") in ("str", "inlineStr"))
            if cell.get("t") == "e":
                yield row, column, value or UNCALCULATED
            elif cell.find("{*}f") is not None and (is_unknown or (stores_zeros and value == "0")):
                yield row, column, UNCALCULATED
        element.clear()


def _entry_of(parts: dict[str, bytes], title: str) -> str:
    if "xl/workbook.xml" not in parts:
        return ""
    sheets = ElementTree.fromstring(parts["xl/workbook.xml"]).iterfind(".//{*}sheet")
    sheet = next(each for each in sheets if each.get("name") == title)
    link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
    links = ElementTree.fromstring(parts["xl/_rels/workbook.xml.rels"])
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _rows(
    sheet: python_calamine.CalamineSheet, failures: list[tuple[int, int, str]]
) -> list[list[Cell]]:
    def cell(value: object) -> Cell:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return float(value) if is_number else str(value).strip()  # type: ignore[arg-type]

    rows = [list(map(cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    for row, column, text in failures:
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(rows) and column < len(rows[top]):
            value = rows[top][column]
            for below in rows[top + 1 : bottom + 1]:
                if any(x != "" for x in below) and column < len(below):
                    below[column] = Merged(value) if isinstance(value, float) else value
    width = max(map(len, rows), default=0)
    return [row + [""] * (width - len(row)) if len(row) < width else row for row in rows]
