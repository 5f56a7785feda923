"""One model's draws of all that advice is made from. Nothing in them depends on any other model."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bayesdolphin.advice.growth.drivers import drivers
from bayesdolphin.advice.growth.quantities import quantities
from bayesdolphin.advice.recorded_inputs import inputs
from bayesdolphin.advice.risk.forecast import Forecast
from bayesdolphin.advice.risk.limits import Threshold, leading_limit, thresholds
from bayesdolphin.advice.rules.records import iwc_limit
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.interim import up_to_date
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.biology import Drivers
from bayesdolphin.results.findings.fits import Input


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Each quantity and fixed limit by draw, and the future if today's depletion is known.

    Attributes:
        fitted: the parameters that data informed.
        exceeded: by limit, the draws in which bycatch is above it, if the two can be compared.
    """

    stock: Stock
    fitted: Collection[str]
    quantities: Mapping[str, Array]
    limits: Mapping[str, Threshold]
    exceeded: Mapping[str, Array]
    iwc_limit: float | None
    forecast: Forecast | None

    @classmethod
    def of(cls, stock: Stock, fitted: Collection[str], seed: int) -> "Outcomes":
        stock = up_to_date(stock, seed)
        model, drawn, iwc = stock.model, quantities(stock), iwc_limit(stock)
        limits = {each.key: each for each in thresholds(model, drawn, iwc)}
        exceeded = {key: x for key, y in limits.items() if (x := y.exceeded(drawn)) is not None}
        forecast = Forecast(stock, seed) if model.is_placed else None
        if forecast and model.projection.is_requested:
            last = forecast.path[:, -1]
            drawn["bearable_bycatch"] = forecast.bearable
            drawn["final_depletion"] = np.full(stock.draws, np.nan if len(last) > 1 else last[0])
            drawn["final_depletion"][forecast.population.draws] = last
        return cls(stock, fitted, drawn, limits, exceeded, iwc, forecast)

    @property
    def judged(self) -> Forecast | None:
        """The forecast, if there is an objective to hold it against."""
        return self.forecast if self.stock.model.projection.is_requested else None

    @property
    def main_limit(self) -> str:
        return leading_limit(self.stock.model.management, self.exceeded)

    @property
    def growth_with_effects(self) -> Array:
        return self.quantities.get("lambda_with_effects", self.quantities["lambda"])

    @cached_property
    def inputs(self) -> list[Input]:
        return list(inputs(self.stock.model, {x: self.stock.values[x] for x in self.fitted}))

    @cached_property
    def drivers(self) -> Drivers:
        unborne = _unborne(self.judged) if self.judged else None
        return drivers(self.stock, self.quantities, self.limits.get(self.main_limit), unborne)


def _unborne(forecast: Forecast) -> Array:
    """Each draw's bycatch once its plan has run its course, less what it can bear."""
    plan, abundance = forecast.plan, forecast.stock.values_now.get("abundance")
    is_in_animals = plan.is_rate and forecast.unit == "animals"
    return plan.total[-1] * (abundance if is_in_animals else 1) - forecast.bearable
