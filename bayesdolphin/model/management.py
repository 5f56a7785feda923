"""What the advice is asked: the limits, the objective, the future to project and rules to try."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

DEFAULT_LIMIT = "half_rmax"


@dataclass(frozen=True)
class ManagementLimit:
    """A limit on yearly bycatch, in one of four units. `label` names it within a sentence."""

    label: str
    animals: float | None = None
    rate: float | None = None
    fraction_of_rmax: float | None = None
    fraction_of_pbr: float | None = None


def built_in_limits(modified_over_pbr: float = 0.2) -> dict[str, ManagementLimit]:
    """The limits that every run reports, by key."""
    return {
        "rmax": ManagementLimit("the maximum growth rate (rmax)", fraction_of_rmax=1.0),
        "half_rmax": ManagementLimit("half the maximum growth rate", fraction_of_rmax=0.5),
        "quarter_rmax": ManagementLimit(
            "a quarter of the maximum growth rate", fraction_of_rmax=0.25
        ),
        "pbr": ManagementLimit("the potential biological removal (PBR)", fraction_of_pbr=1.0),
        "mpbr": ManagementLimit(
            "modified PBR (recovery factor 0.1)", fraction_of_pbr=modified_over_pbr
        ),
        "tenth_pbr": ManagementLimit("a tenth of PBR", fraction_of_pbr=0.1),
        "percent_1": ManagementLimit("1% of abundance", rate=0.01),
        "percent_1_7": ManagementLimit("1.7% of abundance", rate=0.017),
        "percent_2": ManagementLimit("2% of abundance", rate=0.02),
        "percent_4": ManagementLimit("4% of abundance", rate=0.04),
    }


@dataclass(frozen=True)
class LimitSettings:
    """PBR's constants, the user's own limits by name, and the limit that the advice leads with."""

    recovery_factor: float
    pbr_rmax: float
    own_limits: Mapping[str, ManagementLimit]
    main_limit: str


@dataclass(frozen=True)
class ProjectionSettings:
    """The future to simulate. The objective is a `probability` of being above a `level` of K.

    Attributes:
        is_requested: if false these are the defaults, and no limit is worked out.
        held_as: whether bycatch stays a number or a share of the stock; None for as it is stated.
        schedule: the bycatch in each year, of which the last holds on.
        relative_schedule: the same, as multiples of today's.
        demographic_noise: whether whole animals are counted; None to decide by the stock's size.
    """

    is_requested: bool
    years: int
    level: float
    probability: float
    held_as: Literal["number", "rate"] | None
    schedule: Sequence[float] | None
    relative_schedule: Sequence[float] | None
    birth_cv: float
    mortality_cv: float
    bycatch_cv: float
    demographic_noise: bool | None
    quasi_extinction: float


@dataclass(frozen=True)
class RuleSettings:
    """A rule that resets the limit after each survey: PBR, a fixed `rate`, or the IWC's `kind`."""

    kind: Literal["catch_limit_algorithm"] | None = None
    recovery_factor: float = 1.0
    percentile: float = 20.0
    rate: float | None = None
    quantile: float = 0.402
    slope: float = 3.0
    protection: float = 0.54


@dataclass(frozen=True)
class TrialSettings:
    """Closed-loop trials of rules, on the stock's own draws or on Wade's logistic population."""

    population: Literal["logistic", "stock"]
    rmax: float
    depletion: float | None
    survey_cv: Sequence[float]
    survey_interval: int
    kill_cv: float
    simulations: int
    trials: Sequence[str] | None
    rules: Mapping[str, RuleSettings]
