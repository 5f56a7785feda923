"""Every mend that a reader offers is followed, and the table must then be read."""

import ast
import copy
import sys
import tomllib
from pathlib import Path

import pytest

import bayesdolphin
from bayesdolphin import InputError
from bayesdolphin.basics import faults
from bayesdolphin.basics.faults import mends_of
from bayesdolphin.files.overriding import overridden
from tests.support import ROOT, inline
from tests.table_support import OBSERVER, workbook

CASES = ROOT / "tests/fixtures/tables"
SURVEYS = "year,estimate,cv\n2001,5000,0.2\n2005,4000,0.3\n"
SHEET = [["year", "estimate", "cv"], [2001, 5000, 0.2]]
STRATA = "year,Label,estimate,cv\n2001,a,50,0.2\n2001,b,70,0.2\n"
SPECIES = "species," + OBSERVER + "gull,2020,10,100,7\ndolphin,2021,10,100,2\n"
ONE_SPECIES = SPECIES.replace("gull", "") + "dolphin,2022,9,90,1\n"
PAIRS = [(animal, year) for animal in range(1, 9) for year in range(2001, 2006)]
SEEN = "".join(f"a{x},{y}\n" for x, y in PAIRS if (x + y) % 3)
HISTORIES = "history\n1101\n1011\n0111\n1110\n1001\n0110\n"
MATRIX = "id,2001,2002,2003\na,1,0,1\nb,1,1,0\nc,0,1,1\n"
DAYS = "".join(f"a{x},2020-06-{y:02}\n" for x in range(9) for y in (3, 9, 20) if (x + y) % 4)
LIVES = "".join(f"a{x},{1990 + x},{'' if x % 2 else 2000 + x}" + "{}\n" for x in range(16))
DOTS = "history\n" + "".join(
    f"1{x:08b}1\n".replace("0", ".") + "1111111111\n" for x in range(1, 250)
)


def case(name):
    return (CASES / name).read_bytes()


def offer(kind, content, options=None, **answers):
    """`answers` are the values with which a user would fill a gap, or replace an example."""
    return kind, content, options or {}, answers


OFFERS = {
    "a word for a number": offer("ages", "age\n1\n2\nadult\n4\n", adult=9),
    "a footnote": offer("ages", "age\n1\n2\n3*\n4\n"),
    "either mark": offer("surveys", "year;estimate;cv\n2001;5,000;1\n"),
    "points": offer("surveys", "year,estimate,cv\n2001,5.200,0.2\n2002,4.800,0.2\n"),
    "units": offer("surveys", SURVEYS.replace("cv\n", "cv\nyr,animals,(ratio)\n")),
    "sheets": offer("surveys", workbook(A=SHEET, B=SHEET), sheet="B"),
    "hidden sheet": offer("observer", case("observer/hidden_old_sheet.xlsx"), animals="Dolphins"),
    "unknown encoding": offer("surveys", SURVEYS, {"encoding": "western"}),
    "wrong encoding": offer("surveys", f"Año\n{SURVEYS}".encode("cp1252"), {"encoding": "utf-8"}),
    "guessed encoding": offer(
        "ages", "Âge à la mort\n1\n2\n".encode("cp1252"), age="Âge à la mort", encoding=None
    ),
    "no year": offer("surveys", "when,estimate,cv\n2001,50,0.2\n", year=("when", 2001)),
    "no carcasses": offer("strandings", "year\n2001\n2002\n", carcasses=None),
    "no spread": offer("surveys", SURVEYS.replace("cv", "error"), cv="error"),
    "lookalike": offer("ages", "age,Count (n)\n0,1\n0,1\n2,1\n"),
    "twice": offer("surveys", case("cv_twice/surveys.csv"), {"columns": {"estimate": "Animals"}}),
    "a code": offer("ages", "age,sex\n1,F\n2,M\n3,hunn\n"),
    "blocks": offer("ages", "age,site\n1,a\n2,\n3,\n4,b\n5,\n6,\n", {"where": {"site": "a"}}),
    "may be a total": offer("pregnancy", "area,pregnant,mature\nn,1,4\ns,2,5\nIalt,3,9"),
    "may be a mean": offer(
        "ages", "id,age\n" + "".join(f"a{x},{x % 7}\n" for x in range(28)) + "Mittel,3\n",
        id=["a1", "a2"],
    ),
    "a mean": offer(
        "surveys", case("total_is_a_mean/repeats.csv"),
        {"set": {"year": 2024}, "columns": {"stratum": "Label"}},
    ),
    "strata": offer("surveys", STRATA, Label="a"),
    "strata or replicates": offer(
        "surveys", STRATA.replace("Label", "stratum"), {"replicates": True}
    ),
    "stray year": offer("strandings", "year,carcasses\n2020,3\n2021,4\n2203,1\n", year=2020),
    "unread fleets": offer(
        "observer", f"gear,{OBSERVER}a,2020,1,120,1\nb,2020,2,150,0\n", gear="a"
    ),
    "fleet in two groups": offer(
        "observer", f"sea,fleet,{OBSERVER}x,a,2020,1,9,1\ny,a,2021,2,9,0\n",
        {"columns": {"group": "sea"}},
    ),
    "species": offer("observer", SPECIES, species="dolphin"),
    "no species": offer(
        "observer", SPECIES.replace("species", "catch"), {"species": "dolphin"}, species="catch"
    ),
    "species by filter": offer(
        "observer", ONE_SPECIES, {"where": {"species": "dolphin"}}, species="dolphin"
    ),
    "pooled species": offer(
        "strandings", case("species_under_common_name/carcasses.csv"),
        {"set": {"carcasses": 1, "marked": "yes"}},
        **{"Common Name": "Dolphin, common"},
    ),
    "sex": offer("ages", "age,Kjønn\n" + "3,hunn\n4,hann\n" * 5, female=["hunn"], male=["hann"]),
    "sex in English": offer("ages", "age,kind\n" + "3,female\n4,male\n" * 5),
    "unknown age": offer("ages", case("ages/unknown_as_99.csv")),
    "unread counts": offer("ages", "age,Anzahl\n0,9\n1,4\n2,6"),
    "n": offer("maturity", "age,n,mature\n4,3,0\n5,6,1\n"),
    "immature": offer("pregnancy", case("pregnancy/maturity_under_another_name.csv")),
    "calves": offer("pregnancy", case("pregnancy_with_calves/females.csv")),
    "examined": offer("pregnancy", case("pregnant_and_total/pregnancy.csv")),
    "cause": offer(
        "strandings", "year,carcasses,net\n2020,9,4\n2021,7,2\n"
    ),
    "cause in words": offer(
        "strandings", "year,carcasses,cause\n" + "2020,1,net\n2021,1,disease\n" * 4,
        yes=["net"], no=["disease"],
    ),
    "no marked": offer(
        "strandings", "year,carcasses,examined,net\n2020,9,6,4\n2021,7,5,2\n", marked="net"
    ),
    "dashes": offer("strandings", "year,carcasses,examined,marked\n2020,9,6,-\n2021,7,5,2\n"),
    "no catch": offer("observer", OBSERVER + "2020,9,60,-\n2021,7,50,2\n"),
    "no examined": offer(
        "strandings", "year,carcasses,seen,marked\n2020,9,6,4\n2021,7,5,2\n", examined="seen"
    ),
    "blank calves": offer("calving", "id,year,calf\na,2001,1\na,2002,\na,2003,\na,2004,1\n"),
    "both sexes": offer("fertility", "age,mx\n0,0\n1,0\n2,0.9\n"),
    "several ids": offer("sightings", case("sighting_list/several_ids_a_row.csv")),
    "found dead": offer("sightings", case("sighting_list/found_dead.csv")),
    "unmarked": offer("sightings", case("sighting_list/unmarked_as_an_id.csv")),
    "unsure id": offer("sightings", f"id,year\n{SEEN}a3?,2002\n"),
    "more ids": offer("sightings", "id,year,id2\n" + SEEN.replace("\n", ",a1\n", 5)),
    "absences": offer(
        "sightings",
        "id,year,seen\n" + "".join(f"a{x},{y},{int((x + y) % 3 > 0)}\n" for x, y in PAIRS),
    ),
    "seasons": offer("sightings", case("season_over_new_year/december_to_february.csv")),
    "own headers": offer("sightings", f"Fin,Season\n{SEEN}", id="Fin", date="Season", yes=None),
    "counted histories": offer("sightings", case("history_counts/count_under_another_name.csv")),
    "pairs": offer("sightings", case("live_and_dead/pairs_of_columns.inp")),
    "groups": offer("sightings", "1101 3 4;\n1101 2 4;\n0111 2 7;\n1110 5 1;\n"),
    "a state in a history": offer("sightings", HISTORIES + "1201\n"),
    "a state in a matrix": offer("sightings", MATRIX + "d,2,0,1\n"),
    "not a survey": offer("sightings", case("matrix_extras/note_column_with_a_year.csv")),
    "short years": offer("sightings", case("dated_headers/two_digit_years.csv")),
    "an empty year": offer(
        "sightings", "id,2001,2002,2003\na,1,0,1\nb,1,0,0\nc,0,0,1\n", {"detection": "constant"}
    ),
    "many dots": offer("sightings", DOTS),
    "undated occasions": offer("photographs", HISTORIES, occasions=[2007] * 4),
    "dots": offer("photographs", HISTORIES + "1.11\n", {"occasions": [2007] * 4}),
    "days of a month": offer("photographs", f"id,date\n{DAYS}{DAYS.replace('2020', '2021')}"),
    "days of the last month": offer(
        "photographs", f"id,date\n{DAYS.replace('06-09', '07-09')}{DAYS.replace('2020', '2021')}"
    ),
    "undated dead": offer("register", case("register_status/dead_without_a_date.csv")),
    "long unseen": offer(
        "register",
        "id,birth,death,last\n"
        + LIVES.format(*(f",{(2016, 2001)[x == 1] if x % 2 else 2000 + x}" for x in range(16))),
    ),
    "males": offer("register", "id,birth,death,sex\n" + LIVES.format(*[",M"] * 16)),
}  # fmt: skip


def said_of(read, kind, content, options):
    try:
        return read(kind, content, **options).note.ledger.doubts
    except InputError as error:
        return error.faults


def followed(mend, options, answers):
    """The section with the mend made, or None if its example is not for this table."""
    section = copy.deepcopy(options)
    for place, value in mend.over(options):
        if (
            not mend.is_whole
            and place[-1] in answers
            and (mend.is_example or value in (..., [...]))
        ):
            value = answers[place[-1]]
            value = value[mend.is_example] if isinstance(value, tuple) else value
        if value is None:
            return None
        (section.setdefault(place[0], {}) if len(place) > 1 else section)[place[-1]] = value
    return section


@pytest.mark.parametrize("name", OFFERS)
def test_each_mend_has_the_table_read_and_is_not_offered_again(read, name):
    kind, content, options, answers = OFFERS[name]
    mends = [x for each in said_of(read, kind, content, options) for x in mends_of(each)]
    assert mends
    for mend in mends:
        if (section := followed(mend, options, answers)) is not None:
            note = read(kind, content, **section).note
            assert note.used
            assert mend not in [x for each in note.ledger.doubts for x in mends_of(each)]


AGES, DRAWS = "age,bycatch\n1,yes\n2,no\n", "a,b\n" + "".join(f"{x},{x}\n" for x in range(9, 99))
HISTORY = """
abundance.surveys.file = "s.csv"
abundance.history.removals.file = "r.csv"
abundance.history.carrying_capacity = { dist = "uniform", lower = 3000, upper = 9000 }
"""
TABLES = {
    "a.csv": AGES,
    "d.csv": DRAWS,
    "s.csv": SURVEYS,
    "r.csv": "year,bycatch\n" + "".join(f"{x},20\n" for x in range(1995, 2006)),
    "lives.csv": "id,birth,death\n" + LIVES.format(*[""] * 16),
}
FUTURE = "abundance.estimate = 900\nbycatch.annual = 9\nprojection.depletion = 0.7\n"
FOG = "effects.fog.births = 0.5\n"


@pytest.mark.parametrize(
    ("changes", "section", "answers"),
    [
        (
            'survival.ages = { file = "a.csv", sample = "living", bycatch = {} }',
            "survival.ages",
            {},
        ),
        ('bycatch.annual.draws = "d.csv"', "bycatch.annual", {"column": "b"}),
        (FUTURE + "survival.included_rate = 0.01", "", {}),
        (FUTURE + "measures.m = { multiplier = 0.5, from_year = 2028 }", "", {}),
        (FUTURE + FOG + "year = 2020\neffects.fog.from_year = 2010", "", {}),
        ('survival.register.file = "lives.csv"\nreproduction.calving = "register"', "", {}),
        (HISTORY + FOG + "abundance.history.rmax = 0.04\nprojection.years = 50", "", {}),
    ],
)
def test_each_mend_of_an_assessment_has_it_read(write, changes, section, answers):
    path = write(changes, TABLES)
    with pytest.raises(InputError) as caught:
        bayesdolphin.load(path)
    (mend,) = (x for fault in caught.value.faults for x in mends_of(fault))
    document = tomllib.loads(path.read_text("utf-8"))
    for key, value in (mend.keys | answers).items():
        place = f"{section}.{key}".strip(".")
        document = overridden(document, tomllib.loads(f"{place} = {inline(value)}"))
    path.write_text("".join(f"{x} = {inline(y)}\n" for x, y in document.items()), "utf-8")
    assert bayesdolphin.load(path).scenario()


def test_every_mend_of_the_readers_is_tried(read, monkeypatch):
    tried, make = set(), faults.Mend.__init__

    def noting(*arguments, **keywords):
        frame = sys._getframe(1)
        while frame.f_code.co_filename == faults.__file__:
            frame = frame.f_back
        tried.add((Path(frame.f_code.co_filename), frame.f_lineno))
        make(*arguments, **keywords)

    monkeypatch.setattr(faults.Mend, "__init__", noting)
    for kind, content, options, _ in OFFERS.values():
        said_of(read, kind, content, options)
    package = Path(faults.__file__).parents[1]
    offered = {
        (path, call.lineno)
        for path in [*package.glob("tables/*.py"), *package.glob("evidence/**/*.py")]
        for function in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(function, ast.FunctionDef)
        for call in ast.walk(function)
        if isinstance(call, ast.Call)
        and getattr(call.func, "id", "") in ("write", "example", "ignoring")
    }
    assert {x for x in offered - tried if x[0].name not in ("draws.py", "keys.py")} == set()
