"""Goujon & Gascuel's two stocks, from the worked assessments."""

from dataclasses import replace
from functools import cache

import numpy as np

import bayesdolphin
from bayesdolphin import demography as d
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.model.regulation import ParameterRegulation
from bayesdolphin.results.findings.biology import Compensation
from bayesdolphin.results.findings.whole import ScenarioFindings
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options
from validation.table import MODELS, Comparison

_SPECIES = ("common", "striped")


def _assessment(species: str) -> bayesdolphin.Assessment:
    """The three scenarios of point values."""
    assessment = bayesdolphin.load(MODELS / f"biscay_{species}_dolphin.toml")
    return replace(assessment, scenarios=assessment.scenarios[:3])


@cache
def _scenarios(species: str) -> list[ScenarioFindings]:
    return run(_assessment(species), Options(draws=20)).findings.scenarios


def _compensation(species: str) -> Compensation:
    found = _scenarios(species)[0].compensation
    assert found is not None
    return found


def growth() -> Comparison:
    table = Comparison(["", "common: paper", "product", "striped: paper", "product"])

    def change(species: str, scenario: int) -> float:
        found = _scenarios(species)[scenario].quantities
        return 100 * (found["lambda_with_bycatch"].median - found["lambda"].median)

    def halving(species: str) -> float:
        years = _scenarios(species)[0].years_to_halve
        return years.median if years else np.nan

    lambdas = [_scenarios(each)[0].quantities["lambda"].median for each in _SPECIES]
    capacities = [
        [100 * x.growth.median for x in _compensation(each).capacities] for each in _SPECIES
    ]
    first_birth, overlap, slope = zip(*capacities, strict=True)
    for label, values, printed, recomputed, tolerance, digits in [
        ("Lambda at Table 1", lambdas, ("stable", "stable"), (1.0003, 1.0001), 5e-5, 4),
        (
            "Change with all-age bycatch, %",
            [change(x, 0) for x in _SPECIES],
            (-0.7, -1.7),
            (-0.73, -1.71),
            0.01,
            2,
        ),
        (
            "The same by age group",
            [change(x, 1) for x in _SPECIES],
            (-0.7, -1.7),
            (-0.82, -1.73),
            0.01,
            2,
        ),
        (
            "With 30% more effort",
            [change(x, 2) for x in _SPECIES],
            (-1.1, -2.3),
            (-0.73 * 1.3, -1.71 * 1.3),
            0.02,
            2,
        ),
        ("Years to halve", [halving(x) for x in _SPECIES], (60, 30), (98, 41), 1, 0),
        ("Table 4: capacity of first birth, %", first_birth, (1.2, 1.2), (1.24, 1.18), 0.05, 2),
        ("Table 4: of lactating and pregnant", overlap, (0.9, 0.9), (0.92, 0.88), 0.05, 2),
        ("Table 4: of fertility's decline", slope, (0.9, 0.9), (0.83, 0.86), 0.05, 2),
    ]:
        shown = [
            table.near(x, y, tolerance, digits) for x, y in zip(values, recomputed, strict=True)
        ]
        table.add(label, printed[0], shown[0], printed[1], shown[1])
    return table


def _papers_stop(regulation: ParameterRegulation) -> tuple[float, int]:
    """Depletion and year when, past the first years' ripples, the decline falls under 0.1%."""
    path = d.project(d.AgeStructuredPopulation(regulation, 1.0), np.full((400, 1), 0.005), True)[0]
    year = int(np.flatnonzero(1 - path[1:] / path[:-1] > 0.001)[-1]) + 1
    return float(path[year]), year


def equilibria() -> Comparison:
    table = Comparison(
        ["parameter", "z", "paper: Ne/K, years", "product: Ne/K, years", "stopped at 0.1% a year"]
    )
    printed = [
        (0.62, 169),
        (0.80, 67),
        (0.90, 30),
        (0.75, 91),
        (0.89, 37),
        (0.94, 20),
        (0.57, 226),
        (0.75, 93),
        (0.87, 43),
    ]
    recomputed = [0.60, 0.81, 0.90, 0.45, 0.72, 0.85, 0.49, 0.74, 0.87]
    regulation = stock_of(_assessment("striped").scenario().model, [], 4, 1).regulation
    assert isinstance(regulation, ParameterRegulation)
    for response, capacity in zip(
        regulation.responses, _compensation("striped").capacities, strict=True
    ):
        for found in capacity.equilibria:
            row = len(table.rows)
            level = table.near(found.depletion.median, recomputed[row], 0.02, 2)
            stop = _papers_stop(regulation.only((response,)).with_shape(found.shape))
            cells = (
                "{:.2f}, {}".format(*printed[row]),
                f"{level}, {found.years.median:.0f}",
                "{:.2f}, {}".format(*stop),
            )
            table.add(capacity.label, f"{found.shape:g}", *cells)
    return table


def cumulative() -> Comparison:
    table = Comparison(["", "paper", "product"])
    printed = [(0.9, 2.3), (1.7, 3.6), (2.9, 4.6)]
    for count, (low, high) in enumerate(printed):
        weakest = 100 * min(_compensation(each).cumulative[count][0] for each in _SPECIES)
        table.add(
            f"Table 6: weakest set of {count + 1}, %",
            f"{low} (strongest {high})",
            table.near(weakest, low, 0.1, 2),
        )
    survival = d.Siler(12.5, 50.3, 0.54, 0.012, 7.66, 35)
    fertility = d.FertilityCurve(
        9.7, 3, 0.92, 0.129, 30.5, 1.16, 36.7, 28.5, 35, peak_age=1.5 * 10.3
    )
    schedule = d.LifeHistory(survival, fertility, 36, False).schedule()
    table.add("Table 7: first-year survival", 0.81, table.near(schedule.survival[0], 0.81, 0.01))
    table.add(
        "Table 7: lambda with bycatch",
        "1 (equilibrium)",
        f"{d.growth_rate(schedule.with_bycatch(0.0181)):.3f}",
    )
    return table
