"""Checks between scenarios: which predicts shared data best, and whether they can share a fit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bayesdolphin.basics.section import shown
from bayesdolphin.basics.wording import listed
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.files.loading import Assessment
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.results.findings.fits import ModelScore

_CLEAR_DIFFERENCE = 4.0


@check(
    level="minor",
    rule="By PSIS-LOO, a scenario predicts shared data worse than another by 4 and by two "
    "standard errors, or Pareto k is over 0.7.",
    gist="The scenarios may not all fit the data equally well.",
    remedy="Give less weight to the scenarios that fit worse.",
)
def model_comparison(scores: list[ModelScore]) -> Iterator[Verdict]:
    best, *others = scores
    worse = [
        f'"{each.scenario}" (by {-each.difference:.1f}, standard error {each.difference_error:.1f})'
        for each in others
        if -each.difference > max(_CLEAR_DIFFERENCE, 2 * each.difference_error)
    ]
    message = (
        f'By PSIS-LOO, "{best.scenario}" predicts the {best.data} data clearly better than '
        f"{', '.join(worse)}."
        if worse
        else f"By PSIS-LOO, the {best.data} data do not clearly favour one scenario's model."
    )
    if unreliable := max(each.unreliable_points for each in scores):
        message += (
            f" This is unreliable: Pareto k is over 0.7 for {unreliable} of the observations."
        )
    yield raised(message) if worse or unreliable else passed(message)


@check(
    level="serious",
    rule="One `posterior` that you sampled serves scenarios whose fixed survival or breeding "
    "differs. The warning is minor if it shows no data of your own.",
    gist="The added data were held against one scenario's survival and breeding only, so the other "
    "scenarios may not agree with them.",
    remedy="Sample each scenario's model, and give `posterior` as a mapping by scenario.",
)
def shared_posterior(assessment: Assessment, fits: Sequence[Fit]) -> Iterator[Verdict]:
    for fit in (each for each in fits if each.is_users):
        sampled, *others = map(assessment.scenario, fit.scenarios)
        if differing := [x.name for x in others if not x.model.grows_like(sampled.model)]:
            message = (
                f"Your draws are of {shown(sampled.name)}, and also serve "
                f"{listed(list(map(shown, differing)))}, whose survival or breeding differs. If a "
                "term of yours depends on growth, each scenario needs its own draws: give "
                "posterior as a mapping by scenario."
            )
            yield replace(raised(message, bool(fit.target.other_data)), scenarios=tuple(differing))
