"""The data that the priors, and then the fitted model, would produce."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bayesdolphin.basics.fingerprint import stream
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.model.likelihood import Likelihood, Panel
from bayesdolphin.model.observations import LogNormal
from bayesdolphin.results.findings.fits import DataPanel
from bayesdolphin.results.findings.spans import band


@dataclass(frozen=True)
class Prediction:
    """A panel of data beside what the model expects and simulates, shape (draws, points).

    Attributes:
        errors: for estimates, their distribution, whose spread weighs each one.
    """

    observed: Panel
    expected: Array
    posterior: Array
    prior: Array
    errors: LogNormal | None = None

    def residuals(self, y: Array) -> Array:
        """The Freeman-Tukey distance of counts; for estimates, the log error over its own sd."""
        if self.errors is None:
            return np.sqrt(y) - np.sqrt(self.expected)
        return np.log(y / self.expected) / self.errors.log_sd

    def shown(self) -> DataPanel:
        panel = self.observed
        return DataPanel(
            name=panel.name,
            title=panel.title,
            x_label=panel.x_label,
            y_label=panel.y_label,
            observed=(panel.y / panel.per).tolist(),
            expected=band(panel.x, self.expected / panel.per),
            predicted=band(panel.x, self.posterior / panel.per),
        )


def upper_tail(simulated: Array, real: Array) -> float:
    ties = np.isclose(simulated, real, rtol=1e-9, atol=1e-12)
    return float(np.mean(np.where(ties, 0.5, simulated > real)))


def predictions(fit: Fit, likelihood: Likelihood) -> Iterator[Prediction]:
    draws, rng = len(fit.checked), stream(fit.seed, "predictive", likelihood.label)
    data = likelihood.data()
    means: dict[str, Array] = {}
    observations = likelihood.observations(fit.posterior, data, NUMPY)
    for name in observations:
        means[name] = likelihood.observations(fit.posterior, {**data, **means}, NUMPY)[name].mean
    outcomes = (means, *(likelihood.simulate(v, draws, rng) for v in (fit.posterior, fit.prior)))
    for observed, *others in zip(*map(likelihood.panels, (data, *outcomes)), strict=True):
        errors = observations.get(observed.name)
        expected, posterior, prior = (panel.y for panel in others)
        yield Prediction(
            observed, expected, posterior, prior, errors if isinstance(errors, LogNormal) else None
        )
