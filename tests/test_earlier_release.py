"""The worked examples and five species give what release 0.3 gave, within Monte Carlo error.

The fixture holds that release's medians and chances, each with its error, and its starting files.
"""

import json

import numpy as np
import pytest

import bayesdolphin
from bayesdolphin.workflows.assessing import run
from bayesdolphin.workflows.runs import Options
from tests.support import MODELS, ROOT, summary

STORED = ROOT / "tests/fixtures/release_0_3"
SUMMARIES = json.loads((STORED / "summaries.json").read_text("utf-8"))
FILES = {x.stem: x for folder in (MODELS, STORED) for x in folder.glob("*.toml")}
POOLED_SINCE = {"measures_made_up"}
"""Their estimates of bycatch are now pooled, which adds half a capture to each fleet."""
DATED_SINCE = {("coastal_made_up", "Bycatch from strandings")}
"""The bycatch that is taken out of its survival is now that of survival's own years."""


def without_bycatch(stored):
    follows = "bycatch", "lambda_with_bycatch", "final_depletion"
    medians = {key: x for key, x in stored["medians"].items() if not key.startswith(follows)}
    return stored | {"medians": medians, "exceedance": {}}


def marks(name):
    is_fitted = any(x.likelihoods for x in bayesdolphin.load(FILES[name]).models.values())
    if name in ("dusky_dolphin", "measures_made_up", "biscay_leslie"):
        return [pytest.mark.thorough]
    return [pytest.mark.slow if is_fitted else pytest.mark.thorough, pytest.mark.long]


@pytest.mark.parametrize("name", [pytest.param(x, marks=marks(x)) for x in SUMMARIES])
def test_its_figures_are_kept(name):
    scenarios = summary(run(bayesdolphin.load(FILES[name]), Options()))["scenarios"]
    assert scenarios.keys() == SUMMARIES[name].keys()
    for (title, found), stored in zip(scenarios.items(), SUMMARIES[name].values(), strict=True):
        if (name, title) in DATED_SINCE:
            continue
        stored = without_bycatch(stored) if name in POOLED_SINCE else stored
        for key, (median, error) in stored["medians"].items():
            now = found["quantities"][key]
            allowed = 4 * np.hypot(error, now["error"]) + 1e-5 * abs(median)
            assert now["median"] == pytest.approx(median, abs=allowed), key
        for key, (chance, error) in stored["exceedance"].items():
            allowed = 4 * np.hypot(error, found["exceedance_error"][key]) + 1e-5
            assert found["exceedance"][key] == pytest.approx(chance, abs=allowed), key
        if stored["limit"]:
            interval = found["sustainable_bycatch_error"]
            allowed = 2 * (interval["high"] - interval["low"]) + 1e-3 * stored["limit"]
            assert found["sustainable_bycatch"] == pytest.approx(stored["limit"], abs=allowed)
