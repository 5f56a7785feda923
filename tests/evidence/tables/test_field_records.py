"""Photographs for abundance, strandings, and ranges of catches."""

import numpy as np
import pytest

from bayesdolphin import InputError
from bayesdolphin.basics.fingerprint import digest

DATED = "id,date\n" + "".join(
    f"{name},{day}\n"
    for name, days in {
        "A1": "2020-05-01 2020-05-20 2020-06-02 2021-05-03",
        "A2": "2020-05-01 2021-05-03 2021-07-09",
        "A3": "2020-06-02 2022-05-05",
        "A4": "2021-07-09",
    }.items()
    for day in days.split()
)
CARCASSES = "year,carcasses,examined,marked\n"


def test_dates_are_pooled_by_month_or_by_day(read):
    by_month, by_day = (read("photographs", DATED, occasion=x) for x in ("month", "day"))
    assert by_month.year.tolist() == [2020, 2021]
    assert by_month.seen.tolist() == by_day.seen.tolist() == [3, 3]
    assert by_month.on_occasion.tolist() == [2, 2, 2, 2]
    assert by_month.frequencies.tolist() == [2, 1, 2, 1]
    assert by_day.frequencies.tolist() == [2, 0, 1, 2, 1]
    assert by_month.catalogued.tolist() == [2, 3, 3, 4, 4]
    assert "abundance is that of 2021" in by_month.note.ledger.doubts[0]


@pytest.mark.parametrize("seed", range(5))
def test_every_shape_of_one_study_gives_the_same_counts(read, seed):
    seen = np.random.default_rng(seed).random((40, 6)) < 0.4
    days = [f"{year}-0{month}-15" for year in (2020, 2021) for month in (5, 6, 7)]
    listed = "id,date\n" + "".join(f"D{who},{days[when]}\n" for who, when in np.argwhere(seen))
    rows = [[str(int(x)) for x in row] for row in seen]
    matrix = ",".join(["id", *days]) + "".join(f"\nD{n}," + ",".join(x) for n, x in enumerate(rows))
    mark = "".join("".join(x) + " 1;\n" for x in rows)
    found = read("photographs", mark, occasions=[2020] * 3 + [2021] * 3)
    assert found.on_occasion.tolist() == seen.sum(axis=0).tolist()
    assert (
        digest(read("photographs", listed)) == digest(read("photographs", matrix)) == digest(found)
    )


@pytest.mark.parametrize(
    ("table", "options", "said"),
    [
        ("100 5;\n010 4;\n001 6;\n", {"occasions": [2020] * 3}, "no recaptures in any year"),
        ("110 5;\n011 4;\n101 6;\n", {}, "are of one year or of several"),
        ("110 5;\n011 4;\n101 6;\n", {"occasions": [1, 2, 3]}, "seen in three years"),
        ("111 5;\n.11 4;\n101 6;\n", {"occasions": [2020] * 3}, "has dots for some"),
        ("111 5;\n101 6;\n", {"occasions": [1, 2, 3], "heterogeneity": True}, "needs several"),
    ],
)
def test_photographs_that_cannot_give_abundance(read, table, options, said):
    with pytest.raises(InputError, match=said):
        read("photographs", table, **options)


def test_two_species_are_not_one_stock(read):
    rows = DATED.split()
    table = "\n".join(
        [rows[0] + ",Especie", *(f"{x},{'Tt' if x < 'A3' else 'Gg'}" for x in rows[1:])]
    )
    with pytest.raises(InputError, match="several species"):
        read("photographs", table)
    assert read("photographs", table, where={"Especie": "Tt"}).seen.tolist() == [2, 2]


def test_dashes_that_may_be_zeros_are_doubted(read):
    found = read("strandings", "year,carcasses\n2020,2\n2021,-\n2022,1\n")
    assert "never a 0" in found.note.ledger.doubts[0]


def test_a_years_marks_count_by_its_carcasses(read):
    found = read(
        "strandings", CARCASSES + "2020,9000,1000,100\n2021,1000,1000,900\n2022,5000,0,0\n"
    )
    assert found.floating().quantile(0.5) == pytest.approx(5000, rel=1e-3)
    assert found.marked_share().quantile(0.5) == pytest.approx(0.18, abs=1e-3)


def test_no_carcass_does_not_mean_no_bycatch(read):
    found = read("strandings", "year,carcasses\n2020,0\n2021,0\n2022,\n")
    assert found.year.tolist() == [2020, 2021]
    assert found.floating().quantile(0.95) == pytest.approx(3.841 / 2 / 2, rel=1e-3)  # chi-square


def test_one_carcass_a_row_gives_the_same_as_counts(read):
    causes = ["net"] * 3 + ["disease"] * 4 + ["rotten"] * 2
    rows = "year,cause\n" + "".join(f"{year},{x}\n" for year in (2020, 2021) for x in causes)
    with pytest.raises(InputError, match=r'"cause" .* may say which'):
        read("strandings", rows, set={"carcasses": 1})
    options = {"codes": {"yes": ["net"], "no": ["disease"]}, "ignore": {"values": ["rotten"]}}
    found = read("strandings", rows, set={"carcasses": 1}, columns={"marked": "cause"}, **options)
    assert digest(found) == digest(read("strandings", CARCASSES + "2020,9,7,3\n2021,9,7,3\n"))
    whole = read("strandings", rows, set={"carcasses": 1, "marked": "yes"})
    assert whole.marked_share().quantile(0.05) == 1


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (CARCASSES + "2020,9,4,5\n", "more than were examined"),
        (CARCASSES + "2020,9,10,5\n", "more than the carcasses"),
        (CARCASSES + "2020,9,4,\n", "but some were examined"),
        (CARCASSES + "2020,9,0,0\n", "no carcass examined"),
        (CARCASSES + "2020,9,4,1\n2021,7,4,1\n2020,9,4,1\n", "repeats another"),
        ("year,carcasses,reach_shore\n2020,3,0\n2021,3,0.5\n", "must be above 0"),
        ("year,carcasses,reach_shore\n2020,3,40\n", "For 40%, write 0.4"),
        ("year,carcasses,verkko\n2020,9,4\n2021,7,2\n", '"verkko", which may say which'),
        ("year,species,carcasses\n2020,common,9\n2020,striped,4\n", "several species"),
        (CARCASSES.strip() + ",state\n2020,9,4,1,Dead\n2020,2,2,0,Alive\n", "stranded alive"),
    ],
)
def test_strandings_that_cannot_be(read, table, said):
    with pytest.raises(InputError, match=said):
        read("strandings", table)


@pytest.mark.thorough
def test_intervals_from_strandings_hold_the_truth(read):
    """400 coasts with a drift that differs by season, and with marks that differ by year."""
    rng, held = np.random.default_rng(1), []
    for _ in range(400):
        caught, others = rng.gamma(8, rng.uniform(1, 10, (2, 1, 1)), (2, 5, 1)) * np.ones(4) / 4
        shore = rng.uniform(0.1, 0.9, (5, 4))
        ashore = rng.poisson(np.array([caught, others]) * shore)
        marked, unmarked = rng.binomial(ashore, 0.6)
        cells = np.stack([ashore.sum(axis=0), marked + unmarked, marked, shore], axis=-1)
        rows = [
            f"{2020 + y},{','.join(f'{x:g}' for x in cells[y, s])}" for y, s in np.ndindex(5, 4)
        ]
        found = read("strandings", "\n".join([CARCASSES.strip() + ",reach_shore", *rows]))
        places = rng.random((2, 400))
        draws = found.floating().quantile(places[0]) * found.marked_share().quantile(places[1])
        held.append(0.05 < np.mean(draws < caught.sum() / 5) < 0.95)
    assert 0.85 <= np.mean(held) <= 0.95


def test_low_and_high_are_read_only_where_there_is_no_bycatch(read):
    ranges = read("removals", "year,low,high\n2002,10,30\n2001,5,5\n")
    assert (ranges.estimate.tolist(), ranges.width.tolist()) == ([5, 20], [0, 20])
    beside = read("removals", "year,bycatch,low,high\n2001,7,9,2\n")
    assert digest(beside) == digest(read("removals", "year,bycatch\n2001,7\n"))
    with pytest.raises(InputError, match="above the same year's high"):
        read("removals", "year,low,high\n2001,9,2\n")
    with pytest.raises(InputError, match='no column "high"'):
        read("removals", "year,low\n2001,9\n")
