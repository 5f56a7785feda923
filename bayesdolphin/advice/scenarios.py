"""Scenarios held against one another, and weighed together."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from bayesdolphin.advice.advising import Advice
from bayesdolphin.advice.risk.forecast import Bearable
from bayesdolphin.advice.risk.prospects import in_whole_years
from bayesdolphin.demography.arrays import Array
from bayesdolphin.results.findings.decisions import Prospects
from bayesdolphin.results.findings.projections import LongRun
from bayesdolphin.results.findings.risk import Contrast, LimitFinding
from bayesdolphin.results.findings.spans import (
    Chance,
    EffectiveSize,
    Estimate,
    Span,
    chance,
    estimate,
    span,
)
from bayesdolphin.results.findings.whole import Combined, ScenarioFindings

_COMPARED = ("lambda", "rmax", "lambda_with_bycatch", "bycatch", "bycatch_rate", "final_depletion")
_DEATHS = {"bycatch", "bycatch_rate"}, {"other_deaths", "other_deaths_rate"}


def contrast(found: Advice, reference: Advice, is_paired: bool, size: EffectiveSize) -> Contrast:
    """A scenario less the reference, on the draws that they share."""
    these, those = found.quantities, reference.quantities
    differences = {x: span(these[x] - those[x]) for x in _COMPARED if x in these and x in those}
    is_faster = these["lambda"] > those["lambda"] + 1e-12
    exceedance = {
        key: chance(over.astype(float) - reference.exceeded[key], size)
        for key, over in found.exceeded.items()
        if key in reference.exceeded
    }
    return Contrast(differences, chance(is_faster, size), exceedance, is_paired)


def combined(advice: Sequence[Advice]) -> Combined | None:
    """Rival hypotheses as one answer. Their draws are pooled; their limits are never averaged."""
    if not (rivals := [each for each in advice if each.findings.weight]):
        return None
    shares, draws = np.array([x.findings.weight for x in rivals]), len(rivals[0].fit_draws)
    weights = np.repeat(shares, draws)

    def mixed(of: Callable[[ScenarioFindings], Chance | None]) -> Chance | None:
        """Scenarios share their random numbers, so their errors are taken to add up."""
        found = [(x.value, x.error) for each in rivals if (x := of(each.findings))]
        return Chance(*(shares @ found).tolist()) if len(found) == len(rivals) else None

    bearable, long_run = _pooled(rivals, weights), None
    if bearable and (collapse := mixed(lambda x: x.long_run.collapse if x.long_run else None)):
        each_own = [x for each in rivals if (x := each.findings.long_run)]
        long_run = LongRun(
            sustainable=bearable.limit(),
            collapse=collapse,
            meets_objective=mixed(lambda x: x.long_run.meets_objective if x.long_run else None),
            viability=bearable.viability(lambda _: draws),
            has_chance=any(x.has_chance for x in each_own),
            is_of_whole_animals=any(x.is_of_whole_animals for x in each_own),
            without_other_deaths=bearable.limit_without_other_deaths(),
        )
    decline = mixed(lambda x: x.decline)
    assert decline is not None

    def pooled(values: list[Array | None]) -> Estimate | None:
        known = [np.broadcast_to(x, draws) for x in values if x is not None]
        return estimate(np.hstack(known), draws, weights) if len(known) == len(rivals) else None

    def limit(key: str) -> LimitFinding:
        parts = [each.limits[key] for each in rivals]
        sizes = (pooled([getattr(x, size) for x in parts]) for size in ("rate", "animals", "left"))
        rate, animals, left = (
            x and Span(*(max(y, 0) for y in (x.q05, x.median, x.q95))) for x in sizes
        )
        exceedance = mixed(lambda x: x.exceedance(key))
        has_others = any(x.findings.other_deaths for x in rivals)
        return LimitFinding(
            key, parts[0].label, rate, animals, exceedance, left if has_others else None
        )

    each_own_draws = [_with_no_deaths(each.quantities) for each in rivals]
    keys = dict.fromkeys(key for each in rivals for key in each.quantities)
    quantities = {key: pooled([x.get(key) for x in each_own_draws]) for key in keys}
    if bearable is None:
        quantities.pop("bearable_bycatch", None)
    return Combined(
        weights={x.findings.name: float(share) for x, share in zip(rivals, shares, strict=True)},
        quantities={key: x for key, x in quantities.items() if x},
        decline=decline,
        decline_with_bycatch=mixed(lambda x: x.decline_with_bycatch),
        declining=mixed(lambda x: x.declining),
        limits=[limit(key) for key in rivals[0].limits if all(key in x.limits for x in rivals)],
        long_run=long_run,
        prospects=_prospects(rivals, shares, mixed(_extinction)) if long_run else None,
        year=years.pop() if len(years := {x.findings.year for x in rivals}) == 1 else None,
    )


def _with_no_deaths(quantities: Mapping[str, Array]) -> Mapping[str, Array]:
    """A scenario that states no bycatch, or no other deaths, is projected with none."""
    absent = (key for keys in _DEATHS if not keys & quantities.keys() for key in keys)
    return {**quantities, **dict.fromkeys(absent, 0.0)}


def _extinction(found: ScenarioFindings) -> Chance | None:
    return found.prospects.extinction if found.prospects else None


def _prospects(rivals: Sequence[Advice], shares: Array, extinction: Chance | None) -> Prospects:
    """Of scenarios with one objective. Chances of falling under different numbers are not mixed."""
    own = [x for each in rivals if (x := each.findings.prospects)]
    waits = [x for each in rivals if (x := each.years_to_recovery) is not None]
    weights = np.hstack([np.full(len(x), y / len(x)) for x, y in zip(waits, shares, strict=True)])
    floors = {each.quasi_extinction for each in own}
    return Prospects(
        animals=None,
        bycatch=None,
        recovered=(shares @ np.array([each.recovered for each in own])).tolist(),
        years_to_recovery=in_whole_years(np.hstack(waits), weights),
        extinction=extinction if len(floors) == 1 else None,
        quasi_extinction=own[0].quasi_extinction,
    )


def _pooled(rivals: Sequence[Advice], weights: np.ndarray) -> Bearable | None:
    """None unless all are held against one objective, in one unit."""
    known = [each.bearable for each in rivals if each.bearable]
    if len(known) < len(rivals) or len({(each.objective, each.unit) for each in known}) > 1:
        return None
    objective, amount = known[0].objective, np.hstack([each.amount for each in known])
    meets, multiple = (
        np.hstack([x.meets for x in known]),
        np.hstack([x.plan_multiple for x in rivals if x.plan_multiple is not None]),
    )
    cut = (
        None
        if np.isinf(multiple[amount > 0]).all()
        else max(1 - objective.lower_quantile(multiple, weights), 0.0)
    )
    obstacles = {key: np.hstack([x.obstacles[key] for x in known]) for key in known[0].obstacles}
    unburdened = None
    if any(each.unburdened is not None for each in known):
        unburdened = np.hstack([x.amount if x.unburdened is None else x.unburdened for x in known])
    return Bearable(objective, known[0].unit, amount, meets, cut, obstacles, unburdened, weights)
