"""Reilly & Barlow (1986), Fifas et al. (1998) and Polacheck (1983)."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize

from bayesdolphin import demography as d
from validation.table import Comparison

_HERE = Path(__file__).parent


def _growth(
    max_age: int, calf: float, adult: float, age_at_first_birth: float, calving_interval: float
) -> float:
    fertility = d.ConstantFertility(age_at_first_birth, calving_interval)
    return float(
        d.growth_rate(d.LifeHistory(d.TwoStage(calf, adult), fertility, max_age).schedule())
    )


def reilly_barlow() -> Comparison:
    def best(
        first_birth: int, interval: int = 2, adult: float = 0.97, calf: float = 0.9409
    ) -> float:
        return _growth(50, calf, adult, first_birth, interval)

    table = Comparison(["statement", "paper", "product"])
    for statement, printed, value, expected, tolerance in [
        ("Highest lambda", "1.08 to 1.09", best(7), 1.0876, 5e-5),
        ("Highest at first birth 9", "about 1.07", best(9), 1.0732, 5e-5),
        ("The same with interval 3", "1.05", best(9, 3), 1.0501, 5e-5),
        ("Highest at first birth 13", "1.05", best(13), 1.0535, 5e-5),
        ("Lowest lambda", "0.89", best(15, 4, 0.85, 0.5), 0.89, 0.02),
        ("Loss from 0.01 less adult survival", "0.01", best(9) - best(9, adult=0.96), 0.01, 0.005),
        (
            "Loss from 0.10 less calf survival",
            "under 0.01",
            best(9) - best(9, calf=0.8409),
            0.005,
            0.005,
        ),
        ("Loss from first birth at 9, not 7", "0.02", best(7) - best(9), 0.02, 0.01),
        ("Loss from first birth at 13, not 11", "0.01", best(11) - best(13), 0.01, 0.005),
    ]:
        table.add(statement, printed, table.near(value, expected, tolerance, 4))
    return table


def fifas_table_1() -> Comparison:
    printed = pd.read_csv(_HERE / "fifas_table_1.csv")
    pairs = [f"{row.adult}, {row.calf}" for row in printed.head(6).itertuples()]
    table = Comparison(["first birth, interval", *pairs])
    for (age, interval), rows in printed.groupby(["age_at_first_birth", "calving_interval"]):
        cells = [
            f"{table.near(_growth(30, x.calf, x.adult, age, interval), x.printed, 0.001, 4)} "
            f"({x.printed:.3f})"
            for x in rows.itertuples()
        ]
        table.add(f"{age}, {interval}", *cells)
    return table


def _fifas_changes(
    start: float, age: int, adult: float, parameter: str, percent: int
) -> tuple[float, float]:
    """The true change in lambda, and the change with lambda^(first birth - 1) left as it was."""
    birthdays = np.arange(1, 31)
    calf = 1 / np.sum((adult ** (birthdays - 1) / start**birthdays)[age - 1 :] / 4)
    rates = {"calf": calf, "adult": adult, "age_at_first_birth": age, "calving_interval": 2.0}
    rates[parameter] *= 1 + percent / 100
    first = rates["age_at_first_birth"] = int(rates["age_at_first_birth"])  # they drop the fraction

    def frozen(growth: float) -> float:
        terms = (
            rates["adult"] ** (birthdays - 1)
            / growth ** (birthdays - first + 1)
            / start ** (first - 1)
        )
        return rates["calf"] / 2 / rates["calving_interval"] * terms[first - 1 :].sum() - 1

    return _growth(30, **rates) - start, optimize.brentq(frozen, 0.3, 3) - start


def fifas_sensitivities() -> Comparison:
    rows = pd.read_csv(_HERE / "fifas_tables_2_to_4.csv")
    rows[["true", "frozen"]] = [_fifas_changes(*row[:5]) for row in rows.itertuples(index=False)]
    table = Comparison(
        [
            "lambda",
            "parameter",
            "example change",
            "paper",
            "product",
            "paper's method",
            "all 24 values: paper / product",
            "matched by the paper's method",
        ]
    )
    for (start, parameter), block in rows.groupby(["lambda", "parameter"]):
        percent = {"adult": 10, "calving_interval": -50, "age_at_first_birth": 30, "calf": 10}[
            parameter
        ]
        example = block.query(
            f"percent == {percent} and age_at_first_birth == 7 and adult == 0.85"
        ).iloc[0]
        ratios = (block["printed"] / block["true"])[block["printed"].abs() >= 0.005]
        matched = int(((block["frozen"] - block["printed"]).abs() < 0.001).sum())
        misprints = (start, parameter) == (1.05, "calving_interval")
        table.require(matched == len(block) - misprints, f"only {matched} values match")
        values = (f"{example[column]:+.3f}" for column in ("printed", "true", "frozen"))
        label = parameter.replace("_", " ")
        table.add(
            start,
            label,
            f"{percent:+d}%",
            *values,
            f"{ratios.min():.1f} to {ratios.max():.1f}",
            matched,
        )
    return table


_POLACHECK_MISPRINT = (3, 0.323, 0.95, "IV")


def polacheck() -> Comparison:
    printed = pd.read_csv(_HERE / "polacheck_tables_3_to_5.csv")
    table = Comparison(["table", "pregnancy rate", "adult", "I", "II", "III", "IV"])
    for (number, rate, adult), rows in printed.groupby(
        ["table", "pregnancy_rate", "adult"], sort=False
    ):
        first, cells = rows.iloc[0], dict.fromkeys(table.header[3:], "")
        sample = d.ReproductiveStructure(first["share_mature"], rate, first["age_at_maturity"])
        for version, juvenile, growth in rows[["version", "juvenile", "lambda"]].itertuples(
            index=False
        ):
            roots = replace(sample, version=version).solutions(adult)
            if np.isnan(juvenile):
                table.require(not roots or roots[0].juvenile > 1, "a possible root that he lacks")
                found = f"{roots[0].juvenile:.3f}, {roots[0].growth:.3f}" if roots else "none"
                cells[version] = f"{found} (none)"
                continue
            meant = 0.980 if (number, rate, adult, version) == _POLACHECK_MISPRINT else growth
            found = (
                f"{table.near(roots[0].juvenile, juvenile, 0.0075)}, "
                f"{table.near(roots[0].growth, meant, 0.0075)}"
            )
            cells[version] = f"{found} ({juvenile:.3f}, {growth:.3f})"
        table.add(number, rate, adult, *cells.values())
    return table
