"""The advice, followed in a simulator that shares no code with the package.

`make validation ONLY=advised_limits` does the same for 312 stocks. The priors here are narrow, so
that a small error in a limit makes a large one in its risk.
"""

from dataclasses import replace

import pytest

from validation.advised_limits import WORST_MISS, trials
from validation.cases import (
    Case,
    Catastrophe,
    Dangers,
    Estimate,
    Fishery,
    Life,
    Lognormal,
    OtherDeaths,
    Plan,
    PlannedEffect,
    PlannedMeasure,
    Uniform,
)
from validation.simulator import Chance, Objective
from validation.what_ifs import Hypothesis, WhatIf

LIFE = Life(Uniform(0.8, 0.82), Uniform(0.96, 0.965), Uniform(5, 5.5), Uniform(2, 2.1), max_age=20)
PLAIN = Case(
    LIFE,
    Estimate(Lognormal(5000, cv=0.03), depletion=Uniform(0.55, 0.6)),
    Plan(Lognormal(400, cv=0.03)),
    Objective(depletion=0.5, probability=0.7, years=20),
)
CASES = {
    "a rising schedule": replace(PLAIN, plan=replace(PLAIN.plan, schedule=(0.5, 1, 1.5))),
    "a rate that falls on the young": replace(
        PLAIN,
        life=replace(LIFE, from_age=(0, 3), vulnerability=(5, 1)),
        plan=Plan(Lognormal(0.08, cv=0.03), is_rate=True, limit_is_rate=True),
    ),
    "good and bad years": replace(PLAIN, chance=Chance(0.3, 0.3, 0.3)),
    "whole animals": replace(
        PLAIN,
        known=Estimate(Lognormal(80, cv=0.03), depletion=Uniform(0.55, 0.6)),
        plan=Plan(Lognormal(6, cv=0.03)),
        chance=Chance(whole_animals=True),
    ),
    "a lasting effect and one that fades": replace(
        PLAIN,
        effects=(
            PlannedEffect(births=Uniform(0.8, 0.85), from_age=8, from_year=2030),
            PlannedEffect(survival=0.93, to_year=2028, fades_over=8, born_by=2026),
        ),
    ),
    "a what-if under two hypotheses": WhatIf(
        PLAIN,
        (
            Hypothesis(3, {}),
            Hypothesis(2, {"life": replace(LIFE, calving_interval=Uniform(2.3, 2.4))}),
        ),
        {"effects": (PlannedEffect(births=0.85),)},
    ),
}


@pytest.mark.thorough
@pytest.mark.parametrize("name", CASES)
def test_the_limit_and_the_cut_give_the_allowed_risk(name):
    found = list(trials(CASES[name], seed=1, draws=400, futures=1000))
    assert [trial.advice for trial in found] == ["limit", "cut"]
    for trial in found:
        assert trial.found == pytest.approx(trial.stated, abs=WORST_MISS * trial.error)


DEPLETED = replace(PLAIN, known=Estimate(Lognormal(5000, cv=0.03), depletion=Uniform(0.38, 0.42)))
FORECAST_CASES = {
    "measures that overlap": replace(
        DEPLETED,
        plan=Fishery(
            {"gillnets": Lognormal(240, cv=0.03), "trawls": 150, "seines": 2},
            (
                PlannedMeasure(Uniform(0.4, 0.6), ("gillnets",), from_year=2029),
                PlannedMeasure(0.5, ("gillnets", "trawls"), from_year=2027, to_year=2031),
            ),
        ),
        quasi_extinction=4800,
    ),
    "other deaths beside selective bycatch": replace(
        DEPLETED,
        life=replace(LIFE, from_age=(0, 3), vulnerability=(5, 1)),
        plan=Plan(Lognormal(145, cv=0.03)),
        dangers=Dangers({"hunting": OtherDeaths(60), "ships": OtherDeaths(0.01, is_rate=True)}),
        quasi_extinction=4800,
    ),
    "catastrophes": replace(
        DEPLETED,
        plan=Plan(Lognormal(190, cv=0.03)),
        dangers=Dangers(catastrophe=Catastrophe(probability=0.05, deaths=Uniform(0.15, 0.25))),
        quasi_extinction=4000,
    ),
}


@pytest.mark.parametrize("name", FORECAST_CASES)
def test_the_advice_and_the_forecasts_hold_under_measures_and_other_dangers(name):
    found = list(trials(FORECAST_CASES[name], seed=1, draws=400, futures=1000, forecasts=True))
    expected = {"limit", "cut", "plan's risk", "extinction", "recovery"}
    if isinstance(FORECAST_CASES[name].plan, Fishery):
        expected |= {"cut alone", "no cut enough"}
    assert {trial.advice for trial in found} == expected
    for trial in found:
        assert trial.found == pytest.approx(trial.stated, abs=WORST_MISS * trial.error), trial
