"""Whether surveys, removals and ages cover the years that the advice is for."""

import datetime
from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import listed
from bayesdolphin.checks.rule import Verdict, check, raised
from bayesdolphin.evidence.ages.kind import AgesEvidence
from bayesdolphin.evidence.values import is_given
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.model.history import RECENT_YEARS

_SAME_TIME = 2  # years


@check(
    level="serious",
    rule="The table of bycatch and the removals end over two years apart.",
    gist="The records of bycatch and of the stock's size end in different years, but both "
    "are taken as today's.",
    remedy="Bring the older table up to date.",
)
def out_of_step(scenario: Scenario) -> Iterator[Verdict]:
    if not ((table := scenario.data.of_bycatch) and (history := scenario.model.history)):
        return
    observed, removed = table.last_year, history.removals.year[-1]
    if abs(observed - removed) > _SAME_TIME:
        message = (
            f"Bycatch is from records that end in {observed:.0f}, and abundance from "
            f"removals that end in {removed:.0f}. Both are taken as today's. Bring them up to date."
        )
        yield raised(message)


@check(
    level="serious",
    rule="The last survey or index is more than `surveys.recent_years` older than `year`, or than "
    "the last bycatch record. Without a `year`, the day of the run is used.",
    gist="The last survey is old, and the stock may have changed since.",
    remedy="Fit a history, which carries the stock forward through its removals.",
)
def old_surveys(scenario: Scenario) -> Iterator[Verdict]:
    data, model = scenario.data, scenario.model
    tables = data.of_bycatch, model.history and model.history.removals
    fished = [records.year[-1] for records in tables if records]
    if (counts := data.informing("abundance")) and (surveyed := model.last_survey):
        latest = max([*fished, model.stated_year or datetime.date.today().year])
        if latest - surveyed > max(each.keys.recent_years for each in counts):
            since = "the bycatch records run to" if latest in fished else "the advice is for"
            message = (
                f"The last survey is from {surveyed:.0f}, and {since} {latest:.0f}. "
                "The stock may have changed since by more than the intervals allow."
            )
            yield raised(message)


@check(
    level="serious",
    rule="A measure starts within the years that today's bycatch was estimated from; or before "
    "today, if that bycatch has no date.",
    gist="A measure has already begun. If today's bycatch shows its effect, that is counted "
    "twice, and the risk is higher than shown.",
    remedy="Remove the measure, or estimate bycatch from the years before it.",
)
def early_measure(scenario: Scenario) -> Iterator[Verdict]:
    fishery = scenario.model.fishery
    ends = [each.last_year for each in fishery.sources if each.last_year is not None]
    last = max(ends, default=(scenario.model.year or 0) - 1)
    for measure in fishery.measures:
        if measure.from_year and measure.from_year <= last:
            yield raised(
                f'The measure "{measure.name}" starts in {measure.from_year}, and today\'s bycatch '
                f"may rest on years up to {last:.0f}. The projection applies it on top of that "
                "bycatch."
            )


@check(
    level="serious",
    rule="One of a history's last five years has no row of removals. For an earlier year, "
    "the warning is minor.",
    gist="Some years have no record of catches and are taken to have had none, so the risk "
    "may be higher than shown.",
    remedy="Add an estimate for each such year, or a row of 0.",
)
def absent_removals(scenario: Scenario) -> Iterator[Verdict]:
    if (history := scenario.model.history) is None:
        return
    timeline, removals = history.timeline, history.removals
    if (absent := np.setdiff1d(timeline.years[:-1], removals.year)).size:
        runs = np.split(absent, np.flatnonzero(np.diff(absent) > 1) + 1)
        years = listed([f"{x[0]} to {x[-1]}" if len(x) > 1 else f"{x[0]}" for x in runs])
        message = (
            f"{removals.note.file} has no row for {years}, so no animals are taken to have been "
            "removed then. If some were, add an estimate; to confirm none, add rows of 0."
        )
        is_recent = bool(absent[-1] >= timeline.today - RECENT_YEARS)
        yield raised(message, is_serious=is_recent)


@check(
    level="serious",
    rule="The file states something by age that a logistic history cannot follow.",
    gist="Some of what was stated about ages could not be used.",
    remedy='Set `abundance.history.dynamics = "ages"`.',
)
def logistic_history(scenario: Scenario) -> Iterator[Verdict]:
    model = scenario.model
    stated = {
        "bycatch.by_age": model.fishery.by_age,
        "density_dependence": model.responding,
        "projection.mortality_cv": model.projection.mortality_cv,
        "projection.demographic_noise": model.projection.demographic_noise,
    }
    if not model.has_ages and any(stated.values()):
        message = (
            "The history is logistic, so the stock's past and future have no ages and no natural "
            f"deaths, and cannot follow {listed([key for key, x in stated.items() if x])}. For "
            'that, set abundance.history.dynamics = "ages".'
        )
        yield raised(message)


@check(
    level="serious",
    rule="Ages beside a history have neither a year nor a stated `growth`. If they have "
    "both, the warning is minor.",
    gist="The sample of ages has no date, so it is taken to come from a steady stock.",
    remedy="Give `survival.ages.year`.",
)
def dated_ages(scenario: Scenario) -> Iterator[Verdict]:
    ages, model = scenario.data.get(AgesEvidence), scenario.model
    if ages is None or not (model.history and model.has_ages):
        return
    if (is_dated := ages.is_dated) == is_given(ages.keys.growth):
        message = (
            "The ages are held against the history's own, so survival.ages.growth is not used."
            if is_dated
            else "The ages do not all have a year within the history, so they are taken as those "
            "of a stable population. To hold them against the history's own, give "
            'survival.ages.year, or name their column with columns = { year = "..." }.'
        )
        unused = "The growth stated for the sample of ages was not needed."
        yield raised(message, False, unused) if is_dated else raised(message)
