"""Priors as ranges: from two ends to a distribution, and from any prior to its picture."""

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from bayesdolphin.model.priors import Prior
from bayesdolphin.results.findings.spans import QUANTILES, Span

_POINTS = 60


def family_for(least: float, most: float) -> str:
    """One that suits a quantity's possible values."""
    return "normal" if least < 0 else "beta" if (least, most) == (0, 1) else "lognormal"


def prior_between(
    low: float, high: float, least: float, most: float, probability: float = 0.9
) -> dict[str, Any]:
    """A prior with that central interval.

    A range that reaches an end of the possible values leaves no room for a tail, and is flat.
    """
    if low == least or high == most:
        return {"dist": "uniform", "lower": low, "upper": high}
    return {"dist": family_for(least, most), "interval": [low, high], "probability": probability}


@dataclass(frozen=True)
class Sketch:
    """A prior's density at even steps from `left` to `right`, scaled to a peak of 1."""

    prior: Prior
    span: Span
    left: float
    right: float
    heights: list[float]


def sketch(given: Any, least: float, most: float) -> Sketch | None:
    """None unless `given` is a sound prior."""
    return _sketch(json.dumps(given, default=str), least, most) if isinstance(given, dict) else None


@lru_cache(maxsize=256)  # the form asks for them all again after each change
def _sketch(stated: str, least: float, most: float) -> Sketch | None:
    try:
        prior = Prior.model_validate(json.loads(stated))
    except ValueError:
        return None
    distribution = prior.distribution().within(least, most)
    if not distribution.mass > 1e-6:
        return None
    left, right = distribution.quantile(np.array([0.001, 0.995])).tolist()
    edges = np.linspace(left, right, _POINTS + 1)
    if not (heights := np.diff(distribution.cdf(edges))).max() > 0:
        return None
    return Sketch(
        prior=prior,
        span=Span(*distribution.quantile(np.array(QUANTILES)).tolist()),
        left=left,
        right=right,
        heights=(heights / heights.max()).tolist(),
    )
