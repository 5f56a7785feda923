"""The printed limit, the printed cut and the options agree with one another."""

import re

import numpy as np
import pytest

import bayesdolphin
from bayesdolphin.advice.risk.limit_error import supported_digits
from bayesdolphin.report.assessment.options import options_table
from bayesdolphin.results.findings.projections import LimitError
from tests.test_effects import STOCK


def assessed(changes, draws=400):
    return bayesdolphin.assess(bayesdolphin.load(STOCK).changed(changes), draws=draws)


@pytest.mark.parametrize(
    ("limit", "error", "borne", "digits"),
    [
        (248, (240, 255), 0, 2),
        (92, (85, 98), 0, 1),
        (92, (85, 98), 91, 2),
        (248, (248, 248), 245, 3),
    ],
)
def test_a_digit_is_printed_if_the_error_supports_it_or_a_verdict_needs_it(
    limit, error, borne, digits
):
    assert supported_digits(limit, LimitError(*error), borne) == digits


@pytest.mark.parametrize("seed", range(8))
def test_a_printed_cut_never_leaves_more_than_the_printed_limit(seed):
    rng = np.random.default_rng(seed)
    changes = {
        "survival.adult": {"dist": "beta", "mean": 0.96, "sd": rng.uniform(0.001, 0.01)},
        "abundance.estimate": int(rng.integers(600, 3000)),
        "bycatch.annual": int(rng.integers(10, 80)),
    }
    words = repr(assessed(changes))
    limit = float(re.search(r"the limit is ([\d.]+) animals", words)[1])
    cut = int(found[1]) / 100 if (found := re.search(r"must fall by (\d+)%", words)) else 0
    assert changes["bycatch.annual"] * (1 - cut) <= limit + 1e-9


def test_the_options_have_the_plan_and_say_that_the_others_have_no_measures():
    changes = {"bycatch.annual": 400, "measures.closure": {"from_year": 2028, "multiplier": 0}}
    table = options_table(assessed(changes, 20)._stored.findings.scenarios[0])
    missed = {row[0]: row[2] for row in table.rows}
    assert missed["The plan, with its measures"] == "no"
    assert missed["Today's bycatch, with no measures"] == "yes"


def test_shares_and_numbers_stand_in_columns_of_their_own():
    table = options_table(assessed({"bycatch.rate": 0.02}, 20)._stored.findings.scenarios[0])
    assert table.header[1:3] == ["The same number every year", "A share of each year's stock"]
    cells = {row[0]: row[1:3] for row in table.rows}
    assert cells["The limit"] == ["290", "-"]
    assert cells["Today's bycatch"] == ["-", "2%\n200 animals today"]


def test_the_ninth_scenario_has_options_too():
    scenarios = {f"Plan {x}": {"bycatch.annual": 100 + x} for x in range(1, 10)}
    page = assessed({"scenarios": scenarios}, 20).report()
    options = page[page.index('id="options"') :].partition("</section>")[0]
    assert "Plan 9" in options
    assert ">109<" in options
