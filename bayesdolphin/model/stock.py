"""A model with values for its parameters: its schedules, growth and bycatch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayesdolphin.demography.allometry import allometric_growth
from bayesdolphin.demography.arrays import Array, by_age
from bayesdolphin.demography.density import FertilityRegulation, Regulation
from bayesdolphin.demography.effects import struck
from bayesdolphin.demography.lotka import stable_ages
from bayesdolphin.demography.schedule import Schedule
from bayesdolphin.model.backend import NUMPY, Backend, Values, in_blocks, spread, take
from bayesdolphin.model.biology import FIRST_BIRTH, Biology, first_birth
from bayesdolphin.model.calendar import weights_during
from bayesdolphin.model.definition import Model
from bayesdolphin.model.effects import in_first_year
from bayesdolphin.model.fishery import Exposure
from bayesdolphin.model.history import HistoryForm
from bayesdolphin.model.other_deaths import OtherDeaths
from bayesdolphin.model.regulation import ParameterRegulation
from bayesdolphin.results.findings.biology import KnownGrowth

HIGHEST_SURVIVAL = 1 - 1e-6
INCLUDED_RATE = "included_rate"
_NOW = {"abundance": "abundance_now", "depletion": "depletion_now"}


@dataclass(frozen=True, eq=False)
class Stock:
    """Draws of one model. Arrays by age are large, so work on `blocks()` or a `sample()`.

    Attributes:
        known_growth: what a prior on growth did to the draws.
        kept: which candidates that prior kept. Stocks with the same have paired draws.
        fit_draws: which draw of its fits each one has.
        stratified: the values that were drawn from their priors by Latin hypercube.
    """

    model: Model
    values: Values
    draws: int
    classes: int
    backend: Backend = NUMPY
    known_growth: KnownGrowth | None = None
    kept: np.ndarray | None = None
    fit_draws: np.ndarray | None = None
    stratified: tuple[str, ...] = ()

    @classmethod
    def of(cls, model: Model, values: Values, draws: int) -> "Stock":
        biology, fishery = model.biology, model.fishery
        if not model.has_life_history:
            return cls(model, values, draws, classes=1)
        values = {**values, FIRST_BIRTH: first_birth(values)}
        extremes = [
            index
            for name in biology.reads
            for index in np.ravel([values[name].argmin(axis=0), values[name].argmax(axis=0)])
        ]
        probe = take(values, np.append(spread(draws, 100), extremes))
        # The last of any age groups needs a class of its own.
        named = max((x.from_age[-1] for x in (fishery.by_age, fishery.marks) if x), default=0)
        named = max([named, *(each.oldest_named for each in model.effects)])
        classes = biology.life_history(probe).classes_needed(named + 1)
        return cls(model, values, draws, classes)

    def take(self, draws: np.ndarray) -> "Stock":
        return replace(self, values=take(self.values, draws), draws=len(draws))

    def sample(self, most: int) -> "Stock":
        return self if self.draws <= most else self.take(spread(self.draws, most))

    def blocks(self) -> Iterator["Stock"]:
        return map(self.take, in_blocks(self.draws))

    @cached_property
    def stated(self) -> Schedule:
        """The schedule as it is stated, which may include bycatch."""
        xp = self.backend.xp
        return self.biology.life_history(self.values, xp).schedule(self.classes, xp)

    @cached_property
    def natural(self) -> Schedule:
        """The schedule with any bycatch that it includes taken out."""
        return replace(self.stated, survival=self._without_bycatch(self.stated.survival))

    @cached_property
    def growth(self) -> Array:
        """Lambda of the natural schedule."""
        return self.backend.growth_rate(self.natural)

    def changed(self, changes: Values) -> Schedule:
        """The natural schedule with some values replaced; parts they do not touch are reused."""
        xp = self.backend.xp
        history = self.biology.life_history({**self.values, **changes}, xp)
        schedule, ages = self.natural, np.arange(self.classes, dtype=float)
        touched = {*changes, "age_50"} if FIRST_BIRTH in changes else set(changes)
        if touched & set(self.biology.survival.reads):
            survival = self._without_bycatch(xp.exp(-history.survival.hazard(ages, xp)))
            schedule = replace(schedule, survival=survival)
        if touched & set(self.biology.fertility.reads):
            schedule = replace(schedule, births=history.fertility.births(ages + 1, xp))
        return schedule

    @cached_property
    def _ages(self) -> Array:
        """The share of females at each age, in the year in which the stock is known."""
        xp = self.backend.xp
        if self.history and self.model.has_ages:
            shares = self.history.shares_today(self.values, self.backend)
            classes = self.history.classes
        else:
            shares = stable_ages(self.stated, self.backend.growth_rate(self.stated), xp)
            classes = self.classes
        return shares if xp is np else xp.specify_shape(shares, (classes,))

    def _exposure(self, values: Values, during: Sequence[int] = ()) -> Exposure:
        return self.model.fishery.exposure(values, lambda: self._ages, self.backend.xp, during)

    @cached_property
    def values_now(self) -> Values:
        """The values with today's abundance and depletion, if the stock has been carried on."""
        now = {x: self.values[y] for x, y in _NOW.items() if y in self.values}
        return {**self.values, **now} if now else self.values

    @cached_property
    def exposure_today(self) -> Exposure:
        """Today's bycatch before any change of effort, beside the stock as it is known."""
        return self._exposure(self.values)

    def exposure_during(self, years: Sequence[int]) -> Exposure:
        """The same in some calendar years, as far as the records of bycatch reach them."""
        values = self.values
        if years and self.history:
            weights = weights_during(years, self.history.timeline.years[:-1])
            values = {
                **values,
                "recent_removals": self.history.removed(values, self.backend) @ weights,
            }
        return self._exposure(values, years) if years else self.exposure_today

    @cached_property
    def exposure(self) -> Exposure:
        """The scenario's bycatch, after its change of effort, beside today's stock."""
        is_carried = self.values_now is not self.values
        today = self._exposure(self.values_now) if is_carried else self.exposure_today
        return today.times(self.values.get("effort_multiplier", 1.0))

    @cached_property
    def other_deaths(self) -> OtherDeaths | None:
        return OtherDeaths.of(self.model.other_deaths, self.values_now)

    def killed_by_age(self, exposure: Exposure, classes: int) -> Array | None:
        """The share of each age that people kill in a year, if it is known."""
        return self._killed(exposure, self.other_deaths, classes)

    def _killed(self, exposure: Exposure, others: OtherDeaths | None, classes: int) -> Array | None:
        xp = self.backend.xp
        rates = None if exposure.rate is None else exposure.rates_by_age(classes, xp)
        if others is None or others.rate is None:
            return rates
        return xp.minimum(by_age(others.rate, xp) + (0 if rates is None else rates), 1)

    @cached_property
    def included_rates(self) -> Array | None:
        """The bycatch and other deaths by age that stated survival includes, if they are known.

        They are those of the years in which it was measured, and undated survival is today's. No
        change of effort counts, or closing the fishery would change the animals' biology.
        """
        if not self.model.includes_bycatch:
            return None
        if (stated := self.values.get(INCLUDED_RATE)) is not None:
            return self._killed(replace(self.exposure_today, rate=stated), None, self.classes)
        then = self.exposure_during(self.model.calendar.years_of("survival"))
        others = OtherDeaths.of(self.model.other_deaths, self.values)
        return None if then.rate is None else self._killed(then, others, self.classes)

    def _without_bycatch(self, survival: Array) -> Array:
        if self.included_rates is None:
            return survival
        xp = self.backend.xp
        return xp.minimum(survival / xp.maximum(1 - self.included_rates, 1e-9), HIGHEST_SURVIVAL)

    @cached_property
    def regulation(self) -> Regulation:
        """How the life history answers to density."""
        if self.model.responding:
            return ParameterRegulation.of(
                self.model.responding, self.values, self.changed, self.backend.xp
            )
        return FertilityRegulation(
            self.natural, self.values.get("shape", FertilityRegulation.shape)
        )

    @property
    def history(self) -> HistoryForm | None:
        return self.model.history

    @property
    def biology(self) -> Biology:
        return self.model.biology

    @cached_property
    def projected_regulation(self) -> Regulation:
        """What the past and the future follow: the history's model, or else the life history's."""
        if self.history:
            return self.history.regulation(self.values, self.backend)
        return self.regulation

    @property
    def has_own_rmax(self) -> bool:
        """Whether growth is the history's, in place of the life history's."""
        return "history_rmax" in self.values

    @cached_property
    def advised_growth(self) -> Array:
        """The lambda on which the advice rests."""
        return 1 + self.values["history_rmax"] if self.has_own_rmax else self.growth

    @cached_property
    def fished_growth(self) -> Array | None:
        """That lambda under the scenario's bycatch rate and other deaths, if there are any."""
        history = self.history if self.has_own_rmax else None
        exposure = self.exposure
        if history and history.is_logistic:
            exposure = replace(exposure, selectivity=None)
        rates = self.killed_by_age(exposure, history.classes if history else self.classes)
        if rates is None:
            return None
        if history and history.is_logistic:
            return self.backend.xp.maximum(self.advised_growth - rates[..., 0], 0)
        return self.backend.growth_rate(self.advised_schedule.with_bycatch(rates))

    @cached_property
    def advised_schedule(self) -> Schedule:
        """The rates by age that give the advised lambda, in a model with ages."""
        return self.projected_regulation.at(np.float64(0)) if self.has_own_rmax else self.natural

    @cached_property
    def struck_schedule(self) -> Schedule:
        """Those rates in the first year of any effects."""
        classes = self.history.classes if self.history and self.has_own_rmax else self.classes
        effects = in_first_year(self.model.effects, self.values, classes)
        return struck(self.advised_schedule, effects, self.backend.xp)

    @cached_property
    def struck_growth(self) -> Array | None:
        """Lambda under the effects' first year, were it to last; None if there are none."""
        return self.backend.growth_rate(self.struck_schedule) if self.model.effects else None

    @cached_property
    def rmax(self) -> Array | None:
        """The maximum growth on which the advice rests."""
        return self.values["history_rmax"] if self.has_own_rmax else self.life_history_rmax

    @cached_property
    def allometric_rmax(self) -> Array | None:
        """A second opinion, from adult survival and first birth at low density and unfished."""
        if self.life_history_rmax is None:
            return None
        values, schedule = self.values, self.natural
        if isinstance(regulation := self.regulation, ParameterRegulation):
            values = {**values, **{x.parameter.name: x.limit for x in regulation.responses}}
            schedule = regulation.at(np.zeros(1))
        survival = self.biology.survival.adult_survival(values, schedule.survival)
        return allometric_growth(survival, values[FIRST_BIRTH]) - 1

    @cached_property
    def life_history_rmax(self) -> Array | None:
        """Growth at low density, less 1; None if survival holds a bycatch of unknown size."""
        if self.model.includes_bycatch and self.included_rates is None:
            return None
        if self.model.responding:
            return self.backend.growth_rate(self.regulation.at(np.zeros(()))) - 1
        return self.growth - 1
