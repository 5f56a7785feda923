"""A result's tables and figures, held against its summary, its draws and its first page.

All the stocks here are made up.
"""

import io
import subprocess
import sys
from dataclasses import replace

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

import bayesdolphin
from bayesdolphin import InputError, Result
from bayesdolphin.report.assessment.named_figures import FIGURES
from bayesdolphin.results.findings.fits import Photographed
from bayesdolphin.results.findings.judgement import with_doubts
from bayesdolphin.results.findings.spans import Band
from bayesdolphin.results.findings.verdicts import Check
from tests.support import ROOT, UNCERTAIN, plain_lambda, summary

AWKWARD = ["_a $\\frac{1}$ <b>", "=1+1", "nan", "A name that goes on and on, " * 5]
ADULT = 'survival.adult = { dist = "beta", mean = 0.96, sd = 0.004 }\n'
PROJECTED = ADULT + "projection.depletion = 0.7\nprojection.years = 30\n"
SIZED = PROJECTED + 'abundance.estimate = { dist = "lognormal", median = 5000, cv = 0.2 }\n'
HISTORY = """
abundance.surveys.file = "surveys.csv"
abundance.history.carrying_capacity = 9000
abundance.history.initial_depletion = 1
abundance.history.removals.file = "removals.csv"
"""
TABLES = {
    "surveys.csv": "year,estimate,cv\n2020,8500,0.3\n",
    "removals.csv": "year,bycatch\n" + "".join(f"{year},90\n" for year in range(2012, 2022)),
}
STOCKS = {
    "within": SIZED + "bycatch.annual = 20",
    "too_high": SIZED + "bycatch.annual = 300",
    "none_is_safe": SIZED + "bycatch.annual = 20\nreproduction.calving_interval = 12",
    "rate": PROJECTED + "bycatch.rate = 0.04",
    "animals_as_rate": SIZED + 'bycatch.annual = 40\nprojection.bycatch = "rate"',
    "no_bycatch": SIZED,
    "no_projection": UNCERTAIN,
    "growth_alone": "",
    "history": HISTORY + "projection.years = 15",
    "past_alone": HISTORY,
    "measures": SIZED
    + """
    year = 2026
    bycatch.fleets.'$\\frac$ nets'.annual = 200
    bycatch.fleets.trawls.annual = 30
    measures.ban = { from_year = 2028, multiplier = 0.1 }
    """,
    "effects": SIZED + "scenarios = { clean = {}, dirty.effects.oil.births = 0.7 }",
    "weighted": SIZED
    + """
    bycatch.annual = 90
    scenarios.quick = { weight = 0.7, reproduction.calving_interval = 2 }
    scenarios.slow = { weight = 0.3, reproduction.calving_interval = 5 }
    """,
    "awkward": SIZED
    + "bycatch.annual = 50\n"
    + "".join(f"scenarios.'{x}'.survival.calf = 0.{6 + n}\n" for n, x in enumerate(AWKWARD)),
}
OLD = ["format_1", "format_1_with_options"]


@pytest.fixture(scope="module")
def opened():
    return {name: bayesdolphin.open_result(ROOT / "tests/fixtures" / name) for name in OLD}


@pytest.fixture
def result(assess, opened, tmp_path):
    """Each stock is assessed once, and then saved and opened."""

    def result(name):
        if name not in opened:
            Result(assess(STOCKS[name], TABLES, draws=200)).save(tmp_path / name, report=False)
            opened[name] = bayesdolphin.open_result(tmp_path / name)
        return opened[name]

    return result


def draws(result, quantity, scenario="base"):
    names = list(summary(result._stored)["scenarios"])
    return result.tree["posterior"][quantity].values[..., names.index(scenario)].ravel()


def with_findings(result, **changes):
    findings = with_doubts(replace(result._stored.findings, **changes))
    return Result(replace(result._stored, findings=findings))


@pytest.mark.parametrize("name", [*STOCKS, "format_1"])
def test_the_advice_has_the_figures_of_the_summary(result, name):
    table, scenarios = result(name).advice(), summary(result(name)._stored)["scenarios"]
    assert list(table.columns) == ["lambda", "bycatch", "limit", "cut", "risk", "verdict"]
    assert (table.index.name, list(table.index)) == ("scenario", list(scenarios))
    for scenario, found in scenarios.items():
        half = found["limits"].get("half_rmax", {})
        fixed = "animals" if half.get("animals") else "rate"
        unit = found["bycatch_limit_unit"] or (found["projection"] and "animals") or fixed
        limit, cut = found["sustainable_bycatch"], found["sustainable_cut"]
        if not found["projection"]:  # page one's limit is then the main one
            limit = half[fixed]["median"]
        elif name == "format_1":  # which knew only the last year's
            limit, cut = found["bycatch_limit"], 0
        caught = found["quantities"].get("bycatch" if unit == "animals" else "bycatch_rate")
        meets = found["projection"] and found["projection"]["meets_objective"]
        expected = [
            np.median(draws(result(name), "lambda", scenario)),
            caught and caught["median"],
            limit,
            cut,
            1 - meets["value"] if meets else found["exceedance"].get("half_rmax"),
        ]
        figures = table.drop(columns="verdict").loc[scenario]
        np.testing.assert_array_equal(figures, np.array(expected, dtype=float))
        assert table.attrs["units"][scenario] == unit


@pytest.mark.parametrize(
    ("name", "verdicts", "words"),
    [
        ("within", ["within"], "Bycatch is not too high."),
        ("too_high", ["too_high"], "Bycatch is too high"),
        ("none_is_safe", ["too_high"], "no level of bycatch is safe."),
        ("rate", ["too_high"], "Bycatch is too high"),
        ("measures", ["within"], "The planned bycatch is not too high."),
        ("no_projection", ["within"], "Bycatch is probably not too high."),
        ("no_bycatch", [None], "No figure for bycatch was given"),
        ("growth_alone", [None], "No figure for bycatch was given"),
        ("weighted", ["within", "too_high"], 'Bycatch is not too high in "quick".'),
        ("format_1", ["unknown"] * 2, "Failed check"),
        ("format_1_with_options", ["too_high"] * 2, "Bycatch is too high"),
    ],
)
def test_the_verdict_is_that_of_the_first_page(result, name, verdicts, words):
    assert list(result(name).advice()["verdict"]) == verdicts
    assert words in repr(result(name))


def test_a_failed_sampler_clouds_only_its_own_scenarios_and_never_softens_too_high(result):
    def verdicts(*scenarios):
        failure = Check("rhat", "fail", "The chains disagree.", scenarios=scenarios)
        return list(with_findings(result("weighted"), checks=[failure]).advice()["verdict"])

    assert verdicts() == verdicts("quick") == ["unknown", "too_high"]
    assert verdicts("slow") == ["within", "too_high"]


def test_a_bycatch_with_no_limit_to_hold_it_against_is_unknown(result):
    found = replace(result("no_projection")._stored.findings.scenarios[0], limits=[])
    unjudged = with_findings(result("no_projection"), scenarios=[found])
    assert unjudged.advice().loc["base", "verdict"] == "unknown"
    assert "no limit can be given" in repr(unjudged)


def test_a_bycatch_in_animals_is_given_as_a_rate_beside_a_limit_that_is_one(result):
    row = result("animals_as_rate").advice().loc["base"]
    shares = 40 / draws(result("animals_as_rate"), "abundance")
    assert row["bycatch"] == pytest.approx(np.median(shares))
    assert row["bycatch"] < row["limit"] < 0.1


@pytest.mark.long
@pytest.mark.thorough
def test_todays_bycatch_is_at_the_latest_effort_in_either_unit(assess):
    observer = "year,observed_effort,total_effort,animals\n2020,50,100,20\n2021,50,400,20\n"
    stock = """
    abundance.estimate = 9000
    bycatch.observer.file = "observer.csv"
    projection = { depletion = 0.7, years = 10 }
    scenarios.number = {}
    scenarios.rate.projection.bycatch = "rate"
    """
    found = Result(assess(stock, {"observer.csv": observer}, draws=40))
    latest = np.median(draws(found, "bycatch_latest", "number"))
    assert latest > 1.2 * np.median(draws(found, "bycatch", "number"))
    assert list(found.advice()["bycatch"]) == pytest.approx([latest, latest / 9000])


def test_an_old_cut_that_is_not_of_the_plan_is_left_out_as_on_the_first_page(result):
    old = result("format_1_with_options")
    row = old.advice().loc["rising"]
    assert row["limit"] == summary(old._stored)["scenarios"]["rising"]["sustainable_bycatch"]
    assert (row["risk"], np.isnan(row["cut"])) == (1, True)


@pytest.mark.parametrize("name", ["awkward", *OLD])
def test_the_sensitivities_are_the_quantiles_of_the_draws(result, name):
    table = result(name).sensitivities()
    assert list(table) == ["scenario", "parameter", "label", "measure", "q05", "median", "q95"]
    assert len(table) == 2 * 6 * len(result(name).advice())
    assert not table.duplicated(["scenario", "parameter", "measure"]).any()
    for row in table.itertuples():
        its = draws(result(name), f"{row.measure}_{row.parameter}", row.scenario)
        assert [row.q05, row.median, row.q95] == pytest.approx(np.quantile(its, [0.05, 0.5, 0.95]))


def test_a_sensitivity_is_the_slope_of_a_lambda_that_is_found_apart(result):
    table = result("growth_alone").sensitivities().set_index(["parameter", "measure"])["median"]
    slope = (plain_lambda(adult=0.96001) - plain_lambda(adult=0.95999)) / 0.00002
    assert table["adult_survival", "sensitivity"] == pytest.approx(slope)
    assert table["adult_survival", "elasticity"] == pytest.approx(slope * 0.96 / plain_lambda())


@pytest.mark.parametrize(
    ("name", "measures", "years"),
    [
        ("awkward", ["animals", "depletion"], range(31)),
        ("weighted", ["animals", "depletion"], range(31)),
        ("measures", ["animals", "depletion"], range(2026, 2057)),
        ("rate", ["depletion"], range(31)),
        ("format_1", ["depletion"], range(21)),
    ],
)
def test_a_projection_runs_from_todays_draws_to_the_last_years(result, name, measures, years):
    table = result(name).trajectory()
    assert list(table["measure"].unique()) == measures
    assert list(table["scenario"].unique()) == list(result(name).advice().index)
    for (scenario, measure), rows in table.groupby(["scenario", "measure"]):
        assert list(rows["year"]) == list(years)
        assert list(rows["period"]) == ["today"] + ["projected"] * (len(years) - 1)
        place, quantity = (0, "abundance") if measure == "animals" else (-1, "final_depletion")
        expected = np.quantile(draws(result(name), quantity, scenario), [0.05, 0.5, 0.95])
        assert list(rows[["q05", "median", "q95"]].iloc[place]) == pytest.approx(expected)


def test_a_history_joins_its_projection_with_each_year_once(result):
    table = result("history").trajectory().set_index(["measure", "year"])
    past = summary(result("history")._stored)["scenarios"]["base"]["abundance_by_year"]
    animals, depletion = table.loc["animals"], table.loc["depletion"]
    assert list(animals.index) == list(range(2012, 2038))
    assert list(animals["period"]) == ["past"] * 10 + ["today"] + ["projected"] * 15
    assert dict(animals["median"].loc[:2022]) == {x["year"]: x["animals"]["median"] for x in past}
    np.testing.assert_allclose(9000 * depletion["median"], animals["median"].loc[2022:])
    pd.testing.assert_frame_equal(
        result("past_alone").trajectory(), result("history").trajectory().iloc[:11]
    )


def test_with_no_history_and_no_projection_the_trajectory_has_only_its_columns(result):
    table = result("no_projection").trajectory()
    assert list(table) == ["scenario", "year", "period", "measure", "q05", "median", "q95"]
    assert table.empty
    assert table.dtypes.equals(result("within").trajectory().dtypes)


def assert_stands_alone(figure):
    """Everything lies within the figure's edges, and the legend hides none of the axes."""
    figure.savefig(png := io.BytesIO())
    pixels, whole = imread(io.BytesIO(png.getvalue())), figure.get_tightbbox()
    assert (pixels < 1).any()
    assert all((edge == 1).all() for edge in (pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]))
    assert all(figure.bbox_inches.contains(*corner) for corner in whole.corners())
    for legend in figure.legends:
        assert legend.get_window_extent().y1 <= figure.axes[0].get_tightbbox().y0


@pytest.mark.parametrize("name", [x for x in FIGURES if x != "photographs"])
def test_each_figure_stands_alone_and_leaves_matplotlib_as_it_was(result, name):
    stock = "history" if name in ("history", "removals", "calendar") else "measures"
    stock = "effects" if name in ("comparison", "contributions", "effects", "impact") else stock
    with matplotlib.rc_context({"font.size": 17, "figure.constrained_layout.use": True}):
        settings, open_figures = matplotlib.rcParams.copy(), plt.get_fignums()
        figure = result(stock).plot(name)
        assert dict.__eq__(matplotlib.rcParams, settings)  # its own == would choose a backend
        assert plt.get_fignums() == open_figures
        assert_stands_alone(figure)
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_the_figure_of_photographs_has_each_years_estimate(result):
    by_year = Band([2019, 2020], [80, 90], [100, 110], [130, 140])
    seen = Photographed(by_year, True, [50, 60], [70, 150], [50, 80])
    found = replace(result("within")._stored.findings.scenarios[0], photographed=seen)
    figure = with_findings(result("within"), scenarios=[found]).plot("photographs")
    assert list(figure.axes[0].lines[0].get_ydata()) == [100, 110]
    assert_stands_alone(figure)


@pytest.mark.parametrize("name", ["growth", "sensitivities", "exceedance", "future"])
def test_awkward_names_stay_whole_in_the_legend(result, name):
    figure = result("awkward").plot(name)
    labels = [x.get_text().split() for x in figure.legends[0].get_texts()]
    assert all(each.split() in labels for each in AWKWARD)
    assert_stands_alone(figure)


@pytest.mark.parametrize("name", ["weighted", *OLD])
def test_the_figures_show_the_numbers_of_the_tables(result, name):
    found = result(name)
    scenario = found.advice().index[-1]
    path = found.trajectory().query("measure == 'depletion' and scenario == @scenario")["median"]
    np.testing.assert_allclose(found.plot("future").axes[0].lines[-1].get_ydata(), 100 * path)
    dots = found.plot("exceedance").axes[0].lines[-1].get_xdata()
    np.testing.assert_allclose(sorted(dots), sorted(100 * found.exceedance().loc[scenario]))
    rows = found.sensitivities().query("measure == 'elasticity' and scenario == @scenario")
    bars = found.plot("sensitivities").axes[0].containers[-1].datavalues
    np.testing.assert_allclose(sorted(bars), sorted(rows["median"]))


@pytest.mark.parametrize("name", ["Growth", "", None, ["growth"]])
def test_an_unknown_figure_is_refused_with_the_choices(result, name):
    with pytest.raises(InputError, match=r"No figure is called .* Choose from: growth, sensitiv"):
        result("format_1").plot(name)


def test_a_figure_that_the_result_lacks_is_refused_with_the_cause_and_those_that_it_has(result):
    with pytest.raises(InputError, match="no figure 'future', which needs a projection") as caught:
        result("no_projection").plot("future")
    offered = str(caught.value).removesuffix(".").split("Choose from: ")[1].split(", ")
    assert {"growth", "exceedance"} <= set(offered)
    assert not {"future", "history", "fleets", "recovery"} & set(offered)


def test_the_manual_names_every_figure():
    manual = (ROOT / "docs/python.md").read_text("utf-8")
    assert [name for name in FIGURES if f'| `"{name}"` |' not in manual] == []


def test_the_tables_need_no_matplotlib_and_a_figure_needs_no_pyplot():
    script = """
import sys, bayesdolphin
result = bayesdolphin.open_result("tests/fixtures/format_1")
result.advice(), result.sensitivities(), result.trajectory()
print("matplotlib" in sys.modules)
result.plot("growth")
print("matplotlib.pyplot" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True)
    assert printed.split() == ["False", "False"]
