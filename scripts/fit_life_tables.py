"""Fit the library of model life tables, and draw each fit over its source.

    python scripts/fit_life_tables.py REFERENCE_DATA_FOLDER [FIGURE.png]

The source tables belong to their authors and are not distributed with the project.
"""

import json
import sys
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import optimize

from bayesdolphin.demography import Siler
from bayesdolphin.demography.arrays import Array

LIBRARY = Path(__file__).parents[1] / "bayesdolphin/demography/model_life_tables.json"
LOG_BOUNDS = np.log([(1e-3, 10), (0.05, 10), (1e-5, 0.5), (1e-8, 0.5), (0.01, 2)])
WORST_ERROR = 0.06
FIRST_RECORDED_DEATHS, LAST_CENSUS = 1976, 2020
OLDEST_WHALE = 70  # beyond this, a few estimated birth years would bend the whole curve


@dataclass(frozen=True)
class Source:
    """Observed survivorship by age, and the misfit of a curve to the data behind it."""

    lx: Array
    misfit: Callable[[Siler], float]
    method: str
    is_counts: bool = False


def survivorship(curve: Siler, count: int) -> Array:
    return np.exp(-curve.cumulative_hazard(np.arange(count)))


def life_table(folder: Path, prefix: str) -> Source:
    tables = pd.read_csv(folder / "life_tables.csv")
    lx = tables[tables["table"].str.startswith(prefix)]["lx"].to_numpy()
    return Source(
        lx, lambda curve: 1e4 * np.sum((survivorship(curve, len(lx)) - lx) ** 2), "least squares"
    )


def pilot_whales(folder: Path) -> Source:
    """A living age structure, read as that of a stationary population.

    Ages are whole years completed, so the animals of class x are on average x + 1/2 years old.
    """
    table = pd.read_csv(folder / "pilot_whale_ages.csv")
    counts = np.bincount(table["age"].astype(int), table["count"], minlength=100)

    def misfit(curve: Siler) -> float:
        lx = np.exp(-curve.cumulative_hazard(np.arange(len(counts)) + 0.5)) + 1e-300
        return -counts @ np.log(lx / lx.sum())

    return Source(counts[:60], misfit, "multinomial likelihood of the living ages", is_counts=True)


def killer_whales(folder: Path) -> Source:
    """Females followed from 1976. Calves often die unsexed, so unknown sex counts as half."""
    whales = pd.read_csv(folder / "killer_whale_individuals.csv")
    at_risk, deaths = np.zeros(110), np.zeros(110)
    for birth, death, sex in whales[["birth", "death", "sexF1M2"]].itertuples(index=False):
        weight, died = {0: 0.5, 1: 1.0, 2: 0.0}[sex], not np.isnan(death)
        last_year = int(death) if died else LAST_CENSUS - 1
        if last_year >= FIRST_RECORDED_DEATHS:
            at_risk[max(FIRST_RECORDED_DEATHS - birth, 0) : last_year - birth + 1] += weight
            deaths[last_year - birth] += weight * died
    at_risk, deaths = at_risk[:OLDEST_WHALE], deaths[:OLDEST_WHALE]

    def misfit(curve: Siler) -> float:
        hazard = curve.hazard(np.arange(len(deaths)))
        return (at_risk - deaths) @ hazard - deaths @ np.log(-np.expm1(-hazard))

    kaplan_meier = np.cumprod(np.append(1, 1 - deaths / np.maximum(at_risk, 0.5)))
    return Source(kaplan_meier, misfit, "likelihood of lives from 1976, censored at age 70")


def fit(source: Source) -> Siler:
    """A global search, since a local one that meets NaN returns its start without complaint."""
    found = optimize.differential_evolution(
        lambda logs: source.misfit(Siler(*np.exp(logs))), LOG_BOUNDS, rng=1, tol=1e-9, maxiter=3000
    )
    if not (found.success and np.isfinite(found.fun)):
        raise ArithmeticError(found.message)
    return Siler(*(float(f"{value:.5g}") for value in np.exp(found.x)))


def main(folder: Path, figure_path: str | None) -> None:
    # Ages at first birth and their sds are those of Dans et al. (2003), Table 1.
    other = "; not the source that Dans et al. used"
    species = {
        "african_buffalo": (life_table(folder, "buffalo"), 4.00, 0.203, "Sinclair 1977"),
        "dall_sheep": (life_table(folder, "dall"), 2.00, 0.207, "Murie 1944; Deevey 1947"),
        "steller_sea_lion": (
            life_table(folder, "steller"), 5.07, 0.219, "York 1994; Holmes & York 2003" + other,
        ),
        "ringed_seal": (life_table(folder, "ringed"), 5.84, 0.469, "Conn & Trukhanova" + other),
        "northern_fur_seal": (
            life_table(folder, "northern_fur"), 5.79, 0.029, "Barlow & Boveng 1991",
        ),
        "pilot_whale": (pilot_whales(folder), 8.99, 0.155, "Bloch et al. 1993"),
        "killer_whale": (
            killer_whales(folder), 15.14, 0.759, "Southern Residents, compiled by E. Ward" + other,
        ),
    }  # fmt: skip
    figure, entries = Figure(figsize=(12, 5.5), layout="constrained"), {}
    for panel, (name, (source, first_birth, sd, credit)) in enumerate(species.items(), start=1):
        curve = fit(source)
        ages = np.arange(len(source.lx)) + 0.5 * source.is_counts
        fitted = np.exp(-curve.cumulative_hazard(ages))
        observed = source.lx * (fitted.sum() / source.lx.sum() if source.is_counts else 1)
        error = float(np.sqrt(np.mean((fitted - observed) ** 2)))
        # Counts of the living are noisy, where the other sources are smooth or cumulative.
        if error > WORST_ERROR * (2 if source.is_counts else 1):
            raise ArithmeticError(f"{name}: the fit misses l(x) by {error:.3f}")
        entries[name] = {
            "siler": {key: value for key, value in asdict(curve).items() if key != "longevity"},
            "age_at_first_birth": first_birth,
            "age_at_first_birth_sd": sd,
            "credit": credit,
            "method": source.method,
            "rms_error_of_lx": round(error, 4),
        }
        axes = figure.add_subplot(2, 4, panel, title=name, xlabel="Age", ylabel="l(x)")
        axes.plot(ages, observed, ".", ages, fitted, "-")
    LIBRARY.write_text(json.dumps(entries, indent=2) + "\n", encoding="utf-8")
    if figure_path:
        figure.savefig(figure_path, dpi=90)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else None)
