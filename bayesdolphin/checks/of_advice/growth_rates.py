"""Whether the stock's growth is possible, and agrees with what was assumed of it."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.basics.wording import chance, percent
from bayesdolphin.checks.of_advice.agreement import differ
from bayesdolphin.checks.of_advice.catches import marked_rates
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.demography.lotka import growth_rate
from bayesdolphin.model.biology import FIRST_BIRTH_LABEL
from bayesdolphin.model.regulation import ParameterRegulation
from bayesdolphin.model.stock import Stock

HIGHEST_RMAX = 0.09
"""The most that Reilly & Barlow (1986) found within the plausible rates of any dolphin."""

HIGHEST_OF_A_PORPOISE = 0.13
"""Porpoises breed earlier and more often. Morro Bay's grew at 9.6% (Forney et al. 2021)."""


@check(
    level="serious",
    rule="Over a tenth of the draws grow faster than 9% a year, or over half cannot grow. If "
    "`growth.rmax` reaches past 10%, as a porpoise's does, the ceiling is 13%.",
    gist="The upper range of the growth used is more than dolphins or porpoises can reach.",
    bearing="lower_limit",
    remedy="Look again at adult survival, which matters most, and then at calving. For a porpoise, "
    "give `growth.rmax` a prior that reaches 0.13.",
)
def plausible_rmax(stock: Stock) -> Iterator[Verdict]:
    if (rmax := stock.rmax) is None:
        return
    is_porpoise = bool(stock.known_growth and stock.known_growth.prior.q95 > 0.1)
    too_high, cannot_grow = float(np.mean(rmax > HIGHEST_RMAX)), float(np.mean(rmax <= 0))
    if (beyond_any := float(np.mean(rmax > HIGHEST_OF_A_PORPOISE))) > 0.1:
        yield raised(
            "These rates give a maximum growth above 9% a year, the most for a dolphin, in "
            f"{chance(too_high)} of draws, and above a porpoise's 13% in {chance(beyond_any)}. "
            "Limits based on rmax may be too generous."
        )
    elif too_high > 0.1 and not is_porpoise:
        yield raised(
            "These rates give a maximum growth above 9% a year, the most that Reilly & Barlow "
            f"found possible for a dolphin, in {chance(too_high)} of draws. A porpoise can grow "
            "that fast: if this is one, say so with a prior for growth.rmax that reaches 0.13.",
            gist="The upper range of the growth used is possible for a porpoise, but not for a "
            "dolphin.",
        )
    elif cannot_grow > 0.5:
        yield raised(
            f"These rates give no growth even without bycatch, in {chance(cannot_grow)} of draws. "
            "They may describe a crowded or already fished stock rather than its maximum growth; "
            "then limits based on rmax are too strict.",
            gist="The rates used give no growth even without bycatch, and may be those of a "
            "crowded or fished stock.",
            bearing="higher_limit",
        )
    else:
        most = "13% a year that porpoises" if is_porpoise else "9% a year that dolphins"
        yield passed(f"The maximum growth rate is within the {most} can reach.")


@check(
    level="serious",
    rule="The growth assumed in reading the ages and the growth that results differ by 0.01 "
    "with 95% certainty, or by 0.05. If they agree only because survival was fitted to "
    "the same ages, the warning is minor.",
    gist="The ages of the animals do not fit the growth that was assumed, so the growth "
    "shown is not a measured trend.",
    remedy="Change `survival.ages.growth`, or date the ages within a history.",
)
def assumed_growth(stock: Stock) -> Iterator[Verdict]:
    if "assumed_growth" not in stock.values:
        return
    marks, assumed = marked_rates(stock), stock.values["assumed_growth"]
    implied = growth_rate(stock.stated if marks is None else stock.stated.with_bycatch(marks))
    facts = (
        "The ages were read assuming that the population grows by a factor of "
        f"{np.median(assumed):.3f} a year, and the fitted rates imply {np.median(implied):.3f}."
    )
    if differ(implied, assumed, matters=0.01, glaring=0.05):
        yield raised(
            f"Growth conflict. {facts} Ages alone cannot tell survival from growth, so one of the "
            "two is wrong, or the sample is not typical of the stock. Do not read lambda as a "
            "measured trend."
        )
    elif stock.model.is_uncertain(*stock.biology.survival.reads):
        yield raised(
            f"{facts} This does not confirm that growth. Survival was fitted to the same ages, so "
            "the two would have agreed about as well had another growth been assumed.",
            is_serious=False,
            gist="Ages alone cannot show whether the stock is growing.",
        )
    else:
        yield passed(f"{facts} The two agree within their uncertainty.")


@check(
    level="serious",
    rule="A history's own rmax and that of the life history differ by 0.01 with 95% "
    "certainty, or by 0.025.",
    gist="The surveys and the life history disagree on how fast the stock can grow.",
    remedy="Decide which you trust, or fit one history with ages to both.",
)
def history_rmax(stock: Stock) -> Iterator[Verdict]:
    if not (stock.has_own_rmax and stock.model.has_life_history):
        return
    if (rmax := stock.life_history_rmax) is not None:
        fitted = stock.values["history_rmax"]
        facts = (
            f"The history of surveys, which the advice uses, has rmax "
            f"{percent(float(np.median(fitted)))}; the life history has "
            f"{percent(float(np.median(rmax)))}."
        )
        is_at_odds = differ(fitted, rmax, matters=0.01, glaring=0.025)
        yield raised(f"{facts} The two conflict.") if is_at_odds else passed(facts)


@check(
    level="serious",
    rule="Rates that are stated at carrying capacity give a lambda over 0.005 from 1.",
    gist="The rates given for a stock at its natural size would not keep it steady, and had "
    "to be adjusted.",
    remedy="State rates that give a lambda of 1.",
)
def stationary_at_capacity(stock: Stock) -> Iterator[Verdict]:
    if stock.model.responding:
        growth = float(np.median(stock.growth))
        facts = (
            "The stated rates are taken to hold at carrying capacity, and give lambda "
            f"{growth:.4f}."
        )
        if abs(growth - 1) > 0.005:
            yield raised(
                f"{facts} It should be 1. Births were scaled to make it so for rmax and the "
                "projections, which therefore describe another stock than the one stated.",
            )
        else:
            yield passed(facts)


@check(
    level="serious",
    rule="A density-dependent parameter lowers growth as the stock thins out.",
    gist="As stated, the stock does worse when it has more room, which is likely a mistake "
    "in the inputs.",
    remedy="Put that parameter's limit on the other side of its stated value.",
)
def backward_response(stock: Stock) -> Iterator[Verdict]:
    if not stock.model.has_life_history:
        return
    if isinstance(regulation := stock.regulation, ParameterRegulation):
        for each in regulation.responses:
            if np.median(growth_rate(regulation.only((each,)).at(np.zeros(1)))) < 1 - 1e-9:
                yield raised(
                    f"At its limit, {each.parameter.key} lowers growth, so the stock does worse as "
                    "it thins out and has no stable carrying capacity. Is the limit on the wrong "
                    "side?",
                )


@check(
    level="serious",
    rule="A fitted parameter holds over half of lambda's variance, and keeps 90% of its "
    "prior's width.",
    gist="The stock's growth is mostly what was assumed, and not what was measured.",
    remedy="Defend that prior, or find data on it.",
)
def lambda_from_prior(stock: Stock, outcomes: Outcomes) -> Iterator[Verdict]:
    """A fit lends lambda an air of measurement, even when its chief input was not measured."""
    shares = {each.label: each.of_lambda for each in outcomes.drivers.shares}
    for each in outcomes.inputs:
        label = FIRST_BIRTH_LABEL if each.name == "age_50" else each.label
        if each.posterior and shares.get(label, 0) > 0.5:
            kept = (each.posterior.q95 - each.posterior.q05) / (each.prior.q95 - each.prior.q05)
            if kept > 0.9:
                yield raised(
                    f"Lambda depends most on {each.key}, and the data hardly narrow its prior."
                )


@check(
    level="serious",
    rule="`growth.rmax` rules out more than a third of the draws. Where it would rule out over "
    "98% in some scenarios, it is set aside in those.",
    gist="What is known of growth from elsewhere disagrees with the survival and calving given, "
    "and the advice leans on it.",
    remedy="Look again at survival, calving and `growth.rmax`. Run without it to see what it does.",
)
def known_growth(stock: Stock) -> Iterator[Verdict]:
    if (found := stock.known_growth) is None or found.ruled_out is None:
        return
    if found.is_unreachable:
        yield raised(
            f"The prior was set aside, since {unreached_growth(stock)}",
            gist="The survival and calving given cannot produce the growth that is known from "
            "elsewhere. The advice rests on them, and not on it.",
        )
    else:
        message = f"growth.rmax ruled out {chance(found.ruled_out)} of the draws."
        yield raised(message) if found.ruled_out > 1 / 3 else passed(message)


def unreached_growth(stock: Stock) -> str:
    """The end of a sentence that says why a prior on growth cannot be applied, and the mend."""
    low, high = np.quantile(np.asarray(stock.rmax), [0.01, 0.99])
    return (
        f"hardly any draw reaches growth.rmax: the other inputs give a growth of {percent(low)} to "
        f"{percent(high)} a year. Give growth.rmax as a share, such as 0.04 for 4%, and look again "
        "at survival and calving."
    )
