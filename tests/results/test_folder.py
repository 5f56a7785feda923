import errno
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from bayesdolphin.basics.errors import InputError
from bayesdolphin.results import folder

OLD, NEW = ({name: f"{age} {name}".encode() for name in "abc"} for age in ("old", "new"))


@pytest.fixture
def out(tmp_path):
    folder.write(tmp_path / "out", OLD)
    return tmp_path / "out"


def visible(out):
    return {path.name: path.read_bytes() for path in out.glob("[!.]*")}


def test_our_files_are_replaced_or_removed_and_others_kept(out):
    (out / "notes").write_bytes(b"hers")
    folder.write(out, {"a": b"1", "b": None, "notes": None})
    assert visible(out) == {"a": b"1", "c": OLD["c"], "notes": b"hers"}
    assert folder.is_intact(out, "ac")
    assert not folder.is_intact(out, "b")


@pytest.mark.parametrize("name", ["b", "hers"])
def test_a_file_that_she_wrote_or_edited_is_never_replaced(out, contents, name):
    (out / name).write_bytes(b"her work")
    before = contents(out)
    with pytest.raises(InputError, match="will not be replaced"):
        folder.write(out, NEW | {name: b"ours"})
    assert contents(out) == before


def test_a_link_is_not_followed(out, tmp_path):
    (tmp_path / "target").write_bytes(OLD["a"])
    (out / "a").unlink()
    (out / "a").symlink_to(tmp_path / "target")
    with pytest.raises(InputError, match="will not be replaced"):
        folder.write(out, NEW)


@pytest.mark.parametrize(("owner", "step"), [(os, "fsync"), (Path, "replace")])
@pytest.mark.parametrize(
    "failure",
    [
        OSError(errno.ENOSPC, "No space left"),
        OSError(errno.EROFS, "Read-only"),
        KeyboardInterrupt(),
    ],
)
def test_a_failure_midway_leaves_the_old_result_whole(
    out, contents, monkeypatch, owner, step, failure
):
    before, real, calls = contents(out), getattr(owner, step), []

    def fail_third(*given):
        calls.append(given)
        if len(calls) == 3:
            raise failure
        return real(*given)

    monkeypatch.setattr(owner, step, fail_third)
    with pytest.raises(InputError if isinstance(failure, OSError) else KeyboardInterrupt):
        folder.write(out, NEW)
    assert contents(out) == before
    assert not [path for path in out.iterdir() if path.is_dir()]


def test_ctrl_c_waits_until_all_files_have_moved(out, monkeypatch):
    real = Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda *given: signal.raise_signal(signal.SIGINT) or real(*given)
    )
    with pytest.raises(KeyboardInterrupt):
        folder.write(out, NEW)
    assert visible(out) == NEW


@pytest.mark.parametrize("name", ["SIGHUP", "SIGTERM", "SIGQUIT"])
def test_so_does_a_hang_up(out, monkeypatch, name):
    number, real, seen = getattr(signal, name), Path.replace, []
    before = signal.signal(number, lambda *_: seen.append(visible(out)))
    monkeypatch.setattr(Path, "replace", lambda *x: signal.raise_signal(number) or real(*x))
    try:
        folder.write(out, NEW)
    finally:
        signal.signal(number, before)
    assert seen
    assert all(each == NEW for each in seen)


def test_runs_into_one_folder_never_mix(out):
    def run(number):
        folder.write(out, dict.fromkeys("abc", str(number).encode()))

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(run, range(24)))
    assert len(set(visible(out).values())) == 1


def test_a_file_in_the_way_is_found_before_any_work(out):
    with pytest.raises(InputError, match="is a file"):
        folder.require_writable(out / "a" / "deeper", ["x"])


@pytest.fixture
def open_in_excel(monkeypatch):
    """Windows's answer when a file named "b" is renamed or replaced."""
    real = Path.rename

    def rename(path, target):
        if path.name == "b":
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        return real(path, target)

    monkeypatch.setattr(Path, "rename", rename)


@pytest.mark.usefixtures("out", "open_in_excel")
def test_a_file_that_is_held_open_is_named_at_the_start_and_loses_nothing_at_the_end(out):
    with pytest.raises(InputError, match="b is open in another program"):
        folder.require_writable(out, NEW)
    with pytest.raises(InputError, match="The new one is in") as caught:
        folder.write(out, NEW)
    (elsewhere,) = out.glob("unplaced-*")
    assert str(elsewhere) in str(caught.value)
    assert visible(elsewhere) == NEW
    assert {name: (out / name).read_bytes() for name in OLD} == OLD


def test_drafts_lie_in_a_folder_with_ordinary_permissions(out, monkeypatch):
    """On Windows, a file keeps the permissions of the folder that it was made in."""
    modes, real = set(), Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda x, y: modes.add(x.parent.stat().st_mode) or real(x, y)
    )
    folder.write(out, NEW)
    assert modes == {out.stat().st_mode}


def test_a_folder_that_denies_writing_is_tried_once(out, monkeypatch):
    tries = []

    def denied(path, *_, **__):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "mkdir", denied)
    with pytest.raises(InputError, match="Access is denied"):
        folder.require_writable(out, NEW)
    assert len(tries) == 1


@pytest.fixture
def figures(out):
    folder.write(out, {f"figures/{name}": content for name, content in OLD.items()})
    return out / "figures"


def test_a_renewed_subfolder_loses_only_what_we_wrote_and_she_left_alone(out, figures):
    copied_report = b'<meta name="generator" content="bayesdolphin">'
    (figures / "b").write_bytes(b"edited")
    (figures / "copy.html").write_bytes(copied_report)
    folder.write(out, {"figures/d": b"new"}, renewing="figures")
    assert visible(figures) == {"b": b"edited", "copy.html": copied_report, "d": b"new"}
    assert folder.is_intact(out, OLD)


def test_an_edited_file_in_a_subfolder_is_never_replaced(out, figures):
    (figures / "b").write_bytes(b"edited")
    with pytest.raises(InputError, match="will not be replaced"):
        folder.write(out, {"figures/b": b"new"}, renewing="figures")
    assert visible(figures) == OLD | {"b": b"edited"}


def test_a_failure_midway_brings_back_the_stale_files(out, figures, contents, monkeypatch):
    before, real = contents(out), Path.replace

    def fail_at_last(draft, target):
        if draft.name == "e":
            raise OSError(errno.ENOSPC, "No space left")
        return real(draft, target)

    monkeypatch.setattr(Path, "replace", fail_at_last)
    with pytest.raises(InputError, match="No space left"):
        folder.write(out, NEW | {"figures/d": b"new", "figures/e": b"new"}, renewing="figures")
    assert (contents(out), visible(figures)) == (before, OLD)


@pytest.mark.parametrize("is_link", [False, True])
def test_a_file_or_link_in_place_of_a_subfolder_is_refused(out, tmp_path, is_link):
    if is_link:
        (out / "figures").symlink_to(tmp_path)
    else:
        (out / "figures").write_bytes(b"hers")
    with pytest.raises(InputError, match="where a folder is needed"):
        folder.write(out, {"figures/a": b"new"}, renewing="figures")
