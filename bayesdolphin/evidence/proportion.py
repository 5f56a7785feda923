"""What the likelihoods of a single share have in common."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array, by_age
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.likelihood import Data, Likelihood, Panel, inside_unit
from bayesdolphin.model.observations import Binomial, Observation


@dataclass(frozen=True)
class Proportion(Likelihood):
    """One count out of one sample."""

    count: int
    sampled: int

    @property
    def name(self) -> str:
        return self.label.replace(" ", "_")

    def chance(self, values: Values, backend: Backend) -> Array:
        raise NotImplementedError

    def data(self) -> Data:
        return {self.name: np.array([float(self.count)])}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        chance = by_age(inside_unit(self.chance(values, backend)), backend.xp)
        return {self.name: Binomial(np.array([self.sampled]), chance)}

    def panels(self, outcome: Data) -> list[Panel]:
        title = self.label.capitalize()
        return [
            Panel(
                name=self.name,
                title=title,
                x_label="",
                y_label="Share of the sample",
                x=np.zeros(1),
                y=outcome[self.name],
                per=self.sampled,
            )
        ]
