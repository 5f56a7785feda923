"""Photographs, strandings and old catches, read as they are from BAYESDOLPHIN_REFERENCE_DATA."""

import json
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, special

import bayesdolphin
from bayesdolphin.evidence.photographs.table import WithinYears
from validation.real_data import convergence, load_text
from validation.table import Comparison

_ANY_LIFE = """
survival = { model = "two_stage", calf = 0.8, adult = 0.96 }
reproduction = { age_at_first_birth = 7, calving_interval = 2.5 }
"""
_SHARK_BAY_YEARS = np.repeat(range(2007, 2012), [5, 5, 10, 5, 3]).tolist()
_PHOTOGRAPHS = f"""{_ANY_LIFE}
abundance.sightings.marked_share = 1
[scenarios."Guiana dolphins".abundance.sightings]
file = "DATA/guiana_dolphin_2002.inp"
occasions = {[2002] * 11}
[scenarios."Shark Bay".abundance.sightings]
file = "DATA/shark_bay_bottlenose.inp"
occasions = {_SHARK_BAY_YEARS}
"""
_MAXIMA = {
    "Guiana dolphins": {37: 37.3},
    "Shark Bay": {105: 112.5, 99: 107.4, 186: 192.6, 132: 193.5, 96: 159.6},
}
"""The animals seen in each year, and their number by maximum likelihood."""

SHARK_BAY = f"""
name = "Shark Bay, with an assumed life history, marked share and bycatch"
year = 2011
[survival]
model = "two_stage"
calf = {{ dist = "beta", mean = 0.8, sd = 0.04 }}
includes_bycatch = true
sightings = {{ file = "DATA/shark_bay_bottlenose.inp", transients = true }}
[reproduction]
age_at_first_birth = {{ dist = "uniform", lower = 9, upper = 12 }}
calving_interval = {{ dist = "uniform", lower = 3, upper = 4 }}
[abundance.sightings]
file = "DATA/shark_bay_bottlenose.inp"
occasions = {_SHARK_BAY_YEARS}
marked_share = {{ dist = "beta", mean = 0.9, sd = 0.03 }}
heterogeneity = true
[bycatch]
annual = 1
[projection]
depletion = {{ dist = "uniform", lower = 0.6, upper = 0.9 }}
"""

_BISCAY = f"""{_ANY_LIFE}
[bycatch.strandings]
file = "DATA/biscay_strandings.csv"
columns = {{ carcasses = "stranded", reach_shore = "p_strand" }}
recovery = {{ dist = "beta", mean = 0.182208, sd = 0.0501295 }}  # Beta(10.622, 47.674)
[scenarios.last_five]
[scenarios.all]
bycatch.strandings.recent_years = 20
"""

RIGHT_WHALE = """
[abundance]
surveys = { file = "SURVEY" }
indices.breeding = { file = "DATA/right_whale_index.csv" }
[abundance.history]
removals = { file = "DATA/right_whale_catches.csv" }
initial_depletion = 1
rmax = { dist = "uniform", lower = 0, upper = 0.11 }
reference_year = 2019
reference_abundance = { dist = "uniform", lower = 100, upper = 10000 }
process_sd = { dist = "uniform", lower = 0.00806, upper = 0.0255 }
[abundance.history.removals_multiplier]
from_year = [1648, 1771, 1851, 1974]
factor = [
    1, { dist = "normal", mean = 1.6, sd = 0.04 }, { dist = "normal", mean = 1.09, sd = 0.04 }, 1
]
[projection]
shape = { dist = "loguniform", lower = 1, upper = 11.2 }  # production peaks at 0.5 to 0.8 K
""".replace("SURVEY", Path(__file__).with_name("right_whale_survey.csv").as_posix())

MORRO_BAY = """
[abundance]
surveys = { file = "DATA/morro_bay_porpoise_surveys.csv" }
[abundance.history]
removals = { file = "DATA/morro_bay_porpoise_bycatch.csv" }
rmax = { dist = "uniform", lower = 0, upper = 0.2 }
carrying_capacity = { dist = "loguniform", lower = 2000, upper = 30000 }
removals_multiplier = { dist = "loguniform", lower = 1, upper = 40 }
[projection]
"""


def summarised(result: bayesdolphin.Result) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        result.save(scratch, report=False)
        return json.loads((Path(scratch) / "summary.json").read_text("utf-8"))["scenarios"]


def _interval(span: dict[str, float], digits: int = 0) -> str:
    low, median, high = (f"{span[x]:,.{digits}f}" for x in ("q05", "median", "q95"))
    return f"{median} ({low} to {high})"


def _maxima(data: WithinYears) -> list[float]:
    """By maximum likelihood from the product's counts, with a free chance for each occasion."""

    def deviance(animals: float, seen: float, counts: np.ndarray) -> float:
        missed = special.xlogy(animals - counts, 1 - counts / animals)
        ways = special.gammaln(animals + 1) - special.gammaln(animals - seen + 1)
        return -2 * float(ways + (counts * np.log(counts / animals) + missed).sum())

    return [
        optimize.minimize_scalar(
            deviance, bounds=(seen, 5 * seen), args=(seen, data.on_occasion[data.of_year == year])
        ).x
        for year, seen in enumerate(data.seen)
    ]


def photographs() -> Comparison:
    assessment = load_text(_PHOTOGRAPHS)
    result = bayesdolphin.assess(assessment)
    columns = "reference", "the same, from the product's counts", "posterior (90% interval)"
    table = Comparison(["data", "seen", *columns, "warned of uneven detection"])
    convergence(table, result)
    for scenario, found in zip(assessment.scenarios, summarised(result).values(), strict=True):
        data = dict(scenario.data.named())["photographs"]
        assert isinstance(data, WithinYears)
        table.require(data.seen.tolist() == list(_MAXIMA[scenario.name]), f"seen: {data.seen}")
        warned = any(
            x.name == "uneven_detection" and x.status == "warn"
            for x in result.checks
            if scenario.name in (x.scenarios or [scenario.name])
        )
        rows = _MAXIMA[scenario.name].items(), _maxima(data), found["abundance_by_year"]
        for (seen, reference), best, each in zip(*rows, strict=True):
            table.near(each["animals"]["median"], reference, 0.05 * reference)
            maximum, name = table.near(best, reference, 0.06, 1), f"{scenario.name}, {each['year']}"
            cells = _interval(each["animals"]), "yes" if warned else "no"
            table.add(name, seen, reference, maximum, *cells)
    return table


def biscay_carcasses() -> Comparison:
    found = summarised(bayesdolphin.assess(load_text(_BISCAY)))
    recent, whole = (found[x]["quantities"]["bycatch"] for x in ("last_five", "all"))
    table = Comparison(["deaths a year", "reference", "product"])
    table.add("Mean, 1990 to 2009", "about 4,700", table.near(whole["mean"], 4700, 100, 0))
    for label, key, reference in (
        ("Median, 2005 to 2009", "median", 4645),
        ("Its 5th percentile", "q05", 3070),
        ("Its 95th percentile", "q95", 7800),
    ):
        table.add(label, f"{reference:,}", table.near(recent[key], reference, 0.02 * reference, 0))
    return table


def right_whale() -> Comparison:
    result = bayesdolphin.assess(load_text(RIGHT_WHALE))
    convergence(table := Comparison(["quantity", "published median", "product"]), result)
    (found,) = summarised(result).values()
    spans = found["quantities"] | {x["year"]: x["animals"] for x in found["abundance_by_year"]}
    for label, key, published, tolerance, digits in (
        ("rmax", "rmax", 0.010, 0.002, 3),
        ("Carrying capacity", "carrying_capacity", 62_661, 6000, 0),
        ("Abundance in 2019", 2019, 4567, 150, 0),
        ("Lowest abundance", "lowest_abundance", 2167, 300, 0),
    ):
        table.near(spans[key]["median"], published, tolerance)
        table.add(label, f"{published:,.{digits}f}", _interval(spans[key], digits))
    return table
