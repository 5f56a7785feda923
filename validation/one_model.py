"""Draws of `build_model`, sampled as a user would, beside those of `assess`."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pymc as pm
from arviz_stats.base import array_stats

import bayesdolphin
from bayesdolphin.files.inputs import read_inputs
from bayesdolphin.files.loading import Assessment
from bayesdolphin.fit.sampling.sampler import LADDER
from bayesdolphin.workflows.examples import start_species
from validation.table import MODELS, Comparison

SPECIES = "vaquita", "harbour porpoise", "common bottlenose dolphin", "killer whale", "sperm whale"
MOST_ERRORS = 4
"""How many Monte Carlo standard errors two quantiles may be apart."""

_QUANTILES = (0.05, 0.5, 0.95)
_ABUNDANCE = {"abundance.estimate": {"dist": "lognormal", "median": 5000, "cv": 0.3}}
_HISTORIES = "bottleneck", "young_caught"


def assessments() -> Iterator[tuple[str, Assessment]]:
    for file in sorted(MODELS.glob("*.toml")):
        yield file.stem, bayesdolphin.load(file, stock=next(iter(read_inputs(file).stocks), None))
    with tempfile.TemporaryDirectory() as scratch:
        for name in SPECIES:
            yield name, bayesdolphin.load(start_species(name, Path(scratch))).changed(_ABUNDANCE)
    for name in _HISTORIES:
        yield name, bayesdolphin.load(MODELS.parent / "tests/fixtures/stocks" / name / "case.toml")


def sampled(assessment: Assessment) -> tuple[Any, float]:
    """The first scenario's draws, and the target acceptance that they took.

    As in `assess`, a run with divergences is repeated with more care.
    """
    model = bayesdolphin.build_model(assessment)
    for settings in LADDER:
        draws = pm.sample(
            draws=1000,
            tune=max(settings.tune, 1000),
            chains=4,
            cores=2,
            target_accept=settings.target_accept,
            nuts_sampler="nutpie",
            model=model,
            random_seed=1,
            progressbar=False,
            compute_convergence_checks=False,
        )
        if not draws["sample_stats"]["diverging"].any():
            break
    return draws, settings.target_accept


def errors_apart(hers: np.ndarray, ours: np.ndarray) -> float:
    """The most that their 5%, 50% and 95% quantiles differ, in standard errors."""
    if np.ptp(ours) == 0:
        return 0.0 if np.allclose(hers, ours[0, 0]) else np.inf
    return max(
        abs(np.quantile(hers, x) - np.quantile(ours, x))
        / np.hypot(*(array_stats.mcse(each, method="quantile", prob=x) for each in (hers, ours)))
        for x in _QUANTILES
    )


def one_model(*only: str) -> Comparison:
    columns = ["`assess`", "`build_model`", "errors apart"]
    table = Comparison(
        [
            "assessment",
            *(f"{x}: {y}" for x in ("lambda", "abundance") for y in columns),
            "divergences",
            "target acceptance",
        ]
    )
    for name, assessment in assessments():
        if only and name not in only:
            continue
        if not any(each.is_uncertain for each in assessment.scenario().model.inputs):
            continue  # it has nothing to sample
        ours = bayesdolphin.assess(assessment).tree["posterior"].to_dataset().isel(scenario=0)
        (draws, acceptance), cells = sampled(assessment), list[str]()
        for quantity, digits in (("lambda", 4), ("abundance", 0)):
            if quantity not in ours or np.isnan(ours[quantity]).all():
                cells += ["-"] * len(columns)
                continue
            pair = ours[quantity].values, draws["posterior"][quantity].values
            apart = errors_apart(*pair[::-1])
            table.require(apart <= MOST_ERRORS, f"{quantity} is {apart:.1f} errors apart")
            cells += [*(f"{np.median(x):,.{digits}f}" for x in pair), f"{apart:.1f}"]
        divergences = int(draws["sample_stats"]["diverging"].sum())
        table.require(not divergences, f"{divergences} divergences")
        table.add(name, *cells, divergences, acceptance)
    return table
