"""The posterior quantile of the IWC's catch limit algorithm, by quadrature.

The stock starts at K, and follows P' = P - C + 1.4184 mu P (1 - (P/K)^2). The priors are flat on
mu, on today's depletion D, and on the surveys' bias, which is integrated out in closed form.

Most of D's range can lie in a sliver of K, and most of K's in a sliver of D. So for each mu the
nodes march up through the log odds of D. The share of K that is missing, 1 - D, is convex in 1/K.
A step along its tangent therefore never overshoots, and wherever it lands serves as the next node.
All values of mu march side by side, so that the processor takes several at once. Arrays are indexed
in full inside the loops, since each view would cost more than the arithmetic.
"""

import math
from functools import partial

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.compiled import in_threads, kernel, packed, part_of_kernel

GROWTH_FOR_MU, MOST_MU, MOST_BIAS, WEIGHT = 1.4184, 0.05, 1.6667, 1 / 16

_MUS, _MOST_NODES = 24, 400
_FIRST_DEPLETION, _MOST_SURPLUS = 0.03, 0.55  # the second is a share of K, for each unit of mu
_LONGEST_STEP, _FINEST_STEP = 0.65, 0.9  # in log odds; and in the surveys' standard errors
_NEGLIGIBLE = 10.0  # under the peak of the log density
_ODDS, _LOG_DENSITY, _DENSITY, _MASS, _LIMIT, _LIMIT_SLOPE = range(6)
_MU, _PER_K, _MISSING, _SLOPE, _ERRORS, _SQUARES = range(0, 6 * _MUS, _MUS)
"""Where each row of the marchers' state starts. In one flat array, they are seen not to overlap."""


def catch_limits(
    catches: Array,
    survey_years: Array,
    estimates: Array,
    cvs: Array,
    settings: tuple[float, float, float],
) -> Array:
    """Next year's limit in each of many futures, on all cores.

    Args:
        catches: shape (years, futures). Each future needs some catch.
        survey_years: in order, from 0 for the start of the first year of catches.
        estimates: shape (surveys, futures).
        cvs: one for each survey.
        settings: the quantile, the slope and the protection level.
    """
    limits = np.empty(catches.shape[1])
    surveys = np.array(survey_years, np.int64), packed(WEIGHT / np.log1p(np.square(cvs)))
    given = packed(catches), packed(estimates), surveys, _MU_NODES, settings, limits
    in_threads(partial(_limits_of_some, *given), len(limits), steps=catches.size * 1000)
    return limits


def _mu_nodes() -> tuple[Array, Array]:
    """Gauss-Legendre in the root of mu, which puts more nodes where the limit is small."""
    nodes, weights = np.polynomial.legendre.leggauss(_MUS)
    return MOST_MU * ((nodes + 1) / 2) ** 2, weights * (nodes + 1)


_MU_NODES = _mu_nodes()


@kernel
def _limits_of_some(
    catches: Array,
    estimates: Array,
    surveys: tuple[Array, Array],
    mus: tuple[Array, Array],
    settings: tuple[float, float, float],
    limits: Array,
    start: int,
    stop: int,
) -> None:
    nodes, counts = np.empty((_MUS, _MOST_NODES, 6)), np.empty(_MUS, np.int64)
    caught, log_estimates = np.empty(len(catches)), np.empty(len(estimates))
    for future in range(start, stop):
        for year in range(len(catches)):
            caught[year] = catches[year, future]
        for survey in range(len(estimates)):
            log_estimates[survey] = math.log(estimates[survey, future])
        _march(caught, log_estimates, surveys, mus[0], settings[1:], nodes, counts)
        limits[future] = _quantile(nodes, counts, _add_up(nodes, counts, mus[1]) * settings[0])


@part_of_kernel
def _log(x: float) -> float:
    """To eight digits. Unlike the library's, it is compiled to take several numbers at once."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - 0x3FE6A09E667F3BCD) >> 52  # leaves a number between root 1/2 and root 2
    near_one = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (near_one - 1) / (near_one + 1)
    series = 2 + s * s * (2 / 3 + s * s * (2 / 5 + s * s * (2 / 7 + s * s * 2 / 9)))
    return np.int32(exponent) * math.log(2) + s * series


@kernel
def _project(
    catches: Array, log_estimates: Array, surveys: tuple[Array, Array], state: Array
) -> None:
    """For each mu and its 1/K: the share of K missing at the end, and its slope in 1/K.

    `state` also gets the weighted sums of ln(estimate / depletion) and of its square. An emptied
    stock goes on below 0 in a straight line, which keeps the share missing convex.
    """
    state[_MISSING:] = 0
    years, precisions, survey = surveys[0], surveys[1], 0
    for year in range(len(catches) + 1):
        while survey < len(log_estimates) and years[survey] == year:
            seen, precision = log_estimates[survey], precisions[survey]
            for lane in range(_MUS):
                error = seen - _log(max(1 - state[_MISSING + lane], 1e-300))
                state[_ERRORS + lane] += precision * error
                state[_SQUARES + lane] += precision * error * error
            survey += 1
        if year < len(catches):
            catch = catches[year]
            for lane in range(_MUS):
                growth, missing = GROWTH_FOR_MU * state[_MU + lane], state[_MISSING + lane]
                gone = missing if missing < 1 else 1.0
                room, unit = gone * (2 - gone), catch * state[_PER_K + lane]
                state[_SLOPE + lane] = state[_SLOPE + lane] * (1 + growth * (3 * room - 2)) + catch
                state[_MISSING + lane] = missing + unit - growth * (1 - missing) * room


@kernel
def _nearly_empty(catches: Array, surveys: tuple[Array, Array], state: Array) -> None:
    """Set each 1/K to leave almost none, by Newton's method from one that surely leaves none."""
    per_k, so_far = state[_PER_K:_MISSING], 1e-300
    per_k[:] = np.inf
    for year in range(len(catches)):
        so_far += catches[year]
        for lane in range(_MUS):
            most = (1 + _MOST_SURPLUS * state[_MU + lane] * year) / so_far
            state[_PER_K + lane] = most if most < state[_PER_K + lane] else state[_PER_K + lane]
    for _ in range(_MOST_NODES):
        _project(catches, catches[:0], surveys, state)
        is_found = True
        for lane in range(_MUS):
            left = 1 - state[_MISSING + lane]
            if left < _FIRST_DEPLETION / 2:
                step = (_FIRST_DEPLETION - left) / state[_SLOPE + lane]
                per_k[lane] -= max(step, 4e-16 * per_k[lane])
                is_found = False
        if is_found:
            break


@kernel
def _march(
    catches: Array,
    log_estimates: Array,
    surveys: tuple[Array, Array],
    mu: Array,
    rule: tuple[float, float],
    nodes: Array,
    counts: Array,
) -> None:
    """Fill in each mu's nodes, until its density has passed its peak and died away."""
    state, (slope, protection) = np.empty(_SQUARES + _MUS), rule
    for lane in range(_MUS):
        state[_MU + lane] = mu[lane]
    _nearly_empty(catches, surveys, state)
    per_k = state[_PER_K:_MISSING]
    precision, peak, is_open = surveys[1].sum(), -np.inf, np.ones(len(mu), np.bool_)
    counts[:] = 0
    for _ in range(_MOST_NODES):
        _project(catches, log_estimates, surveys, state)
        for lane in range(len(mu)):
            if not is_open[lane]:
                continue
            missing, by_per_k = state[_MISSING + lane], state[_SLOPE + lane]
            left, mean = 1 - missing, state[_ERRORS + lane] / precision
            log_bias = mean + _log(per_k[lane])
            room = (math.log(MOST_BIAS) - log_bias - 1 / precision) * math.sqrt(precision)
            misfit = (state[_SQUARES + lane] - precision * mean * mean) / 2
            node, odds = counts[lane], _log(left / missing)
            height = log_bias - misfit + _log_normal_cdf(room) + _log(left * missing)
            for_each = slope * mu[lane] * left / per_k[lane]
            k_by_depletion = (left - protection) * left / (per_k[lane] * by_per_k)
            limit_slope = for_each * missing * (2 * left - protection + k_by_depletion)
            nodes[lane, node, _ODDS], nodes[lane, node, _LOG_DENSITY] = odds, height
            nodes[lane, node, _LIMIT] = for_each * (left - protection)
            nodes[lane, node, _LIMIT_SLOPE] = limit_slope
            if node == 0 or odds > nodes[lane, node - 1, _ODDS]:
                counts[lane] += 1
            peak = max(peak, height)
            is_falling = node > 0 and height < nodes[lane, node - 1, _LOG_DENSITY]
            is_spent = is_falling and room > 0 and height < peak - _NEGLIGIBLE
            is_open[lane] = not is_spent and missing > 1e-250
            step = min(_LONGEST_STEP, max(_FINEST_STEP, abs(room) / 3) / math.sqrt(precision))
            gain = missing * left * step / (1 + left * step)
            per_k[lane] -= max(gain / by_per_k, 4e-16 * per_k[lane])
        if not is_open.any():
            break


@part_of_kernel
def _log_normal_cdf(z: float) -> float:
    if z > 6:
        return 0.0
    if z > -8:
        return _log(math.erfc(-z / math.sqrt(2)) / 2)
    return -z * z / 2 - _log(-z * math.sqrt(2 * math.pi)) - 1 / (z * z)


@kernel
def _add_up(nodes: Array, counts: Array, weights: Array) -> float:
    """Fill in each mu's density and cumulative mass, and give the mass of all.

    Between nodes it is the trapezoid rule, corrected by the density's slopes at both ends.
    """
    peak, total = -np.inf, 0.0
    for lane in range(len(counts)):
        for node in range(counts[lane]):
            peak = max(peak, nodes[lane, node, _LOG_DENSITY])
    for lane in range(len(counts)):
        mass = density = slope = 0.0
        for node in range(counts[lane]):
            height, earlier, earlier_slope = nodes[lane, node, _LOG_DENSITY] - peak, density, slope
            density = weights[lane] * math.exp(height) if height > -40 else 0.0
            slope = density * _log_slope(nodes, lane, node, counts[lane] - 1)
            if node:
                width = nodes[lane, node, _ODDS] - nodes[lane, node - 1, _ODDS]
                mass += width * max(
                    (density + earlier) / 2 + width * (earlier_slope - slope) / 12, 0.0
                )
            else:
                mass = density  # under the first node, the density falls as the odds do
            nodes[lane, node, _DENSITY], nodes[lane, node, _MASS] = density, mass
        total += mass
    return total


@part_of_kernel
def _log_slope(nodes: Array, lane: int, node: int, last: int) -> float:
    """That of a parabola through the node and its neighbours."""
    before, after = max(node - 1, 0), min(node + 1, last)
    odds, height = nodes[lane, node, _ODDS], nodes[lane, node, _LOG_DENSITY]
    back, ahead = odds - nodes[lane, before, _ODDS], nodes[lane, after, _ODDS] - odds
    rise = height - nodes[lane, before, _LOG_DENSITY]
    next_rise = nodes[lane, after, _LOG_DENSITY] - height
    if back * ahead == 0:
        return (rise + next_rise) / (back + ahead + 1e-300)
    return (rise / back * ahead + next_rise / ahead * back) / (back + ahead)


@kernel
def _mass_under(nodes: Array, counts: Array, limit: float) -> float:
    """The limit and the mass are both cubics between nodes, with their known slopes."""
    total = 0.0
    for lane in range(len(counts)):
        low, high = 0, counts[lane] - 1
        if not nodes[lane, low, _LIMIT] <= limit < nodes[lane, high, _LIMIT]:
            total += nodes[lane, high, _MASS] if limit >= nodes[lane, high, _LIMIT] else 0.0
            continue
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if nodes[lane, middle, _LIMIT] <= limit else (low, middle)
        limits = _ends(nodes, lane, low, _LIMIT, _LIMIT_SLOPE)
        along = (limit - limits[0]) / limits[1]
        for _ in range(4):
            along = min(max(along - (_cubic(limits, along) - limit) / limits[1], 0.0), 1.0)
        masses = _ends(nodes, lane, low, _MASS, _DENSITY)
        total += min(max(_cubic(masses, along), masses[0]), masses[0] + masses[1])
    return total


@part_of_kernel
def _ends(nodes: Array, lane: int, low: int, value: int, slope: int) -> tuple[float, ...]:
    """From a node to the next: the first value, its rise, and the rises along the two tangents."""
    width, first = nodes[lane, low + 1, _ODDS] - nodes[lane, low, _ODDS], nodes[lane, low, value]
    rise = nodes[lane, low + 1, value] - first
    return first, rise, width * nodes[lane, low, slope], width * nodes[lane, low + 1, slope]


@part_of_kernel
def _cubic(ends: tuple[float, ...], along: float) -> float:
    first, rise, by_first, by_second = ends
    bend = (1 - along) * (by_first - rise) - along * (by_second - rise)
    return first + along * (rise + (1 - along) * bend)


@kernel
def _quantile(nodes: Array, counts: Array, mass: float) -> float:
    """The limit with so much mass under it, by regula falsi with the Illinois rule."""
    low, low_gap = 0.0, _mass_under(nodes, counts, 0.0) - mass
    if low_gap >= 0:
        return 0.0
    high = max(nodes[_MUS // 2, counts[_MUS // 2] - 1, _LIMIT] / 300, 1e-300)
    high_gap = _mass_under(nodes, counts, high) - mass
    while high_gap < 0 and high < np.inf:
        low, low_gap, high = high, high_gap, 4 * high
        high_gap = _mass_under(nodes, counts, high) - mass
    for _ in range(100):
        trial = high - high_gap * (high - low) / (high_gap - low_gap)
        gap = _mass_under(nodes, counts, trial) - mass
        if abs(gap) < 1e-6 * mass:
            break
        low, low_gap = (high, high_gap) if gap * high_gap < 0 else (low, low_gap / 2)
        high, high_gap = trial, gap
    return trial
