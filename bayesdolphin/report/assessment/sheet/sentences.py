"""Page one's sentences about a scenario. Each is a whole template, filled in with typed facts."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import in_animals, percent, risk, year_span
from bayesdolphin.report.assessment.limit_names import rule_name
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.assessment.sheet.facts import (
    AdviceFacts,
    Catch,
    Held,
    LimitKind,
    Paradox,
    amount,
)
from bayesdolphin.report.phrases import animals, as_stated, decimals, quoted
from bayesdolphin.results.findings.whole import ScenarioFindings

_AMOUNTS: dict[Catch, dict[LimitKind, str]] = {
    "today": {
        "figure": "Fishing kills {caught} a year, and the limit is {limit}{where}.",
        "at_most": "Fishing kills {caught} a year, and the limit is at most {limit}{where}.",
        "none_safe": "Fishing kills {caught} a year, and no level of bycatch is safe{where}.",
        "absent": "Fishing kills {caught} a year, and no limit can be given{where}.",
    },
    "changed": {
        "figure": "Fishing would kill {caught} a year, and the limit is {limit}{where}.",
        "at_most": "Fishing would kill {caught} a year, and the limit is at most {limit}{where}.",
        "none_safe": "Fishing would kill {caught} a year, and no level of bycatch is safe{where}.",
        "absent": "Fishing would kill {caught} a year, and no limit can be given{where}.",
    },
    "today_and_plan": {
        "figure": "The plan changes it from {caught} to {planned} a year, and the limit is "
        "{limit}{where}.",
        "at_most": "The plan changes it from {caught} to {planned} a year, and the limit is at "
        "most "
        "{limit}{where}.",
        "none_safe": "The plan changes it from {caught} to {planned} a year, and no level of "
        "bycatch "
        "is safe{where}.",
        "absent": "The plan changes it from {caught} to {planned} a year{where}.",
    },
    "plan": {
        "figure": "The plan ends at {planned} a year, and the limit is {limit}{where}.",
        "at_most": "The plan ends at {planned} a year, and the limit is at most {limit}{where}.",
        "none_safe": "The plan ends at {planned} a year, and no level of bycatch is safe{where}.",
        "absent": "The plan ends at {planned} a year, and no limit can be given{where}.",
    },
    "absent": {
        "figure": "The limit is {limit}{where}.",
        "at_most": "The limit is at most {limit}{where}.",
        "none_safe": "No level of bycatch is safe{where}.",
        "absent": "No limit can be given{where}.",
    },
}
_OBSTACLES = {
    "cannot_grow": "That is because there is a real chance that the stock is unable to grow.",
    "too_slow": "That is because the stock may recover too slowly even with none.",
    "chance": "That is because bad luck alone may hold the stock down.",
    "effects": "That is because harm to its births or survival may hold the stock down.",
    "other_deaths": "That is because other deaths may already be more than it can bear.",
}
_PARADOXES: dict[Paradox, str] = {
    "uncertain": "It counts as too high because the true bycatch may be well above its estimate.",
    "growing_share": "It counts as too high because bycatch rises as the stock grows.",
    "late_plan": "The plan ends under the limit, but is too late or too uncertain.",
    "shrinking_share": "It may exceed the limit because bycatch shrinks if the stock does.",
    "smaller_if_weaker": "It may exceed the limit because it is likely smaller if the stock is.",
}
_RISKS: dict[Held, str] = {
    "number": "If today's number is caught every year, the risk of missing that is {risk}, and "
    "{allowed} is "
    "allowed.",
    "changed": "If that many are caught every year, the risk of missing that is {risk}, and "
    "{allowed} is allowed.",
    "share": "If the same share is caught every year, the risk of missing that is {risk}, and "
    "{allowed} is allowed.",
    "plan": "Under the plan, the risk of missing that is {risk}, and {allowed} is allowed.",
    "nothing": "With no bycatch, the risk of missing that is {risk}, and {allowed} is allowed.",
}


def amounts(facts: AdviceFacts, where: str = "") -> str:
    """The bycatch beside the limit. `where` names their scenario, as in ' in "base"'."""
    template = _AMOUNTS["absent" if facts.catch == "unsized_plan" else facts.catch]
    return template[facts.limit_kind].format(
        caught=facts.caught, planned=facts.planned, limit=facts.limit, where=where
    )


def reasons(facts: AdviceFacts) -> Iterator[str]:
    """What a reader would otherwise ask on seeing those figures."""
    if facts.limit_kind == "absent":
        yield "A limit needs the stock's size, or how fast it could grow without bycatch."
    if facts.catch == "unsized_plan":
        yield "That is said of the planned bycatch."
    if facts.obstacle:
        yield _OBSTACLES[facts.obstacle]
    if facts.paradox:
        yield _PARADOXES[facts.paradox]


def action(facts: AdviceFacts) -> Iterator[str]:
    """The cut or the cap that is needed."""
    if facts.needs_a_cap:
        yield "A cap at the limit would be enough."
    if facts.cut is None:
        return
    if facts.held == "plan":
        yield f"The planned bycatch must fall by {facts.cut}."
    elif facts.is_cut_beyond_limit and not facts.paradox:
        yield (
            f"Bycatch may be above its estimate, so it must fall by {facts.cut} to be safely "
            "within the limit."
        )
    else:
        yield f"Bycatch must fall by {facts.cut}."


def objective_and_risk(status: BycatchStatus, facts: AdviceFacts) -> Iterator[str]:
    if status.found.outlook:
        yield from _against_objective(status, facts)
    elif status.limit:
        yield from _against_main_limit(status, facts)
    if status.is_exact:
        yield "Every input was given as an exact number, so there is no safety margin."


def _against_objective(status: BycatchStatus, facts: AdviceFacts) -> Iterator[str]:
    outlook = status.found.outlook
    assert outlook is not None
    level, when = as_stated(outlook.objective_depletion), status.last_year
    if status.found.long_run is None:
        yield f"The objective is a stock above {level} of its natural size {when}."
    elif status.has_chance:
        yield (
            f"The objective is a stock above {level} of its natural size {when}, and on average "
            "after."
        )
    else:
        yield f"The objective is a stock above {level} of its natural size {when}, and ever after."
    if status.is_exact or not facts.risk:
        return
    if status.found.doubts and not status.is_too_high:
        yield (
            f"The model puts the risk of missing that at {facts.risk}, but cannot be trusted here."
        )
        return
    yield _RISKS[facts.held].format(risk=facts.risk, allowed=as_stated(status.allowed))
    if status.needs_a_cap:
        yield (
            f"With no cap, bycatch would rise with the stock, for a risk of {facts.risk_uncapped}."
        )
    best = status.found.meets_objective_without_bycatch
    if best and facts.limit_kind == "none_safe" and facts.held != "nothing":
        yield f"Even with no bycatch it is {risk(1 - best.value, status.allowed)}."


def _against_main_limit(status: BycatchStatus, facts: AdviceFacts) -> Iterator[str]:
    name = rule_name(status.found.main_limit)
    if status.found.has_other_deaths:
        yield f"The rule is that bycatch and other deaths take no more than {name}."
    else:
        yield f"The rule is that bycatch takes no more than {name}."
    if facts.risk and not (status.is_exact or status.catches_nothing):
        yield f"The chance that this rule is being broken is {facts.risk}."


def growth(found: ScenarioFindings) -> str:
    own = found.quantities["lambda"]
    low, median, high = map(decimals(3), (own.q05, own.median, own.q95))
    figure = f"lambda {median}" if low == high else f"lambda {median}, 90% interval {low} to {high}"
    change = percent(abs(own.median - 1))
    if found.compensation and (rmax := found.quantities.get("rmax")):
        most = percent(rmax.median)
        return (
            f"The stock is near steady at its natural size ({figure}), and could grow by {most} a "
            "year when rare."
        )
    match "rmax" in found.quantities, own.median < 1:
        case True, False:
            return f"Left alone and with room, the stock could grow by {change} a year ({figure})."
        case True, True:
            return f"Even with no bycatch, the stock shrinks by {change} a year ({figure})."
        case False, False:
            return f"As it is fished, the stock grows by {change} a year ({figure})."
        case _:
            return f"As it is fished, the stock shrinks by {change} a year ({figure})."


def basis(status: BycatchStatus) -> Iterator[str]:
    """What the advice allows for, and when its data are from."""
    found = status.found
    if abundance := found.abundance_now:
        size = amount(abundance, animals(abundance), is_rate=False)
        counted = status.counted_in
        if counted and found.is_carried:
            now = in_animals(abundance.median)
            yield f"It was last counted in {counted}, and is reckoned at {now} animals today."
        elif counted:
            yield f"It numbers {size}, and was last counted in {counted}."
        else:
            yield f"It numbers {size}."
    if found.bycatch_years:
        yield f"The bycatch is that of {year_span(found.bycatch_years)}."
    effects = quoted(dict.fromkeys(each.name for each in found.effects))
    match bool(effects), bool(found.has_other_deaths and found.outlook):
        case True, True:
            yield f"The advice allows for other deaths, and the effect of {effects}."
        case True, False:
            yield f"The advice allows for the effect of {effects} on births and survival."
        case False, True:
            yield "The advice allows for other deaths."
