"""The first sentence: the limit and what it is for, in every scenario."""

from bayesdolphin.basics.wording import listed
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.phrases import quoted, sentence_case
from bayesdolphin.results.findings.projections import Limit

_MOST_NAMED = 3
_NONE = "no level of bycatch is safe"


def lead(statuses: list[BycatchStatus], together: BycatchStatus | None) -> str:
    """The sentence that gives each limit. Those with different aims or units share no range."""
    groups = dict[tuple[str, str], list[tuple[BycatchStatus, Limit]]]()
    has_chance = any(each.has_chance for each in statuses)
    statuses = [each for each in statuses if not _repeats(each, together)]
    for each in statuses:
        if limit := each.limit:
            groups.setdefault((each.aim(has_chance), limit.unit), []).append((each, limit))
    if not groups:
        return "This assessment gives the stock's growth, but no limit on bycatch."
    clauses = [
        f"{aim}, {_limits(group, len(group) == len(statuses))}"
        for (aim, _), group in groups.items()
    ]
    if len(clauses) > _MOST_NAMED:
        clauses = [f"the scenarios have {len(clauses)} different aims, and each its own limit"]
        if unsafe := [x for group in groups.values() for x, its in group if not its.value]:
            clauses.append(f"{_NONE} {_where(unsafe)}")
    if together and (limit := together.limit):
        apart = "; ".join(clauses).removeprefix(f"{together.aim(has_chance)}, ")
        both = f"{together.aim(has_chance)}, with the scenarios {together.where}"
        clauses = [f"{both}, {_limits([(together, limit)], True)}", f"taken apart, {apart}"]
    return f"{sentence_case('; '.join(clauses))}."


def _repeats(status: BycatchStatus, together: BycatchStatus | None) -> bool:
    """Whether it is a what-if over the weighted scenarios that leaves their limit as it is."""
    if not (together and together.limit and status.limit and status.found.under_hypotheses):
        return False
    return (status.aim(), status.limit.in_words) == (together.aim(), together.limit.in_words)


def _limits(group: list[tuple[BycatchStatus, Limit]], is_all: bool) -> str:
    sharing = dict[str, list[BycatchStatus]]()
    for each, limit in sorted(group, key=lambda pair: -(pair[1].value or 0)):
        if limit.value:
            sharing.setdefault(limit.in_words, []).append(each)
    unsafe = [each for each, limit in group if not limit.value]
    if is_all and len(group) == 1:
        (each, limit), viability = group[0], group[0][0].found.viability
        if limit.value:
            return f"the limit is {each.in_words(limit)}"
        if viability and viability.limit.value:
            most = viability.limit.in_words
            return f"{_NONE}; only if the stock is assumed to be viable is the limit {most}"
    if is_all and not sharing:
        return _NONE if len(group) == 1 else f"{_NONE} in any scenario"
    if is_all and len(sharing) == 1 and not unsafe:
        return f"the limit is {next(iter(sharing))} in every scenario"
    limits = [f"{words} {_where(users)}" for words, users in sharing.items()]
    limits[1:] = [each.replace(" animals a year", "", 1) for each in limits[1:]]
    parts = [f"the limit is {listed(limits)}"] if limits else []
    if len(limits) > _MOST_NAMED:
        parts = [f"the limit runs from {limits[0]} down to {limits[-1]}"]
    return ", but ".join([*parts, f"{_NONE} {_where(unsafe)}"] if unsafe else parts)


def _where(statuses: list[BycatchStatus]) -> str:
    return f"in {quoted(each.found.name for each in statuses)}"
