"""Real data sets, which are other people's and are read from BAYESDOLPHIN_REFERENCE_DATA."""

import json
import os
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import bayesdolphin
from bayesdolphin import demography as d
from bayesdolphin.basics.wording import risk
from bayesdolphin.report.evaluation.trial_summary import tuned_table
from bayesdolphin.tables.keys import TableFile
from bayesdolphin.workflows.evaluating import evaluate
from bayesdolphin.workflows.runs import quiet
from bayesdolphin.workflows.stock_table import pbr_table
from bayesdolphin.workflows.workers import Workers
from validation import catch_limits, humpback
from validation.table import Comparison

VARIABLE = "BAYESDOLPHIN_REFERENCE_DATA"
_ANY_LIFE_HISTORY = """
survival = { model = "two_stage", calf = 0.8, adult = 0.96 }
reproduction = { age_at_first_birth = 7, calving_interval = 2.5 }
"""


def folder() -> Path:
    return Path(os.environ[VARIABLE]).absolute()


def load_text(text: str) -> bayesdolphin.Assessment:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "assessment.toml"
        file.write_text(text.replace("DATA/", f"{folder().as_posix()}/"), "utf-8")
        return bayesdolphin.load(file)


def assess_text(text: str) -> bayesdolphin.Result:
    return bayesdolphin.assess(load_text(text))


def convergence(table: Comparison, result: bayesdolphin.Result) -> str:
    failed = [check.message for check in result.checks if check.status == "fail"]
    table.require(not failed, " ".join(failed))
    return "no" if failed else "yes"


def new_zealand() -> Comparison:
    result = assess_text(
        _ANY_LIFE_HISTORY
        + """
        [bycatch.observer]
        file = "DATA/nz_common_dolphin_observer.csv"
        columns.year = "fishing_year"
        columns.total_effort = "total_tows"
        columns.observed_effort = "observed_tows_derived"
        columns.animals = "captures"
        [scenarios."Animals alone"]
        [scenarios."Events and group size"]
        bycatch.observer.columns.events = "capture_events"
        """
    )
    published = pd.read_csv(folder() / "nz_common_dolphin_observer.csv")
    table = Comparison(
        [
            "model",
            "published total",
            "product (95% interval)",
            "yearly medians inside the published intervals",
            "converged",
        ]
    )
    for number, name in enumerate(result.exceedance().index):
        totals = np.asarray(result.tree["posterior"]["bycatch_total"].sel(scenario=name))
        low, median, high = np.quantile(totals, [0.025, 0.5, 0.975])
        yearly = (
            result.tree[f"fits/{number}/posterior"]["bycatch_by_year"]
            .median(["chain", "draw"])
            .values
        )
        inside = int(((published["est_lo95"] <= yearly) & (yearly <= published["est_hi95"])).sum())
        table.require(inside >= 15, f"only {inside} years are inside")
        total = f"{table.near(median, 626, 62.6, 0)} ({low:.0f} to {high:.0f})"
        table.add(name, 626, total, f"{inside} of 16", convergence(table, result))
    return table


def _biscay_strata() -> pd.DataFrame:
    rows = pd.read_excel(folder() / "ices_wgbyc_2024.xlsx", engine="calamine")
    rows = rows[
        rows["Ecoregion"].str.startswith("Bay", na=False) & (rows["MonitoringMethod"] == "SO")
    ]
    rows["seen"] = rows["Total_No_Specimens"].where(rows["Species"] == "Delphinus delphis", 0)
    return rows.groupby(["AreaCode", "MetierL3"], as_index=False).agg(
        total=("Fishing Effort (das)", "first"),
        watched=("Total Observed Effort (das)", "first"),
        seen=("seen", "sum"),
    )


def biscay_bycatch() -> Comparison:
    result = assess_text(
        _ANY_LIFE_HISTORY
        + """
        [bycatch.observer]
        file = "DATA/ices_wgbyc_2024.xlsx"
        species = "Delphinus delphis"
        set = { year = 2023 }
        where = { Ecoregion = "Bay of Biscay and the Iberian Coast", MonitoringMethod = "SO" }
        columns.fleet = ["AreaCode", "MetierL3"]
        columns.total_effort = "Fishing Effort (das)"
        columns.observed_effort = "Total Observed Effort (das)"
        columns.animals = "Total_No_Specimens"
        columns.events = "Incidents"
        [scenarios."Bay of Biscay and the Iberian Coast"]
        [scenarios."Divisions 8.a and 8.b"]
        bycatch.observer.where.AreaCode = ["27.8.a", "27.8.b"]
        """
    )
    strata = _biscay_strata()
    table = Comparison(
        [
            "area",
            "strata (with none caught)",
            "dolphins seen",
            "ratio estimate",
            "product (90% interval)",
            "converged",
        ]
    )
    parts = strata, strata[strata["AreaCode"].isin(["27.8.a", "27.8.b"])]
    for name, part, suffix in zip(result.exceedance().index, parts, ("", "_1"), strict=True):
        read, found = result.tree["constant_data"], result.summary().loc[name, "bycatch"]
        for ours, theirs in {
            "total_effort": "total",
            "observed_effort": "watched",
            "animals": "seen",
        }.items():
            is_same = np.allclose(np.sort(read[f"observer{suffix}_{ours}"]), np.sort(part[theirs]))
            table.require(is_same, f"{ours} is not as pandas reads it")
        ratio = (part["seen"] / part["watched"] * part["total"]).sum()
        table.require(found["q05"] < ratio < found["q95"], "the ratio estimate is outside")
        table.add(
            name,
            f"{len(part)} ({(part['seen'] == 0).sum()})",
            f"{part['seen'].sum():.0f}",
            f"{round(ratio, -2):,.0f}",
            "{:,.0f} ({:,.0f} to {:,.0f})".format(*found[["median", "q05", "q95"]].round(-2)),
            convergence(table, result),
        )
    return table


def biscay_gears() -> Comparison:
    """The two gears that catch most must each hold their ratio estimate in their interval."""
    found = _summary(Path(__file__).with_name("biscay_gears.toml").read_text("utf-8"))
    strata = _biscay_strata()
    raised = strata["seen"] / strata["watched"] * strata["total"]
    ratios = raised.groupby(strata["MetierL3"]).sum()
    table = Comparison(
        ["scenario", "gear", "ratio estimate", "bycatch", "share", "risk", "year of recovery"]
    )

    def spanned(span: dict[str, float | None], shown: Callable[[float], str]) -> str:
        low, median, high = ("never" if x is None else shown(x) for x in span.values())
        return f"{median} ({low} to {high})"

    for name, its in found.items():
        outcome = (
            risk(1 - its["meets_objective"]["value"]),
            spanned(its["recovery_year"], "{:.0f}".format),
        )
        table.add(name, "all", "", "", "", *outcome)
        for fleet in its["fleets"][:2] if name == "As it is" else ():
            caught, ratio = fleet["bycatch"], ratios[fleet["fleet"]]
            table.require(caught["q05"] < ratio < caught["q95"], "the ratio estimate is outside")
            animals = spanned(caught, lambda x: f"{round(x, -2):,.0f}")
            share = spanned(fleet["share"], "{:.0%}".format)
            table.add("", fleet["fleet"], f"{round(ratio, -2):,.0f}", animals, share, "", "")
    return table


def _summary(text: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        assess_text(text).save(scratch, report=False)
        return json.loads((Path(scratch) / "summary.json").read_text("utf-8"))["scenarios"]


def biscay_strandings() -> Comparison:
    result = assess_text(
        """
        [survival]
        model = "siler"
        ages = { file = "DATA/biscay_common_dolphin_ages.csv", sample = "deaths", min_age = 2 }
        [reproduction]
        calving_interval = 3
        [reproduction.maturity]
        file = "DATA/biscay_common_dolphin_maturity.csv"
        columns = { mature = "status_code" }
        codes = { mature = [1], immature = [0, 2] }
        [scenarios."All females"]
        [scenarios."The random subset"]
        survival.ages.where = { subset = "survivorship" }
        """
    )
    table = Comparison(
        ["sample", "lambda (90% interval)", "converged", "growth conflict above the advice"]
    )
    for name in result.exceedance().index:
        found = result.summary().loc[name, "lambda"]
        warned = any(
            x.name == "assumed_growth" and x.stands_above_advice and name in (x.scenarios or [name])
            for x in result.checks
        )
        table.require(warned, "no warning")
        growth = f"{found['median']:.3f} ({found['q05']:.3f} to {found['q95']:.3f})"
        table.add(name, growth, convergence(table, result), "yes" if warned else "no")
    return table


def humpbacks() -> Comparison:
    result = assess_text(humpback.ASSESSMENT)
    exact = humpback.by_quadrature(folder())
    table = Comparison(
        ["data and prior", "source", "rmax (95%)", "K (95%)", "N / K in 2019", "prior named"]
    )
    convergence(table, result)
    for name, references in humpback.REFERENCES.items():
        posterior = result.tree["posterior"].sel(scenario=name)
        rmax, capacity, today = (
            np.ravel(posterior[x]) for x in ("rmax", "carrying_capacity", "depletion")
        )
        ours = rmax, capacity, humpback.next_year(today, rmax)
        rows = references | ({"quadrature": exact[name]} if name in exact else {})
        for source, (its_rmax, its_capacity, its_depletion) in rows.items():
            cells = f"{its_rmax:.3f}", f"{its_capacity:,.0f}", f"{its_depletion:.2f}"
            table.add(name, source, *cells, "")
            expected = its_rmax, its_capacity, its_depletion
            for draws, value, tolerance in zip(ours, expected, (0.005, 900, 0.03), strict=True):
                table.near(float(np.median(draws)), value, tolerance)
        warned = any(
            x.name == "history_prior" and x.stands_above_advice and name in (x.scenarios or [name])
            for x in result.checks
        )
        table.require(warned or "Both" in name, "the prior's hold is not reported")
        low, median, high = np.quantile(ours, [0.025, 0.5, 0.975], axis=1)
        table.add(
            name,
            "product",
            f"{median[0]:.3f} ({low[0]:.3f} to {high[0]:.3f})",
            f"{median[1]:,.0f} ({low[1]:,.0f} to {high[1]:,.0f})",
            f"{median[2]:.2f}",
            "yes" if warned else "no",
        )
    return table


_GULF_OF_MAINE = """
[survival]
model = "two_stage"
calf = 0.8
adult = { dist = "uniform", lower = 0.87, upper = 0.93 }
max_age = 20
[reproduction]
age_at_first_birth = 4.4
calving_interval = 1.15
[abundance]
surveys = { file = "DATA/gulf_of_maine_porpoise_surveys.csv" }
[abundance.history]
removals = { file = "DATA/gulf_of_maine_porpoise_bycatch.csv" }
carrying_capacity = { dist = "lognormal", median = 100000, cv = 0.5329 }
initial_depletion = { dist = "uniform", lower = 0.2, upper = 1 }
[scenarios.Logistic]
abundance.history.rmax = { dist = "uniform", lower = 0.02, upper = 0.08 }
[scenarios."With ages"]
"""


def gulf_of_maine() -> Comparison:
    result = assess_text(_GULF_OF_MAINE)
    table = Comparison(["history", "abundance in 2021 (90% interval)", "rmax", "converged"])
    table.add("Reference, logistic", "95,000 (75,000 to 126,000)", "", "")
    for number, name in enumerate(result.exceedance().index):
        by_year = result.tree[f"fits/{number}/posterior"]["abundance_by_year"]
        draws, rmax = by_year.sel(abundance_by_year_index=2021), result.summary().loc[name, "rmax"]
        low, median, high = np.quantile(draws, [0.05, 0.5, 0.95]).round(-3)
        table.add(
            name,
            f"{table.near(median, 95_000, 0.15 * 95_000, 0)} ({low:,.0f} to {high:,.0f})",
            f"{rmax['median']:.3f} ({rmax['q05']:.3f} to {rmax['q95']:.3f})",
            convergence(table, result),
        )
    return table


def porpoise_rules() -> Comparison:
    trial = catch_limits.ONE_TRIAL.format(simulations=300)
    logistic = _GULF_OF_MAINE.replace('[scenarios."With ages"]', "")
    found = evaluate(load_text(f"{logistic}[projection]\n{trial}"), None, 1, Workers(), quiet)
    shown = tuned_table(found)
    table = Comparison(list(shown.header))
    for row in shown.rows:
        table.add(*row)
    return table


def atlantic_stocks() -> Comparison:
    found = pbr_table(TableFile(file=str(folder() / "us_atlantic_stocks_2023.xlsx")))
    counts = Counter(row.status for row in found.rows)
    table = Comparison(["status", "stocks"])
    for status, count in sorted(counts.items()):
        table.add(f"`{status}`", count)
    table.require(
        (counts["agrees"], counts["differs"], len(found.rows)) == (67, 5, 116), str(counts)
    )
    table.require(all(row.note for row in found.rows if row.status == "incomplete"), "no reason")
    return table


def popbio() -> Comparison:
    entries, scalars, vectors = (
        pd.read_csv(folder() / f"popbio_{name}.csv", index_col="matrix")
        for name in ("matrices", "scalars", "vectors")
    )
    table = Comparison(["matrix", "lambda", "largest relative difference"])
    for name, theirs in scalars.iterrows():
        cells, size = entries.loc[name], int(theirs["n"])
        is_birth, age = (cells["row"] == 1).to_numpy(), cells["col"].to_numpy() - 1
        survival, births = np.zeros((2, size))
        survival[age[~is_birth]], births[age[is_birth]] = (
            cells["a"][~is_birth],
            cells["a"][is_birth],
        )
        schedule = d.Schedule(
            survival, births, mother_must_survive=False, open_ended=survival[-1] > 0
        )
        growth = d.growth_rate(schedule)
        slopes, shares = d.sensitivities(schedule, growth), d.elasticities(schedule, growth)
        pairs = [
            (growth, theirs["lambda"]),
            (d.net_reproductive_rate(schedule), theirs["R0"]),
            (d.generation_times(schedule, growth).growth, theirs["generation_time"]),
            (d.stable_ages(schedule, growth), vectors.loc[name, "stable_stage"]),
            (d.reproductive_values(schedule, growth), vectors.loc[name, "reproductive_value"]),
            (np.where(is_birth, slopes.births[age], slopes.survival[age]), cells["sensitivity"]),
            (np.where(is_birth, shares.births[age], shares.survival[age]), cells["elasticity"]),
        ]
        worst = max(np.max(np.abs(ours / np.asarray(other) - 1)) for ours, other in pairs)
        table.require(worst < 1e-10, f"differs by {worst}")
        table.add(name, f"{growth:.6f}", "under 1e-10" if worst < 1e-10 else f"{worst:.0e}")
    return table
