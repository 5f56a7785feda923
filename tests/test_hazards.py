"""One long-run test for all: no hazard raises a limit, and a rule is held to what a limit is."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

import bayesdolphin
from bayesdolphin.advice.rules.trials import Trial
from bayesdolphin.demography.step import RemovalUnit
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.results.comparison import compare
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options
from tests.support import ROOT, check, summary
from tests.test_effects import STOCK, made_up_effect

CASES = ROOT / "tests/fixtures/stocks"


def case(name, draws=4000, seed=1, **changes):
    assessment = bayesdolphin.load(CASES / name / "case.toml").changed(changes)
    return run(assessment, Options(draws, seed))


def made_up_stock(rng):
    animals = int(rng.choice([150, 3000, 50_000]))
    changes = {
        "survival.adult": {"dist": "beta", "mean": rng.uniform(0.95, 0.97), "sd": 0.006},
        "reproduction.calving_interval": {"dist": "uniform", "lower": 2, "upper": 3},
        "abundance.estimate": {"dist": "lognormal", "median": animals, "cv": 0.2},
        "bycatch.annual": animals * rng.uniform(0.003, 0.02),
        "projection.depletion": {"dist": "uniform", "lower": rng.uniform(0.3, 0.7), "upper": 0.9},
    }
    changes |= {"bycatch.annual": None, "bycatch.rate": 0.012} if rng.random() < 0.3 else {}
    return bayesdolphin.load(STOCK).changed(changes)


@pytest.mark.thorough
@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(x, marks=pytest.mark.long) for x in range(2, 10))]
)
def test_no_hazard_raises_a_limit_or_lowers_a_risk(seed):
    rng = np.random.default_rng(seed)
    hazards = {
        "effect": {"effects.it": made_up_effect(rng)},
        "catastrophe": {
            "projection.catastrophe": {"probability": 0.02, "deaths": rng.random() / 5}
        },
        "other deaths": {"other_deaths.ships.rate": rng.uniform(0, 0.003)},
        "noise": {f"projection.{rng.choice(['birth', 'mortality'])}_cv": rng.uniform(0.01, 0.3)},
    }
    harmless = {"effects.it": made_up_effect(rng) | {"births": 1, "survival": 1}}
    scenarios = {"none": {}, "harmless": harmless, **hazards}
    stored = run(made_up_stock(rng).changed({"scenarios": scenarios}), Options(400))
    found = summary(stored)["scenarios"]
    safe, is_steady = found.pop("none"), not stored.findings.scenarios[0].long_run.has_chance
    for key in ("sustainable_bycatch", "sustainable_cut", "meets_objective", "catch_options"):
        assert found["harmless"][key] == safe[key] or not is_steady
    assert found["harmless"]["impact"]["lost_animal_years"]["q95"] == 0
    for name, each in found.items():
        ours, theirs = each["meets_objective"], safe["meets_objective"]
        most, allowed = safe["sustainable_bycatch"] or 0, 0
        if not is_steady:  # their luck then differs
            most, allowed = (
                safe["sustainable_bycatch_error"]["high"],
                ours["error"] + theirs["error"],
            )
        least = (
            each["sustainable_bycatch"] if is_steady else each["sustainable_bycatch_error"]["low"]
        )
        assert (least or 0) <= most * (1 + 2e-4), name
        assert ours["value"] <= theirs["value"] + 2 * allowed, name


@pytest.mark.thorough
def test_chance_raises_the_limit():
    stored = case("chance_raises_the_limit")
    steady, *others = (x.advised_bycatch.value or 0 for x in stored.findings.scenarios)
    assert steady == pytest.approx(6.6, abs=0.1)
    assert max(others) <= steady
    by_draw = stored.tree["posterior"]["bearable_bycatch"].values
    assert (by_draw[..., 1:] <= by_draw[..., :1] * (1 + 2e-4)).all()


@dataclass(frozen=True)
class Constant:
    animals: float
    held = RemovalUnit.NUMBER

    def limits(self, record, years):
        return np.full((years, record.estimates.shape[1]), self.animals)


@pytest.mark.parametrize("changes", [{}, {"effects.it": {"births": 0.8}}])
def test_rule_beside_a_constant(changes):
    """The case's own bycatch, tried as a rule, has the risk that the first page gives it."""
    assessment = bayesdolphin.load(CASES / "rule_beside_a_constant/case.toml").changed(changes)
    model = assessment.scenario().model
    world = Trial("base", 0.2, model, stock_of(model, [], 2000, 1), 1).world()
    exact = replace(world, practice=replace(world.practice, kill_cv=0))
    stated = run(assessment, Options(2000)).findings.scenarios[0].meets_objective
    found = exact.follow(Constant(20)).meets.mean()
    assert found == pytest.approx(stated.value, abs=stated.error)


@pytest.mark.thorough
def test_knife_edge():
    runs = [case("knife_edge", seed=seed) for seed in (1, 2, 3)]
    assert [bool(x.findings.scenarios[0].advised_bycatch.value) for x in runs] == [
        False,
        True,
        False,
    ]
    for each in runs:
        told = check(each, "limit_precision")
        assert told.stands_above_advice
        assert "imprecise" in told.gist
        assert summary(each)["scenarios"]["base"]["sustainable_bycatch_error"]["low"] == 0
    (compared,) = compare([each.findings for each in runs])
    assert not any(row.differs for row in compared.advice if row.label == "Limit")


@pytest.mark.long
@pytest.mark.thorough
def test_crowding():
    stored = case("crowding")
    usual, linear, low, high = summary(stored)["scenarios"].values()
    assert usual["sustainable_bycatch"] == pytest.approx(248, rel=0.01)
    assert usual["sustainable_bycatch_at_shape_1"] == pytest.approx(157, rel=0.01)
    assert usual["sustainable_bycatch_at_shape_1"] == pytest.approx(
        linear["sustainable_bycatch"], rel=3e-4
    )
    assert linear["sustainable_bycatch_at_shape_1"] is None
    assert low["sustainable_bycatch"] > usual["sustainable_bycatch"] > high["sustainable_bycatch"]
    first, second = (
        replace(stored.findings, scenarios=[replace(x, name="a")])
        for x in stored.findings.scenarios[:2]
    )
    assert next(x for x in compare([first, second])[0].advice if x.label == "Limit").differs
