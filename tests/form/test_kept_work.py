import io
import shutil
import tomllib
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayesdolphin
from bayesdolphin import InputError
from bayesdolphin.app.drafting import opening
from bayesdolphin.app.drafting.draft import Draft
from bayesdolphin.app.drafting.kept_drafts import DraftFolder
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.evidence.surveys import SurveysEvidence
from tests.support import FIVE_AREAS, MODELS, OF_ONE_STOCK, ROOT, toml

WORKED = OF_ONE_STOCK
SURVEYS = "year,estimate,cv\n2020,800,0.2\n"
STOCK = toml('abundance.surveys.file = "data/s.csv"')


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def download(she):
    return opening.bundle(she.view.draft, she.view.store)


def comments(text):
    return [line[line.index("# ") :] for line in text.splitlines() if "# " in line]


@pytest.mark.parametrize("file", WORKED, ids=lambda file: file.stem)
def test_a_download_says_what_the_file_said_and_opens_whole(she, file, tmp_path):
    def meaning(assessment):
        return [
            (
                x.name,
                digest(dict(x.data.named())),
                [y.stated_as for y in x.model.parameters.values() if not y.source],
            )
            for x in assessment.scenarios
        ]

    she.workspace.open_file(file)
    text, content = she.view.draft.text, download(she)
    assert text == file.read_text("utf-8").replace('"../data/', '"data/')
    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path / "out")
    she.open({"download.zip": content})
    assert she.view.draft.text == text
    copies = bayesdolphin.load(tmp_path / "out" / file.name), she.view.examination.assessment
    assert meaning(copies[0]) == meaning(copies[1]) == meaning(bayesdolphin.load(file))


def test_a_comment_stays_beside_its_key_or_else_goes_to_the_end(she):
    she.workspace.open_file(MODELS / "dusky_dolphin.toml")
    she.type("reproduction.gestation", "0.9")
    she.do("raise scenario", "1")
    she.do("answer", "reproduction", "age_at_first_birth")
    lines = [" ".join(line.split()) for line in she.view.draft.text.splitlines()]
    assert "gestation = 0.9 # years: the paper's 12 months" in lines
    assert lines[-1] == "# the 20 females of Table 2"
    assert [x[:32] for x in lines if x.startswith("[scenarios")] == [
        f'[scenarios."Calving every {x} year' for x in "32"
    ]


def places_in(part, place=()):
    for key, value in part.items():
        yield (*place, key)
        if isinstance(value, dict):
            yield from places_in(value, (*place, key))


@given(file=st.sampled_from(WORKED), data=st.data())
def test_after_any_edits_the_text_is_the_document_and_has_every_comment(file, data):
    text = file.read_text("utf-8")
    draft = Draft(file.name, text, tomllib.loads(text))
    new = st.sampled_from([None, 2, "a # b", [1, {"a": 1}], {}, {"file": "x", "é": {"b": 0.5}}])
    for _ in range(3):
        place = data.draw(st.sampled_from(list(places_in(draft.document))))
        draft = draft.with_own(
            "", place + data.draw(st.sampled_from([(), ("new",)])), data.draw(new)
        )
    assert tomllib.loads(draft.text) == draft.document
    assert all(comment in draft.text for comment in comments(text))


@pytest.mark.parametrize(
    "files",
    [
        {"a.toml": STOCK, "data/s.csv": SURVEYS, "old/s.csv": "wrong"},
        {"My stock/a.toml": STOCK, "My stock/data/s.csv": SURVEYS, "__MACOSX/._a.toml": ""},
        {"../../a.toml": STOCK, "../../s.csv": SURVEYS, "../../../other.txt": "x", "/b": "x"},
    ],
)
def test_a_zip_is_unpacked_only_into_the_drafts_own_folder(she, tmp_path, files):
    she.open({"a.zip": zipped(files)})
    assert list(
        she.view.examination.assessment.scenario().data.get(SurveysEvidence).data.estimate
    ) == [800]
    written = {x.relative_to(tmp_path).as_posix() for x in tmp_path.rglob("*") if x.is_file()}
    own = f"drafts/{she.workspace.folder.path.name}"
    assert written == {"upload 0", f"{own}/lock", f"{own}/draft.json", f"{own}/data/s.csv"}


SOUND = {"a.toml": STOCK, "data/s.csv": SURVEYS}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: zipped(SOUND)[:-30], "is damaged"),
        (lambda: zipped(SOUND, zipfile.ZIP_STORED).replace(b",800,", b",900,"), "is damaged"),
        (lambda: b"", "is damaged"),
        (lambda: zipped({"s.csv": SURVEYS}), "exactly one assessment file"),
        (lambda: zipped(SOUND | {"b.toml": STOCK}), "exactly one assessment file"),
        (lambda: zipped({"a.toml": "name = "}), "is not valid TOML"),
        (lambda: zipped({"a.toml": " " * 1_100_000}), "the limit is 1 MB"),
        (lambda: zipped(SOUND | {"x": bytes(101_000_000)}), "Unpacked, a.zip has 101.0 MB"),
        (lambda: zipped(SOUND | {str(x): "" for x in range(999)}), "holds 1,001 files"),
        (lambda: zipped(SOUND, zipfile.ZIP_BZIP2), "an unusual way"),
        (lambda: zipped(SOUND | {"data/./s.csv": ""}), "two files of one name"),
    ],
)
def test_a_bad_zip_gets_a_clear_message_and_her_work_stays(she, tmp_path, content, words):
    she.type("name", "Mine")
    with pytest.raises(InputError, match=words):
        she.open({"a.zip": content()})
    assert she.document["name"] == "Mine"
    assert list((tmp_path / "drafts").iterdir()) == [she.workspace.folder.path]


@given(place=st.integers(0, len(zipped(SOUND)) - 1), byte=st.integers(0, 255))
def test_no_damage_to_a_zip_gives_other_numbers_or_a_crash(restart, place, byte):
    content, she = bytearray(zipped(SOUND)), restart()
    content[place] = byte
    try:
        she.open({"a.zip": bytes(content)})
    except InputError:
        return
    found = she.view.examination.assessment
    assert (
        list(found.scenario().data.get(SurveysEvidence).data.estimate) == [800]
        if found
        else she.told
    )
    she.workspace.close()


@pytest.fixture
def left(she):
    """The folder of a draft with a table, a question not yet answered, and a value set aside."""
    she.do("answer", "abundance", "estimate")
    she.type("abundance.estimate", "4 000")
    she.do("answer", "abundance", "surveys")
    she.upload("abundance.surveys.file", SURVEYS, "s.csv")
    she.do("answer", "bycatch", "annual")
    she.type("bycatch.annual", "1,000")
    folder = she.workspace.folder.path
    she.workspace.close()
    return folder


def assert_whole(she):
    she.press("1")
    assert list(
        she.view.examination.assessment.scenario().data.get(SurveysEvidence).data.estimate
    ) == [800]
    she.do("answer", "abundance", "estimate")
    assert she.view.typed(she.view.field("abundance.estimate")).texts["low"] == "4 000"


def test_a_draft_is_offered_again_as_she_left_it(left, restart):
    she = restart()
    assert [(x.folder, x.name) for x in she.workspace.other_drafts] == [
        (left.name, "Dusky dolphin")
    ]
    she.do("resume", left.name)
    assert_whole(she)


def test_a_draft_of_format_1_opens(restart, tmp_path):
    shutil.copytree(ROOT / "tests/fixtures/draft_1", tmp_path / "drafts/draft-000000000001")
    (she := restart()).do("resume", "draft-000000000001")
    assert_whole(she)


def test_only_a_draft_that_she_has_changed_is_kept(she):
    she.do("start", "", "killer whale")
    assert she.workspace.other_drafts == []
    she.type("name", "Mine")
    she.do("close")
    assert [each.name for each in she.workspace.other_drafts] == ["Mine"]


@pytest.mark.parametrize("damage", [b"", b'{"format": 1', b"[]", b"\xff\x00"])
def test_a_damaged_draft_gets_a_clear_message_and_her_work_stays(left, restart, damage):
    (left / "draft.json").write_bytes(damage)
    (she := restart()).do("start", "", "killer whale")
    assert [each.name for each in she.workspace.other_drafts] == [None]
    with pytest.raises(InputError, match="That draft is damaged"):
        she.do("resume", left.name)
    assert she.document["name"] == "Killer whale"
    assert (left / "data/s.csv").read_text() == SURVEYS


def test_a_drafts_table_that_has_changed_on_the_disk_is_not_used(left, restart):
    (left / "data/s.csv").write_text(SURVEYS[:-2])
    (she := restart()).do("resume", left.name)
    assert "The draft's copy of s.csv is damaged. Upload it again." in she.told
    she.upload("abundance.surveys.file", SURVEYS, "s.csv")
    assert_whole(she)


def test_a_draft_that_another_app_has_open_is_left_alone(left, restart):
    (she := restart()).do("resume", left.name)
    for action in ("resume", "delete draft"):
        with pytest.raises(InputError, match="open in another app"):
            restart().do(action, left.name)
    she.do("close")
    with pytest.raises(InputError, match="no longer there"):
        she.do("delete draft", "..")
    she.do("delete draft", left.name)
    assert not left.exists()


def test_a_full_disk_is_told_and_costs_nothing(she, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(DraftFolder, "save", fail)
    she.type("name", "Mine")
    assert "could not be saved: No space left" in she.workspace.unsaved
    for action in (("close",), ("start", "", "killer whale")):
        with pytest.raises(InputError, match="stays open"):
            she.do(*action)
    assert she.document["name"] == "Mine"


def test_one_stock_is_edited_and_the_download_and_the_draft_keep_the_others(she, restart, tmp_path):
    she.workspace.open_file(FIVE_AREAS)
    assert she.workspace.editable is None
    she.do("open stock", "", "3")
    she.type("bycatch.annual", how="90", low="3", high="3")
    assert she.view.examination.faults == []
    she.do("open stock", "", "0")
    (tmp_path / "a.zip").write_bytes(download(she))
    for stock in she.view.draft.stocks:
        now, before = (
            bayesdolphin.load(x, stock=stock).scenario().settings
            for x in (tmp_path / "a.zip", FIVE_AREAS)
        )
        assert now == before | ({"bycatch.annual": "3"} if stock == "Estuary" else {})
    assert comments(FIVE_AREAS.read_text()) == comments(she.view.draft.whole_text)
    folder, text = she.workspace.folder.path.name, she.view.draft.whole_text
    she.do("close")
    (again := restart()).do("resume", folder)
    assert (again.view.draft.stock, again.view.draft.whole_text) == ("North coast", text)
