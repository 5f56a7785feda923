"""Whole assessments, in the browser alone."""

import signal
import zipfile

import docx
import openpyxl
import pytest
from playwright.sync_api import expect

import bayesdolphin
from benchmarks.app_session import running_app
from tests.support import FIVE_AREAS, MODELS

pytestmark = pytest.mark.browser
MARKUP = "<img src=x onerror=alert(1)> \"'&amp; {{7*7}}"
SURVEYS = "Censos\nAño;<b>N</b>;C.V.\n2019;5,200;30%\n2022;6,100;25%\n"
TOO_WIDE = """() => [...document.querySelectorAll("html, #results, #answer .scroll:has(table)")]
    .filter((x) => x.scrollWidth > x.clientWidth + 1).map((x) => x.innerText.slice(0, 60))"""


def test_from_a_species_to_downloads_that_give_the_same_report(tab, command, screenshot, tmp_path):
    page = tab.page
    (tmp_path / "<b>mine.csv").write_text(SURVEYS, "utf-8")
    tab.start("Dusky dolphin")
    tab.fill("Name of the stock", MARKUP)
    tab.press("I have a table of surveys")
    tab.upload("Upload a table for Table of surveys", tmp_path / "<b>mine.csv")
    expect(page.locator(".preview")).to_contain_text("6,100")
    tab.choose("Year", "Año")
    tab.choose("Estimate", "<b>N</b>")
    tab.press("Decimal mark: A point, as in 1,234.5")
    expect(page.locator(".receipt summary")).to_contain_text("2 rows are used")
    tab.press("I have an estimate for each fleet")
    tab.fill("Name to add to Bycatch by fleet", "Gillnets")
    tab.fill("Gillnets: Fleet's bycatch, from", "100")
    tab.fill("Gillnets: Fleet's bycatch, to", "200")
    tab.press("Keep the stock above a share of its natural size")
    tab.fill("Size today, from", "0,7")
    tab.press("Add a scenario")
    tab.fill("Name of scenario 2", MARKUP)
    tab.press(f"Edit {MARKUP}")
    tab.fill("Calving interval, to", "4")
    tab.fill("Name to add to Measures", "Closure")
    tab.press("Gillnets")
    tab.fill("Closure: Share of bycatch left, from", "0")
    expect(page.locator("#scenario-2")).to_contain_text("Closure: Share of bycatch left: 0")
    tab.run()

    verdicts = ["It misses the objective.", "It meets the objective."]
    expect(page.locator("#scenarios .status")).to_contain_text(verdicts)
    expect(page.locator("#answer tbody th").nth(1)).to_have_text(MARKUP)
    page.locator("#answer .picker select").select_option(index=1)
    page.locator("#bycatch-2").fill("0")
    expect(page.locator("output:visible")).to_have_text("0 animals a year", use_inner_text=True)
    for width in (390, 1280):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate(TOO_WIDE) == []
        screenshot(page, f"app_{width}")

    report = tab.download("Full report", tmp_path / "app.html")
    word = docx.Document(tab.download("Word document", tmp_path / "app.docx"))
    assert page.inner_text("#answer .lead") in [each.text for each in word.paragraphs]
    assert openpyxl.load_workbook(tab.download("Workbook", tmp_path / "app.xlsx")).sheetnames
    bundle = tab.download("Inputs (zip)", tmp_path / "app.zip")
    zipfile.ZipFile(bundle).extractall(tmp_path / "unzipped")
    command("assess", "unzipped/dusky_dolphin.toml", "--out", "out", "--no-cache")
    assert (tmp_path / "out/report.html").read_bytes() == report.read_bytes()

    advice = page.inner_text("#answer .sheet")
    tab.upload("Open a file", bundle)
    expect(page.locator("#answer")).to_be_empty()
    tab.run()
    assert page.inner_text("#answer .sheet") == advice


@pytest.mark.long
def test_after_a_crash_her_draft_is_offered_and_a_second_tab_follows(open_tab, tmp_path):
    file = MODELS / "dusky_dolphin.toml"
    with running_app(tmp_path, file, stop=signal.SIGKILL) as address:
        other, tab = open_tab(address), open_tab(address)
        tab.box("Abundance, estimate").fill("1 234")  # and she never leaves the box
        expect(other.box("Abundance, estimate")).to_have_value("1 234")
    expect(tab.page.get_by_text("The app has stopped")).to_be_visible()
    (damaged := tmp_path / "drafts/draft-000000000000").mkdir()
    (damaged / "draft.json").write_text("{")
    with running_app(tmp_path, file) as address:
        tab = open_tab(address)
        tab.page.get_by_label("Continue A damaged draft").click()
        expect(tab.page.locator(".refusal")).to_contain_text("That draft is damaged")
        expect(tab.box("Abundance, estimate")).to_have_value("6628")
        tab.page.get_by_label("Continue Dusky dolphin").click()
        expect(tab.box("Abundance, estimate")).to_have_value("1 234")
        expect(tab.page.locator(".receipt summary")).to_contain_text("examined 20")
    assert [each.name for each in tmp_path.iterdir()] == ["drafts"]


def test_the_questions_can_be_answered_by_keyboard_alone(tab):
    keys = tab.page.keyboard

    def reach(control):
        for _ in range(80):
            if control.evaluate("x => x === document.activeElement"):
                return
            keys.press("Tab")
        raise AssertionError(f"Tab does not reach {control}")

    reach(tab.box("Species"))
    keys.type("Dusky")
    keys.press("Tab")
    keys.press("Enter")
    reach(tab.page.locator("#way-abundance-without"))
    for _ in range(3):
        keys.press("ArrowUp")
    reach(tab.box("Abundance, from"))
    for text in ("4000", "9000"):
        keys.type(text)
        keys.press("Tab")
    expect(tab.page.locator("#how-many")).to_contain_text("90% lies from 4,000 to 9,000")
    reach(tab.box("Name to add to Other threats"))
    keys.type("Ships")
    keys.press("Enter")
    expect(tab.page.locator("#needs")).to_contain_text("Ships: Number killed is still needed")
    reach(tab.page.locator("#needs a"))
    keys.press("Enter")
    expect(tab.box("Ships: Number killed, from")).to_be_focused()


def test_it_asks_which_stock_to_open_and_the_download_keeps_the_others(tab, screenshot, tmp_path):
    page = tab.page
    tab.upload("Open a file", FIVE_AREAS)
    expect(page.locator("#start h2")).to_have_text("Which stock?")
    expect(page.locator("#form")).to_be_empty()
    screenshot(page, "app_which_stock")
    tab.choose("Stock", "Estuary")
    tab.press("Open")
    tab.fill("Name of the stock", "The estuary")
    tab.run()
    expect(page.locator("#answer .lead")).to_contain_text("Bycatch is too high.")
    screenshot(page, "app_one_stock")
    tab.choose("Stock", "Great bay")
    expect(page.locator("#answer")).to_be_empty()
    bundle = tab.download("Inputs (zip)", tmp_path / "app.zip")
    names = [bayesdolphin.load(bundle, stock=x).name for x in ("Estuary", "South shelf")]
    assert names == ["The estuary", "Made-up coastal dolphin: South shelf"]
