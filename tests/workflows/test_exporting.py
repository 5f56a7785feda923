import shutil

import docx
import pytest

import bayesdolphin
from bayesdolphin.workflows import exporting
from bayesdolphin.workflows.result import Result
from tests.support import ROOT, UNCERTAIN

FIRST_RELEASE = ROOT / "tests/fixtures/format_1"


def everything(out):
    return {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}


@pytest.mark.long
@pytest.mark.thorough
def test_a_later_export_removes_its_stale_figures_and_keeps_hers(assess, tmp_path):
    out = tmp_path / "out"
    bayesdolphin.open_result(FIRST_RELEASE).export(out)
    earlier = set((out / "figures").iterdir())
    (out / "figures/map.png").write_bytes(b"hers")
    Result(assess(UNCERTAIN, draws=40)).export(out)
    count = len(docx.Document(out / "advice.docx").inline_shapes)
    assert len(list((out / "figures").iterdir())) == 2 * count + 1 < len(earlier)
    assert (out / "figures/map.png").read_bytes() == b"hers"


@pytest.mark.thorough
def test_the_command_needs_only_the_draws_and_spares_an_edited_document(command, tmp_path):
    (tmp_path / "run").mkdir()
    shutil.copy(FIRST_RELEASE / "posterior.nc", tmp_path / "run")
    assert "FAILED CHECK" in command("export", "run", expect=3).stdout  # it has too few draws
    out = tmp_path / "run/export"
    assert {x.name for x in out.glob("[!.]*")} == {"advice.docx", "tables.xlsx", "figures"}
    hers = docx.Document(out / "advice.docx")
    hers.add_paragraph("Dear Minister")
    hers.save(out / "advice.docx")
    before = everything(out)
    refusal = command("export", "run", expect=2).stderr
    assert "will not be replaced" in " ".join(refusal.split())
    command("export", "run/posterior.nc", "--out", "elsewhere", expect=3)
    assert everything(out) == before
    assert (tmp_path / "elsewhere/advice.docx").exists()


@pytest.fixture
def exported(tmp_path, monkeypatch):
    """An export whose content is not drawn."""
    files = {"advice.docx": b"old", "tables.xlsx": b"old", "figures/01.png": b"old"}
    with monkeypatch.context() as patched:
        patched.setattr(exporting, "exported_files", lambda _: files)
        bayesdolphin.open_result(FIRST_RELEASE).export(tmp_path)
    return tmp_path


def test_a_document_that_she_edited_stops_the_export(exported):
    (exported / "advice.docx").write_bytes(b"her words")
    before = everything(exported)
    with pytest.raises(bayesdolphin.InputError, match=r"advice\.docx .* will not be replaced"):
        bayesdolphin.open_result(FIRST_RELEASE).export(exported)
    assert everything(exported) == before


def test_a_failure_in_drawing_leaves_the_earlier_export_whole(exported, monkeypatch):
    def fail(*_):
        raise MemoryError

    before = everything(exported)
    monkeypatch.setattr(exporting.Gallery, "add", fail)
    with pytest.raises(MemoryError):
        bayesdolphin.open_result(FIRST_RELEASE).export(exported)
    assert everything(exported) == before


@pytest.mark.long
@pytest.mark.thorough
def test_an_export_is_marked_once_its_result_is_replaced(command, write, tmp_path):
    quick, mark = (
        ("--out", "r", "--draws", 100, "--no-report"),
        tmp_path / "r/export/OUT-OF-DATE.txt",
    )
    command("assess", write(), *quick)
    command("export", "r")
    assert "earlier assessment" not in command("assess", write(), *quick).stderr
    assert not mark.exists()
    assert "earlier assessment" in command("assess", write("survival.calf = 0.7"), *quick).stderr
    assert mark.exists()
    assert mark.with_name("advice.docx").exists()
    command("export", "r")
    assert not mark.exists()
