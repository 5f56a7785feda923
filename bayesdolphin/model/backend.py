"""The few operations that differ between NumPy draws and PyTensor graphs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.demography.past import DrawsReplay, Past, Replay
from bayesdolphin.demography.schedule import Schedule

Values: TypeAlias = Mapping[str, Array]
"""Parameters by name. As NumPy arrays, their first axis is the draw, of length 1 if fixed."""


@dataclass(frozen=True)
class Backend:
    """An array module, and the two loops that it cannot express: for lambda, and over years."""

    xp: ArrayModule
    growth_rate: Callable[[Schedule], Array]
    replay: Callable[[Past], Replay]


NUMPY = Backend(np, growth_rate, DrawsReplay)


def take(values: Values, draws: slice | np.ndarray) -> dict[str, Array]:
    """Some of the draws; fixed values stay as they are."""
    return {name: value if len(value) == 1 else value[draws] for name, value in values.items()}


def spread(count: int, most: int) -> np.ndarray:
    """Indices of at most `most` draws, evenly spaced so that every chain has its part."""
    return np.arange(min(count, most)) * count // min(count, most)
