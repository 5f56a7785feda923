"""Draws from another analysis as the prior of a fit.

A sampler cannot follow a gradient from row to row. So the columns that data bear on get a smooth
stand-in, a Gaussian copula, with their own margins and rank correlations. The table's other
columns then come from the rows that are most like each fitted draw.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import spatial, special

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.model.distributions import Empirical
from bayesdolphin.model.parameters import Parameter

_KNOTS = np.linspace(-4, 4, 33)
_ROWS_FOR_A_NEIGHBOUR = 200
_MOST_NEIGHBOURS = 10


def tables_of(parameters: Iterable[Parameter]) -> dict[str, dict[str, Array]]:
    """By source, the draws of each parameter that comes from it."""
    tables: dict[str, dict[str, Array]] = {}
    for each in parameters:
        if isinstance(each.prior, Empirical):
            tables.setdefault(each.prior.source, {})[each.name] = each.prior.values
    return tables


def joint(parameters: Iterable[Parameter]) -> dict[str, dict[str, Array]]:
    """The tables that several parameters share."""
    return {source: x for source, x in tables_of(parameters).items() if len(x) > 1}


def _scores(column: Array, values: Array) -> Array:
    """Where the values lie among a column's draws, as quantiles of a standard normal."""
    ordered = np.sort(column)
    rank = sum(np.searchsorted(ordered, np.ravel(values), side) for side in ("left", "right")) / 2
    return special.ndtri((rank + 0.5) / (len(column) + 1))


def smooth_draws(columns: Sequence[Array], normals: Array, xp: ArrayModule = np) -> list[Array]:
    """Each column's value, for independent standard normals of shape (..., columns)."""
    scores = np.array([_scores(x, x) for x in columns])
    scores -= scores.mean(axis=1, keepdims=True)
    products = scores @ scores.T + 1e-6 * np.eye(len(columns))  # a column may be constant
    spread = np.sqrt(np.diag(products))
    correlated = normals @ np.linalg.cholesky(products / np.outer(spread, spread)).T
    found = []
    for place, column in enumerate(columns):
        quantiles = np.quantile(column, special.ndtr(_KNOTS))
        passed = xp.clip((correlated[..., place, None] - _KNOTS[:-1]) / np.diff(_KNOTS), 0, 1)
        found.append(quantiles[0] + (passed * np.diff(quantiles)).sum(axis=-1))
    return found


def like_rows(columns: Sequence[Array], fitted: Sequence[Array], uniform: Array) -> Array:
    """For each fitted draw, one of the few rows that are nearest to it in those columns."""
    # Rows that tie are shuffled, lest the first of them stand for all.
    jitter = np.random.default_rng(0).normal(0, 1e-6, (len(columns[0]), len(columns)))
    tree = spatial.KDTree(np.column_stack([_scores(x, x) for x in columns]) + jitter)
    drawn = np.column_stack([_scores(*pair) for pair in zip(columns, fitted, strict=True)])
    drawn += np.random.default_rng(1).normal(0, 1e-6, drawn.shape)
    count = int(np.clip(tree.n // _ROWS_FOR_A_NEIGHBOUR, 1, _MOST_NEIGHBOURS))
    nearest = tree.query(drawn, k=list(range(1, count + 1)))[1]
    return nearest[np.arange(len(drawn)), (np.resize(uniform, len(drawn)) * count).astype(int)]
