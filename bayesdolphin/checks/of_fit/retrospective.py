"""Whether earlier assessments, lacking the latest surveys, would have been biased one way."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import counted, percent
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit

WORST_RHO = 0.2


@check(
    level="serious",
    rule="Mohn's rho, over up to three withheld survey years, is beyond 0.2. If a refit has "
    "an R-hat of "
    "1.05, or over 1% of its draws diverge, a minor warning says so instead.",
    gist="Earlier assessments of this stock would have misjudged its size, and this one may "
    "do so too.",
    remedy="Look for unrecorded deaths, or a change in how the surveys were made.",
)
def retrospective(fit: Fit, review: Review) -> Iterator[Verdict]:
    if unsound := sum(not refit.has_sound_medians for refit in fit.samples.peels):
        yield raised(
            f"Of the {len(fit.samples.peels)} refits with later surveys withheld, {unsound} "
            f"did not "
            "converge, so they cannot show whether earlier assessments would have been biased.",
            is_serious=False,
            gist="Whether earlier assessments would have misjudged the stock could not be tested.",
        )
        return
    for series in (each for each in review.findings.series if each.peels):
        now = series.band.median
        rho = float(np.mean([then[-1] / now[len(then) - 1] - 1 for then in series.peels]))
        facts = (
            f"With up to {counted(len(series.peels), 'survey year')} withheld, abundance comes out "
            f"on average {percent(abs(rho), 0)} {'higher' if rho > 0 else 'lower'} than it now "
            f"seems (Mohn's rho {rho:+.2f})."
        )
        if abs(rho) <= WORST_RHO:
            yield passed(facts)
        else:
            yield raised(f"{facts} Today's estimate may be off in the same way.")
