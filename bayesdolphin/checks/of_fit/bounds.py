"""Whether the end of a prior, and not the data, decides where a posterior stops."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.model.distributions import Parametric

PUSHED = 0.25
"""The share of the prior, next to the bound, that must hold half of the posterior."""

UNTAPERED = 0.25
"""The nearest tenth of the draws over the nearest half, by their distance from the bound.

It is 0.2 for a flat density, and less for one that rises to the bound. A bell curve gives 0.25
if its peak is one standard deviation away, and more if it is further.
"""


@check(
    level="serious",
    rule="Half of a posterior lies in the quarter of its prior next to a bound, and its density "
    "does not fall away before the bound. A natural bound, such as a share of 1, does not count.",
    gist="The answer is held in place by the end of an assumed range, and may lie beyond it.",
    remedy="Move that bound outwards, unless you can defend it.",
)
def against_a_bound(fit: Fit, review: Review) -> Iterator[Verdict]:
    bounded = [
        (each, each.prior, bound)
        for each in fit.target.free
        if isinstance(each.prior, Parametric)
        for bound in each.chosen_bounds
        if bound in each.prior.support  # else it was cut short by what is possible
    ]
    piles = [
        f"The fit piles {each.key} against the {'lower' if bound == prior.support[0] else 'upper'} "
        f"bound, {bound:,.10g}, of its {'default ' if each.is_default else ''}prior "
        f"{each.stated_as}."
        for each, prior, bound in bounded
        if is_piled(fit.posterior[each.name], prior, bound)
    ]
    if piles:
        mend = "The data would go further, so the answer rests on where the prior ends."
        yield raised(" ".join([*piles, mend, "State a wider prior, unless you can defend this."]))
    elif bounded:
        yield passed(f"In the fit to {fit.target.label}, nothing is piled against a prior's bound.")


def is_piled(draws: Array, prior: Parametric, bound: float) -> bool:
    """Whether the data push the draws towards the bound, and right up to it; in any entry."""
    of_prior = np.median(np.abs(prior.cdf(draws) - prior.cdf(np.float64(bound))), axis=0)
    gaps = np.log(draws / bound) if prior.family == "loguniform" else draws - bound
    tenth, half = np.quantile(np.abs(gaps), [0.1, 0.5], axis=0)
    return bool(np.any((of_prior < PUSHED) & (tenth < UNTAPERED * half)))
