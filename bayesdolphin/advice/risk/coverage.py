"""How much of each fleet's effort observers must watch."""

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.risk import TARGET_CV, FleetCoverage
from bayesdolphin.results.findings.spans import span


def coverage_needed(expected: Array, dispersion: Array) -> Array:
    """The share c of the effort that gives the target CV, for a fleet's expected yearly catch.

    Curtis & Carretta's (2020) CV is sqrt((N - n) / (N - 1) * d / (n r)), with n of N units watched
    at a rate r. Here N stands for N - 1, which leaves CV^2 = (1 - c) / c * d / (N r). So the answer
    is the same whether effort is counted in hooks or in thousands of them.
    """
    return dispersion / (dispersion + TARGET_CV**2 * expected)


def observer_coverage(stock: Stock) -> list[FleetCoverage]:
    """For each group that still fishes, at its latest effort and after any change of effort."""
    fleets = (
        x for each in stock.model.fishery.sources for x in each.expected_captures(stock.values)
    )
    return [
        FleetCoverage(
            x.group,
            span(coverage_needed(caught, x.dispersion)),
            x.watched,
            float(np.median(x.dispersion)),
        )
        for x in fleets
        if np.any(caught := x.animals * stock.values["effort_multiplier"])
    ]
