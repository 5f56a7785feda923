"""A bridge in words and tables, for the console and the page."""

from collections.abc import Iterator
from dataclasses import replace

from bayesdolphin.basics.wording import counted, cut_in_words, listed, risk
from bayesdolphin.report.assessment.sheet.doubts import warnings_of
from bayesdolphin.report.assessment.sheet.scenario_table import limit_cell
from bayesdolphin.report.assessment.sheet.verdict_words import IN_BRIEF
from bayesdolphin.report.parts import ABSENT, Alert, ShownColumn, ShownTable
from bayesdolphin.report.phrases import how_likely, quoted, sentence_case
from bayesdolphin.results.comparison import differ, limits_differ
from bayesdolphin.results.findings.bridge import Bridge, RowChange, Step, TableChange
from bayesdolphin.results.findings.judgement import WEIGHED, Judgement

ORDER = (
    "Each step keeps the changes before it, and the last is the new assessment. Each step's share "
    "of the change depends on their order."
)
_MOST_ROWS = 25
_WIDEST_ROW = 12


def lead(bridge: Bridge) -> str:
    """How the limit moved, and the largest cause. If it did not move, the same for the risk."""
    if len(bridge.steps) == 1:
        return "The advice is the same, since the two files differ in nothing that bears on it."
    old, new = bridge.steps[0].judged, bridge.steps[-1].judged
    if (
        (limits := bridge.limits)
        and old.limit
        and new.limit
        and old.limit.printed != new.limit.printed
    ):
        return " ".join([_limit_moved(old, new), *_causes(bridge, limits)])
    said = [_limit_moved(old, new)]
    if (risks := bridge.risks) and printed_risk(old) != printed_risk(new):
        said += [_risk_moved(old, new), *_causes(bridge, risks)]
    return " ".join(said)


def sequel(bridge: Bridge) -> Iterator[str]:
    """The verdict, the risk if the lead was of the limit, and whose advice it is."""
    old, new = bridge.steps[0].judged, bridge.steps[-1].judged
    if old.verdict and new.verdict and old.verdict != new.verdict:
        yield f'The verdict changed from "{IN_BRIEF[old.verdict]}" to "{IN_BRIEF[new.verdict]}".'
    elif old.verdict and new.verdict:
        yield f'The verdict is still "{IN_BRIEF[new.verdict]}".'
    moves = (
        [_risk_moved(old, new)]
        if old.risk and new.risk and printed_risk(old) != printed_risk(new)
        else []
    )
    yield from (each for each in moves if each not in lead(bridge))
    limits, risks = [old.limit, new.limit], [old.risk, new.risk]
    if bridge.steps[1:] and all([*limits, *risks]) and not (limits_differ(limits) or differ(risks)):
        yield "The whole change is small enough to come from the calculation's random draws."
    if new.found.name == WEIGHED:
        yield "This is for the weighted scenarios together."
    elif new.found.name != "base":
        yield f"This is for {quoted([new.found.name])}."


def failures(bridge: Bridge) -> Iterator[Alert]:
    for step in bridge.steps:
        for alert in (each for each in warnings_of(step.findings) if each.has_failed):
            yield replace(alert, gist=f"At the step {quoted([step_name(step)])}: {alert.gist}")


def _limit_moved(old: Judgement, new: Judgement) -> str:
    before, after = old.limit, new.limit
    if before is None or after is None:
        return "The limits cannot be compared, since one of the assessments has none."
    if before.value is None:
        return (
            f"The limit is now {after.in_words}, where no bycatch was safe."
            if after.value
            else "No bycatch is safe, as before."
        )
    if after.value is None:
        return f"No bycatch is safe now, where the limit was {before.in_words}."
    if before.unit != after.unit:
        return f"The limit was {before.in_words}, and is now {after.in_words}."
    if before.printed == after.printed:
        return f"The limit is still {after.in_words}."
    start = before.in_words.partition(" ")[0]
    if after.printed > before.printed:
        return f"The limit rose from {start} to {after.in_words}."
    return f"The limit fell from {start} to {after.in_words}."


def printed_risk(judged: Judgement) -> str:
    return risk(judged.risk.value, judged.allowed) if judged.risk else ABSENT


def _risk_moved(old: Judgement, new: Judgement) -> str:
    if old.risk and new.risk and new.risk.value > old.risk.value:
        return f"The risk rose from {printed_risk(old)} to {printed_risk(new)}."
    return f"The risk fell from {printed_risk(old)} to {printed_risk(new)}."


def _causes(bridge: Bridge, figures: list[float]) -> Iterator[str]:
    if (place := bridge.largest_cause(figures)) is None:
        return
    if len(figures) == 2:
        yield f"The only cause is the change in {_subject(bridge.steps[place])}."
        return
    yield f"The largest cause is the change in {_subject(bridge.steps[place])}."
    whole = figures[-1] - figures[0]
    moves = zip(bridge.steps[1:], figures, figures[1:], strict=False)
    if against := [_subject(x) for x, old, new in moves if (new - old) / whole < -0.1]:
        yield f"What changed in {', and in '.join(against)} worked the other way."


def _subject(step: Step) -> str:
    return step.subject.replace("the rest", "the other inputs")


def step_name(step: Step) -> str:
    return sentence_case(step.subject) if step.subjects else "The old assessment"


def steps_table(bridge: Bridge) -> ShownTable:
    judged = [each.judged for each in bridge.steps]
    columns = [
        ShownColumn("Step", [step_name(each) for each in bridge.steps]),
        ShownColumn("Limit", [limit_cell(x.found) for x in judged]),
        ShownColumn("Risk", [how_likely(x.found, x.risk, True, x.allowed) for x in judged]),
        ShownColumn("Cut", [_cut(each) for each in judged]),
        ShownColumn("Lambda", [f"{x.found.quantities['lambda'].median:.3f}" for x in judged]),
        ShownColumn("Verdict", [IN_BRIEF[x.verdict] if x.verdict else ABSENT for x in judged]),
    ]
    return ShownTable.of(ORDER, columns)


def _cut(judged: Judgement) -> str:
    if judged.cut is None:
        return ABSENT
    return cut_in_words(judged.enough_for_the_limit(judged.cut)) if judged.cut else "none"


def changes(step: Step) -> Iterator[ShownTable]:
    """The step's changed values, and the changed rows of each of its tables."""
    if step.keys:
        rows = [[x.key, x.old or "not stated", x.new or "not stated"] for x in step.keys]
        yield ShownTable("", ["Input", "Old", "New"], rows, is_words=True)
    yield from map(_rows_table, step.tables)


def _rows_table(table: TableChange) -> ShownTable:
    kinds = [each.kind for each in table.rows]
    counts = [f"{counted(kinds.count(x), 'row')} {x}" for x in dict.fromkeys(sorted(kinds))]
    caption = f"The table {table.file}, for {table.key}, has {listed(counts)}."
    if table.rows[_MOST_ROWS:]:
        caption += f" The first {_MOST_ROWS} are shown."
    rows = [[each.kind.capitalize(), _cells(each)] for each in table.rows[:_MOST_ROWS]]
    return ShownTable(caption, ["Row", table.file], rows, is_words=True)


def _cells(row: RowChange) -> str:
    """A wide row is cut short, and keeps the cells that were revised."""
    now = row.new or row.old or {}
    before = row.old if row.kind == "revised" and row.old else now
    kept = [x for n, x in enumerate(now) if n < _WIDEST_ROW or before[x] != now[x]]
    cells = [
        f"{x} {now[x] or 'blank'}"
        + ("" if before[x] == now[x] else f" (was {before[x] or 'blank'})")
        for x in kept
    ]
    return "; ".join(cells if len(kept) == len(now) else [*cells, "…"])
