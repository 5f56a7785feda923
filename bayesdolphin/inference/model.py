"""PyMC models: a lean one for each target, and a whole one for users."""

from collections.abc import Iterable
from typing import Any, assert_never

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.life_history import MOST_CLASSES
from bayesdolphin.inference import observations
from bayesdolphin.inference.anchor import Anchor, anchor_of
from bayesdolphin.inference.likelihood import Data, Likelihood
from bayesdolphin.inference.step_ops import TensorFollower
from bayesdolphin.inference.targets import Target, likelihoods_of
from bayesdolphin.inference.tensors import PYTENSOR, SAMPLED
from bayesdolphin.inputs.assessment import Assessment
from bayesdolphin.inputs.distributions import Empirical, Fixed, Parametric
from bayesdolphin.inputs.parameters import Parameter
from bayesdolphin.inputs.schema.abundance import ANIMALS
from bayesdolphin.stock.backend import Backend, Values
from bayesdolphin.stock.biology import FIRST_BIRTH, Biology, first_birth
from bayesdolphin.stock.stock import Stock

_FAMILIES = {
    "normal": (pm.Normal, ("mu", "sigma")),
    "lognormal": (pm.LogNormal, ("mu", "sigma")),
    "gamma": (pm.Gamma, ("alpha", "beta")),
    "beta": (pm.Beta, ("alpha", "beta")),
    "triangular": (pm.Triangular, ("lower", "c", "upper")),
}


def build_model(assessment: Assessment, scenario: str | None = None) -> pm.Model:
    """One scenario, by default the first, as a PyMC model with `lambda` in it, yours to extend.

    It holds every prior and likelihood, and `abundance`, `bycatch`, `bycatch_rate`, `rmax` and
    `lambda_with_bycatch` where they apply. Bycatch on unobserved effort enters at its mean.
    """
    chosen = assessment.scenario(scenario)
    with pm.Model() as model:
        values = _priors(chosen.parameters.values())
        if chosen.spec.has_life_history:
            values[FIRST_BIRTH] = first_birth(values)
        for likelihood in likelihoods_of(chosen):
            _observe(likelihood, values, likelihood.data(), PYTENSOR)
            values |= likelihood.derive(values, PYTENSOR, None).values
        classes = chosen.spec.survival.max_age or MOST_CLASSES
        stock = Stock(chosen, Biology.of(chosen), values, 1, classes, backend=PYTENSOR)
        exposure = stock.exposure
        quantities = {
            "lambda": stock.advised_growth,
            "rmax": None if chosen.spec.density_dependence else stock.rmax,
            FIRST_BIRTH: values.get(FIRST_BIRTH),
            "abundance": values.get("abundance"),
            "bycatch": exposure.animals,
            "bycatch_rate": exposure.rate,
            "lambda_with_bycatch": stock.fished_growth,
        }
        for name, quantity in quantities.items():
            if quantity is not None and name not in model.named_vars:
                pm.Deterministic(name, quantity)
    return model


def target_model(target: Target, swappable: bool) -> pm.Model:
    """Only what the sampler needs: all else is worked out afterwards, from its draws."""
    with pm.Model(check_bounds=False) as model:
        data = [_data(likelihood, swappable) for likelihood in target.likelihoods]
        can_pivot = {each.name: each for each in target.parameters if _can_pivot(each)}
        pivots = {
            name: (pivot, its_data)
            for likelihood, its_data in zip(target.likelihoods, data, strict=True)
            for name, pivot in likelihood.pivots().items()
            if name in can_pivot
        }
        anchor = anchor_of(target)
        later = [*pivots, *([anchor.form.size] if anchor else [])]
        values = _priors(each for each in target.parameters if each.name not in later)
        for name, (pivot, its_data) in pivots.items():
            values[name] = _pivoted(can_pivot[name], *pivot(values, its_data, pt))
        if anchor:
            size = next(each for each in target.parameters if each.name == anchor.form.size)
            values |= _anchored(size, anchor, values)
        for likelihood, its_data in zip(target.likelihoods, data, strict=True):
            _observe(likelihood, values, its_data, SAMPLED)
    return model


def starting_point(model: pm.Model, target: Target) -> dict[str, Array]:
    """Prior medians, and the centres of pivots, for nutpie to scatter its chains around.

    PyMC's own choice for a truncated prior can lie so far out that a chain never comes back.
    """
    start, anchor = {}, anchor_of(target)
    for each in target.free:
        shape = (each.size,) if each.size else ()
        value = np.full(shape, anchor.start[each.name][0] if anchor else each.prior.quantile(0.5))
        if f"{each.name}_pivoted" in model.named_vars:
            start[f"{each.name}_pivoted"] = np.zeros(shape)
        elif model[each.name] in model.free_RVs and (anchor or not each.ceiling):
            start[each.name] = value
    return start


def _anchored(size: Parameter, anchor: Anchor, values: Values) -> dict[str, Array]:
    """The stock's size and its K, from a coordinate that moves the anchor year's abundance.

    That abundance is kept between what the ends of the prior give, so the sampler meets no wall.
    The change of variables is paid for with its Jacobian, so the posterior is that of the prior
    as it was stated.
    """
    assert isinstance(size.prior, Parametric)
    form, year, (low, high) = anchor.form, anchor.year, map(np.float64, size.prior.support)
    follower = form.follower(values, SAMPLED)
    assert isinstance(follower, TensorFollower)

    def edge(end: Array) -> Array:
        """An end of the prior, on the coordinate's scale."""
        abundance = follower.abundance(form.capacity_given(end, follower), year)
        return pt.log(abundance / anchor.abundance + 1e-100) / anchor.log_sd

    coordinate = pm.Flat(f"{size.name}_pivoted")
    edges = edge(low) if low > ANIMALS.low else None, edge(high) if np.isfinite(high) else None
    held, log_stretch = _softly_between(coordinate, *edges)
    abundance = anchor.abundance * pt.exp(anchor.log_sd * held)
    value = capacity = follower.capacity_for(abundance, year)
    size_by_log_capacity = capacity
    if form.reference_year is not None:
        reference = form.reference_year - form.timeline.first
        value = follower.abundance(capacity, reference)
        size_by_log_capacity = follower.slope(capacity, reference)
    by_abundance = size_by_log_capacity / follower.slope(capacity, year)
    jacobian = log_stretch + pt.log(abundance * by_abundance)
    pm.Potential(f"{size.name}_prior", _log_density(size.prior, value) + jacobian)
    return {"carrying_capacity": capacity, size.name: pm.Deterministic(size.name, value)}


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


def _log_density(prior: Parametric, value: Array) -> Array:
    """But for a constant, and inside the prior's bounds."""
    if prior.family in ("uniform", "loguniform"):
        return -pt.log(value) if prior.family == "loguniform" else 0
    family, arguments = _family(prior)
    return pm.logp(family.dist(**arguments), value)


def _family(prior: Parametric) -> tuple[Any, dict[str, np.float64]]:
    family, names = _FAMILIES[prior.family]
    return family, dict(zip(names, map(np.float64, prior.arguments), strict=True))


def _can_pivot(parameter: Parameter) -> bool:
    prior = parameter.prior
    return isinstance(prior, Parametric) and "normal" in prior.family and not prior.is_truncated


def _pivoted(parameter: Parameter, centre: Array, scale: Array) -> Array:
    assert isinstance(parameter.prior, Parametric)
    (mu, sigma), name = parameter.prior.arguments, parameter.name
    shape = (parameter.size,) if parameter.size else ()
    value = centre + scale * pm.Normal(
        f"{name}_pivoted", (mu - centre) / scale, sigma / scale, shape=shape
    )
    return pm.Deterministic(name, pt.exp(value) if parameter.prior.family == "lognormal" else value)


def _priors(parameters: Iterable[Parameter]) -> dict[str, Array]:
    values: dict[str, Array] = {}
    rows: dict[str, Array] = {}
    for each in parameters:
        prior, shape = each.prior, (each.size,) if each.size else ()
        if isinstance(prior, Fixed):
            values[each.name] = pt.constant(np.full(shape, prior.value))
        elif isinstance(prior, Empirical):
            if prior.source not in rows:
                rows[prior.source] = pm.Uniform(f"{each.name}_row", 0, 1)
            row = pt.floor(rows[prior.source] * (len(prior.values) - 1e-6)).astype("int64")
            values[each.name] = pm.Deterministic(each.name, pt.constant(prior.values)[row])
        else:
            ceiling = each.ceiling_given(values) if each.ceiling else None
            values[each.name] = _random_variable(each.name, prior, shape, ceiling)
    return values


def _random_variable(name: str, prior: Parametric, shape: tuple[int, ...], ceiling: Array) -> Array:
    low, high = map(np.float64, prior.support)
    upper = high if ceiling is None else pt.minimum(high, ceiling)
    if prior.family == "uniform":
        return pm.Uniform(name, low, upper, shape=shape)
    if prior.family == "loguniform":
        logarithm = pm.Uniform(f"log_{name}", np.log(low), pt.log(upper), shape=shape)
        return pm.Deterministic(name, pt.exp(logarithm))
    family, arguments = _family(prior)
    if ceiling is None and not prior.is_truncated:
        return family(name, **arguments, shape=shape)
    bounds = {"lower": low, "upper": None if ceiling is None and np.isinf(high) else upper}
    if prior.family == "normal":
        return pm.TruncatedNormal(name, **arguments, **bounds, shape=shape)
    return pm.Truncated(name, family.dist(**arguments), **bounds, shape=shape)


def _data(likelihood: Likelihood, swappable: bool) -> Data:
    return {
        name: pm.Data(data_name(name), array, shape=array.shape) if swappable else array
        for name, array in likelihood.data().items()
    }


def _observe(likelihood: Likelihood, values: Values, data: Data, backend: Backend) -> None:
    for name, each in likelihood.observations(values, data, backend).items():
        match each:
            case observations.Binomial():
                pm.Binomial(name, each.trials, each.chance, observed=data[name])
            case observations.Multinomial():
                pm.Multinomial(name, each.total, each.shares, observed=data[name])
            case observations.Poisson():
                pm.Poisson(name, each.mean, observed=data[name])
            case observations.NegativeBinomial():
                pm.NegativeBinomial(name, mu=each.mean, alpha=each.shape, observed=data[name])
            case observations.LogNormal():
                pm.LogNormal(name, pt.log(each.median), each.log_sd, observed=data[name])
                if isinstance(each, observations.Relative):
                    pm.Potential(f"{name}_scale", each.log_width)
            case _:
                assert_never(each)


def data_name(name: str) -> str:
    return f"{name}_data"
