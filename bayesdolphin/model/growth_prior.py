"""What is known of maximum growth from elsewhere, taken as one more observation."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.fertility import ConstantFertility
from bayesdolphin.demography.life_history import LifeHistory
from bayesdolphin.demography.survival import TwoStage
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.biology import FIRST_BIRTH
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.history import GRAPH_CLASSES
from bayesdolphin.model.parameters import Parameter

KNOWN_RMAX = "known_rmax"

_EDGE = 0.005
"""The scale on which a prior's ends are softened, as a share of its width."""


@dataclass(frozen=True)
class TypicalStock:
    """A stock of the species, with two-stage survival and no last age.

    Attributes:
        parameters: its calf and adult survival, age at first birth and calving interval.
        shared: those that it has in common with the stock assessed, which borrows them.
    """

    parameters: tuple[Parameter, ...]
    shared: tuple[str, ...]

    def rmax(self, values: Values, backend: Backend) -> Array:
        life_history = LifeHistory(
            TwoStage(values["calf_survival"], values["adult_survival"]),
            ConstantFertility(values[FIRST_BIRTH], values["calving_interval"]),
        )
        return backend.growth_rate(life_history.schedule(GRAPH_CLASSES, backend.xp)) - 1


@dataclass(frozen=True)
class GrowthPrior:
    """A density at rmax, by which the draws are weighed and the PyMC model is multiplied.

    Attributes:
        typical: the stock whose growth it speaks of, if that is not the one assessed.
        is_set_aside: a generic prior has no typical stock unless the species is known. It is then
            left out wherever it could hide a decline that the stock's own rates show.
    """

    prior: Parametric
    is_generic: bool
    typical: TypicalStock | None = None
    is_set_aside: bool = False

    @property
    def has_effect(self) -> bool:
        return not self.is_set_aside and (self.typical is None or bool(self.typical.shared))

    def log_weight(self, rmax: Array, backend: Backend) -> Array:
        """The log density but for a constant, with each end of its range made a logistic slope.

        A sampler diverges at a cliff. Over the slope as much is gained outside as is lost inside,
        so the quantiles hardly move.
        """
        xp, (low, high) = backend.xp, map(np.float64, self.prior.support)
        scale = _EDGE * np.ptp(self.prior.quantile(np.array([0.005, 0.995])))
        inside = xp.clip(rmax, low + scale, high - scale)
        beyond = sum(xp.logaddexp(0, x / scale) for x in (low - rmax, rmax - high))
        return backend.log_density(self.prior, inside) - beyond
