"""Goujon & Gascuel's density dependence, in which named parameters move towards their limits."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.demography.density import respond
from bayesdolphin.demography.lotka import net_reproductive_rate
from bayesdolphin.demography.schedule import Schedule
from bayesdolphin.model.backend import Values
from bayesdolphin.model.biology import FIRST_BIRTH, FIRST_BIRTH_AT_CAPACITY
from bayesdolphin.model.parameters import Parameter


@dataclass(frozen=True)
class Response:
    parameter: Parameter
    limit: Array
    shape: Array


@dataclass(frozen=True)
class ParameterRegulation:
    """`values` hold at K, and `changed` gives the schedule when some of them are replaced.

    Births are scaled so that lambda is exactly 1 at K, for otherwise K would not be K.
    """

    values: Values
    changed: Callable[[Values], Schedule]
    responses: tuple[Response, ...]
    xp: ArrayModule = np

    @classmethod
    def of(
        cls,
        responding: tuple[Parameter, ...],
        values: Values,
        changed: Callable[[Values], Schedule],
        xp: ArrayModule = np,
    ) -> "ParameterRegulation":
        responses = (
            Response(parameter, values[f"limit_{number}"], values[f"shape_{number}"])
            for number, parameter in enumerate(responding, start=1)
        )
        return cls(values, changed, tuple(responses), xp)

    @property
    def shape(self) -> Array:
        """The z in which the rates are most nearly linear."""
        return reduce(self.xp.minimum, (each.shape for each in self.responses))

    @cached_property
    def _birth_factor(self) -> Array:
        return 1 / net_reproductive_rate(self.changed({}), self.xp)

    def at(self, depletion: Array) -> Schedule:
        changes = {FIRST_BIRTH_AT_CAPACITY: self.values[FIRST_BIRTH]}
        for each in self.responses:
            name, allowed = each.parameter.name, each.parameter.range
            value = respond(self.values[name], each.limit, depletion, each.shape)
            ends = np.array([allowed.low + 1e-9 * allowed.excludes_low, allowed.high])
            changes[name] = self.xp.clip(value, *ends)
        return self.changed(changes).with_births_scaled(self._birth_factor, self.xp)

    def only(self, responses: tuple[Response, ...]) -> "ParameterRegulation":
        return replace(self, responses=responses)

    def with_shape(self, shape: float) -> "ParameterRegulation":
        return self.only(tuple(replace(each, shape=shape) for each in self.responses))

    def halved(self) -> "ParameterRegulation":
        """With every limit half as far away, which about halves the growth at low density."""
        return self.only(
            tuple(
                replace(each, limit=(each.limit + self.values[each.parameter.name]) / 2)
                for each in self.responses
            )
        )
