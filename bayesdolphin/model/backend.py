"""The few operations that differ between NumPy draws and PyTensor graphs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.demography.past import DrawsReplay, Past, Replay
from bayesdolphin.demography.schedule import Schedule
from bayesdolphin.model.distributions import Parametric

_BLOCK = 4096

Values: TypeAlias = Mapping[str, Array]
"""Parameters by name. As NumPy arrays, their first axis is the draw, of length 1 if fixed."""


@dataclass(frozen=True)
class Backend:
    """An array module, and what it cannot express: the loops for lambda and years, and priors."""

    xp: ArrayModule
    growth_rate: Callable[[Schedule], Array]
    replay: Callable[[Past], Replay]
    log_density: Callable[[Parametric, Array], Array]


NUMPY = Backend(np, growth_rate, DrawsReplay, Parametric.log_density)


def take(values: Values, draws: slice | np.ndarray) -> dict[str, Array]:
    """Some of the draws; fixed values stay as they are."""
    return {name: value if len(value) == 1 else value[draws] for name, value in values.items()}


def spread(count: int, most: int) -> np.ndarray:
    """Indices of at most `most` draws, evenly spaced so that every chain has its part."""
    return np.arange(min(count, most)) * count // min(count, most)


def in_blocks(count: int) -> Iterator[np.ndarray]:
    """Indices of all the draws, in runs short enough for arrays by age to fit in memory."""
    for start in range(0, count, _BLOCK):
        yield np.arange(start, min(start + _BLOCK, count))
