"""Whether a sample of ages lacks its youngest, which would pass for their surviving well."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from bayesdolphin.basics.wording import counted, number
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.arrays import Array
from bayesdolphin.evidence.ages.likelihood import Ages
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit

CALVES_TOO_FEW = 0.1
OLDER_TOO_FEW = 0.01
"""Chances under which a class is too small. Calves should be more than the next ages."""

_FEW, _SEVERAL = 3, 8


@check(
    level="serious",
    rule="The youngest class is thinner than the next 3, or the next 8, after selectivity. "
    "The test is one-sided, at 10% for calves and 1% for an older class. The first 3 classes "
    "from birth are also held together against the next 8, at 1%.",
    gist="Young animals are missing from the sample of ages, which distorts the stock's growth.",
    remedy="Set `survival.ages.min_age`, or give `survival.ages.selectivity`.",
)
def missing_calves(fit: Fit, review: Review) -> Iterator[Verdict]:
    for ages in (each for each in fit.target.likelihoods if isinstance(each, Ages)):
        starts = np.array(ages.from_age)
        counts = ages.counts[
            0, :-1
        ]  # bycatch has its own pattern by age, and the last class is open
        if len(counts) < 2 or not counts.any():
            continue
        by_age = ages.selectivity(fit.posterior, int(starts[-1]) + 1)
        sampled = np.add.reduceat(np.median(np.atleast_2d(by_age), axis=0), starts)[:-1]
        scarce = [_is_scarce(counts[x:], sampled[x:], starts[x]) for x in range(len(counts) - 1)]
        if not scarce[0]:
            yield passed("The youngest ages are not scarce in the sample.")
            continue
        usual = sampled[0] * max(
            counts[1 : 1 + n].sum() / sampled[1 : 1 + n].sum() for n in (_FEW, _SEVERAL)
        )
        enough = starts[next((x for x, its in enumerate(scarce) if counts[x] and not its), 1)]
        youngest = "aged " + " to ".join(map(str, dict.fromkeys([starts[0], starts[1] - 1])))
        message = (
            f"Young animals seem to be missing from the ages. The sample has "
            f"{counted(int(counts[0]), 'animal')} {youngest}, where the next ages suggest at least "
            f"{number(usual, 2)}. That distorts the survival of the young, and so growth. Leave "
            f"them out with survival.ages.min_age = {enough}, or say how seldom they are sampled "
            "with survival.ages.selectivity."
        )
        yield raised(message)


def _is_scarce(counts: Array, sampled: Array, age: int) -> bool:
    """Whether the first class is thinner than the next few, or than the next several.

    In a small sample one empty class may be chance, while the first few together cannot be.
    """

    def chance(first: int, next_: int) -> float:
        share = sampled[:first].sum() / sampled[: first + next_].sum()
        return stats.binom.cdf(counts[:first].sum(), counts[: first + next_].sum(), min(share, 1))

    alone = min(chance(1, _FEW), chance(1, _SEVERAL))
    if age:
        return alone < OLDER_TOO_FEW
    return alone < CALVES_TOO_FEW or chance(_FEW, _SEVERAL) < OLDER_TOO_FEW
