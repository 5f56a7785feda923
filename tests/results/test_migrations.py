"""Old results in today's types, held against the JSON that their files hold."""

import json

import numpy as np
import pytest
import xarray as xr

import bayesdolphin
from bayesdolphin.results import storage
from bayesdolphin.results.findings.options import CatchOptions
from bayesdolphin.results.migrations import migrated
from tests.support import ROOT, summary

FIXTURES = ROOT / "tests/fixtures"


def as_written(release):
    with xr.open_datatree(FIXTURES / release / "posterior.nc", engine="h5netcdf") as tree:
        return json.loads(np.asarray(tree["findings"]["json"]).tobytes())["scenarios"]


def test_a_risk_curve_becomes_options_and_the_summary_still_names_none():
    stored, curve = storage.read(FIXTURES / "format_1"), as_written("format_1")[0]["risk_curve"]
    found = stored.findings.scenarios[0]
    assert found.options == CatchOptions("animals", [], [], curve["bycatch"], curve["chances"])
    assert found.risk_curve is None
    assert summary(stored)["scenarios"]["today"]["catch_options"] is None


def test_options_with_only_steps_get_their_risk_curves_from_them():
    options = storage.read(FIXTURES / "format_1_with_options").findings.scenarios[0].options
    steps = as_written("format_1_with_options")[0]["options"]["steps"]
    assert options.levels == [x["bycatch"]["median"] for x in steps]
    assert options.risks["pbr"] == [x["exceedance"]["pbr"] for x in steps]
    assert options.risks[CatchOptions.OBJECTIVE] == [
        1 - x["consequences"]["meets_objective"]["value"] for x in steps
    ]


def test_a_cut_of_todays_bycatch_is_kept_but_not_taken_for_the_plans():
    stored = storage.read(FIXTURES / "format_1_with_options")
    assert not stored.findings.scenarios[0].plan.cut_applies
    assert summary(stored)["scenarios"]["rising"]["sustainable_cut"] == 0


def test_the_chance_with_no_bycatch_is_the_old_best_case():
    slow = storage.read(FIXTURES / "format_1_with_options").findings.scenarios[1]
    written = as_written("format_1_with_options")[1]["long_run"]["best_case"]
    assert vars(slow.meets_objective_without_bycatch) == written


@pytest.mark.parametrize("release", ["format_1", "format_1_with_options"])
def test_an_old_result_that_is_saved_again_opens_the_same(release, tmp_path):
    result = bayesdolphin.open_result(FIXTURES / release)
    result.save(tmp_path, report=False)
    assert storage.read(tmp_path).findings == result._stored.findings


def test_todays_findings_need_no_migration(assess):
    stock = """
    abundance.estimate = 5000
    projection = { depletion = 0.7, schedule = [10, 90], bycatch = "number" }
    """
    findings = assess(stock, draws=40).findings
    assert findings.scenarios[0].plan.is_schedule
    assert migrated(findings) == findings
