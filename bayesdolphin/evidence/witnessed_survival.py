"""What the likelihoods that fit a survival model share."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.age_groups import membership
from bayesdolphin.demography.arrays import Array, ArrayModule
from bayesdolphin.model.backend import Values
from bayesdolphin.model.biology import SurvivalForm
from bayesdolphin.model.definition import Model
from bayesdolphin.model.likelihood import Pivot


@dataclass(frozen=True)
class WitnessedSurvival:
    """Survival as those who watch living animals see it, with bycatch in it.

    That is the survival model itself, unless marked deaths have taken bycatch out of the model.
    """

    form: SurvivalForm
    marked_groups: tuple[int, ...]

    @classmethod
    def of(cls, model: Model) -> "WitnessedSurvival":
        """Marked deaths that are dated in a history give no rate of their own."""
        marks = model.fishery.marks if "assumed_growth" in model.parameters else None
        return cls(model.biology.survival, marks.from_age if marks else ())

    @property
    def reads(self) -> tuple[str, ...]:
        return *self.form.reads, *["marked_bycatch_rate"] * bool(self.marked_groups)

    def by_age(self, values: Values, classes: int, xp: ArrayModule) -> Array:
        survival = xp.exp(-self.form.build(values, xp).hazard(np.arange(float(classes)), xp))
        if not self.marked_groups:
            return survival
        return survival * (
            1 - values["marked_bycatch_rate"] @ membership(self.marked_groups, classes)
        )


def senescence_pivot(form: SurvivalForm, ages: Array, animals: Array) -> dict[str, Pivot]:
    """Data fix the senescent hazard in old age, not at birth, where its level is defined."""
    if form.model != "siler":
        return {}
    old = float(ages[np.searchsorted(animals.cumsum(), 0.8 * animals.sum())])
    return {"senescent_hazard": lambda v, *_: (-v["senescent_growth"] * old / v["longevity"], 1.0)}
