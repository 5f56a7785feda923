"""Random tables, changed in ways that leave their meaning as it was."""

import csv
import io
from collections import Counter

import numpy as np
import openpyxl
import pytest

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.fingerprint import digest

# An encoding, then that language's words: a total, a note, a remark's header, and four fleets.
LANGUAGES = [
    ("cp1252", "Total", "Source: the yearly report", "remarks", "drift net|gillnet|seine|trawl"),
    ("cp1252", "Ensemble", "Données provisoires, à revoir", "détails", "chalut|dérive|filet|senne"),
    ("cp1250", "Ogółem", "Źródło: raport roczny", "uwagi", "niewód|sieć|takla|włok"),
    ("cp1253", "Σύνολο", "Πηγή: ετήσια έκθεση", "σχόλια", "δίχτυ|καλάθι|μηχανή|τράτα"),
    ("cp1254", "Toplam", "Kaynak: yıllık rapor", "açıklama", "ağ|gırgır|olta|trol"),
    ("cp936", "合计", "资料来源 年度报告", "备注", "刺网|围网|拖网|钓具"),
    ("cp949", "합계", "출처: 연례 보고서", "비고", "선망|연승|자망|트롤"),
]


def random_table(kind, rng, fleets):
    """A header, and rows whose first cell says what they are about."""
    years = range(2001, 2001 + rng.integers(2, 7))
    if kind == "observer":
        rows = [
            [year, fleet, *rng.integers([20, 500, 0], [300, 9000, 12])]
            for year in years
            for fleet in fleets[: len(years) % 3 + 2]
        ]
        return ["year", "fleet", "observed_effort", "total_effort", "animals"], rows
    if kind == "ages":
        causes, ages = fleets[: rng.integers(2, 4)], range(rng.integers(4, 12))
        return ["age", "cause", "count"], [
            [x, y, rng.integers(1, 30)] for x in ages for y in causes
        ]
    if kind == "maturity":
        return ["age", "mature", "immature"], [[x, *rng.integers(0, 9, 2)] for x in range(3, 12)]
    if kind == "removals":
        return ["year", "bycatch"], [[year, rng.integers(0, 900)] for year in years]
    return ["year", "estimate", "cv"], [[x, rng.integers(900, 9000), 0.25] for x in years]


def total_of(header, rows, labels):
    summed = [x for x in header if x not in ("year", "age", "fleet", "cause", "cv")]
    sums = {name: sum(row[header.index(name)] for row in rows) for name in summed}
    return [(sums | labels).get(name, "") for name in header]


def changed(header, rows, rng, language):
    """The lines of a file, with its header's width."""
    _, total, note, remark, _ = language

    def sometimes():
        return rng.random() < 0.4

    groups = [[row for row in rows if row[0] == key] for key in dict.fromkeys(x[0] for x in rows)]
    if len(groups[0]) > 1 and sometimes():
        for group in groups:
            group.append(total_of(header, group, {header[0]: group[0][0], header[1]: total}))
    body = [row for group in groups for row in group]
    if sometimes():
        body = [body[index] for index in rng.permutation(len(body))]
    if sometimes():
        body.append(total_of(header, rows, {header[0]: total}))
    if sometimes():
        header, body = [*header, remark], [[*row, note * (rng.random() < 0.1)] for row in body]
    order = rng.permutation(len(header)) if sometimes() else range(len(header))
    lines = [[row[x] for x in order] for row in (header, *body)]
    if sometimes():
        cut, again = rng.integers(2, len(lines)), rng.permutation(len(header))
        lines[cut:] = [[row[x] for x in again] for row in (lines[0], *lines[cut:])]
    if sometimes():
        lines.insert(rng.integers(1, len(lines)), [])
    return [[note], []] * sometimes() + lines + [[], [note]] * sometimes()


def as_text(lines, rng, encoding):
    writer = csv.writer(text := io.StringIO(), delimiter=rng.choice([",", ";", "\t"]))
    writer.writerows(lines)
    return text.getvalue().encode(rng.choice([encoding, "utf-8", "utf-8-sig", "utf-16"]))


def as_workbook(lines):
    """With each run of one year merged into a cell."""
    book = openpyxl.Workbook()
    for line in lines:
        book.active.append([x.item() if isinstance(x, np.generic) else x for x in line])
    for column in book.active.iter_cols():
        runs = [[column[0]]]
        for cell in column[1:]:
            if cell.value == runs[-1][0].value and cell.value in range(2001, 2010):
                runs[-1].append(cell)
            else:
                runs.append([cell])
        for run in (run for run in runs if len(run) > 1):
            book.active.merge_cells(f"{run[0].coordinate}:{run[-1].coordinate}")
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("kind", ["observer", "ages", "maturity", "removals", "surveys"])
def test_harmless_changes_give_the_same_data_or_a_refusal_and_the_ledger_adds_up(read, kind):
    outcomes = Counter()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        language = LANGUAGES[seed % len(LANGUAGES)]
        header, rows = random_table(kind, rng, language[-1].split("|"))
        clean = read(kind, "\n".join(",".join(map(str, row)) for row in (header, *rows)))
        lines = changed(header, rows, rng, language)
        content = as_workbook(lines) if seed % 4 == 0 else as_text(lines, rng, language[0])
        try:
            found = read(kind, content)
        except InputError as error:
            outcomes[str(error)] += 1
            continue
        outcomes["read"] += 1
        note, ledger = found.note, found.note.ledger
        if kind == "observer" and found.fleet_names != clean.fleet_names:
            assert ledger.is_encoding_a_guess, seed  # other letters, which may sort otherwise
            assert ledger.totals == clean.note.ledger.totals, seed
        else:
            assert digest(found) == digest(clean), seed
        assert note.used == len(rows), seed
        assert note.used + sum(note.left_out.values()) + sum(ledger.layout.values()) == len(lines)
        assert ledger.rows == len(lines), seed
        assert len(ledger.columns) == max(map(len, lines)), seed
    assert outcomes["read"] >= 135, outcomes
