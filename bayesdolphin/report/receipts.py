"""A table's ledger as a receipt, for the terminal and the report."""

from bayesdolphin.basics.wording import counted, listed
from bayesdolphin.report.parts import ShownTable
from bayesdolphin.results.findings.table_notes import Ledger, TableNote

_MOST_HEADERS = 30


def receipts(notes: list[TableNote]) -> list[ShownTable]:
    """A receipt for each distinct reading of a table, however many scenarios share it."""
    distinct = [each for place, each in enumerate(notes) if notes.index(each) == place]
    subjects = list(map(_subject, distinct))
    return [
        receipt(note, subjects[: place + 1].count(subject) if subjects.count(subject) > 1 else None)
        for place, (note, subject) in enumerate(zip(distinct, subjects, strict=True))
    ]


def _subject(note: TableNote) -> str:
    return f"{note.file} was read for {note.key}" if note.key else f"{note.file} was read"


def receipt(note: TableNote, reading: int | None = None) -> ShownTable:
    """How a table was read. A note with no ledger gives only the rows used and left out."""
    ledger = note.ledger
    unit = "column" if ledger and ledger.is_transposed else "row"
    rows = [[f"{unit.capitalize()}s used", f"{note.used:,}"]]
    for reason, count in note.left_out.items():
        where = f" ({unit}{'s' * (count > 1)} {ledger.left_out_rows[reason]})" if ledger else ""
        rows.append([f"Left out, with {reason}", f"{count:,}{where}"])
    if ledger:
        rows = [["Read from", _source(ledger)], *rows, *_rest(ledger, unit)]
    subject = f"{_subject(note)} (reading {reading})" if reading else _subject(note)
    caption = f"This is how {subject}. Do its totals match yours?"
    return ShownTable(caption, [note.file, ""], rows, True, title=f"How {subject}")


def _source(ledger: Ledger) -> str:
    source = f'sheet "{ledger.sheet}"' if ledger.sheet else f"text in {ledger.encoding}"
    source += " (a guess; `encoding` overrides it)" * ledger.is_encoding_a_guess
    if ledger.is_transposed:
        return f"{source}, with the headers down its side"
    if ledger.header_row == 0:
        return f"{source}, with no header"
    return f"{source}, with the header in row {ledger.header_row}"


def _rest(ledger: Ledger, unit: str) -> list[list[str]]:
    layout = listed([counted(n, f"{kind} {unit}") for kind, n in ledger.layout.items() if n])
    across = "Rows" if ledger.is_transposed else "Columns"
    used = [
        f'"{x.header}"' + f" as {x.read_as}" * (x.read_as != x.header.lower())
        for x in ledger.columns
        if x.read_as
    ]
    unused = [
        (f'"{x.header}"' if x.header else "one with no header")
        + " (ignored)" * (x.left_out == "ignored")
        for x in ledger.columns
        if not x.read_as
    ]
    totals = (
        f"{name} {x if isinstance(x, str) else f'{round(x, 2):,.12g}'}"
        for name, x in ledger.totals.items()
    )
    return [
        [
            f"{unit.capitalize()}s in the file",
            f"{ledger.rows:,}" + f", with {layout}" * bool(layout),
        ],
        [f"{across} used", listed(used, _MOST_HEADERS)],
        [f"{across} not used", listed(unused, _MOST_HEADERS) or "none"],
        ["Totals", "; ".join(totals)],
    ]
