"""Made-up stocks with a true past, and the files that an assessor without a history would write.

The truth is followed in the separate simulator, so none of it comes from the package.
"""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.random import Generator

from validation.futures import meets_objective
from validation.simulator import NO_CHANCE, Biology, Bycatch, Floats, Objective, Stock

TODAY, PAST_YEARS, MAX_AGE = 2026, 40, 50
Course = Literal["steady", "rose", "fell", "began late"]
_OBJECTIVE = Objective(depletion=0.5, probability=0.95, years=100)
_YEARS = np.arange(TODAY - PAST_YEARS, TODAY + 1)


@dataclass(frozen=True)
class TruePast:
    """`is_safe` if it meets the US objective, with today's true deaths held for ever.

    Attributes:
        stopped: how many years before last year its data stop.
        is_safe_on_record: whether it would be with only the bycatch of its last year on record.
        files: the assessment and its tables, by name.
    """

    course: Course
    has_unrecorded_deaths: bool
    stopped: int
    depletion: float
    is_safe: bool
    is_safe_on_record: bool
    files: dict[str, str]


def _bycatch(course: Course, rng: Generator) -> Floats:
    """By year, as a share of K."""
    highest, since = np.exp(rng.uniform(np.log(0.01), np.log(0.04))), TODAY - rng.integers(5, 26)
    along, change = np.clip((_YEARS - since) / (TODAY - since), 0, 1), rng.uniform(2, 8)
    shape = {
        "steady": np.ones(len(_YEARS)),
        "rose": change ** (along - 1),
        "fell": change**-along,
        "began late": (since + 10 * (since < TODAY - 15) <= _YEARS) * 1.0,
    }
    return highest * shape[course]


def _followed(biology: Biology, capacity: float, deaths: Floats, rng: Generator) -> list[Stock]:
    stocks = [Stock.stable(biology, np.array([capacity]), rng.uniform(0.4, 1, 1))]
    for killed in deaths[:-1]:
        stocks.append(stocks[-1].next_year(np.array([killed]), NO_CHANCE, rng))
    return stocks


def _table(header: str, years: np.ndarray, truth: Floats, cv: float, rng: Generator) -> str:
    """Lognormal estimates, unbiased in the mean."""
    log_sd = np.sqrt(np.log1p(cv**2))
    seen = truth[years - _YEARS[0]] * rng.lognormal(-(log_sd**2) / 2, log_sd, len(years))
    return "\n".join([header, *(f"{x},{y:.0f},{cv:.2f}" for x, y in zip(years, seen, strict=True))])


def true_past(seed: int) -> TruePast:
    """The assessor's ranges hold the true vital rates. Her depletion is a starting file's guess."""
    rng = np.random.default_rng([seed, 27])
    course = get_args(Course)[seed % 4]
    while True:
        adult, interval = round(rng.uniform(0.95, 0.965), 3), round(rng.uniform(2, 2.8), 1)
        ranges = {
            "adult": (adult, adult + 0.015),
            "first": (7, 9),
            "interval": (interval, interval + 0.6),
        }
        survival, first, gap = (rng.uniform(*each, 1) for each in ranges.values())
        biology = Biology.of_two_stages(
            np.array([0.8]), survival, first, gap, np.ones(MAX_AGE), 2.39
        )
        capacity = np.exp(rng.uniform(np.log(5000), np.log(100_000)))
        recorded, is_hidden = capacity * _bycatch(course, rng), bool(rng.random() < 0.25)
        deaths = recorded * (rng.uniform(1.5, 3) if is_hidden else 1)
        if (stocks := _followed(biology, capacity, deaths, rng))[-1].depletion[0] > 0.1:
            break  # nobody would need a model for a stock that is already gone
    stopped, apart = int(rng.integers(10)) * bool(rng.random() < 0.7), int(rng.integers(1, 13))
    last = TODAY - 1 - stopped
    surveyed = np.arange(last, last - rng.integers(10, 30), -apart)[::-1]
    watched = np.arange(last - rng.integers(4, 15), last + 1)
    animals = np.concatenate([each.abundance for each in stocks])
    uniform = {
        x: f'{{ dist = "uniform", lower = {y[0]:.3f}, upper = {y[1]:.3f} }}'
        for x, y in ranges.items()
    }
    keys = f"""
        year = {TODAY}
        survival = {{ model = "two_stage", calf = 0.8, adult = {uniform["adult"]}, max_age = 50 }}
        reproduction.age_at_first_birth = {uniform["first"]}
        reproduction.calving_interval = {uniform["interval"]}
        abundance.surveys.file = "surveys_{seed}.csv"
        bycatch.estimates.file = "bycatch_{seed}.csv"
        projection.depletion = {{ dist = "uniform", lower = 0.3, upper = 0.9 }}
    """
    files = {
        f"stock_{seed}.toml": keys,
        f"surveys_{seed}.csv": _table(
            "year,estimate,cv", surveyed, animals, rng.uniform(0.1, 0.3), rng
        ),
        f"bycatch_{seed}.csv": _table(
            "year,bycatch,cv", watched, recorded, rng.uniform(0.15, 0.5), rng
        ),
    }
    is_safe, is_safe_on_record = (
        bool(meets_objective(stocks[-1], Bycatch(np.array([[x]])), _OBJECTIVE, NO_CHANCE, rng)[0])
        for x in (deaths[-1], recorded[last - _YEARS[0]])
    )
    depletion = stocks[-1].depletion[0]
    return TruePast(course, is_hidden, stopped, depletion, is_safe, is_safe_on_record, files)
