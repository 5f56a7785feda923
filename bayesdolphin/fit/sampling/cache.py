"""Fits kept on disk under a digest of all that decides them.

An entry starts with a checksum of its key and content, so a damaged or misplaced one is a miss.
The cache is only ever a saving: any trouble with it is passed over.
"""

import contextlib
import hashlib
import io
import os
import platform
import re
from dataclasses import replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs

from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.fit.sampling.samples import Samples

_MOST_BYTES = 1_000_000_000
_LIBRARIES = (
    "bayesdolphin",
    "pymc",
    "pytensor",
    "nutpie",
    "numba",
    "numpy",
    "scipy",
    "arviz-stats",
)
_ENTRY = re.compile(r"[0-9a-f]{64}\.fit")


@cache
def versions() -> dict[str, str]:
    """The versions on which results depend."""
    found = {"python": platform.python_version()}
    for name in _LIBRARIES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found


@cache
def source() -> str:
    """A digest of this package's source, which may change between versions, on any system."""
    package = Path(__file__).parents[2]
    files = sorted([*package.rglob("*.py"), *package.glob("demography/*.json")], key=Path.as_posix)
    return digest([path.read_bytes().replace(b"\r\n", b"\n") for path in files])


def software() -> str:
    return digest(versions(), platform.machine(), source())


def _path(key: str) -> Path:
    folder = os.environ.get("BAYESDOLPHIN_CACHE") or platformdirs.user_cache_dir("bayesdolphin")
    return Path(folder) / f"{key}.fit"


def _checksum(key: str, content: bytes) -> bytes:
    return hashlib.sha256(key.encode() + content).digest()


def recall(key: str) -> Samples | None:
    try:
        stored = _path(key).read_bytes()
    except OSError:
        return None
    if stored[:32] != _checksum(key, stored[32:]):
        return None
    runs: dict[str, dict[str, dict[str, np.ndarray]]] = {}
    with np.load(io.BytesIO(stored[32:]), allow_pickle=False) as arrays:
        for label, array in arrays.items():
            run, group, name = label.split(".", 2)
            runs.setdefault(run, {}).setdefault(group, {})[name] = array
    whole, *peels = (
        Samples(x["values"], x["stats"], str(x["settings"][""])) for x in runs.values()
    )
    return replace(whole, peels=tuple(peels))


def keep(key: str, samples: Samples) -> None:
    arrays: dict[str, Any] = {
        f"{number}.{group}.{name}": array
        for number, run in enumerate([samples, *samples.peels])
        for group, each in (
            ("values", run.values),
            ("stats", run.stats),
            ("settings", {"": run.settings}),
        )
        for name, array in each.items()
    }
    np.savez(content := io.BytesIO(), **arrays)
    with contextlib.suppress(OSError):
        # A write that is cut short, or mixed with another's, fails its checksum.
        _path(key).parent.mkdir(parents=True, exist_ok=True)
        _path(key).write_bytes(_checksum(key, content.getvalue()) + content.getvalue())
        _forget_oldest(_path(key).parent)


def _forget_oldest(folder: Path) -> None:
    entries = [(path.stat(), path) for path in folder.iterdir() if _ENTRY.fullmatch(path.name)]
    room = _MOST_BYTES
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        room -= status.st_size
        if room < 0:
            path.unlink()
