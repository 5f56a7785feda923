"""The first page of many made-up stocks, each statement held against the others."""

import json
import re

import numpy as np
import pytest

from bayesdolphin.report.assessment.option_notes import notes
from bayesdolphin.report.assessment.options import options_table
from bayesdolphin.report.assessment.sheet.advice_text import sheet
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.assessment.sheet.scenario_table import recovery, scenario_table
from bayesdolphin.results import summary_files
from bayesdolphin.results.findings.options import CatchOptions
from tests.support import assert_is_rounded_down, words_on_page_one

DRAWS = 200


def made_up_stock(seed):
    """Few draws of few years: what is tested is agreement, and not precision."""
    random = np.random.default_rng(seed)
    size, share = round(10 ** random.uniform(1.4, 6)), 10 ** random.uniform(-3, -1.3)
    caught = size * share

    def any_of(*choices):
        return choices[random.integers(len(choices))]

    return "\n".join(
        [
            f'survival.adult = {{ dist = "beta", mean = {random.uniform(0.925, 0.975)}, '
            f"sd = {any_of(0.003, 0.015)} }}",
            f'abundance.estimate = {{ dist = "lognormal", median = {size}, cv = 0.3 }}',
            any_of(
                f"bycatch.annual = {caught}",
                f'bycatch.annual = {{ dist = "gamma", mean = {caught}, cv = 0.5 }}',
                f"bycatch.rate = {share}",
            ),
            f"projection.depletion = {random.uniform(0.2, 1)}",
            f"projection.years = {any_of(10, 30, 100)}",
            f"projection.objective.depletion = {any_of(0.3, 0.5, 0.8)}",
            f"projection.objective.probability = {any_of(0.8, 0.95, 0.975)}",
            any_of("", "", "projection.mortality_cv = 0.3"),
            any_of("", "", 'projection.bycatch = "rate"'),
            any_of("", "", "projection.relative_schedule = [1, 2, 3]"),
            any_of("", "", "", "projection.demographic_noise = false"),
        ]
    )


def made_up_decision(seed):
    """Such a stock with fleets, and perhaps measures, other deaths and catastrophes."""
    random, lines = np.random.default_rng([seed, 1]), made_up_stock(seed).split("\n")
    size = figure(r"median = (\d+)", lines[1])
    nets, trawls, ships = size * 10 ** random.uniform(-2.7, -1.5, 3)
    lines[2] = f"""
    year = 2026
    bycatch.fleets.nets.annual = {{ dist = "gamma", mean = {nets}, cv = 0.4 }}
    bycatch.fleets.trawls.annual = {trawls}
    """
    choices = [
        'measures.a = { fleets = ["nets"], from_year = 2029, multiplier = 0.3 }',
        "measures.b = { from_year = 2027, to_year = 2040, multiplier = 0 }",
        f"other_deaths.ships.annual = {ships}",
        "projection.catastrophe = { probability = 0.02, deaths = 0.1 }",
    ]
    return "\n".join([*lines, *(each for each in choices if random.random() < 0.4)])


def figure(pattern, words):
    return float(re.search(pattern, words)[1].replace(",", ""))


def assert_is_rounded_up(printed, risk):
    """`printed` is such as "12%", "under 1%" or "over 99%"."""
    shown = figure(r"([\d.]+)%", printed) / 100
    if printed.startswith("over"):
        assert risk > shown
    else:
        assert shown - 0.01 - 1e-9 <= risk <= shown + 1e-9


def assert_is_enough(printed, cut, found, part):
    """A cut in a `part` of the bycatch is rounded up, or goes on to the limit as it is printed."""
    limit, shown = found.advised_bycatch, figure(r"([\d.]+)%", printed) / 100
    today = found.quantities["bycatch" if limit.unit == "animals" else "bycatch_rate"].median
    today = found.plan.by_year[-1] if found.plan.is_schedule else today
    if shown > cut + 0.01 + 1e-9:  # today's bycatch is printed to within a twentieth
        assert (shown - 0.01) * part < (1.05 * today - limit.printed) / today
    else:
        assert_is_rounded_up(printed, cut)


def stocks(make, quick, count):
    for seed in range(count):
        marks = [] if seed < quick else [pytest.mark.thorough]
        marks += [pytest.mark.long] if seed >= 2 * quick else []
        yield pytest.param(make(seed), id=f"{make.__name__}-{seed}", marks=marks)


STOCKS = [*stocks(made_up_stock, 12, 80), *stocks(made_up_decision, 5, 40)]
OPENINGS = {
    "too_high": r"(The planned b|B)ycatch is too high\.",
    "within": r"(The planned b|B)ycatch is not too high\.",
    "within_if_capped": r"(The planned b|B)ycatch is not too high, but only if .* capped\.",
    "unknown": r"It is not known whether bycatch is too high",
}
RISK = r"((?:under |over )?[\d.]+%)"


@pytest.mark.parametrize("stock", STOCKS)
def test_the_sheet_agrees_with_itself_and_with_the_summary(assess, stock):
    stored = assess(stock, draws=DRAWS)
    findings, found = stored.findings, stored.findings.scenarios[0]
    document = summary_files.strict_json(summary_files.summary_document(findings))
    summary = json.loads(document)["scenarios"]["base"]
    words, table = sheet(findings), scenario_table(findings)
    sure, most = words.risk, " ".join(notes(BycatchStatus(found)))
    is_too_high = bool(re.match(OPENINGS["too_high"], words.lead))
    row = dict(zip(table.header, table.rows[0], strict=True))
    limit, risk = summary["sustainable_bycatch"], 1 - summary["meets_objective"]["value"]

    assert summary["collapse"]["value"] <= risk + 1e-9
    assert summary["projection"]["meets_objective"] == summary["meets_objective"]
    assert is_too_high == (risk > 1 - found.outlook.objective_probability + 1e-9)
    assert is_too_high == ("must fall by" in words.sequel or limit is None)
    verdict, uncapped = summary["verdict"], summary["meets_objective_at_same_effort"]
    assert [x for x, opening in OPENINGS.items() if re.match(opening, words.lead)] == [verdict]
    assert most.startswith(f"{words.lead} {words.sequel}".strip())
    assert (verdict == "within_if_capped") == ("With no cap" in sure)
    assert (limit is None) == ("no level of bycatch is safe" in words.lead)
    assert words_on_page_one(findings) <= 150
    assert_an_odd_pair_is_explained(words, is_too_high)
    if verdict == "within_if_capped":
        assert_is_rounded_up(
            re.search(f"with the stock, for a risk of {RISK}", sure)[1], 1 - uncapped["value"]
        )
    printed = re.search(f"missing that is {RISK}", sure)[1]
    assert_is_rounded_up(printed, risk)
    assert row["Risk of missing the objective"].split("\n")[0] == printed
    growth = summary["quantities"]["lambda"]
    assert figure(r"lambda ([\d.]+),", words.stock) == pytest.approx(growth["median"], abs=5e-4)

    scale = 100 if summary["bycatch_limit_unit"] == "rate" else 1
    if limit:
        for shown in (words.lead.split("the limit is")[1], row["Limit"]):
            printed = figure(r"(\d[\d.,]*)", shown) / scale
            assert_is_rounded_down(printed, limit, **summary["sustainable_bycatch_error"])
        if cut := summary["sustainable_cut"]:
            assert_is_enough(re.search(f"fall by {RISK}", words.sequel)[1], cut, found, 1)
    else:
        assert_reason_is_true(stored, most, summary)
    assert_options_agree(found, summary, row)
    assert_decision_agrees(found, summary, most)


def assert_an_odd_pair_is_explained(words, is_too_high):
    """As when a bycatch under the limit is too high."""
    pair = re.search(
        r"kills (?:about )?([\d.,]+) animals a year, .* is ([\d.,]+) animals", words.lead
    )
    caught, limit = (float(x.replace(",", "")) for x in pair.groups()) if pair else (1, 1)
    if is_too_high and caught < limit:
        assert "It counts as too high because" in words.sequel
    if not is_too_high and caught > 1.05 * limit:
        assert "It may exceed the limit because" in words.sequel


def assert_decision_agrees(found, summary, most):
    cut, alone = summary["sustainable_cut"], {x["fleet"]: x["cut_alone"] for x in summary["fleets"]}
    assert all((x == 0) == (cut == 0) for x in alone.values())
    can_cut = [x for x in found.fleets if BycatchStatus(found).cut_alone(x)]
    assert {x.fleet for x in can_cut} <= {fleet for fleet, x in alone.items() if x}
    assert ("would not be enough" in most) == bool(cut and alone and not can_cut)
    shares = {x["fleet"]: x["share"]["median"] for x in summary["fleets"]}
    for printed, fleet in re.findall(f'{RISK} for "(\\w+)"', most):
        assert_is_enough(printed, alone[fleet], found, 0.95 * shares[fleet])
    if unburdened := summary["sustainable_bycatch_without_other_deaths"]:
        scale = 100 if summary["bycatch_limit_unit"] == "rate" else 1
        printed = figure(r"would be (\d[\d.,]*)", most) / scale
        assert_is_rounded_down(
            printed, unburdened, **vars(found.long_run.without_other_deaths.error)
        )
        assert ("take all" in most) == (summary["sustainable_bycatch"] is None)
    if summary["measures"]:
        year = summary["recovery_year"]["median"]
        expected = {"never"} if year is None else {f"{year:.0f}", "already"}
        assert recovery(BycatchStatus(found)).split("\n")[0] in expected


def assert_reason_is_true(stored, most, summary):
    failed = stored.draws("bearable_bycatch", 0) == 0
    cannot_grow = stored.draws("rmax", 0) <= 0
    assert_is_rounded_up(re.search(f"no bycatch, the risk is {RISK}", most)[1], failed.mean())
    assert failed.mean() == pytest.approx(1 - summary["viable"]["value"])
    assert ("cannot grow" in most) == ("is unable to grow" in most)
    if "cannot grow" in most:
        assert (failed & cannot_grow).sum() >= failed.sum() / 3
    else:
        assert (failed & cannot_grow).sum() <= failed.sum() / 2
    assert "cannot bear the other" not in most or summary["other_deaths"]
    assert "bad luck" not in most or stored.findings.scenarios[0].long_run.has_chance


def assert_options_agree(found, summary, row):
    options, allowed = found.options, 1 - found.outlook.objective_probability
    risks = options.risks[CatchOptions.OBJECTIVE]
    assert np.all(np.diff(risks) >= 0)
    meets = {x["name"]: x["meets_objective"]["value"] for x in summary["catch_options"]}
    assert meets["none"] >= meets["half"] >= meets["today"]
    assert meets["none"] == summary["viable"]["value"]
    if not found.plan.is_schedule:
        assert meets["today"] == summary["meets_objective"]["value"]
    if advised := options.option("limit"):
        on_the_slider = risks[options.levels.index(advised.bycatch.median)]
        assert 1 - meets["limit"] == pytest.approx(on_the_slider)
        assert on_the_slider <= allowed + 1e-9
    if options.unit == "animals" and not found.measures:
        today = next(x for x in options_table(found).rows if x[0] == "Today's bycatch")
        if options.option("today").held:
            assert today[2].endswith(f"{row['Bycatch a year'].split()[0]} animals today")
        else:
            assert row["Bycatch a year"].startswith(today[1])
