"""What must hold between a scenario's effects, its calendar and its life history."""

from collections.abc import Iterator

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import write
from bayesdolphin.basics.section import dotted
from bayesdolphin.evidence.kind import Datasets, Parameters
from bayesdolphin.files.calendar_rules import period_faults
from bayesdolphin.files.mappings import Fault
from bayesdolphin.files.modelling import calendar_of
from bayesdolphin.files.schema.effects import EffectSection
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.model.calendar import Calendar


def effect_faults(spec: Specification, data: Datasets, parameters: Parameters) -> Iterator[Fault]:
    if spec.effects and spec.history and not spec.history.has_ages:
        yield (
            "effects",
            "change births and survival, and a logistic history has neither. Give [survival] and "
            "[reproduction], and " + write(**{"abundance.history.dynamics": "ages"}) + ".",
        )
        return
    if spec.effects and not spec.projection:
        mend = "" if spec.history else ", with today's depletion"
        yield "effects", f"change the future, so they need [projection]{mend}."
    for name, effect in spec.effects.items():
        calendar = calendar_of(spec, data)
        idle = _striking_none(effect, calendar.today, spec, parameters)
        faults = *_misdated(effect, calendar), *idle
        yield from ((dotted(["effects", name, key]), problem) for key, problem in faults)


def _misdated(effect: EffectSection, calendar: Calendar) -> Iterator[Fault]:
    if (first := effect.from_year) and first < (known := calendar.known or 0):
        yield (
            "from_year",
            f"is {first}, but the stock is known only from {known}, and any earlier harm is "
            f"already in its size. Give what is left of the effect from {known} on; or give the "
            "stock as it stood then, and " + write(**{"abundance.year": first}) + ".",
        )
    else:
        years = {key: getattr(effect, key) for key in ("from_year", "to_year", "born_by")}
        yield from period_faults("effect", years, calendar)


def _striking_none(
    effect: EffectSection, year: int | None, spec: Specification, parameters: Parameters
) -> Iterator[Fault]:
    """An effect that can change nothing would pass for a harmless one."""
    max_age = spec.survival.max_age or largest.AGE
    oldest = min(max_age - 1, largest.AGE if effect.to_age is None else effect.to_age)
    if effect.from_age >= max_age:
        yield "from_age", f"is {effect.from_age}, but no animal starts a year older than {oldest}."
    elif year and effect.born_by and (effect.from_year or year) - effect.born_by > oldest:
        yield (
            "born_by",
            f"is {effect.born_by}, but those animals are past the ages that it strikes.",
        )
    first = parameters.get("age_50") or parameters.get("age_at_first_birth")
    if effect.births and first and oldest + 2 <= first.prior.quantile(0.01):
        yield (
            "births",
            f"strikes mothers aged up to {oldest}, who are too young to calve. The ages are the "
            "mothers'. For deaths of calves, give survival, and " + write(to_age=0) + ".",
        )
