"""The shapes that real tables have, and the questions that they raise."""

import numpy as np
import pytest

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.model.backend import NUMPY
from tests.table_support import OBSERVER

STRATA = "Label,Estimate,se\nNorth,3000,900\nSouth,1000,400\nBay,0,0\n"
SPECIES = (
    "area,observed_effort,total_effort,species,animals\n"
    "a,10,100,gull,7\na,10,100,Common dolphin,2\nb,20,400,,\nc,5,50,shark,1\nc,5,50,gull,1\n"
)


def cvs(found):
    return np.sqrt(np.expm1(found.log_sd**2)).tolist()


def test_strata_are_added_up_and_their_own_total_is_preferred(read):
    added = read("surveys", STRATA, set={"year": 2020}, columns={"stratum": "Label"})
    assert (added.year, added.estimate) == (2020, 4000)
    assert cvs(added) == pytest.approx([np.hypot(900, 400) / 4000])
    for replicates in (False, True):
        whole = read(
            "surveys", STRATA + "Total,4000,1200\n", set={"year": 2020}, replicates=replicates
        )
        assert (whole.estimate, cvs(whole)) == (4000, pytest.approx([0.3]))


def test_strata_that_differ_between_years_are_doubted(read):
    rows = "year,stratum,estimate,cv\n2001,a,50,0.2\n2001,b,70,0.2\n2005,a,60,0.2\n"
    assert "other strata in some years" in read("surveys", rows).note.ledger.doubts[0]


def test_a_survey_that_saw_nothing_is_left_out_with_a_warning(read):
    found = read("surveys", "year,estimate,cv\n2001,50,0.2\n2005,0,\n")
    assert found.note.left_out == {"no animal seen": 1}
    assert "0 for 2005" in found.note.ledger.doubts[0]


def test_removals_may_lie_on_their_side_with_standard_errors(read):
    found = read(
        "removals",
        "Removals\nSeason;2001-02;2002-03;Total\nCatch;40;10;50\nSE;4;;",
        columns={"bycatch": "Catch"},
    )
    assert (found.year.tolist(), found.estimate.tolist()) == ([2001, 2002], [40, 10])
    assert cvs(found) == pytest.approx([0.1, 0])
    assert found.note.ledger.left_out_rows == {"a total": "D"}


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (OBSERVER + "2001,1,4,0\n2001,1,4,3\n2002,1,2,1\n", {}),
        (OBSERVER + "2001,1,1,0\n2001,1,1,3\n2001,0,1,\n2001,0,1,\n2002,1,1,1\n2002,0,1,0\n", {}),
        (
            "tow,year,total_effort,animals\nA,2001,4,0\nB,2001,4,3\nC,2002,2,1\n",
            {"set": {"observed_effort": 1}, "columns": {"haul": "tow"}},
        ),
        ("haul," + OBSERVER + "1,2001,0.5,4,0\n2,2001,1.5,4,3\n1,2002,1,2,1\n", {}),
    ],
)
def test_hauls_are_added_up_and_the_years_effort_counted_once(read, rows, options):
    found = read("observer", rows, **options)
    numbers = found.observed_effort, found.total_effort, found.animals
    assert np.array(numbers).tolist() == [[2, 1], [4, 2], [3, 1]]


def test_one_species_is_counted_and_every_stratum_keeps_its_effort_once(read):
    options = {"set": {"year": 2023}, "columns": {"fleet": "area"}}
    found = read("observer", SPECIES, species="common dolphin", **options)
    assert (found.total_effort.tolist(), found.animals.tolist()) == ([100, 400, 50], [2, 0, 0])
    assert found.note.left_out == {"another species": 2}
    filtered = read("observer", SPECIES, where={"species": "Common dolphin"}, **options)
    assert "drops the effort that caught nothing" in filtered.note.ledger.doubts[0]


@pytest.mark.parametrize(
    ("ages", "starts", "counts"),
    [
        ("<1,4\n1,3\n2-4,2\n5+,1", (0, 1, 2, 5), [4, 3, 2, 1]),
        ("0-2,4\n2-6,3\n6-9,2", (0, 2, 6, 9), [4, 3, 2, 0]),
        ("<2,4\n2 to 3,3\n>=4,2", (0, 2, 4), [4, 3, 2]),
        ("0+,4\n1,3\n2+,2", (0, 1, 2), [4, 3, 2]),
    ],
)
def test_age_classes(read, ages, starts, counts):
    found = read("ages", f"age,count\n{ages}")
    assert (found.class_starts, found.counts[0].tolist()) == (starts, counts)


def test_min_age_inside_a_class_leaves_the_whole_class_out(read):
    assert read("ages", "age,count\n0-4,9\n5-9,5\n10+,2", min_age=2).class_starts == (5, 10)


def test_a_class_is_fitted_as_all_its_ages(load):
    changes = 'survival.ages = { file = "a.csv", sample = "living", growth = 1 }'
    scenario = load(changes, {"a.csv": "age,count\n0,5\n1-4,9\n5+,20"}).scenario()
    (ages,), values = (
        scenario.model.likelihoods,
        PriorDraws(1, 1).of(scenario.model.parameters.values()),
    )
    alive = np.array([1, 20 * (1 - 0.96**4), 20 * 0.96**4])
    found = ages.observations(values, ages.data(), NUMPY)["ages"].shares[0]
    np.testing.assert_allclose(found, alive / alive.sum())


def test_maturity_as_numbers_examined(read):
    found = read("maturity", "age,n,mature\n<1,4,0\n5,6,2\n8-9,3,3\n")
    assert np.array([found.ages, found.examined, found.mature]).tolist() == [
        [0, 5, 8.5],
        [4, 6, 3],
        [0, 2, 3],
    ]
    few = "age,n,mature\n4,3,0\n5,6,1\n"
    assert read("maturity", few, columns={"n": "n"}).mature.sum() == 1
    assert read("maturity", few, columns={"count": "n"}).mature.sum() == 6


def test_a_sparse_column_can_be_filtered_on(read):
    rows = "age,fresh\n1,x\n2,\n3,\n4,x\n5,\n6,\n"
    assert read("ages", rows, where={"fresh": "x"}).counts.sum() == 2
    once = rows.replace("4,x", "4,")
    assert read("ages", once, where={"fresh": "x"}, ignore={"values": [""]}).counts.sum() == 1


def test_an_ignored_age_does_not_take_a_count_with_it(read):
    found = read("ages", "age,count\n0,99\n1,50\n99,7\n", ignore={"values": [99]})
    assert (found.counts.sum(), found.note.left_out) == (149, {"no age (7 animals)": 1})


@pytest.mark.parametrize(
    ("kind", "rows", "options", "words", "mend"),
    [
        (
            "surveys",
            STRATA.replace("Bay,0,0\n", ""),
            {"set": {"year": 2020}},
            'stratum = "Label"',
            {"columns": {"stratum": "Label"}},
        ),
        (
            "surveys",
            "year,stratum,estimate,cv\n2001,a,50,0.2\n2001,b,70,0.2",
            {"replicates": True},
            "would pool",
            {"ignore": {"columns": ["stratum"]}},
        ),
        ("surveys", "estimate,cv\n50,0.2", {}, "set = { year", {"set": {"year": 2023}}),
        (
            "surveys",
            "year,estimate,se\n2001,5000,0.2",
            {},
            "name the column cv",
            {"columns": {"cv": "se"}},
        ),
        (
            "surveys",
            "year,estimate,cv\n2001,50,0.2",
            {"set": {"year": 2023}},
            "Remove set.year",
            {"set": {}},
        ),
        (
            "observer",
            SPECIES,
            {"set": {"year": 2023}, "columns": {"fleet": "area"}},
            'write species = "..."',
            {"species": "gull"},
        ),
        (
            "observer",
            SPECIES,
            {"set": {"year": 2023}, "species": "gull"},
            'fleet = ["area"]',
            {"columns": {"fleet": ["area"]}},
        ),
        (
            "observer",
            SPECIES,
            {"set": {"year": 2023}, "columns": {"fleet": "area"}, "species": "gul"},
            "Did you mean gull?",
            {"species": "gull"},
        ),
        (
            "observer",
            "tow," + OBSERVER + "a,2001,2,9,0\nb,2001,3,9,1",
            {},
            'haul = "tow"',
            {"columns": {"haul": "tow"}},
        ),
        (
            "pregnancy",
            "where,pregnant,mature\nnord,1,4\nsud,2,5\nIalt,3,9",
            {},
            "may be a total",
            {"where": {"where": ["nord", "sud"]}},
        ),
        (
            "pregnancy",
            "where,pregnant,mature\nnord,1,4\nsud,2,5\nvest,3,9",
            {},
            "may be a total",
            {"where": {"where": ["nord", "sud", "vest"]}},
        ),
        (
            "pregnancy",
            "tila,pregnant\n" + "a,yes\na,no\nb,no\n" * 9,
            {"ignore": {"columns": []}},
            'columns = ["tila"]',
            {"ignore": {"columns": ["tila"]}},
        ),
        (
            "ages",
            "age,性别\n" + "3,雌\n4,雄\n" * 5,
            {},
            "may be its sex",
            {"columns": {"sex": "性别"}, "codes": {"female": ["雌"], "male": ["雄"]}},
        ),
        (
            "ages",
            "age,Anzahl\n0,9\n1,4\n2,6",
            {},
            'count = "Anzahl"',
            {"columns": {"count": "Anzahl"}},
        ),
    ],
)
def test_each_question_names_a_mend_that_works(read, kind, rows, options, words, mend):
    with pytest.raises(InputError) as caught:
        read(kind, rows, **options)
    assert words in str(caught.value)
    assert read(kind, rows, **options | mend).note.used


@pytest.mark.parametrize(
    ("kind", "rows", "words"),
    [
        ("ages", "age\n5-9\n6\n", "overlaps the class from 5 to 9"),
        ("ages", "3,4\nage,count\n5,6\n", "looks like data in row 1"),
        ("ages", "age,count\n1,2\nage,sex\n3,F\n", "differs from the first"),
        ("ages", "age\n1\n2\n#¡REF!\n", "cell A4"),
        ("observer", "fleet," + OBSERVER + "#NAME?,2001,1,2,0\n", "cell A2 (fleet)"),
        (
            "observer",
            "haul," + OBSERVER + "1,2001,2,3,0\n2,2001,2,3,0\n",
            "at least what was observed",
        ),
        ("observer", OBSERVER + "2001,200,4.000,1\n", "may mean 4000 or 4"),
        ("maturity", "age,n,mature\n5,2,3\n", "more than were examined"),
    ],
)
def test_what_cannot_be_read_is_refused(read, kind, rows, words):
    with pytest.raises(InputError) as caught:
        read(kind, rows)
    assert words in str(caught.value)


@pytest.mark.parametrize("columns", ["draw,value", "part,value", "chain,draw,value"])
def test_repeated_draws_are_not_pooled_unasked(load, faults, columns):
    cells = [{"draw": x // 2, "part": "ab"[x % 2], "chain": 1, "value": x + 5} for x in range(60)]
    rows = "".join(",".join(str(row[x]) for x in columns.split(",")) + "\n" for row in cells)
    tables, header = {"d.csv": f"{columns}\n{rows}"}, columns.split(",")[-2]
    assert f'ignore = {{ columns = ["{header}"] }}' in faults(
        'bycatch.annual.draws = "d.csv"', tables
    )
    assert load(f'bycatch.annual = {{ draws = "d.csv", ignore.columns = ["{header}"] }}', tables)


def test_chains_of_draws_are_read(load):
    rows = "".join(f"{x // 30},{x % 30},{x + 5},{x == 3}\n" for x in range(60))
    found = load('bycatch.annual.draws = "d.csv"', {"d.csv": f"chain,draw,value,diverging\n{rows}"})
    assert found.scenario().data.notes[0].used == 60


def rows_of(header, text):
    return "\n".join([header, *text.split(" / ")])


IN_STRATA, IN_FLEETS = "year,stratum,estimate,cv", "year,fleet,observed_effort,total_effort,animals"
PARTS = "2020,A,1000,.3 / 2020,B,500,.3 / 2020,Subtotal,1500,.2 / 2020,C,700,.3"


@pytest.mark.parametrize(
    ("text", "estimate", "cv"),
    [
        (PARTS, 2200, np.sqrt(300**2 + 150**2 + 210**2) / 2200),
        (PARTS + " / 2020,Total,2200,.15", 2200, 0.15),
        (PARTS.replace("Subtotal", "Total North") + " / 2020,Total,2201,.15", 2201, 0.15),
    ],
)
def test_a_subtotal_of_strata_neither_replaces_the_whole_nor_adds_to_it(read, text, estimate, cv):
    found = read("surveys", rows_of(IN_STRATA, text))
    assert (found.estimate.tolist(), cvs(found)) == ([estimate], pytest.approx([cv]))


@pytest.mark.parametrize(
    ("kind", "header", "text"),
    [
        ("surveys", IN_STRATA, "2020,A,42,.3 / 2020,B,31,.3 / 2020,C,18,.3 / 2020,Ialt,90,.2"),
        ("surveys", IN_STRATA, "2020,A,1234,.3 / 2020,Gesamt,1234,.3"),
        ("pregnancy", "area,pregnant,mature", "N,5,20 / S,7,21 / All areas,13,44"),
        ("pregnancy", "area,pregnant,mature", "N,5,20 / S,7,21 / All areas,12,41 / Mean,6,20"),
        (
            "observer",
            IN_FLEETS,
            "2020,a,10,100,1 / 2020,b,20,300,2 / 2020,Netze,30,400,3 / 2020,c,9,50,4",
        ),
        ("ages", "id,age", "a1,0 / a2,1 / a3,5 / a4,2 / a5,7 / Mittel,3 / SD,2.9"),
    ],
)
def test_what_may_be_a_total_is_asked_about(read, kind, header, text):
    with pytest.raises(InputError, match="may be a total"):
        read(kind, rows_of(header, text))


@pytest.mark.parametrize(
    ("kind", "header", "text", "words"),
    [
        ("removals", "year,bycatch", "2000,10 / 2001,5 / 2002*,15 / 2003,45", "not a number"),
        ("ages", "age,count", "0,5 / 1,5 / 2 and over,10", "not a number"),
        ("ages", "age,count", "0,10 / 1,5 / Männchen / age,count / 0,12", 'the title "Männchen"'),
        ("ages", "id,age", "Females, / a1,3 / a2,4 / Males, / a3,5", 'the title "Males"'),
        ("ages", "age,status", "3,adult female / 9,adult male / 1,young male", "may be its sex"),
        (
            "observer",
            "gear," + OBSERVER.strip(),
            "a,2020,1,120,1 / b,2020,0,120,0",
            'fleet = \\["gear"',
        ),
        (
            "observer",
            "haul," + OBSERVER.strip(),
            "1,2020,1,50,0 / 2,2020,1,50,1 / 3,2020,1,50,0 / 99,2020,3,50,1",
            "all the other hauls together",
        ),
        (
            "observer",
            "trip,haul," + OBSERVER.strip(),
            "T1,1,2020,1,50,0 / T1,2,2020,1,50,1 / T2,1,2020,1,50,0",
            'haul = \\["haul", "trip"',
        ),
        (
            "removals",
            "year,bycatch,,Year,Bycatch",
            "2000,1,,2002,4 / 2001,2,,2003,5",
            "more than one column",
        ),
        (
            "observer",
            "fleet," + OBSERVER.strip(),
            "GN,2020,10,100,1 / Alle,2020,10,100,1 / GN,2021,12,110,2 / Alle,2021,12,110,2",
            '"Alle", which may be a total',
        ),
    ],
)
def test_rows_are_neither_dropped_nor_pooled_on_a_guess(read, kind, header, text, words):
    with pytest.raises(InputError, match=words):
        read(kind, rows_of(header, text))


def test_a_fleet_that_sums_others_by_chance_can_be_kept(read):
    text = " / ".join(f"{y},a,5,100,0 / {y},b,10,200,1 / {y},c,15,300,1" for y in (2020, 2021))
    assert read("observer", rows_of(IN_FLEETS, text)).fleet_names == ("a", "b")
    kept = read("observer", rows_of(IN_FLEETS, text), where={"fleet": ["a", "b", "c"]})
    assert kept.fleet_names == ("a", "b", "c")


@pytest.mark.parametrize("words", ["5-yr average", "Mean 2000-2001", "2001 total"])
def test_a_summary_in_the_column_of_years_is_no_record(read, words):
    found = read("removals", f"year,bycatch\n2000,10\n2001,6\n{words},8\n")
    assert (found.estimate.tolist(), found.note.left_out) == ([10, 6], {"a total": 1})


def test_a_total_that_stands_for_its_year_alone_is_not_lost(read):
    with pytest.raises(InputError, match='"2002 total"'):
        read("removals", "year,bycatch\n2000,10\n2001,6\n2002 total,8\n")


def test_a_count_may_have_its_share_in_brackets(read):
    rows = "year,carcasses,examined,marked\n2020,90,57,{}\n"
    assert digest(read("strandings", rows.format("5 (9%)"))) == digest(
        read("strandings", rows.format(5))
    )


def test_a_percentage_may_have_a_decimal_comma(read):
    assert cvs(read("surveys", "year;estimate;cv\n2020;900;18,5%\n")) == pytest.approx([0.185])
    assert cvs(read("surveys", 'year,estimate,cv\n2020,900,"18,5%"\n')) == pytest.approx([0.185])


def test_a_row_of_units_is_named_and_its_percent_sign_is_heeded(read):
    rows = "year,estimate,cv\n,(animals),(%)\n2020,900,20\n"
    with pytest.raises(InputError, match="has a row of units"):
        read("surveys", rows)
    found = read("surveys", rows, ignore={"values": ["(animals)", "(%)"]})
    assert cvs(found) == pytest.approx([0.2])


def test_a_fault_that_thousands_of_rows_share_is_said_once(read):
    with pytest.raises(InputError) as caught:
        read("ages", "age,id\n" + "".join(f"{'adult' if x % 2 else 3},a{x}\n" for x in range(9000)))
    (fault,) = caught.value.faults
    assert isinstance(fault, str)
    assert "4,494 more" in fault
