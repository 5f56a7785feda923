import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from tests.table_support import OBSERVER, READERS, workbook

SURVEYS = "year,estimate,cv\n1995,37500,0.29\n1999,1250.5,0.2\n"
SHEET = [
    ["Surveys"],
    [],
    [None, "Year", "Estimate", "CV"],
    [None, 1995, 37500, 0.29],
    [None, "1999", "1,250.5", 0.2],
]


@pytest.mark.parametrize(
    "content",
    [
        SURVEYS.encode("utf-8-sig"),
        SURVEYS.replace(",", "\t").encode("utf-16"),
        SURVEYS.encode("utf-16-le"),
        ("Relevés côtiers\r\n" + SURVEYS.replace("\n", "\r\n")).encode("cp1252"),
        SURVEYS.replace("\n", "\r"),
        "sep=;\nyear;estimate;cv\n1995;37.500;0,29\n1999;1.250,5;0,2\n",
        "year;estimate;cv\n1995;37\u00a0500;0,29\n1999;1 250,5;0,2\n",
        'year,estimate,cv\n1995,"37,500",29%\n1999,"1,250.5",0.2\n',
        " YEAR , Estimate ,Cv,\n\n 1999 ,1250.5,.2,\n,,,\n1995-96,3.75e4,0.29,\n",
        "Table 2, by year\n\n"
        + SURVEYS
        + "2003,unk,NA\nTotal,38750.5,\n* Source: aerial surveys, 1995\n",
        SURVEYS.replace("1999", "year,estimate,cv\n1999"),
        workbook(Notes=[["Read me"]], Data=SHEET),
    ],
    ids=range(12),
)
def test_a_messy_table_gives_the_clean_numbers(read, content):
    found = read("surveys", content)
    np.testing.assert_allclose([found.year, found.estimate], [[1995, 1999], [37500, 1250.5]])
    np.testing.assert_allclose(np.sqrt(np.expm1(found.log_sd**2)), [0.29, 0.2])


@given(
    st.lists(st.integers(100, 10**9).map(lambda x: x / 100), min_size=1, max_size=6),
    st.sampled_from([",", ";", "\t", "|"]),
    st.sampled_from([(".", ""), (".", ","), (",", "."), (",", " "), (".", "'"), (",", "")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
)
def test_numbers_survive_any_way_of_writing_them(read, estimates, delimiter, marks, encoding):
    def written(value):
        return '"' + f"{value:,.2f}".translate({ord("."): marks[0], ord(","): marks[1]}) + '"'

    rows = [
        ["year", "estimate", "cv"],
        *([str(1990 + i), written(x), written(0.25)] for i, x in enumerate(estimates)),
    ]
    assert (
        read("surveys", "\n".join(map(delimiter.join, rows)).encode(encoding)).estimate.tolist()
        == estimates
    )


@pytest.mark.parametrize(
    ("kind", "content", "words"),
    [
        ("removals", "year;bycatch\n1995;1.250\n", "may mean 1250 or 1.25"),
        ("removals", "year\tbycatch\n1995\t1,250\n", "may mean 1250 or 1.25"),
        ("removals", "year,bycatch\n1995,1,250\n", "row 2 has 3 cells under 2 headers"),
        ("removals", "year;bycatch\n1995;1,5\n1996;2.5\n", "Use one mark throughout"),
        ("removals", "year,bycatch\n1995,5\n1996,5\n2197,5\n", "over 100 years from the others"),
        ("removals", "year,bycatch\n1995,12\u00b2\n", "not a number"),
        ("removals", "year,bycatch\n1995-99,12\n", "more than one year"),
        ("removals", 'year,bycatch,note\n1995,1,"oops\n1996,2,x\n1997,3,y\n', "a quote"),
        ("surveys", SURVEYS.replace("0.29", "29"), "between 0 and 3. For 29%, write 0.29"),
        ("surveys", SURVEYS.replace("0.29", ""), "neither a cv"),
        ("surveys", SURVEYS.replace("estimate", "N"), 'columns = { estimate = "..." }'),
        ("surveys", "year,estimate,cv,CV\n1995,5,0.1,0.2\n", 'more than one column "cv"'),
        ("surveys", workbook(A=SHEET, B=SHEET), 'write sheet = "..."'),
        ("surveys", workbook(A=SHEET)[:900], "not a readable spreadsheet"),
        ("surveys", "", "is empty"),
        ("surveys", "year,estimate,cv\n", "no usable rows"),
        ("observer", OBSERVER + "2000,50,40,1\n", "more than the total effort"),
        ("observer", OBSERVER + "2000,0,40,1\n", "no effort was observed"),
        ("observer", OBSERVER + "2000,5,40,\n", "Write 0 for none"),
        ("observer", OBSERVER + "2000,5,40,1\n2000,5,40,1\n", "repeats an earlier row"),
        ("observer", OBSERVER + "2000,5,40,1\n2001,5,,1\n", "every row needs one"),
        ("maturity", "age,mature\n5,2\n", 'codes = { mature = ["2"] }'),
        ("maturity", "age,mature,immature\n5,2,\n", "Write 0 for none"),
        ("ages", "age,sex\n5,1\n", "not female or male"),
        ("ages", "age,N\n5,12\n", "may be its count"),
        ("ages", "age,animals\n1,12\n2,7\n3,7\n", "may count animals"),
        ("maturity", "age,mature,count\n1,0,4\n2,1,4\n3,1,2\n", "may count animals"),
        ("ages", "age,females\n1,12\n1,7\n3,7\n", "may count animals"),
        ("maturity", "age,mature,k\n5,no,4\n5,yes,2\n6,yes,7\n", "may count animals"),
        ("pregnancy", "year,pregnant,k\n2001,no,9\n2001,yes,2\n2002,no,7\n", "may count animals"),
        ("maturity", "age,mature,S\n5,no,F\n5,no,F\n9,no,M\n", "may be its sex"),
        ("ages", "age,Sex code\n5,1\n5,2\n", "may be its sex"),
        ("ages", "sex,age\nF,1\n,2\n,3\nM,1\n,2\n", "merged cells"),
        ("ages", "age,Number at age\n1,12\n1,7\n", "may count animals"),
        ("ages", "age,No.\n0.5,42\n1.5,37\n2.5,31\n", "may count animals"),
        ("ages", "age,animal_count\n0,40\n1,37\n", "may count animals"),
        ("ages", "age,S\n5,H\n5,M\n5,H?\n", "may be its sex"),
        ("ages", "age,proportion\n0,0.5\n1,0.3\n2,0.2\n", "may count animals"),
        ("removals", "year,gear,bycatch\n2001,net,20\n2001,Total,100\n", "may be a total"),
        ("removals", "year,bycatch,basis\n2001,5,trawl\n2002,9,Total\n", "may be a total"),
        ("removals", "basis,year,bycatch\ntrawl,2001,5\nSum of two,2002,9\n", "may be a total"),
        ("ages", "age\n1\n2+\n9\n", "older animals have exact ages"),
        ("surveys", SURVEYS.replace("1999", "1995"), "To add up strata"),
        (
            "surveys",
            "year\testimate\tlower\tupper\n1995\t12.500\t8.100\t19.300\n",
            "may mean 12500",
        ),
        ("observer", OBSERVER + "2000,10%,40,1\n", "not a percentage"),
        ("pregnancy", "year,pregnant,mature\n2001,4,9\nAll years,4,9\n", "may be a total"),
        ("ages", "age\n300\n", "between 0 and 250"),
        ("ages", "age\n3\n5 years\n", "not a number"),
        ("life_table", "age,lx\n0,1\n1,0.5\n2,0.6\n", "cannot rise"),
        ("pregnancy", "pregnant,mature\n9,4\n", "more than the mature"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "workbook",
)
def test_what_is_ambiguous_or_impossible_is_refused(read, kind, content, words):
    with pytest.raises(InputError) as caught:
        read(kind, content)
    assert words in str(caught.value)


def test_the_delimiter_other_columns_or_options_settle_what_is_ambiguous(read):
    assert read("removals", 'year,bycatch\n1995,"1,250"\n').estimate == 1250
    assert read("removals", "year;bycatch;cover\n1995;1.250;0,5\n").estimate == 1250
    assert read("removals", "year;bycatch\n1995;1.250\n", decimal=",").estimate == 1250
    assert len(read("surveys", workbook(A=SHEET[:4], B=SHEET), sheet="b").year) == 2


def test_animals_and_counts_are_the_same_maturity_data(read):
    animals = (
        "Age (GLG),Sex,State,Area\n"
        "5,F,I,n\n5,female,yes,n\n7,f,M,n\n7,M,M,n\nNA,F,M,n\n9,F,unk,n\n9,F,no,s\n"
    )
    found = read(
        "maturity", animals, columns={"age": "age (glg)", "mature": "State"}, where={"area": "N"}
    )
    counts = read("maturity", "age,mature,immature\n5,1,1\n7,1,0\n9,0,0\n")
    np.testing.assert_equal(
        [found.ages, found.mature, found.examined], [counts.ages, counts.mature, counts.examined]
    )
    assert found.note.left_out == {
        "another Area": 1,
        "a male or unsexed animal": 1,
        "no age": 1,
        "no mature": 1,
    }


def test_ages_are_floored_filtered_and_closed_by_an_open_class(read):
    table = "age,count,year\n0.5,9,2001\n1.9,2,2001\n2,3,2002\n2,50,1990\n4+,5,2003\n"
    found = read("ages", table, min_age=1, where={"year": {"min": 2000}})
    assert found.counts.tolist() == [[2, 3, 0, 5]]


def test_pregnancy_by_animal_and_by_counts(read):
    by_animal = read("pregnancy", "mature,pregnant\n1,1\n1,0\n0,0\n1,0\n")
    assert (by_animal.pregnant, by_animal.mature) == (1, 3)
    assert read("pregnancy", "year,pregnant,mature\n2001,1,1\n2002,0,2\n") == by_animal


def test_survey_intervals_become_log_sds(read):
    found = read("surveys", "year,estimate,lower,upper\n1995,6628,4039,10877\n")
    assert found.log_sd == pytest.approx(0.2527, abs=1e-4)


def test_unobserved_years_are_kept(read):
    assert read("observer", OBSERVER + "2001,,70,\n2000,5,40,1\n").total_effort.tolist() == [40, 70]


def test_totals_are_not_counted_again_and_tagged_animals_are_not_notes(read):
    rows = "fleet," + OBSERVER + "A,2000,5,40,1\nB,2000,5,40,2\nB,Total,10,80,3\n"
    assert read("observer", rows).animals.sum() == 3
    assert read("ages", "id,age\n#A1,3\n# checked twice\n#A2,3\n").counts.sum() == 2


def test_subtotals_of_a_year_are_left_out(read):
    rows = (
        "fleet," + OBSERVER + "A,2000,5,40,1\nB,2000,5,40,2\nTotal,2000,10,80,3\nTotal,,10,80,3\n"
    )
    assert read("observer", rows).note.left_out == {"a total": 2}


def test_numbers_and_lengths_are_not_taken_for_counts(read):
    rows = "no,age,mature,length\n1,5,no,150\n2,5,yes,171\n3,8,yes,180\n"
    assert read("maturity", rows).examined.sum() == 3


def test_remarks_and_names_are_not_taken_for_totals_counts_or_sexes(read):
    rows = (
        "id,age,mature,corpora,fetus sex,remark\n"
        "SUM01,5,no,0,,all teeth worn\n# 2,6,yes,2,F,Total of 3 teeth\nW3,8,yes,5,M,total\n"
    )
    assert read("maturity", rows).examined.sum() == 3
    rows = "year,bycatch,remark\n2001,5,all dead\n2002,41,Total of 41 in one haul\n2003,0,\n"
    assert read("removals", rows).estimate.tolist() == [5, 41, 0]


def test_headers_match_without_their_separators(read):
    assert read("observer", "Year,ObservedEffort,total.effort,animals\n2000,5,40,1\n").animals == 1


def test_codes_may_give_a_meaning_to_none_and_to_blanks(read):
    rows = "id,pregnant\na,present\nb,none\nc,\nd,unk\n"
    found = read("pregnancy", rows, codes={"yes": ["present"], "no": ["none", ""]})
    assert (found.pregnant, found.mature) == (1, 3)


@pytest.mark.parametrize(
    ("areas", "chosen", "words"),
    [
        (["north", "south", "isles", "south"], ["north", "isle"], "no row where area is 'isle'"),
        (["north", "", "south", ""], "north", "merged cells"),
    ],
)
def test_a_filter_that_would_lose_wanted_rows_is_refused(read, areas, chosen, words):
    rows = "area,age\n" + "".join(f"{area},5\n" for area in areas)
    with pytest.raises(InputError, match=words):
        read("ages", rows, where={"area": chosen})


def test_a_filter_may_name_a_value_that_another_filter_removes(read):
    rows = "area,gear,age\nn,net,5\nn,pot,5\ns,trawl,5\nn,NA,5\n"
    found = read("ages", rows, where={"area": "n", "gear": ["net", "trawl"]})
    assert found.note.left_out == {"another area": 1, "no gear": 1, "another gear": 1}


def test_limits_on_size(read, monkeypatch):
    with pytest.raises(InputError, match="over 1,000,000 rows"):
        read("ages", "age\n" + "5\n" * 1_000_100)
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "age", 1
    book.save(sparse := io.BytesIO())
    with pytest.raises(InputError, match="stray cells"):
        read("ages", sparse.getvalue())
    monkeypatch.setattr(largest, "TABLE_BYTES", 10)
    with pytest.raises(InputError, match="the limit is"):
        read("surveys", SURVEYS)


_PIECES = [
    ",",
    ";",
    "\n",
    '"',
    "\t",
    "0",
    "1",
    "7",
    "2001",
    ".",
    "-",
    "+",
    "e9",
    "%",
    "NA",
    " ",
    "M",
    "yes",
    "\0",
    "\xff",
    "1e999",
]
_HEADERS = "age,count,sex,mature,immature,pregnant,lx,year,bycatch,cv,estimate,"
_HEADERS += "observed_effort,total_effort,animals,events,fleet"


@pytest.mark.thorough
@settings(max_examples=600)
@given(
    st.sampled_from(list(READERS)),
    st.lists(st.tuples(st.integers(0, 260), st.sampled_from(_PIECES)), max_size=6),
)
def test_a_damaged_table_is_read_or_refused_but_never_crashes(read, kind, edits):
    rows = [f"{i},2,F,2,1,1,{1 - i / 4},200{i},5,0.2,100,5,10,2,1,a" for i in range(3)]
    text = "\n".join([_HEADERS, *rows])
    for position, piece in edits:
        text = text[:position] + piece + text[position + 1 :]
    try:
        found = read(kind, text.encode("latin-1"))
    except InputError:
        return
    assert all(np.isfinite(x).all() for x in vars(found).values() if isinstance(x, np.ndarray))


def test_a_row_of_data_is_not_named_as_the_header_and_an_unknown_has_its_mend(read):
    rows = "Code,Years,Gonads\nP1,3,immature\nP2,9,mature\nP3,n/d,mature\n"
    with pytest.raises(InputError, match='header seems to be "Code"'):
        read("maturity", rows)
    columns = {"age": "Years", "mature": "Gonads"}
    with pytest.raises(InputError, match=r'ignore = { values = \["n/d"\] }'):
        read("maturity", rows, columns=columns)
    assert read("maturity", rows, columns=columns, ignore={"values": ["n/d"]}).note.used == 2
