"""Real records of living animals, read as they are from BAYESDOLPHIN_REFERENCE_DATA."""

import numpy as np
import pandas as pd
from scipy import optimize, special

import bayesdolphin
from bayesdolphin.evidence.sightings.kind import SightingsEvidence
from bayesdolphin.model.likelihood import Likelihood
from validation.real_data import convergence, folder, load_text
from validation.table import Comparison

_SIGHTINGS = f"""
reproduction = {{ age_at_first_birth = 7, calving_interval = 2.5 }}
[survival]
model = "two_stage"
calf = 0.8
adult = {{ dist = "uniform", lower = 0, upper = 1 }}
[scenarios."Dipper, constant detection"]
survival.sightings = {{ file = "DATA/dipper.inp", detection = "constant" }}
[scenarios."Shark Bay, detection by year".survival.sightings]
file = "DATA/shark_bay_bottlenose.inp"
occasions = {np.repeat(range(2007, 2012), [5, 5, 10, 5, 3]).tolist()}
[scenarios."Shark Bay, constant detection".survival.sightings]
file = "DATA/shark_bay_bottlenose.inp"
occasions = {np.repeat(range(2007, 2012), [5, 5, 10, 5, 3]).tolist()}
detection = "constant"
"""
_DIPPER = [
    [11, 2, 0, 0, 0, 0, 9],
    [24, 1, 0, 0, 0, 35],
    [34, 2, 0, 0, 42],
    [45, 1, 2, 32],
    [51, 0, 37],
    [52, 46],
]
_SHARK_BAY = [[31, 45, 10, 2, 17], [59, 10, 9, 21], [86, 28, 72], [34, 98]]
_REFERENCES = ((_DIPPER, 0.56024, 1e-5), (_SHARK_BAY, 0.95454, 1e-5), (_SHARK_BAY, 0.932, 5e-4))

_KILLER_WHALES = """
[survival]
model = "siler"
[survival.register]
file = "DATA/killer_whale_individuals.csv"
columns = { id = "animal", sex = "sexF1M2" }
codes = { female = [1], male = [2], unsexed = [0] }
from_year = 1976
[reproduction]
age_at_first_birth = 10
calving_interval = { dist = "uniform", lower = 2, upper = 25 }
[scenarios."Calving from the register, last birth at 45"]
reproduction = { calving = "register", age_at_last_birth = 45 }
[scenarios."Calving from the register, breeding for life"]
reproduction.calving = "register"
[scenarios."A calf in 9.7 years, breeding for life"]
reproduction.calving_interval = 9.7
"""


def _best_fit(likelihood: Likelihood, detections: tuple[int, ...]) -> tuple[np.ndarray, float]:
    """Survival then detection, and -2 ln L, at the maximum of the product's own likelihood."""

    def deviance(logits: np.ndarray) -> float:
        survival, *detection = special.expit(logits)
        values = {
            "adult_survival": np.array([survival]),
            "chance_seen": np.reshape(detection, (1, *detections)),
            "emigration": np.zeros(1),
        }
        return float(-2 * likelihood.log_likelihood(values, likelihood.data())[0])

    found = optimize.minimize(
        deviance, np.ones(1 + int(np.prod(detections))), tol=1e-9, jac="3-point"
    )
    return special.expit(found.x), found.fun


def sightings() -> Comparison:
    assessment = load_text(_SIGHTINGS)
    result = bayesdolphin.assess(assessment)
    convergence(table := Comparison([]), result)
    table.header = [
        "data",
        "reference",
        "product's maximum likelihood",
        "posterior mean (sd)",
        "warned of transients",
    ]
    for scenario, (m_array, reference, tolerance) in zip(
        assessment.scenarios, _REFERENCES, strict=True
    ):
        sightings = scenario.data.get(SightingsEvidence)
        assert sightings is not None
        read = [row[x:].tolist() for x, row in enumerate(sightings.data.m_array)]
        table.require(read == m_array, f"the m-array is {read}")
        size = scenario.model.parameters["chance_seen"].size
        best, deviance = _best_fit(scenario.model.likelihoods[0], (size,) if size else ())
        found = result.summary().loc[scenario.name, "apparent_survival"]
        if m_array is _DIPPER:
            table.near(best[1], 0.90258, 1e-5)
            table.near(deviance, 666.8377, 1e-4)
            table.near(found["mean"], 0.5617, 0.003)
            table.near(found["sd"], 0.0251, 0.002)
        warned = any(
            x.name == "transients" and x.stands_above_advice and scenario.name in x.scenarios
            for x in result.checks
        )
        posterior = f"{found['mean']:.3f} ({found['sd']:.3f})"
        maximum = table.near(best[0], reference, tolerance, 5)
        table.add(scenario.name, reference, maximum, posterior, "yes" if warned else "no")
    return table


def _life_table_lambda(last_birth: int, has_senescence: bool = True) -> float:
    """By counting deaths at each age, with nothing of the package, and a calf in 9.7 years."""
    lived, died = np.zeros((2, 300))
    for whale in pd.read_csv(folder() / "killer_whale_individuals.csv").itertuples():
        weight = (0.5, 1, 0)[whale.sexF1M2]
        for year in range(max(whale.birth, 1976), int(np.fmin(whale.death, 2020)) + 1):
            lived[year - whale.birth] += weight
            died[year - whale.birth] += weight * (year == whale.death)
    survival = (lived - died) / np.maximum(lived, 1e-9)
    if not has_senescence:
        survival[1:] = 1 - died[1:46].sum() / lived[1:46].sum()
    ages = np.arange(1, 301)
    terms = survival.cumprod() * (ages >= 10) * (ages <= last_birth) * 0.5 / 9.7
    return float(optimize.brentq(lambda growth: terms @ growth**-ages - 1, 0.9, 1.1))


def killer_whales() -> Comparison:
    result = bayesdolphin.assess(load_text(_KILLER_WHALES))
    table = Comparison(
        [
            "reproduction",
            "calving interval",
            "lambda (90% interval)",
            "by life table",
            "the register's own",
        ]
    )
    convergence(table, result)
    shown = (75 / 71) ** (1 / 44)  # the whales present in 2020, and in 1976
    references = _life_table_lambda(45), None, _life_table_lambda(300)
    for name, reference in zip(result.exceedance().index, references, strict=True):
        found = result.summary().loc[name]
        low, median, high = found.loc["lambda", ["q05", "median", "q95"]]
        table.require(low < (reference or shown) < high, "the reference is outside the interval")
        if "45" in name:
            table.near(found.loc["calving_interval", "median"], 9.7, 0.3)
        table.add(
            name,
            f"{found.loc['calving_interval', 'median']:.1f}",
            f"{median:.3f} ({low:.3f} to {high:.3f})",
            f"{reference:.3f}" if reference else "",
            table.near(found.loc["register_lambda", "median"], shown, 1e-9),
        )
    ageless = table.near(_life_table_lambda(300, has_senescence=False), 1.015, 0.001)
    table.add("The same, and no senescence", 9.7, "", ageless, "")
    return table
