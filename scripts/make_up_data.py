"""Write the made-up tables of `models/made_up_all_data.toml`, from the truth stated here.

    python scripts/make_up_data.py

It uses nothing of the package, so that recovering the truth is an independent test.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

DATA = Path(__file__).parents[1] / "data"
YEARS = np.arange(1996, 2026)

CALF_SURVIVAL, ADULT_SURVIVAL, MAX_AGE = 0.85, 0.96, 40
AGE_50, MATURITY_SLOPE, CALVING_INTERVAL = 7.0, 1.2, 2.5
BYCATCH_RATE = 0.012
CARRYING_CAPACITY, INITIAL_DEPLETION, SHAPE = 30_000, 0.35, 2.39
EFFORT = {"gillnet": 6000, "trawl": 3000}
SHARE_OF_BYCATCH = {"gillnet": 0.7, "trawl": 0.3}
MEAN_GROUP = 1.5

Floats = NDArray[np.float64]


def survivorship(bycatch_rate: float) -> Floats:
    ages = np.arange(MAX_AGE + 1)
    natural = np.where(ages == 0, 1, CALF_SURVIVAL * ADULT_SURVIVAL ** (ages - 1.0))
    return natural * (1 - bycatch_rate) ** ages


def growth(bycatch_rate: float) -> float:
    """Lambda, as the largest root of Lotka's polynomial."""
    births = 0.5 / CALVING_INTERVAL * (np.arange(MAX_AGE + 1) >= AGE_50 + 1)
    return float(np.roots([1, *-(survivorship(bycatch_rate) * births)[1:]]).real.max())


def living() -> Floats:
    shares = (survivorship(BYCATCH_RATE) * growth(BYCATCH_RATE) ** -np.arange(MAX_AGE + 1.0))[:-1]
    return shares / shares.sum()


def abundance(years: int = len(YEARS)) -> Floats:
    animals = [CARRYING_CAPACITY * INITIAL_DEPLETION]
    for _ in range(years - 1):
        room = 1 - (animals[-1] / CARRYING_CAPACITY) ** SHAPE
        animals.append(animals[-1] * (1 + (growth(0) - 1) * room - BYCATCH_RATE))
    return np.array(animals)


def strandings(rng: np.random.Generator) -> pd.DataFrame:
    survival = np.array([CALF_SURVIVAL, *[ADULT_SURVIVAL] * (MAX_AGE - 2), 0])
    deaths = np.append(living() * (1 - BYCATCH_RATE) * (1 - survival), living() * BYCATCH_RATE)
    table = pd.DataFrame(
        {
            "age": np.tile(np.arange(MAX_AGE), 2),
            "bycatch": np.repeat(["no", "yes"], MAX_AGE),
            "count": rng.multinomial(500, deaths / deaths.sum()),
        }
    )
    return table[table["count"] > 0]


def necropsies(rng: np.random.Generator) -> pd.DataFrame:
    ages = rng.uniform(1, 20, 160).round(1)
    mature = rng.random(len(ages)) < 1 / (1 + np.exp(-MATURITY_SLOPE * (ages - AGE_50)))
    pregnant = mature & (rng.random(len(ages)) < 1 / CALVING_INTERVAL)
    words = {"mature": np.where(mature, "yes", "no"), "pregnant": np.where(pregnant, "yes", "no")}
    return pd.DataFrame({"age": ages, **words})


def observer(rng: np.random.Generator) -> pd.DataFrame:
    rows = []
    for year, animals in list(zip(YEARS, abundance(), strict=True))[-8:]:
        for fleet, effort in EFFORT.items():
            watched = 0 if year == 2020 else effort // 10
            caught = BYCATCH_RATE * animals * SHARE_OF_BYCATCH[fleet] * watched / effort
            events = rng.poisson(caught / MEAN_GROUP)
            rows.append(
                (year, fleet, watched, effort, events, rng.geometric(1 / MEAN_GROUP, events).sum())
            )
    return pd.DataFrame(
        rows, columns=["year", "fleet", "observed_effort", "total_effort", "events", "animals"]
    )


def estimates(rng: np.random.Generator, name: str, truth: Floats, cv: float) -> pd.DataFrame:
    noisy = rng.lognormal(np.log(truth), np.sqrt(np.log1p(cv**2))).round().astype(int)
    return pd.DataFrame({"year": YEARS, name: noisy, "cv": cv})


def main() -> None:
    rng = np.random.default_rng(2026)
    tables = {
        "strandings": strandings(rng),
        "necropsies": necropsies(rng),
        "observer": observer(rng),
        "surveys": estimates(rng, "estimate", abundance(), 0.15).iloc[1::4],
        "removals": estimates(rng, "bycatch", BYCATCH_RATE * abundance(), 0.3),
    }
    for name, table in tables.items():
        table.to_csv(DATA / f"made_up_{name}.csv", index=False, lineterminator="\n")
    print(f"lambda {growth(0):.4f}; with bycatch {growth(BYCATCH_RATE):.4f}")
    print(
        f"abundance in 2026 {abundance(len(YEARS) + 1)[-1]:.0f}; recent bycatch "
        f"{BYCATCH_RATE * abundance()[-5:].mean():.0f}"
    )


if __name__ == "__main__":
    main()
