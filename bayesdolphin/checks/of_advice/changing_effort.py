"""Whether the mean of recent years still describes the fishery."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.basics.wording import number
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.arrays import Array
from bayesdolphin.evidence.estimates import FleetEstimates
from bayesdolphin.model.stock import Stock

_RISEN = (
    "Catches have risen lately, but the advice uses their lower average, and understates the risk."
)
CHANGED = 1.2
"""The factor, either way, from which the latest year is unlike the mean."""


@check(
    level="serious",
    rule="Bycatch at the latest effort and its recent mean differ by a factor of 1.2. It "
    "also warns if the last removals or estimates are that far above their mean, beyond their "
    "error.",
    gist="Fishing has increased lately. The chances of being above each limit use the lower "
    "average of recent years, so they understate today's risk.",
    remedy="If the change will last, lower `recent_years`, or state today's bycatch as "
    "`bycatch.annual`.",
)
def changing_effort(stock: Stock, outcomes: Outcomes) -> Iterator[Verdict]:
    fishery = stock.model.fishery
    if "bycatch_latest" in outcomes.quantities:
        mean, latest = (outcomes.quantities[name].mean() for name in ("bycatch", "bycatch_latest"))
        yield _of_effort(float(mean), float(latest))
    elif "recent_removals" in stock.values and not (fishery.has_total or fishery.has_rates_by_age):
        yield from _of_removals(stock)
    for source in fishery.sources:
        if isinstance(source, FleetEstimates):
            yield from _of_estimates(source)


def _of_effort(mean: float, latest: float) -> Verdict:
    facts = (
        f"At the latest year's effort, bycatch is about {number(latest)} animals a year. Over the "
        f"years that the advice averages, it is about {number(mean)}."
    )
    if max(mean, latest) <= CHANGED * min(mean, latest):
        return passed(facts)
    doubt = (
        "so the chances of exceeding them understate today's risk"
        if latest > mean
        else "and projections are too hopeful if the latest year's record is incomplete"
    )
    message = (
        f"Fishing effort has {'risen' if latest > mean else 'fallen'}. {facts} Projections start "
        f"from the latest effort. The limits are held against the average, {doubt}. A change "
        "that is only planned belongs in [measures]."
    )
    fallen = "Fishing has decreased lately, and the projections take it that this will last."
    return raised(message, gist=None if latest > mean else fallen)


def _of_removals(stock: Stock) -> Iterator[Verdict]:
    """Removals carry no effort, so a rise counts only if it is beyond the estimate's own error."""
    assert stock.history is not None
    removals = stock.history.removals
    recent = stock.history.timeline.recent(removals.year)
    mean = removals.estimate[np.isin(removals.year, recent)].sum() / len(recent)
    last = removals.estimate[-1] * (removals.year[-1] in recent)
    if _is_surely_above(last, removals.log_sd[-1], mean):
        last, mean = np.array([last, mean]) * np.median(
            stock.history.multiplier(stock.values)[:, -1]
        )
        message = (
            f"Removals have risen to {number(last)} in {removals.year[-1]:.0f}, but the advice "
            f"and its projections use the recent mean, {number(mean)}. If the rise will last, "
            "state it as bycatch.annual."
        )
        yield raised(message, gist=_RISEN)


def _of_estimates(estimates: FleetEstimates) -> Iterator[Verdict]:
    """Each fleet's last estimate stands for its latest year."""
    rows = [np.flatnonzero(its)[-1] for its in estimates.in_fleet.T]
    by_fleet, mean = estimates.estimate[rows], (estimates.estimate @ estimates.to_means).sum()
    last, variance = by_fleet.sum(), by_fleet**2 @ np.expm1(estimates.log_sd[rows] ** 2)
    if last and _is_surely_above(last, np.sqrt(np.log1p(variance / last**2)), mean):
        message = (
            f"The fleets' last estimates add up to {number(last)}, but the advice uses the recent "
            f"mean, {number(mean)}. If the rise will last, lower bycatch.estimates.recent_years."
        )
        yield raised(message, gist=_RISEN)


def _is_surely_above(last: float, log_sd: Array, mean: float) -> bool:
    return bool(last * np.exp(-2 * log_sd) - 2 * np.sqrt(last) > CHANGED * mean)
