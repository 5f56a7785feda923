"""Working out one scenario at a time, from its own models and fits alone."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from bayesdolphin.advice.advising import advise, weighed, with_options
from bayesdolphin.advice.growth.quantities import quantities
from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.advice.scenarios import ScenarioDraws, under_hypotheses
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.memory import remembered
from bayesdolphin.checks import catalogue
from bayesdolphin.checks.of_advice.limit_precision import limit_precision
from bayesdolphin.checks.of_fit.learning import prior_sensitivity
from bayesdolphin.demography.arrays import Array
from bayesdolphin.files.hypotheses import shares_of_belief
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.fit.diagnostics.power_scaling import Reweighting
from bayesdolphin.fit.sampling.posterior import Fit, sampled_for
from bayesdolphin.fit.sampling.samples import effective_size
from bayesdolphin.fit.sampling.stocks import completed, stock_of
from bayesdolphin.results.findings.verdicts import Check
from bayesdolphin.results.findings.whole import Combined, ScenarioFindings
from bayesdolphin.workflows.runs import require_countable

_sampled_size = remembered(2000)(effective_size)
"""Scenarios and runs have most series of draws in common, so each is measured once."""


@dataclass(frozen=True)
class Advised:
    """All that is worked out for one scenario.

    Attributes:
        pairing: is equal for scenarios whose draws differ only in what they themselves change.
        hypothesis: its outcomes, if it has a weight. They are to be pooled with the others'.
    """

    findings: ScenarioFindings
    draws: ScenarioDraws
    checks: list[Check]
    pairing: str
    hypothesis: Outcomes | None
    seed: int

    def contrasted(self, reference: "Advised") -> ScenarioFindings:
        is_sampled = _sampled_size in (*self.draws.samples.sizes, *reference.draws.samples.sizes)
        size = _sampled_size if is_sampled else np.size
        difference = self.draws.contrast(reference.draws, self.pairing == reference.pairing, size)
        return replace(self.findings, contrast=difference)

    @functools.cached_property
    def prior(self) -> dict[str, Array]:
        """Draws of its main quantities under the priors alone."""
        with np.errstate(all="ignore"):
            own = self.draws.samples.map(
                lambda x: quantities(completed(x.model, {}, x.draws, self.seed), in_brief=True)
            )
        shared = (key for key in own.first if all(key in each for each in own))
        return {key: own.picked(itemgetter(key)) for key in shared}


class Adviser:
    def __init__(self, fits: Sequence[Fit], draws: int, seed: int) -> None:
        self._fits, self._draws, self._seed = fits, draws, seed
        self._reweighting = functools.cache(Reweighting)

    def advised(self, scenario: Scenario) -> Advised:
        fits = [sampled_for(each.name, each.model, self._fits) for each in scenario.parts]
        laid_over = [x for each in scenario.variants if (x := each.laid_over)]
        mixture = Mixture(
            tuple(map(self._outcomes, scenario.parts, fits)),
            tuple(each.weight for each in laid_over) or (1.0,),
            tuple(_sampled_size if each else np.size for each in fits),
        )
        found = scenario.described(advise(mixture), [each.stock for each in mixture])
        if laid_over:
            names = (each.hypothesis for each in laid_over)
            found = replace(found, under_hypotheses=under_hypotheses(mixture, names))
        checks = limit_precision(found.long_run, self._draws, "the limit")
        for outcomes, its_fits in zip(mixture, fits, strict=True):
            checks += catalogue.of_advice(outcomes.stock, outcomes)
            if its_fits and not its_fits[0].is_users:  # her own likelihoods cannot be scaled
                leaning = self._reweighting(its_fits).examine(
                    outcomes.quantities["lambda"], outcomes.exceeded, outcomes.stock.fit_draws
                )
                checks += prior_sensitivity(leaning)
                found = found if laid_over else replace(found, power_scaling=leaning.table)
        if forecast := mixture.first.forecast:
            forecast.release()
        drawn_by = [[fit.samples.values for fit in each] for each in fits]
        kept = [each.stock.kept for each in mixture]
        return Advised(
            findings=found,
            draws=ScenarioDraws.of(mixture),
            checks=catalogue.about([scenario.name], checks),
            pairing=digest(drawn_by, kept, [each[1:] for each in laid_over]),
            hypothesis=mixture.first if scenario.weight else None,
            seed=self._seed,
        )

    def _outcomes(self, part: Scenario, fits: Sequence[Fit]) -> Outcomes:
        stock = stock_of(part.model, fits, self._draws, self._seed)
        require_countable(part.name, stock)
        return Outcomes.of(stock, [name for fit in fits for name in fit.samples.values], self._seed)


def weighed_together(advised: Sequence[Advised]) -> Combined | None:
    """The scenarios that have weights, as one answer."""
    rivals = {x.findings.name: (x.hypothesis, x) for x in advised if x.hypothesis}
    weights = {name: each.findings.weight or 0.0 for name, (_, each) in rivals.items()}
    if not (shares := shares_of_belief(weights)):
        return None
    mixture = Mixture(
        tuple(rivals[name][0] for name in shares),
        tuple(weights[name] for name in shares),
        tuple(rivals[name][1].draws.samples.sizes[0] for name in shares),
    )
    most_believed = rivals[next(iter(shares))][1].findings
    return with_options(replace(weighed(mixture), weights=weights), mixture, most_believed)
