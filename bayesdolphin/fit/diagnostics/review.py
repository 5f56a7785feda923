"""What the checks and the report need of one fit, with its arrays in ArviZ's groups."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from bayesdolphin.basics.fingerprint import stream
from bayesdolphin.fit.diagnostics.groups import arviz_groups
from bayesdolphin.fit.diagnostics.predictive import Prediction, predictions
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.samples import flat
from bayesdolphin.model.abundance import History
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.results.findings.fits import FitFindings, Series
from bayesdolphin.results.findings.spans import band


@dataclass(frozen=True)
class Review:
    findings: FitFindings
    groups: dict[str, xr.Dataset]
    predictions: list[Prediction]


def review(fit: Fit) -> Review:
    target, samples = fit.target, fit.samples
    predicted = [each for likelihood in target.likelihoods for each in predictions(fit, likelihood)]
    series, yearlies = [], []
    for likelihood in target.likelihoods:
        rng = stream(fit.seed, "derived", likelihood.label)
        if yearly := likelihood.derive(fit.posterior, NUMPY, rng).yearly:
            peels = list(_peels(fit, likelihood)) if isinstance(likelihood, History) else []
            yearlies.append(yearly)
            series.append(
                Series(yearly.name, yearly.label, band(yearly.years, yearly.values), peels)
            )
    findings = FitFindings(
        data=target.data,
        scenarios=fit.scenarios,
        convergence=samples.convergence,
        divergences=samples.divergences,
        settings=samples.settings,
        panels=[each.shown() for each in predicted],
        series=series,
        is_users=fit.is_users,
    )
    return Review(findings, arviz_groups(fit, predicted, yearlies), predicted)


def _peels(fit: Fit, history: History) -> Iterator[list[float]]:
    """The median abundance of each refit with later surveys withheld, up to its last survey."""
    for refit, last_year in zip(fit.samples.peels, history.peel_years(), strict=False):
        yearly = history.derive(fit.with_fixed(flat(refit.values)), NUMPY, None).yearly
        assert yearly is not None
        yield np.median(yearly.values, axis=0)[yearly.years <= last_year].tolist()
