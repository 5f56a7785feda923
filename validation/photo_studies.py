"""Made-up photo studies, simulated animal by animal with nothing of the package."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special

import bayesdolphin
from bayesdolphin.checks.of_fit.uneven_detection import uneven_detection
from bayesdolphin.fit.diagnostics.review import review
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.sampler import LADDER, Sampler
from bayesdolphin.fit.targets import Target, independent_targets
from bayesdolphin.model.backend import NUMPY
from validation.table import Comparison

STUDIES, YEARS, OCCASIONS, DRAWS = 200, 3, 6, 1000
_ASSESSMENT = """
survival = { model = "two_stage", calf = 0.8, adult = 0.96 }
reproduction = { age_at_first_birth = 8, calving_interval = 2.5 }
[abundance.sightings]
file = "seen.csv"
marked_share = 1
"""


@dataclass(frozen=True)
class Design:
    """`spread` is the standard deviation of the animals' own log odds of being seen."""

    spread: float
    allows_for_it: bool = False


def seen_in_a_study(rng: np.random.Generator, spread: float) -> np.ndarray:
    """By animal, year and occasion. The stock has 60 to 400 animals, and does not change."""
    animals = int(np.exp(rng.uniform(np.log(60), np.log(400))))
    by_year = special.logit(rng.uniform(0.12, 0.35, (YEARS, 1)))
    log_odds = by_year + rng.normal(0, 0.4, (YEARS, OCCASIONS))
    chance = special.expit(log_odds + rng.normal(0, spread, (animals, 1, 1)))
    return rng.random(chance.shape) < chance


def _target(seen: np.ndarray, design: Design, folder: Path) -> Target:
    rows = [(f"D{who + 1}", f"{2020 + y}-{4 + x:02}-15") for who, y, x in np.argwhere(seen)]
    pd.DataFrame(rows, columns=["id", "date"]).to_csv(folder / "seen.csv", index=False)
    text = f"{_ASSESSMENT}heterogeneity = {str(design.allows_for_it).lower()}"
    (folder / "study.toml").write_text(text, "utf-8")
    return independent_targets(bayesdolphin.load(folder / "study.toml").scenario().model)[0]


def _outcomes(design: Design) -> list[tuple[float, bool, bool, bool]]:
    """For each study: its median over the truth in the last year; whether that year's interval
    holds the truth; whether the trend's does; and whether the check warns."""
    rng, sampler, found = np.random.default_rng(1), None, list[tuple[float, bool, bool, bool]]()
    while len(found) < STUDIES:
        seen = seen_in_a_study(rng, design.spread)
        if not seen.any(axis=0).all():  # every study must have the same shape
            continue
        with tempfile.TemporaryDirectory() as scratch:
            target = _target(seen, design, Path(scratch))
        sampler = sampler or Sampler(target, swappable=True)
        data = {name: x for each in target.likelihoods for name, x in each.data().items()}
        samples = sampler.run(DRAWS // 4, len(found), replace(LADDER[0], tune=300), data)
        fit = Fit(target, samples, [], DRAWS, 1)
        own = target.likelihoods[-1].derive(fit.posterior, NUMPY, rng).values["photographed"][:, -1]
        spans = np.quantile([own, fit.posterior["abundance"]], [0.05, 0.95], axis=1)
        holds = (spans[0] <= len(seen)) & (len(seen) <= spans[1])
        warns = any(x.stands_above_advice for x in uneven_detection(fit, review(fit)))
        found.append((np.median(own) / len(seen), holds[0], holds[1], warns))
    return found


def photo_studies() -> Comparison:
    table = Comparison(
        [
            "spread between animals",
            "`heterogeneity`",
            "median over the truth",
            "a year's interval holds it",
            "today's interval holds it",
            "warned",
            "missed, with no warning",
        ]
    )
    for design in (Design(0), Design(0.5), Design(1), Design(1, allows_for_it=True)):
        ratio, holds, trend_holds, warns = np.transpose(_outcomes(design))
        if design.allows_for_it or not design.spread:
            table.near(holds.mean(), 0.9, 0.05 + 1e-9)
        shares = holds.mean(), trend_holds.mean(), warns.mean(), np.mean((1 - holds) * (1 - warns))
        allowed = str(design.allows_for_it).lower()
        table.add(design.spread, allowed, f"{np.median(ratio):.2f}", *(f"{x:.1%}" for x in shares))
    return table
