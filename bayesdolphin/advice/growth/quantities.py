"""The quantities that are worked out for every draw."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.lotka import generation_times, net_reproductive_rate
from bayesdolphin.demography.sensitivity import sensitivities
from bayesdolphin.model.biology import FIRST_BIRTH, FIRST_BIRTH_LABEL
from bayesdolphin.model.stock import Stock

_DERIVED = (
    *(FIRST_BIRTH, "abundance", "depletion", "carrying_capacity", "bycatch_total"),
    *("lowest_abundance", "apparent_survival", "detection", "transient_share", "register_lambda"),
)
_RENAMED = {"abundance_trend": "trend"}  # in a user's PyMC model, "trend" is hers to take
_STEP = 1e-6

STAGES = {
    "calf_survival": ("Survival in the first year", slice(0, 1)),
    "adult_survival": ("Survival at all later ages", slice(1, None)),
}
"""What stands for the two-stage model's rates in the other survival models."""


def quantities(stock: Stock, in_brief: bool = False) -> dict[str, Array]:
    """Each quantity that applies, and each scalar parameter, with one value for every draw.

    Those `in_brief` lack the sensitivities, generation times and the like, which are slow.
    """
    blocks = [
        {
            name: np.broadcast_to(x, block.draws)
            for name, x in _of_block(block, in_brief)
            if x is not None
        }
        for block in stock.blocks()
    ]
    found = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    stated = [
        name
        for name, each in stock.model.parameters.items()
        if not (each.is_latent or each.size) and (each.is_uncertain or name in stock.biology.reads)
    ]
    for name in (*_DERIVED, *stated):
        if name in stock.values:
            found[_RENAMED.get(name, name)] = np.broadcast_to(stock.values[name], stock.draws)
    for name in ("abundance", "depletion") if not in_brief else ():
        if name in stock.values_now:
            found[f"{name}_now"] = np.broadcast_to(stock.values_now[name], stock.draws)
    return found


def _of_block(stock: Stock, in_brief: bool) -> Iterator[tuple[str, Array | None]]:
    yield "lambda", stock.advised_growth
    yield "rmax", stock.rmax
    yield "lambda_with_bycatch", stock.fished_growth
    yield "lambda_with_effects", stock.struck_growth
    yield "bycatch", stock.exposure.animals
    yield "bycatch_rate", stock.exposure.rate
    yield "bycatch_latest", stock.exposure.latest
    if others := stock.other_deaths:
        yield from (("other_deaths", others.animals), ("other_deaths_rate", others.rate))
    if stock.model.has_life_history and not in_brief:
        yield from _of_life_history(stock)


def _of_life_history(stock: Stock) -> Iterator[tuple[str, Array | None]]:
    schedule, growth = stock.natural, stock.growth
    if stock.has_own_rmax:
        yield "life_history_lambda", growth
    if "adult_survival" not in stock.values:
        stated = stock.stated.survival  # with any bycatch that it includes
        yield "calf_survival", stated[..., 0]
        yield "adult_survival", stock.biology.survival.adult_survival(stock.values, stated)
    yield "rmax_allometric", stock.allometric_rmax
    yield "net_reproductive_rate", net_reproductive_rate(schedule)
    times = generation_times(schedule, growth)
    yield "generation_time", times.growth
    yield "generation_time_cohort", times.cohort
    yield "generation_time_stable", times.stable
    yield from _elasticities(stock)


def vital_parameters(stock: Stock) -> dict[str, str]:
    """The labels, by name, of the scalars on which lambda depends."""
    parameters = stock.model.parameters
    labels = {
        name: parameters[name].label
        for name in stock.biology.reads
        if not parameters[name].is_latent and name not in ("age_50", "gestation")
    }
    if "longevity" in labels and parameters["longevity"].is_default:
        del labels["longevity"]  # at its default it is only the unit of time
    if stock.biology.fertility.mx is not None:
        return labels  # first birth then only describes the table
    return labels | {FIRST_BIRTH: FIRST_BIRTH_LABEL}


def _elasticities(stock: Stock) -> Iterator[tuple[str, Array]]:
    """By the chain rule: the closed-form sensitivities by age, times each age's own change.

    At a whole age at first birth lambda has a corner, and this is the mean of its two slopes.
    """
    schedule, growth = stock.natural, stock.growth
    slopes, names = sensitivities(schedule, growth), vital_parameters(stock)
    for name in names:
        value = stock.values[name]
        step = _STEP * np.where(value == 0, 1, value)
        below, above = (stock.changed({name: value + sign * step}) for sign in (-1, 1))
        slope = slopes.change(below, above) / (2 * step)
        yield f"sensitivity_{name}", slope
        yield f"elasticity_{name}", slope * value / growth
    by_survival, by_births = slopes.survival * schedule.survival, slopes.births * schedule.births
    for name, (_, ages) in STAGES.items():
        if name not in names:
            yield f"sensitivity_{name}", slopes.survival[..., ages].sum(axis=-1)
            yield f"elasticity_{name}", by_survival[..., ages].sum(axis=-1) / growth
    yield "elasticity_fertility", by_births.sum(axis=-1) / growth
