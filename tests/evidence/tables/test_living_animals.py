"""Sightings, registers, calving histories, first births and fertility, as they are read."""

import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bayesdolphin import InputError
from bayesdolphin.evidence.sightings.table import m_arrays
from tests.table_support import workbook

HISTORIES = ["1101", "0110", "1000", "0101", "0011", "1001", "0001", "1101"]
NEW = [[2, 0, 1, 1], [0, 1, 1, 0], [0, 0, 1, 0]]
KNOWN = [[0, 0, 0, 0], [0, 0, 2, 0], [0, 0, 0, 1]]
YEARS = [2001, 2002, 2004, 2007]


def lines(header, row, end="\n"):
    return "".join(x + end for x in [header, *map(row, range(1, 9), HISTORIES)] if x)


def listed(header, when):
    seen = [
        (n, y) for n, h in enumerate(HISTORIES) for y, x in zip(YEARS, h, strict=True) if x == "1"
    ]
    return header + "\n" + "".join(f"d{n},{when(y)}\n" for n, y in [*seen[::-1], seen[0]])


FORMS = {
    "inp": lines("/* two\nlines */", lambda n, h: f"/* d{n}; */ {h} 1;", "\r\n"),
    "inp with groups": lines("", lambda n, h: f"{h}  {n % 2} {1 - n % 2} ;"),
    "inp with covariates": lines("", lambda n, h: f"{h} {n % 2} {1 - n % 2} {n} 0.5;"),
    "inp with a covariate of 0 and 1": lines("", lambda n, h: f"{h}\t1\t{n % 2};"),
    "inp with counts": "1101 2;\n" + "".join(f"{h} 1; " for h in HISTORIES[1:-1]),
    "strings": lines("", lambda n, h: h),
    "strings with ids": lines("id,ch,sex", lambda n, h: f'd{n},"{h}",F'),
    "strings under any header": lines("Tier;Fanggeschichte", lambda n, h: f"d{n};{h}"),
    "strings with counts": "history,count\n1101,2\n" + "".join(f"{h},1\n" for h in HISTORIES[1:-1]),
    "matrix": lines("", lambda n, h: ",".join(h)),
    "matrix with spaces": lines("", lambda n, h: " ".join(h)),
    "matrix with names and no header": lines("", lambda n, h: f"d{n}," + ",".join(h)),
    "matrix with numbered columns": lines(
        "id,t1,t2,t3,t4,adult", lambda n, h: f"{n},{','.join(h)},1"
    ),
    "matrix with named columns": lines("who,a,b,c,d", lambda n, h: f"d{n}," + ",".join(h)),
    "matrix from R": lines('"","V1","V2","V3","V4"', lambda n, h: f'"{n}",' + ",".join(h)),
}
DATED = {
    "matrix": lines("Photo-ID\nid,2001,2002,2004,2007", lambda n, h: f"{2000 + n}," + ",".join(h)),
    "matrix with blanks": lines(
        "id;y2001;y2002;y2004;y2007", lambda n, h: f"d{n};" + ";".join(h).replace("0", "")
    ),
    "matrix with a year twice": lines(
        "id,2001,2002,2004,2007,2007", lambda n, h: f"d{n},{','.join(h)},0"
    ),
    "matrix with a year unsurveyed": lines(
        "id,2001,2002,2004,2007,2008", lambda n, h: f"d{n},{','.join(h)},NA"
    ),
    "matrix with totals": lines(
        "id,2001,2002,2004,2007,total", lambda n, h: f"d{n},{','.join(h)},{h.count('1')}"
    )
    + "Total,4,4,2,6,16\n",
    "workbook": workbook(
        s=[["id", *YEARS], *([f"d{n}", *map(int, h)] for n, h in enumerate(HISTORIES))]
    ),
    "years": listed("id,year", str),
    "dates": listed("ID,Date", lambda y: f"{y}-06-13"),
    "day first": listed("id,date", lambda y: f"13/06/{y} 10:30"),
    "month in words": listed("id,date", lambda y: f"13 juin {y}"),
}


@pytest.mark.parametrize("form", [*FORMS, *(f"dated {x}" for x in DATED)])
def test_every_form_of_sightings_gives_the_same_m_array(read, form):
    is_dated = form.startswith("dated")
    found = read("sightings", DATED[form[6:]] if is_dated else FORMS[form])
    assert (found.new.tolist(), found.known.tolist()) == (NEW, KNOWN)
    assert found.years.tolist() == (YEARS if is_dated else [1, 2, 3, 4])
    assert found.note.ledger.totals["animals"] == 8


def test_occasions_of_one_year_are_pooled(read):
    found = read("sightings", FORMS["strings"], occasions=[2001, 2001, 2003, 2004])
    assert found.years.tolist() == [2001, 2003, 2004]
    assert found.m_array.tolist() == [[1, 4, 1], [0, 1, 1]]


def test_marks_groups_and_losses(read):
    assert read("sightings", "110 -3;\n111 1;").m_array.tolist() == [[4, 0, 0], [0, 1, 0]]
    both = "110 3 2;\n111 4 5;\n"
    assert read("sightings", both).m_array[0, 0] == 14
    assert read("sightings", both, groups=1).m_array[0, 0] == 7
    assert read("sightings", both, ignore={"columns": ["group 1"]}).m_array[0, 0] == 7


@given(st.lists(st.lists(st.booleans(), min_size=5, max_size=5), min_size=1, max_size=20))
def test_the_m_array_is_each_pair_of_successive_sightings(seen):
    expected = np.zeros((2, 5, 5))
    for history in seen:
        years = [*np.flatnonzero(history), 5]
        for number in range(len(years) - 1):
            expected[min(number, 1), years[number], years[number + 1] - 1] += 1
    found = m_arrays(np.array(seen), np.ones(len(seen)), np.zeros(len(seen)))
    np.testing.assert_array_equal(found, expected[:, :-1])


REGISTER = """id,birth,death,sex,mother
A,1980,,F,
B,1985,2002,F,
C,1990,1999,F,
D,2000,2000,U,A
E,2001,,M,B
F,2002,2002,,A
G,2003,2009,F,A
"""


def test_a_register_is_truncated_and_censored(read):
    lives = read("register", REGISTER, from_year=2000, to_year=2003)
    lived = {0: 2, 15: 1, 16: 1, 17: 1, 20: 1, 21: 1, 22: 1, 23: 1}  # D and F are half each
    assert {age: x for age, x in enumerate(lives.at_risk) if x} == lived
    assert {age: x for age, x in enumerate(lives.deaths) if x} == {0: 1, 17: 1}
    assert lives.births.tolist() == [1, 1, 1, 1]
    assert lives.growth == pytest.approx(1)  # 3, 3, 4 and 3 are present
    assert lives.note.left_out == {"a death before from_year": 1}
    assert read("register", REGISTER, from_year=2000, to_year=2003, sex="all").at_risk[0] == 4


def test_joining_the_catalogue_is_neither_survival_nor_birth_nor_growth(read):
    table = "id,birth,death,first_seen\nA,1980,,2000\nB,1990,2003,2002\nC,2001,,2003\n"
    lives = read("register", table)
    assert lives.at_risk.sum() == 4 + 2 + 1
    assert (lives.births.sum(), lives.growth) == (0, 1)


def test_years_before_deaths_were_recorded_are_asked_about(read):
    table = "id,birth,death\n" + "".join(f"d{n},{1900 + n},{2000 + n % 20}\n" for n in range(100))
    with pytest.raises(InputError, match=r"no death before 2000.*from_year = 2000"):
        read("register", table)
    assert read("register", table, from_year=2000).note.ledger.doubts == []
    assert "no death before 2000" in read("register", table, from_year=1950).note.ledger.doubts[0]


def test_a_mother_without_a_row_is_not_passed_over(read):
    lives = read("register", REGISTER.replace("M,B", "M,Bee"), from_year=2000)
    assert '"bee"' in lives.note.ledger.doubts[0]
    assert read("register", REGISTER.replace("M,B", "M,0"), from_year=2000).births.sum() == 4


def calving(rule):
    return "id,year,calf\n" + "".join(
        f"f{n},{2000 + t},{'yes' if rule(n, t) else 'no'}\n" for n in range(20) for t in range(12)
    )


def test_calving_is_counted_by_female_year(read):
    found = read("calving", calving(lambda n, t: (n + t) % 4 == 0))
    assert (found.births.tolist(), found.females.tolist()) == ([5] * 12, [20] * 12)
    assert found.note.ledger.doubts == []


@pytest.mark.parametrize(
    ("rule", "doubt"),
    [
        (lambda n, t: t % 4 == 0, "starts most females"),
        (lambda n, t: (n + t) % 6 < 3, "first year"),
    ],
)
def test_habits_of_recording_that_overstate_births_are_doubted(read, rule, doubt):
    assert doubt in read("calving", calving(rule)).note.ledger.doubts[0]


def test_first_births_and_fertility(read):
    for table in ("id,age\na,9\nb,10.2\nc,9\nd,NA\n", "age,count\n9,2\n10,1\n"):
        assert read("first_births", table).counts[7:11].tolist() == [0, 2, 1, 0]
    assert read("fertility", "age,mx\n2,0.1\n3-4,0.2\n").mx.tolist() == [0, 0, 0.1, 0.2, 0.2, 0]
    found = read("fertility", "age,mx\n2,0.1\n3+,0.2\n")
    assert (found.mx.tolist(), found.age_at_first_birth) == ([0, 0, 0.1, 0.2], 2.5)


@pytest.mark.parametrize(
    ("kind", "table", "options", "fault"),
    [
        ("sightings", "1101 1;\n110 1;\n0110 1;", {}, 'row 2: history is "110", but other'),
        ("sightings", "1101\n0110\n101\n", {}, "row 3: .* leading zeros"),
        ("sightings", "1101 1;\n1201 1;\n", {}, "row 2: .* only 1 for seen"),
        ("sightings", "1101 1 0;\n1101 1;\n0110 0 1;", {}, "row 2 has 1 numbers"),
        ("sightings", "1101 1;\n/* open\n0110 1;", {}, "never ends"),
        ("sightings", "110 3 1;\n110 2 0;\n", {}, "groups = 1"),
        ("sightings", "1101\n0110\n", {"occasions": [1, 2, 3]}, "4 occasions, but .* lists 3"),
        ("sightings", "id,2001,2002\na,1,1\nb,0,1\nA,1,0\n", {}, "row 4: .* repeats row 2"),
        ("sightings", "id,2001,2002\na,1,1\nb,0,2\n", {}, "row 3: .* must be 1 for seen"),
        ("sightings", "id,2001,2002,2003\na,1,1,0\nb,1,0\nc,0,1,1\n", {}, "row 3: .*Write 0 or 1"),
        ("sightings", "id,year\na,2001\na,2002\nb,202\n", {}, "row 4: .* over 50 years"),
        ("sightings", "id,date\na,01/02/03\na,01/02/04\n", {}, "row 2: .* four digits"),
        ("sightings", "id,date\na,41073\na,41438\n", {}, "row 2: .* Format the cells as dates"),
        ("sightings", "id,year,seen\na,1,1\na,2,0\nb,1,1\nb,2,1\n", {}, '"seen" = "1"'),
        ("sightings", "who,when\na,2001\na,2002\n", {}, "needs the columns id"),
        ("sightings", "10\n01\n10\n", {}, "no animal that was seen in two years"),
        ("register", REGISTER.replace("1985,2002", "2002,1985"), {}, "row 3: .* before the birth"),
        ("register", REGISTER.replace("U,A", "U,G"), {}, "row 5: .* no older than this calf"),
        ("register", REGISTER.replace("U,A", "U,C"), {}, "row 5: .* had died before"),
        ("register", REGISTER.replace("F,A", "F,E"), {}, "row 8: .* who is a male"),
        ("register", REGISTER.replace("G,", "a,"), {}, "row 8: .* repeats row 2"),
        ("register", REGISTER.replace("1999", "?"), {}, "row 4: .* dead or alive"),
        ("register", REGISTER.replace("1980", "198"), {}, "row 2: .* 250 or more years old"),
        ("register", REGISTER, {"from_year": 2020}, "outside from_year"),
        ("calving", "id,year,calf\na,1,y\na,2,n\na,1,n\n", {}, "row 4: .* repeats row 2"),
        ("calving", "id,year,calf\na,1,y\na,4,y\n", {}, "a calf in every row"),
        ("first_births", "age\n9\n0\n", {}, "row 3: .* between 1 and"),
        ("first_births", "age\n9\n8-10\n", {}, "row 3: .* needs one age"),
        ("fertility", "age,mx\n5,0.1\n10,0.2\n", {}, "row 3: .* classes such as 5-9"),
        ("fertility", "age,mx\n0,0.1\n1,0.2\n", {}, "row 2: .* at age 0"),
    ],
)
def test_bad_records_are_refused_by_row(read, kind, table, options, fault):
    with pytest.raises(InputError, match=fault):
        read(kind, table, **options)


@pytest.mark.parametrize("kind", ["sightings", "register", "calving", "first_births", "fertility"])
def test_any_cells_are_read_or_refused(read, kind):
    header = {
        "sightings": ["", "id,year", "id,2001,2002,2003", "history,count"],
        "register": ["id,birth,death,sex", "id,birth,death,mother,first_seen"],
        "calving": ["id,year,calf"],
        "first_births": ["age", "id,age,count"],
        "fertility": ["age,mx"],
    }[kind]
    cell = st.sampled_from(["", "0", "1", "1", "2001", "2003", "F", "a", "011", "1 1;", "NA", "9+"])

    @given(st.sampled_from(header), st.lists(st.lists(cell, min_size=5, max_size=5), max_size=5))
    def check(header, rows):
        width = header.count(",") + 1
        try:
            found = read(kind, "\n".join([header, *(",".join(x[:width]) for x in rows)]))
        except InputError:
            return
        assert found.note.used + sum(found.note.left_out.values()) <= 2 * len(rows)

    check()


def test_a_life_tables_fertility_is_not_passed_over(assess):
    table = {
        "l.csv": "age,lx,mx\n" + "".join(f"{x},{0.95**x},{0.2 * (x > 6)}\n" for x in range(41))
    }

    def warnings(changes):
        changes += '\nsurvival = { model = "life_table", file = "l.csv", max_age = 40 }'
        checks = assess(changes, table, draws=20).findings.checks
        return [each.message for each in checks if each.name == "unread_fertility"]

    (message,) = warnings("")
    assert warnings(re.search(r"reproduction.fertility = {.*}", message)[0]) == []
