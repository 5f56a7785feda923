"""How much bycatch density dependence can make up for (Goujon & Gascuel, Tables 4 to 6)."""

from itertools import combinations

import numpy as np

from bayesdolphin.advice.risk.outlook import LONGEST_WAIT, years_to_settle
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.density import equilibrium_depletion
from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.demography.projection import AgeStructuredPopulation
from bayesdolphin.model.regulation import ParameterRegulation, Response
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.biology import Capacity, Compensation, Equilibrium
from bayesdolphin.results.findings.spans import span

SHAPES = (1.0, 2.4, 5.0)
_DRAWS = 200


def compensation(stock: Stock) -> Compensation | None:
    if not stock.model.responding:
        return None
    stock = stock.sample(_DRAWS)
    regulation = stock.regulation
    assert isinstance(regulation, ParameterRegulation)

    def capacity(responses: tuple[Response, ...]) -> Array:
        return growth_rate(regulation.only(responses).at(np.zeros(1))) - 1

    rate = stock.model.trial_rate
    if rate is None and stock.exposure.rate is not None:
        rate = float(np.median(stock.exposure.rate))
    responses = regulation.responses
    capacities = [
        Capacity(
            each.parameter.label,
            span(capacity((each,))),
            [_equilibrium(regulation.only((each,)), z, rate) for z in SHAPES] if rate else [],
        )
        for each in responses
    ]
    medians = (
        [float(np.median(capacity(some))) for some in combinations(responses, count)]
        for count in range(1, len(responses) + 1)
    )
    return Compensation(capacities, [(min(each), max(each)) for each in medians], rate or None)


def _equilibrium(regulation: ParameterRegulation, shape: float, rate: float) -> Equilibrium:
    regulation = regulation.with_shape(shape)
    level = equilibrium_depletion(regulation, rate)
    population = AgeStructuredPopulation(regulation, np.ones(level.shape))
    path = population.advance(LONGEST_WAIT, rate, as_rate=True)
    return Equilibrium(shape, span(level), span(years_to_settle(path, level)))
