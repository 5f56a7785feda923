"""The stock in words: its size, and what is known of its growth."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import listed, percent
from bayesdolphin.report.phrases import (
    about,
    animals,
    decimals,
    quoted,
    share_of_natural_size,
    two_digit_share,
)
from bayesdolphin.results.findings.biology import KnownGrowth
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings


def shown_by_records(found: ScenarioFindings) -> Iterator[str]:
    if apparent := found.quantities.get("apparent_survival"):
        yield (
            f"The sightings give an apparent survival of {about(apparent, decimals(3))}. That "
            "counts animals that were caught, or that left, as dead."
        )
    if shown := found.quantities.get("register_lambda"):
        yield f"The counts of known animals have changed by {percent(shown.median - 1)} a year."


def uneven_growth(findings: Findings) -> Iterator[str]:
    """A prior on growth may bear on scenarios unequally, which their inputs do not show."""
    growth = findings.scenarios[0].quantities["lambda"]
    uses = [(x, x.known_growth.use) for x in findings.scenarios if x.known_growth]
    if keeping := [
        x.name for x, use in uses if use == "first" and x.quantities["lambda"] != growth
    ]:
        yield (
            f"The prior on growth is held against the first scenario only. So {quoted(keeping)} "
            "would get other figures if assessed alone."
        )
    held = [x.name for x, use in uses if use != "set_aside"]
    if 0 < len(held) < len(uses):
        yield (
            f"The prior on growth rules out life histories only in {quoted(held)}, and is set "
            "aside in the rest. So they are not compared like for like."
        )


def known_growth(known: KnownGrowth) -> str:
    prior = "The species' usual growth" if known.is_generic else "The stated prior on growth"
    if known.is_unreachable:
        return f"{prior} was set aside, since hardly any life history here reaches it."
    if known.use == "set_aside":
        return f"{prior} was set aside, since this stock's own figures say how fast it grows."
    if known.use == "typical" and not known.borrowed:
        return f"{prior} has no effect, since no rate is borrowed from the species."
    if known.use == "first":
        return (
            f"{prior} chose the first scenario's life histories. This one keeps them, but for "
            "what it changes itself."
        )
    if known.ruled_out is None:
        return f"{prior} is a part of the model that was fitted."
    share = percent(known.ruled_out, 0)
    if known.use == "typical":
        return (
            f"{prior} ruled out {share} of the life histories of a typical stock, which lends "
            f"this one its {listed([label.lower() for label in known.borrowed])}."
        )
    return f"{prior} ruled out {share} of the life histories that the other inputs allow."


def size_in_words(found: ScenarioFindings) -> Iterator[str]:
    abundance, depletion = (found.quantities.get(x) for x in ("abundance", "depletion"))
    depletion = depletion if found.outlook or found.trajectory else None
    if abundance:
        size = about(abundance, animals(abundance), "animals")
        year = found.trajectory.past.x[-1] if found.trajectory else found.known_year
        is_dated = found.trajectory or found.is_carried or "abundance.year" in found.settings
        opening = f"In {year:.0f} the stock" if is_dated and year else "The stock"
        surveyed = f", and it was last surveyed in {found.last_survey}" if found.last_survey else ""
        if found.is_carried and not found.trajectory:
            yield f"When the stock was last counted, in {year}, it numbered {size}."
        else:
            yield f"{opening} {'numbered' if found.is_carried else 'numbers'} {size}{surveyed}."
    if depletion:
        how = "assumed" if "projection.depletion" in found.settings else "estimated"
        size = about(depletion, share_of_natural_size, "of its natural size")
        size = "its natural size" if depletion.q05 == depletion.q95 == 1 else size
        left_alone = "if people killed none" if found.has_other_deaths else "with no bycatch"
        left_alone += ", were it unharmed" if found.effects else ""
        be = "have been then" if found.is_carried else "be"
        yield f"The stock is {how} to {be} at {size}, the number it would settle at {left_alone}."
    if found.is_carried and depletion and (now := found.abundance_now):
        share = share_of_natural_size(found.quantities["depletion_now"].median)
        yield (
            f"The model carries it on to {found.year}, when it numbers "
            f"{about(now, animals(now), 'animals')}, or {share} of its natural size."
        )
    stated = {each.name: each.prior for each in found.inputs}
    if (odds := stated.get("catastrophe_chance")) and (deaths := stated.get("catastrophe_deaths")):
        yield (
            f"The advice allows for a chance of {about(odds, two_digit_share)} each year that a "
            f"catastrophe kills {about(deaths, two_digit_share)} of it."
        )
    if found.long_run and found.long_run.is_of_whole_animals:
        yield "The advice allows for the luck of single births and deaths."
    outlook = found.outlook
    if outlook and outlook.mnpl and outlook.mnpl.median > outlook.objective_depletion + 0.005:
        yield (
            "The objective's level is under its most productive size, which is "
            f"{percent(outlook.mnpl.median, 0)}."
        )
