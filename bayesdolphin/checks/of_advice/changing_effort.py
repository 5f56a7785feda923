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
    gist="Bycatch has risen lately, and what is judged is the lower average of recent years.",
    bearing="more_bycatch",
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
    if latest < mean:
        fallen = "Fishing has decreased lately, and the projections take it that this will last."
        yield raised(message, gist=fallen, bearing="more_bycatch" if outcomes.judged else "bycatch")
    elif outcomes.judged:  # the objective is held against the latest year
        risen = "Bycatch has risen lately, and the fixed limits are held against a lower average."
        yield raised(message, gist=risen, bearing="nothing")
    else:
        yield raised(message)
