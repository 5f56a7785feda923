import base64
import re

import matplotlib
import pytest

import bayesdolphin
from bayesdolphin.workflows.result import Result
from tests.support import UNCERTAIN

HOSTILE = "_<script>alert(1)</script> $\\frac{$ {{7*7}} =1+1/[red] 海豚"


def test_the_page_has_its_parts_in_order_and_leaves_matplotlib_alone(dusky):
    settings = {key: x for key, x in dict.items(matplotlib.rcParams) if key != "backend"}
    page = dusky.report()
    titles = re.findall("<h2>(.*)</h2>", page)
    assert titles[:5] == [
        "Advice",
        "Growth",
        "The scenarios compared",
        "Options",
        "What drives the advice",
    ]
    assert titles[-3:] == ["Inputs and data", "Checks", "Methods and glossary"]
    assert "The posterior of lambda" in page.split("<h2>Growth")[1].split("<details")[0]
    assert re.search(r"Rank plots of .*\(ArviZ\)", page)
    assert "simulated from the fitted model" in page
    assert "could not draw" not in page
    assert re.search(r"Assessed on \d{4}-\d\d-\d\d", page)
    assert "(default)" in page
    assert "Weight in the mix of life tables: Killer whale" in page
    assert "100%" not in page.split("</style>")[1]
    for key in re.findall(r'(?s)<ul class="key">(.*?)</ul>', page):
        pens = re.findall("<svg.*?</svg>", key)
        assert len(set(pens)) == len(pens) > 0
    assert settings.items() <= dict.items(matplotlib.rcParams)


def test_a_run_without_data_says_so_and_shows_no_rhat(assess):
    page = Result(assess(UNCERTAIN, draws=100)).report()
    assert "stated assumptions alone" in page
    assert "R-hat" not in page


def test_exact_inputs_give_yes_or_no_and_never_a_chance(assess):
    page = Result(assess("bycatch.rate = 0.03\nprojection.depletion = 0.6", draws=20)).report()
    first_page = page.split('id="advice"')[1].split("</section>")[0]
    assert "Every input was given as an exact number" in first_page
    assert "Is bycatch above" in first_page
    assert "over 99%" not in first_page
    assert "under 1%" not in page


@pytest.mark.thorough
def test_more_scenarios_add_no_figures_and_none_is_lost(assess):
    def page(count):
        scenarios = "".join(
            f"scenarios.s{n}.survival.calf = {0.6 + n / 50}\n" for n in range(count)
        )
        return Result(assess(UNCERTAIN + scenarios, draws=40)).report()

    few, many = page(2), page(10)
    assert few.count("<img") == many.count("<img")
    assert "s9" in many.split("The other scenarios")[1]


def test_hostile_names_stay_text(assess, tmp_path):
    stored = assess(
        UNCERTAIN
        + (
            f"name = '{HOSTILE}'\nscenarios.'{HOSTILE}' = {{}}\nscenarios.b = "
            f"{{}}\nmanagement.limits.'{HOSTILE}'.animals = 5\nmanagement.main_limit = '{HOSTILE}'"
        ),
        draws=100,
    )
    Result(stored).save(tmp_path / "out")
    page = (tmp_path / "out/report.html").read_text("utf-8")
    figures = "".join(
        base64.b64decode(x).decode() for x in re.findall(r'svg\+xml;base64,([^"]+)', page)
    )
    assert (page + figures).count("<script") == 1
    assert "{{7*7}}" in page
    assert "_&lt;script&gt;" in figures
    assert bayesdolphin.open_result(tmp_path / "out").exceedance().index[0] == HOSTILE
