"""Running a result's archive again, to see whether it gives what was saved."""

import json
from collections.abc import Iterator
from pathlib import Path

from bayesdolphin.basics.errors import InputError
from bayesdolphin.files.archive import ARCHIVE
from bayesdolphin.files.loading import load
from bayesdolphin.results import overview, storage, summary_files
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.results.verification import Difference, differences, edits
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options, Progress


def results_in(directory: Path) -> list[Path]:
    """The folder itself, or those of its stocks that were assessed."""
    if found := overview.listed_in(directory):
        return [directory / each.folder for each in found[1] if not each.faults]
    return [directory if directory.is_dir() or not directory.exists() else directory.parent]


def verify(directory: Path, progress: Progress) -> list[Difference]:
    """The run has the saved seed and draws, and takes nothing from the cache."""
    saved = storage.read(directory).findings
    if not (archive := directory / ARCHIVE).is_file():
        raise InputError(
            f"{directory} has no {ARCHIVE}, so it cannot be run again. It is written by "
            "bayesdolphin assess --archive."
        )
    options = Options(saved.draws, saved.provenance.seed, cache=False)
    now = run(load(archive), options, progress).findings
    return [*differences(saved, now), *_edited(directory / "summary.json", saved)]


def _edited(path: Path, saved: Findings) -> Iterator[Difference]:
    if not path.is_file():
        return
    stored = json.loads(summary_files.strict_json(summary_files.summary_document(saved)))
    try:
        yield from edits(json.loads(path.read_bytes()), stored)
    except ValueError:
        yield Difference("summary.json", "damaged", "whole", matters=True)
