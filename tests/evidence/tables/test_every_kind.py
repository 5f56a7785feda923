"""The ledger's promise, for every kind of data in the catalogue.

A kind gives only a small table for each of its shapes. Which traps it must see is found by trying
its reader, so it cannot opt out of any.
"""

import pytest

from bayesdolphin import InputError
from bayesdolphin.basics.fingerprint import digest
from tests.table_support import OBSERVER, READERS

HISTORIES = [f"{n:04b}" for n in range(1, 16)]
VISITS = [(f"d{n}", 2000 + t, (n + t) % 3) for n in range(24) for t in range(3 + n % 6)]
SAMPLES = {
    "ages": ["age\n" + "".join(f"{x}\n" for x in range(12))],
    "calving": ["id,year,calf\n" + "".join(f"{n},{y},{int(x == 0)}\n" for n, y, x in VISITS)],
    "estimates": ["year,bycatch,cv\n2001,30,0.2\n2002,41,0.3\n2003,25,0.2\n"],
    "fertility": ["age,mx\n5,0.1\n6,0.2\n7,0.15\n"],
    "first_births": ["age\n7\n8\n9\n10\n"],
    "index": ["year,estimate,cv\n2001,30,0.2\n2002,41,0.3\n2003,25,0.2\n"],
    "life_table": ["age,lx\n0,1\n1,0.8\n2,0.7\n3,0.5\n"],
    "maturity": ["age,mature\n5,no\n6,no\n6,yes\n7,no\n7,yes\n8,yes\n"],
    "observer": [OBSERVER + "2001,10,100,1\n2002,20,110,0\n2003,15,90,3\n"],
    "photographs": [
        "2001-05,2001-06,2001-07,2001-08\n" + "".join(",".join(x) + "\n" for x in HISTORIES),
        "id,date\n" + "".join(f"{n},2001-{y - 1998:02}-10\n" for n, y, _ in VISITS),
    ],
    "pregnancy": ["pregnant,mature\nyes,yes\nno,yes\nno,no\n"],
    "register": [
        "id,birth,death,sex\n"
        + "".join(f"d{n},{1990 + n},{'' if n % 2 else 1995 + n},F\n" for n in range(24))
    ],
    "removals": [
        "year,bycatch\n2001,30\n2002,41\n2003,25\n",
        "year,low,high\n2001,30,35\n2002,41,60\n2003,25,25\n",
    ],
    "sightings": [
        "history\n" + "".join(f"{x}\n" for x in HISTORIES),
        "2001,2002,2003,2004\n" + "".join(",".join(x) + "\n" for x in HISTORIES),
        "id,year\n" + "".join(f"{n},{y}\n" for n, y, _ in VISITS),
    ],
    "strandings": ["year,carcasses,examined,marked\n2001,30,20,5\n2002,41,18,9\n2003,25,9,4\n"],
    "surveys": ["year,estimate,cv\n2001,300,0.2\n2002,410,0.3\n2003,250,0.2\n"],
}
every_table = pytest.mark.parametrize(
    ("kind", "table"),
    [pytest.param(k, x, id=f"{k} {n}") for k in READERS for n, x in enumerate(SAMPLES.get(k, []))],
)


def beside(table, header, cells):
    return "".join(f"{x},{y}\n" for x, y in zip(table.split(), [header, *cells], strict=True))


def outcome(read, kind, table, **options):
    try:
        return digest(read(kind, table, **options))
    except InputError as error:
        return error


def test_every_kind_is_tried():
    assert {kind for kind, tables in SAMPLES.items() if tables} == READERS.keys()


@every_table
def test_the_ledger_has_every_row_and_column_of_the_file(read, kind, table):
    wider = beside(table, "zz", ["kept"] * (len(table.split()) - 1))
    found = read(kind, "Our records\n\n" + wider)
    note = found.note
    assert digest(found) == digest(read(kind, table))
    rows = note.used + sum(note.left_out.values()) + sum(note.ledger.layout.values())
    assert rows == note.ledger.rows == len(table.split()) + 2
    assert [x.header for x in note.ledger.columns] == wider.split()[0].split(",")
    assert [x.header for x in note.ledger.columns if not x.read_as] == ["zz"]


@every_table
def test_where_rows_are_tallied_a_column_that_may_count_them_is_asked_about(read, kind, table):
    rows, plain = table.split()[1:], digest(read(kind, table))
    twice = outcome(read, kind, table + "\n".join(rows))
    are_tallied = not isinstance(twice, InputError) and twice != plain
    found = outcome(read, kind, beside(table, "zz", [2 + 7 * n % 11 for n in range(len(rows))]))
    assert '"zz"' in str(found) if are_tallied else found == plain


@every_table
def test_where_animals_are_named_a_column_that_may_mean_death_is_asked_about(read, kind, table):
    rows = [x.split(",") for x in table.split()[1:]]
    last = {cells[0]: n for n, cells in enumerate(rows)}
    ends = {n for name, n in last.items() if name[-1] in "024681"}
    marked = beside(table, "zz", ["kuollut" if n in ends else "elossa" for n in range(len(rows))])
    plain = read(kind, table)
    if any(x.read_as == "id" for x in plain.note.ledger.columns):
        assert '"zz"' in str(outcome(read, kind, marked))
    assert outcome(read, kind, marked, ignore={"columns": ["zz"]}) == digest(plain)


@every_table
def test_codes_that_have_no_effect_are_not_passed_over(read, kind, table):
    codes = {"unsexed": ["x"], "immature": ["z"]}
    doubts = read(kind, table, codes=codes).note.ledger.doubts
    assert any("read by codes." in each for each in doubts)


@every_table
def test_too_many_columns_are_refused_as_such(read, kind, table):
    wide = beside(table, ",".join(f"c{n}" for n in range(5000)), [""] * (len(table.split()) - 1))
    with pytest.raises(InputError, match=r"has 5,00\d columns, and the limit is 4,000"):
        read(kind, wide)
