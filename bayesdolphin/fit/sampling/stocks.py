"""A model's draws of all its parameters: from its fits, and the rest from their priors."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bayesdolphin.fit.known_growth import CANDIDATES, Resampled, of_own_stock, of_typical_stock
from bayesdolphin.fit.prior_draws import PriorDraws, derived
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.samples import flat
from bayesdolphin.model.backend import Values
from bayesdolphin.model.definition import Model
from bayesdolphin.model.growth_prior import GrowthPrior
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.biology import KnownGrowth
from bayesdolphin.results.findings.spans import QUANTILES, Span


def stock_of(model: Model, fits: Sequence[Fit], draws: int, seed: int) -> Stock:
    """They depend on the model, its own fits and the seed, and on nothing else."""
    fitted = {name: x for fit in fits for name, x in flat(fit.samples.values).items()}
    growth, kept = model.growth_prior, None
    if growth and not growth.is_set_aside and not any(fit.is_users for fit in fits):
        is_own = growth.typical is None
        kept = (
            of_own_stock(model, fitted, draws, seed)
            if is_own
            else of_typical_stock(growth, draws, seed)
        )
    found = _finding(growth, kept) if growth else None
    if kept is None or kept.is_unreachable:
        return replace(completed(model, fitted, draws, seed), known_growth=found)
    stock = completed(model, {**fitted, **kept.values}, draws, seed)
    fit_draws = kept.rows // CANDIDATES if kept.values.keys() & fitted.keys() else stock.fit_draws
    return replace(stock, known_growth=found, kept=kept.rows, fit_draws=fit_draws)


def completed(model: Model, given: Values, draws: int, seed: int, predicts: bool = True) -> Stock:
    """The values that are `given`, with the rest drawn from their priors, and what they imply.

    Unless it `predicts`, what a likelihood leaves to chance is at its mean, as in the PyMC model.
    """
    values = PriorDraws(draws, seed).of(model.inputs, given)
    implied = derived(model, values, draws, seed if predicts else None)
    values |= {name: x for name, x in implied.items() if name not in given}
    stratified = tuple(
        x.name for x in model.inputs if x.is_uncertain and not x.source and x.name not in given
    )
    stock = Stock.of(model, values, draws)
    return replace(stock, fit_draws=np.arange(draws), stratified=stratified)


def _finding(growth: GrowthPrior, kept: Resampled | None) -> KnownGrowth:
    prior = Span(*growth.prior.quantile(np.array(QUANTILES)).tolist())
    ruled_out = kept.ruled_out if kept and growth.has_effect else None
    if growth.is_set_aside or (kept and kept.is_unreachable):
        return KnownGrowth("set_aside", prior, growth.is_generic, ruled_out)
    if growth.typical is None:
        return KnownGrowth("own", prior, growth.is_generic, ruled_out)
    borrowed = [
        each.label for each in growth.typical.parameters if each.name in growth.typical.shared
    ]
    return KnownGrowth("typical", prior, growth.is_generic, ruled_out, borrowed)
