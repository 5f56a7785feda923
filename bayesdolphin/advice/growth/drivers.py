"""What drives lambda: by parameter, by age, and by share of the uncertainty."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bayesdolphin.advice.growth.quantities import STAGES, vital_parameters
from bayesdolphin.advice.growth.variance import best_measurement, variance_shares
from bayesdolphin.advice.risk.limits import Threshold
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.lotka import growth_rate, reproductive_values, stable_ages
from bayesdolphin.demography.schedule import survivorship
from bayesdolphin.demography.sensitivity import elasticities, sensitivities
from bayesdolphin.model.biology import FIRST_BIRTH
from bayesdolphin.model.parameters import YEARS
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.biology import Drivers, Influence
from bayesdolphin.results.findings.spans import Band, band, span

PERCENT_CHANGES = np.array([-50, -25, -10, -5, -1, 0, 1, 5, 10, 25, 50])
_CURVE_DRAWS = 200


def drivers(
    stock: Stock, quantities: Mapping[str, Array], main: Threshold | None, unborne: Array | None
) -> Drivers:
    """`unborne` is each draw's planned bycatch less what it can bear, if there is an objective."""
    shares = variance_shares(stock, quantities, main.excess(quantities) if main else None, unborne)
    best = best_measurement(shares, main.label if main else "")
    if not stock.model.has_life_history:
        return Drivers([], {}, shares, best)
    few, named = stock.sample(_CURVE_DRAWS), vital_parameters(stock)
    stages = {name: label for name, (label, _) in STAGES.items()}
    influences = [
        Influence(
            name,
            label,
            span(quantities[f"sensitivity_{name}"]),
            span(quantities[f"elasticity_{name}"]),
            finite_response(few, name) if name in named else _stage_response(few, name),
        )
        for name, label in (stages | named).items()
    ]
    influences.sort(key=lambda each: -abs(each.elasticity.median))
    return Drivers(influences, _by_age(few), shares, best)


def finite_response(stock: Stock, name: str) -> Band:
    """The exact change in lambda for percentage changes of one parameter (Fifas et al. 1998).

    Lotka's equation is solved afresh for each. A change is left out if it would take the median
    out of the possible range; other draws stop at the end of the range.
    """
    value, max_age = stock.values[name], stock.biology.survival.max_age
    allowed = YEARS if name == FIRST_BIRTH else stock.model.parameters[name].range
    high = min(allowed.high, max_age) if name == FIRST_BIRTH and max_age else allowed.high
    medians = np.median(value) * (1 + PERCENT_CHANGES / 100)
    changes = PERCENT_CHANGES[(medians >= allowed.low) & (medians <= high)]
    changed = np.clip(value * (1 + changes[:, None] / 100), allowed.low, high)
    return band(changes, (growth_rate(stock.changed({name: changed})) - stock.growth).T)


def _stage_response(stock: Stock, stage: str) -> Band:
    """`finite_response` for the survival of every age in a stage at once."""
    schedule, in_stage = stock.natural, np.zeros(stock.classes)
    in_stage[STAGES[stage][1]] = 1
    highest = np.median((schedule.survival * in_stage).max(axis=-1))
    changes = PERCENT_CHANGES[highest * (1 + PERCENT_CHANGES / 100) <= 1]
    survival = np.minimum(schedule.survival * (1 + changes[:, None, None] / 100 * in_stage), 1)
    return band(changes, (growth_rate(replace(schedule, survival=survival)) - stock.growth).T)


def _by_age(stock: Stock) -> dict[str, Band]:
    schedule, growth = stock.natural, stock.growth
    slopes, shares = sensitivities(schedule, growth), elasticities(schedule, growth)
    curves = {
        "survivorship": survivorship(schedule.survival),
        "fecundity": schedule.fecundity,
        "stable_share": stable_ages(schedule, growth),
        "reproductive_value": reproductive_values(schedule, growth),
        "sensitivity_survival": slopes.survival,
        "sensitivity_births": slopes.births,
        "elasticity_survival": shares.survival,
        "elasticity_births": shares.births,
    }
    single_ages = stock.classes - schedule.open_ended  # an open class would show as a spike
    return {name: band(np.arange(single_ages), x[..., :single_ages]) for name, x in curves.items()}
