"""Whether rmax is like that of other animals with this adult survival and age at first birth."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.basics.wording import percent
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.model.stock import Stock

TIMES_HIGHER, TIMES_LOWER = 1.5, 2.0
LEAST_GAP = 0.02


@check(
    level="serious",
    rule="rmax is over 0.02 from Niel and Lebreton's allometric value, and over 1.5 times "
    "it. If it is instead under half of it, the warning is minor.",
    gist="The growth used is high for so long-lived an animal.",
    bearing="lower_limit",
    remedy="Look again at adult survival, calf survival and calving.",
)
def rmax_allometric(stock: Stock, outcomes: Outcomes) -> Iterator[Verdict]:
    if not {"rmax", "rmax_allometric"} <= outcomes.quantities.keys():
        return
    rmax, expected = (float(np.median(outcomes.quantities[x])) for x in ("rmax", "rmax_allometric"))
    facts = (
        f"The advice uses a maximum growth of {percent(rmax)} a year. From adult survival and "
        f"first birth alone, Niel & Lebreton's allometric rule gives {percent(expected)}."
    )
    if rmax > max(TIMES_HIGHER * expected, expected + LEAST_GAP):
        message = (
            f"{facts} Animals that live so long seldom breed so well, so limits based on rmax may "
            "be too generous. Look again at adult survival, calf survival and calving."
        )
        yield raised(message)
    elif rmax < min(expected / TIMES_LOWER, expected - LEAST_GAP):
        message = f"{facts} The two are far apart, so the rates may not be the stock's best."
        gist = "A rule of thumb expects faster growth than is used here."
        yield raised(message, False, gist, "higher_limit")
    else:
        yield passed(facts)
