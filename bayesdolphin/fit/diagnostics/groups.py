"""A fit in ArviZ's groups, so that ArviZ's own functions work on it as it is stored."""

import numpy as np
import xarray as xr

from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.diagnostics.power_scaling import log_priors
from bayesdolphin.fit.diagnostics.predictive import Prediction
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.samples import CHAINS, flat
from bayesdolphin.model.backend import Values, take
from bayesdolphin.model.likelihood import Yearly

MOST_OBSERVATIONS = 1000
"""Past this, observations that are alike are stored as one, to keep the file small."""


def arviz_groups(
    fit: Fit, predicted: list[Prediction], yearlies: list[Yearly]
) -> dict[str, xr.Dataset]:
    draws, free = len(fit.checked), [each.name for each in fit.target.free]
    panels = {each.observed.name: each for each in predicted}
    points = {name: x for name, each in panels.items() if len(set(x := each.observed.x)) == len(x)}

    def by_chain(values: Values, labels: Values) -> xr.Dataset:
        def variable(name: str, x: Array) -> tuple[list[str], Array]:
            x = np.broadcast_to(x, (draws, *x.shape[1:])).reshape(CHAINS, -1, *x.shape[1:])
            return ["chain", "draw", f"{name}_index"][: x.ndim], x

        return _labelled(
            xr.Dataset({name: variable(name, x) for name, x in values.items()}), labels
        )

    posterior = {name: fit.posterior[name] for name in free} | {x.name: x.values for x in yearlies}
    observed = {name: (f"{name}_index", each.observed.y) for name, each in panels.items()}
    groups = {
        "posterior": by_chain(posterior, {each.name: each.years.astype(int) for each in yearlies}),
        "prior": by_chain({name: fit.prior[name] for name in free}, {}),
        "sample_stats": by_chain(take(flat(fit.samples.stats), fit.checked), {}),
        "log_prior": by_chain(log_priors(fit), {}),
        "log_likelihood": by_chain({"observations": _log_likelihoods(fit)} if panels else {}, {}),
        "prior_predictive": by_chain({name: each.prior for name, each in panels.items()}, points),
        "posterior_predictive": by_chain({name: x.posterior for name, x in panels.items()}, points),
        "observed_data": _labelled(xr.Dataset(observed), points),
    }
    return {name: group for name, group in groups.items() if group.data_vars}


def _labelled(group: xr.Dataset, labels: Values) -> xr.Dataset:
    """Every dimension gets coordinates: its ages or years if it has any, or else 0, 1, 2..."""
    return group.assign_coords(
        {
            dim: labels.get(str(dim).removesuffix("_index"), np.arange(size))
            for dim, size in group.sizes.items()
        }
    )


def _log_likelihoods(fit: Fit) -> Array:
    """Of all the fit's data, end to end, with a column for each animal, survey or record."""
    scored = [
        (np.broadcast_to(each, (len(fit.checked), len(times))).astype(np.float32), times)
        for likelihood in fit.target.likelihoods
        for each, times in likelihood.pointwise(fit.posterior, likelihood.data()).values()
    ]
    each, times = (np.concatenate(parts, axis=-1) for parts in zip(*scored, strict=True))
    if times.sum() > MOST_OBSERVATIONS or (times % 1).any():
        return each * times.astype(np.float32)
    return np.repeat(each, times.astype(int), axis=-1)
