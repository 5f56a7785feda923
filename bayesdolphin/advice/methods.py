"""A scenario's methods in words, each sentence true of that scenario."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.inputs.assessment.rules import has_bycatch, has_marks
from bayesdolphin.stock.stock import Stock
from bayesdolphin.wording import listed

_SURVIVAL = {
    "two_stage": (
        "Survival has one rate for the young and one for all others (Reilly & Barlow 1986)."
    ),
    "siler": "Survival follows Siler's (1979) falling, constant and rising hazards.",
    "life_table": "Survival follows the life table given.",
    "life_tables": "Survival is a random mixture of other mammals' life tables, each stretched by "
    "the ratio of ages at first birth (Dans et al. 2003).",
}


def methods(stock: Stock) -> Iterator[str]:
    spec = stock.scenario.spec
    if spec.has_life_history:
        yield from _of_life_history(stock)
    yield from _of_abundance(stock)
    yield from _of_bycatch(stock)


def _of_life_history(stock: Stock) -> Iterator[str]:
    spec, form = stock.scenario.spec, stock.biology.survival
    reproduction, ages = spec.reproduction, spec.survival.ages
    yield (
        "Lambda solves Lotka's equation for females counted just after a yearly birth pulse, "
        + (
            f"with the last birth at age {form.max_age}. "
            if form.max_age
            else "with no age limit. "
        )
        + (
            "A mother must survive the year to give birth."
            if reproduction.mother_must_survive
            else "Births are credited to the females alive a year earlier."
        )
    )
    yield _SURVIVAL.get(form.model, f"Survival follows the {form.model} model.")
    if form.tables:
        credits = [
            table.name.replace("_", " ").capitalize()
            + (f" ({table.credit})" if table.credit else "")
            for table in form.tables
        ]
        yield f"The life tables are: {listed(credits, most=40)}."
    if ages:
        whose = "at death" if ages.sample == "deaths" else "of living animals"
        marks = " Deaths marked as bycatch are a competing risk." if has_marks(spec) else ""
        held = (
            "assuming a stable age structure"
            if stock.scenario.data.age_years is None
            else "held against the history's own ages in the years of the sample"
        )
        yield f"Survival is fitted to ages {whose}, {held}.{marks}"
        oldest = stock.scenario.data.ages.oldest if stock.scenario.data.ages else 0
        if ages.sample == "living" and form.max_age and oldest >= form.max_age:
            yield f"Living animals aged {form.max_age} are past the last age, and are not used."
    if spec.survival.includes_bycatch and stock.sample(1).included_rates is not None:
        yield (
            "Stated survival includes today's bycatch, which is taken out to give lambda and rmax."
        )
    if reproduction.maturity:
        start = (
            "along the fitted curve"
            if reproduction.maturity.ogive
            else "at the age when half are mature"
        )
        yield f"Maturity is logistic in age. Females first give birth {start}, plus gestation."
    if reproduction.curve:
        yield "Fertility rises, declines and ends with age as in Goujon & Gascuel's curve."
    if reproduction.pregnancy:
        yield (
            "The share of mature females that are pregnant estimates gestation over calving "
            "interval."
        )
    if reproduction.share_mature:
        yield (
            "The share of females that are mature is that of a stable population (Polacheck 1983)."
        )
    if stock.has_own_rmax:
        yield (
            "Lambda and rmax are those fitted in the history. Generation times and sensitivities "
            "are those of the life history as stated."
        )
    elif spec.density_dependence:
        yield (
            "The stated rates hold at carrying capacity, so lambda is the growth there. rmax is "
            "the growth at low density, with every responding parameter at its limit."
        )
    elif not spec.survival.includes_bycatch:
        yield "The rates are taken as those at low density, so rmax is lambda less 1."


def _of_abundance(stock: Stock) -> Iterator[str]:
    data = stock.scenario.data
    if history := stock.history:
        model = "A logistic model without ages" if history.is_logistic else "A model with ages"
        seen = listed(["surveys"] * bool(data.surveys) + ["relative indices"] * bool(data.indices))
        yield (
            f"{model} is followed through the removals from {history.timeline.first} to "
            f"{history.timeline.today}, which is taken as today, and fitted to the {seen}."
        )
        if stock.scenario.spec.projection:
            yield "Each draw is projected by the same model, from its own state today."
        if "process_error" in stock.values:
            yield "Good and bad years move the stock in the past and in the future alike."
    elif data.surveys and np.any(stock.values.get("abundance_trend", 0)):
        yield (
            "The recent surveys are fitted with a steady trend, and abundance is that of "
            f"{data.surveys.year[-1]:.0f}, the year of the last."
        )
    elif data.surveys:
        yield "The recent surveys are pooled as estimates of one unchanging abundance."


def _of_bycatch(stock: Stock) -> Iterator[str]:
    spec = stock.scenario.spec
    if spec.bycatch and spec.bycatch.observer:
        years = spec.bycatch.observer.recent_years
        yield (
            f"Bycatch is the mean over the years on record among the last {years}: animals seen, "
            "plus those predicted for unobserved effort."
        )
    elif "recent_removals" in stock.values and not (spec.bycatch and spec.bycatch.has_total):
        yield "Unless stated by age, bycatch is the mean of the last five years' removals."
    elif has_marks(spec) and not (spec.bycatch and spec.bycatch.has_total):
        yield "Unless stated by age, the bycatch rate is the one fitted to the marked deaths."
    if spec.projection and stock.sample(1).bycatch_latest is not None:
        yield "The projection starts from the bycatch at the latest year's effort."
    if has_bycatch(spec):
        yield (
            "Bycatch is held against each limit draw by draw; a draw that cannot grow exceeds "
            "every limit based on rmax."
        )
