"""Reading a million rows with `check`, beside the last release."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.against_release import LAST_RELEASE, command_of, unpacked
from benchmarks.measure import Ratio, in_turns
from benchmarks.whole_runs import times

_ROOT, _ROWS = Path(__file__).parents[1], 1_000_000
_STOCK = """
survival.model = "two_stage"
survival.calf = 0.8
survival.adult = { dist = "beta", mean = 0.95, sd = 0.02 }
reproduction = { age_at_first_birth = 8, calving_interval = 2.5 }
abundance.estimate = 90000
"""


def _tables() -> Iterator[tuple[str, str, pd.DataFrame, str]]:
    """Made-up: its words, its keys, its rows and its encoding."""
    rng = np.random.default_rng(1)
    year = rng.integers(2001, 2021, _ROWS)
    carcasses = {
        "id": np.char.add("C", np.arange(_ROWS).astype(str)),
        "age": np.minimum(rng.geometric(0.08, _ROWS) - 1, 45),
        "sex": rng.choice(["F", "M"], _ROWS),
        "site": rng.choice(["Île de Ré", "Côte sauvage", "Pérouse"], _ROWS),
    }
    keys = 'survival.ages = { file = "t.csv", sample = "deaths" }'
    yield "ages", keys, pd.DataFrame(carcasses), "utf-8"
    yield "ages in a Windows code page", keys, pd.DataFrame(carcasses), "cp1252"
    sightings = {"id": np.char.add("D", rng.integers(1, 50_000, _ROWS).astype(str)), "year": year}
    yield "sightings", 'survival.sightings.file = "t.csv"', pd.DataFrame(sightings), "utf-8"
    hauls = {
        "year": year,
        "fleet": rng.choice(["nets", "trawls", "lines"], _ROWS),
        "observed_effort": (is_watched := rng.binomial(1, 0.1, _ROWS)),
        "total_effort": 1,
        "animals": is_watched * rng.poisson(0.01, _ROWS),
    }
    yield "hauls", 'bycatch.observer.file = "t.csv"', pd.DataFrame(hauls), "utf-8"


def million_rows(folder: Path) -> Iterator[Ratio]:
    homes = _ROOT, unpacked(LAST_RELEASE, folder)
    for words, keys, rows, encoding in _tables():
        rows.to_csv(folder / "t.csv", index=False, encoding=encoding)
        (file := folder / "rows.toml").write_text(_STOCK + keys)
        today, release = in_turns([partial(command_of, x, "check", file) for x in homes], rounds=2)
        yield times(f"A million {words}, over the last release's", today, release, "1 or less")
