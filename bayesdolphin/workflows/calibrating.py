"""Simulation-based calibration of a user's own model."""

from functools import partial

from bayesdolphin.basics.errors import InputError
from bayesdolphin.checks.of_fit.simulated_truth import (
    FALSE_ALARM,
    calibration,
    calibration_divergences,
)
from bayesdolphin.files.loading import Assessment
from bayesdolphin.fit.sampling.calibration import replicates, tested_ranks
from bayesdolphin.fit.targets import shared_targets
from bayesdolphin.results.findings.studies import Calibration
from bayesdolphin.results.summary_files import strict_json
from bayesdolphin.workflows.runs import (
    Options,
    Progress,
    provenance,
    require_possible,
    require_whole,
)
from bayesdolphin.workflows.workers import Workers

FILES = ("calibration.html", "calibration.json")
_CHUNK = 10


def calibrate(
    assessment: Assessment,
    scenario: str | None,
    *,
    simulations: int,
    seed: int,
    workers: Workers,
    progress: Progress,
) -> Calibration:
    require_whole("simulations", simulations, 20, 100_000)
    options, chosen = Options(seed=seed), assessment.scenario(scenario)
    require_possible(assessment)
    targets = [target for target, _ in shared_targets({chosen.name: chosen.model}) if target.free]
    if not targets:
        raise InputError(
            f'{assessment.file_name}: "{chosen.name}" fits no data, so there is nothing to '
            "calibrate."
        )
    ranks, checks = [], []
    for target in targets:
        doing = f"Fitting simulated {target.label}"
        progress(doing, 0)
        tasks = [
            partial(replicates, target, range(start, min(start + _CHUNK, simulations)), seed)
            for start in range(0, simulations, _CHUNK)
        ]
        chunks = workers.run(tasks, partial(progress, doing))
        found = [each for chunk in chunks for each in chunk]
        ranks += (tested := tested_ranks(found))
        checks += calibration(tested, target.label, FALSE_ALARM / len(targets))
        checks += calibration_divergences([each.diverged for each in found], target.label)
    return Calibration(provenance(assessment, options), chosen.name, simulations, ranks, checks)


def output_files(found: Calibration) -> dict[str, bytes]:
    from bayesdolphin.report.calibration.page import calibration_page

    return dict(zip(FILES, (calibration_page(found).encode(), strict_json(found)), strict=True))
