"""Closed-loop trials, and the tuning of their rules."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from bayesdolphin import assess
from bayesdolphin.advice.rules.limit_rules import ShareOfEstimate
from bayesdolphin.advice.rules.trials import Trial, highest_setting
from bayesdolphin.workflows.evaluating import evaluate, output_files
from bayesdolphin.workflows.runs import quiet
from bayesdolphin.workflows.workers import Workers
from tests.support import UNCERTAIN, in_full
from validation.field_records import summarised
from validation.rule_simulator import Logistic, chance_of_meeting

ONE_TRIAL = 'evaluation = { survey_cv = [0.2], trials = ["base"], simulations = 100 }\n'
ALGORITHM = ONE_TRIAL.replace(" }", ', rules.IWC.kind = "catch_limit_algorithm" }')


def test_tuning_counts_the_long_run(load):
    """From K, five years are too few for any share to show, and 205 let too much pass.

    A logistic stock settles at 1 - share / rmax, so half of rmax leaves half of K.
    """

    def margin(share):
        path = [1.0]
        for year in range(205):
            path.append(path[-1] * (1.04 - 0.04 * path[-1]) - share * path[year - year % 4])
        return np.mean(path[-100:]) - 0.5

    text = "projection = { years = 5, depletion = 1 }\nevaluation = { depletion = 1, kill_cv = 0 }"
    world = Trial("base", 0.001, load(text).scenario().model, None, 1).world(most=50)
    assert highest_setting(world, ShareOfEstimate, 0.04) == pytest.approx(0.02, rel=0.005)
    assert brentq(margin, 0, 0.04) > 0.0205


def test_a_future_meets_the_same_luck_alone_as_among_others(load):
    world = Trial("base", 0.5, load("").scenario().model, None, 1).world(most=200)
    rule, some = ShareOfEstimate(0.019), np.arange(0, 200, 3)
    together = world.follow(rule).meets
    assert 0.1 < together.mean() < 0.9
    assert replace(world).meets(rule, some).tolist() == together[some].tolist()
    for other in map(ShareOfEstimate, (0.018, 0.02)):  # these reuse the verdicts so far
        assert world.follow(other).meets.tolist() == replace(world).follow(other).meets.tolist()


def test_tuned_pbr_meets_its_objective_in_a_separate_simulator(load):
    found = Trial("kill_doubled", 0.2, load("").scenario().model, None, 1).run()
    assert found.tuned_quantile is None
    (tuned,) = found.tuned
    met, catch = chance_of_meeting(
        Logistic(0.04, 0.3),
        tuned.setting,
        tuned.value,
        survey_cv=0.2,
        kill_bias=2,
        futures=4000,
        seed=2,
    )
    assert met >= 0.95 - 3 * np.sqrt(0.95 * 0.05 * (1 / 2000 + 1 / 4000))
    assert tuned.fresh.meets_objective.value == pytest.approx(met, abs=0.02)
    assert tuned.fresh.catch == pytest.approx(catch, rel=0.01)


def test_the_algorithm_starts_from_the_catch_that_brought_the_stock_down(load):
    past = Trial("base", 0.2, load(ALGORITHM).scenario().model, None, 1).world().past
    depletion = 1.0
    for catch in past.catches[:, 0]:
        depletion += 0.04 * depletion * (1 - depletion) - catch
    assert (len(past.catches), depletion) == (30, pytest.approx(0.3, abs=1e-5))


def test_the_constant_limit_is_the_advices_and_the_sheet_points_to_rules(load):
    text = UNCERTAIN.replace("sd = 0.01", "sd = 0.012") + "projection.depletion = 0.7\n"
    assessment = load(text + ONE_TRIAL.replace(" }", ', population = "stock" }'))
    found, result = evaluate(assessment, None, 1, Workers(1), quiet), assess(assessment)
    advised = summarised(result)["base"]
    assert found.constant_limit == pytest.approx(advised["sustainable_bycatch"], rel=1e-3)
    assert found.unit == "animals"
    assert advised["quantities"]["bearable_bycatch"]["median"] > 2 * found.constant_limit
    assert "a rule that follows new surveys may allow more" in in_full(result)


@pytest.mark.long
@pytest.mark.slow
def test_the_algorithm_is_tuned_and_drawn(load):
    assessment = load(
        f"projection = {{ years = 20, depletion = 0.8 }}\n{ALGORITHM}".replace(
            "trials", "depletion = 0.8, survey_interval = 10, trials"
        )
    )
    files = output_files(evaluate(assessment, None, 1, Workers(1), quiet))
    (trial,) = json.loads(files["evaluation.json"])["trials"]
    quantile = trial["tuned_quantile"]
    assert trial["tuned"][-1]["value"] == quantile
    assert trial["outcomes"][-1]["rule"] == "IWC"
    assert (trial["outcomes"][-1]["meets_objective"]["value"] >= 0.95) == (quantile >= 0.402)
    assert f"algorithm at the quantile {quantile:.3f}" in files["evaluation.html"].decode()
