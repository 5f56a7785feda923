"""The chances of the declines in criterion A of the IUCN Red List. No category is assigned."""

from functools import partial

import numpy as np

from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.demography.arrays import Array
from bayesdolphin.results.findings.projections import RedList

FALLS = (30, 50, 80)  # percent
FEWEST_YEARS, MOST_YEARS = 10, 100


def red_list(mixture: Mixture[Outcomes], is_projected: bool) -> RedList | None:
    """Each draw is followed for three of its own generations, along its path if it is projected.

    IUCN asks for the generation length of the undisturbed stock. That stock is stationary, so the
    mean age of its mothers is the cohort's.
    """
    needed = {"generation_time_cohort", *([] if is_projected else ["lambda_with_bycatch"])}
    if not all(needed <= each.quantities.keys() for each in mixture):
        return None

    def years(outcomes: Outcomes) -> Array:
        generation = np.nan_to_num(outcomes.quantities["generation_time_cohort"])
        return np.clip(3 * generation, FEWEST_YEARS, MOST_YEARS)

    def share_left(outcomes: Outcomes) -> Array:
        if is_projected and (forecast := outcomes.forecast):
            return _share_left(forecast.course.path, years(outcomes)[forecast.population.draws])
        return outcomes.quantities["lambda_with_bycatch"] ** years(outcomes)

    left = mixture.map(share_left)
    chances = {str(x): left.chance(partial(np.greater_equal, 1 - x / 100)) for x in FALLS}
    return RedList(chances, mixture.span(years), is_projected)


def _share_left(path: Array, years: Array) -> Array:
    """Of today's animals, after real-valued years. A stock that is empty today has none left."""
    draws, whole, part = np.arange(len(path)), years.astype(int), years % 1
    then = path[draws, whole] * (1 - part) + path[draws, whole + 1] * part
    return then / np.maximum(path[:, 0], 1e-300)
