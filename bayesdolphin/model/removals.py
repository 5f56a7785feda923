"""What is taken from a stock: today's bycatch, a plan, an option and a limit alike."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.definition import Model
from bayesdolphin.model.fishery import Exposure
from bayesdolphin.model.fleets import Fleet, PlannedMeasure, as_of_today
from bayesdolphin.model.stock import Stock

_ALL = "bycatch"  # the one source of a bycatch that is not known by fleet
_Factor: TypeAlias = Callable[[Fleet | None], Array]


@dataclass(frozen=True)
class Removals:
    """Animals a year, or shares of each year's stock. The last year's hold on for ever.

    Attributes:
        by_source: each has shape (periods, draws), with a single row if it never changes, and a
            single column if it is known exactly.
        first_year: the calendar year of the first row, if the assessment has one.
        lengths: of the periods, in years. By default each is one year.
    """

    by_source: Mapping[str, Array]
    is_rate: bool
    first_year: int | None = None
    lengths: Array | int = 1

    @classmethod
    def of(cls, amounts: Array, is_rate: bool, first_year: int | None = None) -> "Removals":
        """From one source. A single row of `amounts` is the same every year."""
        return cls({_ALL: np.atleast_2d(amounts).astype(float)}, is_rate, first_year)

    @cached_property
    def total(self) -> Array:
        """Of all sources, with shape (years, draws)."""
        return np.repeat(sum(self.by_source.values()), self.lengths, axis=0)

    def times(self, factor: Array, only: str | None = None) -> "Removals":
        scaled = {x: y * factor if only in (None, x) else y for x, y in self.by_source.items()}
        return replace(self, by_source=scaled)


NO_REMOVALS = Removals.of(0, is_rate=True)


def limit_is_rate(stock: Stock) -> bool:
    return stock.model.projection.held_as == "rate" or "abundance" not in stock.values


def todays(stock: Stock, as_rate: bool | None = None) -> Removals | None:
    """The scenario's bycatch by group of fleets, in the latest year where that stands for today.

    Unless asked otherwise it is held as `[projection]` says, or else as it was stated.
    """
    return _from_today(stock, as_rate, lambda fleet: np.ones((1, 1)))


def planned(stock: Stock, as_rate: bool | None = None) -> Removals:
    """The bycatch that the advice is about: the schedule or else today's, under the measures."""
    model, settings = stock.model, stock.model.projection
    years = years_of_change(model)
    schedule = np.array(settings.schedule or settings.relative_schedule or [1.0])
    scheduled = schedule[np.minimum(years, len(schedule) - 1), None]
    factor = _under_measures(stock, years, scheduled)
    if settings.schedule:
        plan = Removals.of(factor(None), settings.held_as == "rate", model.year)
    else:
        plan = _from_today(stock, as_rate, factor) or NO_REMOVALS.times(scheduled)
    return replace(plan, lengths=np.diff(years, append=years[-1] + 1))


def in_the_interim(stock: Stock) -> Removals:
    """From the year in which the stock is known, to today: today's bycatch as it was stated.

    Measures count if they were then in force. With no bycatch stated, a schedule's first stands in.
    """
    settings, today = stock.model.projection, stock.exposure_today
    years = np.arange(-stock.model.calendar.interim, 0)
    factor = _under_measures(stock, years, np.ones((len(years), 1)))
    if today.is_stated_as_rate:
        return Removals.of(today.rate * factor(None), is_rate=True)
    if today.animals is not None:
        return Removals(_by_group(stock, today, factor), is_rate=False)
    if settings.schedule:
        return Removals.of(settings.schedule[0] * factor(None), settings.held_as == "rate")
    return NO_REMOVALS


def years_of_change(model: Model) -> np.ndarray:
    """Counted from today: the years in which a period of the plan starts. The last holds on."""
    changes = [x for each in model.fishery.measures for x in _years_in_force(each, model)]
    schedule = model.projection.schedule or model.projection.relative_schedule or [1.0]
    return np.union1d(range(len(schedule)), [x for x in changes if 0 < x < math.inf]).astype(int)


def years_planned(model: Model) -> int:
    """How many years it takes to list the plan."""
    return int(years_of_change(model)[-1]) + 1


def _years_in_force(measure: PlannedMeasure, model: Model) -> tuple[float, float]:
    """Counted from today: its first year, and the first without it."""
    today = model.year or 0
    return (measure.from_year or today) - today, (measure.to_year or math.inf) + 1 - today


def _under_measures(stock: Stock, years: Array, unmeasured: Array) -> _Factor:
    """`unmeasured` has a row for each of the years, which are counted from today."""
    in_force = []
    for measure in stock.model.fishery.measures:
        start, stop = _years_in_force(measure, stock.model)
        is_on = (years >= start) & (years < stop)
        in_force.append((measure, np.where(is_on[:, None], stock.values[measure.multiplier], 1)))
    return lambda fleet: math.prod((x for y, x in in_force if y.covers(fleet)), start=unmeasured)


def _from_today(stock: Stock, as_rate: bool | None, factor: _Factor) -> Removals | None:
    """Today's bycatch after any change of effort, with each fleet's multiplied by its `factor`."""
    model, exposure, values = stock.model, stock.exposure, stock.values_now
    if as_rate is None:
        is_stated_so = exposure.is_stated_as_rate and model.projection.held_as is None
        as_rate = is_stated_so or limit_is_rate(stock)
    if (whole := exposure.rate if as_rate else exposure.animals) is None:
        return None
    if not model.fishery.fleets and exposure.latest is None:
        return Removals.of(whole * factor(None), as_rate, model.year)
    scale = values.get("effort_multiplier", 1.0) / (values.get("abundance", 1) if as_rate else 1)
    by_group = _by_group(stock, stock.exposure_today, lambda fleet: scale * factor(fleet))
    return Removals(by_group, as_rate, model.year)


def _by_group(stock: Stock, today: Exposure, factor: _Factor) -> dict[str, Array]:
    """Today's animals by group of fleets, with each fleet's multiplied by its `factor`."""
    found = dict[str, Array]()
    for source in stock.model.fishery.sources:
        for fleet, animals in zip(source.fleets, source.by_fleet(stock.values), strict=True):
            found[fleet.group] = found.get(fleet.group, 0) + animals * factor(fleet)
    return found or {_ALL: as_of_today((today.animals, today.latest)) * factor(None)}
