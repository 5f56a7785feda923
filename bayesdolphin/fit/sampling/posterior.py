"""The fits of an assessment's models. Models that share a posterior share its fit."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.fit.sampling import cache
from bayesdolphin.fit.sampling.interrupts import never_missing_ctrl_c
from bayesdolphin.fit.sampling.samples import CHAINS, Samples, flat
from bayesdolphin.fit.targets import Target, independent_targets, shared_targets
from bayesdolphin.model.backend import Values, spread, take
from bayesdolphin.model.definition import Model

CHECKED_DRAWS = 4000
"""Checks of a fit hold arrays of draws by observations, so they use no more draws than this."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A sampled target, and the scenarios that share it.

    Attributes:
        is_users: whether the user drew it herself, from the whole model and any terms of her own.
    """

    target: Target
    samples: Samples
    scenarios: list[str]
    draws: int
    seed: int
    is_users: bool = False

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


def sampled_for(scenario: str, model: Model, fits: Iterable[Fit]) -> tuple[Fit, ...]:
    """A scenario's fits that have draws, in its own order, which no other scenario bears on."""
    places = {digest(target): place for place, target in enumerate(independent_targets(model))}
    own = (fit for fit in fits if scenario in fit.scenarios and fit.samples.values)
    return tuple(sorted(own, key=lambda fit: places.get(digest(fit.target), 0)))
