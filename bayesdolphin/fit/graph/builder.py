"""PyMC models: a lean one for each target, and a whole one for users."""

from typing import assert_never

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.life_history import MOST_CLASSES
from bayesdolphin.fit.compiling import apply_patches
from bayesdolphin.fit.graph.anchor import anchor_of
from bayesdolphin.fit.graph.anchored_size import anchored_size
from bayesdolphin.fit.graph.random_variables import random_variables
from bayesdolphin.fit.graph.tensors import PYTENSOR, SAMPLED
from bayesdolphin.fit.targets import Target
from bayesdolphin.model import observations
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.biology import FIRST_BIRTH, first_birth
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.likelihood import Data, Likelihood
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.model.stock import Stock

apply_patches()  # before any model can be compiled, by us or by a user


def whole_model(chosen: Model) -> pm.Model:
    with pm.Model() as model:
        likelihoods = chosen.likelihoods
        fitted = {name for each in likelihoods for name in each.reads}
        values = random_variables(chosen.parameters.values(), fitted)
        if chosen.has_life_history:
            values[FIRST_BIRTH] = first_birth(values)
        for likelihood in likelihoods:
            _observe(likelihood, values, likelihood.data(), PYTENSOR)
            values |= likelihood.derive(values, PYTENSOR, None).values
        classes = chosen.biology.survival.max_age or MOST_CLASSES
        stock = Stock(chosen, values, 1, classes, backend=PYTENSOR)
        exposure = stock.exposure
        quantities = {
            "lambda": stock.advised_growth,
            "rmax": None if chosen.responding else stock.rmax,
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


def target_model(target: Target, swappable: bool, may_overstep: bool = False) -> pm.Model:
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
        first = {each.name: each for each in target.parameters if each.name not in later}
        values = random_variables(first.values(), fitted=first)
        for name, (pivot, its_data) in pivots.items():
            values[name] = _pivoted(can_pivot[name], *pivot(values, its_data, pt))
        if anchor:
            size = next(each for each in target.parameters if each.name == anchor.form.size)
            values |= anchored_size(size, anchor, values, may_overstep)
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
            case observations.DirichletMultinomial():
                by_sample = data[name].reshape((len(each.totals), -1))
                pm.DirichletMultinomial(name, each.totals, each.concentration, observed=by_sample)
            case observations.Poisson():
                pm.Poisson(name, each.mean, observed=data[name])
            case observations.NegativeBinomial():
                pm.NegativeBinomial(name, mu=each.mean, alpha=each.shape, observed=data[name])
            case observations.LogNormal():
                pm.LogNormal(name, pt.log(each.median), each.log_sd, observed=data[name])
                if isinstance(each, observations.Relative):
                    pm.Potential(f"{name}_scale", each.log_width)
            case observations.Recaptured():
                pm.Potential(name, each.by_year(data[name]))
            case _:
                assert_never(each)


def data_name(name: str) -> str:
    return f"{name}_data"
