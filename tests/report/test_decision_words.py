"""What the first page says of plans, fleets and other deaths."""

import pytest

from bayesdolphin.report.assessment.option_notes import notes
from bayesdolphin.report.assessment.page import assessment_page
from bayesdolphin.report.assessment.sheet.bycatch_status import weighed_together
from bayesdolphin.report.assessment.sheet.scenario_table import scenario_table
from tests.advice.test_decisions import FLEETS, LIFE, PINGERS, STOCK
from tests.support import in_full

BY_RATE = STOCK.replace(FLEETS, "bycatch.rate = 0.06\n")


@pytest.mark.parametrize(
    ("stock", "cell"),
    [
        (STOCK + PINGERS, "180\nfrom 2029"),
        (STOCK + "measures.late = { from_year = 2200, multiplier = 0.5 }", "125\nfrom 2200"),
        (
            STOCK + "measures.rest = { from_year = 2028, to_year = 2032, multiplier = 0 }",
            "250\nfrom 2033\n0 in 2028 to 2032",
        ),
        (
            STOCK + "measures.now = { to_year = 2026, multiplier = 2 }",
            "250\nfrom 2027\n500 in 2026",
        ),
        (
            BY_RATE + "measures.half = { from_year = 2060, multiplier = 0.5 }",
            "3.0%\nof the stock\nfrom 2060",
        ),
        (
            STOCK + 'projection.bycatch = "number"\nprojection.schedule = [50]',
            "250\ntoday; the plan ends at 50",
        ),
    ],
    ids=["lasting", "after the stock is gone", "for a while", "at once", "a rate", "a schedule"],
)
def test_the_table_gives_the_bycatch_that_is_planned(assess, stock, cell):
    table = scenario_table(assess(stock, draws=20).findings)
    assert table.rows[0][table.header.index("Bycatch a year")] == cell


def test_the_sheet_names_the_fleets_cuts_and_what_other_deaths_take(assess):
    words = in_full(assess(STOCK + "other_deaths.ships.annual = 60", draws=20).findings)
    assert 'The largest shares are those of "trawls" (60%) and "gillnets" (40%).' in words
    assert "the limit is 170 animals" in words  # so 80 of the 250 must go, from 150 or from 100
    assert 'it is 54% for "trawls" or 80% for "gillnets".' in words
    assert "Other causes kill 60 animals a year. Other deaths take 25% of what" in words


def test_what_only_one_weighted_scenario_states_is_not_said_to_be_absent(assess):
    scenarios = """
    abundance.estimate = 6000
    projection.depletion = 0.4
    [scenarios.fished]
    weight = 1
    bycatch.annual = 100
    other_deaths.ships.annual = 60
    [scenarios.alone]
    weight = 2
    """
    words = in_full(assess(LIFE + scenarios, draws=20).findings)
    assert not words.split("\n")[1].startswith("No figure")
    together = " ".join(notes(weighed_together(assess(LIFE + scenarios, draws=20).findings)))
    assert "Other causes kill" not in together
    assert "Other deaths take 25%" in together


@pytest.mark.thorough
def test_ten_plans_share_their_pictures(assess):
    plans = "".join(
        f"[scenarios.plan{x}]\n{PINGERS.replace('2029', str(2028 + x))}" for x in range(10)
    )
    page = assessment_page(assess(STOCK + plans, draws=20))
    measures = page[page.index('id="measures"') : page.index('id="fleets"')]
    assert measures.count("<img") == 2
    assert measures.count("plan9</li>") == 2
