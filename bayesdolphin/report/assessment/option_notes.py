"""The notes beside a scenario's options: its bycatch, its risks and its limit in full."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import counted, cut_in_words, listed, risk
from bayesdolphin.report.assessment.sheet import sentences
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.assessment.sheet.facts import facts_of
from bayesdolphin.report.assessment.sheet.verdict_words import headline
from bayesdolphin.report.phrases import (
    OBSTACLES,
    about,
    animals,
    quoted,
    rough_share,
    sentence_case,
    share_of_stock,
)
from bayesdolphin.results.findings.projections import Limit, Plan
from bayesdolphin.results.findings.spans import Span

_LAST_PAIR = 2  # falling under it is dying out, which is said in any case
_FAR_MORE = 2


def notes(status: BycatchStatus) -> list[str]:
    """Up to three paragraphs: on the bycatch, on what may befall the stock, and on the limit."""
    facts = facts_of(status)
    opening = [
        headline(status),
        sentences.amounts(facts),
        *sentences.reasons(facts),
        *sentences.action(facts),
    ]
    paragraphs = [*opening, *_bycatch(status)], [*_fates(status)], [*_limit(status)]
    return [" ".join(each) for each in paragraphs if each]


def _bycatch(status: BycatchStatus) -> Iterator[str]:
    found, caught, plan = status.found, status.caught, status.schedule
    rate, mean = found.quantities.get("bycatch_rate"), found.quantities.get("bycatch")
    if caught and caught.q05 < caught.q95:
        yield (
            f"{sentence_case(status.todays)} is {about(caught, animals(caught), 'animals a year')}."
        )
    elif rate and not caught and rate.q05 < rate.q95:
        yield (
            f"{sentence_case(status.todays)} is "
            f"{about(rate, share_of_stock, 'of the stock a year')}."
        )
    if plan and plan.by_year and max(plan.by_year) > plan.by_year[-1]:
        most = _amount(max(plan.by_year), plan, caught if found.measures else None)
        yield f"At its highest, the plan takes {most}."
    if len(fleets := found.fleets) > 1 and fleets[0].bycatch.median > 0:
        shares = [f"{quoted([x.fleet])} ({rough_share(x.share.median)})" for x in fleets[:2]]
        yield f"The largest shares are those of {listed(shares)}."
    if caught and mean and not status.is_average_todays:
        average = animals(mean)(mean.median)
        yield f"The fixed limits are held against the recent average, of {average}."
    if plan and found.options and (today := found.options.option("today")) and today.consequences:
        if 1 - today.consequences.meets_objective.value > status.allowed + 1e-9:
            yield "If today's bycatch went on, it would miss the objective."
        else:
            yield "If today's bycatch went on, it would meet the objective."


def _amount(value: float, plan: Plan, known_like: Span | None) -> str:
    if plan.is_rate:
        return f"{share_of_stock(value)} of the stock a year"
    exact = Span(value, value, value)
    return about(exact, animals(known_like or exact), "animals a year")


def _fates(status: BycatchStatus) -> Iterator[str]:
    found, fates = status.found, {}
    if "surveys" in found.doubts:
        yield "The surveys go against the model, so these chances are likely too hopeful."
    if status.is_too_close and not status.is_exact:
        yield "The risk is too close to what is allowed for the calculation to tell them apart."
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


def _limit(status: BycatchStatus) -> Iterator[str]:
    if (advised := status.limit) is None:
        return
    if advised.value is None:
        yield from _why_none(status)
    else:
        yield from _cuts_by_fleet(status)
        if not (status.is_exact or status.found.outlook) and (sure := status.main_limit("q05")):
            yield (
                "The limit is a middle estimate, which is as likely to be too high as too low. "
                f"For a risk of 5%, bycatch must be no more than {sure.in_words}."
            )
        if status.found.outlook and not status.found.long_run:
            yield "The limit looks no further than the projection's last year."
        yield from _with_new_surveys(status, advised.value)
    if status.found.has_other_deaths:
        yield from _other_deaths(status, advised)


def _cuts_by_fleet(status: BycatchStatus) -> Iterator[str]:
    if status.cut and len(status.found.fleets) > 1 and status.is_planned_by_fleet:
        able = sorted((its, x.fleet) for x in status.found.fleets if (its := status.cut_alone(x)))
        if cuts := [f"{cut_in_words(its)} for {quoted([fleet])}" for its, fleet in able[:2]]:
            yield f"If one fleet alone makes the cut, it is {' or '.join(cuts)}."
        else:
            yield "Closing any one fleet would not be enough."


def _with_new_surveys(status: BycatchStatus, advised: float) -> Iterator[str]:
    borne = status.found.quantities.get("bearable_bycatch")
    if borne and borne.median > _FAR_MORE * advised:
        yield (
            "The typical case bears over twice the limit, so a rule that follows new surveys may "
            'allow more. To find out, run bayesdolphin evaluate with population = "stock".'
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


def _why_none(status: BycatchStatus) -> Iterator[str]:
    best, viability = status.found.meets_objective_without_bycatch, status.found.viability
    if best is None or status.is_exact:
        return
    yield f"Even with no bycatch, the risk is {risk(1 - best.value, status.allowed)}."
    if viability is None:
        return
    cause = OBSTACLES[max(viability.obstacles, key=viability.obstacles.__getitem__)]
    extent = "That is" if len(viability.obstacles) == 1 else "The largest part of that is"
    yield f"{extent} the chance that the stock {cause}."
    if viability.limit.value:
        yield (
            "If the stock is viable, which means that it would meet the objective with no bycatch, "
            f"it can bear {viability.limit.in_words}. The whole risk there is "
            f"{risk(viability.risk.value, status.allowed)}."
        )
