"""Made-up calving histories from studies that are too short to hold the longer gaps."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import bayesdolphin
from bayesdolphin.fit.sampling.sampler import LADDER, Sampler
from bayesdolphin.fit.targets import Target, independent_targets
from validation.table import Comparison

GAPS = np.arange(2, 10)
CHANCES = np.array([10, 25, 22, 15, 10, 8, 6, 4]) / 100
STUDIES, FEMALES, YEARS = 100, 60, (6, 10)
_ASSESSMENT = """
survival = { model = "two_stage", calf = 0.8, adult = 0.96 }
reproduction = { age_at_first_birth = 8, calving.file = "calving.csv" }
"""


def births(rng: np.random.Generator, years: int, females: int = FEMALES) -> np.ndarray:
    """By female and year. Each had been calving for long before the study began."""
    when = rng.choice(GAPS, (females, 60), p=CHANCES).cumsum(axis=1) - rng.integers(
        50, 100, (females, 1)
    )
    return (when[:, :, None] == np.arange(years)).any(axis=1)


def _target(born: np.ndarray, folder: Path) -> Target:
    rows = [(f"F{female}", 2000 + year, int(x)) for (female, year), x in np.ndenumerate(born)]
    pd.DataFrame(rows, columns=["id", "year", "calf"]).to_csv(folder / "calving.csv", index=False)
    (folder / "study.toml").write_text(_ASSESSMENT, "utf-8")
    return independent_targets(bayesdolphin.load(folder / "study.toml").scenario().model)[0]


def short_studies() -> Comparison:
    rng, truth = np.random.default_rng(1), float(GAPS @ CHANCES)
    table = Comparison(
        [
            "years of study",
            "true interval",
            "mean gap",
            "product's median",
            "90% intervals with the truth",
        ]
    )
    for years in YEARS:
        studies, gaps, found = [births(rng, years) for _ in range(STUDIES)], [], []
        with tempfile.TemporaryDirectory() as scratch:
            targets = [_target(born, Path(scratch)) for born in studies]
        sampler = Sampler(targets[0], swappable=True)
        for seed, (born, target) in enumerate(zip(studies, targets, strict=True)):
            gaps.append(np.concatenate([np.diff(np.flatnonzero(x)) for x in born]).mean())
            samples = sampler.run(500, seed, LADDER[0], target.likelihoods[0].data(), chains=2)
            found.append(np.quantile(samples.values["calving_interval"], [0.05, 0.5, 0.95]))
        low, median, high = np.transpose(found)
        covered = np.mean((low < truth) & (truth < high))
        table.require(covered >= 0.85, f"only {covered:.0%} hold the truth")
        table.require(np.mean(gaps) < 0.92 * truth, "the mean gap is not biased")
        ours = table.near(median.mean(), truth, 0.04 * truth, 2)
        table.add(years, f"{truth:.2f}", f"{np.mean(gaps):.2f}", ours, f"{covered:.0%}")
    return table
