"""The chance that a marked animal is photographed, from recaptures within years or between them."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.demography.recapture import Detection
from bayesdolphin.demography.resighting import chances_of_margins, margins_of
from bayesdolphin.evidence.photographs.table import BetweenYears, Photographs, WithinYears
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.likelihood import Data, Derived, Likelihood, Panel, Pivot, inside_unit
from bayesdolphin.model.observations import Binomial, LogNormal, Observation, Recaptured, Seen
from bayesdolphin.model.series import AbundanceSeries, Estimates
from bayesdolphin.results.findings.projections import Estimated
from bayesdolphin.results.findings.spans import Band, band

_ODDS = ("photo_level", "occasion_sd", "occasion_effect")


@dataclass(frozen=True)
class Recaptures(Likelihood):
    """These data say nothing of how many were seen, which `Photographed` takes up.

    Attributes:
        gives_abundance: whether the last year's estimate is today's abundance as it stands.
    """

    label = "recaptures"

    photographs: Photographs
    gives_abundance: bool

    @property
    @abstractmethod
    def levels(self) -> np.ndarray:
        """Which of the levels each occasion varies about."""

    @abstractmethod
    def chance_seen(self, values: Values, xp: ArrayModule = np) -> Array:
        """At least once in each year, shape (..., years)."""

    @cached_property
    def contrasts(self) -> Array:
        """From effects to occasions. They add up to 0 about a level, which so stays its own."""
        return linalg.block_diag(*map(linalg.helmert, np.bincount(self.levels)))

    def log_odds(self, values: Values, xp: ArrayModule) -> Array:
        effects = by_age(values["occasion_sd"], xp) * values["occasion_effect"]
        return values["photo_level"][..., self.levels] + effects @ self.contrasts

    def derive(self, values: Values, backend: Backend, rng: np.random.Generator | None) -> Derived:
        """Under a prior of 1/N, those that were missed are negative binomial."""
        if "marked_share" not in values:  # of a fit to recaptures alone, which does not read it
            return Derived()
        seen, chance = self.photographs.seen, self.chance_seen(values, backend.xp)
        marked = seen / chance
        if rng is not None:
            marked = seen + rng.negative_binomial(seen, np.clip(chance, 1e-9, 1))
        animals = marked / by_age(values["marked_share"], backend.xp)
        today = {"abundance": animals[..., -1]} if self.gives_abundance else {}
        return Derived({"photographed": animals, **today})


@dataclass(frozen=True)
class ClosedYears(Recaptures):
    """Within a year no animal comes or goes. Animals differ in being seen if `are_uneven`."""

    photographs: WithinYears
    are_uneven: bool

    @property
    def reads(self) -> tuple[str, ...]:
        return *_ODDS, "animal_sd"

    @property
    def levels(self) -> np.ndarray:
        return self.photographs.of_year

    def detection(self, values: Values, xp: ArrayModule = np) -> Detection:
        spread = values["animal_sd"] if self.are_uneven else None
        return Detection(self.log_odds(values, xp), spread, self.levels, xp)

    def chance_seen(self, values: Values, xp: ArrayModule = np) -> Array:
        return self.detection(values, xp).chance_seen

    def data(self) -> Data:
        return {"recaptures": np.append(self.photographs.on_occasion, self.photographs.frequencies)}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        return {"recaptures": Recaptured(self.detection(values, backend.xp), self.photographs.seen)}

    def panels(self, outcome: Data) -> list[Panel]:
        times = Detection(None, None, self.levels).times
        shown = np.arange(
            1, min(times.max(), times[self.photographs.frequencies > 0].max() + 1) + 1
        )
        counts = outcome["recaptures"][..., len(times) :] @ (
            np.minimum(times, shown[-1])[:, None] == shown
        )
        labels = "How often animals were seen in a year", "Occasions on which seen", "Animals"
        return [Panel("recaptures", *labels, shown, counts, tests_priors=False)]

    def pivots(self) -> dict[str, Pivot]:
        return {"occasion_effect": self._effects}

    def _effects(self, values: Values, data: Data, xp: ArrayModule) -> tuple[Array, Array]:
        """Each occasion's count gives its log odds, and the effects are those shrunk."""
        occasions = len(self.levels)
        seen = data["recaptures"][occasions:] @ (self.levels[:, None] == self.levels)
        marked = seen / rough_chance_seen(self.photographs)[self.levels] + 1
        share = (data["recaptures"][:occasions] + 0.5) / marked
        precision, sd = (marked * share * (1 - share)) @ self.contrasts.T**2, values["occasion_sd"]
        rough, weight = xp.log(share / (1 - share)) @ self.contrasts.T, 1 + sd**2 * precision
        return sd * precision * rough / weight, weight**-0.5


@dataclass(frozen=True)
class OpenYears(Recaptures):
    """Cormack-Jolly-Seber, from the animals already known, so that transients do not bias it."""

    photographs: BetweenYears

    @property
    def reads(self) -> tuple[str, ...]:
        return *_ODDS, "photo_survival"

    @property
    def levels(self) -> np.ndarray:
        return np.zeros(len(self.photographs.year), dtype=int)

    def chance_seen(self, values: Values, xp: ArrayModule = np) -> Array:
        return inside_unit(1 / (1 + xp.exp(-self.log_odds(values, xp))))

    @cached_property
    def _margins(self) -> dict[str, tuple[Array, Array]]:
        new, known = self.photographs.new[None], self.photographs.known[None]
        found = margins_of(new, known, np.ones((1, len(self.levels) + 1)))
        return {"photos_known": found["known"], "photos_found": found["found"]}

    def data(self) -> Data:
        return {name: seen[of > 0] for name, (seen, of) in self._margins.items()}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp, years = backend.xp, np.append(self.photographs.start, self.photographs.year)
        survival = inside_unit(values["photo_survival"])
        chances = chances_of_margins(survival, self.chance_seen(values, xp), years, xp)
        return {
            name: Binomial(of[of > 0], inside_unit(chance[..., np.flatnonzero(of)]))
            for (name, (_, of)), chance in zip(self._margins.items(), chances, strict=True)
        }

    def panels(self, outcome: Data) -> list[Panel]:
        of = self._margins["photos_found"][1]
        labels = "Animals photographed, of those known to be alive", "Year", "Share seen"
        years, seen = self.photographs.year[:-1][of > 0], outcome["photos_found"]
        return [Panel("photos_found", *labels, years, seen, of[of > 0], tests_priors=False)]


def rough_chance_seen(photographs: Photographs) -> Array:
    """For each year, from the data alone. It serves only to start and to steer the sampler."""
    if isinstance(photographs, BetweenYears):
        cells = (photographs.new + photographs.known)[:, :-1]
        return np.full(len(photographs.year), np.trace(cells) / cells.sum() * 0.9 + 0.05)
    assert isinstance(photographs, WithinYears)
    of_year, chance = photographs.of_year, np.full(len(photographs.year), 0.5)
    shares = photographs.on_occasion / (photographs.seen[of_year] + 1e-6)
    for _ in range(200):  # the maximum likelihood, if each occasion had its own chance
        chance = -np.expm1(np.bincount(of_year, np.log1p(-shares * chance[of_year])))
    return chance


_ROUNDING = 1 / 12  # the variance of rounding to whole animals


@dataclass(frozen=True)
class Photographed(AbundanceSeries):
    """The different animals seen in each year: those with marks, times the chance of being seen.

    Attributes:
        first: the place of the first year that is used.
    """

    recaptures: Recaptures
    first: int

    bias = "marked_share"

    @property
    def estimates(self) -> Estimates:
        found = self.recaptures.photographs
        chance = rough_chance_seen(found)[self.first :]
        log_sd = np.sqrt((1 - chance) / (chance * self.observed) + 0.1**2)
        return Estimates(found.year[self.first :], self.observed / chance, log_sd, found.note)

    @property
    def observed(self) -> Array:
        return self.recaptures.photographs.seen[self.first :]

    @property
    def reads(self) -> tuple[str, ...]:
        return "marked_share", "photo_extra_cv", *self.recaptures.reads

    def observation(self, animals: Array, values: Values, data: Data, xp: ArrayModule) -> LogNormal:
        chance, seen = self.recaptures.chance_seen(values, xp)[..., self.first :], data[self.name]
        marked, extra_cv = animals * by_age(values["marked_share"], xp), values["photo_extra_cv"]
        log_sd = self._log_sd((1 - chance + _ROUNDING / seen) / seen, extra_cv, data, xp)
        straying = xp.sqrt(xp.log1p(by_age(extra_cv, xp) ** 2))
        return Seen(marked * chance, log_sd, marked, chance, straying)

    def in_animals(self, values: Values, fitted: Band) -> Estimated:
        years = self.recaptures.photographs.year
        return Estimated("Photographs", band(years, values["photographed"]))

    def panel(self, outcome: Data) -> Panel:
        labels = "Animals photographed in each year", "Year", "Different animals"
        return Panel(self.name, *labels, self.estimates.year, outcome[self.name])
