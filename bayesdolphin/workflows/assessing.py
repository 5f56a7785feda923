"""The main job: from an assessment to a result."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.memory import Memory
from bayesdolphin.checks import catalogue
from bayesdolphin.checks.of_advice.limit_precision import limit_precision
from bayesdolphin.checks.of_advice.undone_changes import change_undone
from bayesdolphin.checks.of_fit.rival_models import model_comparison, shared_posterior
from bayesdolphin.files.loading import Assessment
from bayesdolphin.fit.diagnostics.cross_validation import compare_models
from bayesdolphin.fit.diagnostics.review import review
from bayesdolphin.fit.sampling.posterior import (
    Fit,
    fit_all,
)
from bayesdolphin.fit.users.matching import users_fits
from bayesdolphin.results.findings.judgement import with_doubts
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.results.storage import Stored
from bayesdolphin.workflows.adviser import Advised, Adviser, weighed_together
from bayesdolphin.workflows.result import Result
from bayesdolphin.workflows.result_tree import result_tree
from bayesdolphin.workflows.runs import (
    Options,
    Progress,
    provenance,
    quiet,
    require_memory,
    require_possible,
    require_reachable_growth,
)


@dataclass
class RunSeries:
    """Runs that follow one another, as in the app. What they have in common is not redone.

    Attributes:
        preview: is given each run's findings before their draws are gathered.
    """

    preview: Callable[[Findings], None] = lambda findings: None
    memory: Memory = field(default_factory=Memory)
    known: dict[str, Advised] = field(default_factory=dict)


def assess(
    assessment: Assessment,
    *,
    draws: int | None = None,
    seed: int = 1,
    cache: bool = True,
    posterior: Any = None,
) -> Result:
    """Fit what has data, draw the rest from its priors, and work out the advice.

    Args:
        assessment: what `load` returned.
        draws: the total over four chains, rounded up to a multiple of four. By default 4,000, or
            all that `posterior` has.
        seed: the same file, seed and versions give the same numbers.
        cache: whether to reuse, and keep, fits of the same model to the same data.
        posterior: your own draws of `build_model`, however you extended and sampled it, as ArviZ's
            data or as a mapping of such by scenario. Nothing is then fitted here.
    """
    if not isinstance(assessment, Assessment):
        raise InputError("assess takes a loaded assessment: assess(load(path)).")
    options = Options(Options.draws if draws is None else draws, seed, cache)
    if posterior is None:
        return Result(run(assessment, options))
    most = largest.DRAWS if draws is None else options.total_draws
    fits = users_fits(assessment.models, posterior, most, int(seed))
    return Result(run(assessment, replace(options, draws=fits[0].draws), fits=fits))


def run(
    assessment: Assessment,
    options: Options,
    progress: Progress = quiet,
    series: RunSeries | None = None,
    fits: list[Fit] | None = None,
) -> Stored:
    """`fits` are the user's own, if she has any."""
    series = series or RunSeries()
    with series.memory.in_use():
        return _run(assessment, options, progress, series, fits)


def _run(
    assessment: Assessment,
    options: Options,
    progress: Progress,
    series: RunSeries,
    fits: list[Fit] | None,
) -> Stored:
    draws, seed, scenarios = options.total_draws, int(options.seed), assessment.scenarios
    require_memory(assessment, draws)
    if fits is None:
        require_possible(assessment)
        fits = fit_all(
            assessment.models, draws, seed, options.cache, lambda doing: progress(doing, 0.1)
        )
    progress("Checking the fits", 0.5)
    reported = [replace(x, scenarios=list(assessment.reported_as(x.scenarios))) for x in fits]
    reviews, rankings = [review(fit) for fit in reported], compare_models(fits)
    adviser, worked_out = Adviser(fits, draws, seed), dict[str, Advised]()
    for number, scenario in enumerate(scenarios):
        progress(f"Working out {scenario.name}", 0.55 + 0.3 * number / len(scenarios))
        key = digest(scenario.identity, options)
        worked_out[key] = series.known.get(key) or adviser.advised(scenario)
    series.known, advised = worked_out, list(worked_out.values())
    stocks = list(zip(assessment.parts, (x for y in advised for x in y.draws.samples), strict=True))
    require_reachable_growth((part.name, stock) for part, stock in stocks)
    together = weighed_together(advised)
    checks = [check for each in advised for check in each.checks]
    checks += [x for pair in zip(reported, reviews, strict=True) for x in catalogue.of_fit(*pair)]
    checks += [x for ranking in rankings for x in model_comparison(ranking)]
    checks += change_undone(stocks, seed) + shared_posterior(assessment, fits)
    if together:
        checks += limit_precision(together.long_run, draws, "the scenarios' joint limit")
    findings = Findings(
        provenance=provenance(assessment, options, [x.samples.values for x in fits if x.is_users]),
        draws=draws,
        scenarios=[advised[0].findings, *(each.contrasted(advised[0]) for each in advised[1:])],
        fits=[each.findings for each in reviews],
        scores=[score for ranking in rankings for score in ranking],
        checks=catalogue.gathered(checks, assessment) + catalogue.of_file(assessment),
        combined=together,
    )
    series.preview(findings := with_doubts(findings))
    posteriors, priors = [x.draws.quantities for x in advised], [x.prior for x in advised]
    return Stored(findings, result_tree(assessment, posteriors, priors, fits, reviews))
