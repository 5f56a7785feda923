"""Parameters' priors as PyMC's random variables."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.joint_draws import smooth_draws, tables_of
from bayesdolphin.model.distributions import Empirical, Fixed, Parametric
from bayesdolphin.model.parameters import Parameter

_FAMILIES = {
    "normal": (pm.Normal, ("mu", "sigma")),
    "lognormal": (pm.LogNormal, ("mu", "sigma")),
    "gamma": (pm.Gamma, ("alpha", "beta")),
    "beta": (pm.Beta, ("alpha", "beta")),
    "triangular": (pm.Triangular, ("lower", "c", "upper")),
}


def random_variables(parameters: Iterable[Parameter], fitted: Collection[str]) -> dict[str, Array]:
    """`fitted` names the parameters that a likelihood will read."""
    parameters, values, drawn = list(parameters), {}, dict[str, Array]()
    for columns in tables_of(parameters).values():
        drawn |= _from_table(columns, is_fitted=any(name in fitted for name in columns))
    for each in parameters:
        prior, shape = each.prior, (each.size,) if each.size else ()
        if isinstance(prior, Fixed):
            values[each.name] = pt.constant(np.full(shape, prior.value))
        elif isinstance(prior, Empirical):
            values[each.name] = pm.Deterministic(each.name, drawn[each.name] * np.ones(shape))
        else:
            ceiling = each.ceiling_given(values) if each.ceiling else None
            values[each.name] = _random_variable(each.name, prior, shape, ceiling)
    return values


def _from_table(columns: Mapping[str, Array], is_fitted: bool) -> dict[str, Array]:
    first = next(iter(columns))
    if is_fitted:
        normals = pm.Normal(f"{first}_scores", shape=(len(columns),))
        return dict(zip(columns, smooth_draws(list(columns.values()), normals, pt), strict=True))
    row = pt.floor(pm.Uniform(f"{first}_row", 0, 1) * (len(columns[first]) - 1e-6)).astype("int64")
    return {name: pt.constant(draws)[row] for name, draws in columns.items()}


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


def log_density(prior: Parametric, value: Array) -> Array:
    """But for a constant, and inside the prior's bounds."""
    if prior.family in ("uniform", "loguniform"):
        return -pt.log(value) if prior.family == "loguniform" else 0
    family, arguments = _family(prior)
    return pm.logp(family.dist(**arguments), value)


def _family(prior: Parametric) -> tuple[Any, dict[str, np.float64]]:
    family, names = _FAMILIES[prior.family]
    return family, dict(zip(names, map(np.float64, prior.arguments), strict=True))
