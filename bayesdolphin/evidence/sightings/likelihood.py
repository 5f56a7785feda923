"""Apparent survival from photo-identification (Cormack-Jolly-Seber)."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.demography.resighting import chances_of_margins, margins_of
from bayesdolphin.evidence.sightings.table import Resightings
from bayesdolphin.evidence.witnessed_survival import WitnessedSurvival
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.definition import Model
from bayesdolphin.model.history import GRAPH_CLASSES
from bayesdolphin.model.likelihood import Data, Derived, Likelihood, Panel, Yearly, inside_unit
from bayesdolphin.model.observations import Binomial, Observation

_PANELS = {
    "sightings_new": ("Newly seen animals that were seen again", "Share seen in a later year"),
    "sightings_known": ("Known animals that were seen again", "Share seen in a later year"),
    "sightings_found": ("Animals seen, of those known to be alive", "Share seen in that year"),
}


@dataclass(frozen=True)
class Sightings(Likelihood):
    """The m-array's likelihood, as the product of binomials on its margins that it equals.

    A transient is a new animal that never returns (Pradel et al. 1997). Animals that were not
    surveyed in some years have their own margins, with no chance of being seen in those years.

    Attributes:
        of_adults: the parameters that give the survival of adults.
    """

    label = "sightings"

    survival: WitnessedSurvival
    of_adults: tuple[str, ...]
    resightings: Resightings
    is_by_year: bool
    has_transients: bool

    @property
    def reads(self) -> tuple[str, ...]:
        return (
            *self.of_adults,
            "emigration",
            "chance_seen",
            *["transient_share"] * self.has_transients,
        )

    @property
    def margins(self) -> dict[str, tuple[Array, Array]]:
        """Each binomial's successes and trials, by pattern of surveys and then by year."""
        found = margins_of(*self.resightings.by_pattern)
        return {f"sightings_{name}": each for name, each in found.items()}

    def data(self) -> Data:
        return {name: seen[of > 0] for name, (seen, of) in self.margins.items() if of.any()}

    def apparent_survival(self, values: Values, xp: ArrayModule) -> Array:
        if self.of_adults == ("adult_survival",):
            return values["adult_survival"] * (1 - values["emigration"])
        classes = self.survival.form.max_age or GRAPH_CLASSES
        yearly = self.survival.by_age(values, classes, xp)
        yearly = yearly if xp is np else xp.specify_shape(yearly, (classes,))
        return self.survival.form.adult_survival(values, yearly, xp) * (1 - values["emigration"])

    def _detection(self, values: Values, xp: ArrayModule) -> Array:
        chance = values["chance_seen"] if self.is_by_year else by_age(values["chance_seen"], xp)
        return inside_unit(chance) * np.ones(len(self.resightings.years) - 1)

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp, detection = backend.xp, self._detection(values, backend.xp)
        survival = inside_unit(self.apparent_survival(values, xp))
        surveyed = self.resightings.by_pattern[2][:, 1:]
        if is_patchy := not surveyed.all():
            survival = by_age(survival, xp)
            detection = inside_unit(detection[..., None, :] * surveyed)
        again, found = chances_of_margins(survival, detection, self.resightings.years, xp)
        residents = 1 - by_age(values["transient_share"], xp) if self.has_transients else 1
        if is_patchy:
            again, found = _in_one_row(again), _in_one_row(found)
        chances = {
            "sightings_new": residents * again,
            "sightings_known": again,
            "sightings_found": found,
        }
        return {
            name: Binomial(of[of > 0], inside_unit(chances[name][..., np.flatnonzero(of)]))
            for name, (_, of) in self.margins.items()
            if of.any()
        }

    def panels(self, outcome: Data) -> list[Panel]:
        axis, found = "Year" if self.resightings.are_dated else "Year of the study", []
        for name, (_, of) in self.margins.items():
            if of.any():
                title, share = _PANELS[name]
                patterns = len(self.resightings.by_pattern[2])
                each = np.tile(self.resightings.years[:-1][-len(of) // patterns :], patterns)
                years = np.unique(each[of > 0])
                pooling = each[of > 0, None] == years
                found.append(
                    Panel(
                        name=name,
                        title=title,
                        x_label=axis,
                        y_label=share,
                        x=years,
                        y=outcome[name] @ pooling,
                        per=of[of > 0] @ pooling,
                        tests_priors=False,
                    )
                )
        return found

    def shows_present_growth(self, model: Model) -> str | None:
        return "the sightings" if model.is_uncertain(*self.survival.form.reads) else None

    def derive(self, values: Values, backend: Backend, rng: np.random.Generator | None) -> Derived:
        detection = self._detection(values, backend.xp)
        found = {
            "apparent_survival": self.apparent_survival(values, backend.xp),
            "detection": detection.mean(axis=-1),
        }
        years = self.resightings.years[1:]
        yearly = Yearly("detection_by_year", "Chance of being seen", years, detection)
        return Derived(found, yearly if self.is_by_year and len(years) > 1 else None)


def _in_one_row(by_pattern: Array) -> Array:
    """From the shape (..., patterns, years) to (..., patterns * years)."""
    draws = [by_pattern.shape[axis] for axis in range(by_pattern.ndim - 2)]
    return by_pattern.reshape((*draws, -1))
