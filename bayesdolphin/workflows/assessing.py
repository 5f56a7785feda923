"""The main job: from an assessment to a result."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from bayesdolphin.advice.advising import Advice, advise
from bayesdolphin.advice.growth.quantities import quantities
from bayesdolphin.advice.scenarios import combined, contrast
from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.memory import Memory, remembered
from bayesdolphin.checks import catalogue
from bayesdolphin.checks.of_advice.undone_changes import change_undone
from bayesdolphin.checks.of_fit.learning import prior_sensitivity
from bayesdolphin.checks.of_fit.rival_models import model_comparison, shared_posterior
from bayesdolphin.demography.arrays import Array
from bayesdolphin.files.loading import Assessment
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.fit.diagnostics.cross_validation import compare_models
from bayesdolphin.fit.diagnostics.power_scaling import Reweighting
from bayesdolphin.fit.diagnostics.review import review
from bayesdolphin.fit.sampling.posterior import (
    Fit,
    fit_all,
    sampled_for,
)
from bayesdolphin.fit.sampling.samples import effective_size
from bayesdolphin.fit.sampling.stocks import completed, stock_of
from bayesdolphin.fit.users.matching import users_fits
from bayesdolphin.model.backend import spread
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.verdicts import Check, merged
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.results.storage import Stored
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

_SAMPLE = 1000


@dataclass(frozen=True)
class _Advised:
    """All that is worked out for one scenario. Nothing in it depends on any other.

    Attributes:
        sample: some of its draws, for checks that hold scenarios against each other.
        pairing: is equal for scenarios whose draws differ only in what they themselves change.
    """

    advice: Advice
    checks: list[Check]
    sample: Stock
    pairing: str
    is_sampled: bool
    seed: int

    def contrasted(self, reference: "_Advised") -> Advice:
        size = _sampled_size if self.is_sampled or reference.is_sampled else np.size
        difference = contrast(
            self.advice, reference.advice, self.pairing == reference.pairing, size
        )
        return replace(self.advice, findings=replace(self.advice.findings, contrast=difference))

    @functools.cached_property
    def prior(self) -> dict[str, Array]:
        """Draws of its main quantities under the priors alone."""
        with np.errstate(all="ignore"):
            stock = completed(self.sample.model, {}, self.sample.draws, self.seed)
            return quantities(stock, in_brief=True)


@dataclass
class RunSeries:
    """Runs that follow one another, as in the app. What they have in common is not redone.

    Attributes:
        preview: is given each run's findings before their draws are gathered.
    """

    preview: Callable[[Findings], None] = lambda findings: None
    memory: Memory = field(default_factory=Memory)
    known: dict[str, _Advised] = field(default_factory=dict)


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
    reviews, rankings = [review(fit) for fit in fits], compare_models(fits)
    adviser, worked_out = _Adviser(fits, draws, seed), dict[str, _Advised]()
    for number, scenario in enumerate(scenarios):
        progress(f"Working out {scenario.name}", 0.55 + 0.3 * number / len(scenarios))
        key = digest(scenario.identity, options)
        worked_out[key] = series.known.get(key) or adviser.advised(scenario)
    series.known, advised = worked_out, list(worked_out.values())
    stocks = [(scenario, each.sample) for scenario, each in zip(scenarios, advised, strict=True)]
    require_reachable_growth((scenario.name, stock) for scenario, stock in stocks)
    advice = [advised[0].advice, *(each.contrasted(advised[0]) for each in advised[1:])]
    checks = [check for each in advised for check in each.checks]
    checks += [x for pair in zip(fits, reviews, strict=True) for x in catalogue.of_fit(*pair)]
    checks += [x for ranking in rankings for x in model_comparison(ranking)]
    checks += change_undone(stocks, seed) + shared_posterior(assessment, fits)
    findings = Findings(
        provenance=provenance(assessment, options, [x.samples.values for x in fits if x.is_users]),
        draws=draws,
        scenarios=[each.findings for each in advice],
        fits=[each.findings for each in reviews],
        scores=[score for ranking in rankings for score in ranking],
        checks=merged(checks, len(scenarios)) + catalogue.of_file(assessment),
        combined=combined(advice),
    )
    series.preview(findings)
    priors = [each.prior for each in advised]
    return Stored(findings, result_tree(assessment, advice, priors, fits, reviews))


class _Adviser:
    """Works out one scenario at a time, from its own model and fits alone."""

    def __init__(self, fits: Sequence[Fit], draws: int, seed: int) -> None:
        self._fits, self._draws, self._seed = fits, draws, seed
        self._reweighting = functools.cache(Reweighting)

    def advised(self, scenario: Scenario) -> _Advised:
        fits = sampled_for(scenario.name, scenario.model, self._fits)
        stock = stock_of(scenario.model, fits, self._draws, self._seed)
        fitted = [parameter for fit in fits for parameter in fit.samples.values]
        size = _sampled_size if fits else np.size
        found = advise(stock, fitted, self._seed, size, is_pooled=bool(scenario.weight))
        found = replace(found, findings=scenario.described(found.findings, stock))
        checks = catalogue.of_advice(stock, found)
        if fits and not fits[0].is_users:  # her own likelihoods cannot be scaled
            leaning = self._reweighting(fits).examine(
                found.quantities["lambda"], found.exceeded, stock.fit_draws
            )
            checks += prior_sensitivity(leaning)
            found = replace(found, findings=replace(found.findings, power_scaling=leaning.table))
        return _Advised(
            advice=replace(found, forecast=None),  # it is large
            checks=catalogue.about([scenario.name], checks),
            sample=stock.take(spread(stock.draws, _SAMPLE)),
            pairing=digest([fit.samples.values for fit in fits], stock.kept),
            is_sampled=bool(fits),
            seed=self._seed,
        )


_sampled_size = remembered(2000)(effective_size)
"""Scenarios and runs have most series of draws in common, so each is measured once."""
