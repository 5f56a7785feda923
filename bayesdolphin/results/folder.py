"""Writing outputs so that a failure loses nothing, and no file of the user's is replaced."""

import contextlib
import hashlib
import json
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path

import filelock

from bayesdolphin.basics.errors import InputError

LEDGER = ".bayesdolphin.json"
"""Holds the checksums of the files written here, which alone may be replaced."""

_LOCK = ".bayesdolphin.lock"
_ASIDE = ".bayesdolphin-draft-"
_PROBE = ".bayesdolphin-probe-"
_PATIENCE = 120
_RESULT, _VOUCHES = "posterior.nc", b"sha256_of_files"
"""A result holds its files' checksums too, for when it is copied without the ledger."""

_SIGNATURES = (
    b'<meta name="generator" content="bayesdolphin">',
    b'{\n "generator": "bayesdolphin"',
    b"scenario,section,name,statistic,value\n",
    b"findings_sha256",
)
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


def require_writable(folder: Path, names: Collection[str]) -> None:
    """Raise now, before any long work, if `write` would refuse."""
    with _explained(folder):
        existing = next(each for each in (folder, *folder.absolute().parents) if each.exists())
        if not existing.is_dir():
            raise InputError(f"{existing} is a file, so results cannot go in it. Choose a folder.")
        _new_folder(existing, _PROBE).rmdir()
        with _locked(folder) if (folder / _LOCK).exists() else contextlib.nullcontext():
            _refuse_others_files(folder, names)
            if held := _held_open(folder, names):
                raise InputError(f"{held} is open in another program. Close it, and run again.")


def write(folder: Path, files: Mapping[str, bytes | None], renewing: str | None = None) -> None:
    """Put all the files in place, or none. None removes a file that would now be out of date.

    A name may lie one folder down, as "figures/a.png". In the subfolder that it is `renewing`,
    all that an earlier run wrote is out of date.
    """
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with _locked(folder):
            files = {**dict.fromkeys(_written_in(folder, renewing)), **files}
            _refuse_others_files(folder, [name for name, new in files.items() if new is not None])
            if held := _held_open(folder, files):
                elsewhere = _new_folder(folder, "unplaced-")
                write(elsewhere, files)
                raise InputError(
                    f"{held} is open in another program, so the earlier result was left as it is. "
                    f"The new one is in {elsewhere}."
                )
            for abandoned in folder.glob(f"{_ASIDE}*"):
                shutil.rmtree(abandoned, ignore_errors=True)
            ledger = _ledger(folder)
            changes = {
                name: new
                for name, new in files.items()
                if new is not None or _is_ours(folder, name, ledger)
            }
            copies = _copies_of_the_unsure(folder, changes, ledger)
            # Old checksums stay beside the new, so even a killed run leaves only known files.
            for name, new in changes.items():
                kept = [checksum((folder / name).read_bytes())] if (folder / name).exists() else []
                ledger[name] = kept + ([] if new is None else [checksum(new)])
            aside = _new_folder(folder, _ASIDE)
            try:
                _swap_in(folder, aside, {LEDGER: json.dumps(ledger).encode(), **copies, **changes})
            finally:
                shutil.rmtree(aside, ignore_errors=True)


def is_intact(folder: Path, names: Iterable[str]) -> bool:
    """Whether all the files are there, just as the last run wrote them."""
    ledger = _ledger(folder)
    try:
        return all([checksum((folder / n).read_bytes())] == ledger.get(n, [])[-1:] for n in names)
    except OSError:
        return False


def _written_in(folder: Path, subfolder: str | None) -> list[str]:
    """By the ledger alone: a copy of a report that she put there bears our mark, but is hers."""
    if subfolder is None or not (folder / subfolder).is_dir():
        return []
    ledger = _ledger(folder)
    names = (f"{subfolder}/{path.name}" for path in (folder / subfolder).iterdir())
    return [name for name in names if name in ledger]


def _new_folder(parent: Path, prefix: str) -> Path:
    """Not by `tempfile`: on Windows, files keep its private permissions when they are moved out,
    and it tries for ever in a folder that denies writing.
    """
    (made := parent / f"{prefix}{secrets.token_hex(4)}").mkdir()
    return made


def _held_open(folder: Path, names: Iterable[str]) -> Path | None:
    """Windows will not rename, or replace, a file that a program such as Excel has open."""
    for path in (folder / name for name in names if (folder / name).is_file()):
        try:
            path.rename(path)
        except PermissionError:
            return path
    return None


def _swap_in(folder: Path, aside: Path, files: Mapping[str, bytes | None]) -> None:
    for name, content in files.items():
        (aside / name).parent.mkdir(exist_ok=True)
        if content is not None:
            with (aside / name).open("wb") as draft:
                draft.write(content)
                draft.flush()
                os.fsync(draft.fileno())
        if (folder / name).exists():
            try:
                (aside / f"{name}.old").hardlink_to(folder / name)
            except OSError:  # a file system without links
                shutil.copy2(folder / name, aside / f"{name}.old")
    done = []
    with _uninterrupted():
        try:
            for name, content in files.items():
                if content is None:
                    (folder / name).unlink()
                else:
                    (folder / name).parent.mkdir(exist_ok=True)
                    (aside / name).replace(folder / name)
                done.append(name)
        except BaseException:
            for name in reversed(done):
                if (aside / f"{name}.old").exists():
                    (aside / f"{name}.old").replace(folder / name)
                else:
                    (folder / name).unlink()
            raise


def _refuse_others_files(folder: Path, names: Collection[str]) -> None:
    for subfolder in {(folder / name).parent for name in names} - {folder}:
        if subfolder.is_symlink() or (subfolder.exists() and not subfolder.is_dir()):
            raise InputError(
                f"{subfolder} is a file or a link, where a folder is needed. Move it away, or "
                "write somewhere else."
            )
    ledger = _ledger(folder)
    if theirs := [
        n for n in names if os.path.lexists(folder / n) and not _is_ours(folder, n, ledger)
    ]:
        raise InputError(
            *(
                f"{folder / name} was not written by bayesdolphin, or has changed since, so it "
                "will not be replaced. Move it away, or write somewhere else."
                for name in theirs
            )
        )


def _is_ours(folder: Path, name: str, ledger: Mapping[str, list[str]]) -> bool:
    """By the ledger; or, without it, by the result's own checksums, or else by the file's mark."""
    if (path := folder / name).is_symlink() or not path.is_file():
        return False
    content = path.read_bytes()
    if name in ledger:
        return checksum(content) in ledger[name]
    if (is_unchanged := _vouched_for(folder, name)) is not None:
        return is_unchanged
    return any(signature in content[:20_000] for signature in _SIGNATURES)


def _vouched_for(folder: Path, name: str) -> bool | None:
    """Whether the result beside it has this file's checksum. None if it says nothing of it."""
    result = (folder / _RESULT).read_bytes() if (folder / _RESULT).is_file() else b""
    if name == _RESULT or _VOUCHES not in result or f"{name}=".encode() not in result:
        return None
    return f"{name}={checksum((folder / name).read_bytes())}".encode() in result


def _copies_of_the_unsure(
    folder: Path, changes: Mapping[str, bytes | None], ledger: Mapping[str, list[str]]
) -> dict[str, bytes]:
    """A file that only bears our mark may have been edited, so it is kept under another name."""
    copies = {}
    for name, new in changes.items():
        path = folder / name
        is_unsure = name not in (*ledger, _RESULT) and path.is_file()
        if is_unsure and _vouched_for(folder, name) is None and (old := path.read_bytes()) != new:
            copies[f"{path.stem}-earlier-{checksum(old)[:6]}{path.suffix}"] = old
    return copies


def _ledger(folder: Path) -> dict[str, list[str]]:
    try:
        entries = json.loads((folder / LEDGER).read_bytes())
        return {name: list(checksums) for name, checksums in entries.items()}
    except (OSError, ValueError, AttributeError, TypeError):
        return {}


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _locked(folder: Path) -> filelock.BaseFileLock:
    return filelock.FileLock(folder / _LOCK, timeout=_PATIENCE)


@contextlib.contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except filelock.Timeout as error:
        raise InputError(
            f"Another run is writing to {folder}. Wait, or write elsewhere."
        ) from error
    except OSError as error:
        reason = error.strerror or error
        raise InputError(
            f"Cannot write to {folder}: {reason}. Any earlier result is whole."
        ) from error


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C, termination and hanging up for the instant in which files are moved."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in (getattr(signal, name) for name in _SIGNALS if hasattr(signal, name))
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for received in caught:
            signal.raise_signal(received)
