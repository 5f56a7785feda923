"""Assessing files into folders. Several stocks get one each, and one table of them all."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from bayesdolphin.basics.errors import InputError, explained
from bayesdolphin.basics.file_names import storable
from bayesdolphin.basics.wording import listed
from bayesdolphin.demography.compiled import using_cores
from bayesdolphin.files.archive import ARCHIVE
from bayesdolphin.files.inputs import Inputs, read_inputs
from bayesdolphin.files.loading import Assessment, loaded
from bayesdolphin.results import folder, overview, storage
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.results.overview import Listed, Overview, StockEntry
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.result import DATA_FILES, EXPORT, REPORT, output_files, write_result
from bayesdolphin.workflows.runs import Options, Progress, provenance, quiet
from bayesdolphin.workflows.workers import Workers

INDEX = "index.html"
_BESIDE_FOLDERS = (INDEX, overview.TABLE, overview.LIST, ARCHIVE, EXPORT)
_LONGEST_FOLDER = 60
_Files = dict[str, bytes | None]


@dataclass(frozen=True)
class Batch:
    """How to assess, and what to write."""

    options: Options
    workers: Workers
    progress: Progress = quiet
    with_report: bool = True
    with_archive: bool = False

    @property
    def file_names(self) -> list[str]:
        """Those that a result's folder will hold."""
        asked = {REPORT: self.with_report, ARCHIVE: self.with_archive}
        return [*DATA_FILES, *(name for name, is_asked in asked.items() if is_asked)]


@dataclass(frozen=True)
class _Job:
    """A stock to assess, or with no `inputs`, one whose file could not be read."""

    listed: Listed
    inputs: Inputs | None


def assess_one(inputs: Inputs, out: Path, batch: Batch) -> Findings:
    assessment, archive = _prepared(inputs, batch)
    folder.require_writable(out, batch.file_names)
    task = partial(_produce, Listed("", ""), assessment, batch.options, batch.with_report)
    if batch.workers.scheduler:
        ((entry, files),) = batch.workers.run([task], partial(batch.progress, "Assessing"))
    else:
        with using_cores(batch.workers.cores):
            entry, files = task(batch.progress)
    write_result(out, files | {ARCHIVE: archive})
    assert entry.findings is not None
    return entry.findings


def assess_stocks(inputs: Inputs, out: Path, batch: Batch) -> tuple[Overview, list[str]]:
    """The stocks of one file, and the names of those that were already done."""
    name = inputs.document.get("name", Path(inputs.file_name).stem)
    inputs = inputs.held() if batch.with_archive else inputs
    whole = inputs.archived() if batch.with_archive else None
    return _assess_all(str(name), [*_jobs(inputs, "")], out, batch, {ARCHIVE: whole})


def assess_files(files: Sequence[Path], out: Path, batch: Batch) -> tuple[Overview, list[str]]:
    """The stocks of several files, and the names of those that were already done."""
    jobs = list[_Job]()
    for file in files:
        try:
            inputs = read_inputs(file)
            jobs += _jobs(inputs, folder_name(Path(inputs.file_name).stem))
        except InputError as error:
            jobs.append(_Job(Listed(file.name, folder_name(file.stem), error.faults), None))
    return _assess_all("Bycatch assessments", jobs, out, batch, {ARCHIVE: None})


def folder_name(name: str) -> str:
    return storable(name[:_LONGEST_FOLDER]) or "stock"


def _jobs(inputs: Inputs, parent: str) -> Iterator[_Job]:
    """`parent` is the file's own folder, if it is one of several."""
    if not (stocks := inputs.stocks):
        name = inputs.document.get("name", Path(inputs.file_name).stem)
        yield _Job(Listed(name if isinstance(name, str) else inputs.file_name, parent), inputs)
    for stock in stocks:
        place = f"{parent}/{folder_name(stock)}" if parent else folder_name(stock)
        yield _Job(Listed(stock, place), inputs.of_stock(stock))


def _assess_all(
    name: str, jobs: list[_Job], out: Path, batch: Batch, beside: _Files
) -> tuple[Overview, list[str]]:
    from bayesdolphin.report.stocks.page import index_page  # plotting is slow to import

    _refuse_shared_folders(jobs)
    asked = [key for key, content in beside.items() if content]
    folder.require_writable(out, [INDEX, overview.TABLE, overview.LIST, *asked])
    entries, skipped, waiting = dict[int, StockEntry](), [], []
    for number, job in enumerate(jobs):
        place = out / job.listed.folder
        try:
            if job.inputs is None:
                raise InputError(*job.listed.faults)
            assessment, archive = _prepared(job.inputs, batch)
            if stored := _already_done(assessment, place, batch):
                folder.write(place, {ARCHIVE: archive} if archive else {})
                entries[number] = StockEntry.of(job.listed, stored)
                skipped.append(job.listed.stock)
            else:
                folder.require_writable(place, batch.file_names)
                waiting.append((number, assessment, archive))
        except InputError as error:
            entries[number] = StockEntry(replace(job.listed, faults=error.faults))
    batch.progress("Assessing the stocks", len(entries) / len(jobs))
    tasks = [
        partial(_produce, jobs[number].listed, assessment, batch.options, batch.with_report)
        for number, assessment, _ in waiting
    ]
    for index, outcome in batch.workers.attempt(tasks) if tasks else ():
        number, _, archive = waiting[index]
        entries[number] = _saved(jobs[number], outcome, archive, out)
        batch.progress("Assessing the stocks", len(entries) / len(jobs))
    found = Overview(name, [entries[number] for number in range(len(jobs))])
    page = index_page(found, REPORT if batch.with_report else None)
    write_result(out, {INDEX: page.encode(errors="replace"), **found.files(), **beside})
    return found, skipped


def _prepared(inputs: Inputs, batch: Batch) -> tuple[Assessment, bytes | None]:
    """The assessment, and any archive of the very tables that it was loaded from."""
    if not batch.with_archive:
        return loaded(inputs), None
    return loaded(inputs := inputs.held()), inputs.archived()


def _produce(
    listed: Listed,
    assessment: Assessment,
    options: Options,
    with_report: bool,
    progress: Progress = quiet,
) -> tuple[StockEntry, _Files]:
    """The findings and the files' content, so that a worker needs no disk in common with us."""
    stored = run(assessment, options, progress)
    progress("Drawing the report" if with_report else "Saving", 0.8)
    return StockEntry.of(listed, stored), output_files(stored, with_report)


def _saved(
    job: _Job, outcome: tuple[StockEntry, _Files] | Exception, archive: bytes | None, out: Path
) -> StockEntry:
    try:
        if isinstance(outcome, Exception):
            raise outcome
        write_result(out / job.listed.folder, outcome[1] | {ARCHIVE: archive})
    except Exception as error:
        title = job.inputs.title if job.inputs else job.listed.stock
        return StockEntry(replace(job.listed, faults=explained(error, title)))
    return outcome[0]


def _refuse_shared_folders(jobs: Sequence[_Job]) -> None:
    """Windows and macOS take no note of case, nor macOS of how an accent is stored."""
    users = defaultdict[str, list[str]](list, {x: [f"the output {x}"] for x in _BESIDE_FOLDERS})
    for job in jobs:
        key = unicodedata.normalize("NFC", job.listed.folder).casefold()
        users[key].append(job.inputs.title if job.inputs else job.listed.stock)
    if shared := {key: names for key, names in users.items() if names[1:]}:
        raise InputError(
            *(
                f'{listed(x)} would share a folder, "{key}". Rename one.'
                for key, x in shared.items()
            )
        )


def _already_done(assessment: Assessment, place: Path, batch: Batch) -> storage.Stored | None:
    names = [name for name in batch.file_names if name != ARCHIVE]
    if not (batch.options.cache and folder.is_intact(place, names)):
        return None
    stored, wanted = storage.read(place), provenance(assessment, batch.options)
    return stored if stored.findings.provenance.fingerprint == wanted.fingerprint else None
