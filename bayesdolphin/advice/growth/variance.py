"""Each input's share of an outcome's variance, estimated from the draws themselves."""

from collections.abc import Mapping, Sequence

import numpy as np

from bayesdolphin.advice.growth.quantities import vital_parameters
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.backend import spread
from bayesdolphin.model.biology import FIRST_BIRTH, FIRST_BIRTH_LABEL
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.biology import VarianceShare

_MOST_DRAWS = 20_000
_KNOTS = np.array([0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98])
_NEGLIGIBLE = 0.02


def first_order_shares(inputs: Array, outcomes: Array) -> Array:
    """Var(E[outcome | input]) / Var(outcome), for outcomes of shape (draws, outcomes).

    This is the share of the variance that knowing the input exactly would remove, on average
    (Strong et al. 2014). It needs no independence, so it holds for correlated posteriors, whose
    shares may then add to more than 1. The conditional mean is a linear spline, additive over the
    columns of `inputs`, and the share is corrected for what a spline would fit of pure noise.
    """
    hinges = []
    for x in inputs.reshape(len(inputs), -1).T:
        knots = np.unique(np.quantile(x, _KNOTS))
        hinges += [x, np.maximum(x[:, None] - knots, 0)]
    basis = np.column_stack(hinges)
    basis = basis - basis.mean(axis=0)
    basis /= np.maximum(np.linalg.norm(basis, axis=0), 1e-300)
    centred = outcomes - outcomes.mean(axis=0)
    weights, _, rank, _ = np.linalg.lstsq(basis.T @ basis, basis.T @ centred, rcond=1e-12)
    total = (centred**2).sum(axis=0)
    unexplained = ((centred - basis @ weights) ** 2).sum(axis=0) / np.maximum(total, 1e-300)
    shares = 1 - unexplained * (len(inputs) - 1) / max(len(inputs) - 1 - rank, 1)
    return np.where(np.ptp(outcomes, axis=0) > 1e-12, np.clip(shares, 0, 1), 0)


def variance_shares(
    stock: Stock, quantities: Mapping[str, Array], excess: Array | None, unborne: Array | None
) -> list[VarianceShare]:
    """Shares of lambda, and of bycatch less the main limit and less the bearable, largest first."""
    rows = spread(stock.draws, _MOST_DRAWS)
    named = {"of_lambda": quantities["lambda"], "of_excess": excess, "of_advice": unborne}
    outcomes = {name: x[rows] for name, x in named.items() if x is not None}
    found = []
    for label, draws in _measurements(stock, quantities).items():
        if len(draws) > 1 and np.ptp(draws, axis=0).max() > 0:
            shares = first_order_shares(draws[rows], np.column_stack(list(outcomes.values())))
            by_name = dict(zip(outcomes, shares.tolist(), strict=True))
            of_lambda, *of_gaps = map(by_name.get, named)
            found.append(VarianceShare(label, of_lambda or 0.0, *of_gaps))
    return sorted(found, key=lambda each: -each.decisive)


def best_measurement(shares: Sequence[VarianceShare], limit_label: str) -> str | None:
    if not shares or (best := shares[0]).decisive < _NEGLIGIBLE:
        return None
    outcome = "the growth rate"
    if best.of_advice is not None or best.of_excess is not None:
        limit = limit_label if best.of_advice is None else "what the stock can bear"
        outcome = f"the gap between bycatch and {limit}"
    amount = "nearly all" if best.decisive > 0.97 else f"about {best.decisive:.0%}"
    return (
        f"Better data on {best.label[0].lower()}{best.label[1:]} would narrow the advice most: "
        f"knowing it exactly would remove {amount} of the uncertainty about {outcome}."
    )


def _measurements(stock: Stock, quantities: Mapping[str, Array]) -> dict[str, Array]:
    """The inputs, grouped as fieldwork would measure them."""
    parameters, values = stock.model.parameters, stock.values
    found = {} if stock.has_own_rmax else _of_life_history(stock)
    for name, each in parameters.items():
        if each.is_driver:
            found[each.label] = values[name]
    has_total = stock.history or stock.model.fishery.has_total
    bycatch = "bycatch" if has_total and "stated_bycatch_rate" not in values else "bycatch_rate"
    for label, name in (("Abundance", "abundance"), ("Bycatch", bycatch)):
        if name in quantities:
            found[label] = quantities[name]
    if stock.history:
        found["Depletion today"] = stock.values_now["depletion"]
    return found


def _of_life_history(stock: Stock) -> dict[str, Array]:
    values = stock.values
    found = {FIRST_BIRTH_LABEL: values[FIRST_BIRTH]}
    found |= {label: values[name] for name, label in vital_parameters(stock).items()}
    if (weights := values.get("life_table_weight")) is not None:
        found["Survival (the mix of life tables)"] = weights / weights.sum(axis=-1, keepdims=True)
    hazards = [
        values[name] for name in stock.biology.survival.arguments.values() if len(values[name]) > 1
    ]
    if len(hazards) > 2:
        found["Survival (all its parameters)"] = np.log(np.column_stack(hazards) + 1e-300)
    return found
