"""The array conventions that every formula here follows.

A parameter is a number or an array of draws. Anything by age has age as its last axis. A function
that takes `xp` is written once for both array modules: `numpy`, or `pytensor.tensor` for gradients.
"""

from collections.abc import Callable
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = Any
ArrayModule: TypeAlias = ModuleType


def by_age(parameter: Array, xp: ArrayModule = np) -> Array:
    """Give a parameter a last axis, so that it broadcasts against ages."""
    if isinstance(parameter, int | float):
        parameter = np.float64(parameter)  # PyTensor would narrow a plain number to float32
    return xp.expand_dims(parameter, -1)


def class_count(by_class: Array) -> int:
    """The length of the last axis, which a tensor keeps in its type."""
    return (by_class.type if hasattr(by_class, "type") else by_class).shape[-1]


def logistic(x: Array, xp: ArrayModule = np) -> Array:
    """1 / (1 + exp(-x)), without overflow."""
    return 1 / (1 + xp.exp(-xp.maximum(x, -300.0)))


def bisect(is_below_root: Callable[[Array], Array], low: Array, high: Array, steps: int) -> Array:
    """One root a draw, each to within `(high - low) / 2**steps`."""
    for _ in range(steps):
        middle = (low + high) / 2
        below = is_below_root(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2
