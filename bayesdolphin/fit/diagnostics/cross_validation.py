"""PSIS-LOO between scenarios that fit the same data with different models."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import arviz_base
import arviz_stats
import numpy as np

from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.samples import CHAINS
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.observations import Pointwise
from bayesdolphin.results.findings.fits import ModelScore

_UNRELIABLE_K = 0.7
_FEWEST_OBSERVATIONS = 2


@dataclass(frozen=True)
class _Loo:
    """Leave-one-out scores of each distinct observation, and how often each was made."""

    scenario: str
    elpd: Array
    times: Array
    unreliable: int


def compare_models(fits: Sequence[Fit]) -> list[list[ModelScore]]:
    """For each data set that several models fit, their scores, best first."""
    rivals = defaultdict(list)
    for fit in fits:
        for likelihood in fit.target.likelihoods:
            panels = likelihood.panels(likelihood.data())
            rivals[digest([(panel.name, panel.x, panel.y) for panel in panels])].append(
                (fit, likelihood)
            )
    scores = []
    for group in (group for group in rivals.values() if len(group) > 1):
        scored = [(fit.scenarios[0], *_scored(fit, likelihood)) for fit, likelihood in group]
        made = [times for *_, times in scored]
        if made[0].sum() >= _FEWEST_OBSERVATIONS and len(set(map(digest, made))) == 1:
            scores.append(_ranked([_loo(*each) for each in scored], group[0][1].label))
    return scores


def _scored(fit: Fit, likelihood: Likelihood) -> Pointwise:
    """Each animal is an observation. Those alike share a score, so it is worked out once."""
    parts = likelihood.pointwise(fit.posterior, likelihood.data()).values()
    draws = len(fit.checked)
    each = np.concatenate([np.broadcast_to(x, (draws, x.shape[-1])) for x, _ in parts], axis=-1)
    return each, np.concatenate([times for _, times in parts])


def _loo(scenario: str, each: Array, times: Array) -> _Loo:
    elpd, varies, unreliable = each[0].copy(), np.ptp(each, axis=0) > 1e-6, 0
    if varies.any():
        by_chain = each[:, varies].reshape(CHAINS, len(each) // CHAINS, -1)
        tree = arviz_base.from_dict(
            {"posterior": {"total": by_chain.sum(axis=-1)}, "log_likelihood": {"y": by_chain}}
        )
        loo = arviz_stats.loo(tree, pointwise=True)
        elpd[varies] = loo.elpd_i.values
        unreliable = int(times[varies] @ (loo.pareto_k.values > _UNRELIABLE_K))
    return _Loo(scenario, elpd, times, unreliable)


def _ranked(loos: list[_Loo], label: str) -> list[ModelScore]:
    loos = sorted(loos, key=lambda loo: -loo.elpd @ loo.times)
    scores = []
    for loo in loos:
        gap, times = loo.elpd - loos[0].elpd, loo.times
        error = np.sqrt(times @ (gap - np.average(gap, weights=times)) ** 2)
        totals = float(loo.elpd @ times), float(gap @ times), float(error)
        scores.append(ModelScore(label, loo.scenario, *totals, loo.unreliable))
    return scores
