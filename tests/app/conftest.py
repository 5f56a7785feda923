import pytest
from playwright.sync_api import expect

from benchmarks.app_session import Tab, launched, program_of, running_app


@pytest.fixture(scope="session", params=["chromium", "firefox"])
def either_browser(request, playwright):
    expect.set_options(timeout=30_000)  # the other core may be compiling
    if request.param == "chromium":
        return request.getfixturevalue("browser")
    if not program_of("firefox"):
        pytest.skip("Firefox is not installed")
    return launched(playwright, "firefox")


@pytest.fixture
def open_tab(either_browser, tmp_path):
    """Any error in the page, and any dialog that users' text could raise, fails the test."""
    pages, trouble = [], []

    def open_tab(address, width=1280):
        pages.append(page := either_browser.new_page(viewport={"width": width, "height": 900}))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on(
            "dialog", lambda x: x.accept() if x.type == "confirm" else trouble.append(x.message)
        )
        return Tab(page, address)

    yield open_tab
    for page in pages:
        page.close()
    assert trouble == []


@pytest.fixture(scope="session")
def _address(tmp_path_factory):
    with running_app(tmp_path_factory.mktemp("app")) as address:
        yield address


@pytest.fixture
def tab(open_tab, _address):
    """At the first screen of an app that the tests share, since each start takes seconds."""
    opened = open_tab(_address)
    if opened.page.locator("#run").count():
        opened.press("Start another assessment")
    return opened


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """In CI, Firefox repeats only the tests of typing, in which browsers differ most."""
    for item in items:
        if "[firefox" in item.name and "types" not in item.name and "keyboard" not in item.name:
            item.add_marker(pytest.mark.long)
