"""One scenario's answers to a manager's three questions. The first sentence of each is its gist."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import counted, listed, risk, year_span
from bayesdolphin.report.assessment.limit_names import deaths, limit_name
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.assessment.sheet.verdict_words import ANSWERS, UNKNOWN_BECAUSE
from bayesdolphin.report.phrases import (
    OBSTACLES,
    about,
    animals,
    as_stated,
    cut_in_words,
    quoted,
    rough_share,
    sentence_case,
    share_of_stock,
)
from bayesdolphin.results.findings.projections import Limit, Plan
from bayesdolphin.results.findings.spans import Span

_LAST_PAIR = 2  # falling under it is dying out, which the sheet says in any case
_FAR_MORE = 2
_NO_ONE_FLEET = "Closing any one fleet would not be enough."
_ODDS = (
    (0.95, "Almost certainly."),
    (2 / 3, "Probably."),
    (1 / 3, "It may be."),
    (0.05, "Probably not."),
    (0.0, "Almost certainly not."),
)


def too_high(status: BycatchStatus) -> Iterator[str]:
    if not status.has_bycatch:
        yield "No bycatch was given, so this assessment gives no advice on today's bycatch."
        return
    if why := status.why_unknown:
        yield from (ANSWERS["unknown"], UNKNOWN_BECAUSE[why])
    elif status.catches_nothing:
        yield from (ANSWERS["within"], "No animals are being caught.")
        return
    elif status.found.outlook or status.is_exact:
        yield ANSWERS[status.verdict or "unknown"]
    elif missed := status.risk:
        yield next(words for least, words in _ODDS if missed.value >= least)
    if status.verdict == "within_if_capped":
        yield "With no cap, the same fishing would catch too many as the stock grew."
    yield from _bycatch(status)


def _bycatch(status: BycatchStatus) -> Iterator[str]:
    found, caught, plan = status.found, status.caught, status.schedule
    rate, mean = found.quantities.get("bycatch_rate"), found.quantities.get("bycatch")
    if plan and plan.by_year:
        sizes = plan.by_year[0], max(plan.by_year), plan.by_year[-1]
        first, top, last = (_amount(x, plan, caught if found.measures else None) for x in sizes)
        peak = "" if top == last else f"{'starts at' if top == first else 'reaches'} {top} and "
        yield f"That is said of the plan, which {peak}ends at {last}."
    elif plan:
        yield "That is said of the planned bycatch."
    if caught or rate:
        size = about(caught, animals(caught), "animals a year") if caught else ""
        size = size or (about(rate, share_of_stock, "of the stock a year") if rate else "")
        yield f"{sentence_case(status.todays)} is {size}."
    if found.bycatch_years:
        yield f"That is from the records of {year_span(found.bycatch_years)}."
    if len(fleets := found.fleets) > 1 and fleets[0].bycatch.median > 0:
        shares = [f"{quoted([x.fleet])} ({rough_share(x.share.median)})" for x in fleets[:2]]
        yield f"The largest shares are those of {listed(shares)}."
    if caught and mean and not found.outlook and not status.is_average_todays:
        yield f"What is judged is the recent average, of {animals(mean)(mean.median)}."
    if plan and found.options and (today := found.options.option("today")) and today.consequences:
        misses = 1 - today.consequences.meets_objective.value > status.allowed + 1e-9
        yield f"If it stayed so, it would {'miss' if misses else 'meet'} the objective."


def _amount(value: float, plan: Plan, known_like: Span | None) -> str:
    if plan.is_rate:
        return f"{share_of_stock(value)} of the stock a year"
    exact = Span(value, value, value)
    return about(exact, animals(known_like or exact), "animals a year")


def how_sure(status: BycatchStatus) -> Iterator[str]:
    found, missed, allowed = status.found, status.risk, status.allowed
    if "surveys" in found.doubts:
        yield "The surveys go against the model, so these chances are likely too hopeful."
    if status.is_exact:
        yield "It cannot be said, since every input was given as an exact number."
    elif missed and found.outlook:
        held = status.judged if status.has_bycatch else "no bycatch"
        yield f"With {held}, the risk of missing the objective is {risk(missed.value, allowed)}."
        yield f"The objective allows {as_stated(allowed)}."
        if status.is_too_close and status.why_unknown != "too_close":
            yield "The two are too close for the calculation to tell apart."
        if status.needs_a_cap and (uncapped := status.risk_at_same_effort):
            yield (
                "That is if the number caught is capped. At the same fishing effort, the risk is "
                f"{risk(uncapped.value, allowed)}."
            )
    elif missed and not status.catches_nothing:
        name = limit_name(found.main_limit)
        yield f"The chance that {deaths([found])} is above {name} is {risk(missed.value)}."
    fates = {}
    falls = f"is smaller {status.last_year}" if found.outlook else "is declining"
    if falling := found.declining or found.decline_with_bycatch:
        fates[falls] = falling.value
    elif not found.compensation:  # lambda is otherwise that of a crowded stock
        fates["cannot grow" if "rmax" in found.quantities else "is declining"] = found.decline.value
    if (ahead := found.prospects) and ahead.extinction and ahead.quasi_extinction > _LAST_PAIR:
        within = f"today or within {counted(len(ahead.recovered) - 1, 'year')}"
        fewer = f"has fewer than {ahead.quasi_extinction:,.10g} animals {within}"
        fates[fewer] = ahead.extinction.value
    if found.long_run and found.long_run.collapse.value >= 0.01:
        fates["dies out sooner or later"] = found.long_run.collapse.value
    if not status.is_exact:
        yield from (f"The chance that the stock {x} is {risk(odds)}." for x, odds in fates.items())
    elif sure := [fate for fate, odds in fates.items() if odds > 0.5]:
        yield f"With these inputs, the stock {listed(sure)}."


def limit(status: BycatchStatus) -> Iterator[str]:
    advised = status.limit
    if advised is None:
        yield "None can be given."
        yield "A limit needs the stock's size, or how fast it could grow without bycatch."
    elif advised.value is None:
        yield "No level of bycatch is safe."
        yield from _why_none(status)
    else:
        yield f"At most {status.in_words(advised)}."
        yield from _cut(status, advised)
        if status.is_exact:
            yield "The limit has no safety margin."
        elif not status.found.outlook and (sure := status.main_limit("q05")):
            most = "the same" if sure.in_words == advised.in_words else sure.in_words
            yield f"That is at even odds. For a risk of 5%, the limit is {most}."
        yield from _with_new_surveys(status, advised.value)
        if status.found.outlook and not status.found.long_run:
            yield "That limit looks no further than the projection's last year."
    if advised and status.found.has_other_deaths:
        yield from _other_deaths(status, advised)


def _with_new_surveys(status: BycatchStatus, advised: float) -> Iterator[str]:
    borne = status.found.quantities.get("bearable_bycatch")
    if borne and borne.median > _FAR_MORE * advised:
        yield (
            "The typical case bears over twice the limit, so a rule that follows new surveys may "
            'allow more: to find out, run bayesdolphin evaluate with population = "stock".'
        )


def _other_deaths(status: BycatchStatus, advised: Limit) -> Iterator[str]:
    quantities, whole = status.found.quantities, status.limit_without_other_deaths
    killed, rate = quantities.get("other_deaths"), quantities.get("other_deaths_rate")
    if killed and killed.q05:  # else only some of the weighted scenarios have any
        yield f"Other causes kill {about(killed, animals(killed), 'animals a year')}."
    elif rate and rate.q05:
        yield f"Other causes kill {about(rate, share_of_stock, 'of the stock a year')}."
    if whole and whole.value:
        left = (advised.value or 0) / whole.value
        taken = rough_share(max(1 - left, 0)) if left else "all"
        yield (
            f"Other deaths take {taken} of what the stock can bear: without them, the limit would "
            f"be {whole.in_words}."
        )


def _cut(status: BycatchStatus, advised: Limit) -> Iterator[str]:
    subject, cut = sentence_case(status.judged), status.cut
    if cut is None:
        return
    cut = status.enough_for_the_limit(cut)
    if cut:
        yield f"{subject} must fall by {cut_in_words(cut)}."
    elif status.verdict == "unknown":
        yield f"{subject} may yet need a cut."
    else:
        yield f"{subject} needs no cut{', but it needs a cap' if status.needs_a_cap else ''}."
    yield from _why_unlike_the_limit(status, advised, cut)
    if cut and len(status.found.fleets) > 1 and status.is_planned_by_fleet:
        able = sorted((its, x.fleet) for x in status.found.fleets if (its := status.cut_alone(x)))
        cuts = [f"{cut_in_words(its)} for {quoted([fleet])}" for its, fleet in able[:2]]
        yield (
            f"If one fleet alone makes the cut, it is {' or '.join(cuts)}."
            if cuts
            else _NO_ONE_FLEET
        )


def _why_unlike_the_limit(status: BycatchStatus, advised: Limit, cut: float) -> Iterator[str]:
    rate = status.found.quantities.get("bycatch_rate")
    today = rate if advised.unit == "rate" else status.caught
    if today is None or status.schedule or advised.value is None:
        return
    left, plan = (1 - cut) * today.median, status.found.plan
    if left > 1.05 * advised.printed and plan and plan.unit != advised.unit:
        yield "It may stay above the limit because it is a share, which shrinks if the stock does."
    elif left > 1.05 * advised.printed:
        yield "It may stay above the limit because it is likely smaller if the stock is weaker."
    elif cut and left < 0.95 * advised.printed and today.sd > 0:
        yield "That is more than the limit alone asks, since bycatch may be above its estimate."


def _why_none(status: BycatchStatus) -> Iterator[str]:
    found, viability = status.found, status.found.viability
    if (best := found.meets_objective_without_bycatch) is None:
        if not ((whole := status.limit_without_other_deaths) and whole.value):
            yield "The stock most likely has no growth to take it from."
        return
    if not status.is_exact:
        yield f"Even with none, the risk is {risk(1 - best.value, status.allowed)}."
    if viability is None:
        return
    cause = max(viability.obstacles, key=viability.obstacles.__getitem__)
    if status.is_exact:
        yield f"Even with none, the stock {OBSTACLES[cause]}."
        return
    extent = "That is" if len(viability.obstacles) == 1 else "The largest part of that is"
    yield f"{extent} the chance that the stock {OBSTACLES[cause]}."
    if viability.limit.value:
        yield (
            f"If it is viable, the limit is {viability.limit.in_words}; "
            f"the whole risk there is {risk(viability.risk.value, status.allowed)}."
        )
