"""All the findings on one model, or on several that are weighed together."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from operator import methodcaller
from typing import TypeVar

import numpy as np

from bayesdolphin.advice.growth.compensation import compensation
from bayesdolphin.advice.growth.contours import contour_panels
from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.advice.recorded_inputs import life_table_weights
from bayesdolphin.advice.risk.advised_limit import Forecasts, long_run, with_linear_crowding
from bayesdolphin.advice.risk.coverage import observer_coverage
from bayesdolphin.advice.risk.fleet_shares import fleet_shares, other_causes
from bayesdolphin.advice.risk.impact import effects, impact
from bayesdolphin.advice.risk.limits import limit_finding, nmin
from bayesdolphin.advice.risk.options import OptionAppraisal
from bayesdolphin.advice.risk.outlook import outlook, plan_of
from bayesdolphin.advice.risk.prospects import measures, prospects, recovery
from bayesdolphin.advice.risk.red_list import red_list
from bayesdolphin.advice.risk.trajectory import trajectory
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.lotka import years_to_halve
from bayesdolphin.model.removals import todays
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.biology import Drivers
from bayesdolphin.results.findings.whole import Combined, ScenarioFindings

_Part = TypeVar("_Part")
_STATIONARY = 1 - 1e-12  # lambda of exactly 1 is no decline, however it rounds
_STAND_INS = {"lambda_with_effects": "lambda", "bycatch_latest": "bycatch"}
_DEATHS = {"bycatch", "bycatch_rate"}, {"other_deaths", "other_deaths_rate"}


def drawn_quantities(mixture: Mixture[Outcomes]) -> dict[str, Mixture[Array]]:
    """Those that every hypothesis has. One that states no deaths of some kind has none."""
    keys = dict.fromkeys(key for each in mixture for key in each.quantities)
    if _judged(mixture) is None:
        keys.pop("bearable_bycatch", None)
    own = mixture.map(_with_stand_ins) if mixture.is_pooled else mixture.map(lambda x: x.quantities)
    return {key: found for key in keys if (found := own.every(methodcaller("get", key)))}


def _with_stand_ins(outcomes: Outcomes) -> Mapping[str, Array]:
    drawn = outcomes.quantities
    absent = (key for keys in _DEATHS if not keys & drawn.keys() for key in keys)
    drawn = {**drawn, **dict.fromkeys(absent, np.zeros(outcomes.stock.draws))}
    return {**{key: drawn[x] for key, x in _STAND_INS.items() if x in drawn}, **drawn}


def _judged(mixture: Mixture[Outcomes]) -> Forecasts | None:
    """The forecasts, if all are held against one objective, in one unit."""
    forecasts = mixture.every(lambda x: x.judged)
    return forecasts if forecasts and forecasts.shared(lambda x: (x.objective, x.unit)) else None


def _projected(mixture: Mixture[Outcomes]) -> Forecasts | None:
    """The forecasts, if all have a future worth telling."""
    is_told = all(x.judged or todays(x.stock) or x.stock.other_deaths for x in mixture)
    return mixture.every(lambda x: x.forecast) if is_told else None


def weighed(mixture: Mixture[Outcomes]) -> Combined:
    """The chief figures. They need little that a forecast has released."""
    drawn, judged, projected = drawn_quantities(mixture), _judged(mixture), _projected(mixture)
    fished = drawn.get("lambda_with_bycatch")
    limits = (
        limit_finding(mixture.map(lambda x: (x.limits, x.exceeded)), key)
        for key in mixture.first.limits
    )
    return Combined(
        weights={},
        quantities={key: each.estimate(lambda x: x) for key, each in drawn.items()},
        decline=drawn["lambda"].chance(lambda x: x < _STATIONARY),
        decline_with_bycatch=fished.chance(lambda x: x < _STATIONARY) if fished else None,
        declining=projected.chance(lambda x: x.declining) if projected else None,
        limits=[each for each in limits if each],
        long_run=long_run(judged) if judged else None,
        prospects=recovery(judged) if judged else None,
        year=mixture.shared(lambda x: x.stock.model.year),
    )


def advise(mixture: Mixture[Outcomes]) -> ScenarioFindings:
    """The findings lack the scenario's name, keys, tables and methods, which no model knows."""
    chief, stocks, judged = weighed(mixture), mixture.map(lambda x: x.stock), _judged(mixture)
    fished, first = drawn_quantities(mixture).get("lambda_with_bycatch"), mixture.first
    is_one = not mixture.is_pooled

    def agreed(parts: Callable[[Stock], Iterable[_Part]]) -> list[_Part]:
        return stocks.shared(lambda x: list(parts(x))) or []

    def united(parts: Callable[[Stock], Iterable[_Part]]) -> list[_Part]:
        found = [part for each in stocks for part in parts(each)]
        return [part for place, part in enumerate(found) if part not in found[:place]]

    found = ScenarioFindings(
        name="",
        settings={},
        methods=[],
        inputs=[x for x in first.inputs if all(x in each.inputs for each in mixture)],
        tables=[],
        quantities=chief.quantities,
        decline=chief.decline,
        decline_with_bycatch=chief.decline_with_bycatch,
        declining=chief.declining,
        years_to_halve=fished.span(years_to_halve) if fished else None,
        main_limit=first.main_limit,
        limits=chief.limits,
        long_run=chief.long_run,
        nmin=mixture.shared(lambda x: nmin(x.stock.model, x.quantities.get("abundance"))),
        drivers=first.drivers if is_one else Drivers([], {}, [], None),
        contours=contour_panels(first.stock) if is_one else [],
        structure=[],
        compensation=compensation(first.stock) if is_one else None,
        bycatch_by_fleet=agreed(
            lambda x: (y for each in x.model.fishery.sources for y in each.by_year(x.values))
        ),
        fleets=fleet_shares(mixture, judged),
        other_deaths=agreed(other_causes),
        measures=united(measures),
        effects=united(effects),
        red_list=red_list(mixture, is_projected=_projected(mixture) is not None),
        observer_coverage=agreed(observer_coverage),
        life_table_weights=agreed(
            lambda x: life_table_weights(x, "life_table_weight" in first.fitted)
        ),
        year=chief.year,
        last_survey=stocks.shared(lambda x: x.model.calendar.last_survey),
        known_year=stocks.shared(lambda x: x.model.calendar.known),
        bycatch_years=agreed(lambda x: x.model.bycatch_years),
        data_years=united(lambda x: x.model.calendar.data),
        catch_limit_algorithm=mixture.shared(lambda x: x.iwc_limit),
        known_growth=stocks.shared(lambda x: x.known_growth),
    )
    found = _with_future(found, mixture)
    return replace(found, options=OptionAppraisal(mixture, judged).options(found))


def _with_future(found: ScenarioFindings, mixture: Mixture[Outcomes]) -> ScenarioFindings:
    judged, projected = _judged(mixture), _projected(mixture)
    if forecasts := mixture.every(lambda x: x.forecast):
        found = replace(found, trajectory=trajectory(forecasts, judged is not None))
    if projected is None:
        return found
    found = replace(found, plan=(plan := plan_of(projected)))
    if not (judged and found.long_run):
        return found
    limit = found.long_run.sustainable
    return replace(
        found,
        long_run=replace(found.long_run, with_linear_crowding=with_linear_crowding(judged, limit)),
        outlook=outlook(judged, plan, limit),
        prospects=prospects(judged),
        impact=impact(judged),
    )


def with_options(
    combined: Combined, mixture: Mixture[Outcomes], like: ScenarioFindings
) -> Combined:
    """The weighted scenarios' findings with their catch options. `like` lends its main limit."""
    if (judged := _judged(mixture)) is None:
        return combined
    found = replace(
        like,
        quantities=combined.quantities,
        limits=combined.limits,
        long_run=combined.long_run,
        plan=plan_of(judged),
    )
    return replace(combined, options=OptionAppraisal(mixture, judged).options(found))
