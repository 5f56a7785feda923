"""Sampling distributions of data, given parameters.

A likelihood describes its data as one of these, whichever array module it is given. The graph's
builder hands them to PyMC; the methods here simulate and score them for NumPy draws, so that checks
of a fit compile nothing.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import special, stats

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.demography.recapture import Detection, simulate_year

Pointwise: TypeAlias = tuple[Array, Array]
"""The log likelihood of each distinct observation (..., points), and how often each was made."""

_DRAWS_AT_ONCE = 500
_LARGEST_MEAN = 1e15  # NumPy cannot draw larger counts, which a wide prior may ask for


@dataclass(frozen=True)
class Binomial:
    trials: Array
    chance: Array

    @property
    def mean(self) -> Array:
        return self.trials * self.chance

    def simulate(self, rng: np.random.Generator, draws: int) -> Array:
        return rng.binomial(self.trials.astype(np.int64), _for_each(self.chance, draws))

    def pointwise(self, observed: Array) -> Pointwise:
        each = np.log(np.concatenate([self.chance, 1 - self.chance], axis=-1))
        return each, np.concatenate([observed, self.trials - observed])


@dataclass(frozen=True)
class Multinomial:
    total: int
    shares: Array

    @property
    def mean(self) -> Array:
        return self.total * self.shares

    def simulate(self, rng: np.random.Generator, draws: int) -> Array:
        return rng.multinomial(self.total, _for_each(self.shares, draws))

    def pointwise(self, observed: Array) -> Pointwise:
        return np.log(self.shares), observed


@dataclass(frozen=True)
class DirichletMultinomial:
    """Multinomial samples whose shares themselves stray, laid end to end.

    Attributes:
        totals: of each sample.
        concentration: the expected shares over the overdispersion, shape (..., samples, cells).
    """

    totals: Array
    concentration: Array

    @property
    def mean(self) -> Array:
        shares = self.concentration / self.concentration.sum(axis=-1, keepdims=True)
        return (self.totals[:, None] * shares).reshape(*shares.shape[:-2], -1)

    def simulate(self, rng: np.random.Generator, draws: int) -> Array:
        alpha = np.broadcast_to(self.concentration, (draws, *self.concentration.shape[-2:]))
        # Gamma draws by their logarithms, since those of a small shape would all round to 0.
        logs = np.log(rng.gamma(alpha + 1)) - rng.exponential(size=alpha.shape) / alpha
        return rng.multinomial(self.totals, special.softmax(logs, axis=-1)).reshape(draws, -1)

    def pointwise(self, observed: Array) -> Pointwise:
        """The animals of one sample are not independent, so each sample is one observation."""
        counts = observed.reshape(len(self.totals), -1)
        each = stats.dirichlet_multinomial.logpmf(counts, self.concentration, self.totals)
        return each, np.ones(len(self.totals))


@dataclass(frozen=True)
class Poisson:
    mean: Array

    def simulate(self, rng: np.random.Generator, draws: int) -> Array:
        return rng.poisson(np.minimum(_for_each(self.mean, draws), _LARGEST_MEAN))

    def pointwise(self, observed: Array) -> Pointwise:
        return stats.poisson.logpmf(observed, self.mean), np.ones(len(observed))


@dataclass(frozen=True)
class NegativeBinomial:
    """Counts with variance `mean + mean**2 / shape`."""

    mean: Array
    shape: Array

    def simulate(self, rng: np.random.Generator, draws: int) -> Array:
        rate = rng.gamma(self.shape, _for_each(self.mean / self.shape, draws))
        return Poisson(rate).simulate(rng, draws)

    def pointwise(self, observed: Array) -> Pointwise:
        chance = self.shape / (self.shape + self.mean)
        return stats.nbinom.logpmf(observed, self.shape, chance), np.ones(len(observed))


@dataclass(frozen=True)
class LogNormal:
    median: Array
    log_sd: Array

    @property
    def mean(self) -> Array:
        """The centre on the log scale, where such data are compared."""
        return self.median

    def simulate(self, rng: np.random.Generator, draws: int) -> Array:
        return rng.lognormal(_for_each(np.log(self.median), draws), self.log_sd)

    def pointwise(self, observed: Array) -> Pointwise:
        each = stats.lognorm.logpdf(observed, self.log_sd, scale=self.median)
        return each, np.ones(len(observed))


@dataclass(frozen=True)
class Relative(LogNormal):
    """Lognormal data on an unknown scale, whose flat prior on the log is integrated out.

    What is left is their shape through time: `median` is at the scale that fits them best.
    """

    xp: ArrayModule = np

    @classmethod
    def fitted(cls, observed: Array, shape: Array, log_sd: Array, xp: ArrayModule) -> "Relative":
        return cls(shape * _best_scale(observed, shape, log_sd, xp), log_sd, xp)

    @property
    def log_width(self) -> Array:
        """What the integral adds to the log likelihood at the best scale, but for a constant."""
        return -self.xp.log((self.log_sd**-2).sum(axis=-1)) / 2

    def simulate(self, rng: np.random.Generator, draws: int) -> Array:
        """Rescaled, so that they lie as near to `median` as the real data do."""
        simulated = super().simulate(rng, draws)
        return simulated / _best_scale(simulated, self.median, self.log_sd, np)

    def pointwise(self, observed: Array) -> Pointwise:
        each, times = super().pointwise(observed)
        return each + np.expand_dims(self.log_width, -1) / len(observed), times


def _best_scale(observed: Array, shape: Array, log_sd: Array, xp: ArrayModule) -> Array:
    weights = log_sd**-2 / (log_sd**-2).sum(axis=-1, keepdims=True)
    return xp.exp((weights * xp.log(observed / shape)).sum(axis=-1, keepdims=True))


@dataclass(frozen=True)
class Seen(LogNormal):
    """Animals that are each seen with some `chance`, of a number that strays from `marked`.

    They are simulated so, and fitted by the lognormal with that centre and spread. That has no
    wall at the number seen, and leaves no unknown for each year.
    """

    marked: Array
    chance: Array
    straying: Array

    def simulate(self, rng: np.random.Generator, draws: int) -> Array:
        present = rng.lognormal(_for_each(np.log(self.marked), draws), self.straying)
        whole = np.minimum(present, _LARGEST_MEAN).round().astype(np.int64)
        return np.maximum(rng.binomial(whole, np.minimum(self.chance, 1)), 1).astype(float)


@dataclass(frozen=True)
class Recaptured:
    """The animals on each occasion and then those seen once, twice and so on, of those `seen`."""

    detection: Detection
    seen: Array

    @property
    def mean(self) -> Array:
        shares = self.detection.occasion_shares(), self.detection.frequency_shares()
        return np.concatenate([x * self.seen[self.detection.of_year] for x in shares], axis=-1)

    def simulate(self, rng: np.random.Generator, draws: int) -> Array:
        detection, of_year = self.detection, self.detection.of_year
        shares, odds = (
            _for_each(x, draws) for x in (detection.frequency_shares(), detection.log_odds)
        )
        counts = np.zeros((2, draws, len(of_year)), dtype=np.int64)
        for year, seen in enumerate(self.seen):
            for rows in np.array_split(np.arange(draws), -(-draws // _DRAWS_AT_ONCE)):
                cells = np.ix_(rows, of_year == year)
                its = shares[cells] / shares[cells].sum(axis=-1, keepdims=True)
                counts[1][cells] = rng.multinomial(int(seen), its)
                counts[0][cells] = simulate_year(odds[cells], counts[1][cells], rng)
        return np.hstack(list(counts)).astype(float)

    def by_year(self, observed: Array) -> Array:
        occasions = len(self.detection.of_year)
        return self.detection.log_likelihood(observed[:occasions], observed[occasions:])

    def pointwise(self, observed: Array) -> Pointwise:
        """Each year is one observation, since its animals have been added up."""
        return self.by_year(observed), np.ones(len(self.seen))


Observation: TypeAlias = (
    Binomial
    | Multinomial
    | DirichletMultinomial
    | Poisson
    | NegativeBinomial
    | LogNormal
    | Recaptured
)


def _for_each(parameter: Array, draws: int) -> Array:
    return np.broadcast_to(parameter, (draws, parameter.shape[-1]))
