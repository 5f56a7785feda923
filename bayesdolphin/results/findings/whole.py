"""All that an assessment finds, by scenario and as a whole."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from bayesdolphin.results.findings.biology import (
    Compensation,
    ContourPanel,
    Drivers,
    KnownGrowth,
    StructureSolution,
)
from bayesdolphin.results.findings.dates import DataYears
from bayesdolphin.results.findings.decisions import (
    FleetShare,
    MeasureFinding,
    OtherCause,
    Prospects,
    UnderHypothesis,
)
from bayesdolphin.results.findings.effects import EffectFinding, Impact
from bayesdolphin.results.findings.fits import (
    FitFindings,
    Input,
    ModelScore,
    Photographed,
    PowerScaling,
)
from bayesdolphin.results.findings.options import CatchOptions
from bayesdolphin.results.findings.projections import (
    Limit,
    LongRun,
    Outlook,
    Plan,
    RedList,
    Trajectory,
    Viability,
)
from bayesdolphin.results.findings.risk import (
    Contrast,
    FleetCoverage,
    FleetYear,
    LimitFinding,
    RiskCurve,
)
from bayesdolphin.results.findings.spans import Band, Chance, Estimate, Span
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.results.findings.verdicts import Check

Doubt: TypeAlias = Literal["sampler", "surveys"]


@dataclass(frozen=True)
class ScenarioFindings:
    """All that is found of one scenario. `settings` is its specification, by dotted key.

    Attributes:
        risk_curve: read only by `migrations`, which moves it into `options`.
        declining: the chance that the stock falls from where it stands, if that is known.
        year: the year that "today" means.
        weight: its share of belief, if it is one of several hypotheses.
        under_hypotheses: for a what-if that is laid over those, its figures under each. All its
            other findings are then pooled, or are empty where the hypotheses differ in kind.
        known_year: that of its `abundance` and `depletion`.
        bycatch_years: those that today's bycatch is from, if it has any.
        doubts: whether its "sampler" failed, and whether its "surveys" contradict its model.
    """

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
    drivers: Drivers
    contours: list[ContourPanel]
    structure: list[StructureSolution]
    compensation: Compensation | None
    risk_curve: RiskCurve | None = None
    outlook: Outlook | None = None
    contrast: Contrast | None = None
    power_scaling: list[PowerScaling] = field(default_factory=list)
    long_run: LongRun | None = None
    trajectory: Trajectory | None = None
    bycatch_by_fleet: list[FleetYear] = field(default_factory=list)
    options: CatchOptions | None = None
    red_list: RedList | None = None
    observer_coverage: list[FleetCoverage] = field(default_factory=list)
    life_table_weights: list[Input] = field(default_factory=list)
    plan: Plan | None = None
    declining: Chance | None = None
    year: int | None = None
    weight: float | None = None
    known_growth: KnownGrowth | None = None
    last_survey: int | None = None
    fleets: list[FleetShare] = field(default_factory=list)
    other_deaths: list[OtherCause] = field(default_factory=list)
    measures: list[MeasureFinding] = field(default_factory=list)
    prospects: Prospects | None = None
    photographed: Photographed | None = None
    catch_limit_algorithm: float | None = None
    effects: list[EffectFinding] = field(default_factory=list)
    impact: Impact | None = None
    under_hypotheses: list[UnderHypothesis] = field(default_factory=list)
    known_year: int | None = None
    data_years: list[DataYears] = field(default_factory=list)
    bycatch_years: list[int] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    @property
    def abundance_now(self) -> Estimate | None:
        return self.quantities.get("abundance_now") or self.quantities.get("abundance")

    @property
    def is_carried(self) -> bool:
        """Whether the stock is known in an earlier year than today, and was carried on from it."""
        return bool(self.known_year and self.year and self.known_year < self.year)

    @property
    def recovery_year(self) -> Span | None:
        return _recovery_year(self.prospects, self.year)

    @property
    def year_loss_is_made_good(self) -> Span | None:
        return _recovery_year(self.impact, self.year)

    @property
    def growth_with_effects(self) -> Estimate:
        """Lambda in the first year of any effects."""
        return self.quantities.get("lambda_with_effects", self.quantities["lambda"])

    @property
    def abundance_by_year(self) -> Band | None:
        """A history's, which rests on any photographs too; or else their own."""
        if self.trajectory:
            return self.trajectory.past
        return self.photographed.by_year if self.photographed else None

    @property
    def survival_includes_bycatch(self) -> bool:
        return self.settings.get("survival.includes_bycatch") == "true"

    @property
    def has_other_deaths(self) -> bool:
        return bool({"other_deaths", "other_deaths_rate"} & self.quantities.keys())

    @property
    def viability(self) -> Viability | None:
        return self.long_run.viability if self.long_run else None

    @property
    def advised_bycatch(self) -> Limit | None:
        """The limit to lead with. Results of the first release know only the last year's."""
        if self.long_run:
            return self.long_run.sustainable
        return self.outlook.safe_bycatch if self.outlook else None

    @property
    def meets_objective(self) -> Chance | None:
        """The planned bycatch's chance, in the long run too if the result looks that far."""
        if self.long_run and self.long_run.meets_objective:
            return self.long_run.meets_objective
        return self.outlook.meets_objective if self.outlook else None

    @property
    def meets_objective_without_bycatch(self) -> Chance | None:
        """The chance with no bycatch, in the long run too if the result looks that far."""
        if self.viability:
            return self.viability.chance
        if self.long_run and self.long_run.best_case:
            return self.long_run.best_case
        return self.outlook.meets_objective_without_bycatch if self.outlook else None

    def exceedance(self, key: str) -> Chance | None:
        return limit.exceedance if (limit := self.limit(key)) else None

    def limit(self, key: str) -> LimitFinding | None:
        return next((limit for limit in self.limits if limit.key == key), None)


@dataclass(frozen=True)
class Combined:
    """The weighted scenarios as one: their draws pooled in the shares of their `weights`.

    It has a `long_run` and `options` only if they share an objective and a unit.
    """

    weights: dict[str, float]
    quantities: dict[str, Estimate]
    decline: Chance
    decline_with_bycatch: Chance | None
    declining: Chance | None
    limits: list[LimitFinding]
    long_run: LongRun | None
    prospects: Prospects | None = None
    year: int | None = None
    options: CatchOptions | None = None

    @property
    def recovery_year(self) -> Span | None:
        return _recovery_year(self.prospects, self.year)


def _recovery_year(prospects: Prospects | Impact | None, year: int | None) -> Span | None:
    """In calendar years, if the assessment has any. Infinite means never."""
    if prospects is None or year is None:
        return None
    return Span(*(year + wait for wait in vars(prospects.years_to_recovery).values()))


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
    date: str | None = None


@dataclass(frozen=True)
class Findings:
    """Everything that an assessment says, apart from its draws."""

    provenance: Provenance
    draws: int
    scenarios: list[ScenarioFindings]
    fits: list[FitFindings]
    scores: list[ModelScore]
    checks: list[Check]
    combined: Combined | None = None

    @property
    def has_failed(self) -> bool:
        return any(check.status == "fail" for check in self.checks)
