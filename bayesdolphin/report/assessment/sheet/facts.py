"""What page one says of a scenario, as typed facts. Its figures are rounded as they are printed."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from bayesdolphin.basics.wording import cut_in_words, risk
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.phrases import Format, animals, share_of_stock
from bayesdolphin.results.findings.spans import Span

Catch: TypeAlias = Literal["absent", "today", "changed", "today_and_plan", "plan", "unsized_plan"]
"""The bycatch that there is to tell: today's, that after a change in effort, or a plan's."""

LimitKind: TypeAlias = Literal["figure", "at_most", "none_safe", "absent"]
Held: TypeAlias = Literal["number", "changed", "share", "plan", "nothing"]
"""What stays the same from year to year, for the risk that is given."""

Paradox: TypeAlias = Literal[
    "uncertain", "growing_share", "late_plan", "shrinking_share", "smaller_if_weaker"
]
"""Why a bycatch under the limit is too high, or why one over it is not."""


@dataclass(frozen=True)
class AdviceFacts:
    """Amounts are of one year, as in "about 100 animals" or "2.0% of the stock".

    Attributes:
        planned: the bycatch that a plan ends at.
        obstacle: the chief reason that no bycatch is safe, as a key of `OBSTACLES`.
        cut: the share by which bycatch must fall, if it must.
        is_cut_beyond_limit: whether that leaves clearly less than the limit.
    """

    catch: Catch
    caught: str
    planned: str
    limit_kind: LimitKind
    limit: str
    obstacle: str | None
    held: Held
    risk: str
    risk_uncapped: str
    cut: str | None
    is_cut_beyond_limit: bool
    needs_a_cap: bool
    paradox: Paradox | None


def facts_of(status: BycatchStatus) -> AdviceFacts:
    limit, missed, uncapped = status.limit, status.risk, status.risk_at_same_effort
    cut = status.enough_for_the_limit(status.cut or 0) if status.is_too_high else 0
    today = status.today_in_limits_unit
    is_uncertain = bool(today and today.q05 < today.q95 and not status.schedule)
    left = (1 - cut) * today.median if today else 0
    return AdviceFacts(
        catch=_catch(status),
        caught=_caught(status),
        planned=_planned(status),
        limit_kind=_limit_kind(status),
        limit=status.in_words(limit) if limit else "",
        obstacle=_obstacle(status),
        held=_held(status),
        risk=risk(missed.value, status.allowed) if missed else "",
        risk_uncapped=risk(uncapped.value, status.allowed) if uncapped else "",
        cut=cut_in_words(cut) if cut else None,
        is_cut_beyond_limit=bool(cut and limit and is_uncertain and left < 0.95 * limit.printed),
        needs_a_cap=status.verdict == "within_if_capped",
        paradox=_paradox(status),
    )


def _catch(status: BycatchStatus) -> Catch:
    if not status.has_bycatch:
        return "absent"
    if plan := status.schedule:
        if not plan.by_year:
            return "unsized_plan"
        return "today_and_plan" if _caught(status) else "plan"
    return "today" if status.is_at_todays_effort else "changed"


def _caught(status: BycatchStatus) -> str:
    if caught := status.caught:
        return amount(caught, animals(caught), is_rate=False)
    rate = status.found.quantities.get("bycatch_rate")
    return amount(rate, share_of_stock, is_rate=True) if rate else ""


def _planned(status: BycatchStatus) -> str:
    if not ((plan := status.schedule) and plan.by_year):
        return ""
    last = plan.by_year[-1]
    end = plan.intervals.end if plan.intervals else Span(last, last, last)
    return amount(end, share_of_stock if plan.is_rate else animals(end), plan.is_rate)


def amount(span: Span, shown: Format, is_rate: bool) -> str:
    if span.q95 == 0:
        return "no animals"
    figure = shown(span.median)
    unit = "of the stock" if is_rate else "animal" if figure == "1" else "animals"
    is_rough = shown(span.q05) != shown(span.q95) and not figure.startswith("under")
    return f"about {figure} {unit}" if is_rough else f"{figure} {unit}"


def _limit_kind(status: BycatchStatus) -> LimitKind:
    if (limit := status.limit) is None:
        return "absent"
    if limit.value is None:
        return "none_safe"
    return "at_most" if "surveys" in status.found.doubts else "figure"


def _obstacle(status: BycatchStatus) -> str | None:
    if _limit_kind(status) != "none_safe":
        return None
    if (viability := status.found.viability) and viability.obstacles:
        return max(viability.obstacles, key=viability.obstacles.__getitem__)
    if (whole := status.limit_without_other_deaths) and whole.value:
        return "other_deaths"
    return None if status.found.outlook else "cannot_grow"


def _held(status: BycatchStatus) -> Held:
    if not status.has_bycatch or status.catches_nothing:
        return "nothing"
    if status.schedule:
        return "plan"
    if status.found.plan and status.found.plan.is_rate:
        return "share"
    return "number" if status.is_at_todays_effort else "changed"


def _paradox(status: BycatchStatus) -> Paradox | None:
    limit, plan, today = status.limit, status.found.plan, status.today_in_limits_unit
    if not (limit and limit.value):
        return None
    if plan and plan.is_schedule:
        ends_under = plan.by_year and plan.unit == limit.unit and plan.by_year[-1] <= limit.value
        return "late_plan" if status.is_too_high and ends_under else None
    if today is None:
        return None
    is_share = bool(plan and plan.is_rate and limit.unit == "animals")
    printed = status.as_printed(today)
    if status.is_too_high and printed <= limit.printed:
        return "growing_share" if is_share else "uncertain" if today.q05 < today.q95 else None
    if status.is_too_high is False and printed > limit.printed * 1.05:
        return "shrinking_share" if is_share else "smaller_if_weaker"
    return None
