"""A history's size in the sampler's model, as a function of its anchor's abundance."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.graph.anchor import Anchor
from bayesdolphin.fit.graph.random_variables import log_density
from bayesdolphin.fit.graph.step_ops import TensorReplay
from bayesdolphin.fit.graph.tensors import SAMPLED
from bayesdolphin.model.backend import Values
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.parameters import ANIMALS, Parameter

_TAPER = 8  # a tail beyond a bound holds about a fifth as much as the prior does


def can_overstep(size: Parameter) -> bool:
    """Whether its prior has a density that can be carried on past its bounds."""
    return isinstance(size.prior, Parametric) and size.prior.family not in ("beta", "triangular")


def anchored_size(
    size: Parameter, anchor: Anchor, values: Values, may_overstep: bool
) -> dict[str, Array]:
    """The stock's size and its K, from a coordinate that moves the anchor year's abundance.

    The change of variables is paid for with its Jacobian, so the posterior is that of the prior
    as it was stated. The ends of that prior are cliffs in the other coordinates, over which the
    sampler diverges. So if it `may_overstep`, the prior tapers off beyond them, and the draws out
    there must be thrown away. Otherwise the abundance is kept between what the ends give.
    """
    assert isinstance(size.prior, Parametric)
    form, year, (low, high) = anchor.form, anchor.year, map(np.float64, size.prior.support)
    replay = form.replay(values, SAMPLED)
    assert isinstance(replay, TensorReplay)

    def edge(end: Array) -> Array:
        """An end of the prior, on the coordinate's scale."""
        abundance = replay.abundance(form.capacity_given(end, replay), year)
        return pt.log(abundance / anchor.abundance + 1e-100) / anchor.log_sd

    coordinate = pm.Flat(f"{size.name}_pivoted")
    ends = low if low > ANIMALS.low else None, high if np.isfinite(high) else None
    edges = (None if may_overstep or end is None else edge(end) for end in ends)
    held, log_stretch = _softly_between(coordinate, *edges)
    abundance = anchor.abundance * pt.exp(anchor.log_sd * held)
    value = capacity = replay.capacity_for(abundance, year)
    size_by_log_capacity = capacity
    if form.reference_year is not None:
        reference = form.reference_year - form.timeline.first
        value = replay.abundance(capacity, reference)
        size_by_log_capacity = replay.slope(capacity, reference)
    by_abundance = size_by_log_capacity / replay.slope(capacity, year)
    jacobian = log_stretch + pt.log(abundance * by_abundance)
    taper = _taper(value, *ends) if may_overstep else 0
    pm.Potential(f"{size.name}_prior", log_density(size.prior, value) + jacobian + taper)
    return {"carrying_capacity": capacity, size.name: pm.Deterministic(size.name, value)}


def _taper(value: Array, low: float | None, high: float | None) -> Array:
    """A log density that is 0 between the ends, and falls away smoothly and steadily outside."""
    below = 0 if low is None else pt.maximum(pt.log(low / value), 0)
    above = 0 if high is None else pt.maximum(pt.log(value / high), 0)
    slope = 2 + _TAPER / (np.log(high / low) if low and high else _TAPER)
    return 1 - pt.sqrt(1 + (slope * (below + above)) ** 2)


def _softly_between(x: Array, low: Array | None, high: Array | None) -> tuple[Array, Array]:
    """x itself away from the ends, which it nears but never meets; and the log of its slope."""
    held, log_slope = x, 0
    if low is not None:
        held, log_slope = held + pt.softplus(low - x), log_slope - pt.softplus(low - x)
    if high is not None:
        held, log_slope = held - pt.softplus(x - high), log_slope - pt.softplus(x - high)
    if low is not None and high is not None:
        log_slope += pt.log1mexp(low - high)
    return held, log_slope
