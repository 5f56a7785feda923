"""The main job: from an assessment to a result."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from bayesdolphin.advice.advising import Advice, advise
from bayesdolphin.advice.scenarios import combined, contrast
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.memory import Memory, remembered
from bayesdolphin.checks import catalogue
from bayesdolphin.checks.of_fit.learning import prior_sensitivity
from bayesdolphin.checks.of_fit.rival_models import model_comparison
from bayesdolphin.files.assessment import Assessment, Scenario
from bayesdolphin.fit.diagnostics.cross_validation import compare_models
from bayesdolphin.fit.diagnostics.power_scaling import Reweighting
from bayesdolphin.fit.diagnostics.review import review
from bayesdolphin.fit.sampling.posterior import (
    Fit,
    fit_all,
    stocks_of,
)
from bayesdolphin.fit.sampling.samples import effective_size
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.spans import EffectiveSize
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
)

_Advised: TypeAlias = tuple[Advice, list[Check]]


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
    assessment: Assessment, *, draws: int = 4000, seed: int = 1, cache: bool = True
) -> Result:
    """Fit what has data, draw the rest from its priors, and work out the advice.

    Args:
        assessment: what `load` returned.
        draws: the total over four chains, rounded up to a multiple of four.
        seed: the same file, seed and versions give the same numbers.
        cache: whether to reuse, and keep, fits of the same model to the same data.
    """
    if not isinstance(assessment, Assessment):
        raise InputError("assess takes a loaded assessment: assess(load(path)).")
    return Result(run(assessment, Options(draws, seed, cache)))


def run(
    assessment: Assessment,
    options: Options,
    progress: Progress = quiet,
    series: RunSeries | None = None,
) -> Stored:
    series = series or RunSeries()
    with series.memory.in_use():
        return _run(assessment, options, progress, series)


def _run(assessment: Assessment, options: Options, progress: Progress, series: RunSeries) -> Stored:
    draws, seed, scenarios = options.total_draws, int(options.seed), assessment.scenarios
    require_memory(assessment, draws)
    require_possible(assessment)
    fits = fit_all(
        assessment.models, draws, seed, options.cache, lambda doing: progress(doing, 0.1)
    )
    progress("Checking the fits", 0.5)
    reviews, rankings = [review(fit) for fit in fits], compare_models(fits)
    adviser = _Adviser(fits, seed)
    advice, checks, worked_out = list[Advice](), list[Check](), dict[str, _Advised]()
    weighted = [each.name for each in scenarios if each.weight is not None]
    stocks = stocks_of(assessment.models, fits, draws, seed, weighted)
    for scenario, stock in zip(scenarios, stocks, strict=True):
        progress(f"Working out {scenario.name}", 0.55 + 0.3 * len(advice) / len(scenarios))
        key = digest(scenario.identity, stock.fit_draws, stock.known_growth, options)
        worked_out[key] = series.known.get(key) or adviser.advised(scenario, stock)
        found, its_checks = worked_out[key]
        advice.append(adviser.contrasted(found, advice[0]) if advice else found)
        checks += its_checks
    series.known = worked_out
    checks += [x for pair in zip(fits, reviews, strict=True) for x in catalogue.of_fit(*pair)]
    checks += [x for ranking in rankings for x in model_comparison(ranking)]
    findings = Findings(
        provenance=provenance(assessment, options),
        draws=draws,
        scenarios=[each.findings for each in advice],
        fits=[each.findings for each in reviews],
        scores=[score for ranking in rankings for score in ranking],
        checks=merged(checks, len(scenarios)) + catalogue.of_file(assessment),
        combined=combined(advice),
    )
    series.preview(findings)
    return Stored(findings, result_tree(assessment, advice, fits, reviews, draws))


class _Adviser:
    """Works out one scenario at a time, from the fits that they share."""

    def __init__(self, fits: Sequence[Fit], seed: int) -> None:
        self._fits, self._seed = fits, seed
        self._reweighting = functools.cache(Reweighting)

    def _sampled(self, scenario: str) -> tuple[Fit, ...]:
        return tuple(fit for fit in self._fits if scenario in fit.scenarios and fit.samples.values)

    def _size(self, *scenarios: str) -> EffectiveSize:
        return _sampled_size if any(map(self._sampled, scenarios)) else np.size

    def advised(self, scenario: Scenario, stock: Stock) -> _Advised:
        name = scenario.name
        fitted = [parameter for fit in self._sampled(name) for parameter in fit.samples.values]
        found = advise(stock, fitted, self._seed, self._size(name), bool(scenario.weight))
        found = replace(found, findings=scenario.described(found.findings, stock))
        checks = catalogue.about([name], catalogue.of_advice(stock, found))
        if own := self._sampled(name):
            leaning = self._reweighting(own).examine(
                found.quantities["lambda"], found.exceeded, stock.fit_draws
            )
            checks += catalogue.about([name], prior_sensitivity(leaning))
            found = replace(found, findings=replace(found.findings, power_scaling=leaning.table))
        return replace(found, forecast=None), checks  # it is large

    def contrasted(self, found: Advice, reference: Advice) -> Advice:
        names = found.findings.name, reference.findings.name
        has_same_fits = self._sampled(names[0]) == self._sampled(names[1])
        is_paired = has_same_fits and np.array_equal(found.fit_draws, reference.fit_draws)
        difference = contrast(found, reference, is_paired, self._size(*names))
        return replace(found, findings=replace(found.findings, contrast=difference))


_sampled_size = remembered(2000)(effective_size)
"""Scenarios and runs have most series of draws in common, so each is measured once."""
