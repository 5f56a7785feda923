"""A model's inputs, as a result records them."""

from collections.abc import Iterator, Mapping

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.definition import Model
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.fits import Input
from bayesdolphin.results.findings.spans import QUANTILES, Span, span


def inputs(model: Model, posteriors: Mapping[str, Array]) -> Iterator[Input]:
    """Each stated or default parameter with its prior's interval, and its posterior's if any."""
    for each in model.parameters.values():
        if each.is_latent:
            continue
        prior = _prior_span(each, model.parameters)
        for entry in range(each.size or 1):
            draws = posteriors.get(each.name)
            draws = draws[:, entry] if draws is not None and each.size else draws
            yield Input(
                name=each.name,
                key=each.key,
                label=each.label + (f", group {entry + 1}" if each.size and each.size > 1 else ""),
                stated_as=each.stated_as + (f", generic ({each.generic})" if each.generic else ""),
                is_default=each.is_default,
                prior=prior,
                posterior=None if draws is None else span(draws),
            )


def _prior_span(parameter: Parameter, parameters: Mapping[str, Parameter]) -> Span:
    if parameter.ceiling is None:
        return Span(*map(float, parameter.prior.quantile(np.array(QUANTILES))))
    grid, other = (np.arange(100) + 0.5) / 100, parameter.ceiling[0]
    ceiling = parameter.ceiling_given({other: parameters[other].prior.quantile(grid)})
    return span(parameter.prior.quantile(grid[:, None], ceiling))


def life_table_weights(stock: Stock, is_fitted: bool) -> Iterator[Input]:
    """Each life table's share of the mixture. Under a flat Dirichlet, it is beta(1, k - 1)."""
    if (weights := stock.values.get("life_table_weight")) is None or weights.shape[-1] < 2:
        return
    prior = Span(*(1 - (1 - x) ** (1 / (weights.shape[-1] - 1)) for x in QUANTILES))
    shares = weights / weights.sum(axis=-1, keepdims=True)
    for table, share in zip(stock.biology.survival.tables, shares.T, strict=True):
        label = table.name.replace("_", " ").capitalize() if table.credit else table.name
        fitted = span(share) if is_fitted else None
        yield Input(
            name="life_table_weight",
            key="",
            label=label,
            stated_as="any mixture alike",
            is_default=True,
            prior=prior,
            posterior=fitted,
        )


def aim(model: Model) -> str:
    """A sentence that says what the bycatch will be held against."""
    if not (future := model.projection).is_requested:
        return f"Bycatch is judged by the main limit, {model.management.main_limit}."
    return (
        f"The objective is a chance of {100 * future.probability:g}% that the stock is above "
        f"{100 * future.level:g}% of its natural size in {future.years} years, and after that."
    )
