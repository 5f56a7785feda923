"""Weighted scenarios are rival hypotheses, and a what-if beside them is laid over each."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from bayesdolphin.basics.section import dotted, shown
from bayesdolphin.files.mappings import Fault
from bayesdolphin.files.scenario import LaidOver, Scenario


def weight_faults(weights: Mapping[str, Any]) -> Iterator[Fault]:
    for title, weight in weights.items():
        if type(weight) not in (int, float) or not 0 <= weight <= 1e9:
            problem = f"is {shown(weight)}, but must be a number from 0 to a billion."
            yield dotted(["scenarios", title, "weight"]), problem
    if weights and not any(weights.values()):
        yield "scenarios", "have weights that are all 0. Give at least one a weight above 0."


def shares_of_belief(weights: Mapping[str, float]) -> dict[str, float]:
    """The greatest first, and equal ones by name, so that the file's order plays no part."""
    total = sum(sorted(weights.values()))
    return {x: weights[x] / total for x in sorted(weights, key=lambda x: (-weights[x], x))}


def laid_over_each(
    what_if: str,
    shares: Mapping[str, float],
    under: Callable[[str], tuple[Scenario | None, list[Fault]]],
) -> Scenario | str:
    """The what-if with its variants; or else the end of a sentence on why they cannot be pooled.

    Args:
        under: gives the what-if's keys laid over those of a hypothesis, or their faults.
    """
    variants = []
    for hypothesis, share in (each for each in shares.items() if each[1]):
        variant, faults = under(hypothesis)
        if variant is None:
            return f"under {shown(hypothesis)}, {' '.join(faults[0])}"
        name = f"{what_if}, under {hypothesis}"
        variants.append(replace(variant, name=name, laid_over=LaidOver(what_if, hypothesis, share)))
    first, *others = variants
    if any(_question(each) != _question(first) for each in others):
        return "they differ in their objective, main limit, year or unit of bycatch."
    are_alike = all(each.is_like(first) for each in others)
    return replace(
        first, name=what_if, laid_over=None, variants=() if are_alike else tuple(variants)
    )


def _question(scenario: Scenario) -> tuple[object, ...]:
    """What the advice is asked. Only answers to one question can be pooled."""
    model, future = scenario.model, scenario.model.projection
    is_counted = bool(model.history or "abundance" in model.parameters)
    objective = future.years, future.level, future.probability, future.held_as == "rate"
    return future.is_requested, objective, is_counted, model.year, model.management.main_limit
