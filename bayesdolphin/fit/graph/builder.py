"""The one PyMC graph. The sampler takes it a target at a time, and a user takes it whole."""

from collections.abc import Collection
from typing import assert_never

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.life_history import MOST_CLASSES
from bayesdolphin.fit.compiling import apply_patches
from bayesdolphin.fit.graph.anchor import anchor_of
from bayesdolphin.fit.graph.anchored_size import anchored_size
from bayesdolphin.fit.graph.random_variables import along, named, random_variables
from bayesdolphin.fit.graph.tensors import TENSORS
from bayesdolphin.fit.prior_draws import PRIOR_RECORD, prior_record
from bayesdolphin.fit.targets import Target
from bayesdolphin.model import observations
from bayesdolphin.model.backend import Values
from bayesdolphin.model.biology import FIRST_BIRTH, first_birth
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.growth_prior import KNOWN_RMAX, GrowthPrior
from bayesdolphin.model.likelihood import Data, Likelihood
from bayesdolphin.model.parameters import Axis, Parameter
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.spans import QUANTILES

apply_patches()  # before any model can be compiled, by us or by a user


def whole_model(model: Model) -> pm.Model:
    """Every prior and likelihood, the prior on growth, and the quantities that a user may need."""
    with pm.Model() as graph:
        target = Target(model.likelihoods, model.inputs)
        values = _add_target(
            target, model.fitted | model.weighed, swappable=False, may_overstep=False
        )
        if model.has_life_history:
            values[FIRST_BIRTH] = first_birth(values)
        for likelihood in model.likelihoods:
            implied = likelihood.derive(values, TENSORS, None)
            values |= implied.values
            if yearly := implied.yearly:
                years = Axis.of_years(yearly.name.replace("_by_", "_"), yearly.years)
                named(yearly.name, yearly.values, years)
        stock = Stock(model, values, 1, model.biology.survival.max_age or MOST_CLASSES, TENSORS)
        for name, quantity in _quantities(stock).items():
            if quantity is not None and name not in graph.named_vars:
                named(name, quantity)
        if model.growth_prior and model.growth_prior.has_effect:
            _add_growth_prior(model.growth_prior, stock)
        record = prior_record(model)
        axes = (
            Axis("stated_parameter", list(record)),
            Axis("stated_quantile", list(map(str, QUANTILES))),
        )
        pm.Data(PRIOR_RECORD, np.array(list(record.values())), **along(*axes))
    return graph


def _quantities(stock: Stock) -> dict[str, Array | None]:
    of_history = ("carrying_capacity", "depletion") if stock.history else ()
    return {
        "lambda": stock.advised_growth,
        "rmax": stock.rmax,
        **{name: stock.values.get(name) for name in (FIRST_BIRTH, "abundance", *of_history)},
        "bycatch": stock.exposure.animals,
        "bycatch_rate": stock.exposure.rate,
        "lambda_with_bycatch": stock.fished_growth,
        "lambda_with_effects": stock.struck_growth,
    }


def _add_growth_prior(growth: GrowthPrior, stock: Stock) -> None:
    rmax = stock.rmax
    if typical := growth.typical:
        shared = {name: stock.values[name] for name in typical.shared}
        rmax = typical.rmax(random_variables(typical.parameters, (), shared, "typical_"), TENSORS)
    pm.Potential(f"{KNOWN_RMAX}_prior", growth.log_weight(named(KNOWN_RMAX, rmax), TENSORS))


def target_model(target: Target, swappable: bool, may_overstep: bool = False) -> pm.Model:
    """Only what the sampler needs: all else is worked out afterwards, from its draws."""
    with pm.Model(check_bounds=False) as graph:
        _add_target(target, {each.name for each in target.parameters}, swappable, may_overstep)
    return graph


def _add_target(
    target: Target, fitted: Collection[str], swappable: bool, may_overstep: bool
) -> dict[str, Array]:
    """Add its priors and likelihoods, in coordinates that sample well, and give its values."""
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
    values = random_variables((x for x in target.parameters if x.name not in later), fitted)
    for name, (pivot, its_data) in pivots.items():
        values[name] = _pivoted(can_pivot[name], *pivot(values, its_data, pt))
    if anchor:
        size = next(each for each in target.parameters if each.name == anchor.form.size)
        values |= anchored_size(size, anchor, values, may_overstep)
    for likelihood, its_data in zip(target.likelihoods, data, strict=True):
        _observe(likelihood, values, its_data)
    return values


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
    layout = along(parameter.axis)
    value = centre + scale * pm.Normal(
        f"{name}_pivoted", (mu - centre) / scale, sigma / scale, **layout
    )
    return named(
        name, pt.exp(value) if parameter.prior.family == "lognormal" else value, parameter.axis
    )


def _data(likelihood: Likelihood, swappable: bool) -> Data:
    return {
        name: pm.Data(data_name(name), array, shape=array.shape) if swappable else array
        for name, array in likelihood.data().items()
    }


def _observe(likelihood: Likelihood, values: Values, data: Data) -> None:
    arrays = likelihood.data()
    points = {panel.name: panel.x.tolist() for panel in likelihood.panels(arrays)}
    for name, each in likelihood.observations(values, data, TENSORS).items():
        labels, count = points.get(name, []), len(arrays[name])
        is_labelled = len(labels) == len(set(labels)) == count
        cells = Axis(f"{name}_index", labels if is_labelled else list(range(count)))
        observed = {"observed": data[name], **along(cells)}
        match each:
            case observations.Binomial():
                pm.Binomial(name, each.trials, each.chance, **observed)
            case observations.Multinomial():
                pm.Multinomial(name, each.total, each.shares, **observed)
            case observations.DirichletMultinomial():
                samples = Axis.numbered(f"{name}_sample", len(each.totals))
                classes = Axis.numbered(f"{name}_class", count // len(each.totals))
                by_sample = data[name].reshape((len(each.totals), -1))
                pm.DirichletMultinomial(
                    name,
                    each.totals,
                    each.concentration,
                    observed=by_sample,
                    **along(samples, classes),
                )
            case observations.Poisson():
                pm.Poisson(name, each.mean, **observed)
            case observations.NegativeBinomial():
                pm.NegativeBinomial(name, mu=each.mean, alpha=each.shape, **observed)
            case observations.LogNormal():
                pm.LogNormal(name, pt.log(each.median), each.log_sd, **observed)
                if isinstance(each, observations.Relative):
                    pm.Potential(f"{name}_scale", each.log_width)
            case observations.Recaptured():
                pm.Potential(name, each.by_year(data[name]))
            case _:
                assert_never(each)


def data_name(name: str) -> str:
    return f"{name}_data"
