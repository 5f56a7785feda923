"""Whether some animals are photographed more easily than others, which hides the shy ones."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.arrays import Array
from bayesdolphin.evidence.photographs.likelihood import ClosedYears, OpenYears
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit

SIGNIFICANT = 0.05


@check(
    level="serious",
    rule="Animals differ in how often they are seen by more than chance allows (a score test, "
    "one-sided at 5%), and `heterogeneity` is off. If there are too few occasions to tell, the "
    "warning is minor.",
    gist="Some animals are photographed more easily than others, so the stock is likely "
    "undercounted.",
    bearing="higher_limit",
    remedy="Set `abundance.sightings.heterogeneity = true`.",
)
def uneven_detection(fit: Fit, review: Review) -> Iterator[Verdict]:
    for each in fit.target.likelihoods:
        if isinstance(each, ClosedYears) and each.are_uneven:
            yield passed("The fit allows that some animals are photographed more easily.")
        elif isinstance(each, ClosedYears):
            shares = each.detection(fit.posterior).frequency_shares().mean(axis=0)
            mend = "Set abundance.sightings.heterogeneity = true."
            yield _verdict(*_within_years(each, shares), mend)
        elif isinstance(each, OpenYears):
            mend = "Allowing for that takes several occasions a year, so give the sightings' dates."
            yield _verdict(*_between_years(each), mend)


def _verdict(excess: float, variance: float, mend: str) -> Verdict:
    if variance < 1e-9:
        return raised(
            "There are too few occasions to tell whether some animals are photographed more easily "
            "than others. If they are, abundance is too low.",
            is_serious=False,
            gist="Whether some animals are photographed more easily could not be tested.",
        )
    if stats.norm.sf(excess / np.sqrt(variance)) >= SIGNIFICANT:
        return passed("Animals differ in how often they were seen by no more than chance allows.")
    return raised(
        "More animals were seen very often, or very seldom, than chance allows. So more were never "
        f"seen than the fit supposes, and abundance is too low. {mend}"
    )


def _within_years(fitted: ClosedYears, shares: Array) -> tuple[float, float]:
    """The squares of the times seen, less what their mean explains; and that sum's variance."""
    excess = variance = 0.0
    for year, seen in enumerate(fitted.photographs.seen):
        its, counts = (x[fitted.levels == year] for x in (shares, fitted.photographs.frequencies))
        times = np.arange(1.0, len(its) + 1)
        unexplained = times**2 - np.polyval(np.polyfit(times, times**2, 1, w=np.sqrt(its)), times)
        excess, variance = excess + counts @ unexplained, variance + seen * its @ unexplained**2
    return excess, variance


def _between_years(fitted: OpenYears) -> tuple[float, float]:
    """Between its first and last sightings, an animal's years should not go together."""
    seen, animals = fitted.photographs.histories, fitted.photographs.animals
    is_between = (seen.cumsum(axis=1) > seen) & (seen[:, ::-1].cumsum(axis=1)[:, ::-1] > seen)
    chance = animals @ (seen * is_between) / np.maximum(animals @ is_between, 1)

    def pairs(x: Array) -> float:
        return float(animals @ (x.sum(axis=1) ** 2 - (x**2).sum(axis=1)) / 2)

    return pairs((seen - chance) * is_between), pairs(chance * (1 - chance) * is_between)
