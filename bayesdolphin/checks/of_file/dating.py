"""Whether surveys, removals and ages cover the years that the advice is for."""

import datetime
from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import listed, year_span
from bayesdolphin.checks.rule import Verdict, check, raised
from bayesdolphin.evidence.ages.kind import AgesEvidence
from bayesdolphin.evidence.values import is_given
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.model.calendar import OLD, Calendar, misdated, weights_during
from bayesdolphin.model.history import RECENT_YEARS
from bayesdolphin.model.stock import INCLUDED_RATE

_SAME_TIME = 2  # years
_MOSTLY = 0.8


@check(
    level="serious",
    rule="The table of bycatch and the removals end over two years apart. If `year` carries the "
    "stock through the years between, the warning is minor.",
    gist="The records of bycatch and of the stock's size end in different years, but both "
    "are taken as today's.",
    remedy="Bring the older table up to date.",
)
def out_of_step(scenario: Scenario) -> Iterator[Verdict]:
    if not ((table := scenario.data.of_bycatch) and (history := scenario.model.history)):
        return
    observed, removed = table.dates.used[-1], history.removals.year[-1]
    if _SAME_TIME < observed - removed <= scenario.model.calendar.interim + _SAME_TIME:
        yield raised(
            f"The removals end in {removed:.0f}, and the records of bycatch in {observed}. The "
            "years between have today's bycatch. Add their own to the removals.",
            is_serious=False,
            gist="The last years' catches are missing from the stock's history, and are assumed.",
        )
    elif abs(observed - removed) > _SAME_TIME:
        message = (
            f"Bycatch is from records that end in {observed:.0f}, and abundance from "
            f"removals that end in {removed:.0f}. Both are taken as today's. Bring them up to date."
        )
        yield raised(message)


@check(
    level="serious",
    rule="The last survey, index or dated estimate is more than `surveys.recent_years` older than "
    "`year`, or than the last bycatch record. Without a `year`, the day of the run is used.",
    gist="The last survey is old, and the stock may have changed since.",
    remedy="Survey again. Until then, state `year`, so that the stock is carried on to it.",
)
def old_surveys(scenario: Scenario) -> Iterator[Verdict]:
    calendar, counts = scenario.model.calendar, scenario.data.informing("abundance")
    if not (surveyed := max(calendar.years_of("abundance"), default=None)):
        return
    fished = max(calendar.years_of("bycatch"), default=0)
    latest = max(fished, _now(calendar))
    if latest - surveyed > max((each.keys.recent_years for each in counts), default=OLD):
        since = "the bycatch records run to" if latest == fished else "the advice is for"
        carried = f"It has been carried on to {calendar.today} by the model alone, and"
        yield raised(
            f"The last survey is from {surveyed}, and {since} {latest}. "
            f"{carried if calendar.interim else 'The stock'} may have changed since by more than "
            "the intervals allow."
        )


def _now(calendar: Calendar) -> int:
    """The clock serves warnings alone."""
    return calendar.stated or datetime.date.today().year


@check(
    level="serious",
    rule="A year of any data is in the future, or a record of bycatch ends in a year that is over "
    "eight from its others. It also warns if today's bycatch is from over eight years ago. Without "
    "a `year`, the day of the run is used.",
    gist="A year in the data seems to be mistyped, so the wrong rows may be taken as today's.",
    remedy="Correct the year, or add the later records.",
)
def record_years(scenario: Scenario) -> Iterator[Verdict]:
    model = scenario.model
    now = _now(model.calendar)
    for data in model.calendar.data:
        for each in misdated(data.years, now, data.subject == "bycatch"):
            where = data.rows[data.years.index(each.year)] if data.rows else f"the {data.name}"
            yield raised(each.question(where))
    if (years := model.bycatch_years) and now - years[-1] > OLD:
        yield raised(
            f"Today's bycatch is taken from {year_span(years)}, and the advice is for {now}. Add "
            "the later years, or state today's bycatch as bycatch.annual.",
            gist="The records of bycatch are old, and fishing may have changed since.",
            bearing="bycatch",
        )


@check(
    level="serious",
    rule="Survival includes bycatch, and was measured in years that the records of bycatch do not "
    "all reach. Beside a stated bycatch, it warns if those years ended over eight years ago.",
    gist="It is not known how many animals were being caught while survival was measured.",
    bearing="higher_limit",
    remedy="Give `survival.included_rate`.",
)
def survival_years(scenario: Scenario) -> Iterator[Verdict]:
    model, calendar = scenario.model, scenario.model.calendar
    years, mend = calendar.years_of("survival"), "Say what it was with survival.included_rate."
    is_taken_out = model.includes_bycatch and model.fishery.is_rate_known
    if not (years and is_taken_out) or INCLUDED_RATE in model.parameters:
        return
    measured = f"Survival was measured in {year_span(years)}"
    for record in model.bycatch_records:
        reached = weights_during(years, np.array(record.years)).sum()
        taken = "None of that bycatch is" if not reached else "Only those years' bycatch is"
        if reached < 1 - 1e-9:
            yield raised(
                f"{measured}, and the {record.name} are of {year_span(record.years)}. {taken} "
                f"taken out of it, since the fishery may have caught none in the others. {mend}",
                is_serious=bool(reached < _MOSTLY),
            )
    if not model.bycatch_records and _now(calendar) - years[-1] > OLD:
        yield raised(
            f"{measured}, and today's bycatch is taken out of it as if it had held then too. If "
            f"fewer were caught then, growth is overstated. {mend}",
            gist="Survival was measured long ago, when fewer animals may have been caught.",
            bearing="lower_limit",
        )


@check(
    level="serious",
    rule="A measure starts within the years that today's bycatch was estimated from; or before "
    "today, if that bycatch has no date.",
    gist="A measure has already begun, so its effect may be counted twice.",
    bearing="more_bycatch",
    remedy="Remove the measure, or estimate bycatch from the years before it.",
)
def early_measure(scenario: Scenario) -> Iterator[Verdict]:
    model = scenario.model
    last = max(model.bycatch_years, default=(model.year or 0) - 1)
    for measure in model.fishery.measures:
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
    gist="Some years have no record of catches, and are taken to have had none.",
    bearing="lower_limit",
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
        is_recent = bool(absent[-1] >= timeline.last - RECENT_YEARS)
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
