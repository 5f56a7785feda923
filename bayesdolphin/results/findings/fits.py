"""The inputs, and what the data made of them."""

from dataclasses import dataclass

from bayesdolphin.basics.wording import listed
from bayesdolphin.results.findings.spans import Band, Span

NO_DATA = "your own model"
"""What a fit is said to be to, if no data are known to be in it."""


@dataclass(frozen=True)
class Input:
    """A parameter as it was stated and, if data informed it, as it came out."""

    name: str
    key: str
    label: str
    stated_as: str
    is_default: bool
    prior: Span
    posterior: Span | None

    @property
    def as_shown(self) -> str:
        return f"{self.stated_as} (default)" if self.is_default else self.stated_as


@dataclass(frozen=True)
class DataPanel:
    """A data set with the fit over it: the expected value, and where new data would fall."""

    name: str
    title: str
    x_label: str
    y_label: str
    observed: list[float]
    expected: Band
    predicted: Band


@dataclass(frozen=True)
class Series:
    """A yearly quantity that a fit estimates. `peels` are medians with later surveys withheld."""

    name: str
    label: str
    band: Band
    peels: list[list[float]]


@dataclass(frozen=True)
class Photographed:
    """Each year's own estimate from photographs, of all animals, marked or not.

    Attributes:
        are_present: whether it counts those present in the season, or else all that use the area.
        seen: the different animals photographed in each of those years.
        identified, catalogued: the curve of discovery.
    """

    by_year: Band
    are_present: bool
    seen: list[float]
    identified: list[float]
    catalogued: list[float]


@dataclass(frozen=True)
class Convergence:
    name: str
    rhat: float
    ess_bulk: float
    ess_tail: float


@dataclass(frozen=True)
class FitFindings:
    """One set of parameters fitted together, and the scenarios that share it.

    Attributes:
        is_users: whether the user sampled it herself, perhaps with terms of her own.
    """

    data: list[str]
    scenarios: list[str]
    convergence: list[Convergence]
    divergences: int
    settings: str
    panels: list[DataPanel]
    series: list[Series]
    is_users: bool = False

    @property
    def label(self) -> str:
        return listed(self.data) or NO_DATA


@dataclass(frozen=True)
class PowerScaling:
    """How much a quantity moves when the priors, or the data, are given more weight."""

    label: str
    prior: float
    likelihood: float


@dataclass(frozen=True)
class ModelScore:
    """PSIS-LOO on data that several scenarios share; `difference` is from the best of them."""

    data: str
    scenario: str
    elpd: float
    difference: float
    difference_error: float
    unreliable_points: int
