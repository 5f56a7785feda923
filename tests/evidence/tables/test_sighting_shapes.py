"""Sightings and registers as field teams keep them: each is read, or asked about with a mend."""

import re
import tomllib

import numpy as np
import pytest
from scipy import stats

from bayesdolphin import InputError
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.report.receipts import receipts

YEARS = list(range(2013, 2019))


def study(seed=1, animals=60):
    rng = np.random.default_rng(seed)
    start, years = rng.integers(0, 5, (animals, 1)), np.arange(6)
    alive = (years >= start) & (years < start + rng.geometric(0.15, (animals, 1)))
    return ((alive & (rng.random((animals, 6)) < 0.65)) | (years == start)).astype(int)


SEEN = study()
VISITS = [(f"B{n:02}", YEARS[t]) for t, n in np.argwhere(SEEN.T)]
LAST = dict(VISITS)
LOST = [(name, year + 1) for name, year in LAST.items() if year < 2017]
COLLAPSED = [
    ("".join(map(str, x)), n)
    for x, n in zip(*np.unique(SEEN, axis=0, return_counts=True), strict=True)
]


def table(header, rows, between=","):
    return "\n".join(filter(None, [header, *(between.join(map(str, x)) for x in rows)])) + "\n"


def matrix(headers=YEARS, extra=lambda n, x: ()):
    rows = ([f"B{n}", *x, *extra(n, x)] for n, x in enumerate(SEEN))
    return table(",".join(["id", *map(str, headers)]), rows)


def dated(spelling):
    return table("id;date", ((name, spelling.format(y=y, z=y + 1)) for name, y in VISITS), ";")


def in_groups(separator):
    rows = ((y, separator.join(name for name, year in VISITS if year == y)) for y in YEARS)
    return table("year\tid", rows, "\t")


def with_carcasses(alive, dead, count):
    rows = [*((*x, alive) for x in VISITS), *((*x, dead.format(x[0])) for x in LOST[:count])]
    return table("id,year,etat", rows)


def same(found, expected):
    return digest(found.new, found.known) == digest(expected.new, expected.known)


READ = {
    **{
        x: dated(x)
        for x in (
            "{y}-05-11T09:30:00+02:00",
            "{y}-05-11 09:30 NZST",
            "{y}0511T093000Z",
            "{y}0511093000",
            "25.05.{y} 9h30",
            "1105{y}",
            "01/02/{y}",
            "May {y}",
            "{y}-05",
            "{y}/{z}",
            "Sat May 11 {y}",
        )
    },
    "names of two words": table("id,year", ((f"SB {x[1:]}", y) for x, y in VISITS)),
    "names with a stroke": table("id,year", ((f"{x[1]}/{x[2]}", y) for x, y in VISITS)),
    "a row for each photograph": table("id,date", ((x, f"{y}-06-20") for x, y in VISITS * 3)),
    "a new boat": table("id,year,boat", ((x, y, "Ana" if y < 2018 else "Bo") for x, y in VISITS)),
    "seen and then found dead in one year": table(
        "id,year,status", [*((*x, "alive") for x in VISITS), ("B03", LAST["B03"], "dead")]
    ),
    "a total first seen and sex": matrix(
        [*YEARS, "Sum 2013-18", "first", "sex"], lambda n, x: (x.sum(), 2013 + x.argmax(), n % 2)
    ),
    "a part year": matrix([*YEARS[:-1], "2018 (to June)"]),
    "a note that adds nothing": matrix([*YEARS, "calf in 2015"], lambda n, x: [x[2] * (n % 2)]),
    "short years in a row": matrix([f"Jun-{x % 100}" for x in YEARS]),
    "histories with spaces": table("history", SEEN, " "),
    "ages beside names": matrix([*YEARS, "age"], lambda n, x: [n % 17]),
}
ASK = {
    "counts first": table("Anzahl,Geschichte", ((n, x) for x, n in COLLAPSED)),
    "counts with no header": table("", COLLAPSED, "\t"),
    "counts beside a dated matrix": table(
        ",".join(map(str, [*YEARS, "ind"])), ((*x, n) for x, n in COLLAPSED)
    ),
    "counts with their total": table(
        "ch,a,b,all", ((x, n // 2, n - n // 2, n) for x, n in COLLAPSED)
    ),
    "counts within sites": table(
        "ch,site,kpl",
        [*((x, "N", n // 2) for x, n in COLLAPSED), *((x, "S", n - n // 2) for x, n in COLLAPSED)],
    ),
    "carcasses in any language": with_carcasses("vivant", "échoué", 6),
    "carcasses as a code": with_carcasses(0, "1", 6),
    "one carcass": with_carcasses("", "found dead", 1),
    **{f"ids parted by {x!r}": in_groups(x) for x in ("; ", " ", "/", " + ")},
    "the unmarked in any language": table(
        "id,date", ((x, f"{y}-06-20") for x, y in [*VISITS, *(("liso", y) for y in YEARS * 3)])
    ),
    "a word among codes": table("id,year", [*VISITS, *(("cria", y) for y in YEARS[1:])]),
    "a code for the unmarked": table("id,year", [*VISITS, *(("B999", y) for y in YEARS * 3)]),
    "a note of the next year": matrix([*YEARS, "alive in 2019"], lambda n, x: [n % 2]),
    "a note within the study": matrix([*YEARS, "calf in 2015"], lambda n, x: [n % 2]),
    "pairs of columns": table(
        "",
        (
            [y for t in range(6) for y in (x[t], int(n % 3 == 0 and x[t] and not x[t + 1 :].any()))]
            for n, x in enumerate(SEEN)
        ),
    ),
}


@pytest.mark.parametrize("name", READ)
def test_what_has_one_reading_is_read(read, name):
    found = read("sightings", READ[name])
    assert same(found, read("sightings", matrix()))
    assert found.note.ledger.doubts == []


@pytest.mark.parametrize("name", ASK)
def test_the_first_mend_that_is_offered_gives_the_right_answer(read, name):
    with pytest.raises(InputError) as caught:
        read("sightings", ASK[name])
    (fault,) = caught.value.faults
    mend = re.search(r'\w+ = (\{.*?\}|".*?"|true)', fault)[0]
    assert same(read("sightings", ASK[name], **tomllib.loads(mend)), read("sightings", matrix()))


@pytest.mark.parametrize("name", ASK)
def test_the_last_mend_that_is_offered_settles_the_question(read, name):
    with pytest.raises(InputError) as caught:
        read("sightings", ASK[name])
    mend = re.findall(r'\w+ = (?:\{.*?\}|".*?"|false)', str(caught.value))[-1]
    keys = tomllib.loads(mend)
    if keys == {"id_separator": ""}:  # each group is then an animal that is seen once
        with pytest.raises(InputError, match="no animal that was seen in two years"):
            read("sightings", ASK[name], **keys)
    else:
        assert read("sightings", ASK[name], **keys).m_array.any()


@pytest.mark.parametrize("seed", range(10))
def test_any_study_reads_alike_in_every_shape(read, seed):
    seen, rng = study(seed, animals=20 + 10 * seed), np.random.default_rng(seed)
    words = ["".join(map(str, x)) for x in seen]
    visits = [
        (f"d{n}", f"{YEARS[t]}-{rng.integers(4, 10):02}-{rng.integers(1, 29):02}", rng.integers(3))
        for n, t in np.argwhere(seen).repeat(2, axis=0)
    ]
    shapes = [
        table("id,date,boat", visits),
        table("history,count", ((x, words.count(x)) for x in set(words))),
        table("", ((x, "1;") for x in words), " "),
        table("", seen),
    ]
    first, *others = (read("sightings", x) for x in shapes)
    assert all(same(first, each) for each in others)


def test_a_faulty_first_history_is_not_taken_for_a_header(read):
    for rows in ("1\n110\n011\n101\n", "2,0,2\n1,1,0\n0,1,1\n1,0,1\n1,1,1\n1,1,0\n"):
        with pytest.raises(InputError, match="row 1"):
            read("sightings", rows)


def test_codes_hold_for_histories_too(read):
    coded = read("sightings", "A0B\n0BA\nAA0\n", codes={"yes": ["A", "B"]})
    assert same(coded, read("sightings", "101\n011\n110\n"))


@pytest.mark.parametrize(
    "headers", ["Y13,Y14,Y17", "Jan,Feb,Mar", "160514,160814,170514", "42504,42505,42506"]
)
def test_headers_that_may_not_be_one_a_year_are_asked_about(read, headers):
    rows = f"id,{headers}\na,1,1,0\nb,1,0,1\n"
    with pytest.raises(InputError, match="occasions"):
        read("sightings", rows)
    assert read("sightings", rows, occasions=[2013, 2014, 2017]).years.tolist() == [
        2013,
        2014,
        2017,
    ]


@pytest.mark.parametrize(
    "rows",
    [
        "id,date\na,20/12/2013\nb,05/01/2014\na,21/01/2015\nb,15/12/2014\n",
        "id,year,month\na,2013,Dec\nb,2014,Jan\na,2015,Jan\nb,2014,Dec\n",
        "id,Dec 2013,Jan 2014,Dec 2014,Jan 2015\na,1,0,0,1\nb,0,1,1,0\n",
    ],
)
def test_a_season_over_the_new_year_is_doubted_until_its_start_is_given(read, rows):
    assert "season_starts = 12" in read("sightings", rows).note.ledger.doubts[0]
    assert read("sightings", rows, season_starts=1).note.ledger.doubts == []
    found = read("sightings", rows, season_starts=12)
    assert (found.years.tolist(), found.m_array.tolist()) == ([2013, 2014], [[2, 0]])


def test_an_occasion_is_a_month_or_a_day(read):
    rows = "id,date\na,2013-05-01\nb,2013-05-02\na,2014-05-01\n"
    assert read("sightings", rows).note.ledger.totals["occasions"] == "2, by month"
    assert read("sightings", rows, occasion="day").note.ledger.totals["occasions"] == "3, by day"


@pytest.mark.parametrize(
    ("rows", "keys", "fault"),
    [
        (dated("01/07/{y}"), {"season_starts": 6}, "day or the month first"),
        (dated("{y}"), {"season_starts": 6}, "`season_starts` needs"),
        (dated("May {y}"), {"occasion": "day"}, "`occasion` needs"),
        ("110\n011\n", {"season_starts": 6}, "has no effect"),
        ("110\n011\n", {"id_separator": ","}, "has no effect"),
        ("110\n011\n", {"live_and_dead": True}, "not pairs"),
        ("id,year,id2\na,1,b\nb,2,a\na,3,b\n", {}, 'more ids in its column "id2"'),
        ("id,2001,2002\na,1,1\nUnmarked,1,1\n", {}, "many animals"),
        ("01" * 2500 + " 1;\n", {}, "5,000 columns"),
    ],
    ids=lambda x: str(x)[:20],
)
def test_what_cannot_be_read_as_asked_is_refused(read, rows, keys, fault):
    with pytest.raises(InputError, match=fault):
        read("sightings", rows, **keys)


def test_a_dot_is_no_chance_of_being_seen(load):
    """The likelihood differs from that of each history, worked out in turn, only by a constant."""
    histories = ["1.01", "1.10", "11.1", "1101", "1010", "0110", "01.0", ".111", "101.", "1000"]
    keys = 'survival.adult = "none"\nsurvival.sightings.file = "s.inp"'
    scenario = load(keys, {"s.inp": "".join(f"{x} 1;\n" for x in histories)}).scenario()
    (sightings,) = scenario.model.likelihoods
    rng = np.random.default_rng(0)
    survival, detection = rng.uniform(0.5, 0.95, 5), rng.uniform(0.2, 0.8, (5, 3))
    expected = np.zeros(5)
    for history in histories:
        alive, dead = np.ones(5), np.zeros(5)
        for year in range(history.index("1") + 1, 4):
            chance = {"1": detection[:, year - 1], "0": 1 - detection[:, year - 1], ".": 1}
            dead = (dead + alive * (1 - survival)) * (history[year] != "1")
            alive = alive * survival * chance[history[year]]
        expected += np.log(alive + dead)
    values = {"adult_survival": survival, "emigration": np.zeros(5), "chance_seen": detection}
    data = sightings.data()
    parts = sightings.observations(values, data, NUMPY)
    found = sum(
        stats.binom.logpmf(data[name], x.trials, x.chance).sum(axis=-1) for name, x in parts.items()
    )
    assert np.ptp(found - expected) < 1e-8
    assert [x.x.tolist() for x in sightings.panels(data)] == [[1, 2], [2, 3], [2, 3]]


def test_a_year_of_dots_is_no_survey(read):
    found = read("sightings", "1.1 2;\n1.0 1;\n", detection="constant")
    assert (found.years.tolist(), found.note.ledger.doubts) == ([1, 3], [])


def register(header, note):
    deaths = ["" if n % 3 else 1996 + n for n in range(24)]
    return table(
        f"id,birth,death,{header}", ((n, 1990 + n, x, note(n)) for n, x in enumerate(deaths))
    )


@pytest.mark.parametrize(
    "note",
    [
        lambda n: "vivo" if n % 3 and n != 4 else "muerto",
        lambda n: int(bool(n % 3 and n != 4)),
        lambda n: "" if n % 3 and n != 4 else f"cause {n}",
        lambda n: "presumed dead" if n == 4 else "alive" if n % 3 else "dead",
    ],
)
def test_a_death_without_its_year_is_asked_about(read, note):
    with pytest.raises(InputError, match=r"has 1 animal with no year of death.* row 6"):
        read("register", register("zz", note))


@pytest.mark.parametrize("note", [lambda n: "alive" if n % 3 else "dead", lambda n: "JK"[n % 2]])
def test_a_column_that_agrees_with_the_deaths_or_is_unrelated_is_let_through(read, note):
    assert read("register", register("zz", note), sex="all").note.ledger.doubts == []


def test_the_long_unseen_are_doubted(read):
    rows = register("last", lambda n: 1999 if n == 4 else 2020 if n % 3 else 1996 + n)
    assert "1 animal with no year of death" in read("register", rows).note.ledger.doubts[0]


def test_a_fault_of_many_rows_or_many_keys_is_said_once(read, load):
    with pytest.raises(InputError) as caught:
        read("sightings", dated("01/02/03"))
    (fault,) = caught.value.faults
    assert f"and {len(VISITS) - 6} more" in fault
    with pytest.raises(InputError) as caught:
        load('survival.sightings.file = "no.csv"\nsurvival.register.file = "no.csv"')
    assert len(caught.value.faults) == 1


def test_each_receipt_has_its_own_title(load):
    keys = (
        'survival.ages = { file = "a.csv", sample = "deaths" }\n'
        'reproduction.first_births.file = "a.csv"\n'
        "scenarios.all = {}\nscenarios.old.survival.ages.min_age = 8"
    )
    priors = 'survival.adult = "none"\nreproduction.age_at_first_birth = "none"\n'
    scenarios = load(priors + keys, {"a.csv": "age\n7\n8\n8\n9\n12\n"}).scenarios
    assert [x.title for x in receipts([x for each in scenarios for x in each.data.notes])] == [
        "How a.csv was read for survival.ages (reading 1)",
        "How a.csv was read for reproduction.first_births",
        "How a.csv was read for survival.ages (reading 2)",
    ]
