"""Assessments from Python's own objects, and changed ones."""

import copy
import io
import pickle
import tomllib

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import bayesdolphin
from bayesdolphin import InputError, load
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.tables.held import HeldTable
from tests.evidence.tables.test_every_kind import SAMPLES
from tests.support import MATURITY, MODELS, OF_ONE_STOCK, PLAIN, summary
from tests.table_support import READERS, REQUIRED, SECTIONS


def frame(text, **options):
    return pd.read_csv(io.StringIO(text), **options)


def with_frames(part):
    """A file's keys, with a DataFrame for every table that they name."""
    if not isinstance(part, dict):
        return part
    return {
        key: pd.read_csv(MODELS / x) if key in ("file", "draws") else with_frames(x)
        for key, x in part.items()
    }


@pytest.mark.parametrize("file", OF_ONE_STOCK, ids=lambda file: file.stem)
def test_every_worked_file_gives_the_same_model_as_a_mapping_of_dataframes(file):
    mapped = load(with_frames(tomllib.loads(file.read_text("utf-8"))))
    for ours, theirs in zip(mapped.scenarios, load(file).scenarios, strict=True):
        assert digest(dict(ours.data.named())) == digest(dict(theirs.data.named()))
        assert digest(ours.model.likelihoods) == digest(theirs.model.likelihoods)
        for name, each in theirs.model.parameters.items():
            assert ours.model.parameters[name].prior.quantile(0.3) == each.prior.quantile(0.3)
        for mine, its in zip(ours.data.notes, theirs.data.notes, strict=True):
            assert (mine.used, mine.left_out) == (its.used, its.left_out)
            assert (mine.ledger.totals, mine.ledger.columns) == (
                its.ledger.totals,
                its.ledger.columns,
            )


@pytest.mark.parametrize(("kind", "table"), [(k, x) for k, each in SAMPLES.items() for x in each])
def test_every_kind_of_table_reads_the_same_from_a_dataframe(read, tmp_path, kind, table):
    held = HeldTable.of_frame(frame(table, dtype={"history": str}))
    section = SECTIONS[kind].model_validate({"file": held, **REQUIRED.get(kind, {})})
    assert digest(READERS[kind](section, tmp_path)) == digest(read(kind, table))


def test_a_mapping_gives_the_numbers_of_its_own_text(tmp_path):
    mapped = load(
        PLAIN
        | {
            "survival.max_age": np.int64(40),
            "abundance.estimate": {"dist": "lognormal", "interval": (3e3, 9e3), "probability": 0.9},
            "bycatch.fleets": {"nets": {"catch_rate": np.float32(2), "effort": {2020: 5, 2021: 7}}},
            "growth": None,
            "scenarios": {"ageless": {"survival.max_age": None}},
        }
    )
    assert mapped.scenario().model.biology.survival.max_age is None
    (tmp_path / "a.toml").write_text(mapped.text, "utf-8")
    results = (bayesdolphin.assess(x, draws=100) for x in (mapped, load(tmp_path / "a.toml")))
    assert summary(next(results)._stored) == summary(next(results)._stored)


def test_her_objects_are_neither_changed_nor_kept():
    table, draws = frame(MATURITY), np.linspace(2, 3, 30)
    reproduction = {"maturity": {"file": table}, "calving_interval": {"draws": draws}}
    keys = PLAIN | {"name": "A", "reproduction": reproduction, "scenarios": {"a": {"weight": 1}}}
    before = pickle.dumps(copy.deepcopy(keys))
    assessment = load(keys)
    assessment.changed(keys)
    assert pickle.dumps(copy.deepcopy(keys)) == before
    table["mature"], draws[:], keys["name"] = 0, 9, "B"
    later = pickle.loads(pickle.dumps(assessment)).changed({"year": 2020})
    assert (later.name, later.scenario().identity) == (
        "A",
        assessment.changed({"year": 2020}).scenario().identity,
    )
    assert later.scenario().model.parameters["calving_interval"].prior.support == (2, 3)


@pytest.mark.parametrize(
    "draws",
    [
        np.linspace(0.9, 0.98, 40),
        pd.Series(np.linspace(0.9, 0.98, 40), name="anything"),
        np.linspace(0.9, 0.98, 40).tolist(),
        pd.DataFrame({"adult": np.linspace(0.9, 0.98, 40), "other": 1.5}),
        xr.DataArray(np.linspace(0.9, 0.98, 40).reshape(4, 10), dims=("chain", "draw")),
    ],
    ids=lambda x: type(x).__name__,
)
def test_draws_may_be_any_array(draws):
    model = load(PLAIN).changed({"survival.adult": {"draws": draws}}).scenario().model
    assert np.array_equal(
        model.parameters["adult_survival"].prior.values, np.linspace(0.9, 0.98, 40)
    )


def test_columns_of_one_dataframe_keep_their_rows_together():
    table = pd.DataFrame({"s": np.linspace(0.9, 0.98, 40), "i": np.linspace(2, 4, 40)})
    keys = {
        "survival.adult": {"draws": table, "column": "s"},
        "reproduction.calving_interval": {"draws": table, "column": "i"},
    }
    drawn = bayesdolphin.assess(load(PLAIN).changed(keys), draws=100).tree["posterior"]
    assert np.allclose(drawn["calving_interval"], 2 + (drawn["adult_survival"] - 0.9) * 25)


def test_an_index_is_read_if_it_has_a_name_and_numbers_are_never_taken_for_thousands():
    table = pd.DataFrame({"estimate": [5.2, 4.875, None], "cv": 0.2}, index=[2020, 2021, 2022])
    surveys = load(PLAIN | {"abundance.surveys.file": table.rename_axis("year")}).scenario().data
    assert dict(surveys.named())["surveys"].estimate.tolist() == [5.2, 4.875]
    assert surveys.notes[0].left_out == {"no estimate": 1}
    with pytest.raises(InputError, match="year"):
        load(PLAIN | {"abundance.surveys.file": table})


def test_dates_are_read_as_dates(read, tmp_path):
    table = SAMPLES["photographs"][1]
    held = HeldTable.of_frame(frame(table, parse_dates=["date"]))
    section = SECTIONS["photographs"].model_validate({"file": held, "marked_share": 1})
    assert digest(READERS["photographs"](section, tmp_path)) == digest(read("photographs", table))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"survivel": {}}, "survivel is not a known key. Did you mean survival?"),
        ({"survival.adult": 95}, "Did you mean 0.95?"),
        ({"survival.adult": {0.9}}, "must be a number or a prior"),
        ({"survival.adult": np.full(30, 0.9)}, "must be a number or a prior"),
        ({"survival.adult": float("nan")}, "survival is a probability"),
        ({"survival.max_age": "forty"}, "must be a whole number"),
        ({"bycatch": 5}, "must be a table of keys"),
        ({"species": "harbour purpose"}, 'species is "harbour purpose".*Did you mean "harbour por'),
        ({"species": "cod"}, "Choose from: Amazon river dolphin"),
        ({"reproduction.maturity": frame(MATURITY)}, 'is a DataFrame. Give a table as {"file"'),
        ({"reproduction.maturity.file": frame(MATURITY)[["mature"]]}, 'no column "age".*mature'),
        ({"reproduction.maturity.file": pd.DataFrame()}, "is empty"),
        ({"reproduction.maturity.file": np.ones(3)}, "reproduction.maturity.file is"),
        ({"survival.adult": {"draws": np.ones((4, 10))}}, "must have one dimension"),
        ({"survival.adult": {"draws": np.full(30, 95)}}, "row 2: value is 95"),
        ({"survival.adult": 0.9, "survival": {"adult": 0.8}}, "survival is given twice"),
        ({"scenarios": ["a"]}, "must each be a table"),
    ],
)
def test_a_mistake_is_named(keys, said):
    with pytest.raises(InputError, match=said):
        load(PLAIN).changed(keys)


def test_what_is_no_assessment_is_refused():
    endless = {}
    endless["survival"] = endless
    for source, said in ((5, "not a int"), (None, "a path or a mapping"), (endless, "too deeply")):
        with pytest.raises(InputError, match=said):
            load(source)
    with pytest.raises(InputError, match="takes a mapping"):
        load(PLAIN).changed("year = 2020")


def test_a_change_is_laid_over_the_file_as_a_scenario_is(write):
    file = write("bycatch.annual = 5\nscenarios.rate.bycatch.rate = 0.01\nscenarios.same = {}")
    assessment = load(path=file)
    changed = assessment.changed({"scenarios": None, "bycatch": {"rate": 0.01}})
    assert changed.scenario().settings == assessment.scenario("rate").settings
    assert [each.name for each in assessment.scenarios] == ["rate", "same"]
    within = assessment.changed({"scenarios": {"rate": {"bycatch.annual": 5}}})
    assert within.scenario("rate").settings == assessment.scenario("same").settings


def test_a_change_keeps_the_tables_as_they_were_read(write, tmp_path):
    assessment = load(write('reproduction.maturity.file = "m.csv"', {"m.csv": MATURITY}))
    (tmp_path / "m.csv").rename(tmp_path / "other.csv")
    assert (
        assessment.changed({"year": 2020}).changed({"year": 2021}).scenario().data.notes[0].used
        == 7
    )
    moved = assessment.changed({"reproduction.maturity.file": "other.csv"})
    assert moved.scenario().data.notes[0].file == "other.csv"


def test_a_change_that_every_scenario_overrules_is_warned_of():
    dusky = load(MODELS / "dusky_dolphin.toml")
    with pytest.warns(UserWarning, match="Every scenario sets reproduction.calving_interval"):
        dusky.changed({"reproduction": {"calving_interval": 4, "gestation": 0.9}})
