import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.core.bytecode import FunctionIdentity

import bayesdolphin
from bayesdolphin.fit import compiling
from tests.support import MODELS


def test_numba_takes_its_numbers_for_functions_from_us():
    compiling.apply_patches()
    first, second = (FunctionIdentity.from_function(lambda: 0).unique_id for _ in range(2))
    assert abs(first - second) > 2**64


def test_a_division_of_zero_is_not_rewritten_for_ever():
    script = (
        "import bayesdolphin.fit.graph.builder, numpy, pytensor, pytensor.tensor as pt\n"
        "pytensor.graph.rewrite_graph(numpy.zeros(1) / pt.dscalar(), include=['canonicalize'])"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=120).returncode == 0


@pytest.mark.thorough
@pytest.mark.skipif(numba.version_info.short == (0, 60), reason="its own message gives no shapes")
def test_numba_takes_the_plainer_message_about_shapes():
    @numba.njit
    def assign(target, source):
        target[:] = source

    rare = np.int16  # an assignment of commoner types may be compiled already
    with compiling.quick_compiling(), pytest.raises(ValueError, match=r"of different shape$"):
        assign(np.zeros(2, rare), np.zeros(3, rare))


@pytest.mark.slow
@pytest.mark.long
def test_a_first_run_gives_the_same_numbers_as_one_that_finds_its_code_compiled(
    command, monkeypatch, tmp_path
):
    monkeypatch.setenv("PYTENSOR_FLAGS", f"base_compiledir={tmp_path / 'compiled'}")
    file = MODELS / "etp_eastern_spinner.toml"
    for out in ("first", "later"):
        command("assess", file, "--no-cache", "--no-report", "--draws", 1000, "--out", out)
    first, later = (bayesdolphin.open_result(tmp_path / out) for out in ("first", "later"))
    assert any((tmp_path / "compiled").rglob("*.nbc"))
    assert first.summary().equals(later.summary())


_FIT_EACH = """
import sys, bayesdolphin
for file in sys.argv[1:]:
    summary = bayesdolphin.assess(bayesdolphin.load(file), cache=False).summary()
    print(summary.loc[("base", "calving_interval"), "median"])
"""


@pytest.mark.long
@pytest.mark.thorough
@pytest.mark.models  # so that it runs under PyTensor 2, which has the fault
def test_models_that_were_compiled_in_different_processes_are_not_mixed_up(
    write, monkeypatch, tmp_path
):
    monkeypatch.setenv("PYTENSOR_FLAGS", f"base_compiledir={tmp_path / 'compiled'}")
    monkeypatch.setenv("PYTHONHASHSEED", "0")  # so that Numba's names differ by their count alone
    stock = (
        "reproduction.pregnancy = { pregnant = %d, mature = 1000 }\n"
        'reproduction.calving_interval = { dist = "uniform", lower = 1, upper = 10 }'
    )
    files = [write(stock % pregnant, name=str(pregnant)) for pregnant in (200, 500)]

    def intervals(*files):
        printed = subprocess.check_output([sys.executable, "-c", _FIT_EACH, *files], text=True)
        return list(map(float, printed.split()))

    apart = [interval for file in files for interval in intervals(file)]
    assert apart == pytest.approx([1000 / 200, 1000 / 500], rel=0.03)
    assert intervals(*files) == apart
