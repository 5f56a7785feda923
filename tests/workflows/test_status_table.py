"""`pbr --deaths`, from the user's two tables to the two that are written."""

import csv
import os
import statistics
from collections import defaultdict
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bayesdolphin import InputError
from bayesdolphin.basics import largest
from bayesdolphin.workflows import status_table
from bayesdolphin.workflows.table_options import TableArguments
from scripts.examples import DOCS, blocks, follow

HEAD = "stock,fishery,year,deaths,cv\n"
STOCKS = "stock,n_min,r_max,rf\nA,1000,0.04,0.5\n"  # PBR is 10
REFERENCE = os.environ.get("BAYESDOLPHIN_REFERENCE_DATA")
needs_reference_data = pytest.mark.skipif(not REFERENCE, reason="needs other people's data")


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def series(fishery, deaths, stock="A", first=2019):
    return "".join(f"{stock},{fishery},{first + i},{x},\n" for i, x in enumerate(deaths))


def read(folder, deaths, stocks=STOCKS, columns=(), deaths_columns=()):
    (folder / "stocks.csv").write_text(stocks, "utf-8")
    (folder / "deaths.csv").write_text(deaths, "utf-8")
    return status_table.status_table(
        TableArguments(folder / "stocks.csv", list(columns), None, None, None),
        TableArguments(folder / "deaths.csv", list(deaths_columns), None, None, None, "--deaths-"),
    )


@pytest.fixture
def written(tmp_path):
    """The rows of both files."""

    def written(*tables, **options):
        status_table.save(read(tmp_path, *tables, **options), tmp_path / "out.csv")
        return rows_of(tmp_path / "out.csv"), rows_of(tmp_path / "out_fisheries.csv")

    return written


@pytest.mark.parametrize(
    ("fisheries", "mean", "variance"),
    [
        (["10 3 19; 4 2 8", "2 13 6; 2 14 4", "6 33 5; 8 23 4"], 32.33, 7.67),
        (["10 0 19; 4 0 8", "2 13 6; 2 14 4", "0 0 5; 0 0 4"], 18.33, 9.22),
        (["- 0 19; - 0 8", "2 - 6; 2 - 4", "0 0 5; 0 0 4"], 15.17, 13.50),
    ],
)
def test_the_guidelines_three_examples(written, fisheries, mean, variance):
    deaths = HEAD
    for name, text in zip("xyz", fisheries, strict=True):
        for year, (x, v) in enumerate(zip(*map(str.split, text.split(";")), strict=True), 2021):
            cv = x if x in "-0" else float(v) ** 0.5 / float(x)
            deaths += f"A,{name},{year},{x},{cv}\n"
    (stock,), _ = written(deaths)
    assert float(stock["deaths_mean"]) == pytest.approx(mean, abs=0.005)
    sd = float(stock["deaths_cv"]) * float(stock["deaths_mean"])
    assert sd**2 == pytest.approx(variance, abs=0.005)


@needs_reference_data
def test_the_gulf_of_maine_porpoise(written):
    """N and its CV are from NOAA's 2023 assessment."""
    head, *rows = Path(REFERENCE, "gulf_of_maine_porpoise_by_fishery.csv").read_text().splitlines()
    deaths = f"stock,{head}\n" + "".join(f"Porpoise,{row}\n" for row in rows)
    (stock,), fisheries = written(deaths, "stock,n,n_cv,r_max,rf\nPorpoise,85765,0.53,0.046,0.5\n")
    assert float(stock["pbr_computed"]) == pytest.approx(648.7, abs=0.05)
    assert float(stock["deaths_mean"]) == pytest.approx(144.48)
    assert float(stock["deaths_cv"]) == pytest.approx(0.119, abs=0.0005)
    assert [round(100 * float(x["share_of_pbr"]), 1) for x in fisheries] == [20.2, 1.5, 0.6]
    assert (stock["strategic"], stock["largest_fishery"]) == ("no", "Northeast sink gillnet")
    assert (stock["pbr_reported"], stock["deaths_reported"]) == ("649", "144")


@needs_reference_data
def test_noaas_workbook_is_read_unedited(tmp_path):
    name = "Pilot whale, short-finned Western North Atlantic"
    (tmp_path / "d.csv").write_text(HEAD + f'"{name}",Longline,2021,218,0.19\n')
    columns = ["stock=species", "stock=area", "survey_year=survey_yr"]
    found = status_table.status_table(
        TableArguments(Path(REFERENCE, "us_atlantic_stocks_2023.xlsx"), columns, None, None, None),
        TableArguments(tmp_path / "d.csv", [], None, None, None),
    )
    assert len(found.status.stocks) == 116
    assert [x.name for x in found.status.stocks if x.is_strategic] == [name]
    assert found.status.stocks[5].survey_year == 2008  # "1980-2008"


def test_each_fishery_has_its_own_last_five_years(tmp_path):
    deaths = series("Nets", [900, 900, 1, "NA", 3, 4, "-"], first=2017)
    deaths += series("Pots", [900, 1, 1, 1, 1, 1], first=2012) + series("Lines", ["NA"] * 5)
    found = read(tmp_path, HEAD + deaths)
    nets, pots, lines = found.status.stocks[0].fisheries
    assert (nets.years, pots.years) == ((2019, 2021, 2022), (2013, 2014, 2015, 2016, 2017))
    assert lines.deaths is None
    assert found.status.stocks[0].deaths.mean == pytest.approx(8 / 3 + 1)
    assert found.status.deaths_read.used == 8
    assert found.status.deaths_read.left_out == {
        "a year before its fishery's last 5": 3,
        "a year that was not monitored": 7,
    }
    assert "the deaths in Lines are unknown" in found.rows.rows[0].note
    assert "Pots (2017) end before 2023" in found.rows.rows[0].note


@pytest.mark.parametrize(
    ("stock", "deaths", "expected"),
    [
        ("1000,no,2023,", 10, ("no", "no", "10.0")),
        ("1000,no,2023,", 10.001, ("yes", "no", "10.000")),
        ("1000,no,2023,", 1, ("no", "yes", "10.0")),
        ("1000,no,2023,", 1.001, ("no", "no", "10.0")),
        ("1000,Yes,2023,", 0, ("yes", "yes", "10.0")),
        ("1000,,,", 5, ("no", "no", "10.0")),
        ("1000,no,2015,", 11, ("yes", "no", "10.0")),
        ("1000,no,2014,", 11, ("", "", "undetermined")),
        ("1000,no,2010-2015,", 11, ("yes", "no", "10.0")),
        ("1000,yes,2014,", 11, ("yes", "", "undetermined")),
        ("1000,no,2014,", 0, ("no", "yes", "undetermined")),
        ("1000,no,2023,undet", 11, ("", "", "undetermined")),
        ("unk,no,2023,", 11, ("", "", "unknown")),
        ("0,no,2023,", 11, ("yes", "no", "0.00")),
    ],
)
def test_the_status_at_each_threshold(written, stock, deaths, expected):
    stocks = f"stock,r_max,rf,n_min,listed,survey_year,pbr\nA,0.04,0.5,{stock}\n"
    (row,), (fishery,) = written(HEAD + series("Nets", [deaths] * 5), stocks)
    assert (row["strategic"], row["insignificant"], row["pbr_reported"]) == expected
    assert (row["pbr_status"] == "undetermined") == (expected[2] == "undetermined")
    has_share = expected[2].startswith("10")
    assert bool(row["share_of_pbr"]) == bool(fishery["share_of_pbr"]) == has_share


def test_a_stock_with_no_rows_has_unknown_deaths(written):
    (_, other), fisheries = written(HEAD + series("Nets", [1]), STOCKS + "B,1000,0.04,0.5\n")
    assert [other[x] for x in ("deaths_mean", "share_of_pbr", "strategic")] == [""] * 3
    assert "deaths are unknown" in other["pbr_note"]
    assert [x["stock"] for x in fisheries] == ["A"]


def test_a_high_cv_is_pointed_out_and_changes_no_figure(written):
    (row,), _ = written(HEAD + "A,Nets,2023,4,0.7\nA,Pots,2023,0,\n")
    assert "CV of 0.70 calls for a recovery factor of 0.45" in row["pbr_note"]
    assert (row["rf"], row["pbr_computed"], row["share_of_pbr"]) == ("0.5", "10.0", "0.4")


def test_the_clock_only_warns(tmp_path):
    stocks = "stock,n_min,r_max,rf,survey_year\nA,1000,0.04,0.5,2020\n"
    found = read(tmp_path, HEAD + series("Nets", [1] * 5), stocks)
    assert found.status.stocks[0].pbr == 10
    assert status_table.cautions(found, 2028) == []
    assert "survey of A is nine or more years old" in status_table.cautions(found, 2029)[0]
    assert "in the future" in status_table.cautions(found, 2022)[0]


def test_totals_are_not_counted_twice_and_chance_sums_are_kept(tmp_path):
    parts = series("Nets", [1, 0, 2]) + series("Pots", [1, 1, 1])
    stocks = STOCKS + "B,1000,0.04,0.5\n"
    found = read(
        tmp_path, HEAD + parts + series("Total", [2, 1, 3]) + series("Total", [7], "B"), stocks
    )
    assert [x.deaths.mean for x in found.status.stocks] == [2, 7]
    assert found.status.deaths_read.left_out == {"a total": 3}
    found = read(tmp_path, HEAD + parts + series("Lines", [2, 1, 3]))
    assert found.status.stocks[0].deaths.mean == 4
    assert "if it is their total, delete it" in status_table.cautions(found, 2024)[0]


def test_names_match_loosely_and_a_misspelt_fishery_is_doubted(tmp_path):
    found = read(tmp_path, HEAD + "a ,Sink gillnet,2021,2,\nA,sink  Gillnet*,2022,4,\n")
    assert [(x.name, x.deaths.mean) for x in found.status.stocks[0].fisheries] == [
        ("Sink gillnet", 3)
    ]
    found = read(tmp_path, HEAD + "A,Gillnet,2021,2,\nA,Gilnet,2022,2,\n")
    assert '"Gillnet" and "Gilnet", which never share' in status_table.cautions(found, 2024)[0]
    assert found.status.stocks[0].largest_fisheries == ("Gillnet", "Gilnet")


NETS_AND_POTS = HEAD + series("Nets", [136, 92, 195]) + series("Pots", [9, 4, 13])


@pytest.mark.parametrize(
    ("deaths", "said"),
    [
        (HEAD + "Z,Nets,2021,2,\n", 'row 2: stock is "Z", which is not in the table of stocks'),
        (HEAD + "A,Nets,2021,2,\nA,nets,2021,3,\n", 'row 3: year is "2021", which repeats'),
        (HEAD + "A,Nets,2021,2,\n,Nets,2022,3,\n", 'stock is "", but every row needs one'),
        (HEAD + "A,Nets,2021,2,\nA,Nets,,3,\n", 'year is "", but every row needs one'),
        (HEAD + "A,#REF!,2021,2,\n", "a spreadsheet's error"),
        (HEAD + "A,Nets,2021,-2,\n", "must lie between 0 and"),
        (HEAD + "A,Nets,2021,none,\n", "Write 0 or NA"),
        (HEAD + "A,Nets,2021,<1,\n", "not a number. Write one number, or NA."),
        (HEAD + "A,Nets,2021,2,28\n", "For 28%, write 0.28"),
        (HEAD + "A,Nets,2017-2021,2,\n", "Give each year its own row"),
        (NETS_AND_POTS + "A,Nets,2203,2,\n", "over 50 years from the others. Correct it,"),
        (NETS_AND_POTS + series("Total", [500]), "looks like a total, but is not the sum"),
        (NETS_AND_POTS + series("Summe", [145, 96, 208]), "would count them twice"),
        ("stock,fishery,year,deaths\nA,Nets,2021,NA\n", "has no usable rows"),
        ("stock,gear,year,deaths\nA,Nets,2021,2\n", 'give --deaths-column fishery="...".'),
        ("stock,fishery,deaths\nA,Nets,2\n", 'give --deaths-column year="...";'),
        ("stock,fishery,year,deaths,M cv\nA,Nets,2021,2,1\n", '--deaths-column cv="M cv"'),
        ("stock,fishery,year,deaths,variance\nA,Nets,2021,2,1\n", "a column se with its square"),
        ("stock;fishery;year;deaths\nA;Nets;2021;1,200\n", 'give --deaths-decimal "."'),
    ],
)
def test_bad_deaths_get_one_fault_with_its_mend(tmp_path, deaths, said):
    with pytest.raises(InputError) as caught:
        read(tmp_path, deaths)
    (fault,) = caught.value.faults
    assert fault.startswith("deaths.csv")
    assert said in fault


@pytest.mark.parametrize(
    ("header", "cells", "said"),
    [
        ("listed", "maybe", "must be yes or no"),
        ("listed,depleted", "no,yes", 'but "depleted" is yes'),
        ("depleted", "yes", '--column listed="depleted"'),
        ("survey_yr", "2001", '--column survey_year="survey_yr"'),
        ("survey_year", "21", "the year of the last survey"),
        ("strategic", "no", "already has the column strategic"),
        ("area", "North\nA,1000,0.04,0.5,South", '--column stock="stock" --column stock="area"'),
    ],
)
def test_bad_stocks_are_listed_with_bad_deaths(tmp_path, header, cells, said):
    with pytest.raises(InputError) as caught:
        read(
            tmp_path,
            HEAD + "A,Nets,2021,-2,\n",
            f"stock,n_min,r_max,rf,{header}\nA,1000,0.04,0.5,{cells}\n",
        )
    of_stocks, of_deaths = caught.value.faults
    assert said in of_stocks
    assert of_deaths.startswith("deaths.csv, row 2")


def test_years_of_two_digits_cannot_hide_an_old_survey(tmp_path):
    stocks = "stock,n_min,r_max,rf,survey_year\nA,1000,0.04,0.5,2001\n"
    with pytest.raises(InputError, match="Write years in full"):
        read(tmp_path, HEAD + series("Nets", [1, 2], first=20), stocks)


def test_the_mend_for_sources_that_share_a_name_works(tmp_path):
    deaths = "stock,fishery,area,year,deaths,se\nA,Nets,North,2021,2,3\nA,Nets,South,2021,3,4\n"
    mend = '--deaths-column fishery="fishery" --deaths-column fishery="area"'
    with pytest.raises(InputError, match=mend):
        read(tmp_path, deaths)
    found = read(tmp_path, deaths, deaths_columns=["fishery=fishery", "fishery=area"])
    (stock,) = found.status.stocks
    assert (stock.deaths.mean, stock.deaths.cv) == pytest.approx((5, 1))
    assert stock.largest_fisheries == ("Nets South",)


def test_too_many_stocks_or_fisheries_are_refused(tmp_path):
    stocks = STOCKS + "".join(f"S{x},1000,0.04,0.5\n" for x in range(largest.STOCKS))
    deaths = HEAD + "".join(series(f"F{x}", [1]) for x in range(largest.FISHERIES_OF_A_STOCK + 1))
    with pytest.raises(InputError, match=r"(?s)over 10,000 stocks.*over 1,000 fisheries"):
        read(tmp_path, deaths, stocks)


@given(
    st.dictionaries(
        st.tuples(st.sampled_from("ABC"), st.sampled_from("xyz"), st.integers(2015, 2023)),
        st.none() | st.tuples(st.integers(0, 8), st.sampled_from([0.2, 0.5, 1.1])),
        max_size=50,
    )
)
def test_any_table_in_any_order_agrees_with_plain_loops(tmp_path_factory, records):
    records["A", "w", 2023] = 1, 0.5
    deaths = HEAD + "".join(
        ",".join(map(str, [*key, *(value or ("NA", ""))])) + "\n" for key, value in records.items()
    )
    stocks = STOCKS + "B,300,0.04,0.5\nC,100,0.04,0.5\n"
    found = read(tmp_path_factory.mktemp("any"), deaths, stocks).status
    means, variances = defaultdict(float), defaultdict(float)
    for source in {key[:2] for key in records}:
        last = max(key[2] for key in records if key[:2] == source)
        if recent := [
            x for year in range(last - 4, last + 1) if (x := records.get((*source, year)))
        ]:
            means[source[0]] += statistics.mean(x for x, _ in recent)
            killed = max(sum(x > 0 for x, _ in recent), 1)
            variances[source[0]] += sum((x * cv / killed) ** 2 for x, cv in recent)
    known = {x.name: x.deaths for x in found.stocks if x.deaths}
    assert {name: x.mean for name, x in known.items()} == pytest.approx(means)
    assert {name: x.variance for name, x in known.items()} == pytest.approx(variances)
    assert found.deaths_read.used + sum(found.deaths_read.left_out.values()) == len(records)


def test_the_guide_prints_what_it_shows(command, tmp_path):
    printed = []
    follow("status-table", tmp_path, lambda *words: printed.append(command(*words).stdout))
    guide = blocks((DOCS / "status-table.md").read_text("utf-8"))
    (shown,) = (text for language, _, text in guide if language == "text")
    assert set(shown.splitlines()) <= {line.rstrip() for line in printed[0].splitlines()}


def test_her_own_headers_encoding_and_decimal_mark_and_her_text_stays_text(command, tmp_path):
    (tmp_path / "s.csv").write_text("stock,n_min,r_max,rf\n=Świnia,1000,0.04,0.5\n", "utf-8")
    deaths = "Stado;Sieć;Rok;Martwe\n=Świnia;=1+1 [red]{0};2021;1,250\n"
    (tmp_path / "d.csv").write_text(deaths, "cp1250")
    columns = "stock=Stado", "fishery=Sieć", "year=Rok", "deaths=Martwe"
    options = [f"--deaths-column={x}" for x in columns]
    options += ["--deaths-decimal", ",", "--deaths-encoding", "cp1250"]
    done = command("pbr", "s.csv", "--deaths", "d.csv", *options, "--out", "o.csv")
    assert "=1+1 [red]{0}" in done.stdout
    (stock,), (fishery,) = rows_of(tmp_path / "o.csv"), rows_of(tmp_path / "o_fisheries.csv")
    assert stock["largest_fishery"] == fishery["fishery"] == "'=1+1 [red]{0}"
    assert (fishery["stock"], fishery["share_of_pbr"]) == ("'=Świnia", "0.125")
    assert "add --deaths" in command("pbr", "s.csv", *options, expect=2).stderr


def test_one_workbook_holds_both_tables(command, tmp_path):
    book = openpyxl.Workbook()
    sheets = {"Stocks": STOCKS, "Old": HEAD + "A,Nets,2021,2,", "New": HEAD + "A,Nets,2021,7,"}
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    book.save(tmp_path / "b.xlsx")
    both = "pbr", "b.xlsx", "--deaths", "b.xlsx"
    assert "give --deaths-sheet" in command(*both, expect=2).stderr
    assert command(*both, "--deaths-sheet", "New").stdout.count("70.0%") == 2


def test_neither_file_is_written_if_one_is_hers(tmp_path, written):
    (tmp_path / "out_fisheries.csv").write_text("mine")
    with pytest.raises(InputError, match="will not be replaced"):
        written(HEAD + series("Nets", [1]))
    assert (tmp_path / "out_fisheries.csv").read_text() == "mine"
    assert not (tmp_path / "out.csv").exists()
