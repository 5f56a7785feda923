"""The past that a rule starts from: a stock's own records, or else a made-up one."""

from dataclasses import replace

import numpy as np

from bayesdolphin.advice.rules.limit_rules import CatchLimitAlgorithm, Record
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.effects import NO_VITAL_EFFECTS
from bayesdolphin.demography.projection import stable_shares
from bayesdolphin.model.population import Population
from bayesdolphin.model.removals import in_the_interim
from bayesdolphin.model.stock import Stock

PAST_YEARS = 30
LEAST_CATCH = 1e-7
"""As a share of K. The algorithm needs some catch to start from, and hardly minds how little."""

_HALVINGS = 24


def own_record(stock: Stock, until: int | None = None) -> Record | None:
    """From the first catch, to the year before `until`, which is today, or else to the last data.

    The median multiplier and survey bias are applied, since limits are in animals truly killed.
    """
    history, series = stock.history, stock.model.series
    surveys = next((each.estimates for each in series if each.is_survey), None)
    if history is None or not history.removals.estimate.any():
        return None
    years = history.removals.year
    removed = history.removals.estimate * np.median(history.multiplier(stock.values), axis=0)
    first, seen = years[removed > 0][0], np.empty((3, 0))
    if surveys:
        estimates = surveys.estimate / np.median(stock.values["survey_bias"])
        seen = np.array([surveys.year - first, estimates, np.sqrt(np.expm1(surveys.log_sd**2))])
        seen = seen[:, seen[0] >= 0]
    length = until - first if until else max([years[-1] - first, *seen[0]]) + 1
    catches = np.zeros(int(length))
    catches[(years[years >= first] - first).astype(int)] = removed[years >= first]
    if until and (gap := stock.model.calendar.interim):
        taken = in_the_interim(stock)
        catches[-gap:] = np.median(
            taken.total * (stock.values["abundance"] if taken.is_rate else 1), -1
        )
    return Record(catches[:, None], seen[0], seen[1][:, None], seen[2])


def iwc_limit(stock: Stock) -> float | None:
    """None unless the stock has a catch, and a survey in that year or later."""
    record = own_record(stock)
    if record is None or not len(record.survey_years):
        return None
    return float(CatchLimitAlgorithm().next_year(record)[0])


def made_up_record(population: Population, capacity: Array) -> Record:
    """As in the IWC's trials: the constant catch that took each draw from K to where it stands."""
    full = np.ones(len(population.draws))
    shares = stable_shares(population.regulation, full)
    at_first = replace(
        population,
        start=full,
        shares=shares,
        other_deaths=None,
        effects=NO_VITAL_EFFECTS,
        interim=None,
    ).stepper(None)
    low, high = LEAST_CATCH * full, 0.3 * full
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_above = at_first.branch().advance(PAST_YEARS, middle, False)[:, -1] > population.today
        low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
    catches = np.tile(low * capacity, (PAST_YEARS, 1))
    return Record(catches, np.empty(0), np.empty((0, len(full))), np.empty(0))
