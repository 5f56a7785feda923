import numpy as np
import pytest

from tests.support import UNCERTAIN, check, median, plain_lambda

FUTURE = UNCERTAIN + 'projection.depletion = { dist = "uniform", lower = 0.4, upper = 0.8 }\n'


def outlook(stored):
    return stored.findings.scenarios[0].outlook


def long_run(stored):
    return stored.findings.scenarios[0].long_run


@pytest.mark.thorough
@pytest.mark.parametrize("mode", ["number", "rate"])
@pytest.mark.parametrize("noise", ["", "projection.mortality_cv = 0.3\n"])
def test_the_limit_just_meets_the_objective(assess, mode, noise):
    future = FUTURE + noise + f'projection.bycatch = "{mode}"\nprojection.objective = "ascobans"\n'
    limit = long_run(assess(future, draws=400)).sustainable.value
    at, above = (
        outlook(assess(future + f"projection.schedule = [{limit * x}]", draws=400))
        for x in (1, 1.01)
    )
    assert above.meets_objective.value < 0.8 <= at.meets_objective.value


def test_the_cut_allows_for_uncertain_bycatch(assess):
    cut = long_run(assess(FUTURE, draws=400)).sustainable.cut
    at, above = (
        long_run(assess(FUTURE + f"bycatch.effort_multiplier = {(1 - cut) * x}", draws=400))
        for x in (1, 1.01)
    )
    assert above.meets_objective.value < 0.95 <= at.meets_objective.value
    assert at.sustainable.cut == 0


def test_when_no_bycatch_is_safe_there_is_no_limit(assess):
    found = outlook(assess(FUTURE.replace("0.96", "0.915"), draws=400))
    assert found.safe_bycatch.value is None
    assert found.no_capacity > 0.1


def test_a_schedule_is_followed_and_its_last_year_holds(assess):
    found = outlook(
        assess(
            'projection = { depletion = 1e-6, years = 4, bycatch = "rate", schedule = [0.1, 0.2, '
            "0.05] }",
            draws=20,
        )
    )
    expected = 1e-6 * np.cumprod(plain_lambda() * np.array([0.9, 0.8, 0.95, 0.95]))
    np.testing.assert_allclose(found.path.median[1:], expected)
    assert found.path_without_bycatch.median[-1] == pytest.approx(1e-6 * plain_lambda() ** 4)
    assert found.years_to_recover.median == np.inf


def test_a_stock_at_k_without_bycatch_does_not_decline(assess):
    found = outlook(assess("projection.depletion = 1", draws=20))
    assert (found.decline.value, found.above_mnpl.value, found.below_fifth.value) == (0, 1, 0)


def test_demographic_noise_ends_in_whole_females(assess):
    stored = assess(
        "abundance.estimate = 40\nprojection = { depletion = 0.5, demographic_noise = true, "
        "years = 10 }",
        draws=200,
    )
    females = stored.draws("final_depletion", 0) * 40
    np.testing.assert_allclose(females, females.round(), atol=1e-9)
    assert females.std() > 1


RESPONDING = (
    "survival.adult = %r\ndensity_dependence.responses.adult = { limit = 0.97, shape = 2 "
    "}\nbycatch.rate = 0.02\n"
)


def test_any_parameter_may_respond_to_density(assess):
    adult = next(x for x in np.arange(0.9, 0.93, 1e-5).tolist() if plain_lambda(adult=x) >= 1)
    stored = assess(RESPONDING % adult + "projection = { depletion = 1, years = 1000 }", draws=20)
    assert median(stored, "rmax") == pytest.approx(plain_lambda(adult=0.97) - 1, abs=1e-4)
    level = outlook(stored).equilibrium.median
    assert median(stored, "final_depletion") == pytest.approx(level, abs=1e-5)
    assert 0.98 * plain_lambda(adult=adult + (0.97 - adult) * (1 - level**2)) == pytest.approx(
        1, abs=1e-4
    )


def test_rates_that_are_not_stationary_at_k_are_reported(assess):
    assert check(assess(RESPONDING % 0.95, draws=20), "stationary_at_capacity").stands_above_advice


def test_a_limit_on_the_wrong_side_is_reported(assess):
    assert check(assess(RESPONDING % 0.98, draws=20), "backward_response").stands_above_advice


def test_breeding_earlier_at_low_density_does_not_shorten_life(assess):
    changes = (
        'survival.model = "life_tables"\ndensity_dependence.responses.age_at_first_birth.limit = 5'
    )
    assert assess(changes, draws=100).draws("rmax", 0).min() > 0


@pytest.mark.long
@pytest.mark.parametrize("mode", ["number", "rate"])
@pytest.mark.parametrize("objective", ["us", "ascobans"])
@pytest.mark.thorough
def test_the_sustainable_bycatch_just_lasts_2000_years(assess, mode, objective):
    future = FUTURE + f'projection.bycatch = "{mode}"\nprojection.objective = "{objective}"\n'
    found = assess(future + "projection.years = 60", draws=200).findings.scenarios[0]
    limit = found.long_run.sustainable.value
    assert limit <= found.outlook.safe_bycatch.value

    def lasts(share):
        schedule = f"{future}projection.schedule = [{limit * share}]\nprojection.years = "
        ends = [outlook(assess(f"{schedule}{years}", draws=200)) for years in (60, 2000)]
        return all(x.meets_objective.value >= x.objective_probability for x in ends)

    assert lasts(1)
    assert not lasts(1.02)


def test_collapse_is_what_a_very_long_projection_shows(assess):
    short, long = (assess(f"{FUTURE}projection.years = {x}", draws=400) for x in (20, 2000))
    emptied = np.mean(long.draws("final_depletion", 0) < 1e-3)
    assert 0.1 < emptied < 0.9
    assert short.findings.scenarios[0].long_run.collapse.value == pytest.approx(emptied, abs=0.01)


def test_a_rate_just_over_what_the_stock_can_grow_empties_it_however_slowly(assess):
    most = 1 - 1 / plain_lambda()
    collapses = [
        assess(f"bycatch.rate = {x * most}\nprojection.depletion = 1", draws=20)
        .findings.scenarios[0]
        .long_run.collapse.value
        for x in (0.999, 1.001)
    ]
    assert collapses == [0, 1]


@pytest.mark.parametrize(
    ("changes", "collapses"),
    [
        ("projection = { years = 3, relative_schedule = [4, 4, 4, 0] }", 0),
        ("projection = { years = 3, relative_schedule = [0, 0, 0, 4] }", 1),
        ("bycatch.by_age = { from_age = [0, 35], vulnerability = [0, 1] }\n[projection]", 0),
    ],
)
def test_collapse_follows_the_whole_schedule_and_bycatch_that_spills_over(
    assess, changes, collapses
):
    stock = "survival.max_age = 40\nabundance.estimate = 9000\nbycatch.annual = 120\n"
    changes = changes.replace("{ years", "{ depletion = 0.9, years").replace(
        "n]", "n]\ndepletion = 0.9"
    )
    assert (
        assess(stock + changes, draws=20).findings.scenarios[0].long_run.collapse.value == collapses
    )
