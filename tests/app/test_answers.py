"""An answer belongs to the thing that it was asked about, and every table can be reached."""

import io
import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

from tests.support import toml

pytestmark = pytest.mark.browser
TWO_STAGES, MIXTURE = (
    "One rate for calves, and one for adults",
    "A mixture of other mammals' life tables",
)


@pytest.fixture
def surveys(tab, tmp_path):
    """Upload a table of surveys for a dusky dolphin."""
    tab.start("Dusky dolphin")
    tab.press("I have a table of surveys")

    def surveys(content, name="surveys.csv"):
        (tmp_path / name).write_text(content, "utf-8")
        tab.upload("Upload a table for Table of surveys", tmp_path / name)

    return surveys


def assessment_file(tab, folder):
    with zipfile.ZipFile(tab.download("Inputs (zip)", folder / "inputs.zip")) as archive:
        (name,) = (x for x in archive.namelist() if x.endswith(".toml"))
        return tomllib.loads(archive.read(name).decode())


def rates(tab):
    return [tab.box(f"{x} survival, mean").input_value() for x in ("Calf", "Adult")]


def give_abundance(tab, text):
    tab.page.locator("#how-many").get_by_label("I have an estimate").click()
    tab.settle()
    tab.fill("Abundance, from", text)


def test_rates_that_were_set_aside_change_with_the_species(tab):
    tab.start("Killer whale")
    its_own = rates(tab)
    tab.press("Start another assessment")
    tab.start("Harbour porpoise")
    assert rates(tab) != its_own
    tab.choose("Survival model", MIXTURE)
    tab.choose("Species", "Killer whale")
    tab.choose("Survival model", TWO_STAGES)
    assert rates(tab) == its_own


def test_a_prior_stays_generic_after_trying_a_table_of_draws(tab, tmp_path):
    tab.start("Harbour porpoise")
    before = assessment_file(tab, tmp_path)
    assert before["survival"]["adult"]["generic"]
    way = tab.page.locator('[data-key="survival.adult"] select').first
    chosen = way.input_value()
    way.select_option(label="Table of draws")
    tab.settle()
    way.select_option(chosen)
    tab.settle()
    assert assessment_file(tab, tmp_path) == before


def test_a_new_table_is_not_read_by_the_answers_about_the_old(tab, surveys):
    surveys("year;estimate;cv\n2020;5,200;20%\n")
    tab.press("Decimal mark: A comma, as in 1.234,5")
    expect(tab.page.locator(".receipt summary")).to_contain_text("5.2")
    surveys("year;estimate;cv\n2021;18,200;20%\n", "next.csv")
    expect(tab.page.locator("#how-many")).to_contain_text("may mean 18200 or 18.2")


def test_an_answer_about_one_number_is_not_applied_to_the_next(tab):
    tab.start("Dusky dolphin")
    give_abundance(tab, "9,000")
    tab.press("9")
    tab.fill("Abundance, from", "12,000")
    expect(tab.page.locator("#needs")).to_contain_text("can be read in two ways")


def test_a_percentage_may_have_a_decimal_comma_and_a_slip_is_not_taken_for_one(tab):
    tab.start("Dusky dolphin")
    tab.choose("Adult survival: how it is given", "90% range or exact")
    tab.fill("Adult survival, to", "")
    tab.fill("Adult survival, from", "94,5%")
    expect(tab.page.locator("#animal")).to_contain_text("exactly 0.945")
    tab.fill("Adult survival, from", "1.2")
    expect(tab.page.locator("#animal .alert")).to_contain_text("between 0 and 1")
    expect(tab.page.locator("main")).not_to_contain_text("Did you mean")


def test_years_across_the_top_can_be_mapped(tab, surveys):
    surveys("Jahr,2016,2019,2022\nBestand,900,850,700\nFehler,0.2,0.25,0.3\n")
    tab.page.locator('[data-key="abundance.surveys.columns.estimate"] select').select_option(
        label="Bestand"
    )
    tab.settle()
    tab.page.locator('[data-key="abundance.surveys.columns.cv"] select').select_option(
        label="Fehler"
    )
    tab.settle()
    expect(tab.page.locator(".receipt summary")).to_contain_text("700")


def test_one_of_a_hundred_stocks_can_be_chosen(tab, surveys):
    surveys(
        "stock,year,estimate,cv\n" + "".join(f"Bay {x},2020,{500 + x},0.2\n" for x in range(100))
    )
    tab.press("Choose rows, give codes, or correct cells")
    tab.box("Column to choose rows by").select_option("stock")
    tab.page.locator('[data-key="abundance.surveys.where"] button[data-action=add]').click()
    tab.settle()
    tab.press("Bay 77")
    expect(tab.page.locator(".receipt summary")).to_contain_text("577")


def test_past_catches_are_offered_where_depletion_is_asked_for(tab):
    tab.start("Dusky dolphin")
    give_abundance(tab, "900")
    tab.press("Keep the stock above a share of its natural size")
    link = tab.page.get_by_role("link", name="give your past catches")
    expect(tab.page.locator(link.get_attribute("href"))).to_be_visible()
    expect(tab.page.locator(link.get_attribute("href"))).to_contain_text("catches")


def test_a_fleet_and_a_measure_can_be_renamed_and_the_advice_prints_alone(tab, tmp_path):
    stock = """
    abundance.estimate = 900
    projection.depletion = 0.6
    bycatch.fleets = { Nets.annual = 5, Pots.annual = 2 }
    measures.Pingers = { fleets = ["Nets"], multiplier = 0.2 }
    """
    (tmp_path / "stock.toml").write_text(toml(stock))
    tab.upload("Open a file", tmp_path / "stock.toml")
    tab.fill("Name of Nets", "Gillnets")
    tab.fill("Name of Pingers", "Alarms")
    assert assessment_file(tab, tmp_path)["measures"] == {
        "Alarms": {"fleets": ["Gillnets"], "multiplier": 0.2}
    }
    tab.run()
    tab.page.emulate_media(media="print")
    expect(tab.page.locator("#animal")).to_be_hidden()
    assert (
        tab.page.locator("#answer .lead").bounding_box()["y"] + tab.page.evaluate("scrollY") < 300
    )


def test_a_zip_that_does_not_say_that_its_names_are_utf8_is_opened(tab, tmp_path):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("a.toml", toml('abundance.surveys.file = "captures_été.csv"'))
        archive.writestr("captures_XXtXX.csv", "year,estimate,cv\n2020,800,0.2\n")
    (tmp_path / "a.zip").write_bytes(content.getvalue().replace(b"XXtXX", "été".encode()))
    tab.upload("Open a file", tmp_path / "a.zip")
    expect(tab.page.locator(".receipt summary")).to_contain_text("800")
