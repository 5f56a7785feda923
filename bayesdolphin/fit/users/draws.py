"""A user's draws, taken out of ArviZ's data."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.wording import counted, listed
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.prior_draws import PRIOR_RECORD
from bayesdolphin.fit.sampling.samples import CHAINS, Samples, flat, never_hidden
from bayesdolphin.model.backend import spread
from bayesdolphin.model.parameters import Parameter

_DEPTH_REACHED = ("maxdepth_reached", "reached_max_treedepth")  # nutpie's name, and PyMC's


def is_arviz_data(given: Any) -> bool:
    """A DataTree, or the InferenceData that PyMC 5 gives. Both are mappings too."""
    return isinstance(given, xr.DataTree) or hasattr(given, "to_datatree")


@dataclass(frozen=True, eq=False)
class UsersDraws:
    """Arrays have the shape (chain, draw, ...). The other groups may be empty.

    Attributes:
        priors: the `prior_record` of the model that was sampled.
        observed: the data of its likelihoods, hers among them.
    """

    posterior: Mapping[str, Array]
    stats: Mapping[str, Array]
    priors: Mapping[str, Array]
    observed: Mapping[str, Array]

    @classmethod
    def of(cls, given: Any, called: str) -> "UsersDraws":
        if not is_arviz_data(given):
            raise InputError(
                f"{called} is a {type(given).__name__}, but must be what pm.sample returns: "
                "ArviZ's InferenceData or DataTree."
            )
        tree = given if isinstance(given, xr.DataTree) else given.to_datatree()
        groups = {name: node.to_dataset() for name, node in tree.children.items()}
        if not (posterior := _by_chain(groups.get("posterior"))):
            raise InputError(
                f"{called} has no group posterior with the dimensions chain and draw. Its groups "
                f"are: {listed(list(groups)) or 'none'}. Give what pm.sample returns."
            )
        record = groups.get("constant_data", xr.Dataset()).get(PRIOR_RECORD)
        return cls(
            posterior,
            _by_chain(groups.get("sample_stats")),
            {}
            if record is None
            else dict(zip(record[record.dims[0]].values.tolist(), record.values, strict=True)),
            {str(name): x.values for name, x in groups.get("observed_data", xr.Dataset()).items()},
        )

    @property
    def shape(self) -> tuple[int, ...]:
        return next(iter(self.posterior.values())).shape[:2]

    def values(self, parameters: Iterable[Parameter], rows: np.ndarray) -> dict[str, Array]:
        """Some draws of the parameters, counted along one chain after another."""
        chosen = flat({each.name: self.posterior[each.name] for each in parameters})
        return {name: x[rows].astype(float) for name, x in chosen.items()}

    def samples(self, parameters: Iterable[Parameter], draws: int) -> Samples:
        """So many, evenly thinned and cut into four runs. Her own chains are what is diagnosed."""
        (chains, length), stats = self.shape, {}
        rows = spread(chains * length, draws)
        for name, theirs in {
            "diverging": ("diverging",),
            "maxdepth_reached": _DEPTH_REACHED,
        }.items():
            for marks in (self.stats[x] for x in theirs if x in self.stats):
                stats[name] = never_hidden(marks.reshape(1, -1), rows[None]).reshape(CHAINS, -1)
        values = self.values(parameters, rows)
        return Samples(
            {name: x.reshape(CHAINS, -1, *x.shape[1:]) for name, x in values.items()},
            stats,
            f"your own draws, {counted(chains, 'chain')} of {length:,}",
            as_sampled=dict(self._varying()),
        )

    def _varying(self) -> Iterator[tuple[str, Array]]:
        """The entries of each variable that can be diagnosed. A single chain is cut in two."""
        for name, draws in self.posterior.items():
            if len(draws) == 1:
                draws = draws[0, : draws.shape[1] // 2 * 2].reshape(2, -1, *draws.shape[2:])
            entries = draws.reshape(*draws.shape[:2], -1).astype(float)
            varies = np.isfinite(entries).all(axis=(0, 1)) & (
                np.ptp(np.nan_to_num(entries), axis=(0, 1)) > 0
            )
            if varies.any() and not name.endswith("__"):  # those are transformed copies
                yield name, entries[..., varies]


def _by_chain(group: xr.Dataset | None) -> dict[str, Array]:
    return {
        str(name): x.transpose("chain", "draw", ...).values
        for name, x in (group or {}).items()
        if {"chain", "draw"} <= set(x.dims) and x.size and x.dtype.kind in "biuf"
    }
