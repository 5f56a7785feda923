"""How bycatch stands against its yardstick: the objective, or else the main limit at even odds."""

from dataclasses import dataclass, replace

from bayesdolphin.basics.wording import counted, rounded_down
from bayesdolphin.report.assessment.limit_names import deaths, limit_name
from bayesdolphin.report.phrases import animals, as_stated, is_certain, quoted
from bayesdolphin.results.findings.projections import Limit, Plan
from bayesdolphin.results.findings.spans import Chance, Estimate
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings


@dataclass(frozen=True)
class BycatchStatus:
    found: ScenarioFindings
    is_combined: bool = False

    @property
    def where(self) -> str:
        return "weighed together" if self.is_combined else f"in {quoted([self.found.name])}"

    @property
    def is_exact(self) -> bool:
        return is_certain(self.found, in_future=True)

    @property
    def schedule(self) -> Plan | None:
        plan = self.found.plan
        return plan if plan and plan.is_schedule else None

    @property
    def is_planned_by_fleet(self) -> bool:
        """A schedule of its own takes the place of the fleets' bycatch."""
        return "projection.schedule" not in self.found.settings

    @property
    def caught(self) -> Estimate | None:
        """Today's bycatch in animals, which is at the latest effort if that is known by year."""
        return self.found.quantities.get("bycatch_latest") or self.found.quantities.get("bycatch")

    @property
    def is_average_todays(self) -> bool:
        """Whether the recent average, which fixed limits are held against, reads as today's."""
        caught, mean = self.caught, self.found.quantities.get("bycatch")
        return not (caught and mean) or animals(caught)(caught.median) == animals(mean)(mean.median)

    @property
    def todays(self) -> str:
        is_today = self.found.settings.get("bycatch.effort_multiplier", "1") == "1"
        return "today's bycatch" if is_today else "the bycatch after the change in effort"

    @property
    def judged(self) -> str:
        return "the planned bycatch" if self.schedule else self.todays

    @property
    def catches_nothing(self) -> bool:
        caught = self.caught or self.found.quantities.get("bycatch_rate")
        return caught is not None and caught.mean == 0 and not self.schedule

    @property
    def has_bycatch(self) -> bool:
        return bool(self.caught or self.schedule or "bycatch_rate" in self.found.quantities)

    @property
    def allowed(self) -> float:
        outlook = self.found.outlook
        return round(1 - outlook.objective_probability, 9) if outlook else 0.5

    @property
    def risk(self) -> Chance | None:
        """The chance of missing the objective, or with none, of exceeding the main limit."""
        if (meets := self.found.meets_objective) is None:
            return self.found.exceedance(self.found.main_limit)
        return Chance(1 - meets.value, meets.error)

    @property
    def is_too_high(self) -> bool | None:
        """None if there is no bycatch, or nothing to hold it against."""
        if self.risk is None or not self.has_bycatch:
            return None
        return self.risk.value > self.allowed + 1e-9 and not self.catches_nothing

    @property
    def limit(self) -> Limit | None:
        return self.found.advised_bycatch or self.main_limit("median")

    @property
    def cut(self) -> float | None:
        """The share by which the judged bycatch must fall to meet the objective, if it is known."""
        limit, plan = self.limit, self.found.plan
        if limit is None or limit.value is None or (plan and not plan.cut_applies):
            return None
        return limit.cut

    @property
    def limit_without_other_deaths(self) -> Limit | None:
        if self.found.long_run:
            return self.found.long_run.without_other_deaths
        return self.main_limit("median", is_whole=True)

    def main_limit(self, quantile: str, is_whole: bool = False) -> Limit | None:
        """What other deaths leave of it for bycatch, or else the whole of it."""
        limit = self.found.limit(self.found.main_limit)
        if limit is None or (size := limit.animals or limit.rate) is None:
            return None
        size = size if is_whole else limit.left or size
        return Limit(getattr(size, quantile) or None, "animals" if limit.animals else "rate", None)

    @property
    def today(self) -> int | None:
        """The calendar year. That of an old survey alone does not date the future."""
        found = self.found
        if found.trajectory:
            return found.year or round(found.trajectory.past.x[-1])
        return found.year if found.measures or "year" in found.settings else None

    @property
    def last_year(self) -> str:
        """With its preposition: "in 2124", or "in 100 years" if the stock has no calendar."""
        assert self.found.outlook is not None
        years = self.found.outlook.years
        return f"in {self.today + years:.0f}" if self.today else f"in {counted(years, 'year')}"

    @property
    def aim(self) -> str:
        """What a limit is for, as the start of a sentence."""
        outlook, long_run = self.found.outlook, self.found.long_run
        if outlook is None:
            odds = "" if self.is_exact else " at even odds"
            return (
                f"to keep {deaths([self.found])} within {limit_name(self.found.main_limit)}{odds}"
            )
        level = f"{as_stated(outlook.objective_depletion)} of its natural size"
        goal = f"the stock is above {level} {self.last_year}"
        if long_run:
            goal += " and on average after that" if long_run.has_chance else " and stays there"
        sure = f"for a chance of {as_stated(outlook.objective_probability)}"
        return f"{'so' if self.is_exact else sure} that {goal}"

    def in_words(self, limit: Limit) -> str:
        """A limit that is a share of the stock is given in today's animals too."""
        abundance = self.found.quantities.get("abundance")
        if limit.unit == "rate" and limit.value and abundance:
            today = rounded_down(limit.value * abundance.median)
            return f"{limit.in_words} (about {today} animals today)"
        return limit.in_words


def weighed_together(findings: Findings) -> BycatchStatus | None:
    """The weighted scenarios as one, if they are held against one yardstick."""
    if (combined := findings.combined) is None:
        return None
    first, *others = rivals = [each for each in findings.scenarios if each.weight]
    if any(each.outlook for each in rivals):
        if combined.long_run is None:
            return None
    elif any(each.main_limit != first.main_limit for each in others):
        return None
    plans = [each.plan for each in rivals if each.plan and each.plan.is_schedule]
    is_one_plan = plans == plans[:1] * len(rivals)
    pooled = {key: x for key, x in vars(combined).items() if hasattr(first, key)}
    plan = (
        (plans[0] if is_one_plan else replace(plans[0], by_year=[], intervals=None))
        if plans
        else None
    )
    shared = [
        x for x in first.inputs if x.name == "depletion" or all(x in y.inputs for y in others)
    ]
    pooled |= {"options": None, "fleets": [], "measures": [], "inputs": shared}
    found = replace(first, name="Weighed together", plan=plan, **pooled)
    return BycatchStatus(found, is_combined=True)
