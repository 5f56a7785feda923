"""Simulation-based calibration (Talts et al. 2018; Modrak et al. 2023).

Parameters are drawn from the priors, data from the parameters, and the model is fitted to those
data. If prior, likelihood and sampler are right, the truth's rank among the draws is uniform.
Data are simulated in NumPy and fitted by PyMC, so the two are checked against each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import stats

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.fingerprint import digest, stream
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.fit.sampling.samples import flat
from bayesdolphin.fit.targets import Target
from bayesdolphin.model.backend import Values
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.results.findings.studies import Ranks

if TYPE_CHECKING:
    from bayesdolphin.fit.sampling.sampler import Sampler


_DRAWS_PER_CHAIN, _CHAINS, _THIN = 50, 2, 6
_BINS = 10
_MOST_ATTEMPTS = 1000
_compiled: dict[str, "Sampler"] = {}


@dataclass(frozen=True)
class Replicate:
    """One simulation's ranks by quantity, and whether its fit had divergences."""

    ranks: dict[str, float]
    diverged: bool


def replicates(
    target: Target, numbers: Sequence[int], seed: int, truth: Sequence[Likelihood] | None = None
) -> list[Replicate]:
    """The numbered simulations. Data come from `truth` if given, to try out a wrong model."""
    from bayesdolphin.fit.sampling.sampler import Sampler, Settings

    if (identity := digest(target)) not in _compiled:  # once for each worker process
        _compiled.clear()
        _compiled[identity] = Sampler(target, swappable=True)
    sampler, found = _compiled[identity], []
    for number in numbers:
        rng = stream(seed, "calibration", number)
        true = _truth(target, number, seed)
        data: dict[str, Array] = {}
        for likelihood in truth or target.likelihoods:
            simulated = likelihood.simulate(true, 1, rng)
            data |= {**likelihood.data(), **{name: x[0] for name, x in simulated.items()}}
        for settings in (Settings(400, 0.9, _THIN), Settings(1000, 0.99, _THIN)):
            samples = sampler.run(
                _DRAWS_PER_CHAIN, int(rng.integers(2**62)), settings, data, chains=_CHAINS
            )
            if not samples.divergences:
                break
        drawn, truths = (_quantities(target, v, data) for v in (true | flat(samples.values), true))
        ranks = {name: _rank(truths[name], drawn[name], rng) for name in drawn}
        found.append(Replicate(ranks, samples.divergences > 0))
    return found


def _truth(target: Target, number: int, seed: int) -> dict[str, Array]:
    """A draw from the priors that could have given data, as every draw of the posterior could."""
    for attempt in range(_MOST_ATTEMPTS):
        purpose = f"calibration {number}" + f", again {attempt}" * bool(attempt)
        true = PriorDraws(1, seed, purpose).of(target.parameters)
        if all(each.allows(true).all() for each in target.likelihoods):
            return true
    raise InputError(
        f"Under these priors the removals nearly always empty the stock, so no {target.label} can "
        "be simulated. Put the prior on abundance.history.reference_abundance instead."
    )


def _quantities(target: Target, values: Values, data: Values) -> dict[str, Array]:
    """The parameters, and each log likelihood, which shows a fit that ignores its data."""
    found = {}
    for each in target.free:
        if each.size is None:
            found[each.name] = values[each.name]
        elif not each.is_latent:
            found |= {f"{each.name}_{i + 1}": values[each.name][:, i] for i in range(each.size)}
    for likelihood in target.likelihoods:
        found[f"log likelihood of {likelihood.label}"] = likelihood.log_likelihood(values, data)
    return found


def _rank(truth: Array, draws: Array, rng: np.random.Generator) -> float:
    """The rank scaled to (0, 1), with ties and the steps between ranks spread evenly."""
    below, ties = np.sum(draws < truth), np.sum(draws == truth)
    return float((below + rng.random() * (ties + 1)) / (len(draws) + 1))


def tested_ranks(found: Sequence[Replicate]) -> list[Ranks]:
    return [_tested(name, [each.ranks[name] for each in found]) for name in found[0].ranks]


def _tested(name: str, ranks: list[float]) -> Ranks:
    """Kolmogorov-Smirnov finds a shift, and chi-square a posterior too wide or too narrow."""
    counts = np.histogram(ranks, bins=_BINS, range=(0, 1))[0]
    smallest = min(stats.kstest(ranks, "uniform").pvalue, stats.chisquare(counts).pvalue)
    return Ranks(name, ranks, float(min(2 * smallest, 1)))
