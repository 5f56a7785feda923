"""A history's size in the sampler's model, as a function of its anchor's abundance."""

from collections.abc import Sequence

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.graph.anchor import Anchor
from bayesdolphin.fit.graph.random_variables import log_density, unnamed_draw
from bayesdolphin.fit.graph.step_ops import TensorReplay
from bayesdolphin.fit.graph.tensors import TENSORS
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
    replay = form.replay(values, TENSORS)
    assert isinstance(replay, TensorReplay)

    ends = low if low > ANIMALS.low else None, high if np.isfinite(high) else None
    if may_overstep:
        held, log_stretch = pm.Flat(f"{size.name}_pivoted"), 0
    else:
        edges = (None if end is None else _coordinate_of(end, anchor, values) for end in ends)
        held, log_stretch = _softly_between(_drawable(size, anchor, values, ends), *edges)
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


def _softly_between_inverse(held: Array, low: Array | None, high: Array | None) -> Array:
    below = 0 if low is None else pt.log1mexp(pt.minimum(low - held, -1e-12))
    above = 0 if high is None else pt.log1mexp(pt.minimum(held - high, -1e-12))
    return held + below - above


def _coordinate_of(size: Array, anchor: Anchor, values: Values) -> Array:
    """Where a value of the stock's size lies on the coordinate's scale."""
    replay = anchor.form.replay(values, TENSORS)
    assert isinstance(replay, TensorReplay)
    abundance = replay.abundance(anchor.form.capacity_given(size, replay), anchor.year)
    return pt.log(abundance / anchor.abundance + 1e-100) / anchor.log_sd


def _drawable(size: Parameter, anchor: Anchor, values: Values, ends: Sequence[Array]) -> Array:
    """A flat coordinate whose forward draws are those of the size's prior.

    So a user's prior predictive checks work. A size that the removals would have emptied by the
    anchor's year comes out as the least that they would not.
    """
    prior, names = size.prior, [x for x in dict.fromkeys(anchor.form.reads) if x != size.name]
    assert isinstance(prior, Parametric)

    def drawn(*given: Array) -> Array:
        others = dict(zip(names, given, strict=False))  # the last is PyMC's `size`
        edges = (None if end is None else _coordinate_of(end, anchor, others) for end in ends)
        held = _coordinate_of(unnamed_draw(prior), anchor, others)
        return _softly_between_inverse(pt.maximum(held, np.log(1e-6) / anchor.log_sd), *edges)

    def nothing(value: Array, *_: Array) -> Array:
        return pt.zeros_like(value)

    given = (values[name] for name in names)
    return pm.CustomDist(
        f"{size.name}_pivoted", *given, dist=drawn, logp=nothing, support_point=nothing
    )
