"""Management limits, and the chance that bycatch exceeds each, draw by draw."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from operator import attrgetter

import numpy as np
from scipy import special

from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.rules.pbr import (
    MODIFIED_RECOVERY_FACTOR,
    Z_20TH_PERCENTILE,
    potential_biological_removal,
)
from bayesdolphin.demography.arrays import Array
from bayesdolphin.model.definition import Model
from bayesdolphin.model.management import (
    DEFAULT_LIMIT,
    LimitSettings,
    ManagementLimit,
    built_in_limits,
)
from bayesdolphin.results.findings.risk import LimitFinding


@dataclass(frozen=True)
class Threshold:
    """A limit's draws as a rate, in animals, or both when abundance is known.

    Attributes:
        is_void: draws in which the stock cannot grow, so that any bycatch at all is too much.
        other_rate, other_animals: the other deaths, which count against it beside bycatch.
    """

    key: str
    label: str
    rate: Array | None
    animals: Array | None
    is_void: Array = False
    other_rate: Array = 0.0
    other_animals: Array = 0.0

    @property
    def left(self) -> Array:
        """What other deaths leave of it for bycatch; in animals if known."""
        if self.animals is None:
            return self.rate - self.other_rate
        return self.animals - self.other_animals

    def excess(self, quantities: Mapping[str, Array]) -> Array | None:
        """All deaths less the limit, as a rate if known; None if they cannot be compared."""
        if self.rate is not None and "bycatch_rate" in quantities:
            return quantities["bycatch_rate"] + self.other_rate - self.rate
        if self.animals is not None and "bycatch" in quantities:
            return quantities["bycatch"] + self.other_animals - self.animals
        return None

    def exceeded(self, quantities: Mapping[str, Array]) -> Array | None:
        excess = self.excess(quantities)
        # Bycatch set at a limit does not exceed it, however the arithmetic rounds.
        return None if excess is None else (excess > 1e-14) | self.is_void


def limit_finding(
    mixture: Mixture[tuple[Mapping[str, Threshold], Mapping[str, Array]]], key: str
) -> LimitFinding | None:
    """From each hypothesis's limits, and the draws that exceed each. None unless all have it."""
    if (limits := mixture.every(lambda x: x[0].get(key))) is None:
        return None
    rate, animals, left = (
        sizes.span(lambda x: np.maximum(x, 0))
        if (sizes := limits.every(attrgetter(name)))
        else None
        for name in ("rate", "animals", "left")
    )
    has_others = any(np.any(x.other_rate) or np.any(x.other_animals) for x in limits)
    exceeded = mixture.every(lambda x: x[1].get(key))
    exceedance = exceeded.chance(lambda x: x) if exceeded else None
    label = limits.first.label
    return LimitFinding(key, label, rate, animals, exceedance, left if has_others else None)


def nmin(model: Model, abundance: Array | None) -> float | None:
    """The 20th percentile of abundance: exact for a stated estimate, else from the draws."""
    if abundance is None:
        return None
    percentile = special.ndtr(-Z_20TH_PERCENTILE)
    if model.series or "abundance" not in model.parameters:
        return float(np.quantile(abundance, percentile))
    return float(model.parameters["abundance"].prior.quantile(percentile))


def thresholds(
    model: Model, quantities: Mapping[str, Array], iwc_limit: float | None = None
) -> Iterator[Threshold]:
    """Every built-in and user's limit that this model has the inputs for."""
    management, counted = model.management, quantities.get("abundance")
    lowest, abundance = nmin(model, counted), quantities.get("abundance_now", counted)
    others = quantities.get("other_deaths_rate", 0.0), quantities.get("other_deaths", 0.0)
    limits = all_limits(management)
    if iwc_limit is not None:
        label = "the limit of the IWC's catch limit algorithm"
        limits.setdefault(
            "catch_limit_algorithm", ManagementLimit(label, animals=min(iwc_limit, 1e12))
        )
    for key, limit in limits.items():
        rate, animals, is_void = limit.rate, limit.animals, False
        if limit.fraction_of_rmax and "rmax" in quantities:
            rate, is_void = limit.fraction_of_rmax * quantities["rmax"], quantities["rmax"] <= 0
        if limit.fraction_of_pbr is not None and lowest is not None:
            pbr = potential_biological_removal(
                lowest, management.pbr_rmax, management.recovery_factor
            )
            animals = limit.fraction_of_pbr * pbr
        if abundance is not None and rate is not None:
            animals = rate * abundance
        elif abundance is not None and animals is not None:
            rate = animals / abundance
        if rate is not None or animals is not None:
            yield Threshold(key, limit.label, rate, animals, is_void, *others)


def all_limits(management: LimitSettings) -> dict[str, ManagementLimit]:
    """The built-in limits and then the user's own, by key."""
    built_in = built_in_limits(MODIFIED_RECOVERY_FACTOR / management.recovery_factor)
    return built_in | dict(management.own_limits)


def leading_limit(management: LimitSettings, comparable: Collection[str]) -> str:
    """The limit that the advice leads with: the user's choice, if the inputs allow it."""
    if management.main_limit in comparable or not comparable:
        return management.main_limit
    return next(key for key in (DEFAULT_LIMIT, *comparable) if key in comparable)
