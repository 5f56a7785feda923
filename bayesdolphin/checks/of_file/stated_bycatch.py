"""Bycatch that may be counted twice, or not at all."""

from collections.abc import Iterator
from dataclasses import replace

from bayesdolphin.basics.wording import listed
from bayesdolphin.checks.rule import Verdict, check, raised
from bayesdolphin.evidence.ages.kind import AgesEvidence
from bayesdolphin.evidence.estimates import EstimatesEvidence
from bayesdolphin.evidence.share_mature import ShareMatureEvidence
from bayesdolphin.files.loading import Assessment
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.model.stock import INCLUDED_RATE


@check(
    level="serious",
    rule="Survival is fitted to a fished stock, and the file does not say whether it "
    "includes bycatch. The warning is minor if no bycatch is given.",
    gist="Bycatch may be counted twice, once in survival and once on its own.",
    bearing="higher_limit",
    remedy="Set `survival.includes_bycatch` to true or false.",
)
def double_counting(scenario: Scenario) -> Iterator[Verdict]:
    model, ages = scenario.model, scenario.data.get(AgesEvidence)
    fishery, are_dated = model.fishery, bool(ages and ages.is_dated)
    evidence = scenario.data.informing("survival")
    follows_animals = any(not isinstance(x, AgesEvidence | ShareMatureEvidence) for x in evidence)
    is_witnessed = follows_animals and (are_dated or not fishery.marks)
    is_aged = ages and not (fishery.marks or are_dated)
    is_fitted = is_aged or is_witnessed or scenario.data.get(ShareMatureEvidence)
    if is_fitted and model.includes_bycatch is None:
        message = (
            "Survival that is measured in living animals has their bycatch in it, but here it is "
            if is_witnessed
            else "Survival is fitted to this stock, and is "
        ) + (
            "taken to be free of bycatch. If the stock was being fished, "
            + ("its bycatch is counted twice" if fishery.is_given else "lambda is not its maximum")
            + ". Say which with survival.includes_bycatch = true or false."
        )
        fished = "If the stock was being fished, it could grow faster than shown."
        yield raised(message) if fishery.is_given else raised(message, False, fished)
    if model.includes_bycatch and not (fishery.is_rate_known or INCLUDED_RATE in model.parameters):
        message = (
            "Survival includes bycatch, and no bycatch rate is given to take out of it. So lambda "
            "is the growth of the fished stock, and rmax is unknown."
        )
        yield raised(message, False, "How fast the stock could grow without bycatch is unknown.")


@check(
    level="serious",
    rule="Bycatch is in animals, and there is no abundance.",
    gist="The size of the stock is not given.",
    remedy="Give `[abundance]`, however rough.",
)
def no_abundance(scenario: Scenario) -> Iterator[Verdict]:
    if scenario.model.fishery.is_given and not scenario.model.fishery.is_rate_known:
        message = (
            "Bycatch is in animals and there is no [abundance], so it cannot be held against the "
            "usual limits."
        )
        yield raised(message)


@check(
    level="serious",
    rule="Survival includes bycatch, and scenarios state different bycatches or other deaths.",
    gist="Scenarios with another bycatch are other estimates of today's, and not changes in "
    "fishing.",
    remedy="For a change in fishing, use `measures` or `bycatch.effort_multiplier`.",
)
def revised_bycatch(assessment: Assessment) -> Iterator[Verdict]:
    def stated(scenario: Scenario) -> dict[str, str]:
        return {
            key: value
            for key, value in scenario.settings.items()
            if key.startswith(("bycatch.", "other_deaths.")) and key != "bycatch.effort_multiplier"
        }

    fished = [
        each
        for each in assessment.parts
        if each.model.includes_bycatch and INCLUDED_RATE not in each.model.parameters
    ]
    if any(stated(each) != stated(fished[0]) for each in fished):
        message = (
            "Survival includes bycatch and any other deaths, so a scenario that states them "
            "differently is read as a revised estimate of today's, which changes rmax and not the "
            "trend. For a change in fishing, use measures or bycatch.effort_multiplier."
        )
        yield replace(raised(message), scenarios=tuple(each.name for each in fished))


@check(
    level="serious",
    rule="Some scenarios give a bycatch, and others none.",
    gist="Some scenarios leave bycatch out altogether.",
    bearing="nothing",
    remedy="To close a fishery, set `bycatch.effort_multiplier = 0`.",
)
def no_bycatch(assessment: Assessment) -> Iterator[Verdict]:
    without = tuple(each.name for each in assessment.parts if not each.model.fishery.is_given)
    if 0 < len(without) < len(assessment.parts):
        message = (
            "Some scenarios give no bycatch, so their chance of decline and their projections "
            "leave it out. Note that abundance.estimate displaces a history and its removals. To "
            "close a fishery, set bycatch.effort_multiplier = 0."
        )
        yield replace(raised(message), scenarios=without)


@check(
    level="serious",
    rule="A table of estimates has only zeros. If only some fleets do, the warning is minor.",
    gist="Some estimates of no bycatch are taken as exact, though few trips may have been watched.",
    bearing="more_bycatch",
    remedy="Give the observers' own records, or add an earlier estimate with its CV.",
)
def exact_zeros(scenario: Scenario) -> Iterator[Verdict]:
    if (table := scenario.data.get(EstimatesEvidence)) and (zeros := table.data.unscaled_zeros):
        names = listed([f'"{x}"' for x in zeros])
        yield raised(
            f"{table.data.note.file} has only zeros for {names}. No "
            "estimate with a CV says how many animals a zero may hide, so it is taken as exact.",
            is_serious=not table.data.estimate.any(),
        )
