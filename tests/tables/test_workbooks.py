"""Formulas, merged cells and hidden sheets."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.styles import PatternFill

from bayesdolphin.basics.errors import InputError
from tests.table_support import workbook


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def opened(*rows):
    return openpyxl.load_workbook(io.BytesIO(workbook(Data=rows)))


def test_not_available_is_missing_and_a_failure_in_an_unread_column_does_no_harm(read):
    found = read("ages", workbook(A=[["age", "note"], [1, "#DIV/0!"], ["#N/A", "=A1"], [3]]))
    assert (found.counts.sum(), found.note.left_out) == (2, {"no age": 1})


def test_a_failure_in_the_very_last_row_is_not_lost(read):
    with pytest.raises(InputError, match="cell A4"):
        read("ages", workbook(A=[["age"], [1], [2], ["=A3+1"]]))


@pytest.mark.parametrize("stored", [b"7", b"0"])
def test_a_formula_is_read_by_its_value_unless_that_is_a_placeholder(read, stored):
    source, content = (
        zipfile.ZipFile(io.BytesIO(workbook(A=[["age"], [1], ["=3+4"]]))),
        io.BytesIO(),
    )
    with zipfile.ZipFile(content, "w") as copy:
        for name in source.namelist():
            xml = source.read(name).replace(b"<v></v>", b"<v/>").replace(b"<v />", b"<v/>")
            copy.writestr(name, xml.replace(b"<v/>", b"<v>%s</v>" % stored))
    if stored == b"7":
        assert read("ages", content.getvalue()).oldest == 7
    else:
        with pytest.raises(InputError, match="never calculated"):
            read("ages", content.getvalue())


def test_merged_labels_are_filled_down_and_merged_amounts_refused(read):
    book = opened(["sex", "age", "count"], ["F", 1, 5], [None, 2, 3], ["M", 1, 9], [None, 2, 8])
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("A4:A5")
    assert read("ages", saved(book)).counts.sum() == 8
    book.active.merge_cells("C2:C3")
    with pytest.raises(InputError, match="row 3: count is 5, in a cell merged"):
        read("ages", saved(book))


def test_formatted_empty_cells_are_nothing(read):
    book = opened(["age"], [1], [4])
    for address in ("A9", "XFD1000000"):
        book.active[address].fill = PatternFill("solid", fgColor="FFFF00")
    assert read("ages", saved(book)).note.ledger.rows == 3


def test_a_hidden_sheet_is_read_only_by_name(read):
    book = openpyxl.load_workbook(io.BytesIO(workbook(old=[["age"], [1]], new=[["age"], [2]])))
    book["old"].sheet_state, book.active = "hidden", 1
    assert [read("ages", saved(book), **x).oldest for x in ({}, {"sheet": "old"})] == [2, 1]
    with pytest.raises(InputError, match="which is hidden"):
        read("ages", saved(book), sheet=1)
