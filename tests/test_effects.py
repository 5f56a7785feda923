"""Effects on births and survival, against reference values and a plain loop."""

import io
import json

import docx
import numpy as np
import openpyxl
import pytest

import bayesdolphin
from bayesdolphin import InputError
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options
from tests.support import MODELS, leslie_lambda, summary

STOCK = {
    "year": 2026,
    "survival": {"model": "two_stage", "calf": 0.8, "adult": 0.96, "max_age": 50},
    "reproduction": {"age_at_first_birth": 8, "calving_interval": 2.5},
    "abundance": {"estimate": 10_000},
    "bycatch": {"annual": 100},
    "projection": {"depletion": 0.7},
}
TEN_YEARS = {"births": 0.5, "from_year": 2027, "to_year": 2036}
SPILL = {"survival": 0.87, "births": 0.7, "to_year": 2026, "fades_over": 13, "born_by": 2026}


def loaded(changes=None, **effects):
    return bayesdolphin.load(STOCK | {"effects": effects}).changed(changes or {})


def found(changes=None, draws=20, **effects):
    return summary(run(loaded(changes, **effects), Options(draws)))["scenarios"]["base"]


@pytest.mark.parametrize(
    ("effect", "growth", "limit", "lost", "fall", "recovery", "settled"),
    [
        (TEN_YEARS, 1.00977, 275.1, 56_721, 0.227, 2062, 1),
        ({"births": 0.7}, 1.02623, 142.5, 267_452, 0.228, None, 0.867),
        ({"survival": 0.6, "to_age": 0}, 1.01847, 89.1, 439_685, 0.428, None, 0.780),
        (SPILL, 0.89282, 186.4, 238_598, 0.536, 2085, 1),
    ],
)
def test_the_reference_values(effect, growth, limit, lost, fall, recovery, settled):
    """They are from a calculation that was written apart from the package."""
    ours = found(it=effect)
    assert ours["quantities"]["lambda_with_effects"]["median"] == pytest.approx(growth, abs=1e-5)
    assert ours["quantities"]["lambda"]["median"] == pytest.approx(1.04571, abs=1e-5)
    assert ours["sustainable_bycatch"] == pytest.approx(limit, rel=0.002)
    assert ours["impact"]["lost_animal_years"]["median"] == pytest.approx(lost, rel=0.002)
    assert ours["impact"]["largest_fall"]["median"] == pytest.approx(fall, abs=0.001)
    assert ours["impact"]["recovery_year"]["median"] == recovery
    unfished = found({"bycatch.annual": 0}, it=effect)["projection"]["equilibrium"]
    assert unfished["median"] == pytest.approx(settled, abs=0.001)


def plain_path(effects, ages=50):
    """The stock's depletion in each year, from a loop that uses nothing of the package."""
    age, survival = np.arange(ages), np.array([0.8] + [0.96] * (ages - 1))
    births, alive = np.where(age + 1 >= 8, 0.2, 0), np.cumprod([1, *survival[:-1]])
    least = 1 / (alive * survival * births).sum()

    def crowding(depletion):
        return least + (1 - least) * (1 - depletion**2.39)

    matrix = np.diag(survival[:-1], -1)
    matrix[0] = survival * births * crowding(0.7)
    females = alive * np.linalg.eigvals(matrix).real.max() ** -age
    females, path = 0.7 * females / females.sum(), [0.7]
    for year in range(2026, 2126):
        factors = {"survival": np.ones(ages), "births": np.ones(ages)}
        for x in effects:
            youngest = max(x.get("from_age", 0), year - x.get("born_by", 9999))
            struck = (age >= youngest) & (age <= x.get("to_age", ages))
            since = max(year - x.get("to_year", 9999), 0)
            faded = min(since / x["fades_over"], 1) if x.get("fades_over") else float(since > 0)
            for rate in factors.keys() & x.keys() if year >= x.get("from_year", 0) else ():
                factors[rate][struck] *= x[rate] + (1 - x[rate]) * faded
        left = females * (1 - 0.007 / path[-1]) * np.minimum(survival * factors["survival"], 1)
        born = left @ (births * factors["births"]) * max(crowding(path[-1]), 0)
        females = np.array([born, *left[:-1]])
        path.append(females.sum())
    return path


def made_up_effect(rng, most=1.0):
    first = int(rng.integers(2026, 2040))
    effect = {"survival": rng.uniform(0.97, most), "births": rng.uniform(0.6, most)}
    options = [
        {"from_year": first},
        {"to_year": first + int(rng.integers(20)), "fades_over": int(rng.integers(15))},
        {"from_age": int(rng.integers(10))},
        {"to_age": int(rng.integers(20, 45))},
        {"born_by": int(rng.integers(2022, 2045))},
    ]
    return effect | {k: x for each in options if rng.random() < 0.5 for k, x in each.items()}


@pytest.mark.parametrize("seed", range(12))
def test_any_effects_follow_the_plain_loop_with_or_without_a_last_age(seed):
    rng, is_open = np.random.default_rng(seed), seed % 3 == 0
    effects = {name: made_up_effect(rng, most=1.06) for name in "ab"}
    stored = run(loaded({"survival.max_age": None} if is_open else {}, **effects), Options(20))
    expected = plain_path(effects.values(), 600 if is_open else 50)
    # An open last class follows a cohort to the age of 109, by when a hundredth of it is left.
    allowed = 2e-3 if is_open and any("born_by" in x for x in effects.values()) else 1e-7
    assert stored.findings.scenarios[0].outlook.path.median == pytest.approx(expected, abs=allowed)


def test_lambda_is_that_of_the_first_year_and_survival_is_held_to_one():
    later = {"births": 0.1, "from_year": 2030}
    growth = found(first={"births": 0.5}, later=later)["quantities"]["lambda_with_effects"]
    assert growth["median"] == pytest.approx(leslie_lambda(interval=5))
    growth = found(it={"survival": 2})["quantities"]["lambda_with_effects"]
    assert growth["median"] == pytest.approx(leslie_lambda(adult=1, calf=1))


@pytest.mark.parametrize("effect", [{"births": 0}, {"survival": 0, "to_year": 2026}])
def test_a_factor_of_nothing_ends_the_stock_and_the_effects_are_named_as_the_cause(effect):
    result = bayesdolphin.assess(loaded(it=effect), draws=20)
    ours = summary(result._stored)["scenarios"]["base"]
    assert (ours["sustainable_bycatch"], ours["not_viable_because"]) == (None, {"effects": 1})
    assert ours["quantities"]["lambda_with_effects"]["median"] < 0.02
    assert ours["impact"]["largest_fall"]["median"] == 1
    assert "harm to its births or survival may hold the stock down" in repr(result)


def test_where_bycatch_alone_empties_the_stock_the_ratio_is_said_to_tell_nothing():
    result = bayesdolphin.assess(loaded({"bycatch.annual": 900}, it=TEN_YEARS), draws=20)
    impact = summary(result._stored)["scenarios"]["base"]["impact"]
    assert (impact["final_ratio"]["median"], impact["emptied"]["value"]) == (None, 1)
    assert "the ratio of the two sizes then tells nothing" in result.report()


@pytest.mark.slow
def test_data_cannot_undo_an_effect_and_share_their_fit_with_it():
    changes = {
        "reproduction.calving_interval": {"dist": "uniform", "lower": 1, "upper": 5},
        "reproduction.pregnancy": {"pregnant": 200, "mature": 500},
        "scenarios": {"today": {}, "struck": {"effects.it.births": 0.6}},
    }
    stored = run(loaded(changes), Options(1000))
    assert len(stored.findings.fits) == 1
    growth = stored.findings.scenarios[1].quantities["lambda_with_effects"].median
    assert growth == pytest.approx(leslie_lambda(interval=2.5 / 0.6), abs=0.001)


def test_the_pymc_model_has_lambda_with_the_effects():
    model = bayesdolphin.build_model(loaded(it={"births": 0.5}))
    assert model["lambda_with_effects"].eval(mode="FAST_COMPILE") == pytest.approx(
        1.00977, abs=1e-5
    )


@pytest.mark.long
@pytest.mark.thorough
def test_the_page_the_document_the_workbook_and_python_have_the_same_impact(tmp_path):
    result = bayesdolphin.assess(loaded(**{"<b>noise": TEN_YEARS}), draws=20)
    result.save(tmp_path)
    opened = bayesdolphin.open_result(tmp_path)
    opened.export(tmp_path / "export")
    told = "leaves the stock 23% smaller at worst than it would have been, and costs 57,000"
    page, words = opened.report(), docx.Document(tmp_path / "export/advice.docx").paragraphs
    assert told in page
    assert "<b>noise" not in page
    assert any(told in x.text and "made good in 2062" in x.text for x in words)
    lost = opened.impact().set_index("measure")["median"]["lost_animal_years"]
    stored = json.loads((tmp_path / "summary.json").read_text("utf-8"))["scenarios"]["base"]
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "export/tables.xlsx").read_bytes()))
    in_book = list(book["Impact"].values)[-1]
    assert lost == stored["impact"]["lost_animal_years"]["median"]
    assert any(cell == pytest.approx(lost) for cell in in_book if isinstance(cell, float))
    ratio = opened.trajectory().query("measure == 'ratio'").set_index("year")["median"]
    assert ratio[2061] < 0.95 <= ratio[2062]
    assert all(opened.plot(name).axes[0].lines for name in ("effects", "impact"))


@pytest.mark.parametrize(
    ("changes", "effect", "said"),
    [
        ({}, {"births": -0.3}, "effects.it.births is -0.3.*a fall of 30% is 0.7"),
        ({}, {"to_age": 3}, "needs births or survival"),
        ({}, TEN_YEARS | {"to_year": 2026}, "to_year 2026, before its from_year, 2027"),
        ({}, {"survival": 0.9, "from_age": 5, "to_age": 2}, "to_age 2, before its from_age, 5"),
        ({"year": None}, {"survival": 0.9, "born_by": 2020}, "born_by is 2020.*such as year = "),
        ({}, {"births": 0.5, "fades_over": 5}, "no to_year to fade from"),
        ({}, TEN_YEARS | {"from_year": 2010}, "from_year is 2010.*known only from 2026"),
        (
            {},
            {"births": 0.5, "to_age": 0},
            "too young to calve.*give survival, and write to_age = 0",
        ),
        ({}, {"survival": 0.5, "from_age": 50}, "no animal starts a year older than 49"),
        ({}, {"survival": 0.5, "born_by": 1960}, "past the ages that it strikes"),
        ({"projection": None}, {"births": 0.5}, r"effects change the future.*\[projection\]"),
    ],
)
def test_bad_input_is_refused_on_loading(changes, effect, said):
    with pytest.raises(InputError, match=said):
        bayesdolphin.load(STOCK).changed(changes | {"effects.it": effect})


def test_a_logistic_history_is_refused_with_the_mend_and_one_with_ages_is_not():
    history = bayesdolphin.load(MODELS / "made_up_all_data.toml")
    assert history.changed({"effects.it.births": 0.8}).scenario().model.effects
    with pytest.raises(InputError, match=r'logistic history has neither.*dynamics = "ages"'):
        history.changed({"effects.it.births": 0.8, "abundance.history.dynamics": "logistic"})
