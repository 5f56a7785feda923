"""Drawing under a prior on growth, by importance resampling."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.prior_draws import PriorDraws, derived
from bayesdolphin.model.backend import NUMPY, Values, in_blocks, take
from bayesdolphin.model.definition import Model
from bayesdolphin.model.growth_prior import GrowthPrior
from bayesdolphin.model.stock import Stock

CANDIDATES = 4
"""So many draws are made for each that is kept, so that few need be kept twice."""

_LEAST_KEPT = 0.02


@dataclass(frozen=True)
class Resampled:
    """The candidates that a prior on growth keeps.

    Attributes:
        values: the kept draws of the parameters that it bears on. Others are drawn as usual.
        rows: which candidates those are.
        ruled_out: the share that rejection sampling would throw away.
    """

    values: Values
    rows: np.ndarray
    ruled_out: float

    @classmethod
    def of(cls, candidates: Values, rmax: Array, growth: GrowthPrior, draws: int) -> "Resampled":
        """Systematically, by the prior's density at each candidate's rmax, and in their order."""
        rmax, prior = np.broadcast_to(rmax, CANDIDATES * draws), growth.prior
        peak = growth.log_weight(prior.quantile(np.linspace(0.005, 0.995, 199)), NUMPY).max()
        weights = np.exp(np.nan_to_num(growth.log_weight(rmax, NUMPY), nan=-np.inf) - peak) + 1e-300
        rows = np.searchsorted(np.cumsum(weights) / weights.sum(), (np.arange(draws) + 0.5) / draws)
        return cls(take(candidates, rows), rows, 1 - float(np.minimum(weights, 1).mean()))

    @property
    def is_unreachable(self) -> bool:
        """Whether too few candidates reach the prior for it to be applied."""
        return 1 - self.ruled_out < _LEAST_KEPT


@remembered(8)
def of_typical_stock(growth: GrowthPrior, draws: int, seed: int) -> Resampled:
    """The borrowed values. They do not depend on the stock's own, so scenarios stay paired."""
    assert growth.typical is not None
    candidates = PriorDraws(CANDIDATES * draws, seed, "typical").of(growth.typical.parameters)
    blocks = (take(candidates, rows) for rows in in_blocks(CANDIDATES * draws))
    rmax = np.concatenate([growth.typical.rmax(block, NUMPY) for block in blocks])
    shared = {name: candidates[name] for name in growth.typical.shared}
    return Resampled.of(shared, rmax, growth, draws)


def of_own_stock(model: Model, fitted: Values, draws: int, seed: int) -> Resampled:
    """The values on which rmax depends, and any that are fitted or tabled together with them."""
    assert model.growth_prior is not None
    count, linked = CANDIDATES * draws, model.weighed
    tables = {each.source for each in model.inputs if each.source and each.name in linked}
    linked |= {each.name for each in model.inputs if each.source in tables}
    repeated = {name: np.repeat(x, CANDIDATES, axis=0) for name, x in fitted.items()}
    candidates = PriorDraws(count, seed).of(model.inputs, repeated)
    if model.includes_bycatch:  # the bycatch that is taken out may be predicted by a fit
        candidates |= (predicted := derived(model, candidates, count, seed))
        linked |= predicted.keys()
    if linked & fitted.keys():
        linked |= fitted.keys()
    blocks = Stock.of(model, candidates, count).blocks()
    rmax = np.concatenate([np.broadcast_to(np.asarray(x.rmax), x.draws) for x in blocks])
    return Resampled.of(
        {name: candidates[name] for name in linked}, rmax, model.growth_prior, draws
    )
