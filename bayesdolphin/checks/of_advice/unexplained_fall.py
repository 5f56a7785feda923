"""Whether all the surveys together, however old, show a fall that the model cannot give."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from bayesdolphin.basics.wording import listed, percent, year_span
from bayesdolphin.checks.rule import Verdict, check, contradicted, passed
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.density import FertilityRegulation
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.stock import Stock

_DOUBT = 0.05


@check(
    level="serious",
    rule="Without a history, the surveys and photographs of all years fall with 95% certainty, and "
    "the model's growth and deaths give so steep a fall with a chance of under 5%.",
    gist="The stock has fallen faster than its growth and its known deaths can explain.",
    bearing="lower_limit",
    remedy="Fit a history with a prior on `removals_multiplier`, or state the `other_deaths`.",
)
def unexplained_fall(stock: Stock) -> Iterator[Verdict]:
    if (fitted := _slope_weights(stock)) is None:
        return
    years, weights, observed, error = fitted
    modelled = np.log(_past(stock, int(years.min()))[(years - years.min()).astype(int)].T) @ weights
    seen, usual = listed([each.name for each in stock.model.counts]), float(np.median(modelled))
    facts = (
        f"The {seen} of {year_span(years)} {'fall' if observed < 0 else 'rise'} by "
        f"{percent(abs(observed))} a year"
    )
    if ndtr(-observed / error) < 1 - _DOUBT or ndtr((observed - modelled) / error).mean() > _DOUBT:
        yield passed(f"{facts}. They show no sure fall that the model cannot give.")
        return
    given = f"a fall of only {percent(-usual)}" if usual < -5e-4 else "no fall"
    yield contradicted(
        f"{facts}, and the model's growth and deaths give {given}. So a fall of "
        f"{percent(min(usual, 0) - observed)} a year is unexplained. If bycatch was higher, or "
        "goes unrecorded, give an abundance.history of it. If other things kill them, give "
        "[other_deaths]. If an old survey covered another area, filter it out with `where`."
    )


def _slope_weights(stock: Stock) -> tuple[Floats, Floats, float, float] | None:
    """A weighted regression of log abundance on the year, with one slope and a level by series.

    Returns:
        Each count's year, its weight in the slope, and that slope with its standard error.
    """
    years, weights, logs, spread = [], [], [], 0.0
    for series in stock.model.counts:
        counts, extra = series.estimates, np.median(stock.values.get(series.extra_cv or "", 0))
        precision = 1 / (counts.log_sd**2 + np.log1p(extra**2))
        centred = counts.year - np.average(counts.year, weights=precision)
        years += [*counts.year]
        weights += [*(precision * centred)]
        logs += [*np.log(counts.estimate)]
        spread += precision @ centred**2
    if spread < 1e-9:
        return None
    return np.array(years), np.array(weights) / spread, np.dot(weights, logs) / spread, spread**-0.5


def _past(stock: Stock, first: int) -> Array:
    """Abundance by year and draw, stepped back from when it is known by the logistic model.

    It was never above K. If K is unknown, the stock is given the benefit of having been there.
    """
    values, known = stock.values, stock.model.calendar.known or first
    growth = stock.advised_growth - 1 if stock.rmax is None else stock.rmax
    shape, animals = values.get("shape", FertilityRegulation.shape), values["abundance"]
    is_placed = "depletion" in values
    capacity = np.where(growth > 0, animals / values["depletion"], np.inf) if is_placed else np.inf
    path = [np.broadcast_to(animals, stock.draws)]
    for year in range(known - 1, first - 1, -1):
        surplus = (
            growth * (1 - (path[-1] / capacity) ** shape) if is_placed else np.minimum(growth, 0)
        )
        change = np.maximum(surplus - _killed(stock, year, path[-1]), -1)
        path.append(np.minimum(path[-1] * np.exp(-change), capacity))
    return np.array(path[::-1])


def _killed(stock: Stock, year: int, animals: Array) -> Array:
    """The share that is lost beside natural deaths. Bycatch is as recorded, or else today's."""
    if stock.rmax is None:  # its growth is that of the fished stock
        return 0.0
    is_recorded = any(year in each.years for each in stock.model.bycatch_records)
    bycatch = stock.exposure_during([year] if is_recorded else [])
    share = stock.values.get("catastrophe_chance", 0) * stock.values.get("catastrophe_deaths", 0)
    if others := stock.other_deaths:
        share = share + replace(others, abundance=animals).rate
    if bycatch.animals is None:
        return share
    return share + (bycatch.rate if bycatch.is_stated_as_rate else bycatch.animals / animals)
