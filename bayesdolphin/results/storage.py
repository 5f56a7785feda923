"""`posterior.nc`: ArviZ's groups of draws, and the findings as JSON, in one netCDF file."""

import hashlib
import io
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import h5netcdf
import numpy as np
import xarray as xr
from pydantic import TypeAdapter
from xarray.backends import H5netcdfBackendEntrypoint, H5NetCDFStore

from bayesdolphin.basics.errors import InputError
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.results.migrations import migrated

FORMAT = 1
FILE_NAME = "posterior.nc"


@dataclass(frozen=True)
class Stored:
    """All that a report is drawn from."""

    findings: Findings
    tree: xr.DataTree

    def draws(self, quantity: str, scenario: int) -> np.ndarray:
        """A quantity's draws in chain order; empty where it does not apply."""
        if quantity not in self.tree["posterior"]:
            return np.empty(0)
        draws = np.asarray(self.tree["posterior"][quantity])[..., scenario].ravel()
        return draws[np.isfinite(draws)]

    def fit(self, number: int) -> xr.DataTree:
        return self.tree.children["fits"].children[str(number)]


def to_bytes(stored: Stored, beside: Mapping[str, bytes | None] = {}) -> bytes:
    """The file's content. It is made in memory, since HDF5 recovers badly from a full disk.

    Args:
        beside: the files that are written with it, whose checksums it keeps.
    """
    text, tree = json.dumps(stored.findings, default=vars).encode(), stored.tree.copy()
    tree["findings"] = xr.Dataset({"json": ("byte", np.frombuffer(text, dtype=np.uint8))})
    tree.attrs = {
        "generator": "bayesdolphin",
        "format": FORMAT,
        "seed": stored.findings.provenance.seed,
        "versions": json.dumps(stored.findings.provenance.versions),
        "findings_sha256": hashlib.sha256(text).hexdigest(),
        "sha256_of_files": " ".join(
            f"{name}={hashlib.sha256(x).hexdigest()}" for name, x in beside.items() if x
        ),
    }
    # `to_netcdf` would ask any Dask scheduler at hand for a lock, which fails for a file in memory.
    with h5netcdf.File(content := io.BytesIO(), "w") as file:
        for node in tree.subtree:
            checksums = {name: {"fletcher32": x.ndim > 1} for name, x in node.data_vars.items()}
            store = H5NetCDFStore(file, group=node.path, mode="w")
            node.to_dataset(inherit=False).dump_to_store(store, encoding=checksums)
    return content.getvalue()


def read(location: Path) -> Stored:
    """Open a result's folder, or its `posterior.nc`, and hold it in memory."""
    path = location / FILE_NAME if location.is_dir() else location
    if not path.is_file():
        raise InputError(f"There is no saved result at {path}. Give a folder that assess wrote.")
    damaged = (
        f"{path} is damaged, or is not a result. Restore it, or move it away and assess again."
    )
    try:
        # From memory, since HDF5 cannot open a file that another program has locked.
        with xr.open_datatree(
            io.BytesIO(path.read_bytes()), engine=H5netcdfBackendEntrypoint
        ) as opened:
            _require_known_format(opened, path)
            tree = opened.load()
        text = np.asarray(tree["findings"]["json"]).tobytes()
        if hashlib.sha256(text).hexdigest() != tree.attrs["findings_sha256"]:
            raise InputError(damaged)
        findings = TypeAdapter(Findings).validate_python(json.loads(text))
    except (InputError, MemoryError, ImportError):
        raise
    except PermissionError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    except Exception as error:  # HDF5 reports damage through many kinds of error
        raise InputError(damaged) from error
    return Stored(migrated(findings), tree.drop_nodes("findings"))


def _require_known_format(tree: xr.DataTree, path: Path) -> None:
    if tree.attrs.get("generator") != "bayesdolphin":
        raise InputError(f"{path} is a netCDF file, but not a result of bayesdolphin.")
    if (found := int(tree.attrs["format"])) > FORMAT:
        raise InputError(
            f"{path} has format {found}, and this version reads up to {FORMAT}. Upgrade "
            "bayesdolphin."
        )
