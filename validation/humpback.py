"""Western South Atlantic humpback whales (Zerbini et al. 2019), and their exact posterior."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Medians = tuple[float, float, float]
"""Of rmax, K, and N / K in 2019."""

BOTH_INDICES = "Both indices; 2008 abundance flat on 500 to 40,000"
NO_INDICES = "No indices; the same prior"
FLAT_TO_34 = "No indices; K flat on 10,000 to 34,000"
FLAT_TO_100 = "No indices; K flat on 10,000 to 100,000"

BASE = """
[abundance]
surveys = { file = "DATA/humpback_surveys.csv", where = { series = "absolute" } }
[abundance.indices]
feeding = { file = "DATA/humpback_surveys.csv", where = { series = "feeding index" } }
breeding = { file = "DATA/humpback_surveys.csv", where = { series = "breeding index" } }
[abundance.history]
removals = { file = "DATA/humpback_catches.csv", columns = { bycatch = "catch" } }
initial_depletion = 1
rmax = { dist = "uniform", lower = 0, upper = 0.118 }
reference_year = 2008
reference_abundance = { dist = "uniform", lower = 500, upper = 40000 }
"""
ASSESSMENT = f"""{BASE}
[scenarios."{BOTH_INDICES}"]
[scenarios."{NO_INDICES}"]
abundance.indices = "none"
[scenarios."{FLAT_TO_34}"]
abundance.indices = "none"
abundance.history.carrying_capacity = {{ dist = "uniform", lower = 10000, upper = 34000 }}
[scenarios."{FLAT_TO_100}"]
abundance.indices = "none"
abundance.history.carrying_capacity = {{ dist = "uniform", lower = 10000, upper = 100000 }}
"""
REFERENCES: dict[str, dict[str, Medians]] = {
    BOTH_INDICES: {"Zerbini et al.": (0.096, 23_152, 0.95)},
    NO_INDICES: {"reference": (0.092, 23_360, 0.95)},
    FLAT_TO_34: {"reference": (0.031, 28_150, 0.74)},
    FLAT_TO_100: {},
}


def next_year(depletion: Floats, rmax: Floats) -> Floats:
    return depletion * (1 + rmax * (1 - depletion**2.39))


def by_quadrature(folder: Path) -> dict[str, Medians]:
    """The runs without indices, on a grid of rmax by 2008 abundance, apart from the package."""
    catches = pd.read_csv(folder / "humpback_catches.csv", index_col="year")["catch"]
    surveys = pd.read_csv(folder / "humpback_surveys.csv").query("series == 'absolute'")
    rmax, wanted = np.meshgrid((np.arange(236) + 0.5) / 2000, np.linspace(9000, 26_000, 200))

    def abundance(capacity: Floats, year: int) -> Floats:
        depletion = np.ones_like(capacity)
        for catch in catches.reindex(range(1901, year), fill_value=0):
            depletion = np.maximum(next_year(depletion, rmax) - catch / capacity, 0)
        return depletion * capacity

    low, high = np.full_like(rmax, 1e4), np.full_like(rmax, 2e5)
    for _ in range(45):
        capacity = (low + high) / 2
        is_small = abundance(capacity, 2008) < wanted
        low, high = np.where(is_small, capacity, low), np.where(is_small, high, capacity)
    likelihood = np.ones_like(rmax)
    for year, estimate, cv in surveys[["year", "estimate", "cv"]].itertuples(index=False):
        error = np.log(abundance(capacity, year) / estimate)
        likelihood *= np.exp(-(error**2) / (2 * np.log1p(cv**2)))
    flat_on_capacity = likelihood * np.gradient(capacity, axis=0)
    depletion = abundance(capacity, 2019) / capacity

    def medians(weights: Floats) -> Medians:
        of_rmax, of_capacity, of_depletion = (
            float(np.quantile(x, 0.5, weights=weights, method="inverted_cdf"))
            for x in (rmax, capacity, depletion)
        )
        return of_rmax, of_capacity, of_depletion

    return {
        NO_INDICES: medians(likelihood),
        FLAT_TO_34: medians(flat_on_capacity * (capacity < 34_000)),
        FLAT_TO_100: medians(flat_on_capacity * (capacity < 100_000)),
    }
