"""Archives of a result's inputs, and running them again."""

import json
import zipfile
from dataclasses import replace

import pytest

import bayesdolphin
from bayesdolphin.files.archive import packed
from bayesdolphin.files.inputs import read_inputs
from bayesdolphin.results.verification import differences
from bayesdolphin.workflows import batch
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options, quiet
from bayesdolphin.workflows.verifying import verify
from bayesdolphin.workflows.workers import Workers
from tests.support import UNCERTAIN, toml

STOCK = UNCERTAIN.replace("bycatch.annual", "# bycatch") + (
    'bycatch.estimates.file = "b.csv"\nprojection = { depletion = 0.7, years = 10 }'
)
TABLE = "year,bycatch,cv\n2025,30,0.2\n"


@pytest.fixture
def saved(write, tmp_path):
    def saved(with_archive=True):
        file = write(STOCK, {"b.csv": TABLE})
        file.write_text(f"# Her note\n{file.read_text()}")
        how = batch.Batch(Options(400, seed=7), Workers(1), quiet, False, with_archive)
        batch.assess_one(read_inputs(file), tmp_path / "out", how)
        return tmp_path / "out"

    return saved


def repacked(folder, changes):
    with zipfile.ZipFile(folder / "inputs.zip") as archive:
        files = {name: archive.read(name) for name in archive.namelist()} | changes
    (folder / "inputs.zip").write_bytes(packed({k: x for k, x in files.items() if x}))


def test_an_archive_reruns_exactly_when_its_sources_are_gone(saved, tmp_path):
    out = saved()
    for name in ("stock.toml", "b.csv"):
        (tmp_path / name).unlink()
    assert verify(out, quiet) == []
    assert "# Her note" in bayesdolphin.load(out / "inputs.zip").text


def test_an_archive_is_written_only_if_asked_and_is_never_left_stale(saved):
    assert (saved() / "inputs.zip").exists()
    out = saved(with_archive=False)
    assert not (out / "inputs.zip").exists()
    with pytest.raises(bayesdolphin.InputError, match="assess --archive"):
        verify(out, quiet)


def test_a_changed_table_and_an_edited_summary_are_found(saved):
    out = saved()
    summary = json.loads((out / "summary.json").read_text())
    summary["scenarios"]["base"]["sustainable_bycatch"] = 500
    (out / "summary.json").write_text(json.dumps(summary))
    repacked(out, {"data/b.csv": TABLE.replace("30", "45").encode()})
    found = {each.subject: each.matters for each in verify(out, quiet)}
    assert found["base: bycatch"]
    assert found["base: data.estimates"] is False
    assert found["summary.json was edited: scenarios.base.sustainable_bycatch"]
    assert "base: lambda" not in found


def test_other_random_draws_and_versions_are_listed_but_do_not_matter(load):
    assessment = load(STOCK, {"b.csv": TABLE})
    first, *others = (run(assessment, Options(400, seed)).findings for seed in range(6))
    older = replace(first, provenance=replace(first.provenance, versions={"numpy": "1.0"}))
    for other in others:
        found = list(differences(older, other))
        assert {"version of numpy", "base: limit"} <= {each.subject for each in found}
        assert [each for each in found if each.matters] == []


def test_an_archive_that_is_damaged_or_lacks_a_table_is_refused(saved, tmp_path, monkeypatch):
    out = saved()
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data").mkdir()
    (tmp_path / "data/b.csv").write_text(TABLE)  # which is not the archive's, and must not serve
    repacked(out, {"data/b.csv": None})
    with pytest.raises(bayesdolphin.InputError, match=r"inputs\.zip lacks the table data/b\.csv"):
        verify(out, quiet)
    (out / "inputs.zip").write_bytes((out / "inputs.zip").read_bytes()[:90])
    with pytest.raises(bayesdolphin.InputError, match=r"inputs\.zip is damaged"):
        verify(out, quiet)


@pytest.mark.parametrize("stored", ["captures_été.csv", "captures_e\u0301te\u0301.csv"])
def test_accented_names_are_found_as_the_program_zip_writes_them(tmp_path, stored):
    stand_in = "x" * len(stored.encode())  # an ASCII name is not marked as UTF-8
    text = toml(STOCK.replace("b.csv", "captures_été.csv")).encode()
    content = packed({"a.toml": text, stand_in: TABLE.encode()})
    (tmp_path / "a.zip").write_bytes(content.replace(stand_in.encode(), stored.encode()))
    assert bayesdolphin.load(tmp_path / "a.zip").scenario().data.notes[0].used == 1


@pytest.mark.thorough
def test_verify_ends_with_3_and_assessing_an_archive_in_place_keeps_it(saved, command):
    out = saved()
    command("assess", out / "inputs.zip", "--out", out, "--draws", 400, "--no-report")
    repacked(out, {"data/b.csv": TABLE.replace("30", "45").encode()})
    assert "is not reproduced" in command("verify", out, expect=3).stdout
