"""What the tests of tables share."""

import io

import openpyxl

from bayesdolphin.evidence.catalogue import kinds
from bayesdolphin.evidence.history import read_removals
from bayesdolphin.evidence.life_table import read_life_table
from bayesdolphin.evidence.surveys import read_index
from bayesdolphin.tables.keys import TableFile

_WITH_A_TABLE = [kind for kind in kinds() if kind.columns]
SECTIONS = {kind.name: kind.section for kind in _WITH_A_TABLE} | {
    "life_table": TableFile,
    "removals": TableFile,
}
READERS = {kind.name: kind.read for kind in _WITH_A_TABLE} | {
    "life_table": read_life_table,
    "removals": read_removals,
    "index": read_index,
}
REQUIRED = {
    "ages": {"sample": "deaths"},
    "photographs": {"marked_share": 1},
    "strandings": {"recovery": 0.25},
}
OBSERVER = "year,observed_effort,total_effort,animals\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()
