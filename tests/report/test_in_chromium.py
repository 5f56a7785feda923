import pytest
from playwright.sync_api import expect

import bayesdolphin
from bayesdolphin.basics.wording import risk
from tests.support import OF_ONE_STOCK, ROOT

pytestmark = pytest.mark.browser
A4_INSIDE_MARGINS = 688, 1016  # pixels
IN_CI = "dusky_dolphin", "pollutant_made_up", "biscay_leslie"


@pytest.mark.parametrize(
    "file",
    [
        pytest.param(x, id=x.stem, marks=[] if x.stem in IN_CI else pytest.mark.long)
        for x in OF_ONE_STOCK
    ],
)
def test_every_worked_report(browser, screenshot, tmp_path, file):
    result = bayesdolphin.assess(bayesdolphin.load(file))
    result.save(tmp_path)
    assert "fail" not in [each.status for each in result.checks]
    assert (tmp_path / "report.html").stat().st_size < 5e6
    page, trouble, address = browser.new_page(), [], (tmp_path / "report.html").as_uri()
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on(
        "request", lambda x: x.url == address or x.url.startswith("data:") or trouble.append(x.url)
    )
    page.goto(address)
    assert page.evaluate("[...document.images].every(x => x.naturalWidth > 0 && x.alt)")
    assert "could not draw" not in page.text_content("main")
    assert "100%" not in page.text_content("main")
    if file.stem == "etp_eastern_spinner":
        assert "These data fit no viable population" in " ".join(
            page.locator("[role=alert]").all_inner_texts()
        )
    for width in (375, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        screenshot(page, f"{file.stem}_{width}")
    expect(page.locator("#advice img")).to_be_in_viewport(ratio=0.9)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_INSIDE_MARGINS[0], "height": 800})
    first_page = page.locator("#advice").bounding_box()
    assert first_page["y"] + first_page["height"] < A4_INSIDE_MARGINS[1]
    assert page.evaluate("document.querySelector('.fold pre').checkVisibility()")
    assert trouble == []
    page.close()


@pytest.mark.parametrize("width", [1280, 375])
def test_the_slider_shows_the_saved_results(browser, dusky, tmp_path, width):
    dusky.report(tmp_path)
    page = browser.new_page(viewport={"width": width, "height": 800})
    page.goto((tmp_path / "report.html").as_uri())
    for number, found in enumerate(dusky._stored.findings.scenarios[:2]):
        page.locator(".picker select").select_option(index=number)
        options, panel = found.options, page.locator(".panel:visible")
        assert len(options.levels) > 80
        for step in (len(options.steps) // 2, len(options.steps) - 2):
            place = options.levels.index(options.steps[step].bycatch.median)
            panel.locator("input").fill(str(place - 1))
            panel.locator("input").press("ArrowRight")
            assert panel.locator(".reading").all_inner_texts()[:3] == [
                f"{options.levels[place]:.0f} animals a year",
                risk(1 - options.steps[step].consequences.meets_objective.value),
                risk(options.steps[step].exceedance["half_rmax"]),
            ]
            drawn = panel.locator("svg [data-step]:not(.off)").all()
            assert {each.get_attribute("data-step") for each in drawn} == {str(step)}


def test_without_scripts_the_page_still_reads(browser, dusky, tmp_path):
    dusky.report(tmp_path)
    page = browser.new_page(java_script_enabled=False)
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("#bycatch")).to_be_hidden()
    expect(page.locator(".readings dd:visible")).to_have_count(3)
    expect(page.locator("#options table").last).to_contain_text("Half of today's bycatch")


def test_a_result_of_the_first_release_slides_along_its_risk_curve(browser, tmp_path):
    bayesdolphin.open_result(ROOT / "tests/fixtures/format_1").report(tmp_path)
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    page.locator("#bycatch").fill("0")
    assert page.inner_text("output") == "0 animals a year"
    expect(page.locator("#options table")).to_have_count(0)
