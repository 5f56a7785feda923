"""The draws of a run, and its tables, in the groups of `posterior.nc`."""

from dataclasses import fields

import numpy as np
import xarray as xr

from bayesdolphin.advice.advising import Advice
from bayesdolphin.files.assessment import Assessment
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.samples import CHAINS


def result_tree(
    assessment: Assessment, advice: list[Advice], fits: list[Fit], reviews: list[Review], draws: int
) -> xr.DataTree:
    absent = np.full(draws, np.nan)
    coords = {"chain": np.arange(CHAINS), "draw": np.arange(draws // CHAINS)}
    by_name = {
        name: np.stack([each.quantities.get(name, absent) for each in advice], axis=-1)
        for name in dict.fromkeys(name for each in advice for name in each.quantities)
    }
    groups = {
        "posterior": xr.Dataset(
            {
                name: (("chain", "draw", "scenario"), values.reshape(CHAINS, -1, len(advice)))
                for name, values in by_name.items()
            },
            {**coords, "scenario": [each.name for each in assessment.scenarios]},
        ),
        "constant_data": _tables(assessment),
    }
    if diverging := [fit.samples.stats["diverging"] for fit in fits if fit.samples.stats]:
        in_any_fit = ("chain", "draw"), np.any(diverging, axis=0)
        groups["sample_stats"] = xr.Dataset({"diverging": in_any_fit}, coords)
    for number, each in enumerate(reviews):
        groups |= {f"fits/{number}/{name}": group for name, group in each.groups.items()}
    return xr.DataTree.from_dict({name: group for name, group in groups.items() if group.data_vars})


def _tables(assessment: Assessment) -> xr.Dataset:
    """Every table as it was read, once; those of a later scenario carry its number."""
    variables, seen = {}, set()
    for number, scenario in enumerate(assessment.scenarios):
        for name, data in scenario.data.named():
            if id(data) not in seen:
                seen.add(id(data))
                prefix = f"{name}_{number}" if number else name
                for field in fields(data):
                    if isinstance(value := getattr(data, field.name), np.ndarray | int):
                        dims = field.metadata.get("dims", ("cause", "row")[2 - np.ndim(value) :])
                        variables[f"{prefix}_{field.name}"] = [f"{prefix}_{x}" for x in dims], value
    return xr.Dataset(variables)
