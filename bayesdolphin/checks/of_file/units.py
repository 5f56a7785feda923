"""Values that are possible, but more likely in the wrong unit, and that would lower the risk."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import percent
from bayesdolphin.checks.rule import Verdict, check, raised
from bayesdolphin.files.scenario import Scenario
from bayesdolphin.model.management import ManagementLimit
from bayesdolphin.model.parameters import Parameter

_IN_ANIMALS = (".estimate", ".carrying_capacity", ".reference_abundance", ".annual")
_WIDE_CV = 3
_MOSTLY_FEMALE = 0.7
_GENEROUS_RATE = 0.1
_GENEROUS_PBRS = 5


@check(
    level="serious",
    rule="A `cv` is over 3; a number of animals has an `sd` under 1 and under 5% of its "
    "mean; 70% or more of calves are female; or your own limit is at least 10% of the "
    "stock, or 5 times PBR.",
    gist="An input looks as if it is in the wrong unit.",
    remedy="Write percentages as shares, so that 30% is 0.3.",
)
def doubtful_unit(scenario: Scenario) -> Iterator[Verdict]:
    doubts = [_of_prior(each) for each in scenario.model.parameters.values()]
    if "female_fraction" in scenario.model.parameters:
        doubts += [_of_female_fraction(scenario.model.parameters["female_fraction"])]
    doubts += [_of_limit(*each) for each in scenario.model.management.own_limits.items()]
    return (raised(doubt) for doubt in doubts if doubt)


def _of_prior(parameter: Parameter) -> str | None:
    if (prior := parameter.as_written) is None:
        return None
    stated = f"{parameter.key} is {prior}"
    if prior.cv and prior.cv > _WIDE_CV:
        return (
            f"{stated}, a spread of {percent(prior.cv, 0)}. For {prior.cv:g}%, write cv = "
            f"{prior.cv / 100:g}; if it is that wide, give it by interval and probability."
        )
    is_in_animals = parameter.key.endswith(_IN_ANIMALS)
    if is_in_animals and prior.sd and prior.sd < min(1, (prior.mean or 0) / 20):
        return (
            f"{stated}, which takes it as known to within one animal. For a relative spread, "
            f"write cv = {prior.sd:g}; if it is exact, give a number."
        )
    return None


def _of_female_fraction(parameter: Parameter) -> str | None:
    if parameter.prior.quantile(0.5) < _MOSTLY_FEMALE:
        return None
    return (
        f"{parameter.key} is {parameter.stated_as}. It is the share of calves that are female, "
        "about a half in dolphins, and not the share of females that breed."
    )


def _of_limit(name: str, limit: ManagementLimit) -> str | None:
    if (rate := limit.rate or 0) >= _GENEROUS_RATE:
        return (
            f'The limit "{name}" is {percent(rate, 0)} of the stock a year, more than any dolphin '
            f"can replace. For {rate:g}%, write rate = {rate / 100:g}."
        )
    if (times := limit.fraction_of_pbr or 0) >= _GENEROUS_PBRS:
        return (
            f'The limit "{name}" is {times:g} times PBR. For {times:g}% of it, write '
            f"fraction_of_pbr = {times / 100:g}."
        )
    return None
