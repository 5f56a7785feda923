"""The verdict on a scenario's bycatch. Every page, file and table takes it from here."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from bayesdolphin.results.findings.projections import Plan
from bayesdolphin.results.findings.spans import Chance, Estimate
from bayesdolphin.results.findings.whole import Doubt, Findings, ScenarioFindings

Verdict: TypeAlias = Literal["too_high", "within_if_capped", "unknown", "within"]
Unknown: TypeAlias = Doubt | Literal["no_limit", "too_close"]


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
    pooled |= {"options": None, "fleets": [], "measures": [], "inputs": shared, "impact": None}
    pooled |= {"effects": [x for each in rivals for x in each.effects]}
    if any(each.known_year != first.known_year for each in others):
        pooled["known_year"] = None
    if any(each.bycatch_years != first.bycatch_years for each in others):
        pooled["bycatch_years"] = []
    doubts = sorted({doubt for each in rivals for doubt in each.doubts})
    return replace(first, name="Weighed together", plan=plan, doubts=doubts, **pooled)
