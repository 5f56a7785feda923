"""One scenario as a model: all that its fit and its advice depend on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.model.biology import Biology
from bayesdolphin.model.calendar import Calendar
from bayesdolphin.model.effects import Effect
from bayesdolphin.model.fishery import Fishery
from bayesdolphin.model.fleets import BycatchSource
from bayesdolphin.model.growth_prior import KNOWN_RMAX, GrowthPrior
from bayesdolphin.model.history import HistoryForm
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.management import LimitSettings, ProjectionSettings, TrialSettings
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.model.series import AbundanceSeries
from bayesdolphin.results.findings.dates import DataYears

_Likelihood = TypeVar("_Likelihood", bound=Likelihood)


@dataclass(frozen=True, eq=False)
class Model:
    """Priors, likelihoods and the forms that turn their values into a population.

    Attributes:
        parameters: by name, in an order in which they can be drawn.
        includes_bycatch: whether survival was measured in the fished stock; None if not said.
        responding: the vital rates that follow density. With none, only births do.
        trial_rate: the bycatch rate at which their equilibria are shown; None for the stock's own.
        other_deaths: the names of the causes of death that are not bycatch.
        series: the surveys, photographs and indices that a trend or a history is fitted to.
        counts: without a history, the surveys and photographs of every year, however old.
    """

    parameters: Mapping[str, Parameter]
    biology: Biology
    includes_bycatch: bool | None
    responding: tuple[Parameter, ...]
    trial_rate: float | None
    history: HistoryForm | None
    fishery: Fishery
    other_deaths: tuple[str, ...]
    effects: tuple[Effect, ...]
    calendar: Calendar
    series: tuple[AbundanceSeries, ...]
    counts: tuple[AbundanceSeries, ...]
    management: LimitSettings
    projection: ProjectionSettings
    evaluation: TrialSettings
    likelihoods: tuple[Likelihood, ...] = ()
    growth_prior: GrowthPrior | None = None

    @property
    def inputs(self) -> tuple[Parameter, ...]:
        """The parameters that have values. The prior on growth only weighs the others."""
        return tuple(each for each in self.parameters.values() if each.name != KNOWN_RMAX)

    @property
    def year(self) -> int | None:
        """The year that "today" means, if anything tells."""
        return self.calendar.today

    @property
    def is_placed(self) -> bool:
        """Whether the stock's share of carrying capacity is known, so that it can be projected."""
        return bool(self.projection.is_requested or self.history or self.responding)

    @property
    def _bycatch_sources(self) -> Sequence[BycatchSource | HistoryForm]:
        """A history's removals give today's bycatch only if nothing else does."""
        is_stated = self.fishery.has_total or self.fishery.has_rates_by_age
        return [self.history] if self.history and not is_stated else self.fishery.sources

    @property
    def is_bycatch_rising(self) -> bool:
        """Whether some source's last year stands for today, because its bycatch is rising."""
        return any(each.is_rising for each in self._bycatch_sources)

    @property
    def bycatch_records(self) -> list[DataYears]:
        """The dated data that today's bycatch is from."""
        return [dates for each in self._bycatch_sources if (dates := each.dates)]

    @property
    def bycatch_years(self) -> list[int]:
        """The years that it is the mean of."""
        return sorted({year for each in self.bycatch_records for year in each.used})

    @property
    def has_life_history(self) -> bool:
        return bool(self.biology.survival.model)

    @property
    def has_ages(self) -> bool:
        """Whether the past and the future are followed age by age."""
        return not (self.history and self.history.is_logistic)

    @property
    def fitted(self) -> set[str]:
        """The parameters that some likelihood reads."""
        return {name for each in self.likelihoods for name in each.reads}

    @property
    def growth_reads(self) -> set[str]:
        """The parameters on which rmax depends."""
        if "history_rmax" in self.parameters:
            return {"history_rmax"}
        if self.includes_bycatch:
            later = {name for each in self.effects for name in (each.survival, each.births)}
            return {each.name for each in self.inputs} - later
        numbers = range(1, len(self.responding) + 1)
        return {*self.biology.reads, *(f"{x}_{n}" for x in ("limit", "shape") for n in numbers)}

    @property
    def weighed(self) -> set[str]:
        """The parameters whose draws the prior on growth bears on directly."""
        if not ((growth := self.growth_prior) and growth.has_effect):
            return set()
        return set(growth.typical.shared) if growth.typical else self.growth_reads

    def grows_like(self, other: "Model") -> bool:
        """Whether the two have the same life cycle, and the same priors on all that sets rmax."""
        ours, theirs = (
            digest(x.biology, [x.parameters[name] for name in sorted(x.growth_reads)])
            for x in (self, other)
        )
        return ours == theirs

    def likelihood(self, kind: type[_Likelihood]) -> _Likelihood | None:
        """Its likelihood of that class, if it has one."""
        return next((each for each in self.likelihoods if isinstance(each, kind)), None)

    def is_uncertain(self, *names: str) -> bool:
        """Whether any of these parameters has a prior, and is not a fixed number."""
        return any(self.parameters[name].is_uncertain for name in names)
