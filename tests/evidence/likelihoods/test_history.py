"""Histories without sampling: their years, their densities and gradients, and their refusals."""

import numpy as np
import pytensor
import pytest
from scipy import integrate, stats

import bayesdolphin
from bayesdolphin.advice.advising import advise
from bayesdolphin.advice.mixture import Mixture
from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.checks.catalogue import of_file, of_stock
from bayesdolphin.fit.graph.anchor import anchor_of
from bayesdolphin.fit.graph.builder import target_model
from bayesdolphin.fit.prior_draws import PriorDraws
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.fit.targets import independent_targets
from bayesdolphin.model.backend import NUMPY
from bayesdolphin.model.observations import Relative
from bayesdolphin.workflows.result import Result
from tests.support import check, median
from validation import operating_model as world
from validation.calibration import FILE

HISTORY = """
abundance.surveys.file = "s.csv"
abundance.history.removals.file = "r.csv"
abundance.history.initial_depletion = 1
"""
KNOWN = HISTORY + "abundance.history.carrying_capacity = 5000\n"
TABLES = {
    "s.csv": "year,estimate,cv\n2004,3500,0.2\n2010,3900,0.2\n",
    "r.csv": "year,bycatch\n2000,900\n2001,900\n2003,100\n",
}
WORLD = f"""
survival.max_age = {world.MAX_AGE}
bycatch.by_age = {{ from_age = [0, 3], vulnerability = [6, 1] }}
{HISTORY}
abundance.history.carrying_capacity = 20000
abundance.history.removals_multiplier = 1.5
"""
STOCK = world.Stocks(np.array([0.96]), np.array([20_000.0]), np.array([1.5]))
WORLD_TABLES = {
    "s.csv": "year,estimate,cv\n2020,17000,0.3\n",
    "r.csv": "year,bycatch\n"
    + "".join(f"{y},{x}\n" for y, x in zip(world.YEARS, world.RECORDED, strict=True)),
}


def test_past_and_future_are_those_of_a_model_written_apart(assess):
    stored = assess(WORLD + "projection.years = 100", WORLD_TABLES, draws=20)
    found, animals = stored.findings.scenarios[0], list(STOCK.history())
    np.testing.assert_allclose(found.trajectory.past.median, np.sum(animals, axis=(1, 2)))
    killed = 1.5 * world.RECORDED[-5:].mean(keepdims=True)
    assert median(stored, "bycatch") == pytest.approx(killed[0])
    for _ in range(100):
        animals.append(STOCK.next_year(animals[-1], killed))
    np.testing.assert_allclose(found.trajectory.future.median, np.sum(animals[-101:], axis=(1, 2)))
    assert found.long_run.sustainable.value == pytest.approx(STOCK.sustainable()[0], rel=0.004)


@pytest.mark.parametrize("sample", ["living", "deaths"])
def test_dated_ages_are_the_historys_own(load, sample):
    rows = "".join(f"{year},{age},{n}\n" for year, n in ((1995, 1), (2015, 3)) for age in range(32))
    changes = WORLD + f'survival.ages = {{ file = "a.csv", sample = "{sample}" }}'
    scenario = load(changes, WORLD_TABLES | {"a.csv": "year,age,count\n" + rows}).scenario()
    ages, values = (
        scenario.model.likelihoods[0],
        PriorDraws(1, 1).of(scenario.model.parameters.values()),
    )
    now, later = (STOCK.history()[np.array([10, 30]) + x, 0] for x in (0, 1))
    cells = now if sample == "living" else now - np.pad(later[:, 1:], ((0, 0), (0, 1)))
    expected = cells / cells.sum(axis=1, keepdims=True) * [[0.25], [0.75]]
    found = ages.observations(values, ages.data(), NUMPY)["ages"].shares
    np.testing.assert_allclose(found[0], expected.ravel())
    assert "assumed_growth" not in scenario.model.parameters


@pytest.mark.parametrize("year", ["spring", "", "98", "1960"])
def test_ages_without_years_of_the_history_are_taken_as_stable_with_a_warning(load, year):
    changes = KNOWN + 'survival.ages = { file = "a.csv", sample = "deaths" }'
    assessment = load(changes, TABLES | {"a.csv": f"year,age\n{year},1\n2002,4\n2003,9\n"})
    assert "assumed_growth" in assessment.scenario().model.parameters
    assert next(x for x in of_file(assessment) if x.name == "dated_ages").stands_above_advice


def test_living_animals_past_the_last_age_do_not_swell_it(load):
    changes = 'survival.max_age = 10\nsurvival.ages = { file = "a.csv", sample = "%s" }'
    tables = {"a.csv": "age,count\n0,9\n9,5\n10,4\n"}
    living, dead = (
        load(changes % x, tables).scenario().model.likelihoods[0] for x in ("living", "deaths")
    )
    assert (living.data()["ages"][-1], dead.data()["ages"][-1]) == (5, 9)


def test_years_without_removals_need_no_rows(assess):
    padded = "".join(f"{year},0\n" for year in (2002, *range(2004, 2010)))
    bare, full = (assess(KNOWN, TABLES | {"r.csv": TABLES["r.csv"] + x}, 20) for x in ("", padded))
    assert bare.findings.scenarios[0].quantities == full.findings.scenarios[0].quantities
    assert "no row for 2002 and 2004 to 2009" in check(bare, "absent_removals").message
    assert check(bare, "absent_removals").stands_above_advice


def test_a_survey_soon_after_the_last_removals_does_not_thin_out_todays_bycatch(assess):
    removals = "year,bycatch\n" + "".join(f"{year},50\n" for year in range(2000, 2008))
    assert median(assess(KNOWN, TABLES | {"r.csv": removals}, 20), "bycatch") == 50


def test_a_logistic_needs_no_life_history_and_is_projected_as_one(write, tmp_path):
    file = write(tables=TABLES)
    file.write_text(
        KNOWN + "abundance.history.rmax = 0.05\nbycatch.annual = 60\nprojection.years = 30"
    )
    result, animals = bayesdolphin.assess(assessment := bayesdolphin.load(file), draws=20), 5000
    for catch in [900, 900, 0, 100, *[0] * 6, *[60] * 30]:
        animals += 0.05 * animals * (1 - (animals / 5000) ** 2.39) - catch
    found = result.summary()["median"]["base"]
    assert found["final_depletion"] == pytest.approx(animals / 5000)
    assert (found["lambda"], found["rmax"]) == (1.05, 0.05)
    result.save(tmp_path / "out")
    assert "The stock through time" in bayesdolphin.open_result(tmp_path / "out").report()
    assert "lambda" in bayesdolphin.build_model(assessment).named_vars


@pytest.mark.parametrize("dynamics", ["logistic", "ages"])
def test_a_historys_own_rmax_is_the_advices(assess, dynamics):
    changes = f'abundance.history.rmax = 0.02\nabundance.history.dynamics = "{dynamics}"\n'
    stored = assess(
        KNOWN.replace("= 1\n", "= 1e-6\n").replace("5000", "5e9")
        + changes
        + "projection.years = 5",
        TABLES | {"r.csv": "year,bycatch\n2000,0\n"},
        draws=20,
    )
    course = stored.findings.scenarios[0].trajectory
    np.testing.assert_allclose(
        np.diff(np.log(course.past.median + course.future.median[1:])), np.log(1.02)
    )
    assert "could grow by 2.0% a year (lambda 1.020)" in repr(Result(stored))
    assert check(stored, "history_rmax").status == "warn"


def test_an_index_is_integrated_over_a_flat_log_scale():
    index, log_sds = np.array([3.0, 5, 4]), np.array([[0.1, 0.3, 0.2], [0.5, 0.2, 0.4]])
    shapes, gaps = np.array([[10.0, 12, 19], [9, 9, 5]]), []
    for shape, log_sd in zip(shapes, log_sds, strict=True):
        exact, _ = integrate.quad(
            lambda q, shape=shape, sd=log_sd: stats.lognorm.pdf(
                index, sd, scale=np.exp(q) * shape
            ).prod(),
            -3,
            2,
        )
        each, _ = Relative.fitted(index, shape, log_sd, np).pointwise(index)
        gaps.append(np.log(exact) - each.sum())
    assert gaps == pytest.approx([np.log(2 * np.pi) / 2] * 2, abs=1e-5)


def density_and_gradient(model, *outputs):
    logp = model.logp()
    wanted = [logp, *model.replace_rvs_by_values(outputs), *pytensor.grad(logp, model.value_vars)]
    return pytensor.function(model.value_vars, wanted, mode="FAST_COMPILE")


@pytest.mark.parametrize(
    "name", [each.name for each in bayesdolphin.load(FILE).scenarios if each.model.history]
)
@pytest.mark.thorough
def test_the_samplers_gradient_matches_finite_differences(name):
    (target,) = independent_targets(bayesdolphin.load(FILE).scenario(name).model)
    model, rng = target_model(target, swappable=False), np.random.default_rng(1)
    evaluate = density_and_gradient(model)
    point = [rng.normal(0, 0.3, [n or 2 for n in x.type.shape]) for x in model.value_vars]
    point = [
        x + {"reference": 8, "marked_by": -3}.get(v.name[:9], 0)
        for x, v in zip(point, model.value_vars, strict=True)
    ]
    for which, slope in enumerate(evaluate(*point)[1:]):
        direction = rng.normal(size=slope.shape)
        up, down = (
            evaluate(*point[:which], point[which] + h * direction, *point[which + 1 :])[0]
            for h in (1e-4, -1e-4)
        )
        assert (slope * direction).sum() == pytest.approx((up - down) / 2e-4, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize(
    ("size", "density"),
    [
        ('carrying_capacity = { dist = "uniform", lower = 4800, upper = 5300 }', lambda x: 1),
        ('carrying_capacity = { dist = "loguniform", lower = 10, upper = 1e5 }', lambda x: 1 / x),
        (
            'carrying_capacity = { dist = "gamma", mean = 5000, cv = 0.2 }',
            stats.gamma(25, scale=200).pdf,
        ),
        (
            'reference_abundance = { dist = "uniform", lower = 4800, upper = 9000 }\n'
            "abundance.history.reference_year = 2000",
            lambda x: 1,
        ),
    ],
)
def test_sampling_from_the_anchor_leaves_the_prior_as_it_was_stated(load, size, density):
    tables = {"s.csv": "year,estimate,cv\n2010,900,0.2\n", "r.csv": "year,bycatch\n2000,4400\n"}
    changes = f"{HISTORY}abundance.history.rmax = 0.05\nabundance.history.{size}"
    (target,) = independent_targets(load(changes, tables).scenario().model)
    model, name = target_model(target, swappable=False), size.split()[0]
    assert anchor_of(target).year == 10
    evaluate, gaps = density_and_gradient(model, model[name]), []
    for x in (-3, 0.2, 2.5):
        (logp, value, _), below, above = (evaluate(x + h) for h in (0, -1e-4, 1e-4))
        values = PriorDraws(1, 1).of(target.parameters, {name: value[None]})
        (history,) = target.likelihoods
        stated = np.log(density(value)) + history.log_likelihood(values, history.data())[0]
        gaps.append(logp - stated - np.log((above[1] - below[1]) / 2e-4))
    assert np.ptp(gaps) < 1e-4


@pytest.mark.parametrize(
    ("changes", "tables", "words"),
    [
        (
            KNOWN + 'abundance.indices.boats.file = "i.csv"',
            {"i.csv": "year,estimate,cv\n2005,0.4,0.2\n"},
            "abundance.indices.boats cannot be used: i.csv has an estimate for 2005 only",
        ),
        (
            HISTORY + "abundance.history.reference_year = 1990\n"
            "abundance.history.reference_abundance = 4000",
            {},
            "is 1990, outside the history, which runs from 2000 to 2010",
        ),
        (HISTORY + "abundance.history.reference_year = 2004", {}, "both reference_year and"),
        (KNOWN + "abundance.history.reference_year = 2004", {}, "only one of them"),
        (KNOWN + "abundance.surveys.trend = 0", {}, "its history gives the trend"),
        (KNOWN, {"s.csv": "year,estimate,cv\n2204,3500,0.2\n"}, "has the year 2204"),
        (
            'abundance = { estimate = 50, indices.a.file = "s.csv" }',
            {},
            "gives estimate and indices",
        ),
        (
            'survival.ages = { file = "a.csv", sample = "living", year = 2003 }',
            {"a.csv": "age\n1\n4\n"},
            "needs an abundance.history that has ages",
        ),
    ],
)
def test_a_bad_history_is_refused_with_its_cause(faults, changes, tables, words):
    assert words in faults(changes, TABLES | tables)


def test_removals_that_no_allowed_k_can_bear_are_refused_with_a_mend_that_works(assess):
    changes = HISTORY + "abundance.history.rmax = 0\nabundance.history.carrying_capacity = %s"
    with pytest.raises(bayesdolphin.InputError, match=r"emptied by 2001.* over about 1,900"):
        assess(changes % '{ dist = "uniform", lower = 100, upper = 1500 }', TABLES)
    assert median(assess(changes % 1950, TABLES, draws=20), "abundance") == pytest.approx(50)


def test_one_vague_survey_does_not_silence_a_misfit(assess):
    surveys = "year,estimate,cv\n2004,2600,0.05\n2010,3900,3\n"
    stored = assess(KNOWN, TABLES | {"s.csv": surveys}, draws=400)
    assert check(stored, "posterior_predictive").stands_above_advice


def test_draws_that_the_past_has_emptied_stay_empty(load):
    changes = (
        HISTORY + "abundance.history.rmax = 0.04\nprojection.years = 50\nbycatch.annual = 0\n"
        'abundance.history.carrying_capacity = { dist = "uniform", lower = 1000, upper = 3000 }'
    )
    scenario = load(changes, TABLES).scenario()
    stock = stock_of(scenario.model, [], 400, seed=1)  # from the prior, so that many are emptied
    advice, emptied = (
        advise(Mixture((Outcomes.of(stock, [], 1),))),
        np.mean(stock.values["depletion"] < 1e-6),
    )
    assert emptied > 0.2
    assert advice.long_run.collapse.value == advice.outlook.decline.value == emptied
    assert any("emptied the stock before today" in each.message for each in of_stock(stock))


def test_rates_by_age_take_their_share_of_the_historys_own_ages(assess):
    changes = WORLD.replace("vulnerability = [6, 1]", "rate = [0.06, 0.01]")
    expected = STOCK.history()[-1, 0] @ np.where(np.arange(world.MAX_AGE) < 3, 0.06, 0.01)
    assert median(assess(changes, WORLD_TABLES, draws=20), "bycatch") == pytest.approx(expected)


def test_a_stock_that_neither_grows_nor_is_caught_does_not_collapse(assess):
    stored = assess(KNOWN + "abundance.history.rmax = 0\nprojection.years = 5", TABLES, draws=20)
    assert stored.findings.scenarios[0].long_run.collapse.value == 0
