"""Whether fits to simulated data find the truth that they were simulated from."""

from collections.abc import Iterator, Sequence

import numpy as np

from bayesdolphin.basics.wording import listed
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.results.findings.studies import Ranks

FALSE_ALARM = 0.01
"""The chance that a right model fails, over all its quantities together."""

_MOST_TROUBLED = 0.1


@check(
    level="fail",
    rule="In `calibrate`, the ranks of the truth are not uniform, at 1% over all quantities.",
    gist="The calculation does not recover a known truth. Do not rely on its results.",
    remedy="Run more simulations. A fault grows clearer, and a false alarm fades.",
)
def calibration(
    ranks: Sequence[Ranks], label: str, false_alarm: float = FALSE_ALARM
) -> Iterator[Verdict]:
    opening = f"Over {len(ranks[0].ranks):,} simulated sets of {label}, the ranks of the truth are"
    if wrong := [each.name for each in ranks if each.p_value < false_alarm / len(ranks)]:
        yield raised(
            f"{opening} not uniform for {listed(wrong)}. Run more simulations: a fault grows "
            "clearer, and a false alarm fades."
        )
    else:
        yield passed(f"{opening} uniform, as they should be.")


@check(
    level="minor",
    rule="In `calibrate`, over a tenth of the fits have divergences.",
    gist="Many of the trial fits ran into trouble.",
    bearing="nothing",
    remedy="Narrow the priors that are very wide.",
)
def calibration_divergences(diverged: Sequence[bool], label: str) -> Iterator[Verdict]:
    facts = f"{sum(diverged):,} of the {len(diverged):,} fits to simulated {label} had divergences."
    yield raised(facts) if np.mean(diverged) > _MOST_TROUBLED else passed(facts)
