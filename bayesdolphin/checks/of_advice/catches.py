"""Whether the bycatch is possible, and agrees with the other records of it."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.advice.risk.limits import all_limits
from bayesdolphin.basics.wording import chance, number, percent
from bayesdolphin.checks.of_advice.agreement import differ
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.age_groups import membership
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.lotka import stable_ages
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.model.population import counts_whole_animals, is_small
from bayesdolphin.model.stock import HIGHEST_SURVIVAL, Stock


def marked_rates(stock: Stock) -> Array | None:
    if (marks := stock.model.fishery.marks) is None:
        return None
    return stock.values["marked_bycatch_rate"] @ membership(marks.from_age, stock.classes)


@check(
    level="serious",
    rule="Deaths marked as bycatch and the stated bycatch imply rates that differ by 0.005 "
    "with 95% certainty, or by 0.05.",
    gist="The carcasses and the fishery's records disagree on how large the bycatch is.",
    bearing="bycatch",
    remedy="Run each estimate as a scenario.",
)
def marked_bycatch(stock: Stock) -> Iterator[Verdict]:
    if "assumed_growth" not in stock.values:
        return
    marks, stated = marked_rates(stock), stock.exposure_today
    if marks is None or stated.rate is None:
        return
    marked = (marks * stable_ages(stock.natural, stock.growth)).sum(axis=-1)
    if np.allclose(marked, stated.rate):
        return
    facts = (
        f"Deaths marked as bycatch imply a rate of {percent(float(np.median(marked)))} a year; "
        f"the advice uses the stated bycatch, {percent(float(np.median(stated.rate)))}."
    )
    if differ(marked, stated.rate, matters=0.005, glaring=0.05):
        yield raised(f"{facts} The two conflict.")
    else:
        yield passed(f"{facts} The two agree within their uncertainty.")


@check(
    level="serious",
    rule="The history's latest removals and the stated bycatch differ by a factor of two.",
    gist="Today's bycatch is given as very different from the last years' catches.",
    bearing="bycatch",
    remedy="Unless the fishery has changed, correct one of them.",
)
def recent_removals(stock: Stock) -> Iterator[Verdict]:
    removed, stated = stock.values.get("recent_removals"), stock.exposure_today.animals
    if removed is not None and stated is not None:
        removed, stated = float(np.median(removed)), float(np.median(stated))
        if max(removed, stated) > 2 * min(removed, stated) + 1:
            yield raised(
                f"The history's latest removals average {number(removed)} animals a year; the "
                f"advice uses the stated bycatch, {number(stated)}. Unless the fishery has "
                "changed, one of the two is wrong.",
            )


@check(
    level="serious",
    rule="A history's `removals_multiplier` is not 1, and today's bycatch is stated apart from it.",
    gist="Past catches were corrected for unrecorded deaths, but today's bycatch was not.",
    bearing="more_bycatch",
    remedy="State today's bycatch with those deaths in it, or remove it to use the last removals.",
)
def unmultiplied_bycatch(stock: Stock) -> Iterator[Verdict]:
    if stock.history is None:
        return
    multiplier = stock.history.multiplier(stock.values)[:, -1]
    animals = stock.exposure_today.animals
    is_stated = animals is not stock.values.get("recent_removals")
    if animals is not None and is_stated and np.any(multiplier != 1):
        yield raised(
            f"abundance.history.removals_multiplier, about {number(float(np.median(multiplier)))}, "
            "applies to the past removals alone. The advice takes the stated bycatch, "
            f"{number(float(np.median(animals)))} a year, to be all the deaths that there are."
        )


@check(
    level="serious",
    rule="A stock of under 500 animals is projected in fractions of animals.",
    gist="The stock is so small that chance deaths matter, and they are left out.",
    bearing="lower_limit",
    remedy='Give a history `dynamics = "ages"`, and leave `projection.demographic_noise` unset.',
)
def fractions_of_animals(stock: Stock) -> Iterator[Verdict]:
    if stock.model.projection.is_requested and is_small(stock) and not counts_whole_animals(stock):
        yield raised(
            f"The stock has about {number(float(np.median(stock.values['abundance'])))} animals, "
            "but is projected in fractions of animals, with no chance in their births and deaths. "
            "So the limit is too high: by about 2.6 times at 30 animals, and 1.3 times at 120."
        )


@check(
    level="serious",
    rule="In over 1% of draws, bycatch or a past removal is more than the animals that there are.",
    gist="The catches given may be more than all the animals there are, so some input is wrong.",
    remedy="Look again at abundance, bycatch and the ages that it takes.",
)
def impossible_bycatch(stock: Stock) -> Iterator[Verdict]:
    yield from _animals_to_catch(stock)
    yield from _animals_removed(stock)


def _animals_to_catch(stock: Stock) -> Iterator[Verdict]:
    if (rates := stock.killed_by_age(stock.exposure, stock.classes)) is not None:
        emptied = float((rates >= 1).any(axis=-1).mean())
        deaths = "bycatch with other deaths" if stock.other_deaths else "bycatch"
        if emptied > 0.01:
            yield raised(
                f"In {chance(emptied)} of draws, a year's {deaths} is more than all the animals "
                "of the ages that it takes. Abundance, deaths and their ages cannot all be right.",
            )


def _animals_removed(stock: Stock) -> Iterator[Verdict]:
    if stock.history:
        replay = stock.history.replay(stock.values, NUMPY)
        course = replay.course(stock.values["carrying_capacity"])
        emptied = float(np.mean(course.depletion[:, -1] == 0))
        overdrawn = float(course.was_overdrawn.mean())
        if emptied > 0.01:
            yield raised(
                f"In {chance(emptied)} of draws, the past removals have emptied the stock before "
                "today. Those draws count as collapsed. A recent survey would settle it.",
            )
        elif overdrawn > 0.01:
            yield raised(
                f"In {chance(overdrawn)} of draws, a past year's removals are more than all the "
                "animals of the ages that they take, and the rest had to come from other ages. "
                "Abundance, removals and their ages cannot all be right.",
            )


@check(
    level="serious",
    rule="In over 5% of draws, bycatch alone kills more of some age than survival allows.",
    gist="The bycatch given is more than all the deaths that survival allows, so some input "
    "is wrong.",
    remedy="Lower the bycatch, or set `survival.includes_bycatch = false`.",
)
def included_bycatch(stock: Stock) -> Iterator[Verdict]:
    if stock.model.has_life_history and stock.included_rates is not None:
        impossible = float((stock.natural.survival >= HIGHEST_SURVIVAL).any(axis=-1).mean())
        if impossible > 0.05:
            yield raised(
                f"In {chance(impossible)} of draws, bycatch alone kills more of some age than all "
                "the deaths that survival allows. Bycatch is overstated, or survival does not "
                "include it.",
            )


@check(
    level="serious",
    rule="The chosen limit needs an input that the scenario lacks.",
    gist="The chosen limit could not be worked out, so another is used in its place.",
    remedy="Give the missing input, which is usually abundance.",
)
def main_limit(stock: Stock, outcomes: Outcomes) -> Iterator[Verdict]:
    management = stock.model.management
    if (used := outcomes.main_limit) != management.main_limit:
        labels = {key: each.label for key, each in all_limits(management).items()}
        yield raised(
            f"The inputs given do not let bycatch be held against {labels[management.main_limit]}. "
            f"The advice leads with {labels[used]} instead.",
            bearing="nothing" if outcomes.judged else "limit",
        )
