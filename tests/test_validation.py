"""The comparisons of docs/validation/, each held to its tolerance."""

import pytest

from validation import calibration
from validation.__main__ import TABLES, around, lacks_data

LONG = {"made_up", "new_zealand", "biscay_strandings", "gulf_of_maine", "humpbacks"}
LONG |= {"short_studies", "killer_whales", "biscay_gears", "dusky"}
SLOW = LONG | {"goujon_growth", "goujon_cumulative", "sightings"}
# Two likelihoods stand for the rest. `make validation ONLY=calibration` runs them all.
TENSORS = [
    pytest.param("Sightings, with transients and emigration", marks=pytest.mark.long),
    "Surveys",
]
STUDIES = {"calibration", "simulated_stocks", "age_samples", "advised_limits"}
STUDIES |= {"photo_studies", "photographs", "right_whale", "biscay_bycatch"}
STUDIES |= {"catch_limits", "tuned_rules", "porpoise_rules", "one_model", "limit_intervals"}
STUDIES |= {"true_pasts", "rare_captures"}


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(x, marks=[pytest.mark.slow] * (x in SLOW) + [pytest.mark.long] * (x in LONG))
        for x in TABLES
        if x not in STUDIES
    ],
)
def test_the_product_meets_its_reference(name):
    if lacks_data(name):
        pytest.skip("BAYESDOLPHIN_REFERENCE_DATA does not name the folder of reference data")
    table = TABLES[name]()
    assert table.rows
    assert table.misses == []


@pytest.mark.parametrize("name", TABLES)
def test_the_page_shows_each_table_once(name):
    _, rule, *rows = around(name)[1].splitlines()
    assert rows
    assert rule not in rows


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [*TENSORS, pytest.param(calibration.WRONG, marks=pytest.mark.long)]
)
def test_likelihoods_are_calibrated_and_a_wrong_one_is_not(name):
    assert calibration.calibration(name).misses == []


@pytest.mark.models
@pytest.mark.parametrize(
    "name",
    [
        "pollutant_made_up",
        *(pytest.param(x, marks=pytest.mark.long) for x in ("vaquita", "bottleneck")),
    ],
)
def test_draws_of_the_users_model_agree_with_the_assessment(name):
    table = TABLES["one_model"](name)
    assert (len(table.rows), table.misses) == (1, [])
