"""The draws of a run, and its tables, in the groups of `posterior.nc`."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np
import xarray as xr

from bayesdolphin.files.loading import Assessment
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.samples import CHAINS
from bayesdolphin.model.backend import Values


def result_tree(
    assessment: Assessment,
    posteriors: Sequence[Values],
    priors: Sequence[Values],
    fits: list[Fit],
    reviews: list[Review],
) -> xr.DataTree:
    names = [each.name for each in assessment.scenarios]
    posterior = _by_scenario(names, posteriors)
    groups = {
        "posterior": posterior,
        "prior": _by_scenario(names, priors),
        "constant_data": _tables(assessment),
    }
    if diverging := [
        fit.samples.stats["diverging"] for fit in fits if "diverging" in fit.samples.stats
    ]:
        in_any_fit = ("chain", "draw"), np.any(diverging, axis=0)
        groups["sample_stats"] = xr.Dataset(
            {"diverging": in_any_fit}, {x: posterior[x] for x in ("chain", "draw")}
        )
    for number, each in enumerate(reviews):
        groups |= {f"fits/{number}/{name}": group for name, group in each.groups.items()}
    return xr.DataTree.from_dict({name: group for name, group in groups.items() if group.data_vars})


def _by_scenario(names: list[str], quantities: Sequence[Values]) -> xr.Dataset:
    """A quantity is NaN in the scenarios that do not have it."""
    absent = np.full(len(quantities[0]["lambda"]), np.nan)
    by_name = {
        name: np.stack([each.get(name, absent) for each in quantities], axis=-1)
        for name in dict.fromkeys(name for each in quantities for name in each)
    }
    dims, shape = ("chain", "draw", "scenario"), (CHAINS, len(absent) // CHAINS, len(names))
    coords = dict(zip(dims, (np.arange(CHAINS), np.arange(shape[1]), names), strict=True))
    return xr.Dataset({name: (dims, x.reshape(shape)) for name, x in by_name.items()}, coords)


def _tables(assessment: Assessment) -> xr.Dataset:
    """Every table as it was read, once; those of a later scenario carry its number."""
    variables, seen = {}, set()
    for number, scenario in enumerate(assessment.scenarios):
        for name, data in (x for each in scenario.parts for x in each.data.named()):
            if id(data) not in seen:
                seen.add(id(data))
                prefix = f"{name}_{number}" if number else name
                for field in fields(data):
                    if isinstance(value := getattr(data, field.name), np.ndarray | int):
                        dims = field.metadata.get("dims", ("cause", "row")[2 - np.ndim(value) :])
                        variables[f"{prefix}_{field.name}"] = [f"{prefix}_{x}" for x in dims], value
    return xr.Dataset(variables)
