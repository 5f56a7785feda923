"""All the advice on one model, gathered."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bayesdolphin.advice.growth.compensation import compensation
from bayesdolphin.advice.growth.contours import contour_panels
from bayesdolphin.advice.growth.drivers import drivers
from bayesdolphin.advice.growth.quantities import quantities
from bayesdolphin.advice.recorded_inputs import inputs, life_table_weights
from bayesdolphin.advice.risk.coverage import observer_coverage
from bayesdolphin.advice.risk.fleet_shares import fleet_shares, other_causes
from bayesdolphin.advice.risk.forecast import Bearable, Forecast
from bayesdolphin.advice.risk.limits import Threshold, leading_limit, nmin, thresholds
from bayesdolphin.advice.risk.options import OptionAppraisal
from bayesdolphin.advice.risk.outlook import declines, long_run, outlook, plan_of
from bayesdolphin.advice.risk.prospects import measures, prospects, years_to_recovery
from bayesdolphin.advice.risk.red_list import red_list
from bayesdolphin.advice.risk.trajectory import trajectory
from bayesdolphin.advice.rules.records import iwc_limit
from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.lotka import years_to_halve
from bayesdolphin.model.population import Population
from bayesdolphin.model.removals import NO_REMOVALS, todays
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.spans import EffectiveSize, chance, estimate, span
from bayesdolphin.results.findings.whole import ScenarioFindings

_STATIONARY = 1 - 1e-12  # lambda of exactly 1 is no decline, however it rounds


@dataclass(frozen=True)
class Advice:
    """A scenario's findings, with the draws behind them.

    Attributes:
        plan_multiple, years_to_recovery: how many times its plan each draw can bear, and when it
            recovers. Only a weighted scenario keeps them, for pooling.
    """

    findings: ScenarioFindings
    quantities: Mapping[str, Array]
    limits: Mapping[str, Threshold]
    exceeded: Mapping[str, Array]
    bearable: Bearable | None
    forecast: Forecast | None
    fit_draws: Array
    plan_multiple: Array | None = None
    years_to_recovery: Array | None = None


def advise(
    stock: Stock, fitted: Collection[str], seed: int, size: EffectiveSize, is_pooled: bool
) -> Advice:
    """The findings lack the scenario's name, keys, tables and methods, which no model knows.

    Args:
        fitted: the parameters that data informed.
        is_pooled: whether it is one of several hypotheses, which are to be weighed together.
    """
    model, drawn, iwc = stock.model, quantities(stock), iwc_limit(stock)
    limits = {each.key: each for each in thresholds(model, drawn, iwc)}
    exceeded = {key: x for key, each in limits.items() if (x := each.exceeded(drawn)) is not None}
    main = leading_limit(model.management, exceeded)
    is_placed = model.projection.is_requested or model.history or model.responding
    forecast = Forecast(stock, seed) if is_placed else None
    judged = forecast if model.projection.is_requested else None
    ahead = _ahead(forecast, drawn, size) if forecast else {}
    fished = drawn.get("lambda_with_bycatch")
    findings = ScenarioFindings(
        name="",
        settings={},
        methods=[],
        inputs=list(inputs(model, {name: stock.values[name] for name in fitted})),
        tables=[],
        quantities={name: estimate(x, _median_size(x, size)) for name, x in drawn.items()},
        decline=chance(drawn["lambda"] < _STATIONARY, size),
        decline_with_bycatch=None if fished is None else chance(fished < _STATIONARY, size),
        years_to_halve=None if fished is None else span(years_to_halve(fished)),
        main_limit=main,
        limits=[each.finding(drawn, size) for each in limits.values()],
        nmin=nmin(model, drawn.get("abundance")),
        drivers=drivers(stock, drawn, limits.get(main), _unborne(judged) if judged else None),
        contours=contour_panels(stock),
        structure=[],
        compensation=compensation(stock),
        bycatch_by_fleet=[x for each in model.fishery.sources for x in each.by_year(stock.values)],
        fleets=fleet_shares(stock, judged, limits.get(main)),
        other_deaths=list(other_causes(stock)),
        measures=list(measures(stock)),
        red_list=red_list(drawn, None, size),
        observer_coverage=observer_coverage(stock),
        life_table_weights=list(life_table_weights(stock, "life_table_weight" in fitted)),
        year=model.year,
        last_survey=model.last_survey,
        catch_limit_algorithm=iwc,
        known_growth=stock.known_growth,
    )
    findings = replace(findings, **ahead)
    findings = replace(
        findings, options=OptionAppraisal(stock, limits, judged, size).options(findings)
    )
    bearable = judged.bearable if judged else None
    pooled = (
        (judged.bearable_multiple(judged.plan), years_to_recovery(judged))
        if judged and is_pooled
        else ()
    )
    return Advice(findings, drawn, limits, exceeded, bearable, judged, stock.fit_draws, *pooled)


def _ahead(forecast: Forecast, drawn: dict[str, Array], size: EffectiveSize) -> dict[str, Any]:
    """The findings that come of projecting the plan. Its quantities are added to `drawn`."""
    stock, population, years = forecast.stock, forecast.population, forecast.objective.years
    futures, found = [], dict[str, Any]()
    if stock.model.projection.is_requested or todays(stock) or stock.other_deaths:
        path = forecast.course.path[:, : years + 1]
        found["plan"], found["declining"] = plan_of(forecast), chance(declines(path), size)
        found["red_list"] = red_list(drawn, (population.draws, forecast.course.path), size)
    if stock.model.projection.is_requested:
        futures = [path, _unfished(population, years)]
        found["outlook"] = outlook(forecast, futures[0], futures[1], size)
        found["long_run"] = long_run(forecast, size)
        drawn["bearable_bycatch"] = forecast.bearable.amount
        drawn["final_depletion"] = np.full(stock.draws, np.nan if len(path) > 1 else path[0, -1])
        drawn["final_depletion"][population.draws] = path[:, -1]
        found["prospects"] = prospects(forecast, path, size)
    return found | {"trajectory": trajectory(stock.take(population.draws), *futures)}


@remembered(2)
def _unfished(population: Population, years: int) -> Array:
    return population.course(*population.scaled(NO_REMOVALS), years).path


def _unborne(forecast: Forecast) -> Array:
    """Each draw's bycatch once its plan has run its course, less what it can bear."""
    plan, bearable = forecast.plan, forecast.bearable
    lasting, abundance = plan.total[-1], forecast.stock.values.get("abundance")
    is_in_animals = plan.is_rate and bearable.unit == "animals"
    return lasting * (abundance if is_in_animals else 1) - bearable.amount


def _median_size(draws: Array, size: EffectiveSize) -> float:
    known = ~np.isnan(draws)
    return size(draws > np.median(draws[known])) * known.mean() if known.any() else 0.0
