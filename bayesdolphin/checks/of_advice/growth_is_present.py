"""Whether rates measured in today's stock are being taken for its maximum growth."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.advice.risk.advised_limit import constant_limit
from bayesdolphin.advice.risk.limits import thresholds
from bayesdolphin.basics.wording import chance, listed, percent
from bayesdolphin.checks.rule import Verdict, check, raised
from bayesdolphin.model.definition import Model
from bayesdolphin.model.stock import Stock

SHIFT = 0.02


@check(
    level="serious",
    rule="rmax rests on undated ages, the share mature, records of living animals or, "
    "without a history, pregnancies. The warning gives the advice with growth 2 points "
    "higher and lower.",
    gist="Growth was measured in the stock as it is today, when crowding may be holding it back.",
    bearing="higher_limit",
    remedy="Fit a history, or state `density_dependence`, so that crowding is allowed for.",
)
def growth_is_present(stock: Stock, outcomes: Outcomes) -> Iterator[Verdict]:
    sources = list(dict.fromkeys(_measured_today(stock.model)))
    if not sources or stock.model.responding or stock.has_own_rmax:
        return
    if "rmax" not in outcomes.quantities:  # lambda is then given as the fished stock's, as it is
        return
    assumed = ", or whatever survival.ages.growth assumes" if "the ages" in sources else ""
    message = (
        f"The growth of {percent(float(np.median(outcomes.quantities['rmax'])))} a year rests on "
        f"{listed(sources)}, which show the stock as it is today. The advice takes it as the "
        f"maximum, but a crowded stock shows growth near zero{assumed}."
    )
    for words, shift in (("higher", SHIFT), ("lower", -SHIFT)):
        if effects := listed(list(_effects(stock, outcomes, shift))):
            message += f" Were it 2 points {words}, {effects}."
    yield raised(message)


def _measured_today(model: Model) -> Iterator[str]:
    return (words for each in model.likelihoods if (words := each.shows_present_growth(model)))


def _effects(stock: Stock, outcomes: Outcomes, shift: float) -> Iterator[str]:
    """The advice with births raised or lowered to move growth so far, and all else as it is."""
    shifted = {**outcomes.quantities, "rmax": outcomes.quantities["rmax"] + shift}
    limits = {each.key: each for each in thresholds(stock.model, shifted)}
    limit = limits[
        main if "rmax" in (main := outcomes.main_limit) and main in limits else "half_rmax"
    ]
    if (exceeded := limit.exceeded(shifted)) is not None:
        yield f"the chance of exceeding {limit.label} would be {chance(float(exceeded.mean()))}"
    if outcomes.judged:
        faster = replace(outcomes.judged, altered=lambda x: x.faster_by(shift))
        found = constant_limit(Mixture((faster,)))
        yield f"the bycatch that meets the objective would be {found.in_words}"
