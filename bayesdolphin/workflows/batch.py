"""Assessing files into folders. Many files get one each, an index page, and no work done twice."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bayesdolphin.basics.errors import InputError, explained
from bayesdolphin.demography.compiled import using_cores
from bayesdolphin.files.loading import Assessment, load
from bayesdolphin.report.assessment.sheet.advice_text import paragraphs
from bayesdolphin.report.html import template
from bayesdolphin.results import folder, storage
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.result import DATA_FILES, REPORT, output_files
from bayesdolphin.workflows.runs import Options, Progress, provenance, quiet
from bayesdolphin.workflows.workers import Workers

INDEX = "index.html"


@dataclass(frozen=True)
class Entry:
    """How one file fared: its findings, or else its faults."""

    name: str
    findings: Findings | None = None
    page: str | None = None
    faults: tuple[str, ...] = ()
    was_skipped: bool = False


def file_names(with_report: bool) -> list[str]:
    return [*DATA_FILES, *[REPORT] * with_report]


def produce(
    assessment: Assessment, options: Options, with_report: bool, progress: Progress = quiet
) -> tuple[Findings, dict[str, bytes | None]]:
    """The findings and the files' content, so that a worker needs no disk in common with us."""
    stored = run(assessment, options, progress)
    progress("Drawing the report" if with_report else "Saving", 0.8)
    return stored.findings, output_files(stored, with_report)


def assess_one(
    file: Path,
    out: Path,
    options: Options,
    *,
    with_report: bool,
    workers: Workers,
    progress: Progress,
) -> Findings:
    assessment = load(file)
    folder.require_writable(out, file_names(with_report))
    task = partial(produce, assessment, options, with_report)
    if workers.scheduler:
        ((findings, files),) = workers.run([task], lambda done: progress("Assessing", done))
    else:
        with using_cores(workers.cores):
            findings, files = task(progress)
    folder.write(out, files)
    return findings


def assess_many(
    files: Sequence[Path],
    out: Path,
    options: Options,
    *,
    with_report: bool,
    workers: Workers,
    progress: Progress,
) -> list[Entry]:
    if shared := [
        stem for stem, count in Counter(x.stem.casefold() for x in files).items() if count > 1
    ]:
        raise InputError(f"Two files are named {shared[0]}, and would share a folder. Rename one.")
    folder.require_writable(out, [INDEX])
    entries: dict[Path, Entry] = {}
    waiting: list[tuple[Path, Assessment]] = []

    def finished(file: Path, findings: Findings, was_skipped: bool) -> Entry:
        page = f"{file.stem}/{REPORT}" if with_report else None
        return Entry(findings.provenance.name, findings, page, was_skipped=was_skipped)

    for file in files:
        try:
            assessment = load(file)
            if options.cache and (
                known := _already_done(assessment, options, out / file.stem, with_report)
            ):
                entries[file] = finished(file, known, was_skipped=True)
            else:
                folder.require_writable(out / file.stem, file_names(with_report))
                waiting.append((file, assessment))
        except InputError as error:
            entries[file] = Entry(file.name, faults=error.faults)
    progress("Assessing the stocks", len(entries) / len(files))
    tasks = [partial(produce, assessment, options, with_report) for _, assessment in waiting]
    for index, outcome in workers.attempt(tasks) if tasks else ():
        file = waiting[index][0]
        try:
            if isinstance(outcome, Exception):
                raise outcome
            folder.write(out / file.stem, outcome[1])
            entries[file] = finished(file, outcome[0], was_skipped=False)
        except Exception as error:
            entries[file] = Entry(file.name, faults=explained(error, file.name))
        progress("Assessing the stocks", len(entries) / len(files))
    in_order = [entries[file] for file in files]
    index_page = template("index").render(entries=in_order, paragraphs=paragraphs)
    folder.write(out, {INDEX: index_page.encode()})
    return in_order


def _already_done(
    assessment: Assessment, options: Options, place: Path, with_report: bool
) -> Findings | None:
    if not folder.is_intact(place, file_names(with_report)):
        return None
    findings = storage.read(place).findings
    is_same = findings.provenance.fingerprint == provenance(assessment, options).fingerprint
    return findings if is_same else None
