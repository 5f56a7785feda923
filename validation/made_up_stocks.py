"""Varied made-up stocks, by kind."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from validation.cases import (
    QUASI_EXTINCTION,
    SURVEY_CV,
    SURVEY_YEARS,
    TODAY,
    YEARS,
    Case,
    Catastrophe,
    Dangers,
    Estimate,
    Fishery,
    History,
    Known,
    Life,
    Lognormal,
    OtherDeaths,
    Plan,
    PlannedEffect,
    PlannedMeasure,
    Uniform,
)
from validation.simulator import NO_CHANCE, Chance, Objective, Stock
from validation.what_ifs import Hypothesis, WhatIf

QUESTIONS = 5
"""How many plans and objectives each history is put to."""

FLEETS = "gillnets", "trawls", "seines", "longlines"


def _between(rng: Generator, lower: float, upper: float) -> float:
    """Flat on the log scale, to three digits."""
    return float(f"{np.exp(rng.uniform(np.log(lower), np.log(upper))):.3g}")


def _range(rng: Generator, lower: float, upper: float, width: float) -> Uniform:
    """A prior of some `width` that lies between the bounds."""
    start = rng.uniform(lower, upper - width)
    return Uniform(round(start, 3), round(start + width, 3))


def _life(rng: Generator) -> Life:
    return Life(
        calf=_range(rng, 0.72, 0.92, width=0.1),
        adult=_range(rng, 0.95, 0.985, width=0.02),
        age_at_first_birth=_range(rng, 4, 9, width=2),
        calving_interval=_range(rng, 1.5, 3, width=0.6),
        max_age=int(rng.integers(24, 36)),
        shape=float(rng.choice([1, 2.39, 2.39, 5])),
    )


def _selective(life: Life, rng: Generator) -> Life:
    """The young, the half-grown and the adults differ by up to eight times, in any order."""
    from_age = 0, int(rng.integers(1, 5)), int(rng.integers(6, 12))
    return replace(life, from_age=from_age, vulnerability=tuple(_between(rng, 1, 8) for _ in "abc"))


def _objective(rng: Generator) -> Objective:
    """The US objective, that of ASCOBANS, or one of the manager's own."""
    own = round(rng.uniform(0.3, 0.75), 2), float(rng.choice([0.5, 0.7, 0.8, 0.9]))
    depletion, probability = [(0.5, 0.95), (0.8, 0.8), own, own][rng.integers(4)]
    return Objective(depletion, probability, years=int(rng.choice([20, 50, 100, 100])))


def _schedule(rng: Generator) -> tuple[float, ...]:
    """Over up to 18 years it rises or falls, by way of a peak or a trough."""
    turns = [1, _between(rng, 0.3, 4), _between(rng, 0.3, 2)]
    by_year = np.interp(np.linspace(0, 2, rng.integers(3, 19)), range(3), turns)
    return tuple(by_year.round(2).tolist())


def _plan(rng: Generator, abundance: float, is_rate: bool, has_schedule: bool) -> Plan:
    level = _between(rng, 0.01, 0.06) * (1 if is_rate else abundance)
    limit_is_rate = is_rate and rng.random() < 0.5
    # A file's own schedule is in the unit of the limit.
    is_exact = is_rate == limit_is_rate and rng.random() < 0.4
    today = level if is_exact else Lognormal(level, _between(rng, 0.1, 0.4))
    return Plan(today, is_rate, limit_is_rate, _schedule(rng) if has_schedule else (1.0,))


def _plain(
    rng: Generator,
    sizes: tuple[float, float] = (20, 1e6),
    is_rate: bool = False,
    has_schedule: bool = False,
) -> Case:
    abundance = Lognormal(_between(rng, *sizes), _between(rng, 0.1, 0.5))
    known = Estimate(abundance, _range(rng, 0.3, 1, width=_between(rng, 0.1, 0.4)))
    plan = _plan(rng, abundance.median, is_rate, has_schedule)
    return Case(_life(rng), known, plan, _objective(rng))


def _scheduled(rng: Generator) -> Case:
    return _plain(rng, is_rate=rng.random() < 0.4, has_schedule=True)


def _mixed(rng: Generator, sizes: tuple[float, float] = (20, 1e6), selective: float = 0.3) -> Case:
    """Any plan. It is `selective` with that chance."""
    case = _plain(rng, sizes, is_rate=rng.random() < 0.4, has_schedule=rng.random() < 0.3)
    return replace(case, life=_selective(case.life, rng)) if rng.random() < selective else case


def _uneven_years(rng: Generator) -> Chance:
    return Chance(_between(rng, 0.1, 0.5), _between(rng, 0.1, 0.5), _between(rng, 0.1, 0.5))


def _whole(rng: Generator, sizes: tuple[float, float]) -> Case:
    years = _uneven_years(rng) if rng.random() < 0.3 else NO_CHANCE
    return replace(_mixed(rng, sizes), chance=replace(years, whole_animals=True))


def _doubtful(rng: Generator) -> Case:
    """Survival is so uncertain that some draws cannot grow."""
    case = _mixed(rng)
    life = replace(case.life, adult=Uniform(0.88, 0.98))
    return replace(case, life=life, objective=Objective(0.5, 0.95, years=100))


def _with_history(rng: Generator, process_sd: float) -> Iterator[Case]:
    """A fit is slow, so each is put to several plans and objectives."""
    priors = Uniform(0.75, 0.9), Uniform(0.955, 0.98), Uniform(5, 8), Uniform(2, 2.8)
    life = Life(*priors, max_age=30, from_age=(0, 3), vulnerability=(3.0, 1.0))
    capacity = _between(rng, 2000, 1e6)
    shares = np.interp(YEARS, [1995, 2010, 2024], [_between(rng, 0.005, 0.025) for _ in "abc"])
    removals = (shares * capacity).round()
    stock = Stock.stable(life.draw(rng, 1), np.array([capacity]), rng.uniform(0.7, 1, 1))
    chance, past = Chance(process_sd=process_sd), []
    for removed in removals:
        past.append(float(stock.abundance[0]))
        stock = stock.next_year(np.array([removed]), chance, rng)
    errors = Lognormal(1, SURVEY_CV).draw(rng, len(SURVEY_YEARS))
    surveys = (np.array(past)[SURVEY_YEARS - YEARS[0]] * errors).round()
    known = History(Lognormal(capacity, 0.5), removals, surveys, process_sd)
    for _ in range(QUESTIONS):
        plan = _plan(rng, past[-1], is_rate=rng.random() < 0.3, has_schedule=rng.random() < 0.3)
        yield Case(life, known, plan, _objective(rng), chance)


def _about(rng: Generator, level: float) -> Known:
    """Exact one time in three."""
    level = float(f"{level:.3g}")
    return level if rng.random() < 1 / 3 else Lognormal(level, _between(rng, 0.1, 0.4))


def _share(rng: Generator, lower: float, upper: float) -> Known:
    """As often exact as uncertain."""
    prior = _range(rng, lower, upper, width=(upper - lower) / 2)
    return prior if rng.random() < 0.5 else round(rng.uniform(lower, upper), 3)


def _measure(rng: Generator, fleets: tuple[str, ...]) -> PlannedMeasure:
    """Most lessen bycatch, but some close their fleets and some let them grow."""
    multiplier = [_share(rng, 0.1, 0.9), 0.0, _share(rng, 1.1, 2)][rng.choice(3, p=[0.7, 0.1, 0.2])]
    some = tuple(rng.choice(fleets, rng.integers(len(fleets)), replace=False).tolist())
    first = TODAY + int(rng.integers(1, 15)) if rng.random() < 0.8 else None
    last = (first or TODAY) + int(rng.integers(30)) if rng.random() < 0.4 else None
    return PlannedMeasure(multiplier, some, first, last)


def _fishery(rng: Generator, total: float) -> Fishery:
    """Two to four fleets of unequal size, under one to four measures."""
    names = FLEETS[: rng.integers(2, 5)]
    shares = rng.dirichlet(np.full(len(names), 2))
    fleets = {name: _about(rng, total * x) for name, x in zip(names, shares, strict=True)}
    return Fishery(fleets, tuple(_measure(rng, names) for _ in range(rng.integers(1, 5))))


def _other_deaths(rng: Generator, abundance: float) -> dict[str, OtherDeaths]:
    """A number, a rate, or both."""
    causes = [
        ("hunting", OtherDeaths(_about(rng, _between(rng, 0.002, 0.012) * abundance))),
        ("ship_strikes", OtherDeaths(_about(rng, _between(rng, 0.002, 0.012)), is_rate=True)),
    ]
    return dict([causes[:1], causes[1:], causes][rng.integers(3)])


def _threatened(
    rng: Generator,
    sizes: tuple[float, float] = (500, 1e6),
    selective: float = 0.3,
    has_fleets: bool = False,
    has_other_deaths: bool = False,
    has_catastrophes: bool = False,
) -> Case:
    """A stock that is mostly under the objective's level, so that it has to recover.

    Three in four count as lost at a large share of today's number, so that the chance is not nil.
    """
    life, objective, abundance = _life(rng), _objective(rng), _between(rng, *sizes)
    depletion = _range(rng, 0.2, objective.depletion + 0.15, width=_between(rng, 0.1, 0.2))
    catastrophe = Catastrophe(_share(rng, 0.005, 0.05), _share(rng, 0.05, 0.35))
    plan = _plan(rng, abundance, is_rate=rng.random() < 0.4, has_schedule=rng.random() < 0.3)
    fished = _between(rng, 0.015, 0.06) if has_other_deaths else _between(rng, 0.035, 0.09)
    lost = round(_between(rng, 0.2, 0.8) * abundance) if rng.random() < 0.75 else QUASI_EXTINCTION
    return Case(
        life=_selective(life, rng) if rng.random() < selective else life,
        known=Estimate(Lognormal(abundance, _between(rng, 0.1, 0.4)), depletion),
        plan=_fishery(rng, fished * abundance) if has_fleets else plan,
        objective=objective,
        dangers=Dangers(
            _other_deaths(rng, abundance) if has_other_deaths else {},
            catastrophe if has_catastrophes else None,
        ),
        quasi_extinction=lost,
    )


def _with_everything(rng: Generator, whole_animals: bool) -> Case:
    sizes = (30, 499) if whole_animals else (500, 1e6)
    case = _threatened(
        rng, sizes, 0.5, has_fleets=True, has_other_deaths=True, has_catastrophes=True
    )
    years = _uneven_years(rng) if rng.random() < 0.5 else NO_CHANCE
    return replace(case, chance=replace(years, whole_animals=whole_animals))


def _effect(rng: Generator) -> PlannedEffect:
    """On births, survival or both. One that ends, or strikes few animals, may be the harsher."""
    first = TODAY + int(rng.integers(1, 15)) if rng.random() < 0.6 else None
    last = (first or TODAY) + int(rng.integers(15)) if rng.random() < 0.5 else None
    fades_over = int(rng.integers(2, 20)) if last and rng.random() < 0.6 else None
    born_by = (first or TODAY) + int(rng.integers(-3, 6)) if rng.random() < 0.3 else None
    when = PlannedEffect(from_year=first, to_year=last, fades_over=fades_over, born_by=born_by)
    births = _share(rng, 0.3, 0.9) if last or born_by else _share(rng, 0.7, 1)
    survival = _share(rng, 0.92, 1) if last else _share(rng, 0.98, 1)
    effects = [
        replace(when, births=births),
        replace(when, births=births, from_age=int(rng.integers(5, 12)), to_age=20),
        replace(when, survival=survival),
        replace(when, survival=survival, from_age=int(rng.integers(2, 12))),
        replace(when, survival=_share(rng, 0.8, 1), to_age=int(rng.integers(2)), born_by=None),
        replace(when, births=births, survival=survival),
        replace(when, births=_share(rng, 1, 1.3), survival=_share(rng, 1, 1.06)),
    ]
    return effects[rng.integers(len(effects))]


def _effects(rng: Generator) -> tuple[PlannedEffect, ...]:
    return tuple(_effect(rng) for _ in range(rng.choice([1, 1, 2, 3])))


def _with_effects(rng: Generator) -> Case:
    """Three in ten have whole animals, or good and bad years."""
    chances = NO_CHANCE, Chance(whole_animals=True), _uneven_years(rng)
    chance = chances[rng.choice(3, p=[0.7, 0.15, 0.15])]
    case = _threatened(rng, (50, 499) if chance.whole_animals else (500, 1e6))
    return replace(case, chance=chance, effects=_effects(rng))


def _what_if(rng: Generator) -> WhatIf:
    """Effects or measures, under two or three beliefs about the rates and perhaps the depletion."""
    has_measures = rng.random() < 0.5
    case = _threatened(rng, has_fleets=has_measures)
    hypotheses = [Hypothesis(_between(rng, 1, 5), {})]
    for _ in range(rng.integers(1, 3)):
        rival = _life(rng)
        life = replace(case.life, adult=rival.adult, calving_interval=rival.calving_interval)
        known = case.known
        if isinstance(known, Estimate) and rng.random() < 0.5:
            known = replace(known, depletion=_range(rng, 0.3, 0.9, width=0.15))
        hypotheses.append(Hypothesis(_between(rng, 1, 5), {"life": life, "known": known}))
    if isinstance(case.plan, Fishery):
        base = replace(case, plan=Fishery(case.plan.fleets))
        return WhatIf(base, tuple(hypotheses), {"plan": case.plan})
    return WhatIf(case, tuple(hypotheses), {"effects": _effects(rng)})


@dataclass(frozen=True)
class Kind:
    """So many stocks, each of which `make` gives as one case or several.

    With `tries_forecasts`, what the product says of the plan's future is tried beside its advice.
    """

    name: str
    stocks: int
    make: Callable[[Generator], Iterable[Case | WhatIf]]
    tries_forecasts: bool = False


KINDS = (
    Kind("A number a year", 32, lambda rng: [_plain(rng)]),
    Kind("A rate", 32, lambda rng: [_plain(rng, is_rate=True)]),
    Kind("A schedule", 32, lambda rng: [_scheduled(rng)]),
    Kind("Selective bycatch", 32, lambda rng: [_mixed(rng, selective=1)]),
    Kind("Some draws cannot grow", 20, lambda rng: [_doubtful(rng)]),
    Kind("Good and bad years", 20, lambda rng: [replace(_mixed(rng), chance=_uneven_years(rng))]),
    Kind("Whole animals, 20 to 100", 18, lambda rng: [_whole(rng, (20, 100))]),
    Kind("Whole animals, 100 to 500", 10, lambda rng: [_whole(rng, (100, 499))]),
    Kind("A history", 2, lambda rng: _with_history(rng, process_sd=0)),
    Kind("A history with process error", 2, lambda rng: _with_history(rng, process_sd=0.03)),
    Kind(
        "Fleets and measures",
        30,
        lambda rng: [_threatened(rng, has_fleets=True)],
        tries_forecasts=True,
    ),
    Kind(
        "Other deaths",
        16,
        lambda rng: [_threatened(rng, selective=0.75, has_other_deaths=True)],
        tries_forecasts=True,
    ),
    Kind(
        "Catastrophes",
        12,
        lambda rng: [_threatened(rng, has_catastrophes=True)],
        tries_forecasts=True,
    ),
    Kind(
        "All three",
        12,
        lambda rng: [_with_everything(rng, whole_animals=False)],
        tries_forecasts=True,
    ),
    Kind(
        "All three, in whole animals",
        10,
        lambda rng: [_with_everything(rng, whole_animals=True)],
        tries_forecasts=True,
    ),
    Kind("Effects", 20, lambda rng: [_with_effects(rng)], tries_forecasts=True),
    Kind("What-ifs under hypotheses", 12, lambda rng: [_what_if(rng)], tries_forecasts=True),
)
