"""From an assessment to draws of every scenario: fit what has data, and draw the rest directly."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayesdolphin.basics.fingerprint import digest, stream
from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.known_growth import CANDIDATES, KNOWN_RMAX, is_set_aside, weighed
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.fit.sampling import cache
from bayesdolphin.fit.sampling.interrupts import never_missing_ctrl_c
from bayesdolphin.fit.sampling.samples import CHAINS, Samples, flat
from bayesdolphin.fit.targets import Target, shared_targets
from bayesdolphin.model.backend import NUMPY, Values, spread, take
from bayesdolphin.model.definition import Model
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.biology import KnownGrowth
from bayesdolphin.results.findings.spans import QUANTILES, Span

CHECKED_DRAWS = 4000
"""Checks of a fit hold arrays of draws by observations, so they use no more draws than this."""

_BLOCK = 4096


@dataclass(frozen=True, eq=False)
class Fit:
    """A sampled target, and the scenarios that share it."""

    target: Target
    samples: Samples
    scenarios: list[str]
    draws: int
    seed: int

    @cached_property
    def checked(self) -> np.ndarray:
        """Which draws the checks use: as many from each chain."""
        per_chain = self.draws // CHAINS
        within = spread(per_chain, CHECKED_DRAWS // CHAINS)
        return (np.arange(CHAINS)[:, None] * per_chain + within).ravel()

    def with_fixed(self, free: Values) -> Values:
        return PriorDraws(1, self.seed).of(self.target.parameters, free)

    @cached_property
    def posterior(self) -> Values:
        return self.with_fixed(take(flat(self.samples.values), self.checked))

    @cached_property
    def prior(self) -> Values:
        return PriorDraws(len(self.checked), self.seed).of(self.target.parameters)


def fit_all(
    models: Mapping[str, Model],
    draws: int,
    seed: int,
    use_cache: bool,
    tell: Callable[[str], None],
) -> list[Fit]:
    return [
        Fit(target, _samples(target, draws, seed, use_cache, tell), names, draws, seed)
        for target, names in shared_targets(models)
    ]


def _samples(
    target: Target, draws: int, seed: int, use_cache: bool, tell: Callable[[str], None]
) -> Samples:
    if not target.free:
        return Samples(
            {}, {}, "nothing to sample: every parameter that these data bear on is fixed"
        )
    key = digest(target, draws, seed, cache.software())
    if use_cache and (known := cache.recall(key)):
        return known
    tell("Loading PyMC")
    with never_missing_ctrl_c():
        from bayesdolphin.fit.sampling.sampler import (
            sample,
        )  # slow to import, and often not needed

    samples = sample(target, draws, seed, tell)
    if use_cache:
        cache.keep(key, samples)
    return samples


def stocks_of(
    models: Mapping[str, Model],
    fits: Sequence[Fit],
    draws: int,
    seed: int,
    weighted: Collection[str] = (),
) -> list[Stock]:
    """Each scenario's draws of all its parameters, and of what its fits imply.

    A prior on growth weighs the first scenario's draws. A what-if keeps the same ones, so that it
    shows the whole effect of its change. A hypothesis, or a scenario with another fit or another
    such prior, is weighed for itself.
    """
    scenarios = list(models.values())
    fitted = [[x for x in fits if name in x.scenarios and x.samples.values] for name in models]
    values = [{k: x for fit in own for k, x in flat(fit.samples.values).items()} for own in fitted]
    is_weighed = any(
        KNOWN_RMAX in each.parameters and not is_set_aside(each, given)
        for each, given in zip(scenarios, values, strict=True)
    )
    copies = CANDIDATES if is_weighed else 1
    priors, stocks = PriorDraws(draws * copies, seed), list[Stock]()
    first_kept = unweighed = np.arange(draws) * copies
    for name, scenario, own_fits, given in zip(models, scenarios, fitted, values, strict=True):
        known = scenario.parameters.get(KNOWN_RMAX)
        given = {name: np.repeat(x, copies, axis=0) for name, x in given.items()}
        drawn = priors.of((x for x in scenario.parameters.values() if x is not known), given)
        drawn |= _derived(scenario, drawn, priors.draws, seed)
        is_alike = own_fits == fitted[0] and known == scenarios[0].parameters.get(KNOWN_RMAX)
        kept, found = unweighed, None
        if stocks and is_alike and name not in weighted and first_kept is not unweighed:
            kept, found = first_kept, _as_first(stocks[0].known_growth)
        elif known:
            prior = Span(*known.prior.quantile(np.array(QUANTILES)).tolist())
            found = KnownGrowth("set_aside", prior, bool(known.generic), None)
            if not is_set_aside(scenario, given):
                kept, ruled_out = weighed(Stock.of(scenario, drawn, priors.draws), draws, name)
                found = replace(found, use="own", ruled_out=ruled_out)
        first_kept = first_kept if stocks else kept
        stock = Stock.of(scenario, take(drawn, kept) if is_weighed else drawn, draws)
        stocks.append(replace(stock, known_growth=found, fit_draws=kept // copies))
    return stocks


def _as_first(found: KnownGrowth | None) -> KnownGrowth | None:
    return found and replace(found, use="first")


def _derived(model: Model, values: Values, draws: int, seed: int) -> dict[str, Array]:
    found: dict[str, Array] = {}
    for likelihood in model.likelihoods:
        rng, parts = stream(seed, "derived", likelihood.label), list[Values]()
        for start in range(0, draws, _BLOCK):
            rows = np.arange(start, min(start + _BLOCK, draws))
            derived = likelihood.derive(take(values, rows), NUMPY, rng).values
            parts.append(
                {k: np.broadcast_to(x, (len(rows), *x.shape[1:])) for k, x in derived.items()}
            )
        found |= {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return found
