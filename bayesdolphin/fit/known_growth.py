"""What is known of growth from elsewhere, taken as one more observation of each draw."""

from collections.abc import Collection

import numpy as np

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.section import shown
from bayesdolphin.basics.wording import percent
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.stock import Stock

KNOWN_RMAX = "known_rmax"
CANDIDATES = 4
"""So many draws are made for each that is kept, so that few need be kept twice."""

_LEAST_KEPT = 0.02


def is_set_aside(model: Model, fitted: Collection[str]) -> bool:
    """A generic prior on growth must not hide a decline that the stock's own rates show."""
    parameters = model.parameters
    vital = [
        each
        for each in parameters.values()
        if each.key.startswith("survival.") or each.name == "calving_interval"
    ]
    is_own = any(x.name in fitted or not (x.generic or x.is_default) for x in vital)
    has_other_source = "history_rmax" in parameters or "calving_interval" not in parameters
    return bool(parameters[KNOWN_RMAX].generic) and (is_own or has_other_source)


def weighed(stock: Stock, draws: int, name: str) -> tuple[np.ndarray, float]:
    """Which of a stock's draws to keep, in their order, and the share that the prior rules out.

    They are resampled systematically, by the prior's density at each one's rmax. The share is
    what rejection sampling would throw away.
    """
    prior = stock.model.parameters[KNOWN_RMAX].prior
    assert isinstance(prior, Parametric)
    rmax = np.concatenate([_rmax(block) for block in stock.blocks()])
    peak = prior.density(prior.quantile(np.linspace(0.005, 0.995, 199))).max()
    weights = prior.density(rmax) / peak
    if (kept := float(np.minimum(weights, 1).mean())) < _LEAST_KEPT:
        low, high = np.quantile(rmax, [0.01, 0.99])
        raise InputError(
            f"In scenario {shown(name)}, hardly any draw reaches growth.rmax: the "
            f"other inputs give a growth of {percent(low)} to {percent(high)} a year. Give "
            "growth.rmax as a share, such as 0.04 for 4%, and look again at survival and calving."
        )
    places = (np.arange(draws) + 0.5) / draws
    return np.searchsorted(np.cumsum(weights) / weights.sum(), places), 1 - kept


def _rmax(stock: Stock) -> Array:
    assert stock.rmax is not None
    return np.broadcast_to(stock.rmax, stock.draws)
