"""Prior sensitivity by power-scaling (Kallioinen et al. 2024), with ArviZ's importance weights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from arviz_stats.base import array_stats

from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.samples import CHAINS
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.results.findings.fits import PowerScaling

_NUDGES = (0.99, 1.01)
_SHOVES = (0.8, 1.25)


def log_priors(fit: Fit) -> dict[str, Array]:
    """Each stated prior's log density. Latent effects are left out: their scale has the prior."""
    return {
        each.name: each.prior.log_density(
            fit.posterior[each.name], each.ceiling_given(fit.posterior)
        )
        for each in fit.target.free
        if isinstance(each.prior, Parametric) and not each.is_latent
    }


@dataclass(frozen=True)
class PriorSensitivity:
    """`shift` is the most that any chance of exceeding a limit moves, if there are such chances."""

    table: list[PowerScaling]
    shift: float | None


@dataclass(frozen=True)
class Reweighting:
    """A scenario's fits with their priors, or their likelihoods, raised to a power."""

    fits: Sequence[Fit]

    @cached_property
    def _log_densities(self) -> dict[str, Array]:
        prior, likelihood = np.zeros((2, len(self.fits[0].checked)))
        for fit in self.fits:
            prior += sum(x.reshape(len(prior), -1).sum(axis=-1) for x in log_priors(fit).values())
            for each in fit.target.likelihoods:
                likelihood += each.log_likelihood(fit.posterior, each.data())
        return {"prior": prior, "likelihood": likelihood}

    @cached_property
    def _weights(self) -> dict[tuple[str, float], Array]:
        wanted = [("prior", power) for power in _NUDGES + _SHOVES]
        wanted += [("likelihood", power) for power in _NUDGES]
        return {(part, power): _weights(self._log_densities[part], power) for part, power in wanted}

    def _among(self, part: str, power: float, places: Array) -> Array:
        weights = self._weights[part, power][places]
        return weights / weights.sum()

    def sensitivity(self, label: str, draws: Array, places: Array = slice(None)) -> PowerScaling:
        """`places` says which of the checked draws these are."""

        def to(part: str) -> float:
            if np.ptp(draws) == 0:
                return 0.0
            lower, upper = (
                self._among(part, power, places).reshape(CHAINS, -1) for power in _NUDGES
            )
            by_chain = draws.reshape(CHAINS, -1)
            return float(
                np.nan_to_num(array_stats.power_scale_sense(by_chain, lower, upper, *_NUDGES))
            )

        return PowerScaling(label, to("prior"), to("likelihood"))

    @cached_property
    def parameters(self) -> list[PowerScaling]:
        return [
            self.sensitivity(each.key, fit.posterior[each.name])
            for fit in self.fits
            for each in fit.target.free
            if not (each.is_latent or each.size)
        ]

    def examine(
        self, growth: Array, exceeds: Mapping[str, Array], fit_draws: np.ndarray | None = None
    ) -> PriorSensitivity:
        """Of a scenario's draws of lambda, and of each limit's exceedance."""
        checked = self.fits[0].checked
        fit_draws = np.arange(len(growth)) if fit_draws is None else fit_draws
        rows = np.flatnonzero(np.isin(fit_draws, checked))
        rows = rows[len(rows) % CHAINS :]
        places = np.searchsorted(checked, fit_draws[rows])
        shifts = (
            float(abs(self._among("prior", power, places) @ happens[rows] - happens[rows].mean()))
            for happens in exceeds.values()
            for power in _SHOVES
        )
        table = [self.sensitivity("lambda", growth[rows], places), *self.parameters]
        return PriorSensitivity(table, max(shifts, default=None))


def _weights(log_density: Array, power: float) -> Array:
    if np.ptp(log_density) < 1e-9:  # flat priors: every power is the same prior
        return np.full(len(log_density), 1 / len(log_density))
    try:
        log_weights = array_stats.power_scale_lw(log_density, alpha=power)
    except ValueError:  # too few distinct draws to smooth the tail
        log_weights = (power - 1) * log_density
    weights = np.exp(log_weights - log_weights.max())
    return weights / weights.sum()
