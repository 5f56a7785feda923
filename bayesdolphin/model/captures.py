"""Bycatch year by year, as the captures that it is worth. Every source gives such a series."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from bayesdolphin.model.calendar import weights_during
from bayesdolphin.model.distributions import Floats, Parametric

_SURE = float(ndtri(0.95))


@dataclass(frozen=True)
class Captures:
    """Counts that are Poisson around each fleet's bycatch times their `exposure`, by year.

    Attributes:
        fleet: numbers the fleets from 0.
    """

    year: Floats
    fleet: np.ndarray
    count: Floats
    exposure: Floats

    @classmethod
    def of_estimates(
        cls, year: Floats, animals: Floats, variance: Floats, fleet: np.ndarray | None = None
    ) -> "Captures":
        """An estimate with a CV of c is like 1 / c^2 captures, and an exact one is a count.

        A zero is at its fleet's usual scale.
        """
        fleet = np.zeros(len(year), int) if fleet is None else fleet
        usual = np.bincount(fleet, variance) / np.maximum(np.bincount(fleet, animals), 1e-300)
        scale = np.where(animals > 0, variance / np.maximum(animals, 1e-300), usual[fleet])
        return cls(year, fleet, animals / np.maximum(scale, 1), 1 / np.maximum(scale, 1))

    def rising(self, fleets: int = 1, whole: "Captures | None" = None) -> np.ndarray:
        """By fleet, whether its last year should stand for today, in place of these years' mean.

        That year must be above the mean, and the fleet must be rising. Five noisy years seldom show
        that, so a rise in its `whole` record counts too, if these look more like it than flat.
        """
        is_rising, slope, excess = self._trend(fleets)
        if whole is not None:
            has_risen, usual, _ = whole._trend(fleets)
            is_rising |= has_risen & (usual > 0) & (slope > usual / 2)
        return is_rising & (excess > 1e-9)

    def _trend(self, fleets: int) -> tuple[np.ndarray, Floats, Floats]:
        """By fleet: whether it rises, its rough log slope, and its last year's count over the mean.

        It rises if it does by itself or all fleets do together, by Armitage's (1955) score test for
        a trend, one-sided at 95%.
        """

        def summed(by_entry: Floats) -> Floats:
            return np.bincount(self.fleet, by_entry, fleets)

        exposure = np.maximum(summed(self.exposure), 1e-300)
        rate = summed(self.count) / exposure
        years = self.year - (summed(self.exposure * self.year) / exposure)[self.fleet]
        score, variance = summed(years * self.count), rate * summed(years**2 * self.exposure)
        is_rising = score > _SURE * np.sqrt(variance) + 1e-9
        is_rising |= score.sum() > _SURE * np.sqrt(variance.sum()) + 1e-9
        is_last = self.year == self.last_years(fleets)[self.fleet]
        excess = summed(is_last * (self.count - rate[self.fleet] * self.exposure))
        return is_rising, score / np.maximum(variance, 1e-9), excess

    def last_years(self, fleets: int) -> Floats:
        found = np.zeros(fleets)
        np.maximum.at(found, self.fleet, self.year)
        return found


def pooled(animals: Floats, variance: Floats, usual_scale: float) -> Parametric:
    """The mean of some years' estimates, by Jeffreys's prior for the captures that they are worth.

    Estimates of unequal scale tell as much as fewer captures of one scale. `usual_scale` is how
    many animals a capture would have stood for, if there was none.
    """
    scale = variance.sum() / animals.sum() if variance.any() else usual_scale
    return Parametric("gamma", (float(animals.sum() / scale + 0.5), float(len(animals) / scale)))


def during(
    years: Sequence[int], recorded: Floats, animals: Floats, recent: int
) -> tuple[float, float]:
    """One fleet's mean over some years, as a factor on its recent mean and a number of animals.

    The last `recent` entries are that mean's own, and so share its error.
    """
    weights, first = weights_during(years, recorded), len(recorded) - recent
    usual = animals[first:].mean() if recent else 0
    shares = animals[first:] / usual if usual else np.ones(recent)
    return float(weights[first:] @ shares), float(weights[:first] @ animals[:first])
