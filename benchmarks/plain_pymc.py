"""The baseline: the same model as a PyMC user would write it. It gives lambda and no advice."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pymc as pm
import pytensor.tensor as pt

MAX_AGE = 40


def main(folder: Path) -> None:
    deaths = np.bincount(pd.read_csv(folder / "ages.csv")["age"], minlength=MAX_AGE)
    females, ages = pd.read_csv(folder / "maturity.csv"), np.arange(MAX_AGE + 1.0)
    with pm.Model():
        a1, b1, a2, a3, b3 = (
            pm.LogNormal(name, np.log(median), np.sqrt(np.log1p(cv**2)))
            for name, median, cv in [
                ("a1", 0.25, 1), ("b1", 1, 0.7), ("a2", 0.03, 1),
                ("a3", 0.002, 3), ("b3", 0.15, 0.6),
            ]
        )  # fmt: skip
        alive = pt.exp(a1 / b1 * pt.expm1(-b1 * ages) - a2 * ages - a3 / b3 * pt.expm1(b3 * ages))
        dying = alive[:-1] - alive[1:] * (ages[1:] < MAX_AGE) + 1e-100
        pm.Multinomial("deaths", deaths.sum(), dying / dying.sum(), observed=deaths)
        age_50 = pm.TruncatedNormal("age_50", 7, 3, lower=0, upper=MAX_AGE - 1)
        logit = pm.LogNormal("slope", 0, 1) * (females["age"].to_numpy() - age_50)
        pm.Bernoulli("mature", logit_p=logit, observed=females["mature"].to_numpy())
        terms, r = alive * pt.clip(ages - age_50, 0, 1) / 6, pt.zeros(())
        for _ in range(8):
            discounted = terms * pt.exp(-r * ages)
            r += pt.log(discounted.sum()) * discounted.sum() / (discounted * ages).sum()
        pm.Deterministic("lambda", pt.exp(r))
        trace = pm.sample(
            chains=4, nuts_sampler="nutpie", target_accept=0.9, random_seed=1, progressbar=False
        )
    trace.to_netcdf(folder / "plain.nc", engine="h5netcdf")
    print(float(trace["posterior"]["lambda"].median()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
