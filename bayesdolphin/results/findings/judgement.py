"""The verdict on a scenario's bycatch. Every page, file and table takes it from here."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from bayesdolphin.basics.wording import in_animals
from bayesdolphin.results.findings.projections import Limit, Plan
from bayesdolphin.results.findings.spans import Chance, Estimate, Span
from bayesdolphin.results.findings.verdicts import Check
from bayesdolphin.results.findings.whole import Doubt, Findings, ScenarioFindings

Verdict: TypeAlias = Literal["too_high", "within_if_capped", "unknown", "within"]
Unknown: TypeAlias = Doubt | Literal["no_limit", "too_close"]
BY_GRAVITY: tuple[Verdict | None, ...] = "too_high", "unknown", "within_if_capped", "within", None
WEIGHED = "Weighed together"


@dataclass(frozen=True)
class Judgement:
    """Whether bycatch meets the objective or, with no objective, is within the main limit."""

    found: ScenarioFindings

    @property
    def schedule(self) -> Plan | None:
        """The plan, if the bycatch follows a schedule or measures."""
        plan = self.found.plan
        return plan if plan and plan.is_schedule else None

    @property
    def caught(self) -> Estimate | None:
        """Today's bycatch in animals, which is the latest year's where that stands for today."""
        return self.found.quantities.get("bycatch_latest") or self.found.quantities.get("bycatch")

    @property
    def catches_nothing(self) -> bool:
        caught = self.caught or self.found.quantities.get("bycatch_rate")
        return caught is not None and caught.mean == 0 and not self.schedule

    @property
    def has_bycatch(self) -> bool:
        return bool(self.caught or self.schedule or "bycatch_rate" in self.found.quantities)

    @property
    def allowed(self) -> float:
        """The largest risk that the objective allows, or even odds if there is no objective."""
        outlook = self.found.outlook
        return round(1 - outlook.objective_probability, 9) if outlook else 0.5

    @property
    def risk(self) -> Chance | None:
        """The chance of missing the objective, or with none, of exceeding the main limit."""
        return _missed(self.found.meets_objective) or self.found.exceedance(self.found.main_limit)

    @property
    def risk_at_same_effort(self) -> Chance | None:
        return _missed(self.found.long_run.at_same_effort) if self.found.long_run else None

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

    @property
    def today_in_limits_unit(self) -> Span | None:
        if self.limit and self.limit.unit == "rate":
            return self.found.quantities.get("bycatch_rate")
        return self.caught

    def as_printed(self, today: Span) -> float:
        """The median of `today_in_limits_unit`, rounded as a reader sees it."""
        if self.limit and self.limit.unit == "rate":
            return round(today.median, 3)
        return float(in_animals(today.median, today.q05 == today.q95).replace(",", ""))

    def enough_for_the_limit(self, cut: float, part: Span | None = None) -> float:
        """A cut to print, in all the bycatch or a `part`. It leaves no more than the printed limit.

        The limit is rounded down, and holds for a bycatch that is known exactly, so the cut that
        just meets the objective could seem too little beside it.
        """
        limit, plan = self.limit, self.found.plan
        if not (cut and limit and plan and plan.unit == limit.unit):
            return cut
        if plan.is_schedule and plan.by_year and part is None:
            return max(cut, 1 - limit.printed / max(plan.by_year[-1], 1e-12))
        today = self.today_in_limits_unit
        if plan.is_schedule or today is None or (part and limit.unit == "rate"):
            return cut
        whole = max(today.median, self.as_printed(today))
        return max(cut, (whole - limit.printed) / max(part.median if part else whole, 1e-12))

    def main_limit(self, quantile: str, is_whole: bool = False) -> Limit | None:
        """A quantile of the main limit, less any other deaths unless it `is_whole`."""
        limit = self.found.limit(self.found.main_limit)
        if limit is None or (size := limit.animals or limit.rate) is None:
            return None
        size = size if is_whole else limit.left or size
        return Limit(getattr(size, quantile) or None, "animals" if limit.animals else "rate", None)

    def _is_over(self, risk: Chance | None) -> bool:
        return bool(risk and risk.value > self.allowed + 1e-9 and not self.catches_nothing)

    @property
    def is_too_high(self) -> bool | None:
        """Whether the risk is more than is allowed. None with no bycatch, or no limit for it."""
        return self._is_over(self.risk) if self.risk and self.has_bycatch else None

    @property
    def needs_a_cap(self) -> bool:
        """Whether it meets the objective as a number, but not at the same effort."""
        return self._is_over(self.risk_at_same_effort) and not self.is_too_high

    @property
    def is_too_close(self) -> bool:
        """Whether the risk is within its Monte Carlo error of what is allowed."""
        return bool(self.risk and abs(self.risk.value - self.allowed) < self.risk.error)

    @property
    def why_unknown(self) -> Unknown | None:
        """What keeps a bycatch that is not too high from being called safe."""
        if self.is_too_high or not self.has_bycatch:
            return None
        if self.found.doubts:
            return self.found.doubts[0]
        if self.catches_nothing:
            return None
        return "no_limit" if self.risk is None else "too_close" if self.is_too_close else None

    @property
    def verdict(self) -> Verdict | None:
        """None if there is no bycatch to judge. No doubt ever softens "too_high"."""
        if not self.has_bycatch:
            return None
        if self.is_too_high:
            return "too_high"
        if self.why_unknown:
            return "unknown"
        return "within_if_capped" if self.needs_a_cap else "within"

    def could_be_changed_by(self, check: Check) -> bool:
        """Whether the verdict or the limit would differ, were the check's objection well founded.

        More bycatch cannot make a verdict worse than too high, nor a limit of none any lower.
        """
        found, limit = self.found, self.limit
        is_none_safe = bool(self.is_too_high and limit and limit.value is None)
        shapes_limit = found.trajectory or found.is_carried or found.survival_includes_bycatch
        match check.bearing:
            case "nothing":
                return False
            case "lower_limit":
                return not is_none_safe
            case "more_bycatch":
                return bool(shapes_limit or not self.is_too_high)
            case "bycatch":
                return bool(shapes_limit or not is_none_safe)
            case "limit" | "higher_limit":
                return True


def _missed(meets: Chance | None) -> Chance | None:
    return Chance(1 - meets.value, meets.error) if meets else None


def with_doubts(findings: Findings) -> Findings:
    """Each scenario with the doubts that the checks cast on it."""

    def doubts(name: str) -> list[Doubt]:
        its = [each for each in findings.checks if each.is_about(name)]
        has: dict[Doubt, bool] = {
            "sampler": any(each.status == "fail" for each in its),
            "surveys": any(each.contradicts for each in its),
        }
        return [doubt for doubt, holds in has.items() if holds]

    return replace(
        findings, scenarios=[replace(x, doubts=doubts(x.name)) for x in findings.scenarios]
    )


def weighed(findings: Findings) -> ScenarioFindings | None:
    """The weighted scenarios as one, or None unless they share an objective or a main limit."""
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
    shared = [x for x in first.inputs if all(x in y.inputs for y in others)]
    pooled |= {"trajectory": None, "fleets": [], "measures": [], "inputs": shared, "impact": None}
    pooled |= {"effects": [x for each in rivals for x in each.effects]}
    if all(each.trajectory == first.trajectory for each in others):
        pooled["trajectory"] = first.trajectory
    if any(each.known_year != first.known_year for each in others):
        pooled["known_year"] = None
    if any(each.bycatch_years != first.bycatch_years for each in others):
        pooled["bycatch_years"] = []
    doubts = sorted({doubt for each in rivals for doubt in each.doubts})
    return replace(first, name=WEIGHED, plan=plan, doubts=doubts, **pooled)


def reference(findings: Findings) -> ScenarioFindings:
    """What stands for the stock in a table: its weighted scenarios as one, or else the first."""
    return weighed(findings) or findings.scenarios[0]
