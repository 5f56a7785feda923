"""Where a history is sampled from: the abundance in one well-surveyed year, in place of K.

Through a bottleneck, only a thin curved ridge of K and growth leaves the animals that were seen.
The abundance in a surveyed year is known well whatever the growth, so the sampler moves in that,
and K is solved for. The prior stays on whatever the file put it on.
"""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.fit.targets import Target
from bayesdolphin.model.abundance import History
from bayesdolphin.model.backend import NUMPY, Values, take
from bayesdolphin.model.history import HistoryForm

_TRIES = 200
_WIDEST_LOG_SD = 0.2
_WORTH_IT = 2.0  # times the reference year's sensitivity to K


@dataclass(frozen=True)
class Anchor:
    """The year, counted from the history's first, and a point at which sampling can start.

    Attributes:
        start: the other parameters, with which the stock can be about as large as it was seen.
        abundance: in that year, at that point.
        log_sd: roughly how well the data know it.
    """

    form: HistoryForm
    year: int
    start: Values
    abundance: float
    log_sd: float


def history_in(target: Target) -> History | None:
    return next((each for each in target.likelihoods if isinstance(each, History)), None)


def abundance_by_year(form: HistoryForm, values: Values, size: Array) -> Array:
    """For a value of the parameter that says how large the stock is."""
    replay = form.replay(values, NUMPY)
    capacity = form.capacity_given(np.atleast_1d(size), replay)
    return replay.course(capacity).depletion * capacity[:, None]


def sensitivity_to_capacity(form: HistoryForm, values: Values, capacity: Array) -> Array:
    """d ln N / d ln K by draw and year; 0 once the stock is empty."""
    replay, nudge = form.replay(values, NUMPY), 1e-7
    here, above = (replay.course(capacity * x).depletion for x in (1, 1 + nudge))
    return np.where(here > 0, 1 + (above / np.maximum(here, 1e-300) - 1) / nudge, 0)


def anchor_of(target: Target) -> Anchor | None:
    """None if the size has no density to sample, or its own year serves as well."""
    if (history := history_in(target)) is None:
        return None
    size = next((x for x in target.free if x.name == history.form.size), None)
    if size is None or size.source:
        return None
    form, (low, high) = history.form, size.prior.support
    values = _medians_then_draws(target)
    # Each point's abundance by year, at the ends of the prior and at the size that fits best.
    lowest = abundance_by_year(form, values, low)
    highest = abundance_by_year(form, values, high if np.isfinite(high) else 1e15)
    year, seen = _as_seen(history, values, highest, size.prior.quantile(0.9))
    margin = np.minimum(highest[:, year] / seen, seen / np.maximum(lowest[:, year], 1e-9))
    best = 0 if margin[0] > 1 else int(np.argmax(margin))
    start = take(values, np.array([best]))
    inside = _inside(seen, lowest[best, year], highest[best, year])
    replay = form.replay(start, NUMPY)
    capacity = replay.capacity_for(np.array([inside]), year)
    sensitivity = sensitivity_to_capacity(form, start, capacity)[0]
    year, log_sd = _most_telling(history, sensitivity)
    reference = form.reference_year
    if reference is not None and (
        sensitivity[year] < _WORTH_IT * sensitivity[reference - form.timeline.first]
    ):
        return None
    abundance = float(capacity[0] * replay.course(capacity).depletion[0, year])
    return Anchor(form, year, start, abundance, min(log_sd, _WIDEST_LOG_SD))


def _medians_then_draws(target: Target) -> Values:
    """The priors' medians, then draws to fall back on if the medians cannot bear the removals."""
    drawn = PriorDraws(_TRIES, seed=0, purpose="anchor").of(target.parameters)
    values = {name: np.broadcast_to(x, (_TRIES, *x.shape[1:])).copy() for name, x in drawn.items()}
    for each in target.free:
        ceiling = each.ceiling_given({name: x[0] for name, x in values.items()})
        values[each.name][0] = each.prior.quantile(0.5, ceiling)
    return values


def _as_seen(history: History, values: Values, highest: Array, large: Array) -> tuple[int, float]:
    """A year late in the data, and a plausible abundance in it."""
    for each in history.counts[:1]:
        year = int(history.form.timeline.places(each.estimates.year)[-1])
        return year, float(each.estimates.estimate[-1] / values[str(each.bias)][0])
    year = history.last_seen
    at_large = abundance_by_year(history.form, values, large)[0, year]
    return year, float(at_large or highest[:, year].max() / 2)


def _inside(value: float, low: float, high: float) -> float:
    margin = min(high - low, value) / 10
    return float(np.clip(value, low + margin, high - margin))


def _most_telling(history: History, sensitivity: Array) -> tuple[int, float]:
    """The year whose estimate pins K down most tightly. An index counts only if it is all."""
    series = [each.estimates for each in history.counts or history.series]
    years = history.form.timeline.places(np.concatenate([each.year for each in series]))
    log_sd = np.concatenate([each.log_sd for each in series])
    best = np.lexsort((years, sensitivity[years] / log_sd))[-1]
    return int(years[best]), float(log_sd[best])
