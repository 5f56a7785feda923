"""What the data did to each prior: nothing, or more than the prior allowed."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import listed, number
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.diagnostics.power_scaling import PriorSensitivity
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.parameters import Parameter

UNTOUCHED = 0.1
"""The largest gap between the prior's and the posterior's cumulative probability."""

IN_THE_TAIL = 0.01
SENSITIVE = 0.05
MOVED = 0.05


@check(
    level="minor",
    rule="A prior and its posterior differ by under 0.1 in cumulative probability.",
    gist="The data say nothing about some inputs, which stay as they were assumed.",
    remedy="Make sure that you can defend those priors.",
)
def untouched_parameters(fit: Fit, review: Review) -> Iterator[Verdict]:
    if fit.is_users or not (examined := list(_ranks_in_priors(fit))):  # hers hold every prior
        return
    uniform = (np.arange(len(fit.checked))[:, None] + 0.5) / len(fit.checked)
    untouched = [
        each.key
        for each, ranks in examined
        if np.abs(np.sort(ranks, axis=0) - uniform).max() < UNTOUCHED
    ]
    data = f"The {fit.target.label} data"
    if untouched:
        yield raised(f"{data} left {listed(untouched)} untouched: there the result is the prior.")
    else:
        yield passed(f"{data} moved every prior they bear on.")


@check(
    level="serious",
    rule="A posterior median is in the outer 1% of either tail of its prior.",
    gist="The data push an input to the very edge of what was assumed possible.",
    remedy="Widen that prior, unless you doubt the data.",
)
def data_against_prior(fit: Fit, review: Review) -> Iterator[Verdict]:
    examined, conflicts = list(_ranks_in_priors(fit)), []
    for each, ranks in examined:
        middle = np.median(ranks, axis=0)
        if (tail := np.minimum(middle, 1 - middle)).min() < IN_THE_TAIL:
            value = np.ravel(np.median(fit.posterior[each.name], axis=0))[tail.argmin()]
            conflicts.append(
                f"{each.key} to {number(value)}, at the edge of its prior {each.stated_as}"
            )
    if conflicts:
        yield raised(f"Data and priors conflict: the data push {'; and '.join(conflicts)}.")
    elif examined:
        yield passed(f"The fit to {fit.target.label} stays well within its priors.")


def _ranks_in_priors(fit: Fit) -> Iterator[tuple[Parameter, Array]]:
    """Where each draw lies in its prior. Were the posterior the prior, these would be uniform."""
    for each in fit.target.free:
        if isinstance(each.prior, Parametric) and not each.is_latent:
            ranks = each.prior.cdf(fit.posterior[each.name], each.ceiling_given(fit.posterior))
            yield each, ranks.reshape(len(fit.checked), -1)


@check(
    level="minor",
    rule="ArviZ's power-scaling sensitivity to the fitted priors is 0.05 or more. It is "
    "serious if powers of 0.8 or 1.25 move a chance of exceeding a limit by 5 points.",
    gist="The data are weak, so the answer leans on assumptions.",
    remedy="Try other defensible priors as scenarios.",
)
def prior_sensitivity(found: PriorSensitivity) -> Iterator[Verdict]:
    leaning = [each.label for each in found.table if each.prior >= SENSITIVE]
    moves = f"moves {listed(leaning)}" if leaning else "hardly moves the estimates"
    message = f"Weakening or strengthening the fitted priors {moves}."
    if found.shift is not None:
        amount = "under 2" if found.shift < 0.02 else f"up to {100 * found.shift:.0f}"
        message += f" The chances of exceeding the limits move by {amount} percentage points."
    is_serious = (found.shift or 0) >= MOVED
    yield raised(message, is_serious) if leaning or is_serious else passed(message)
