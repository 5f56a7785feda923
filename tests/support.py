"""What several test modules build on."""

import json
import tomllib
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from bayesdolphin import demography as d
from bayesdolphin.files.overriding import overridden
from bayesdolphin.report.assessment.option_notes import notes
from bayesdolphin.report.assessment.sheet.advice_text import sheet, sheet_text
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus, weighed_together
from bayesdolphin.report.assessment.stock_in_words import size_in_words
from bayesdolphin.results import summary_files
from bayesdolphin.workflows.result import Result

ROOT = Path(__file__).parents[1]
MODELS = ROOT / "models"
FIVE_AREAS = MODELS / "five_areas_made_up.toml"
OF_ONE_STOCK = sorted(set(MODELS.glob("*.toml")) - {FIVE_AREAS})
PLAIN = {
    "survival": {"model": "two_stage", "calf": 0.8, "adult": 0.96},
    "reproduction": {"age_at_first_birth": 7, "calving_interval": 2.5},
}
UNCERTAIN = """
survival.adult = { dist = "beta", mean = 0.96, sd = 0.01 }
abundance.estimate = { dist = "lognormal", median = 5000, cv = 0.3 }
bycatch.annual = { dist = "gamma", mean = 100, cv = 0.3 }
"""
MATURITY = "age,immature,mature\n3,3,0\n4,2,0\n5,4,0\n6,1,2\n7,1,3\n8,0,3\n11,0,1\n"


def inline(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{inline(key)} = {inline(x)}" for key, x in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    return repr(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def toml(changes):
    changes = tomllib.loads(changes)
    scenarios = {"scenarios": changes.pop("scenarios")} if "scenarios" in changes else {}
    document = overridden(PLAIN, changes) | scenarios
    return "".join(f"{key} = {inline(value)}\n" for key, value in document.items())


def plain_lambda(calf=0.8, adult=0.96, first_birth=7, interval=2.5):
    """The plain stock's lambda from its polynomial, using nothing of the package."""
    last = 0.5 / interval * calf * adult ** (first_birth - 1)
    return np.roots([1, -adult, *[0] * (first_birth - 2), -last]).real.max()


def check(stored, name):
    return next(each for each in stored.findings.checks if each.name == name)


def median(stored, quantity, scenario=0):
    return stored.findings.scenarios[scenario].quantities[quantity].median


@st.composite
def schedules(draw):
    """Any rates at all: open or closed, either timing, with or without post-reproductive ages."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    classes, open_ended = draw(st.integers(3, 60)), draw(st.booleans())
    births = rng.uniform(0.02, 0.6, classes)
    births[: draw(st.integers(0, classes - 3))] = 0
    if not open_ended and draw(st.booleans()):
        births[-1] = 0
    survival = rng.uniform(draw(st.floats(0.5, 0.95)), 0.99, classes)
    return d.Schedule(survival, births, draw(st.booleans()), open_ended)


def eigenvalue(schedule):
    return np.linalg.eigvals(d.leslie_matrix(schedule)).real.max()


def summary(stored):
    """What summary.json holds."""
    return json.loads(summary_files.strict_json(summary_files.summary_document(stored.findings)))


def leslie_lambda(adult=0.96, interval=2.5, calf=0.8, first_birth=8, max_age=50):
    """The dominant eigenvalue for a stock with a last age, using nothing of the package."""
    survival = np.array([calf] + [adult] * (max_age - 1), float)
    matrix = np.diag(survival[:-1], -1)
    matrix[0] = survival * (np.arange(1, max_age + 1) >= first_birth) * 0.5 / interval
    return np.linalg.eigvals(matrix).real.max()


def assert_is_rounded_down(printed, limit, low, high):
    """To two digits, or to one if its Monte Carlo interval spans all values of the second."""
    first = 10.0 ** np.floor(np.log10(limit))
    assert limit - (first if high - low >= first else first / 10) < printed <= limit * (1 + 1e-9)


def in_full(findings):
    """Page one's words, with the notes that the later sections add on each scenario."""
    findings = findings._stored.findings if isinstance(findings, Result) else findings
    statuses = filter(None, [weighed_together(findings), *map(BycatchStatus, findings.scenarios)])
    later = (x for each in statuses for x in (*notes(each), *size_in_words(each.found)))
    return " ".join([sheet_text(findings), *later])


def words_on_page_one(findings):
    """Outside its table, picture and warnings, and with its title and date."""
    words = sheet(findings)
    text = findings.provenance.name, words.lead, words.sequel, words.risk, words.stock
    return len(" ".join([*text, words.footnote, "Assessed on today."]).split())
