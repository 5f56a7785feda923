"""Page one's sentences on how the scenarios stand to one another."""

from collections.abc import Iterator, Sequence

from bayesdolphin.basics.wording import listed, percent
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.assessment.sheet.verdict_words import headline
from bayesdolphin.report.phrases import quoted
from bayesdolphin.results.findings.judgement import BY_GRAVITY, Verdict
from bayesdolphin.results.findings.whole import Combined

_EVERYWHERE: dict[Verdict, str] = {
    "too_high": "Bycatch is too high in every scenario.",
    "within_if_capped": "Bycatch is not too high in any scenario, but only if the number caught is "
    "capped.",
    "within": "Bycatch is not too high in any scenario.",
}
_PROBABLY_EVERYWHERE: dict[Verdict, str] = {
    "too_high": "Bycatch is probably too high in every scenario.",
    "within": "Bycatch is probably not too high in any scenario.",
}
_IN_SOME: dict[Verdict | None, str] = {
    "too_high": "Bycatch is too high in {names}.",
    "unknown": "It is not known whether bycatch is too high in {names}.",
    "within_if_capped": "Bycatch is not too high in {names}, but only if it is capped.",
    "within": "Bycatch is not too high in {names}.",
    None: "No figure for bycatch was given in {names}.",
}
_MOST_WEIGHTS = 4


def verdicts(statuses: Sequence[BycatchStatus]) -> list[str]:
    """The verdicts of scenarios that are not weighed together, the gravest first."""
    first, names = statuses[0], _by_verdict(statuses)
    if len(statuses) == 1:
        return [headline(first)]
    if names.keys() == {"too_high", "within"}:
        return [f"Bycatch is too high in {names['too_high']}, but not in {names['within']}."]
    if len(names) > 1:
        return [_IN_SOME[verdict].format(names=each) for verdict, each in names.items()]
    if first.verdict in (None, "unknown"):
        is_alike = len({headline(each) for each in statuses}) == 1
        return [headline(first) if is_alike else _IN_SOME["unknown"].format(names="any scenario")]
    assert first.verdict is not None
    return [
        (_PROBABLY_EVERYWHERE if any(map(_is_graded, statuses)) else _EVERYWHERE)[first.verdict]
    ]


def _is_graded(status: BycatchStatus) -> bool:
    return bool(not status.found.outlook and status.risk and 0.05 < status.risk.value <= 0.95)


def _by_verdict(statuses: Sequence[BycatchStatus]) -> dict[Verdict | None, str]:
    names = {key: [x.found.name for x in statuses if x.verdict == key] for key in BY_GRAVITY}
    return {verdict: quoted(each) for verdict, each in names.items() if each}


def apart(statuses: Sequence[BycatchStatus], together: BycatchStatus) -> Iterator[str]:
    """The verdicts that differ from that of the weighted scenarios together."""
    for verdict, names in _by_verdict(statuses).items():
        if verdict != together.verdict:
            yield _IN_SOME[verdict].format(names=names)


def lower_limits(statuses: Sequence[BycatchStatus], subject: BycatchStatus) -> Iterator[str]:
    """Which scenarios bear less than the one whose limit is given. The table has the figures."""
    own, limits = subject.limit, [(x, x.limit) for x in statuses if x.limit]
    if own and not own.value:
        if higher := [x.found.name for x, its in limits if its.value]:
            yield f"Some bycatch is safe in {quoted(higher)}."
        return
    if unsafe := [x.found.name for x, its in limits if not its.value]:
        yield f"No level of bycatch is safe in {quoted(unsafe)}."
    comparable = [(x, its) for x, its in limits if own and its.value and its.unit == own.unit]
    if subject.is_combined and subject.found.outlook:
        yield "Their limits are not averaged, since the poorer ones carry most of the risk."
    elif lower := [x.found.name for x, its in comparable if own and its.printed < own.printed]:
        yield f"The limit is lower in {quoted(lower)}."


def is_most_hopeful(statuses: Sequence[BycatchStatus], subject: BycatchStatus) -> bool:
    """Whether no scenario has a higher limit than it, and some have a lower."""
    limits = [each.limit for each in statuses]
    if subject.limit is None or any(x is None or x.unit != subject.limit.unit for x in limits):
        return False
    printed = [each.printed for each in limits if each]
    return min(printed) < subject.limit.printed == max(printed)


def weighing(combined: Combined, is_joined: bool) -> str:
    if not is_joined:
        return "The weighted scenarios have different aims or units, and no common limit."
    if len(combined.weights) > _MOST_WEIGHTS:
        return f"This advice weighs {len(combined.weights)} scenarios together."
    shares = [f'"{name}" {percent(x, 0)}' for name, x in combined.weights.items()]
    return f"This advice allows for each scenario, by how likely it is: {listed(shares)}."
