"""What a run finds, as frozen values that advice makes, results store and reports show.

Stored results hold these by field name. A new field needs a default, and none may be renamed
without a migration in `results.storage`.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

from bayesdolphin.wording import listed, rounded_down

Status = Literal["pass", "warn", "fail"]


@dataclass(frozen=True)
class Check:
    """A verdict and its plain sentence.

    Only a sampler or a calibration can "fail". A failure, or a warning that `is_serious`, is
    shown above the advice. `scenarios` is empty when the check holds for all of them.
    """

    name: str
    status: Status
    message: str
    is_serious: bool = False
    scenarios: tuple[str, ...] = ()

    @property
    def stands_above_advice(self) -> bool:
        return self.status == "fail" or (self.status == "warn" and self.is_serious)


def merged(checks: Iterable[Check], scenarios: int) -> list[Check]:
    """Each distinct verdict once, naming its scenarios unless it holds for all of them."""
    names: dict[Check, dict[str, None]] = {}
    for check in checks:
        names.setdefault(replace(check, scenarios=()), {}).update(dict.fromkeys(check.scenarios))
    return [
        replace(check, scenarios=tuple(its) if len(its) < scenarios else ())
        for check, its in names.items()
    ]


@dataclass(frozen=True)
class ColumnNote:
    """A column of a file: what it is read as, or else why it is left out."""

    header: str
    read_as: str | None = None
    left_out: str | None = None


@dataclass(frozen=True)
class Ledger:
    """Where every row and column of a table went.

    Attributes:
        rows: in the file, to its last filled one. They are those used, left out and in `layout`.
        layout: the rows that hold no data: titles, the header and blanks.
        left_out_rows: which rows were left out for each reason, as in "4, 9-12".
        is_transposed: whether the table lies on its side; rows then mean the file's columns.
        totals: figures that its owner knows by heart, such as the number of animals.
        doubts: what was read in the likeliest way, but may mean something else.
    """

    sheet: str | None
    encoding: str | None
    is_encoding_a_guess: bool
    header_row: int
    is_transposed: bool
    rows: int
    layout: dict[str, int]
    left_out_rows: dict[str, str]
    columns: list[ColumnNote]
    totals: dict[str, float | str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class TableNote:
    """How many of a table's rows were used, and how many left out for each reason."""

    file: str
    used: int
    left_out: dict[str, int]
    ledger: Ledger | None = None


@dataclass(frozen=True)
class Span:
    """A median and its 90% equal-tailed interval. Infinite means "never"."""

    q05: float
    median: float
    q95: float


@dataclass(frozen=True)
class Estimate(Span):
    """A quantity's summary. `error` is the Monte Carlo standard error of its median."""

    mean: float
    sd: float
    error: float


@dataclass(frozen=True)
class Chance:
    """A probability and its Monte Carlo standard error."""

    value: float
    error: float


@dataclass(frozen=True)
class Band:
    """A median and 90% interval along an axis."""

    x: list[float]
    q05: list[float]
    median: list[float]
    q95: list[float]


@dataclass(frozen=True)
class LimitFinding:
    """A limit as a share of abundance and in animals a year, and the chance of exceeding it."""

    key: str
    label: str
    rate: Span | None
    animals: Span | None
    exceedance: Chance | None


@dataclass(frozen=True)
class RiskCurve:
    """The chance of exceeding each limit, were bycatch known to be `bycatch`."""

    unit: Literal["animals", "rate"]
    bycatch: list[float]
    chances: dict[str, list[float]]


@dataclass(frozen=True)
class Contrast:
    """A scenario less the reference, draw by draw. Parts that were refitted are not paired."""

    differences: dict[str, Span]
    chance_of_higher_lambda: Chance
    exceedance: dict[str, Chance]
    is_paired: bool


@dataclass(frozen=True)
class Influence:
    """One parameter's hold on lambda. `response` is the exact change for percentage changes."""

    name: str
    label: str
    sensitivity: Span
    elasticity: Span
    response: Band


@dataclass(frozen=True)
class VarianceShare:
    """An input's share of the variance of lambda, and of bycatch less the main limit."""

    label: str
    of_lambda: float
    of_excess: float | None


@dataclass(frozen=True)
class Drivers:
    """What drives the answer. `by_age` holds the life history and its sensitivities by age."""

    influences: list[Influence]
    by_age: dict[str, Band]
    shares: list[VarianceShare]
    best_measurement: str | None


@dataclass(frozen=True)
class ContourPanel:
    """Lambda by calf survival (rows) and adult survival, for one interval and first-birth age."""

    calving_interval: float
    age_at_first_birth: float
    calf: list[float]
    adult: list[float]
    growth: list[list[float]]


@dataclass(frozen=True)
class StructureSolution:
    """One of Polacheck's exact solutions. `juvenile` and `growth` list every root."""

    version: str
    adult: float
    juvenile: list[float]
    growth: list[float]
    is_stationary: bool = False


@dataclass(frozen=True)
class SafeBycatch:
    """The largest constant bycatch that meets the objective; None if not even zero does.

    `cut` is the share by which the scenario's bycatch, uncertain as it is, must fall to meet it.
    """

    value: float | None
    unit: Literal["animals", "rate"]
    cut: float | None

    @property
    def in_words(self) -> str:
        """To two digits, rounded down so that the figure printed is itself safe."""
        if self.value is None:
            return "none"
        if self.unit == "rate":
            return f"{rounded_down(100 * self.value)}% of the stock a year"
        return f"{rounded_down(self.value)} animals a year"


@dataclass(frozen=True)
class Outlook:
    """A scenario's projection, in shares of carrying capacity."""

    years: int
    draws: int
    bycatch: str
    objective_depletion: float
    objective_probability: float
    path: Band
    path_without_bycatch: Band
    meets_objective: Chance
    meets_objective_without_bycatch: Chance
    above_mnpl: Chance
    decline: Chance
    below_fifth: Chance
    no_capacity: float
    years_to_recover: Span
    mnpl: Span | None
    equilibrium: Span | None
    years_to_equilibrium: Span | None
    safe_bycatch: SafeBycatch


@dataclass(frozen=True)
class LongRun:
    """What follows a projection's last year.

    Attributes:
        sustainable: the bycatch that meets the objective in that year and for ever after.
        collapse: the chance that the bycatch, held as projected, empties the stock in the end.
    """

    sustainable: SafeBycatch
    collapse: Chance


@dataclass(frozen=True)
class Estimated:
    """Surveys, or an index brought to their scale, each estimate with its 90% interval."""

    name: str
    by_year: Band


@dataclass(frozen=True)
class Trajectory:
    """A stock with a history, in animals by calendar year."""

    past: Band
    future: Band | None
    future_without_bycatch: Band | None
    capacity: Span
    removals: Band
    observed: list[Estimated]


@dataclass(frozen=True)
class FleetYear:
    """The animals that one fleet caught in one year, and how many of them observers saw."""

    fleet: str
    year: int | str
    animals: Span
    seen: int | None = None


@dataclass(frozen=True)
class Equilibrium:
    """Where the stock settles when one parameter alone responds, with one z."""

    shape: float
    depletion: Span
    years: Span


@dataclass(frozen=True)
class Capacity:
    """The yearly growth that one parameter can add at its limit, and the equilibria it gives."""

    label: str
    growth: Span
    equilibria: list[Equilibrium]


@dataclass(frozen=True)
class Compensation:
    """Goujon & Gascuel's tables. `cumulative[k]` spans the medians of all sets of k + 1."""

    capacities: list[Capacity]
    cumulative: list[tuple[float, float]]
    trial_rate: float | None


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
class Convergence:
    name: str
    rhat: float
    ess_bulk: float
    ess_tail: float


@dataclass(frozen=True)
class FitFindings:
    """One set of parameters fitted together, and the scenarios that share it."""

    data: list[str]
    scenarios: list[str]
    convergence: list[Convergence]
    divergences: int
    settings: str
    panels: list[DataPanel]
    series: list[Series]

    @property
    def label(self) -> str:
        return listed(self.data)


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


@dataclass(frozen=True)
class ScenarioFindings:
    """All that is found of one scenario. `settings` is its specification, by dotted key."""

    name: str
    settings: dict[str, str]
    methods: list[str]
    inputs: list[Input]
    tables: list[TableNote]
    quantities: dict[str, Estimate]
    decline: Chance
    decline_with_bycatch: Chance | None
    years_to_halve: Span | None
    main_limit: str
    limits: list[LimitFinding]
    nmin: float | None
    risk_curve: RiskCurve | None
    drivers: Drivers
    contours: list[ContourPanel]
    structure: list[StructureSolution]
    compensation: Compensation | None
    outlook: Outlook | None
    contrast: Contrast | None
    power_scaling: list[PowerScaling]
    long_run: LongRun | None = None
    trajectory: Trajectory | None = None
    bycatch_by_fleet: list[FleetYear] = field(default_factory=list)

    @property
    def advised_bycatch(self) -> SafeBycatch | None:
        """The limit to lead with. Results of the first release know only the last year's."""
        if self.long_run:
            return self.long_run.sustainable
        return self.outlook.safe_bycatch if self.outlook else None

    def limit(self, key: str) -> LimitFinding | None:
        return next((limit for limit in self.limits if limit.key == key), None)


@dataclass(frozen=True)
class Provenance:
    """What a run was made from. `fingerprint` is equal for runs that give equal numbers."""

    name: str
    file_name: str
    text: str
    sources: list[str]
    seed: int
    versions: dict[str, str]
    fingerprint: str


@dataclass(frozen=True)
class Findings:
    """Everything that an assessment says, apart from its draws."""

    provenance: Provenance
    draws: int
    scenarios: list[ScenarioFindings]
    fits: list[FitFindings]
    scores: list[ModelScore]
    checks: list[Check]

    @property
    def has_failed(self) -> bool:
        return any(check.status == "fail" for check in self.checks)


@dataclass(frozen=True)
class RuleOutcome:
    """How one rule fares in one trial. `catch` is the mean yearly kill as a share of K."""

    rule: str
    meets_objective: Chance
    final_depletion: Span
    catch: float


@dataclass(frozen=True)
class TrialFindings:
    """One trial at one survey CV, with the largest settings that meet the objective, if any."""

    trial: str
    label: str
    survey_cv: float
    outcomes: list[RuleOutcome]
    tuned_recovery_factor: float | None
    tuned_percentile: float | None


@dataclass(frozen=True)
class Evaluation:
    """The outcome of management strategy trials."""

    provenance: Provenance
    scenario: str
    population: str
    years: int
    simulations: int
    objective_depletion: float
    objective_probability: float
    trials: list[TrialFindings]
    checks: list[Check]


@dataclass(frozen=True)
class Ranks:
    """Where the true value fell among the posterior draws, from 0 to 1, in each simulation."""

    name: str
    ranks: list[float]
    p_value: float


@dataclass(frozen=True)
class Calibration:
    """The outcome of simulation-based calibration."""

    provenance: Provenance
    scenario: str
    simulations: int
    ranks: list[Ranks]
    checks: list[Check]
