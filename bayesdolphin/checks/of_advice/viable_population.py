"""Polacheck's question: could a population that is not declining show these reproductive data?"""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.basics.wording import percent
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.fertility import ConstantFertility, share_past
from bayesdolphin.demography.life_history import LifeHistory
from bayesdolphin.demography.lotka import growth_rate, stable_ages
from bayesdolphin.demography.survival import TwoStage
from bayesdolphin.evidence.share_mature import ObservedShares
from bayesdolphin.model.stock import Stock


@check(
    level="serious",
    rule="No population with a lambda of at least 1, and young that survive no better than "
    "adults, has the observed share of mature females.",
    gist="These data fit no viable population. Either the stock is declining or the sample "
    "is biased, and the growth shown is no guide.",
    remedy="Ask how the sample was taken, and look for surveys of the stock.",
)
def viability(stock: Stock, outcomes: Outcomes) -> Iterator[Verdict]:
    if (observed := ObservedShares.of(stock)) is None:
        return
    least, share, most = observed.mature
    ranges = [_viable_shares(rate, observed.age_at_maturity) for rate in observed.calving_rate]
    low, high = ranges[1]
    seen = f"{percent(share, 0)} of females are mature"
    if low <= share <= high:
        yield passed(f"A population that is not declining can look like this: {seen}.")
        return
    bound = f"at least {percent(low, 0)}" if share < low else f"at most {percent(high, 0)}"
    reason = (
        f"{seen}, but a stable or growing population with this pregnancy rate and age at maturity "
        f"would have {bound}, if its young survive no better than its adults."
    )
    if any(lowest <= most and least <= highest for lowest, highest in ranges):
        yield raised(
            f"These data fit a viable population only within their sampling error: {reason}",
            gist="These data only just fit a viable population. The stock may be declining.",
        )
    else:
        yield raised(
            f"These data fit no viable population: {reason} Data and priors conflict. Either the "
            "stock is declining or the sample is biased, and the growth rate here is no guide."
        )


def _viable_shares(pregnancy_rate: float, maturity: float) -> tuple[float, float]:
    """The range of the share mature over populations with lambda >= 1 and juvenile <= adult.

    Versions I and II span it: an age limit only narrows it.
    """
    adult = np.linspace(0.6, 0.9995, 400)[:, None]
    juvenile, viable = adult * np.linspace(0.01, 1, 60), []
    for years in (maturity, 1.0):
        fertility = ConstantFertility(maturity + 1, 1 / pregnancy_rate)
        history = LifeHistory(TwoStage(juvenile, adult, years), fertility, None, False)
        schedule = history.schedule(classes := int(maturity) + 2)
        growth = growth_rate(schedule)
        share = stable_ages(schedule, growth) @ share_past(np.arange(classes), maturity)
        viable += share[growth >= 1].tolist()
    return min(viable, default=1.0), max(viable, default=0.0)
