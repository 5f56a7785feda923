"""Nothing that she has entered, or been told, is lost or changed in silence."""

import pytest
from playwright.sync_api import expect

from tests.app.test_journey import TOO_WIDE
from tests.support import MODELS, ROOT, UNCERTAIN, toml

pytestmark = pytest.mark.browser
STOCK = "abundance.estimate = 900\nbycatch.annual = 5\nprojection.depletion = 0.5\n"


@pytest.fixture
def opened(tab, tmp_path):
    def opened(changes=STOCK):
        (tmp_path / "stock.toml").write_text(toml(changes))
        tab.upload("Open a file", tmp_path / "stock.toml")
        return tab.page

    return opened


def test_tables_belong_to_the_assessment_that_they_came_with(tab, opened, tmp_path):
    def upload(animals):
        (tmp_path / "surveys.csv").write_text(f"year,estimate,cv\n2020,{animals},0.2\n")
        tab.upload("Upload a table for Table of surveys", tmp_path / "surveys.csv")

    tab.start("Dusky dolphin")
    tab.press("I have a table of surveys")
    upload(13000)
    page = opened('abundance.surveys.file = "data/surveys.csv"')
    expect(page.locator("#needs")).to_contain_text("surveys.csv has not been uploaded")
    expect(page.locator("main")).not_to_contain_text("13000")
    upload(800)
    expect(page.locator("main")).not_to_contain_text("has not been uploaded")
    expect(page.locator(".receipt summary")).to_contain_text("800")


@pytest.mark.parametrize("delay", [0, 900])
def test_a_number_is_not_redrawn_as_she_types_it(tab, opened, delay):
    page = opened(STOCK + "scenarios = { a = {}, b = {} }")
    tab.choose("Editing", "b")
    box = tab.box("Bycatch, from")
    box.fill("")
    box.press("Enter")
    box.press_sequentially("250", delay=delay)
    expect(page.locator("#caught")).to_contain_text("exactly 250")
    expect(box).to_have_value("250")
    expect(box).to_be_focused()


def test_another_model_and_back_and_an_emptied_section_lose_nothing(tab, opened):
    page = opened()
    tab.choose("Survival model", "A mixture of other mammals' life tables")
    expect(page.locator("#animal")).to_contain_text("A random mixture of model life tables")
    tab.choose("Survival model", "One rate for calves, and one for adults")
    expect(tab.box("Adult survival, from")).to_have_value("0.96")
    for name in ("Size today", "Bycatch"):
        tab.fill(f"{name}, from", "")
        expect(page.locator("#needs")).to_contain_text(f"{name} is still needed")
    expect(tab.box("Keep the stock above a share of its natural size")).to_be_checked()
    for _ in range(2):
        tab.press("Undo")
    expect(tab.box("Size today, from")).to_have_value("0.5")


def test_her_numbers_are_asked_about_and_her_sources_stay_whole(tab, opened):
    page = opened()
    for text in ("9,000", "9.000"):
        tab.fill("Abundance, from", text)
        expect(page.locator("#needs")).to_contain_text("can be read in two ways")
        tab.press("9000")
        expect(page.locator("#how-many")).to_contain_text("exactly 9 000")
    page.get_by_text("Everything else").click()
    tab.box("Sources").fill("Dans, S. L., 2003\nA report, unpublished")
    tab.box("Sources").blur()
    tab.settle()
    page.reload()
    expect(tab.box("Sources")).to_have_value("Dans, S. L., 2003\nA report, unpublished")


def test_a_message_is_in_her_words_and_goes_when_it_is_mended(tab, opened, tmp_path):
    page = opened()
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(100_000_001)
    (tmp_path / "bad.zip").write_text("PK")
    for name, words in (("huge.csv", "the limit is 100 MB"), ("bad.zip", "bad.zip is damaged")):
        tab.upload("Open a file", tmp_path / name)
        expect(page.locator(".refusal")).to_contain_text(words)
    tab.fill("Adult survival, from", "95")
    tab.press("Run")
    expect(page.locator("#progress")).to_contain_text("It cannot run yet")
    expect(page.locator("#animal .alert")).to_contain_text("Adult survival is 95, but survival")
    tab.fill("Adult survival, from", "0.95")
    expect(page.locator(".alert.fail:visible, #form .alert, #needs li")).to_have_count(0)
    expect(page.locator("#progress")).to_be_empty()


@pytest.mark.long
def test_a_double_click_runs_and_a_late_cancel_keeps_the_earlier_advice(tab, opened):
    scenarios = (f"scenarios.s{x}.reproduction.calving_interval = 2.{x}\n" for x in range(6))
    page = opened(
        f"{UNCERTAIN}projection.depletion = 0.6\n{''.join(scenarios)}"
    )  # it takes a while
    page.dblclick("#run", delay=100)
    expect(page.get_by_text("Full report")).to_be_visible(timeout=120_000)
    advice = page.inner_text("#answer .lead")
    tab.fill("Abundance, estimate", "9000")
    page.evaluate(
        """() => new MutationObserver(() => {
            if (document.querySelector("#progress progress")?.value > 0.59)
                document.getElementById("cancel").click();
        }).observe(document.getElementById("bar"), {subtree: true, attributes: true})"""
    )
    tab.press("Run")
    expect(page.locator("#progress")).to_have_text("The run was cancelled.", timeout=60_000)
    expect(page.locator("#answer .lead")).to_have_text(advice)
    tab.press("Undo")
    expect(page.get_by_text("Full report")).to_be_visible()


@pytest.mark.long
def test_no_column_of_the_advice_is_clipped(tab):
    tab.upload("Open a file", MODELS / "measures_made_up.toml", *(ROOT / "data").glob("made_up_*"))
    tab.run()
    for width in (390, 800, 1250, 1280):
        tab.page.set_viewport_size({"width": width, "height": 900})
        assert tab.page.evaluate(TOO_WIDE) == []
