import numpy as np
import pytest
from scipy import integrate, special

from bayesdolphin import demography as d
from bayesdolphin.demography.fertility import share_past, share_past_ogive
from bayesdolphin.demography.model_life_tables import library
from bayesdolphin.demography.survival import LifeTableMixture
from bayesdolphin.files.schema.survival import SPECIES

AGES = np.arange(40.0)


def test_siler_hazard_is_the_integral_of_its_three_parts():
    def rate(age):
        t = age / 30
        return (16 * np.exp(-55 * t) + 0.75 + 0.005 * np.exp(8 * t)) / 30

    expected = [integrate.quad(rate, age, age + 1)[0] for age in AGES]
    np.testing.assert_allclose(d.Siler(16, 55, 0.75, 0.005, 8, 30).hazard(AGES), expected)


def test_a_steep_siler_does_not_overflow():
    schedule = d.LifeHistory(d.Siler(0.2, 1, 0.02, 1e-9, 5.0), d.ConstantFertility(2, 2)).schedule()
    assert 0.5 < d.growth_rate(schedule) < 1.5


def test_juvenile_years_may_end_within_a_year():
    survival = np.exp(-d.TwoStage(0.7, 0.9, 2.5).hazard(AGES[:4]))
    np.testing.assert_allclose(survival, [0.7, 0.7, np.sqrt(0.7 * 0.9), 0.9])


def test_a_life_table_carries_its_last_survival_on_and_respects_its_end():
    open_ended = np.exp(-d.LifeTable([1, 0.5, 0.45], 2.0).hazard(AGES[:4]))
    np.testing.assert_allclose(open_ended, [0.25, 0.81, 0.81, 0.81])
    ended = np.exp(-d.LifeTable([1, 0.5, 0], 0.01).hazard(AGES[:3]))
    np.testing.assert_allclose(ended[1:], 0, atol=1e-20)


def test_the_mixture_averages_stretched_survivorship():
    curves = d.LifeTable(0.9**AGES), d.LifeTable(0.5**AGES)
    mixture = LifeTableMixture(curves, np.array([0.25, 0.75]), np.array([2.0, 0.3]))
    lx = np.exp(-np.cumsum(mixture.hazard(AGES)))
    np.testing.assert_allclose(
        lx, 0.25 * 0.9 ** (2 * (AGES + 1)) + 0.75 * 0.5 ** (0.3 * (AGES + 1))
    )


def test_the_library_has_the_species_that_files_may_name():
    assert tuple(library()) == SPECIES
    for table in library().values():
        at_first_birth = np.exp(
            -table.curve.cumulative_hazard(np.array([table.age_at_first_birth]))
        )
        assert 0.2 < at_first_birth[0] < 0.85


@pytest.mark.parametrize("first_birth", [7.0, 6.9, 12.25])
def test_both_starts_of_breeding_keep_the_mean_age_at_first_birth(first_birth):
    for share in (share_past(AGES, first_birth), share_past_ogive(AGES, first_birth, 3.0)):
        assert (1 - share).sum() == pytest.approx(first_birth)


def test_the_ogive_is_the_logistic_averaged_over_the_year():
    expected = [integrate.quad(lambda t: special.expit(0.8 * (t - 7.3)), x, x + 1)[0] for x in AGES]
    np.testing.assert_allclose(share_past_ogive(AGES, 7.3, 0.8), expected)


def test_the_other_timing_uses_survival_to_the_year_before():
    history = d.LifeHistory(d.TwoStage(0.5, 0.8), d.ConstantFertility(2, 1), 3, False)
    assert d.net_reproductive_rate(history.schedule()) == pytest.approx(0.5 * (0.5 + 0.4))


def test_a_tail_that_matters_is_not_cut():
    history = d.LifeHistory(d.Siler(0.1, 1, 0.01, 1e-4, 0.05), d.ConstantFertility(12, 12))
    short, whole = (d.growth_rate(history.schedule(n)) for n in (history.classes_needed(), 250))
    assert history.classes_needed() > 100
    assert short == pytest.approx(whole, abs=1e-8)
