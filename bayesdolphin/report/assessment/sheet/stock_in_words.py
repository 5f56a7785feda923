"""The stock in a paragraph: its size, and how fast it grows."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import listed, percent
from bayesdolphin.report.phrases import (
    about,
    animals,
    decimals,
    share_of_natural_size,
    two_digit_share,
)
from bayesdolphin.results.findings.biology import KnownGrowth
from bayesdolphin.results.findings.whole import ScenarioFindings


def stock_in_words(found: ScenarioFindings) -> Iterator[str]:
    yield from _growth(found)
    if found.known_growth:
        yield known_growth(found.known_growth)
    yield from _size(found)
    if apparent := found.quantities.get("apparent_survival"):
        yield (
            f"The sightings give an apparent survival of {about(apparent, decimals(3))}. That "
            "counts animals that were caught, or that left, as dead."
        )
    if shown := found.quantities.get("register_lambda"):
        yield f"The counts of known animals have changed by {percent(shown.median - 1)} a year."


def _growth(found: ScenarioFindings) -> Iterator[str]:
    growth, rmax = found.quantities["lambda"], found.quantities.get("rmax")
    low, median, high = map(decimals(3), (growth.q05, growth.median, growth.q95))
    figure = f"lambda {median}" if low == high else f"lambda {median}, 90% interval {low} to {high}"
    change = percent(abs(growth.median - 1))
    if found.compensation and rmax:
        yield f"The rates are stated for the stock at its natural size ({figure})."
        yield f"When it is rare, it could grow by {about(rmax, percent, 'a year')}."
    else:
        causes = "bycatch, other deaths" if found.has_other_deaths else "bycatch"
        causes += ", effects" if found.effects else ""
        state = f"Without {causes} or crowding" if rmax else "As it is fished"
        trend = "shrinks" if growth.median < 1 else "could grow" if rmax else "grows"
        roughly = "" if low == high else "about "
        yield f"{state}, the stock {trend} by {roughly}{change} a year ({figure})."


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


def _size(found: ScenarioFindings) -> Iterator[str]:
    abundance, depletion = (found.quantities.get(x) for x in ("abundance", "depletion"))
    depletion = depletion if found.outlook or found.trajectory else None
    if abundance:
        size = about(abundance, animals(abundance), "animals")
        year = found.trajectory.past.x[-1] if found.trajectory else found.known_year
        is_dated = found.trajectory or found.is_carried or "abundance.year" in found.settings
        opening = f"In {year:.0f} it" if is_dated and year else "It"
        surveyed = f", and it was last surveyed in {found.last_survey}" if found.last_survey else ""
        if found.is_carried and not found.trajectory:
            yield f"When it was last counted, in {year}, it numbered {size}."
        else:
            yield f"{opening} {'numbered' if found.is_carried else 'numbers'} {size}{surveyed}."
    if depletion:
        how = "assumed" if "projection.depletion" in found.settings else "estimated"
        size = about(depletion, share_of_natural_size, "of its natural size")
        size = "its natural size" if depletion.q05 == depletion.q95 == 1 else size
        left_alone = "if people killed none" if found.has_other_deaths else "with no bycatch"
        left_alone += ", were it unharmed" if found.effects else ""
        be = "have been then" if found.is_carried else "be"
        yield f"It is {how} to {be} at {size}, the number it would settle at {left_alone}."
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
