"""Whether there were draws enough to tell what the limit is."""

import math
from collections.abc import Iterator

from bayesdolphin.basics import largest
from bayesdolphin.basics.wording import number
from bayesdolphin.checks.rule import Verdict, check, raised
from bayesdolphin.results.findings.projections import LongRun

WIDEST = 1.25
"""The most by which the ends of a limit's interval may differ, as a ratio."""

_AIM = 0.15  # the interval's width over its middle: well inside `WIDEST`


@check(
    level="serious",
    rule="The limit's 90% Monte Carlo interval reaches 0, or its ends differ by over a quarter.",
    gist="The limit is imprecise, and a longer calculation is needed to settle it.",
    remedy="Run with as many `--draws` as the message gives.",
)
def limit_precision(long_run: LongRun | None, draws: int, subject: str) -> Iterator[Verdict]:
    if not (long_run and (error := long_run.sustainable.error)) or error.high <= WIDEST * error.low:
        return
    is_rate = long_run.sustainable.unit == "rate"
    low, high = (
        f"{number(100 * x, 2)}%" if is_rate else number(x, 2) for x in vars(error).values()
    )
    width = 2 * (error.high - error.low) / (error.high + error.low)
    needed = draws * (width / _AIM) ** 2  # the error falls as the root of the draws
    step = 10 ** math.floor(math.log10(needed))
    mend = f"About {min(math.ceil(needed / step) * step, largest.DRAWS):,} draws should settle it"
    mend += "." if error.low else ", unless it is next to nothing."
    yield raised(
        f"With {draws:,} draws, {subject} could be anything from {low if error.low else 'none'} to "
        f"{high} {'of the stock' if is_rate else 'animals'} a year (90% Monte Carlo interval). "
        + (mend if draws < largest.DRAWS else "More draws cannot be had, so take the lower end.")
    )
