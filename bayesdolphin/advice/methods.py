"""A model's methods in words, each sentence true of that model."""

from collections.abc import Iterable, Iterator

from bayesdolphin.basics.wording import listed, year_span
from bayesdolphin.model.biology import LAST_BIRTH
from bayesdolphin.model.definition import Model
from bayesdolphin.model.population import counts_whole_animals
from bayesdolphin.model.stock import INCLUDED_RATE, Stock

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
    yield from _of_interim(model)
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
        yield "They begin when the history ends. Until then, only its removals count."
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
        yield f"Stated survival includes {_included(model)}. Lambda and rmax have that taken out."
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


def _included(model: Model) -> str:
    deaths = "bycatch and other deaths" if model.other_deaths else "bycatch"
    if INCLUDED_RATE in model.parameters:
        return "the deaths by people that are stated for the years in which it was measured"
    if (years := model.calendar.years_of("survival")) and model.bycatch_records:
        return f"the {deaths} of {year_span(years)}, as far as the records reach those years"
    return f"today's {deaths}"


def _of_interim(model: Model) -> Iterator[str]:
    known = f"The stock is known in {model.calendar.known}"
    if model.calendar.interim and model.is_placed:
        yield (
            f"{known}, and is carried on to {model.year} under today's bycatch, any other deaths, "
            "and any measures and effects that were then in force. PBR keeps the earlier size."
        )
    elif model.calendar.interim:
        yield (
            f"{known}. A draw that shrinks under today's bycatch is carried on to {model.year} at "
            "that rate. One that could grow keeps its size, since its crowding is unknown."
        )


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
    if stock.model.is_bycatch_rising:
        yield "Where bycatch is rising, its last year stands for today, in place of its mean."
    elif stock.model.projection.is_requested and stock.sample(1).exposure.latest is not None:
        yield "The projection starts from the bycatch at the latest year's effort."
    if fishery.is_given:
        yield (
            "Bycatch is held against each limit draw by draw; a draw that cannot grow exceeds "
            "every limit based on rmax."
        )
