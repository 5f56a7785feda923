"""Why the advice changed: from one assessment to another, a subject at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

from bayesdolphin.basics.errors import InputError, suggestion
from bayesdolphin.basics.section import shown
from bayesdolphin.basics.wording import listed
from bayesdolphin.files.archive import ARCHIVE
from bayesdolphin.files.blending import Blender
from bayesdolphin.files.inputs import Inputs, read_inputs
from bayesdolphin.files.loading import Assessment, loaded
from bayesdolphin.results.findings.bridge import Bridge, KeyChange, Step, TableChange
from bayesdolphin.results.findings.judgement import weighed
from bayesdolphin.results.summary_files import strict_json
from bayesdolphin.tables.used_rows import UsedRows, row_changes, watching
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options, Progress, quiet

FILES = PAGE, STEPS = "bridge.html", "bridge.json"
_MOST_ROWS = 1000


@dataclass(frozen=True)
class _Stage:
    """A step, with what it stated and the rows that it used, by their keys."""

    step: Step
    settings: dict[str, str]
    tables: dict[str, UsedRows]


def bridge(
    old: Path,
    new: Path,
    options: Options,
    scenario: str | None = None,
    stock: str | None = None,
    progress: Progress = quiet,
) -> Bridge:
    """Each step is a whole run. Fits come from the cache, so only those that change are redone."""
    sides = [_inputs(each, stock) for each in (old, new)]
    if stock is not None and not any(each.stock for each in sides):
        raise InputError(f"Neither file has a section [stocks], so there is no {shown(stock)}.")
    assessments = [loaded(each) for each in sides]
    blender = Blender.of(sides[0], sides[1], _shared_scenario(assessments, scenario))
    progress("Assessing the old file", 0)
    stages, done = [_stage(blender, (), (), options, None)], list[str]()
    changed = blender.changed_subjects()
    while waiting := [each for each in changed if each not in done]:
        progress(f"Changing {waiting[0]}", (len(done) + 1) / (len(changed) + 1))
        stage = _next_stage(blender, done, waiting, options, stages[-1])
        done += stage.step.subjects
        if (
            stage.step.keys
            or stage.step.tables
            or _figures(stage.step) != _figures(stages[-1].step)
        ):
            stages.append(stage)
    return Bridge(assessments[1].name, str(old), str(new), [each.step for each in stages])


def _inputs(path: Path, stock: str | None) -> Inputs:
    """A result's folder stands for its archive. A file of one stock serves as any stock."""
    if path.is_dir() and not (path / ARCHIVE).is_file():
        raise InputError(
            f"{path} has no {ARCHIVE}. Give the assessment file, or a folder that was written by "
            "bayesdolphin assess --archive."
        )
    inputs = read_inputs(path / ARCHIVE if path.is_dir() else path)
    return inputs.of_stock(stock if inputs.stocks else None)


def _shared_scenario(assessments: Sequence[Assessment], asked: str | None) -> str | None:
    """None stands for the weighted scenarios together, if both files have any."""
    before, after = ([x.name for x in each.scenarios] for each in assessments)
    if not (shared := [name for name in after if name in before]):
        old, new = (listed([shown(x) for x in names]) for names in (before, after))
        raise InputError(
            f"The two files have no scenario in common: the old has {old}, and the new has {new}. "
            "Give the same name to the scenarios that are to be bridged."
        )
    if asked is not None and asked not in shared:
        raise InputError(f"{shown(asked)} is not a scenario of both. {suggestion(asked, shared)}")
    are_weighted = all(any(x.weight for x in each.scenarios) for each in assessments)
    return asked or (None if are_weighted else shared[0])


def _next_stage(
    blender: Blender, done: list[str], waiting: list[str], options: Options, last: _Stage
) -> _Stage:
    """The next subject, with the fewest later ones that it cannot change without."""
    first, *later = waiting
    for others in (x for count in range(len(later)) for x in combinations(later, count)):
        try:
            return _stage(blender, done, (first, *others), options, last)
        except InputError:
            continue
    return _stage(blender, done, tuple(waiting), options, last)


def _stage(
    blender: Blender,
    done: Sequence[str],
    subjects: tuple[str, ...],
    options: Options,
    last: _Stage | None,
) -> _Stage:
    with watching() as seen:
        assessment = loaded(blender.blend([*done, *subjects]))
    findings = run(assessment, options).findings
    named = (each for each in findings.scenarios if each.name == blender.scenario)
    if (found := next(named, None) or weighed(findings)) is None:
        raise InputError(
            "The weighted scenarios have different aims or units, and so no common limit. Name one "
            "of them with --scenario."
        )
    settings, tables = _settings(assessment), _tables(assessment, seen)
    if last is None:
        return _Stage(Step((), findings, found), settings, tables)
    changes = [*_key_changes(last.settings, settings)], [*_table_changes(last.tables, tables)]
    return _Stage(Step(subjects, findings, found, *changes), settings, tables)


def _settings(assessment: Assessment) -> dict[str, str]:
    """A key names its scenario if the scenarios differ in it. Tables are compared by their rows."""
    own = {
        x.name: x.settings | ({"weight": f"{x.weight:.3g}"} if x.weight else {})
        for x in assessment.parts
    }
    found = {}
    for key in dict.fromkeys(key for each in own.values() for key in each):
        if key.startswith("data.") or key.rpartition(".")[2] in ("file", "draws"):
            continue
        values = {name: each.get(key, "not stated") for name, each in own.items()}
        is_shared = len(set(values.values())) == 1
        by_scenario = "; ".join(f"{value} in {shown(name)}" for name, value in values.items())
        found[key] = next(iter(values.values())) if is_shared else by_scenario
    return found


def _tables(assessment: Assessment, seen: list[UsedRows]) -> dict[str, UsedRows]:
    """By key. A second table under one key, as in another scenario, is numbered."""
    by_ledger, found = {id(x.note.ledger): x for x in seen}, dict[str, UsedRows]()
    for note in (note for each in assessment.parts for note in each.data.notes):
        if rows := by_ledger.pop(id(note.ledger), None):
            earlier = sum(key.partition(" ")[0] == note.key for key in found)
            found[f"{note.key} ({earlier + 1})" if earlier else str(note.key)] = rows
    return found


def _key_changes(old: dict[str, str], new: dict[str, str]) -> Iterator[KeyChange]:
    for key in dict.fromkeys([*new, *old]):
        if old.get(key) != new.get(key):
            yield KeyChange(key, old.get(key), new.get(key))


def _table_changes(old: dict[str, UsedRows], new: dict[str, UsedRows]) -> Iterator[TableChange]:
    for key, latest in (old | new).items():
        if rows := list(row_changes(old.get(key), new.get(key))):
            yield TableChange(key, latest.note.file, rows)


def _figures(step: Step) -> dict[str, Any]:
    judged, limit = step.judged, step.judged.limit
    return {
        "limit": limit and limit.value,
        "unit": limit and limit.unit,
        "risk": judged.risk and judged.risk.value,
        "cut": judged.cut,
        "lambda": step.found.quantities["lambda"].median,
        "verdict": judged.verdict,
    }


def output_files(found: Bridge) -> dict[str, bytes]:
    from bayesdolphin.report.bridge.page import bridge_page  # plotting is slow to import

    last = found.steps[-1]
    document = {
        "generator": "bayesdolphin",
        "name": found.name,
        "scenario": last.found.name,
        "seed": last.findings.provenance.seed,
        "draws": last.findings.draws,
        "steps": [
            {
                "subject": x.subject,
                **_figures(x),
                "keys": x.keys,
                "tables": [*map(_table, x.tables)],
            }
            for x in found.steps
        ],
    }
    return {PAGE: bridge_page(found).encode(errors="replace"), STEPS: strict_json(document)}


def _table(change: TableChange) -> dict[str, Any]:
    kinds = [each.kind for each in change.rows]
    counts = {kind: kinds.count(kind) for kind in ("added", "removed", "revised")}
    return {"key": change.key, "file": change.file, **counts, "rows": change.rows[:_MOST_ROWS]}
