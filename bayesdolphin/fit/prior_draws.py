"""Drawing from priors directly, by their quantile functions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from bayesdolphin.basics.fingerprint import stream
from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.joint_draws import joint, like_rows
from bayesdolphin.model.backend import NUMPY, Values, in_blocks, take
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Empirical, Fixed
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.results.findings.spans import QUANTILES

PRIOR_RECORD = "stated_priors"
"""The constant in the PyMC model that travels with a user's draws, to say what they are of."""


@dataclass(frozen=True)
class PriorDraws:
    """Each parameter has its own uniform numbers, the same in every scenario.

    So a draw sits at the same quantile of a parameter's prior however a scenario changes that
    prior, and differences between scenarios are free of sampling noise.
    """

    draws: int
    seed: int
    purpose: str = "prior"

    def of(self, parameters: Iterable[Parameter], given: Values | None = None) -> dict[str, Array]:
        """Draws of the parameters, less those `given`, which are passed through."""
        parameters, values = list(parameters), dict(given or {})
        rows = {source: self._rows(source, x, values) for source, x in joint(parameters).items()}
        for each in parameters:
            if each.name in values:
                continue
            if isinstance(each.prior, Empirical) and each.source in rows:
                values[each.name] = each.prior.values[rows[each.source]].reshape(
                    -1, *[1] * bool(each.size)
                )
            else:
                values[each.name] = self._draw(each, each.ceiling_given(values))
        return values

    def _rows(self, source: str, columns: Mapping[str, Array], given: Values) -> Array:
        """Any rows of a table of draws; or those most like its columns that have been fitted."""
        uniform = self._uniform(f"rows of {source}", None)
        fitted = [name for name in columns if name in given]
        if 0 < len(fitted) < len(columns):
            return like_rows([columns[x] for x in fitted], [given[x] for x in fitted], uniform)
        return (uniform * len(next(iter(columns.values())))).astype(int)

    def _draw(self, parameter: Parameter, ceiling: Array) -> Array:
        if isinstance(parameter.prior, Fixed):
            return np.full((1, parameter.size) if parameter.size else 1, parameter.prior.value)
        return self._uncertain(parameter, ceiling)

    @remembered(64)
    def _uncertain(self, parameter: Parameter, ceiling: Array) -> Array:
        return parameter.prior.quantile(self._uniform(parameter.name, parameter.size), ceiling)

    def _uniform(self, name: str, size: int | None) -> Array:
        """A Latin hypercube: one number from each equal slice of (0, 1), in random order."""
        rng, shape = stream(self.seed, self.purpose, name), (size or 1, self.draws)
        slices = rng.permuted(np.broadcast_to(np.arange(self.draws), shape), axis=-1)
        uniform = (slices + rng.random(shape)) / self.draws
        return np.clip(uniform.T if size else uniform[0], 1e-12, 1 - 1e-12)


def derived(model: Model, values: Values, draws: int, seed: int | None) -> dict[str, Array]:
    """What the likelihoods imply for each draw. With no seed, chance is left at its mean."""
    found: dict[str, Array] = {}
    for likelihood in model.likelihoods:
        rng = None if seed is None else stream(seed, "derived", likelihood.label)
        parts = list[Values]()
        for rows in in_blocks(draws):
            block = likelihood.derive(take(values, rows), NUMPY, rng).values
            parts.append(
                {k: np.broadcast_to(x, (len(rows), *x.shape[1:])) for k, x in block.items()}
            )
        found |= {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return found


def prior_record(model: Model) -> dict[str, Array]:
    """Three quantiles of every parameter's prior. They are all alike for a fixed value."""
    return {
        name: each.prior.quantile(np.array(QUANTILES)) for name, each in model.parameters.items()
    }
