"""A scenario's verdict, with its bycatch, limit and aim in the words of the first page."""

import math
from dataclasses import dataclass

from bayesdolphin.basics.wording import counted, rounded_down
from bayesdolphin.report.assessment.limit_names import deaths, limit_name
from bayesdolphin.report.phrases import animals, as_stated, is_certain, quoted
from bayesdolphin.results.findings.decisions import FleetShare
from bayesdolphin.results.findings.judgement import Judgement, weighed
from bayesdolphin.results.findings.projections import Limit
from bayesdolphin.results.findings.spans import Span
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
    def todays(self) -> str:
        """The words for today's bycatch, which mention any change in effort."""
        is_today = self.found.settings.get("bycatch.effort_multiplier", "1") == "1"
        return "today's bycatch" if is_today else "the bycatch after the change in effort"

    @property
    def judged(self) -> str:
        """The words for the bycatch that the verdict is about."""
        return "the planned bycatch" if self.schedule else self.todays

    @property
    def limit(self) -> Limit | None:
        """The limit that meets the objective, or with none, the main limit's median."""
        return self.found.advised_bycatch or self.main_limit("median")

    @property
    def cut(self) -> float | None:
        """The share by which the judged bycatch must fall to meet the objective, if it is known."""
        limit, plan = self.limit, self.found.plan
        if limit is None or limit.value is None or (plan and not plan.cut_applies):
            return None
        return limit.cut

    def cut_alone(self, fleet: FleetShare) -> float | None:
        """The cut to print for one fleet; None if closing it is not enough."""
        cut = fleet.cut_alone and self.enough_for_the_limit(fleet.cut_alone, fleet.bycatch)
        return None if cut and cut > 1 else cut

    def enough_for_the_limit(self, cut: float, part: Span | None = None) -> float:
        """A cut to print, in all the bycatch or a `part`. It leaves no more than the printed limit.

        The limit is rounded down, and holds for a bycatch that is known exactly, so the cut that
        just meets the objective could seem too little beside it.
        """
        limit, plan = self.limit, self.found.plan
        if not (cut and limit and plan and plan.unit == limit.unit):
            return cut
        today = (
            self.caught if limit.unit == "animals" else self.found.quantities.get("bycatch_rate")
        )
        if plan.is_schedule or today is None or (part and limit.unit == "rate"):
            return cut
        printed = round(today.median, 3)
        if limit.unit == "animals":
            printed = float(animals(today)(today.median).replace(",", ""))
        whole = max(today.median, printed)
        return max(cut, (whole - limit.printed) / max(part.median if part else whole, 1e-12))

    @property
    def limit_without_other_deaths(self) -> Limit | None:
        if self.found.long_run:
            return self.found.long_run.without_other_deaths
        return self.main_limit("median", is_whole=True)

    def main_limit(self, quantile: str, is_whole: bool = False) -> Limit | None:
        """A quantile of the main limit, less any other deaths unless it `is_whole`."""
        limit = self.found.limit(self.found.main_limit)
        if limit is None or (size := limit.animals or limit.rate) is None:
            return None
        size = size if is_whole else limit.left or size
        return Limit(getattr(size, quantile) or None, "animals" if limit.animals else "rate", None)

    @property
    def today(self) -> int | None:
        """Today's calendar year, or None. The year of an old survey alone does not count."""
        found = self.found
        if found.trajectory:
            return found.year or round(found.trajectory.past.x[-1])
        is_stated = {"year", "abundance.year"} & found.settings.keys()
        return found.year if found.measures or found.effects or is_stated else None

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

    def aim(self, has_chance: bool = False) -> str:
        """The purpose of the limit, as the start of a sentence.

        The words for a stock with chance hold for a steady one too, and can be asked for.
        """
        outlook, long_run = self.found.outlook, self.found.long_run
        if outlook is None:
            odds = "" if self.is_exact else " at even odds"
            return (
                f"to keep {deaths([self.found])} within {limit_name(self.found.main_limit)}{odds}"
            )
        level = f"{as_stated(outlook.objective_depletion)} of its natural size"
        goal = f"the stock is above {level} {self.last_year}"
        if long_run:
            goal += (
                " and on average after that"
                if has_chance or self.has_chance
                else " and stays there"
            )
        sure = f"for a chance of {as_stated(outlook.objective_probability)}"
        return f"{'so' if self.is_exact else sure} that {goal}"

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
