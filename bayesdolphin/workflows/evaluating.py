"""Management strategy trials for an assessment."""

from collections.abc import Callable
from functools import partial
from typing import Any

from bayesdolphin.advice.rules.trade_offs import trade_off
from bayesdolphin.advice.rules.trials import TRIALS, WADE_DEPLETION, Trial
from bayesdolphin.basics.errors import InputError
from bayesdolphin.checks.catalogue import of_file, of_fit, of_stock
from bayesdolphin.demography.compiled import using_cores
from bayesdolphin.files.loading import Assessment
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.fit.diagnostics.review import review
from bayesdolphin.fit.sampling.posterior import fit_all, sampled_for
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.studies import Evaluation
from bayesdolphin.results.findings.verdicts import Check, merged
from bayesdolphin.results.summary_files import csv_bytes, strict_json
from bayesdolphin.workflows.runs import (
    Options,
    Progress,
    provenance,
    require_memory,
    require_possible,
)
from bayesdolphin.workflows.workers import Workers

FILES = ("evaluation.html", "evaluation.json", "evaluation.csv")


def evaluate(
    assessment: Assessment, scenario: str | None, seed: int, workers: Workers, progress: Progress
) -> Evaluation:
    chosen = assessment.scenario(scenario)
    settings, projection = chosen.model.evaluation, chosen.model.projection
    if chosen.model.effects and settings.population != "stock":
        raise InputError(
            f"{assessment.file_name}: evaluation.population is logistic, which has no births or "
            'ages for [effects] to strike. Set it to "stock".'
        )
    options = Options(max(2 * settings.simulations, Options.draws), seed)
    stock, checks = None, list[Check]()
    if settings.population == "stock":
        with using_cores(workers.cores):
            stock, checks = _stock(assessment, chosen, options, progress)
    trials = [
        Trial(name, survey_cv, chosen.model, stock, seed)
        for survey_cv in dict.fromkeys(settings.survey_cv)
        for name in dict.fromkeys(settings.trials or TRIALS)
    ]
    progress("Running the trials", 0.1)
    leading = next((each for each in trials if each.name == "base"), trials[0])
    kinds = [True, False] if leading.algorithm else [False]
    tasks: list[Callable[[], Any]] = [partial(trade_off, leading, kind) for kind in kinds]
    tasks += [leading.constant_limit, *(each.run for each in trials)]
    done = workers.run(tasks, lambda share: progress("Running the trials", share))
    trade_offs, (constant, *outcomes) = done[: len(kinds)], done[len(kinds) :]
    start = f"{settings.depletion or WADE_DEPLETION:g} of carrying capacity"
    if stock is None:
        population = f"a logistic population with rmax {settings.rmax:g}, starting at {start}"
    else:
        is_own = settings.depletion is None and "depletion" in stock.values
        model = "age-structured" if stock.model.has_ages else "logistic"
        population = (
            f"the stock's own {model} draws, starting at "
            f"{'its depletion today' if is_own else start}"
        )
    return Evaluation(
        provenance=provenance(assessment, options),
        scenario=chosen.name,
        population=population,
        years=projection.years,
        simulations=settings.simulations,
        objective_depletion=projection.level,
        objective_probability=projection.probability,
        trials=outcomes,
        checks=checks,
        is_own_stock=stock is not None,
        unit="animals" if stock and "abundance" in stock.values else "share_of_capacity",
        survey_interval=TRIALS[leading.name].survey_interval or settings.survey_interval,
        constant_limit=constant,
        tries_algorithm=leading.algorithm is not None,
        trade_offs=[each for each in trade_offs if each],
    )


def _stock(
    assessment: Assessment, chosen: Scenario, options: Options, progress: Progress
) -> tuple[Stock, list[Check]]:
    """The same draws as `assess` makes, and the checks that bear on them."""
    draws, seed, name = options.total_draws, options.seed, chosen.name
    require_memory(assessment, draws)
    require_possible(assessment)
    fits = fit_all(
        {name: chosen.model}, draws, seed, options.cache, lambda doing: progress(doing, 0)
    )
    stock = stock_of(chosen.model, sampled_for(name, chosen.model, fits), draws, seed)
    if stock.rmax is None:
        raise InputError(
            f"{assessment.file_name}: survival includes a bycatch of unknown rate, so rmax is "
            "unknown."
        )
    checks = [check for fit in fits for check in of_fit(fit, review(fit))]
    checks += of_stock(stock)
    checks += [check for check in of_file(assessment) if check.is_about(chosen.reported_as)]
    return stock, merged(checks, scenarios=0)


def output_files(found: Evaluation) -> dict[str, bytes]:
    from bayesdolphin.report.evaluation.page import evaluation_page

    header = (
        "trial",
        "survey_cv",
        "rule",
        "chance",
        "error",
        "final_q05",
        "final_median",
        "final_q95",
        "catch",
        "catch_in_animals",
        "jump",
    )
    rows = (
        (
            trial.trial,
            trial.survey_cv,
            x.rule,
            *vars(x.meets_objective).values(),
            *vars(x.final_depletion).values(),
            x.catch,
            x.catch_in_animals,
            x.jump,
        )
        for trial in found.trials
        for x in trial.outcomes
    )
    contents = evaluation_page(found).encode(), strict_json(found), csv_bytes(header, rows)
    return dict(zip(FILES, contents, strict=True))
