"""Whether the sampler worked (Vehtari et al. 2021)."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import chance, counted
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.samples import LEAST_ESS, WORST_RHAT

_DISTRUST = "Do not rely on these results"


@check(
    level="fail",
    rule="R-hat is 1.01 or more.",
    gist="The calculation did not settle on one answer.",
    remedy="Ask for more draws. If that does not help, narrow the priors that are very wide.",
)
def rhat(fit: Fit, review: Review) -> Iterator[Verdict]:
    if worst := max(fit.samples.convergence, key=lambda each: each.rhat, default=None):
        chains = f"In the fit to {fit.target.label}, the chains"
        if worst.rhat < WORST_RHAT:
            yield passed(f"{chains} agree: the largest R-hat is {worst.rhat:.3f}.")
        else:
            yield raised(
                f"{chains} disagree: R-hat of {worst.name} is {worst.rhat:.3f}, and should be "
                f"under {WORST_RHAT}. {_DISTRUST}; ask for more draws."
            )


@check(
    level="fail",
    rule="The bulk or tail effective sample size is under 400.",
    gist="The calculation gave too few usable draws.",
    remedy="Ask for more draws.",
)
def ess(fit: Fit, review: Review) -> Iterator[Verdict]:
    if sizes := {x.name: min(x.ess_bulk, x.ess_tail) for x in fit.samples.convergence}:
        name, size = min(sizes.items(), key=lambda each: each[1])
        opening = f"In the fit to {fit.target.label},"
        if size >= LEAST_ESS:
            yield passed(f"{opening} every parameter has at least {size:,.0f} effective draws.")
        else:
            yield raised(
                f"{opening} {name} has only {size:,.0f} effective draws, and needs {LEAST_ESS}. "
                f"{_DISTRUST}; ask for more draws."
            )


@check(
    level="fail",
    rule="The sampler has any divergence.",
    gist="The calculation may have missed some of the possibilities.",
    remedy="Look for priors that are very wide, or at odds with the data.",
)
def divergences(fit: Fit, review: Review) -> Iterator[Verdict]:
    opening = f"In the fit to {fit.target.label}, the sampler had"
    if count := fit.samples.divergences:
        yield raised(
            f"{opening} {counted(count, 'divergence')}, so it may have missed part of the "
            f"posterior. {_DISTRUST}; look for priors that are very wide or at odds with the data."
        )
    elif "diverging" in fit.samples.stats:
        yield passed(f"{opening} no divergences.")


@check(
    level="minor",
    rule="Over 1% of the draws were cut short at the sampler's greatest tree depth.",
    gist="The calculation explored some inputs only slowly.",
    bearing="nothing",
    remedy="If R-hat and the effective sample size pass, the results hold. Narrower priors help.",
)
def tree_depth(fit: Fit, review: Review) -> Iterator[Verdict]:
    if "maxdepth_reached" in fit.samples.stats:
        share = float(fit.samples.stats["maxdepth_reached"].mean())
        facts = (
            f"In the fit to {fit.target.label}, {chance(share)} of the draws reached the "
            f"greatest tree depth."
        )
        yield raised(facts) if share > 0.01 else passed(facts)
