"""Whether the surveys are falling, by more than the advice allows for."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import chance, percent
from bayesdolphin.checks.rule import Verdict, check, contradicted, passed, raised
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.diagnostics.predictive import Prediction, upper_tail
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.graph.anchor import history_in
from bayesdolphin.fit.sampling.posterior import Fit

FALLS_FASTER = 0.05
RISES_FASTER = 0.01
"""The shares of simulated data sets that may drift as far. A missed fall is the worse mistake."""

LIKELY_FALLING = 0.9


@check(
    level="serious",
    rule="Surveys and indices drift down from the fit by more than 95% of simulated ones do, "
    "or up by more than 99%. It also warns if their fitted `trend` is negative with a "
    "chance of 90%.",
    gist="The surveys are falling faster than the advice allows for.",
    bearing="lower_limit",
    remedy="Fit a history with a prior on `removals_multiplier`, which lets unrecorded deaths "
    "explain the fall.",
)
def survey_trend(fit: Fit, review: Review) -> Iterator[Verdict]:
    series = [x for x in review.predictions if x.errors and np.ptp(x.observed.x) > 0]
    if not series:
        return
    if any(each.name == "abundance_trend" for each in fit.target.free):
        drift = _drift(series, has_history=False)
        yield drift if drift.objects else _fitted_trend(fit.posterior["abundance_trend"])
    else:
        yield _drift(series, has_history=history_in(fit.target) is not None)


def _fitted_trend(trend: Array) -> Verdict:
    low, median, high = (percent(x) for x in np.expm1(np.quantile(trend, [0.05, 0.5, 0.95])))
    falling = float(np.mean(trend < 0))
    facts = (
        f"The surveys change by {median} a year (90% interval {low} to {high}), and the chance "
        f"that the stock is falling is {chance(falling)}."
    )
    if falling < LIKELY_FALLING:
        return passed(facts)
    message = (
        f"{facts} The advice starts from the last survey's year, but its growth and projections "
        "do not carry that fall on. To explain it by deaths, recorded or not, give an "
        "abundance.history with a removals_multiplier."
    )
    return raised(message)


def _slope(series: list[Prediction], estimates: list[Array]) -> Array:
    """The yearly drift of log estimates from the fit: one weighted slope, a level for each."""
    moment = spread = np.zeros(1)  # a series whose errors are fitted gives one for each draw
    for each, y in zip(series, estimates, strict=True):
        assert each.errors is not None
        weights, years = each.errors.log_sd**-2, each.observed.x
        centre = (weights @ years) / weights.sum(axis=-1)
        years = years - np.expand_dims(centre, -1)
        moment = moment + (weights * years * np.log(y / each.expected)).sum(axis=-1)
        spread = spread + (weights * years**2).sum(axis=-1)
    return moment / spread


def _drift(series: list[Prediction], has_history: bool) -> Verdict:
    real = _slope(series, [each.observed.y for each in series])
    higher = upper_tail(_slope(series, [each.posterior for each in series]), real)
    model = "the fitted history" if has_history else "their trend"
    if RISES_FASTER <= higher <= 1 - FALLS_FASTER:
        return passed(f"The surveys rise and fall about as {model} does.")
    gap = percent(abs(float(np.median(real))))
    if higher < RISES_FASTER:
        message = (
            f"The surveys rise by {gap} a year more than {model} can. Growth may be higher than "
            "stated, or the surveys may have changed their area or method."
        )
        gist = "The surveys are rising faster than the model can explain."
        return raised(message, gist=gist, bearing="limit")
    message = (
        f"The surveys fall by {gap} a year more than {model} can, so the stock is likely "
        "smaller, and in more danger, than the advice says. "
    ) + (
        "Deaths may be going unrecorded: give abundance.history.removals_multiplier a prior "
        'that allows for more, such as { dist = "uniform", lower = 1, upper = 10 }.'
        if has_history
        else "Give the key trend a wider prior, or remove it."
    )
    return contradicted(message)
