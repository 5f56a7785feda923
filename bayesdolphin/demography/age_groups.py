"""Values given by age group, spread over single ages."""

from collections.abc import Sequence

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule


def membership(from_age: Sequence[int], classes: int) -> Array:
    """A (groups, classes) matrix of 0 and 1, for groups that start at the given ages.

    `by_group @ matrix` spreads values over ages; `by_age @ matrix.T` sums ages into groups.
    """
    group = np.searchsorted(from_age, np.arange(classes), side="right") - 1
    return (group == np.arange(len(from_age))[:, None]).astype(float)


def selectivity(vulnerability: Array, shares: Array, xp: ArrayModule = np) -> Array:
    """Vulnerability scaled to a mean of 1 over the population.

    An overall bycatch rate times this gives rates whose deaths add up to the bycatch.
    """
    mean = (vulnerability * shares).sum(axis=-1, keepdims=True)
    return xp.where(mean > 0, vulnerability / xp.maximum(mean, 1e-300), 1)
