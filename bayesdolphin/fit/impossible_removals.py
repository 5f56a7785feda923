"""Finding, before any sampling, removals that no stock the priors allow could have borne."""

import numpy as np

from bayesdolphin.basics.wording import number
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.model.definition import Model

_TRIES = 1000
_FAR_TAIL = 1 - 1e-6


def impossible_removals(model: Model) -> str | None:
    """A sentence that says why they cannot be borne, and the mend; None if they can."""
    if (form := model.history) is None:
        return None
    size = model.parameters[form.size]
    read = (each for each in model.parameters.values() if each.name in form.reads)
    replay = form.replay(PriorDraws(_TRIES, seed=0).of(read), NUMPY)
    largest = np.atleast_1d(size.prior.quantile(_FAR_TAIL))
    depletion = replay.course(form.capacity_given(largest, replay)).depletion
    if (depletion[:, -1] > 0).any():
        return None
    emptied = form.timeline.first + int((depletion > 0).sum(axis=-1).max()) - 1
    needed = replay.capacity_for(np.ones(1), len(form.timeline.years) - 1)
    if form.reference_year is not None:
        needed = (
            needed * replay.course(needed).depletion[:, form.reference_year - form.timeline.first]
        )
    return (
        f"{size.key} is {size.stated_as}, but no stock that it allows can bear the removals in "
        f"{form.removals.note.file}: even the largest is emptied by {emptied}. With the other "
        f"priors as they are, it would have to be over about {number(np.nanmin(needed))}. Raise "
        "it, or check that the removals are in animals."
    )
