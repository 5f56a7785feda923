"""Whole assessments: the dusky dolphin, Wade's trials, and a made-up stock with a known truth."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import special, stats

import bayesdolphin
from bayesdolphin.advice.rules.limit_rules import rule_of
from bayesdolphin.advice.rules.trials import Trial
from bayesdolphin.model.management import RuleSettings
from scripts import make_up_data as truth
from validation.table import MODELS, Comparison


def _maturity_by_quadrature() -> tuple[float, float]:
    females = pd.read_csv(MODELS.parent / "data" / "dusky_maturity.csv")
    age_50, log_slope = np.meshgrid(np.linspace(0, 25, 1500), np.linspace(-6, 6, 600))
    density = stats.norm.pdf(age_50, 7, 3) * stats.norm.pdf(log_slope)
    for age, immature, mature in females.itertuples(index=False):
        chance = special.expit(np.exp(log_slope) * (age - age_50))
        density *= chance**mature * (1 - chance) ** immature
    mean = np.average(age_50, weights=density)
    return float(mean), float(np.sqrt(np.average((age_50 - mean) ** 2, weights=density)))


def dusky() -> Comparison:
    result = bayesdolphin.assess(bayesdolphin.load(MODELS / "dusky_dolphin.toml"), draws=40_000)
    summary, exceedance = result.summary(), result.exceedance()
    table = Comparison(["", "paper", "from the paper's own inputs", "product"])
    printed = [
        ((1.0243, 1.0430, 1.0600), (0.037, 0.344, 0.852)),
        ((0.9992, 1.0179, 1.0348), (0.596, 0.909, 0.993)),
    ]
    recomputed = [(0.03, 0.28, 0.79), (0.47, 0.82, 0.98)]
    for name, ((low, median, high), chances), expected in zip(
        exceedance.index, printed, recomputed, strict=True
    ):
        found = summary.loc[name, "lambda"]
        ours = (
            f"{table.near(found['median'], median, 0.006)} ({found['q05']:.3f} to "
            f"{found['q95']:.3f})"
        )
        table.add(f"{name}: lambda (90%)", f"{median:.4f} ({low:.4f} to {high:.4f})", "", ours)
        for key, paper, own in zip(
            ("rmax", "half_rmax", "quarter_rmax"), chances, expected, strict=True
        ):
            table.add(
                f"Chance of exceeding `{key}`",
                paper,
                own,
                table.near(exceedance.loc[name, key], own, 0.08, 2),
            )
    (mean, sd), age_50 = _maturity_by_quadrature(), summary.loc[exceedance.index[0], "age_50"]
    ours = f"{table.near(age_50['mean'], mean, 0.02, 2)} ({table.near(age_50['sd'], sd, 0.02, 2)})"
    table.add(
        "Age at 50% maturity: mean (sd)",
        "5.93 (0.40)",
        f"{mean:.2f} ({sd:.2f}) by quadrature",
        ours,
    )
    return table


def wade() -> Comparison:
    model = bayesdolphin.load(MODELS / "dusky_dolphin.toml").scenario().model
    model = replace(model, evaluation=replace(model.evaluation, simulations=20_000))
    table = Comparison(
        ["rule and trial", "CV 0.2: reference", "product", "CV 0.8: reference", "product"]
    )
    for label, trial, rule, expected in [
        ("Median estimate", "base", RuleSettings(percentile=50), (0.05, 0.30)),
        ("20th percentile", "base", RuleSettings(), (0.91, 0.99)),
        ("The same, kill doubled", "kill_doubled", RuleSettings(), (0.00, 0.13)),
        (
            "The same, recovery factor 0.5",
            "kill_doubled",
            RuleSettings(recovery_factor=0.5),
            (0.91, 0.99),
        ),
    ]:
        cells = []
        for survey_cv, reference in zip((0.2, 0.8), expected, strict=True):
            world = Trial(trial, survey_cv, model, None, seed=1).world()
            final = world.follow(rule_of(rule, survey_cv, 0.04), in_long_run=False).depletion[-1]
            cells += [
                f"{reference:.2f}",
                table.near(float(np.mean(final > 0.5)), reference, 0.03, 2),
            ]
        table.add(label, *cells)
    return table


def made_up() -> Comparison:
    result = bayesdolphin.assess(bayesdolphin.load(MODELS / "made_up_all_data.toml"))
    table = Comparison(
        ["quantity", "truth", "median", "90% interval", "share of draws under the truth"]
    )
    # Its ages are read at a stated growth, which the report must point out. Nothing else is amiss.
    objections = {check.name for check in result.checks if check.stands_above_advice}
    table.require(objections == {"growth_is_present"}, f"the checks that object are {objections}")
    truths = {
        "lambda": truth.growth(0),
        "calf_survival": truth.CALF_SURVIVAL,
        "adult_survival": truth.ADULT_SURVIVAL,
        "age_50": truth.AGE_50,
        "maturity_slope": truth.MATURITY_SLOPE,
        "calving_interval": truth.CALVING_INTERVAL,
        "abundance": truth.abundance(len(truth.YEARS) + 1)[-1],
        "carrying_capacity": truth.CARRYING_CAPACITY,
        "bycatch": truth.BYCATCH_RATE * truth.abundance()[-5:].mean(),
        "bycatch_rate": truth.BYCATCH_RATE,
    }
    for name, true in truths.items():
        draws, digits = np.asarray(result.tree["posterior"][name])[..., 0], 5 if true > 1000 else 4
        low, median, high = (f"{x:,.{digits}g}" for x in np.quantile(draws, [0.05, 0.5, 0.95]))
        # Ten quantities are held to their 99% intervals, so that chance alone seldom fails one.
        table.add(
            f"`{name}`",
            f"{true:,.{digits}g}",
            median,
            f"{low} to {high}",
            table.near(np.mean(draws < true), 0.5, 0.495, 2),
        )
    return table
