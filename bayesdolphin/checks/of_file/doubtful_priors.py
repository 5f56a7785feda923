"""Priors that are partly impossible, or that are not the stock's own."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import chance, listed
from bayesdolphin.checks.rule import Verdict, check, raised
from bayesdolphin.evidence.sightings.kind import SightingsEvidence
from bayesdolphin.files.scenario import Scenario

_REAL_MASS = 0.001
_MUCH_MASS = 0.1


@check(
    level="serious",
    rule="A tenth of a prior is impossible. From 0.1% there is a minor warning.",
    gist="An input was given a range that is partly impossible, and that part was cut off.",
    remedy="Use a distribution that stays in range, such as a beta for survival.",
)
def truncated_prior(scenario: Scenario) -> Iterator[Verdict]:
    for each in scenario.model.parameters.values():
        if each.mass_removed >= _REAL_MASS:
            low, high = each.prior.support
            message = (
                f"{each.key} is {each.stated_as}, of which {chance(each.mass_removed)} is "
                f"impossible. It was truncated to lie between {low:.4g} and {high:.4g}."
            )
            yield raised(message, is_serious=each.mass_removed >= _MUCH_MASS)


@check(
    level="serious",
    rule="A prior is marked `generic`, or is a default that no data bear on.",
    gist="Survival or breeding is borrowed from other stocks, so this is a first guess.",
    remedy="Replace those priors with what is known of your stock.",
)
def generic_priors(scenario: Scenario) -> Iterator[Verdict]:
    yield from _marked_generic(scenario)
    yield from _unseen_calves(scenario)


def _marked_generic(scenario: Scenario) -> Iterator[Verdict]:
    if generic := [
        x for x in scenario.model.parameters.values() if x.generic and x.key != "growth.rmax"
    ]:
        message = (
            f"The priors of {listed([each.label.lower() for each in generic])} are generic. They "
            "are typical of the species or its relatives, and were not measured in this stock. "
            "Where no data bear on them, the results are a first guess."
        )
        yield raised(message)


def _unseen_calves(scenario: Scenario) -> Iterator[Verdict]:
    calf = scenario.model.parameters.get("calf_survival")
    evidence = scenario.data.informing("survival")
    if calf and calf.needs_data and all(isinstance(each, SightingsEvidence) for each in evidence):
        message = (
            f"Sightings say nothing of calves, so their survival is the default, {calf.stated_as}. "
            "Give survival.calf a prior of your own."
        )
        yield raised(message)


@check(
    level="serious",
    rule="A generic `growth.rmax` is set aside, because survival or calving is your own and the "
    "file names no `species`.",
    gist="Some of the borrowed rates are so poor that no stock could have lasted on them.",
    bearing="higher_limit",
    remedy="Name the species with `species`, at the top of the file.",
)
def unnamed_species(scenario: Scenario) -> Iterator[Verdict]:
    growth, inputs = scenario.model.growth_prior, scenario.model.inputs
    if growth and growth.is_set_aside:
        message = (
            "growth.rmax is generic, and is set aside, since the stock has rates of its own and "
            'the file names no species. Add a line such as species = "harbour porpoise" at the top '
            "of the file. The prior then narrows the rates that are still borrowed, and no others."
        )
        is_borrowing = any(x.generic and x.name not in scenario.model.fitted for x in inputs)
        unneeded = "The species' usual growth was not used, and no rate is left for it to narrow."
        yield raised(message) if is_borrowing else raised(message, False, unneeded)
