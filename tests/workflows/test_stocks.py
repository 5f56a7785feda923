"""Several stocks in one file, and in one table."""

import csv
import io
import json
import tomllib
import zipfile

import docx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayesdolphin
from bayesdolphin.files.inputs import read_inputs
from bayesdolphin.files.stocks import typed_in, with_stock
from bayesdolphin.report.stocks.table import stocks_table
from bayesdolphin.results.overview import read_overview
from bayesdolphin.workflows import batch
from bayesdolphin.workflows.exporting import export_stocks
from bayesdolphin.workflows.runs import Options
from bayesdolphin.workflows.workers import Workers
from tests.report.test_page import HOSTILE
from tests.support import FIVE_AREAS, UNCERTAIN, inline, toml

SHARED = f"{UNCERTAIN}projection = {{ depletion = 0.7, years = 10 }}\nyear = 2026\n"


@pytest.fixture
def assessed(tmp_path):
    """The overview of a file with these stocks, which is assessed into the folder "out"."""

    def assessed(stocks, shared=SHARED, draws=100, **how):
        file = tmp_path / "areas.toml"
        file.write_text(f"{toml(shared)}stocks = {inline(stocks)}", "utf-8")
        how = batch.Batch(Options(draws), Workers(1), with_report=False, **how)
        return batch.assess_stocks(read_inputs(file), tmp_path / "out", how)[0]

    return assessed


def rows(folder):
    return list(csv.DictReader(io.StringIO((folder / "stocks.csv").read_text("utf-8-sig"))))


def test_each_stock_equals_its_own_file_and_has_all_the_scenarios(assessed, load, tmp_path):
    scenarios = "scenarios.a = {}\nscenarios.b.reproduction.calving_interval = 3\n"
    own = {"north": "bycatch.annual = 30", "south": "survival.calf = 0.7\nabundance.year = 2020"}
    assessed({name: tomllib.loads(keys) for name, keys in own.items()}, SHARED + scenarios)
    for (name, keys), row in zip(own.items(), rows(tmp_path / "out"), strict=True):
        alone = load(SHARED + scenarios).changed(tomllib.loads(keys))
        alone, saved = bayesdolphin.assess(alone, draws=100), tmp_path / "out" / name
        assert bayesdolphin.open_result(saved).summary().equals(alone.summary())
        assert list(row) == [
            "stock",
            "abundance",
            "abundance_year",
            "lambda",
            "bycatch",
            "pbr",
            "limit",
            "cut",
            "risk",
            "verdict",
        ]
        for key, figure in alone.advice().loc["a"].items():
            assert row[key] == str(figure), key
    assert [x["abundance_year"] for x in rows(tmp_path / "out")] == ["2026", "2020"]


def test_totals_add_the_stocks_as_independent_in_any_order(assessed):
    def normal(mean, sd):
        return {"dist": "normal", "mean": mean, "sd": sd}

    stocks = {
        name: {
            "abundance": {"estimate": normal(9000, sd)},
            "bycatch": {"annual": normal(90, sd / 100)},
        }
        for name, sd in zip("abc", (300, 400, 1200), strict=True)
    }
    found, backwards = (
        assessed(dict(x), "", 4000) for x in (stocks.items(), reversed(stocks.items()))
    )
    for quantity, scale in (("abundance", 1), ("bycatch", 100)):
        total, count = found.total(quantity)
        exact = 27_000 + np.array([-1.645, 0, 1.645]) * 1300  # and not their sum, 1,900
        assert scale * np.array([*vars(total).values()]) == pytest.approx(exact, abs=60)
        assert vars(backwards.total(quantity)[0]) == pytest.approx(vars(total))
        assert count == 3
    table = stocks_table(found)
    assert dict(zip(table.header, table.rows[-1], strict=True))["Limit"] == "-"


def test_a_weighted_stock_adds_its_scenarios_by_their_weights(assessed):
    rivals = {"few": {"weight": 9}, "many": {"weight": 1, "bycatch": {"annual": 1000}}}
    found = assessed(
        {"a": {"scenarios": rivals}, "b": {}}, "abundance.estimate = 9000\nbycatch.annual = 10"
    )
    assert vars(found.total("bycatch")[0]) == {"q05": 20, "median": 20, "q95": 1010}


def test_a_stock_that_fails_stands_as_failed_and_its_old_result_is_not_used(assessed, tmp_path):
    assessed({"good": {}, "bad": {}})
    found = assessed({"good": {}, "bad": {"survival": {"adult": 95}}})
    assert 'areas.toml, stock "bad": survival.adult is 95' in found.entries[1].listed.faults[0]
    assert [x["verdict"] for x in rows(tmp_path / "out")][1] == "failed"
    assert [bool(x.findings) for x in read_overview(tmp_path / "out").entries] == [True, False]
    assert "of 1 only" in stocks_table(found).rows[-1][1]


@pytest.mark.parametrize(
    ("stocks", "words"),
    [
        ({"North": {}, "north": {}}, "would share a folder"),
        ({"a/b": {}, "a:b": {}}, "would share a folder"),
        ({"é": {}, "e\u0301": {}}, "would share a folder"),
        ({"stocks.csv": {}}, "the output stocks.csv"),
        ({"a": 3}, "must each be a table"),
        ({" ": {}}, "a name is one line"),
        ({str(x): {} for x in range(501)}, "the limit is 500"),
    ],
)
def test_bad_stocks_are_refused_before_anything_is_written(assessed, tmp_path, stocks, words):
    with pytest.raises(bayesdolphin.InputError, match=words):
        assessed(stocks)
    assert not (tmp_path / "out").exists()


def test_load_asks_which_stock_and_names_the_choices():
    with pytest.raises(bayesdolphin.InputError, match=r'Name one .* "North coast", "Outer bank"'):
        bayesdolphin.load(FIVE_AREAS)
    with pytest.raises(bayesdolphin.InputError, match="Did you mean Estuary"):
        bayesdolphin.load(FIVE_AREAS, stock="estuary")
    mapping = tomllib.loads(FIVE_AREAS.read_text("utf-8"))
    mapping["stocks"]["Estuary"]["bycatch.effort_multiplier"] = 1
    one, other = (bayesdolphin.load(x, stock="Estuary") for x in (FIVE_AREAS, mapping))
    assert one.name == other.name == "Made-up coastal dolphin: Estuary"
    assert one.scenario().settings == other.scenario().settings


@pytest.mark.thorough
def test_names_stay_text_and_inside_the_folder(assessed, tmp_path):
    names = [HOSTILE, "=1+1", "../up", "aux", "javascript:alert(1)"]
    found = assessed({name: {} for name in names}, draws=20)
    out = tmp_path / "out"
    assert [(out / x.listed.folder).resolve().parent for x in found.entries] == [out] * 5
    assert "aux" not in [x.listed.folder for x in found.entries]
    assert (out / "index.html").read_text("utf-8").count("<script") == 1
    assert rows(out)[1]["stock"] == "'=1+1"
    export_stocks(read_overview(out), out, out / "export")
    document = docx.Document(out / "export/advice.docx")
    assert [row.cells[0].text for row in document.tables[0].rows][1:] == [*names, "Total"]
    headings = [x.text for x in document.paragraphs if x.style.name == "Heading 1"]
    assert headings == ["The stocks", "Contents", *names]


def test_a_stocks_archive_has_only_its_own_tables(assessed, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text("year,bycatch,cv\n2025,30,0.2\n")
    stocks = {x: {"bycatch": {"estimates": {"file": f"{x}.csv"}}} for x in "ab"}
    assessed(stocks, draws=20, with_archive=True)
    whole, own = (zipfile.ZipFile(tmp_path / x / "inputs.zip") for x in ("out", "out/b"))
    assert whole.namelist() == ["areas.toml", "data/a.csv", "data/b.csv"]
    assert own.namelist() == ["areas.toml", "data/b.csv"]


_PRIORS = st.sampled_from(
    [3, {"dist": "gamma", "mean": 5, "cv": 1}, {"dist": "gamma", "mean": 5, "sd": 2}]
)
_SECTION = st.dictionaries(st.sampled_from(["annual", "rate", "effort_multiplier"]), _PRIORS)
_SCENARIOS = st.dictionaries(
    st.sampled_from("xyz"), st.sampled_from([{}, {"bycatch": "none"}, {"bycatch": {"rate": 1}}])
)
_KEYS = st.fixed_dictionaries({}, optional={"bycatch": _SECTION, "scenarios": _SCENARIOS})


@given(_KEYS, _KEYS, _KEYS, _KEYS)
def test_whatever_a_stock_becomes_the_others_stay_as_they_were(shared, one, other, edited):
    document = shared | {"stocks": {"one": one, "other": other}}
    changed = with_stock(document, "one", edited := {"name": "one"} | edited)
    assert typed_in(changed, "one") == edited
    assert typed_in(changed, "other") == typed_in(document, "other")


@pytest.mark.thorough
def test_the_five_areas_from_the_command_line_to_one_document(command, tmp_path):
    done = command("assess", FIVE_AREAS, "--draws", 400, "--no-report", "--archive", "--out", "out")
    assert 'Bycatch is too high for 2 of the 5 stocks: "Outer bank" and "Estuary".' in done.stdout
    assert len(json.loads((tmp_path / "out/stocks.json").read_text())["stocks"]) == 5
    assert command("verify", "out").stdout.count("is reproduced exactly") == 5
    command("export", "out")
    assert len(list((tmp_path / "out/export/figures").glob("*.png"))) == 6
