"""The commands that simulate: `calibrate` and `evaluate`."""

from typing import Annotated

import typer

from bayesdolphin.cli import terminal
from bayesdolphin.cli.arguments import (
    File,
    Out,
    Scenario,
    Scheduler,
    Seed,
    Stock,
    WorkerCount,
    destination,
    finish,
)


def calibrate(
    file: File,
    out: Out = None,
    simulations: Annotated[int, typer.Option(help="How many data sets to simulate and fit.")] = 200,
    seed: Seed = 1,
    scenario: Scenario = None,
    stock: Stock = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
) -> None:
    """Test this very model on data simulated from its own priors."""
    from bayesdolphin.files.loading import load
    from bayesdolphin.results import folder
    from bayesdolphin.workflows import calibrating
    from bayesdolphin.workflows.workers import Workers

    assessment = load(file, stock=stock)
    out = destination(out, assessment.file_name, stock)
    folder.require_writable(out, calibrating.FILES)
    with terminal.progress() as progress:
        pool = Workers(workers, scheduler)
        found = calibrating.calibrate(
            assessment,
            scenario,
            simulations=simulations,
            seed=seed,
            workers=pool,
            progress=progress,
        )
        folder.write(out, calibrating.output_files(found))
    for verdict in found.checks:
        terminal.say(f"{verdict.status}: {verdict.message}")
    finish(out / calibrating.FILES[0], found.checks)


def evaluate(
    file: File,
    out: Out = None,
    seed: Seed = 1,
    scenario: Scenario = None,
    stock: Stock = None,
    workers: WorkerCount = None,
    scheduler: Scheduler = None,
) -> None:
    """Try rules for setting limits against Wade's biases, and tune them to the objective."""
    from bayesdolphin.files.loading import load
    from bayesdolphin.report.evaluation.trial_summary import (
        evaluation_advice,
        evaluation_tables,
        tuned_table,
    )
    from bayesdolphin.results import folder
    from bayesdolphin.workflows import evaluating
    from bayesdolphin.workflows.workers import Workers

    assessment = load(file, stock=stock)
    out = destination(out, assessment.file_name, stock)
    folder.require_writable(out, evaluating.FILES)
    with terminal.progress() as progress:
        found = evaluating.evaluate(
            assessment, scenario, seed, Workers(workers, scheduler), progress
        )
        folder.write(out, evaluating.output_files(found))
    terminal.warnings(found.checks)
    for paragraph in evaluation_advice(found):
        terminal.say(paragraph)
    for table in (tuned_table(found), *evaluation_tables(found).values()):
        terminal.table(table)
    finish(out / evaluating.FILES[0], found.checks)
