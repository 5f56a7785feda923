"""Tables of estimates that rest on few captures, beside the bycatch that they were made from."""

import numpy as np
import pandas as pd

import bayesdolphin
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.model.fleets import as_of_today
from validation.table import Comparison

TABLES, YEARS, ANIMALS = 400, 10, 40.0
MOST_ABOVE = 0.08
_LIFE = {
    "survival": {"model": "two_stage", "calf": 0.8, "adult": 0.96, "max_age": 30},
    "reproduction": {"age_at_first_birth": 8, "calving_interval": 2.5},
}


def upper_bound(captures: np.ndarray, watched: np.ndarray) -> float:
    """The product's 95% bound on today's bycatch, from captures seen on a share of the trips."""
    cv = np.where(captures, np.maximum(captures, 1) ** -0.5, np.nan)
    table = pd.DataFrame({"year": 2000 + np.arange(YEARS), "bycatch": captures / watched, "cv": cv})
    model = bayesdolphin.load(_LIFE | {"bycatch.estimates.file": table.round(2)}).scenario().model
    today = stock_of(model, [], 1000, 1).exposure
    return float(np.quantile(as_of_today((today.animals, today.latest)), 0.95))


def share_above(expected: float, tables: int) -> tuple[float, float]:
    """The share of tables whose truth is above the bound, and that of those with no capture at all.

    `expected` is the captures in five years. The share that is watched varies between years.
    """
    rng, above, empty = np.random.default_rng(round(10 * expected)), 0, 0
    for _ in range(tables):
        watched = expected / 5 / ANIMALS * rng.uniform(0.6, 1.4, YEARS)
        captures = rng.poisson(ANIMALS * watched)
        above += upper_bound(captures, watched) < ANIMALS
        empty += not captures.any()
    return above / tables, empty / tables


def rare_captures() -> Comparison:
    above = "truth above the 95% bound"
    table = Comparison(
        ["captures expected in five years", above, "no capture in ten years", "the others above it"]
    )
    found = {str(x): share_above(x, TABLES) for x in (1, 1.5, 2, 3, 5, 10, 30)}
    found["All"] = tuple(np.mean(list(found.values()), axis=0))
    table.require(found["All"][0] <= MOST_ABOVE, f"{above} in {found['All'][0]:.1%}")
    for expected, (missed, empty) in found.items():
        table.add(expected, *(f"{x:.1%}" for x in (missed, empty, (missed - empty) / (1 - empty))))
    return table
