import contextlib
import csv
import json
import subprocess
import sys
from pathlib import Path

import arviz_stats
import h5py
import numpy as np
import pytest
import xarray as xr

import bayesdolphin
from bayesdolphin.basics.errors import explained
from bayesdolphin.results import summary_files
from bayesdolphin.results.folder import LEDGER
from tests.support import ROOT, UNCERTAIN


@pytest.fixture(scope="module")
def saved(dusky, tmp_path_factory):
    dusky.save(folder := tmp_path_factory.mktemp("saved"), report=False)
    return folder


def test_a_result_opens_as_it_was_saved(dusky, saved):
    opened = bayesdolphin.open_result(saved)
    assert opened._stored.findings == dusky._stored.findings
    for node in dusky.tree.descendants:
        xr.testing.assert_equal(opened.tree[node.path].to_dataset(), node.to_dataset())
    assert "Advice" in opened._repr_html_()


def test_arviz_reads_the_file(saved):
    with xr.open_datatree(saved / "posterior.nc", engine="h5netcdf") as tree:
        assert dict(tree["posterior"]["lambda"].sizes) == {"chain": 4, "draw": 1000, "scenario": 2}
        assert arviz_stats.rhat(tree, var_names=["lambda"])["lambda"].max() < 1.01
        assert tree["constant_data"]["maturity_examined"].sum() == 20


def test_the_summaries_agree_with_the_draws(dusky, saved):
    document = json.loads((saved / "summary.json").read_text(), parse_constant=pytest.fail)
    name, found = next(iter(document["scenarios"].items()))
    draws = dusky.tree["posterior"].sel(scenario=name)
    assert document["format"] == 1
    assert found["quantities"]["lambda"]["median"] == np.median(draws["lambda"])
    assert found["exceedance"]["half_rmax"] == np.mean(
        draws["bycatch_rate"].values > draws["rmax"].values / 2
    )
    assert found["bycatch_limit"] > 0
    assert found["years_to_halve"]["median"] is None
    rows = list(csv.reader((saved / "summary.csv").read_text().splitlines()))
    assert [name, "exceedance", "pbr", "value", str(found["exceedance"]["pbr"])] in rows


def test_the_same_seed_gives_the_same_numbers(load):
    first, again, other = (
        bayesdolphin.assess(load(UNCERTAIN), draws=50, seed=seed) for seed in (7, 7, 8)
    )
    assert first.summary().equals(again.summary())
    assert not first.summary().equals(other.summary())
    assert first.tree["posterior"].sizes["draw"] == 13


@pytest.mark.parametrize("damage", ["truncated", "flipped", "text", "newer", "foreign", "absent"])
def test_a_bad_result_is_refused_with_its_cause(saved, tmp_path, damage):
    file, content = tmp_path / "posterior.nc", (saved / "posterior.nc").read_bytes()
    with h5py.File(saved / "posterior.nc") as intact:
        at = intact["posterior/lambda"].id.get_chunk_info(0).byte_offset + 9
    changed = {
        "truncated": content[:90_000],
        "text": b"hello",
        "flipped": content[:at] + b"?!" + content[at + 2 :],
    }
    if damage != "absent":
        file.write_bytes(changed.get(damage, content))
    if damage in ("newer", "foreign"):
        with h5py.File(file, "a") as opened:
            opened.attrs["format" if damage == "newer" else "generator"] = 2
    words = {"newer": "Upgrade", "foreign": "not a result", "absent": "no saved result"}
    with pytest.raises(bayesdolphin.InputError, match=words.get(damage, "damaged")):
        bayesdolphin.open_result(tmp_path)


@pytest.mark.parametrize("release", ["format_1", "format_1_with_options"])
def test_format_1_still_opens_whole(release):
    result = bayesdolphin.open_result(ROOT / "tests/fixtures" / release)
    stored = json.loads((ROOT / "tests/fixtures" / release / "summary.json").read_text())
    today = json.loads(
        summary_files.strict_json(summary_files.summary_document(result._stored.findings))
    )
    for name, found in stored["scenarios"].items():
        assert found.items() <= today["scenarios"][name].items()
    assert "the limit is" in result.report().lower().split('class="lead"')[1].split("</p>")[0]


def test_an_old_result_tells_a_plan_from_todays_bycatch():
    words = repr(bayesdolphin.open_result(ROOT / "tests/fixtures/format_1_with_options"))
    assert "That is said of the planned bycatch." in words
    assert words.split("\n")[1].startswith("Bycatch is too high")


@pytest.mark.parametrize("release", ["format_1", "format_1_with_options"])
def test_the_assessment_file_of_format_1_still_loads(release):
    assessment = bayesdolphin.load(ROOT / "tests/fixtures" / release / "assessment.toml")
    assert len(assessment.scenarios) == 2


def test_text_cannot_act_as_a_formula():
    written = summary_files.csv_bytes(["=a"], [["+x", "@y", " =z", "-3.5", -3.5, "fine"]]).decode()
    assert written == "'=a\n'+x,'@y,' =z,-3.5,-3.5,fine\n"


def test_a_library_that_will_not_load_is_not_called_a_damaged_result(monkeypatch):
    monkeypatch.setitem(sys.modules, "h5netcdf", None)
    with pytest.raises(ImportError) as caught:
        bayesdolphin.open_result(Path(__file__).parents[1] / "fixtures/format_1")
    assert "Install bayesdolphin again" in explained(caught.value)[0]


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["summary.csv", "report.html"])
def test_an_edit_in_a_copy_without_its_ledger_is_neither_replaced_nor_removed(
    dusky, tmp_path, name
):
    dusky.save(tmp_path)
    (tmp_path / LEDGER).unlink()
    edited = (tmp_path / name).read_bytes() + b"her note"
    (tmp_path / name).write_bytes(edited)
    with contextlib.suppress(bayesdolphin.InputError):
        dusky.save(tmp_path, report=False)
    assert (tmp_path / name).read_bytes() == edited


def test_such_a_copy_of_an_earlier_release_is_kept_under_another_name(dusky, tmp_path):
    edits = {
        "summary.csv": b"scenario,section,name,statistic,value\nher note",
        "report.html": b'<meta name="generator" content="bayesdolphin">her note',
    }
    for name, content in edits.items():
        (tmp_path / name).write_bytes(content)
    dusky.save(tmp_path, report=False)
    assert {x.read_bytes() for x in tmp_path.glob("*-earlier-*")} == set(edits.values())


def test_an_unedited_copy_without_its_ledger_is_simply_replaced(dusky, tmp_path):
    dusky.save(tmp_path, report=False)
    (tmp_path / LEDGER).unlink()
    dusky.save(tmp_path, report=False)
    assert len(list(tmp_path.glob("[!.]*"))) == 3


def test_a_result_that_another_program_holds_open_is_read(dusky, tmp_path):
    dusky.save(tmp_path, report=False)
    holding = "import h5py, sys; file = h5py.File(sys.argv[1], 'r+'); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-c", holding, tmp_path / "posterior.nc"], **pipes
    ) as it:
        it.stdout.readline()
        opened = bayesdolphin.open_result(tmp_path)
        it.communicate(b"\n")
    assert opened._stored.findings == dusky._stored.findings
