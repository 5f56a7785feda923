"""Whether the mean of recent years still describes the fishery."""

from collections.abc import Iterator

from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.basics.wording import number
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.model.stock import Stock

CHANGED = 1.2
"""The factor, either way, from which the latest year is unlike the mean."""


@check(
    level="serious",
    rule="The latest year stands for today, because effort is known by year or bycatch is rising, "
    "and it differs from the recent mean by a factor of 1.2.",
    gist="Bycatch has increased lately. The chances of being above each limit use the lower "
    "average of recent years, so they understate today's risk.",
    remedy="If the change will last, lower `recent_years`, or state today's bycatch as "
    "`bycatch.annual`.",
)
def changing_effort(stock: Stock, outcomes: Outcomes) -> Iterator[Verdict]:
    if "bycatch_latest" not in outcomes.quantities:
        return
    mean, latest = (float(outcomes.quantities[x].mean()) for x in ("bycatch", "bycatch_latest"))
    is_rising = stock.model.is_bycatch_rising
    when = "In the latest year" if is_rising else "At the latest year's effort"
    facts = (
        f"{when}, bycatch is about "
        f"{number(latest)} animals a year. Over the years that the advice averages, it is about "
        f"{number(mean)}."
    )
    if max(mean, latest) <= CHANGED * min(mean, latest):
        yield passed(facts)
        return
    doubt = (
        "so the chances of exceeding them understate today's risk"
        if latest > mean
        else "and projections are too hopeful if the latest year's record is incomplete"
    )
    message = (
        f"{'Bycatch' if is_rising else 'Fishing effort'} has "
        f"{'risen' if latest > mean else 'fallen'}. {facts} Projections start from the latest "
        f"year. The limits are held against the average, {doubt}. A change that is only planned "
        "belongs in [measures]."
    )
    fallen = "Fishing has decreased lately, and the projections take it that this will last."
    yield raised(message, gist=None if latest > mean else fallen)
