"""Whether a history's answer hangs on which of K and a recent abundance has the prior.

A prior that is vague for K is not vague for abundance: slow growth leaves many more values of K
that fit a recovering stock than fast growth does. Weighing each draw by d ln N / d ln K moves the
prior from the one to the other.
"""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import percent
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.graph.anchor import history_in, sensitivity_to_capacity
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.model.backend import NUMPY

RMAX_MOVES = 0.01
DEPLETION_MOVES = 0.1


@check(
    level="serious",
    rule="Moving the prior between carrying capacity and a recent abundance would move "
    "median rmax by 0.01, or depletion by 0.1.",
    gist="The stock's history hangs on an assumption that the data cannot test.",
    remedy="Run one scenario with `carrying_capacity` and one with `reference_abundance`.",
)
def history_prior(fit: Fit, review: Review) -> Iterator[Verdict]:
    history = history_in(fit.target)
    if history is None or history.form.size not in fit.samples.values:
        return
    form, values = history.form, fit.posterior
    today = history.derive(values, NUMPY, None).values
    year = form.reference_year or form.timeline.first + history.last_seen
    slopes = sensitivity_to_capacity(form, values, today["carrying_capacity"])
    slope = np.maximum(slopes[:, year - form.timeline.first], 1e-3)
    sizes = ["carrying capacity", f"the abundance in {year}"]
    on, instead = sizes if form.reference_year is None else sizes[::-1]
    weights = slope if form.reference_year is None else 1 / slope
    rmax = growth_rate(form.regulation(values, NUMPY).at(np.zeros(1))) - 1
    rmax, other_rmax = _medians(rmax, weights)
    depletion, other_depletion = _medians(today["depletion"], weights)
    if abs(other_rmax - rmax) < RMAX_MOVES and abs(other_depletion - depletion) < DEPLETION_MOVES:
        message = f"The history would be much the same with its prior on {instead}, not on {on}."
        yield passed(message)
        return
    message = (
        f"The history depends on its prior being on {on}. With as vague a prior on {instead} "
        f"instead, the same data give rmax of about {percent(other_rmax)} in place of "
        f"{percent(rmax)}, and a stock at about {other_depletion:.2f} of carrying capacity in "
        f"place of {depletion:.2f}. The data cannot choose between the two, so run both as "
        "scenarios."
    )
    yield raised(message)


def _medians(draws: Array, weights: Array) -> tuple[float, float]:
    """As they are, and weighted."""
    draws = np.broadcast_to(draws, weights.shape)
    weighted = np.quantile(draws, 0.5, weights=weights, method="inverted_cdf")
    return float(np.median(draws)), float(weighted)
