"""What effects cost the stock: each draw beside itself without them (Schwacke et al. 2017)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bayesdolphin.advice.risk.advised_limit import Forecasts
from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.advice.risk.prospects import in_whole_years
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.effects import NO_VITAL_EFFECTS
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.effects import RECOVERED, EffectFinding, Impact
from bayesdolphin.results.findings.spans import band, span

_EMPTY = 1e-9  # of K


def effects(stock: Stock) -> Iterator[EffectFinding]:
    today = stock.model.year

    def calendar(years: int | None) -> int | None:
        return None if today is None or years is None else today + years

    for x in stock.model.effects:
        factors = (stock.values.get(name) for name in (x.births, x.survival))
        births, survival = (None if each is None else span(each) for each in factors)
        start, end, born_by = map(calendar, (x.start, x.end, x.born_by))
        yield EffectFinding(
            x.name, births, survival, x.from_age, x.to_age, start, end, x.fades_over, born_by
        )


@dataclass(frozen=True)
class _Counterfactual:
    """Paths with the effects and without, under the same bycatch and the same luck."""

    harmed: Array
    unharmed: Array
    capacity: Array | None

    @classmethod
    def of(cls, forecast: Forecast) -> "_Counterfactual":
        spared = replace(forecast.population, effects=NO_VITAL_EFFECTS)
        course = spared.course(*spared.scaled(forecast.plan), forecast.objective.years)
        return cls(forecast.path, course.path, spared.capacity)

    @property
    def is_emptied(self) -> Array:
        return self.unharmed[:, -1] < _EMPTY

    @cached_property
    def ratio(self) -> Array:
        """NaN in all years for a draw that is emptied even without the effects."""
        return self.harmed / np.where(self.is_emptied[:, None], np.nan, self.unharmed)

    @property
    def lost_animal_years(self) -> Array | None:
        lost = (self.unharmed - self.harmed).sum(axis=-1)
        return None if self.capacity is None else lost * self.capacity

    @property
    def years_to_recovery(self) -> Array:
        years = np.arange(self.ratio.shape[1])
        wait = np.where(self.ratio < RECOVERED, years + 1.0, 0).max(axis=-1)
        return np.where(self.is_emptied, np.nan, np.where(wait > years[-1], np.inf, wait))


def impact(forecasts: Forecasts) -> Impact | None:
    if not any(each.stock.model.effects for each in forecasts):
        return None
    pairs, years = forecasts.map(_Counterfactual.of), np.arange(forecasts.first.objective.years + 1)
    lost, (ratio, weights) = (
        pairs.every(lambda x: x.lost_animal_years),
        pairs.stacked(lambda x: x.ratio),
    )
    is_known = ~np.isnan(ratio[:, 0])
    known = ratio[is_known], None if weights is None else weights[is_known]
    return Impact(
        lost_animal_years=lost.span(lambda x: x) if lost else None,
        largest_fall=span(1 - ratio.min(axis=-1), weights),
        years_to_recovery=in_whole_years(*pairs.stacked(lambda x: x.years_to_recovery)),
        final_ratio=span(ratio[:, -1], weights),
        emptied=pairs.chance(lambda x: x.is_emptied),
        unharmed=pairs.band(years, lambda x: x.unharmed),
        ratio=band(years, *known) if is_known.any() else None,
    )
