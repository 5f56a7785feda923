"""Whether newly seen animals come back less often than known ones do (test 3.SR)."""

from collections.abc import Iterator

import numpy as np
from scipy import stats

from bayesdolphin.basics.wording import percent
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.evidence.sightings.likelihood import Sightings
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit

SIGNIFICANT = 0.025


@check(
    level="serious",
    rule="Newly seen animals come back less often than known ones (test 3.SR, one-sided at "
    "2.5%), and `transients` is off.",
    gist="Animals that only pass through are being counted as deaths.",
    bearing="higher_limit",
    remedy="Set `survival.sightings.transients = true`.",
)
def transients(fit: Fit, review: Review) -> Iterator[Verdict]:
    for sightings in (each for each in fit.target.likelihoods if isinstance(each, Sightings)):
        if (tested := _tested(sightings)) is None:
            continue
        new, known, p_value = tested
        facts = (
            f"Of newly seen animals, {percent(new, 0)} were seen in a later year, against "
            f"{percent(known, 0)} of those already known"
        )
        if p_value >= SIGNIFICANT:
            yield passed(f"{facts}. That is no sign of transients.")
        elif sightings.has_transients:
            yield passed(f"{facts}. The fit allows for such transients.")
        else:
            message = (
                f"{facts}. So some are transients, which pass through and never return. They count "
                "as deaths, and pull survival down. Set survival.sightings.transients = true."
            )
            yield raised(message)


def _tested(sightings: Sightings) -> tuple[float, float, float] | None:
    """The two shares seen again, and Cochran, Mantel and Haenszel's one-sided test of them.

    Animals are compared within a year, since later ones have had fewer chances.
    """
    (new_again, new), (known_again, known) = (
        sightings.margins[f"sightings_{kind}"] for kind in ("new", "known")
    )
    if not (both := (new > 0) & (known > 0)).any():
        return None
    new_again, new, known_again, known = (x[both] for x in (new_again, new, known_again, known))
    seen, share = new + known, (new_again + known_again) / (new + known)
    variance = (new * known * share * (1 - share) / (seen - 1)).sum()
    shortfall = (new * share - new_again).sum() / np.sqrt(variance) if variance else 0.0
    weights = new * known / seen
    shares = (np.average(x, weights=weights) for x in (new_again / new, known_again / known))
    return float(next(shares)), float(next(shares)), float(stats.norm.sf(shortfall))
