"""An assessment file and its tables as one zip file."""

import contextlib
import io
import posixpath
import unicodedata
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.files.table_paths import safe_name
from bayesdolphin.tables.text import read_bytes, require_size

ARCHIVE = "inputs.zip"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_NAMES_IN_UTF_8 = 0x800


def packed(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, each in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, each, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def unpacked(path: Path, name: str) -> dict[str, bytes]:
    """Its files by their paths. Nothing is written, so no entry can reach outside it."""
    content = read_bytes(path, largest.TABLE_BYTES)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return {k: _unpacked(archive, x) for k, x in _entries(archive, name).items()}
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{name} is damaged, locked with a password or not a zip file, so nothing in it was "
            "opened. Download or pack it again."
        ) from error


def only_assessment(names: Iterable[str]) -> str | None:
    """The one name that ends in .toml, if there is just one."""
    found = [name for name in names if name.lower().endswith(".toml")]
    return found[0] if len(found) == 1 else None


def located(wanted: list[str], assessment: str, files: Iterable[str]) -> dict[str, str]:
    """Which of the files each table is: by its path, or else by a name that is no other's."""
    by_path, found = {_composed(x): x for x in files}, {}
    names = [safe_name(_composed(x)) for x in wanted]
    for path, name in zip(wanted, names, strict=True):
        exact = posixpath.normpath(posixpath.join(assessment, "..", path.replace("\\", "/")))
        alike = [x for key, x in by_path.items() if safe_name(key) == name]
        if _composed(exact) in by_path:
            found[path] = by_path[_composed(exact)]
        elif len(alike) == 1 == names.count(name):
            found[path] = alike[0]
    return found


def _composed(name: str) -> str:
    """macOS stores an accent apart from its letter."""
    return unicodedata.normalize("NFC", name)


def _path_of(entry: zipfile.ZipInfo) -> str:
    """The program `zip` writes names in UTF-8, and does not say so."""
    name = entry.filename
    if not entry.flag_bits & _NAMES_IN_UTF_8:
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return posixpath.normpath(name.replace("\\", "/"))


def _entries(archive: zipfile.ZipFile, name: str) -> dict[str, zipfile.ZipInfo]:
    listed = archive.infolist()
    if len(listed) > largest.ZIPPED_FILES:
        raise InputError(
            f"{name} holds {len(listed):,} files; the limit is {largest.ZIPPED_FILES:,}."
        )
    require_size(f"Unpacked, {name}", sum(x.file_size for x in listed), largest.TABLE_BYTES)
    if any(x.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for x in listed):
        # Python unpacks the other methods with no bound on their size.
        raise InputError(f"{name} is packed in an unusual way. Pack it as an ordinary zip file.")
    by_path = {_path_of(x): x for x in listed}
    if len(by_path) < len(listed):
        raise InputError(f"{name} holds two files of one name. Pack it again with only one.")
    is_of_macos = {x: posixpath.basename(x).startswith("._") for x in by_path}
    return {k: x for k, x in by_path.items() if not (x.is_dir() or is_of_macos[k])}


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)
