"""Where the account of a table's rows is shown."""

import json

import pytest

from bayesdolphin.workflows.result import Result


@pytest.mark.thorough
def test_the_ledger_is_in_check_the_report_and_the_summary(command, write, assess, tmp_path):
    changes = 'reproduction.pregnancy.file = "p.csv"'
    rows = (
        "Necropsies\n\nid,<b>,pregnant,sex\nD1,,yes,F\nD2,,no,F\nD3,,no,M\nD4,,no,M\nSource: ours\n"
    )
    printed = command("check", write(changes, {"p.csv": rows})).stdout
    Result(assess(changes, draws=20)).save(tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text("utf-8")
    for text in (printed, page):
        assert "2 (rows 6-7)" in text
        assert "8, with 1 title row, 1 header row and 1 blank row" in text
        assert "mature females 2; pregnant 1" in text
    assert "<b>" not in page
    (table,) = json.loads((tmp_path / "out/summary.json").read_text())["scenarios"]["base"][
        "tables"
    ]
    assert table["used"] + sum(table["left_out"].values()) + sum(table["layout"].values()) == 8
    assert [x["read_as"] for x in table["columns"]] == [None, None, "pregnant", "sex"]
