"""A scenario is the file with its keys typed in, whatever else is in the file or was run before."""

import contextlib
import tomllib

import numpy as np
import pytest

import bayesdolphin
from bayesdolphin.files.overriding import overridden
from bayesdolphin.files.species import SPECIES
from bayesdolphin.workflows.assessing import RunSeries, run
from bayesdolphin.workflows.examples import start_species
from bayesdolphin.workflows.runs import Options
from tests.support import ROOT, check, summary

CASES = ROOT / "tests/fixtures/stocks"
STOCK = {
    "abundance": {"estimate": {"dist": "lognormal", "median": 10_000, "cv": 0.3}},
    "bycatch": {"annual": {"dist": "gamma", "mean": 60, "cv": 0.3}},
    "projection": {"depletion": {"dist": "uniform", "lower": 0.3, "upper": 0.9}},
}


def beta(mean, sd, **more):
    return {"dist": "beta", "mean": mean, "sd": sd, **more}


THOROUGH_AND_LONG = pytest.mark.thorough, pytest.mark.long


def uniform(lower, upper, **more):
    return {"dist": "uniform", "lower": lower, "upper": upper, **more}


def made_up_file(seed, with_data):
    """A base, and three scenarios that each change a few of its keys. All have weights, or none."""
    rng, generic = np.random.default_rng(seed), {"generic": "made up"}

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def mark():
        return pick(generic, generic, {})

    changes = [
        lambda: {"reproduction": {"calving_interval": rng.uniform(2, 3.5)}},
        lambda: {"reproduction": {"calving_interval": uniform(2, rng.uniform(3, 5), **mark())}},
        lambda: {"survival": {"adult": beta(rng.uniform(0.94, 0.97), 0.01, **mark())}},
        lambda: {"survival": {"includes_bycatch": True}},
        lambda: {"growth": {"rmax": uniform(0.005, rng.uniform(0.06, 0.1), **mark())}},
        lambda: {"bycatch": {"effort_multiplier": rng.uniform(0, 2)}},
        lambda: {"bycatch": {"rate": beta(0.01, 0.003)}},
        lambda: {"measures": {"pingers": {"multiplier": uniform(0.2, 0.6)}}},
        lambda: {"other_deaths": {"ships": {"annual": uniform(1, 9)}}},
        lambda: {"projection": {"birth_cv": 0.2}},
        lambda: {"effects": {"noise": {"births": uniform(0.7, 0.9)}}},
        lambda: {"abundance": {"estimate": uniform(5000, rng.uniform(6000, 20_000))}},
    ]
    base = STOCK | {
        "survival": {"model": "two_stage", "max_age": 35, "calf": beta(0.85, 0.05, **mark())},
        "reproduction": {"age_at_first_birth": uniform(5, 8, **mark())},
        "growth": {"rmax": uniform(0.01, 0.09, **mark())},
        **pick({"species": "dusky dolphin"}, {"species": "vaquita"}, {}),
    }
    base = overridden(overridden(base, changes[1]()), changes[2]())
    scenarios = {}
    for name in "abc":
        scenarios[name] = pick({}, {}, {"growth": "none"})
        for place in rng.choice(len(changes), 2, replace=False):
            scenarios[name] = overridden(changes[place](), scenarios[name])
        scenarios[name] |= {"weight": rng.uniform(1, 3)} if seed % 2 else {}
    if with_data:
        base["reproduction"]["pregnancy"] = {"pregnant": 20, "mature": 50}
    return base, scenarios


def own_figures(document, series=None):
    """By scenario, all of its summary but what is by definition relative to the others."""
    stored = run(bayesdolphin.load(document), Options(200), series=series)
    return {
        name: {key: x for key, x in found.items() if key not in ("contrast", "weight")}
        for name, found in summary(stored)["scenarios"].items()
    }


@pytest.mark.parametrize(
    ("seed", "with_data"),
    [
        *((seed, False) for seed in range(4)),
        *(pytest.param(seed, False, marks=THOROUGH_AND_LONG) for seed in range(4, 16)),
        pytest.param(16, True, marks=pytest.mark.slow),
        *(pytest.param(x, True, marks=[pytest.mark.slow, pytest.mark.long]) for x in (17, 18)),
    ],
)
def test_a_scenario_is_the_same_in_any_order_alone_and_after_other_runs(seed, with_data):
    (base, scenarios), as_in_the_app = made_up_file(seed, with_data), RunSeries()
    expected = own_figures(base | {"scenarios": scenarios}, as_in_the_app)
    backwards = base | {"scenarios": dict(reversed(scenarios.items()))}
    assert own_figures(backwards) == expected
    assert own_figures(backwards, as_in_the_app) == expected
    for name, keys in scenarios.items():
        typed_in = overridden(base, {key: x for key, x in keys.items() if key != "weight"})
        assert own_figures(typed_in)["base"] == expected[name]
        assert own_figures(typed_in, as_in_the_app)["base"] == expected[name]


@pytest.mark.parametrize(
    "species",
    [
        pytest.param(x, id=x.latin_name, marks=[] if x.name == "vaquita" else THOROUGH_AND_LONG)
        for x in SPECIES
    ],
)
def test_faster_calving_never_gives_a_lower_limit(tmp_path, species):
    intervals = np.geomspace(*species.kind.calving_interval, 3)
    scenarios = {f"{x:.2f}": {"reproduction.calving_interval": x} for x in intervals[[1, 2, 0]]}
    start = bayesdolphin.load(start_species(species.name, tmp_path))
    result = bayesdolphin.assess(start.changed(STOCK | {"scenarios": scenarios}), draws=200)
    by_draw = result.tree["posterior"]["bearable_bycatch"].sortby("scenario")
    fastest, middle, slowest = result.advice()["limit"].fillna(0).sort_index()
    assert fastest >= middle >= slowest
    assert fastest > 0
    assert (by_draw.diff("scenario") <= 0).all()


def test_a_typical_stock_has_the_priors_of_its_species_starting_file(tmp_path):
    for species in SPECIES:
        stated = bayesdolphin.load(start_species(species.name, tmp_path)).scenario().model
        assert {x: stated.parameters[x].prior for x in species.priors()} == species.priors()


def test_the_bottlenose_dolphins_own_rates_show_their_whole_gain_or_harm(tmp_path):
    """The reference is from a simulation that was written apart from the package."""
    expected = {
        "2": ([1.025, 1.057, 1.088], 0.001),
        "3": ([1.006, 1.036, 1.062], 0.02),
        "4": ([0.994, 1.023, 1.047], 0.09),
        "own": ([0.947, 0.980, 1.021], 0.80),
    }
    scenarios = {x: {"reproduction.calving_interval": int(x)} for x in "234"}
    scenarios |= {"own": {"survival.adult": beta(0.9, 0.01)}, "as it is": {}}
    start = bayesdolphin.load(start_species("common bottlenose dolphin", tmp_path))
    found = summary(run(start.changed({"scenarios": scenarios}), Options()))["scenarios"]
    for name, (interval, under_one) in expected.items():
        growth = found[name]["quantities"]["lambda"]
        assert [growth[x] for x in ("q05", "median", "q95")] == pytest.approx(interval, abs=0.002)
        assert found[name]["decline"]["value"] == pytest.approx(under_one, abs=0.015)
    generic = found["as it is"]
    assert generic["quantities"]["lambda"]["median"] == pytest.approx(1.038, abs=0.002)
    assert generic["known_growth"]["ruled_out"] == pytest.approx(0.27, abs=0.01)
    assert generic["decline"]["value"] == 0
    assert generic["contrast"]["is_paired"]


def in_both_orders(case):
    path = CASES / case / "case.toml"
    assessment, document = bayesdolphin.load(path), tomllib.loads(path.read_text())
    scenarios = dict(reversed(document["scenarios"].items()))
    with contextlib.chdir(path.parent):
        backwards = bayesdolphin.load(document | {"scenarios": scenarios})
    assert backwards.scenarios[0].name == assessment.scenarios[-1].name
    return [bayesdolphin.assess(each) for each in (assessment, backwards)]


@pytest.mark.thorough
def test_order_of_scenarios():
    first, second = (each.advice().sort_index() for each in in_both_orders("order_of_scenarios"))
    assert first.equals(second)
    assert first["limit"].tolist() == pytest.approx([123, 85], rel=0.06)


@pytest.mark.long
@pytest.mark.thorough
def test_own_rates_of_a_species():
    results = in_both_orders("own_rates_of_a_species")
    first, second = (each.advice().sort_index() for each in results)
    assert first.equals(second)
    assert first["lambda"].tolist() == pytest.approx([1.038, 1.036, 1.027], abs=0.002)


def test_without_a_species_a_generic_prior_is_set_aside_and_the_mend_is_told():
    assessment = bayesdolphin.load(CASES / "own_rates_of_a_species/case.toml")
    stored = run(assessment.changed({"species": None}), Options(400))
    uses = [each.known_growth.use for each in stored.findings.scenarios]
    assert uses == ["own", "set_aside", "set_aside"]
    told = check(stored, "unnamed_species")
    assert told.scenarios == ("Our calving, 3 years", "Our survival")
    assert told.stands_above_advice
    assert "species = " in told.message


@pytest.mark.slow
def test_what_if_with_data():
    for result in in_both_orders("what_if_with_data"):
        name = "PCBs slow calving to 2.5 years"
        refitted = result.summary().loc[(name, "calving_interval"), "median"]
        assert refitted == pytest.approx(1.54, abs=0.02)
        (undone,) = (each for each in result.checks if each.name == "change_undone")
        assert (undone.scenarios, undone.stands_above_advice) == ((name,), True)
        assert "[effects]" in undone.message


@pytest.mark.parametrize(("sd", "is_undone"), [(0.002, True), (0.05, False)])
def test_her_own_prior_on_growth_may_undo_a_change(assess, sd, is_undone):
    stored = assess(f"""
        survival.adult = {{ dist = "uniform", lower = 0.9, upper = 0.99 }}
        growth.rmax = {{ dist = "normal", mean = 0.04, sd = {sd} }}
        scenarios.today = {{}}
        scenarios.slower.reproduction.calving_interval = 3.5
    """)
    undone = [each.scenarios for each in stored.findings.checks if each.name == "change_undone"]
    assert undone == ([("slower",)] if is_undone else [])
    slower = stored.findings.scenarios[1]
    assert not slower.contrast.is_paired
