"""Whether the priors, and then the fitted model, could have produced the data."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import chance
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.diagnostics.predictive import Prediction, upper_tail
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.model.observations import Relative

MISFIT = 0.025
SURPRISE = 0.01


@check(
    level="serious",
    rule="The data's total, or mean age, is in the outer 1% of what the priors predict.",
    gist="Some data are far from what the assumptions led us to expect.",
    remedy="Look for a wrong unit in the table, and then at the priors.",
)
def prior_predictive(fit: Fit, review: Review) -> Iterator[Verdict]:
    for each in review.predictions:
        panel = each.observed
        # An index has a level of its own, which no prior could be at odds with.
        if not panel.tests_priors or isinstance(each.errors, Relative):
            continue
        above = upper_tail(_level(each, each.prior), _level(each, panel.y))
        if 2 * min(above, 1 - above) >= SURPRISE:
            yield passed(f"{panel.title}: the priors allow such data.")
        else:
            yield raised(
                f"{panel.title}: data and priors conflict. The data are "
                f"{'higher' if above < 0.5 else 'lower'} than over 99% of those that the priors "
                "predict."
            )


def _level(found: Prediction, y: Array) -> Array:
    """One number for a data set: its mean age, its total, or the weighted sum of its logs."""
    if found.observed.shows_mean_x:
        return (y @ found.observed.x) / np.maximum(y.sum(axis=-1), 1)
    if found.errors is None:
        return y.sum(axis=-1)
    return np.log(y) @ np.median(np.atleast_2d(found.errors.log_sd), axis=0) ** -2


@check(
    level="serious",
    rule="Under 2.5% of simulated data sets fit as badly as the real one. Each estimate is "
    "weighed by its own CV.",
    gist="The model does not fit some of the data.",
    remedy="Look at the figure of the fit. Allow for more scatter with `overdispersion` or "
    "`extra_cv`, or try another model.",
)
def posterior_predictive(fit: Fit, review: Review) -> Iterator[Verdict]:
    for each in review.predictions:
        real, simulated = (
            (each.residuals(y) ** 2).sum(axis=-1) for y in (each.observed.y, each.posterior)
        )
        title, tail = each.observed.title, upper_tail(simulated, real)
        facts = (
            f"Of the data sets that it simulates, {chance(tail)} lie as far from its expectation "
            "as the real one."
        )
        if tail >= MISFIT:
            yield passed(f"{title}: the model fits. {facts}")
        else:
            yield raised(f"{title}: the model does not fit these data. {facts}")
