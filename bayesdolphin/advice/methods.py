"""A model's methods in words, each sentence true of that model."""

from collections.abc import Iterable, Iterator

from bayesdolphin.basics.wording import listed
from bayesdolphin.model.biology import LAST_BIRTH
from bayesdolphin.model.definition import Model
from bayesdolphin.model.population import counts_whole_animals
from bayesdolphin.model.stock import Stock

_SURVIVAL = {
    "two_stage": (
        "Survival has one rate for the young and one for all others (Reilly & Barlow 1986)."
    ),
    "siler": "Survival follows Siler's (1979) falling, constant and rising hazards.",
    "life_table": "Survival follows the life table given.",
    "life_tables": "Survival is a random mixture of other mammals' life tables, each stretched by "
    "the ratio of ages at first birth (Dans et al. 2003).",
}


def methods(stock: Stock, of_data: Iterable[str]) -> Iterator[str]:
    """`of_data` are the sentences that each kind of data gives of itself."""
    model = stock.model
    if model.has_life_history:
        yield from _of_life_history(stock)
    yield from of_data
    yield from _of_bycatch(stock)
    yield from _of_draws(model)
    if model.projection.is_requested:
        yield (
            "A draw meets the objective if it is above the level in the last year, and its growth "
            "can then replace the bycatch. The limit is what the required share of draws can bear."
        )
    if model.projection.is_requested and counts_whole_animals(stock):
        yield "Whole animals are born and die by chance."
    yield from _of_other_threats(model)


def _of_other_threats(model: Model) -> Iterator[str]:
    if model.other_deaths:
        yield (
            "Other deaths fall on all ages alike, and count against every limit. They stay as "
            "stated while the limit on bycatch is found."
        )
    if model.other_deaths and model.history:
        yield "They begin today. In the past, the stock loses only what its removals record."
    if model.effects:
        yield (
            "Effects multiply survival and births after the fit, and overlapping effects multiply. "
            "Natural size stays that of the unharmed stock. The fixed limits leave them out."
        )
    if "catastrophe_chance" in model.parameters:
        yield "A catastrophe may strike in any year, and kills the same share of every age."


def _of_life_history(stock: Stock) -> Iterator[str]:
    model, form, fertility = stock.model, stock.biology.survival, stock.biology.fertility
    limit = f"with the last birth at age {form.max_age}" if form.max_age else "with no age limit"
    mothers = "Births are credited to the females alive a year earlier."
    if fertility.mother_must_survive:
        mothers = "A mother must survive the year to give birth."
    yield (
        "Lambda solves Lotka's equation for females counted just after a yearly birth pulse, "
        f"{limit}. {mothers}"
    )
    yield _SURVIVAL.get(form.model, f"Survival follows the {form.model} model.")
    if form.tables:
        credits = [
            table.name.replace("_", " ").capitalize()
            + (f" ({table.credit})" if table.credit else "")
            for table in form.tables
        ]
        yield f"The life tables are: {listed(credits, most=40)}."
    if model.includes_bycatch and stock.sample(1).included_rates is not None:
        included = "bycatch and other deaths" if model.other_deaths else "bycatch"
        yield f"Stated survival includes today's {included}. Lambda and rmax have that taken out."
    if LAST_BIRTH in fertility.reads:
        yield "Females stop breeding after the age at last birth, and live on."
    if fertility.curve:
        yield "Fertility rises, declines and ends with age as in Goujon & Gascuel's curve."
    if stock.has_own_rmax:
        yield (
            "Lambda and rmax are those fitted in the history. Generation times and sensitivities "
            "are those of the life history as stated."
        )
    elif model.responding:
        yield (
            "The stated rates hold at carrying capacity, so lambda is the growth there. rmax is "
            "the growth at low density, with every responding parameter at its limit."
        )
    elif not model.includes_bycatch:
        yield "The rates are taken as those at low density, so rmax is lambda less 1."


def _of_draws(model: Model) -> Iterator[str]:
    drawn = [each for each in model.parameters.values() if each.source]
    for source in dict.fromkeys(each.source for each in drawn):
        if len(keys := [each.key for each in drawn if each.source == source]) > 1:
            yield (
                f"The draws of {listed(keys)} keep their rows together. Where data bear on them, "
                "they are smoothed, and keep their correlations."
            )


def _of_bycatch(stock: Stock) -> Iterator[str]:
    fishery = stock.model.fishery
    if fishery.sources[1:]:
        yield "The bycatch of the stated fleets is added to that of the table."
    if fishery.measures:
        yield (
            "A measure multiplies its fleets' bycatch from its first year to its last, and "
            "overlapping measures multiply. No effort is taken to move to other fleets."
        )
    if stock.model.projection.is_requested and stock.sample(1).exposure.latest is not None:
        yield "The projection starts from the bycatch at the latest year's effort."
    if fishery.is_given:
        yield (
            "Bycatch is held against each limit draw by draw; a draw that cannot grow exceeds "
            "every limit based on rmax."
        )
