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
import tempfile
from functools import cache
from importlib import metadata
from pathlib import Path

import numpy as np
import platformdirs

from bayesdolphin.fingerprint import digest
from bayesdolphin.inference.samples import Samples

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
def software() -> str:
    """A digest of the versions, and of this package's source, which may change between them."""
    package = Path(__file__).parents[1]
    sources = sorted([*package.rglob("*.py"), *package.glob("demography/*.json")])
    return digest(versions(), platform.machine(), [path.read_bytes() for path in sources])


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
    groups: dict[str, dict[str, np.ndarray]] = {}
    with np.load(io.BytesIO(stored[32:]), allow_pickle=False) as arrays:
        for label, array in arrays.items():
            group, _, name = label.partition(".")
            groups.setdefault(group, {})[name] = array
    values, stats, settings = (groups.pop(name) for name in ("values", "stats", "settings"))
    return Samples(values, stats, str(settings[""]), tuple(groups.values()))


def keep(key: str, samples: Samples) -> None:
    groups = {"values": samples.values, "stats": samples.stats, "settings": {"": samples.settings}}
    groups |= {f"peel{number}": peel for number, peel in enumerate(samples.peels)}
    arrays = {f"{group}.{name}": x for group, each in groups.items() for name, x in each.items()}
    np.savez(content := io.BytesIO(), **arrays)
    path = _path(key)
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as aside:
            draft = Path(aside) / path.name
            draft.write_bytes(_checksum(key, content.getvalue()) + content.getvalue())
            draft.replace(path)
        _forget_oldest(path.parent)


def _forget_oldest(folder: Path) -> None:
    entries = [(path.stat(), path) for path in folder.iterdir() if _ENTRY.fullmatch(path.name)]
    room = _MOST_BYTES
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        room -= status.st_size
        if room < 0:
            path.unlink()
