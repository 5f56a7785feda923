"""Simulation-based calibration of every likelihood, and of one that is wrong on purpose."""

from dataclasses import replace
from pathlib import Path

import bayesdolphin
from bayesdolphin.checks.of_fit import simulated_truth
from bayesdolphin.evidence.ages.likelihood import Ages
from bayesdolphin.fit.sampling.calibration import Replicate, replicates, tested_ranks
from bayesdolphin.fit.targets import independent_targets
from validation.table import Comparison

FILE = Path(__file__).with_name("calibration.toml")
SIMULATIONS = (200, 600)
"""A failure is run on, keeping its first sets: a fault grows clearer, and a false alarm fades."""

WRONG = "Ages of the living, fitted as deaths (wrong on purpose)"


def names() -> list[str]:
    return [*(each.name for each in bayesdolphin.load(FILE).scenarios), WRONG]


def calibration(*chosen: str) -> Comparison:
    assessment = bayesdolphin.load(FILE)
    table = Comparison(
        ["likelihood", "sets", "quantities", "smallest p-value", "fits with divergences", "verdict"]
    )
    for name in chosen or names():
        scenario = assessment.scenario("Ages of the living, two-stage" if name == WRONG else name)
        (target,) = (each for each in independent_targets(scenario.model) if each.free)
        truth = target.likelihoods
        if name == WRONG:
            assert isinstance(truth[0], Ages)
            target = replace(target, likelihoods=(replace(truth[0], of_deaths=True),))
        found: list[Replicate] = []
        for simulations in SIMULATIONS:
            found += replicates(target, range(len(found), simulations), seed=1, truth=truth)
            (check,) = simulated_truth.calibration(ranks := tested_ranks(found), name)
            smallest = min(each.p_value for each in ranks)
            diverged = sum(each.diverged for each in found)
            table.add(name, simulations, len(ranks), f"{smallest:.2g}", diverged, check.status)
            if check.status == "pass":
                break
        table.require(check.status == ("fail" if name == WRONG else "pass"), check.message)
    return table
