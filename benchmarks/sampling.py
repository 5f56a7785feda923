"""Effective draws of lambda a second, against JAGS. Both run four chains of equal length."""

import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from arviz_stats.base import array_stats

import bayesdolphin
from bayesdolphin.fit.sampling.sampler import LADDER, Sampler
from bayesdolphin.fit.targets import independent_targets
from benchmarks import siler_model

ITERATIONS = 10_000
_MONITORED = (
    "juvenile_hazard juvenile_decline constant_hazard senescent_hazard senescent_growth age_50"
)


@dataclass(frozen=True)
class Run:
    """`seconds` include warm-up."""

    seconds: float
    effective_draws: float
    median: float

    @classmethod
    def of(cls, seconds: float, draws: dict[str, np.ndarray]) -> "Run":
        growth = siler_model.growth(draws)
        return cls(seconds, float(array_stats.ess(growth, method="bulk")), float(np.median(growth)))

    @property
    def rate(self) -> float:
        return self.effective_draws / self.seconds


def ours(file: Path, seeds: range) -> list[Run]:
    samplers = [
        Sampler(target) for target in independent_targets(bayesdolphin.load(file).scenario().model)
    ]
    runs = []
    for seed in seeds:
        start = time.perf_counter()
        fits = [sampler.run(ITERATIONS, seed, LADDER[0]) for sampler in samplers]
        elapsed = time.perf_counter() - start
        runs.append(Run.of(elapsed, {name: x for fit in fits for name, x in fit.values.items()}))
    return runs


def jags(folder: Path, seed: int, in_parallel: bool) -> Run:
    deaths = np.bincount(pd.read_csv(folder / "ages.csv")["age"], minlength=siler_model.MAX_AGE)
    by_age = pd.read_csv(folder / "maturity.csv").groupby("age")["mature"]
    data = {
        "classes": [len(deaths)], "total": [deaths.sum()], "deaths": deaths,
        "age": by_age.sum().index, "mature": by_age.sum(), "examined": by_age.size(),
    }  # fmt: skip
    lines = (f"{name} <- c({', '.join(map(str, values))})\n" for name, values in data.items())
    (folder / "data.R").write_text("".join(lines))
    for chain in range(4):
        inits = f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {4 * seed + chain}\n'
        (folder / f"inits{chain}.R").write_text(inits)
        script = [
            f'model in "{Path(__file__).with_name("siler.jags")}"', 'data in "data.R"', "compile",
            f'parameters in "inits{chain}.R"', "initialize", "adapt 500",
            *(f"monitor {name}" for name in _MONITORED.split()),
            f"update {ITERATIONS}", f'coda *, stem("run{chain}")', "exit\n",
        ]  # fmt: skip
        (folder / f"run{chain}.cmd").write_text("\n".join(script))
    start = time.perf_counter()
    with ThreadPoolExecutor(4 if in_parallel else 1) as pool:
        run = partial(subprocess.run, cwd=folder, capture_output=True, check=True)
        list(pool.map(run, (["jags", f"run{i}.cmd"] for i in range(4))))
    elapsed = time.perf_counter() - start
    names = [line.split()[0] for line in (folder / "run0index.txt").read_text().splitlines()]
    values = np.array([np.loadtxt(folder / f"run{i}chain1.txt")[:, 1] for i in range(4)])
    return Run.of(elapsed, dict(zip(names, np.split(values, len(names), axis=1), strict=True)))
