"""What a sampler run yields, and whether it can be trusted."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from arviz_stats.base import array_stats

from bayesdolphin.demography.arrays import Array
from bayesdolphin.results.findings.fits import Convergence

CHAINS = 4
FEWEST_DRAWS = 20
WORST_RHAT = 1.01
LEAST_ESS = 400
ROUGH_RHAT = 1.05


@dataclass(frozen=True)
class Samples:
    """Draws of a target's free parameters and the sampler's statistics, shape (chain, draw, ...).

    Attributes:
        peels: a smaller run for each peel of the data.
        as_sampled: the draws to diagnose, if `values` are only a rearranged part of them.
    """

    values: Mapping[str, Array]
    stats: Mapping[str, Array]
    settings: str
    peels: tuple["Samples", ...] = ()
    as_sampled: Mapping[str, Array] | None = None

    @property
    def divergences(self) -> int:
        return int(np.sum(self.stats.get("diverging", 0)))

    @cached_property
    def convergence(self) -> list[Convergence]:
        """ArviZ's diagnostics; for a vector, those of its worst entry."""
        found = []
        for name, draws in (self.as_sampled or self.values).items():
            by_entry = np.moveaxis(draws.reshape(*draws.shape[:2], -1), -1, 0)
            with np.errstate(all="ignore"):
                rhat = np.nan_to_num(array_stats.rhat(by_entry), nan=np.inf).max()
                bulk = np.nan_to_num(array_stats.ess(by_entry, method="bulk")).min()
                tail = np.nan_to_num(array_stats.ess(by_entry, method="tail", prob=0.05)).min()
            found.append(Convergence(name, float(rhat), float(bulk), float(tail)))
        return found

    @property
    def has_sound_medians(self) -> bool:
        """Enough for a refit, of which only medians are used."""
        is_mixed = all(each.rhat < ROUGH_RHAT for each in self.convergence)
        return is_mixed and self.stats["diverging"].mean() <= 0.01

    @property
    def has_converged(self) -> bool:
        return self.divergences == 0 and all(
            each.rhat < WORST_RHAT and min(each.ess_bulk, each.ess_tail) >= LEAST_ESS
            for each in self.convergence
        )


def flat(by_chain: Mapping[str, Array]) -> dict[str, Array]:
    """Draws in chain order along one axis."""
    return {name: draws.reshape(-1, *draws.shape[2:]) for name, draws in by_chain.items()}


def effective_size(draws: Array) -> float:
    """How many independent draws would fix the mean of these, in chain order, as well."""
    if np.ptp(draws := np.asarray(draws, dtype=float)) == 0:
        return float(draws.size)
    return float(min(array_stats.ess(draws.reshape(CHAINS, -1), method="mean"), draws.size))


def never_hidden(diverging: Array, kept: Array) -> Array:
    """Each divergence is marked on the kept draw before it, so that thinning cannot hide one."""
    marked = np.zeros(kept.shape, dtype=bool)
    for chain, draw in np.argwhere(diverging):
        marked[chain, max(np.searchsorted(kept[chain], draw, side="right") - 1, 0)] = True
    return marked
