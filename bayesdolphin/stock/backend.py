"""The few operations that differ between NumPy draws and PyTensor graphs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.demography.schedule import Schedule

Values: TypeAlias = Mapping[str, Array]
"""Parameters by name. As NumPy arrays, their first axis is the draw, of length 1 if fixed."""

Step: TypeAlias = Callable[..., Array]


@dataclass(frozen=True)
class Backend:
    """An array module, and the two loops that it cannot express.

    Attributes:
        iterate: `iterate(step, start, inputs, constants)` applies `step(input, state,
            *constants)` along the last axis of `inputs`, and gives `start` and every later state.
    """

    xp: ArrayModule
    growth_rate: Callable[[Schedule], Array]
    iterate: Callable[[Step, Array, Array, list[Array]], Array]


def _iterate(step: Step, start: Array, inputs: Array, constants: list[Array]) -> Array:
    states = [start]
    for this_input in np.moveaxis(inputs, -1, 0):
        states.append(step(this_input, states[-1], *constants))
    return np.stack(np.broadcast_arrays(*states), axis=-1)


NUMPY = Backend(np, growth_rate, _iterate)


def take(values: Values, draws: slice | np.ndarray) -> dict[str, Array]:
    """Some of the draws; fixed values stay as they are."""
    return {name: value if len(value) == 1 else value[draws] for name, value in values.items()}


def spread(count: int, most: int) -> np.ndarray:
    """Indices of at most `most` draws, evenly spaced so that every chain has its part."""
    return np.arange(min(count, most)) * count // min(count, most)
