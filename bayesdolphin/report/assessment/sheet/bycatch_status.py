"""A scenario's verdict, with its bycatch, limit and aim in the words of the first page."""

import math
from dataclasses import dataclass

from bayesdolphin.basics.wording import counted, rounded_down
from bayesdolphin.report.phrases import animals, is_certain, quoted
from bayesdolphin.results.findings.decisions import FleetShare
from bayesdolphin.results.findings.judgement import BY_GRAVITY, Judgement, weighed
from bayesdolphin.results.findings.projections import Limit
from bayesdolphin.results.findings.whole import Findings


@dataclass(frozen=True)
class BycatchStatus(Judgement):
    """`is_combined` marks the weighted scenarios taken as one."""

    is_combined: bool = False

    @property
    def where(self) -> str:
        """The words that name the scenario in a sentence, such as 'in "base"'."""
        return "weighed together" if self.is_combined else f"in {quoted([self.found.name])}"

    @property
    def is_exact(self) -> bool:
        """Whether all draws are alike, so that every chance is 0 or 1."""
        return is_certain(self.found, in_future=True)

    @property
    def is_planned_by_fleet(self) -> bool:
        """Whether the plan is the sum of the fleets' bycatch, and not a schedule of totals."""
        return "projection.schedule" not in self.found.settings

    @property
    def is_average_todays(self) -> bool:
        """Whether the recent average of bycatch prints as the same figure as today's."""
        caught, mean = self.caught, self.found.quantities.get("bycatch")
        return not (caught and mean) or animals(caught)(caught.median) == animals(mean)(mean.median)

    @property
    def is_at_todays_effort(self) -> bool:
        return self.found.settings.get("bycatch.effort_multiplier", "1") == "1"

    @property
    def todays(self) -> str:
        """The words for today's bycatch, which mention any change in effort."""
        if self.is_at_todays_effort:
            return "today's bycatch"
        return "the bycatch after the change in effort"

    @property
    def judged(self) -> str:
        """The words for the bycatch that the verdict is about."""
        return "the planned bycatch" if self.schedule else self.todays

    def cut_alone(self, fleet: FleetShare) -> float | None:
        """The cut to print for one fleet; None if closing it is not enough."""
        cut = fleet.cut_alone and self.enough_for_the_limit(fleet.cut_alone, fleet.bycatch)
        return None if cut and cut > 1 else cut

    @property
    def limit_without_other_deaths(self) -> Limit | None:
        if self.found.long_run:
            return self.found.long_run.without_other_deaths
        return self.main_limit("median", is_whole=True)

    @property
    def today(self) -> int | None:
        """Today's calendar year, or None. The year of an old survey alone does not count."""
        found = self.found
        if found.trajectory:
            return found.year or round(found.trajectory.past.x[-1])
        is_stated = {"year", "abundance.year"} & found.settings.keys()
        return found.year if found.measures or found.effects or is_stated else None

    @property
    def counted_in(self) -> int | None:
        """The year of the last survey or dated estimate, if there is one."""
        found = self.found
        is_dated = "abundance.year" in found.settings or (found.is_carried and not found.trajectory)
        return found.last_survey or (found.known_year if is_dated else None)

    @property
    def last_year(self) -> str:
        """The projection's last year in words: "in 2124", or "in 100 years" with no calendar."""
        assert self.found.outlook is not None
        years = self.found.outlook.years
        return f"in {self.today + years:.0f}" if self.today else f"in {counted(years, 'year')}"

    def when(self, wait: float) -> str:
        """A number of years from today, as a calendar year if there is a calendar."""
        if not math.isfinite(wait):
            return "never"
        return f"{self.today + wait:.0f}" if self.today else counted(round(wait), "year")

    @property
    def has_chance(self) -> bool:
        return bool(self.found.long_run and self.found.long_run.has_chance)

    def in_words(self, limit: Limit) -> str:
        """The limit as it is printed. A share of the stock is given in today's animals too."""
        abundance = self.found.abundance_now
        if limit.unit == "rate" and limit.value and abundance:
            today = rounded_down(limit.printed * abundance.median)
            return f"{limit.in_words} (about {today} animals today)"
        return limit.in_words


def weighed_together(findings: Findings) -> BycatchStatus | None:
    """The weighted scenarios as one, or None unless they share an objective or a main limit."""
    return BycatchStatus(found, is_combined=True) if (found := weighed(findings)) else None


def leading_status(findings: Findings) -> BycatchStatus:
    """The weighted scenarios as one, or else the first of those with the gravest verdict."""
    statuses = map(BycatchStatus, findings.scenarios)
    return weighed_together(findings) or min(statuses, key=lambda x: BY_GRAVITY.index(x.verdict))
