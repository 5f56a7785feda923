"""The life table response experiment, against eigenvalues."""

import pytest

import bayesdolphin
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options
from tests.support import leslie_lambda
from tests.test_effects import STOCK


def parts(changes):
    scenarios = {"first": {}, "other": changes}
    stored = run(bayesdolphin.load(STOCK | {"scenarios": scenarios}), Options(20))
    first, other = stored.findings.scenarios
    whole = other.growth_with_effects.median - first.growth_with_effects.median
    return {rate: x.median for rate, x in other.contrast.contributions.items()}, whole


@pytest.mark.parametrize(
    ("changes", "rate", "growth"),
    [
        ({"survival.calf": 0.7}, "Survival in the first year", leslie_lambda(calf=0.7)),
        ({"survival.max_age": 30}, "Survival at later ages", leslie_lambda(max_age=30)),
        ({"effects.it.births": 0.5}, "Calving rate", leslie_lambda(interval=5)),
        (
            {"reproduction.age_at_first_birth": 11},
            "Ages of breeding",
            leslie_lambda(first_birth=11),
        ),
    ],
)
def test_one_change_is_all_put_down_to_its_own_rate(changes, rate, growth):
    assert parts(changes)[0] == pytest.approx({rate: growth - leslie_lambda()})


def test_two_changes_share_their_interaction_equally():
    found, whole = parts({"survival.adult": 0.9, "reproduction.calving_interval": 2})
    first = leslie_lambda(adult=0.9) - leslie_lambda()
    last = leslie_lambda(adult=0.9, interval=2) - leslie_lambda(interval=2)
    assert found["Survival at later ages"] == pytest.approx((first + last) / 2)
    assert sum(found.values()) == pytest.approx(whole)


@pytest.mark.parametrize(
    "changes",
    [
        {"survival.max_age": None, "survival.calf": 0.6},
        {"reproduction.mother_must_survive": False, "survival.max_age": 25},
        {"survival.model": "life_tables", "survival.species": ["northern_fur_seal"]},
    ],
)
def test_the_parts_add_up_across_different_life_cycles(changes):
    found, whole = parts(changes)
    assert sum(found.values()) == pytest.approx(whole, abs=1e-4)
