"""A what-if beside weighted hypotheses, as an assessment file and as the simulator's cases."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from validation.cases import Case

WHAT_IF = "what_if"
"""The name of the scenario that has no weight."""


@dataclass(frozen=True)
class Hypothesis:
    """It `changes` these fields of a case. Weights need not add up to 1."""

    weight: float
    changes: Mapping[str, Any]


@dataclass(frozen=True)
class WhatIf:
    """It `changes` fields of the `base` that no hypothesis does. Keys are only added or altered."""

    base: Case
    hypotheses: tuple[Hypothesis, ...]
    changes: Mapping[str, Any]

    def files(self) -> dict[str, str]:
        keys = self.base.keys() + self._scenario(WHAT_IF, self.changes)
        for number, hypothesis in enumerate(self.hypotheses, 1):
            keys.append(f"scenarios.hypothesis_{number}.weight = {hypothesis.weight}")
            keys += self._scenario(f"hypothesis_{number}", hypothesis.changes)
        return {**self.base.files(), "stock.toml": "\n".join(keys)}

    def cases(self) -> list[Case]:
        """The what-if, laid over each hypothesis."""
        return [replace(self.base, **x.changes, **self.changes) for x in self.hypotheses]

    def shares(self) -> list[float]:
        total = sum(x.weight for x in self.hypotheses)
        return [x.weight / total for x in self.hypotheses]

    def _scenario(self, name: str, changes: Mapping[str, Any]) -> list[str]:
        before, after = self.base.keys(), replace(self.base, **changes).keys()
        return [f"scenarios.{name}.{key}" for key in after if key not in before]
