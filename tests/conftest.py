import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import bayesdolphin
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options
from tests.support import MODELS, toml
from tests.table_support import READERS, REQUIRED, SECTIONS

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    os.environ["BAYESDOLPHIN_CACHE"] = str(tmp_path_factory.mktemp("cache"))
    os.environ["BAYESDOLPHIN_DRAFTS"] = str(tmp_path_factory.mktemp("drafts"))
    os.environ.pop("BAYESDOLPHIN_DEBUG", None)


@pytest.fixture(scope="session", autouse=True)
def _interruptible():
    """A shell's background job ignores Ctrl-C, and so would every process that a test starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def write(tmp_path):
    """Write an assessment: a plain stock, with dotted keys laid over it, and its tables."""

    def write(changes="", tables=None, name="stock"):
        for file, content in (tables or {}).items():
            (tmp_path / file).write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / f"{name}.toml").write_text(toml(changes), "utf-8")
        return tmp_path / f"{name}.toml"

    return write


@pytest.fixture
def load(write):
    return lambda changes="", tables=None: bayesdolphin.load(write(changes, tables))


@pytest.fixture
def faults(load):
    def faults(changes="", tables=None):
        with pytest.raises(bayesdolphin.InputError) as caught:
            load(changes, tables)
        return str(caught.value)

    return faults


@pytest.fixture
def assess(load):
    """The stored result of a changed plain stock."""
    return lambda changes="", tables=None, draws=4000: run(load(changes, tables), Options(draws))


@pytest.fixture
def read(tmp_path):
    def read(kind, content, **options):
        (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        options |= REQUIRED.get(kind, {})
        section = SECTIONS[kind].model_validate({"file": "t.csv", **options})
        return READERS[kind](section, tmp_path)

    return read


@pytest.fixture(scope="session")
def dusky():
    return bayesdolphin.assess(bayesdolphin.load(MODELS / "dusky_dolphin.toml"))


@pytest.fixture
def command(tmp_path):
    """Run the command as a user would, in an empty folder."""

    def command(*arguments, expect=0, **options):
        done = subprocess.run(
            [sys.executable, "-m", "bayesdolphin", *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            encoding="utf-8",
            **options,
        )
        assert done.returncode == expect, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        assert "Warning:" not in done.stderr
        return done

    return command


@pytest.fixture
def contents():
    return lambda folder: {x.name: x.read_bytes() for x in Path(folder).iterdir() if x.is_file()}


@pytest.fixture(scope="session")
def playwright():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright):
    from benchmarks.app_session import launched

    return launched(playwright, "chromium")


@pytest.fixture
def screenshot():
    """Keeps a picture of the page, if BAYESDOLPHIN_SCREENSHOTS names a folder."""

    def screenshot(page, name):
        if folder := os.environ.get("BAYESDOLPHIN_SCREENSHOTS"):
            page.evaluate("scrollTo(0, 0)")
            page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)

    return screenshot
