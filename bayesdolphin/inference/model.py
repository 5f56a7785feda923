"""PyMC models: a lean one for each target, and a whole one for users."""

from collections.abc import Iterable
from typing import assert_never

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.life_history import MOST_CLASSES
from bayesdolphin.inference import observations
from bayesdolphin.inference.likelihood import Data, Likelihood
from bayesdolphin.inference.targets import Target, likelihoods_of
from bayesdolphin.inference.tensors import PYTENSOR
from bayesdolphin.inputs.assessment import Assessment
from bayesdolphin.inputs.distributions import Empirical, Fixed, Parametric
from bayesdolphin.inputs.parameters import Parameter
from bayesdolphin.stock.backend import Values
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
        values[FIRST_BIRTH] = first_birth(values)
        for likelihood in likelihoods_of(chosen):
            _observe(likelihood, values, likelihood.data())
            values |= likelihood.derive(values, PYTENSOR, None).values
        classes = chosen.spec.survival.max_age or MOST_CLASSES
        stock = Stock(chosen, Biology.of(chosen), values, 1, classes, backend=PYTENSOR)
        exposure = stock.exposure
        quantities = {
            "lambda": stock.growth,
            "rmax": None if chosen.spec.density_dependence else stock.rmax,
            FIRST_BIRTH: values[FIRST_BIRTH],
            "abundance": values.get("abundance"),
            "bycatch": exposure.animals,
            "bycatch_rate": exposure.rate,
        }
        if exposure.rate is not None:
            fished = stock.natural.with_bycatch(exposure.rates_by_age(classes, pt))
            quantities["lambda_with_bycatch"] = PYTENSOR.growth_rate(fished)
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
        values = _priors(each for each in target.parameters if each.name not in pivots)
        for name, (pivot, its_data) in pivots.items():
            values[name] = _pivoted(can_pivot[name], *pivot(values, its_data, pt))
        for likelihood, its_data in zip(target.likelihoods, data, strict=True):
            _observe(likelihood, values, its_data)
    return model


def starting_point(model: pm.Model, target: Target) -> dict[str, Array]:
    """Prior medians, and the centres of pivots, for nutpie to scatter its chains around.

    PyMC's own choice for a truncated prior can lie so far out that a chain never comes back.
    """
    start = {}
    for each in target.free:
        shape = (each.size,) if each.size else ()
        if f"{each.name}_pivoted" in model.named_vars:
            start[f"{each.name}_pivoted"] = np.zeros(shape)
        elif model[each.name] in model.free_RVs and not each.ceiling:
            start[each.name] = np.full(shape, each.prior.quantile(0.5))
    return start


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
    family, names = _FAMILIES[prior.family]
    arguments = dict(zip(names, map(np.float64, prior.arguments), strict=True))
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


def _observe(likelihood: Likelihood, values: Values, data: Data) -> None:
    for name, each in likelihood.observations(values, data, PYTENSOR).items():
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
            case _:
                assert_never(each)


def data_name(name: str) -> str:
    return f"{name}_data"
