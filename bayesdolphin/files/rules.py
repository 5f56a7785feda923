"""What must hold between keys, and between keys and tables."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from bayesdolphin.basics.errors import suggestion
from bayesdolphin.basics.faults import Given, Words, write
from bayesdolphin.basics.section import dotted
from bayesdolphin.evidence.ages.kind import AgesEvidence
from bayesdolphin.evidence.fertility import FertilityEvidence
from bayesdolphin.evidence.kind import Datasets
from bayesdolphin.evidence.register.kind import RegisterEvidence
from bayesdolphin.evidence.values import is_given
from bayesdolphin.files.calendar_rules import calendar_faults
from bayesdolphin.files.effect_rules import effect_faults
from bayesdolphin.files.fleet_rules import fleet_faults
from bayesdolphin.files.history_rules import history_faults
from bayesdolphin.files.mappings import Fault
from bayesdolphin.files.modelling import has_bycatch, has_bycatch_rate, is_rmax_unknown, responsive
from bayesdolphin.files.schema.bycatch import TABLES
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.files.schema.survival import OwnTableSurvival
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.parameters import Parameter


@dataclass
class Rules:
    """Checks a scenario, and truncates its priors to what its other values allow."""

    spec: Specification
    data: Datasets
    parameters: dict[str, Parameter]
    faults: list[Fault] = field(default_factory=list)

    def apply(self) -> None:
        self._truncate_to_life_span()
        self._truncate_to_last_birth()
        self._truncate_to_ceiling()
        self._truncate_responses()
        for rule in (
            self._defaults,
            self._survival,
            self._calving,
            self._bycatch,
            self._draws,
            self._growth,
            lambda: calendar_faults(self.spec, self.data),
            lambda: history_faults(self.spec, self.data),
            self._projection,
            self._measures,
            self._other_deaths,
            lambda: fleet_faults(self.spec, self.data),
            lambda: effect_faults(self.spec, self.data, self.parameters),
        ):
            self.faults += rule()

    def _truncate(self, name: str, low: float, high: float, reason: str) -> None:
        if name in self.parameters:
            cut = self.parameters[name].within(low, high)
            if cut.mass_removed > 0.5:
                self.faults.append(
                    (cut.key, Words("is ", Given(cut.stated_as), f", but {reason}."))
                )
            else:
                self.parameters[name] = cut

    def _support(self, name: str) -> tuple[float, float]:
        return self.parameters[name].prior.support

    def _truncate_to_life_span(self) -> None:
        ends = {"survival.max_age": self.spec.survival.max_age}
        if (
            isinstance(self.spec.survival, OwnTableSurvival)
            and (lx := self.data.life_tables[0].lx)[-1] < 1e-100
        ):
            ends["the life table's last living age"] = int((lx > 1e-100).sum()) - 1
        for end, max_age in ((end, age) for end, age in ends.items() if age is not None):
            reason = f"first birth cannot come after {end}, {max_age}"
            if fertility := self.data.get(FertilityEvidence):
                if not fertility.data.mx[: max_age + 1].any():
                    self.faults.append(("reproduction.fertility", f"has no births by {end}."))
                continue
            self._truncate("age_at_first_birth", 0, max_age, reason)
            if self.spec.reproduction.maturity:
                self._truncate("age_50", 0, max_age - self._support("gestation")[1], reason)
        if self.spec.reproduction.pregnancy:
            gestation = float(self.parameters["gestation"].prior.quantile(0.5))
            self._truncate(
                "calving_interval", gestation, math.inf, "it cannot be under the gestation"
            )

    def _truncate_to_last_birth(self) -> None:
        """No draw may have its last birth before its first, so the two priors are parted."""
        if "age_at_last_birth" not in self.parameters:
            return
        first = "age_50" if self.spec.reproduction.maturity else "age_at_first_birth"
        gestation = (
            self.parameters["gestation"].prior.quantile(0.5)
            if self.spec.reproduction.maturity
            else 0
        )
        start = float(self.parameters[first].prior.quantile(0.5) + gestation)
        end = float(self.parameters["age_at_last_birth"].prior.quantile(0.5))
        between = max((start + end) / 2, self._support("age_at_last_birth")[0], start)
        between = min(between, self._support(first)[1] + float(gestation))
        reason = f"it cannot come before the first birth, at about {start:.3g}"
        self._truncate("age_at_last_birth", between, math.inf, reason)
        self._truncate(first, 0, between - float(gestation), "it must come before the last birth")

    def _truncate_to_ceiling(self) -> None:
        calf = self.parameters.get("calf_survival")
        if calf and calf.ceiling:
            adult, power = calf.ceiling
            reason = f"survival.calf is {calf.stated_as} and may not exceed it"
            reason += " squared" * (power == 2)
            # The calf's prior must keep some probability under the lowest adult value.
            self._truncate(adult, float(calf.prior.quantile(1e-9)) ** (1 / power), 1, reason)

    def _truncate_responses(self) -> None:
        if not (self.spec.density_dependence and self.spec.has_life_history):
            return
        can_respond = responsive(self.parameters)
        for position, key in enumerate(self.spec.density_dependence.responses, start=1):
            if key not in can_respond:
                problem = f"is not a parameter of this life history. {suggestion(key, can_respond)}"
                self.faults.append((f"density_dependence.responses.{key}", problem))
                continue
            if self.spec.survival.includes_bycatch and can_respond[key].key.startswith("survival."):
                problem = (
                    "has a limit that may or may not include bycatch, since survival does. State "
                    "survival and its limit without bycatch."
                )
                self.faults.append((f"density_dependence.responses.{key}", problem))
            name, allowed = f"limit_{position}", can_respond[key].range
            self._truncate(
                name, allowed.low + 1e-9 * allowed.excludes_low, allowed.high, allowed.words
            )
            if key == "age_at_first_birth" and (max_age := self.spec.survival.max_age):
                self._truncate(name, 0, max_age, "first birth cannot come after survival.max_age")

    def _defaults(self) -> Iterator[Fault]:
        for each in self.parameters.values():
            if each.needs_data and not self.data.informing(each.key.split(".")[0]):
                yield each.key, "is missing. Give a number or a prior, or data that inform it."

    def _survival(self) -> Iterator[Fault]:
        survival, sample = self.spec.survival, self.data.get(AgesEvidence)
        ages = sample.data if sample else None
        curve = self.spec.reproduction.curve
        if curve and not (curve.longevity or is_given(getattr(survival, "longevity", None))):
            yield (
                "reproduction.curve.longevity",
                "is missing. Say how many years its slopes are for.",
            )
        if survival.max_age is None:
            if curve:
                yield "survival.max_age", "is missing, and reproduction.curve needs it."
            if self._is_immortal():
                yield "survival", "lets the oldest females live for ever. Give max_age."
        elif ages and ages.oldest >= survival.max_age + 1:
            yield (
                "survival.max_age",
                f"is {survival.max_age}, but survival.ages has an animal aged {ages.oldest:g}.",
            )
        elif ages and ages.min_age >= survival.max_age - 1:
            yield "survival.ages.min_age", "leaves fewer than two ages under max_age."
        if ages and isinstance(survival, OwnTableSurvival):
            lx = self.data.life_tables[0].lx
            if lx[min(int(ages.oldest), len(lx) - 1)] < 1e-100:
                yield "survival.ages", f"has an animal aged {ages.oldest:g}, past the life table."
        if (register := self.data.get(RegisterEvidence)) and isinstance(survival, OwnTableSurvival):
            lx, oldest = self.data.life_tables[0].lx, int(register.data.at_risk.nonzero()[0][-1])
            if lx[min(oldest, len(lx) - 1)] < 1e-100:
                yield "survival.register", f"has an animal aged {oldest}, past the life table."
        if survival.included_rate and not survival.includes_bycatch:
            yield (
                "survival.included_rate",
                "says how much bycatch survival includes, so it needs survival.includes_bycatch. "
                "Remove it, or " + write(**{"survival.includes_bycatch": True}) + ".",
            )
        if survival.includes_bycatch and survival.ages and survival.ages.bycatch:
            yield (
                "survival.includes_bycatch",
                "is true, but ages.bycatch already takes bycatch out.",
            )

    def _calving(self) -> Iterator[Fault]:
        if self.spec.reproduction.calving != "register":
            return
        key, register = "reproduction.calving", self.data.get(RegisterEvidence)
        lives = register.data if register else None
        if lives is None:
            yield key, 'is "register", but there is no [survival.register]. Add one.'
        elif lives.females is None:
            problem = (
                f'is "register", but {lives.note.file} has no column of sexes. Add one; or, if all '
                "are females, " + write(**{"survival.register.set": {"sex": "female"}}) + "."
            )
            yield key, problem
        elif not lives.births.any():
            yield key, f'is "register", but {lives.note.file} has no birth within its years.'

    def _is_immortal(self) -> bool:
        if "adult_survival" in self.parameters:
            return self._support("adult_survival")[0] == 1
        if "constant_hazard" in self.parameters:
            return self._support("constant_hazard")[1] == self._support("senescent_hazard")[1] == 0
        return any(each.lx[-1] == each.lx[-2] > 1e-100 for each in self.data.life_tables)

    def _bycatch(self) -> Iterator[Fault]:
        bycatch = self.spec.bycatch
        if bycatch and not has_bycatch(self.spec):
            yield (
                "bycatch",
                f"needs one of annual, rate, fleets, {', '.join(TABLES)} or by_age.rate.",
            )
        if (
            bycatch
            and bycatch.by_age
            and bycatch.by_age.from_age[-1] >= (self.spec.survival.max_age or 250)
        ):
            yield "bycatch.by_age.from_age", "has a group that starts at or after the last age."
        if "abundance" in self.parameters and not self.data.informing("abundance"):
            animals = float(self.parameters["abundance"].prior.quantile(0.5))
            for killed in self.parameters.values():
                if killed.key.endswith(".annual") and killed.prior.quantile(0.5) >= animals:
                    problem = Words(
                        "is ",
                        Given(killed.stated_as),
                        f", which is more than all {animals:,.0f} animals.",
                    )
                    yield killed.key, problem + " Are both in the same units?"

    def _draws(self) -> Iterator[Fault]:
        for each in (x for x in self.parameters.values() if x.source):
            if each.ceiling:
                problem = "cannot change draws of survival.calf. Remove it, and choose the rows."
                yield "survival.calf_at_most", problem
            if each.size and each.size > 1:
                yield each.key, "is one prior for several groups, so it cannot be draws."

    def _growth(self) -> Iterator[Fault]:
        if (known := self.parameters.get("known_rmax")) is None:
            return
        if not isinstance(known.prior, Parametric):
            yield known.key, "weighs the draws, so it must be a distribution, such as a uniform."
        elif is_rmax_unknown(self.spec):
            yield known.key, "needs growth without bycatch. Give the bycatch rate, or remove it."

    def _projection(self) -> Iterator[Fault]:
        projection, abundance = self.spec.projection, self.spec.abundance
        if projection is None:
            return
        if projection.depletion is None and not self.spec.history:
            yield (
                "projection.depletion",
                Words("is missing. Give today's share of K, or abundance.history.", kind="missing"),
            )
        if projection.depletion and self.spec.history:
            yield (
                "projection.depletion",
                "is given, but abundance.history estimates it. Remove one.",
            )
        if is_given(projection.shape) and "shape" not in self.parameters:
            yield (
                "projection.shape",
                "is given, but each of density_dependence.responses has its own.",
            )
        if not abundance:
            if "quasi_extinction" in projection.model_fields_set:
                yield "projection.quasi_extinction", "counts animals, so it needs [abundance]."
            if projection.bycatch == "number" or projection.demographic_noise:
                yield "projection", "counts animals, so it needs [abundance]."
            elif has_bycatch(self.spec) and not has_bycatch_rate(self.spec):
                yield "projection", "needs [abundance], since bycatch is given in animals."
        if projection.relative_schedule and not has_bycatch(self.spec):
            yield (
                "projection.relative_schedule",
                "multiplies today's bycatch, so it needs [bycatch].",
            )
        if projection.schedule and projection.bycatch is None:
            yield "projection.bycatch", 'is missing. Say if the schedule is by "number" or "rate".'
        elif projection.schedule and projection.bycatch == "rate" and max(projection.schedule) >= 1:
            yield "projection.schedule", "holds rates, which are shares from 0 to under 1."
        if is_rmax_unknown(self.spec):
            yield "projection", "needs a bycatch rate, to take it out of survival that includes it."

    def _measures(self) -> Iterator[Fault]:
        spec = self.spec
        if spec.measures and not spec.projection:
            yield (
                "measures",
                "change the future, so they need [projection], with today's depletion.",
            )
        elif spec.measures and not (has_bycatch(spec) or spec.future.schedule):
            yield "measures", "multiply today's bycatch, so they need [bycatch]."

    def _other_deaths(self) -> Iterator[Fault]:
        """Without abundance, numbers and shares cannot be added up."""
        spec = self.spec
        is_in_animals = bool(spec.bycatch and spec.bycatch.is_in_animals)
        for name, deaths in spec.other_deaths.items() if not spec.abundance else ():
            if bool(deaths.annual) != is_in_animals:
                unit, mend = ("a number", "rate") if deaths.annual else ("a share", "annual")
                problem = f"is {unit}, so it needs [abundance]. Add that, or give its {mend}."
                yield dotted(["other_deaths", name]), problem
