"""Scenarios held against one another."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from operator import methodcaller

from bayesdolphin.advice.advising import drawn_quantities
from bayesdolphin.advice.growth.contributions import contributions
from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.advice.risk.advised_limit import constant_limit
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.backend import spread
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.decisions import UnderHypothesis
from bayesdolphin.results.findings.risk import Contrast
from bayesdolphin.results.findings.spans import EffectiveSize, chance, span

_COMPARED = ("lambda", "rmax", "lambda_with_bycatch", "bycatch", "bycatch_rate", "final_depletion")
_SAMPLE = 1000


@dataclass(frozen=True)
class ScenarioDraws:
    """What is kept of a scenario's draws, to store them and to compare them with another's.

    Attributes:
        samples: some draws of each of its models.
    """

    quantities: Mapping[str, Array]
    exceeded: Mapping[str, Array]
    samples: Mixture[Stock]

    @classmethod
    def of(cls, mixture: Mixture[Outcomes]) -> "ScenarioDraws":
        over = mixture.map(lambda x: x.exceeded)
        exceeded = {
            key: found for key in over.first if (found := over.every(methodcaller("get", key)))
        }
        return cls(
            {key: each.picked(lambda x: x) for key, each in drawn_quantities(mixture).items()},
            {key: each.picked(lambda x: x) for key, each in exceeded.items()},
            mixture.map(lambda x: x.stock.take(spread(x.stock.draws, _SAMPLE))),
        )

    def contrast(
        self, reference: "ScenarioDraws", is_paired: bool, size: EffectiveSize
    ) -> Contrast:
        """This scenario less the reference, draw by draw."""
        these, those = self.quantities, reference.quantities
        differences = {x: span(these[x] - those[x]) for x in _COMPARED if x in these and x in those}
        if (struck := "lambda_with_effects") in {*these, *those}:
            ours, theirs = (each.get(struck, each["lambda"]) for each in (these, those))
            differences[struck] = span(ours - theirs)
        exceedance = {
            key: chance(over.astype(float) - reference.exceeded[key], size)
            for key, over in self.exceeded.items()
            if key in reference.exceeded
        }
        is_faster = chance(these["lambda"] > those["lambda"] + 1e-12, size)
        # Their schedules are large, so they are worked out on copies, and not kept.
        parts = contributions(*(each.samples.map(replace) for each in (self, reference)))
        by_rate = {rate: span(x) for rate, x in parts.items()}
        return Contrast(differences, is_faster, exceedance, is_paired, by_rate)


def under_hypotheses(mixture: Mixture[Outcomes], names: Iterable[str]) -> list[UnderHypothesis]:
    found = []
    for name, share, size, each in zip(names, mixture.shares, mixture.sizes, mixture, strict=True):
        limit, missed = None, each.exceeded.get(each.main_limit)
        if forecast := each.judged:
            limit = constant_limit(Mixture((forecast,), sizes=(size,)))
            missed = ~forecast.meets_plan
        risk = None if missed is None else chance(missed, size)
        found.append(UnderHypothesis(name, share, span(each.growth_with_effects), limit, risk))
    return found
