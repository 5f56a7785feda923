"""Parameters' priors as PyMC's random variables."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.joint_draws import smooth_draws, tables_of
from bayesdolphin.model.backend import Values
from bayesdolphin.model.distributions import Empirical, Fixed, Parametric
from bayesdolphin.model.parameters import Axis, Parameter

_FAMILIES = {
    "normal": (pm.Normal, ("mu", "sigma")),
    "lognormal": (pm.LogNormal, ("mu", "sigma")),
    "gamma": (pm.Gamma, ("alpha", "beta")),
    "beta": (pm.Beta, ("alpha", "beta")),
    "triangular": (pm.Triangular, ("lower", "c", "upper")),
}


class _TruncatedNormalRV(type(pm.TruncatedNormal.rv_op)):  # type: ignore[misc]
    pass


class _TruncatedNormal(pm.TruncatedNormal):  # type: ignore[misc]
    """It starts chains at its median. PyMC's own starts them midway between its bounds.

    That can lie so far out that a chain never comes back. Initial values would mend it too, but a
    model that has any cannot be copied, nor given to `pm.do`.
    """

    rv_op = _TruncatedNormalRV()

    def support_point(rv: Array, size: Array, mu: Array, sigma: Array, *bounds: Array) -> Array:
        middle = sum(pt.erf((x - mu) / (sigma * np.sqrt(2))) for x in bounds) / 2
        return pt.full_like(rv, mu + sigma * np.sqrt(2) * pt.erfinv(middle))


def along(*axes: Axis | None) -> dict[str, Any]:
    """A variable's shape and dims, whose coordinates are added to the model in context."""
    present = [each for each in axes if each and each.labels]
    for each in present:
        pm.modelcontext(None).add_coord(each.name, list(each.labels))
    return {
        "shape": tuple(len(x.labels) for x in present),
        "dims": tuple(x.name for x in present) or None,
    }


def named(name: str, value: Array, axis: Axis | None = None) -> Array:
    return pm.Deterministic(name, value, dims=along(axis)["dims"])


def random_variables(
    parameters: Iterable[Parameter],
    fitted: Collection[str],
    given: Values | None = None,
    prefix: str = "",
) -> dict[str, Array]:
    """The parameters by name, less those `given`, which are passed through.

    Args:
        fitted: the parameters that need a gradient, since some term of the model reads them.
        prefix: goes before each one's name in the model.
    """
    values, drawn = dict(given or {}), dict[str, Array]()
    parameters = [each for each in parameters if each.name not in values]
    for columns in tables_of(parameters).values():
        drawn |= _from_table(columns, is_fitted=any(name in fitted for name in columns))
    for each in parameters:
        prior, shape = each.prior, (each.size,) if each.size else ()
        if isinstance(prior, Fixed):
            values[each.name] = pt.constant(np.full(shape, prior.value))
        elif isinstance(prior, Empirical):
            values[each.name] = named(each.name, drawn[each.name] * np.ones(shape), each.axis)
        else:
            ceiling = each.ceiling_given(values) if each.ceiling else None
            values[each.name] = _random_variable(prefix + each.name, prior, each.axis, ceiling)
    return values


def _from_table(columns: Mapping[str, Array], is_fitted: bool) -> dict[str, Array]:
    first = next(iter(columns))
    if is_fitted:
        normals = pm.Normal(
            f"{first}_scores", **along(Axis(f"{first}_table_column", list(columns)))
        )
        return dict(zip(columns, smooth_draws(list(columns.values()), normals, pt), strict=True))
    row = pt.floor(pm.Uniform(f"{first}_row", 0, 1) * (len(columns[first]) - 1e-6)).astype("int64")
    return {name: pt.constant(draws)[row] for name, draws in columns.items()}


def _random_variable(name: str, prior: Parametric, axis: Axis | None, ceiling: Array) -> Array:
    layout = along(axis)
    low, high = map(np.float64, prior.support)
    upper = high if ceiling is None else pt.minimum(high, ceiling)
    if prior.family == "uniform":
        return pm.Uniform(name, low, upper, **layout)
    if prior.family == "loguniform":
        logarithm = pm.Uniform(f"log_{name}", np.log(low), pt.log(upper), **layout)
        return named(name, pt.exp(logarithm), axis)
    family, arguments = _family(prior)
    if ceiling is None and not prior.is_truncated:
        return family(name, **arguments, **layout)
    bounds = {"lower": low, "upper": None if ceiling is None and np.isinf(high) else upper}
    if prior.family == "normal":
        return _TruncatedNormal(name, **arguments, **bounds, **layout)
    return pm.Truncated(name, family.dist(**arguments), **bounds, **layout)


def log_density(prior: Parametric, value: Array) -> Array:
    """But for a constant, and inside the prior's bounds."""
    if prior.family in ("uniform", "loguniform"):
        return -pt.log(value) if prior.family == "loguniform" else 0
    family, arguments = _family(prior)
    return pm.logp(family.dist(**arguments), value)


def _family(prior: Parametric) -> tuple[Any, dict[str, np.float64]]:
    family, names = _FAMILIES[prior.family]
    return family, dict(zip(names, map(np.float64, prior.arguments), strict=True))


def unnamed_draw(prior: Parametric) -> Array:
    """A random value from a prior, which is no variable of the model."""
    low, high = map(np.float64, prior.support)
    if prior.family in ("uniform", "loguniform"):
        is_log = prior.family == "loguniform"
        return (
            pt.exp(pm.Uniform.dist(np.log(low), np.log(high)))
            if is_log
            else pm.Uniform.dist(low, high)
        )
    family, arguments = _family(prior)
    return pm.Truncated.dist(family.dist(**arguments), low, None if np.isinf(high) else high)
