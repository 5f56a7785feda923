"""Every kind of model compiles, and in good time."""

import subprocess
import sys
from pathlib import Path

import pytest

import bayesdolphin
from bayesdolphin.evidence.catalogue import kinds

ROOT = Path(__file__).parents[2]
FILES = (
    ROOT / "validation/calibration.toml",
    ROOT / "tests/fixtures/stocks/ages_while_falling/case.toml",
)
SCENARIOS = [(file, each) for file in FILES for each in bayesdolphin.load(file).scenarios]
IN_CI = "Ages at death, Siler", "Surveys with removals"  # the root of lambda, and the yearly step
MOST_SECONDS = 400  # a guard against compiling that never ends, and no measure of speed

_COMPILE = """
import sys, numpy, bayesdolphin
from bayesdolphin.fit.sampling.sampler import Sampler, Settings
from bayesdolphin.fit.targets import independent_targets
for target in independent_targets(bayesdolphin.load(sys.argv[1]).scenario(sys.argv[2]).model):
    if target.free:  # where every parameter is fixed, nothing is compiled
        samples = Sampler(target).run(10, 1, Settings(30, 0.8), chains=1)
        print(numpy.isfinite(samples.stats["logp"]).all())
"""


def test_every_kind_of_data_that_is_fitted_has_a_model_here():
    given = {each.name for _, x in SCENARIOS for each in x.data.evidence}
    assert given == {kind.name for kind in kinds()} - {"estimates", "fertility", "strandings"}


@pytest.mark.models
@pytest.mark.parametrize(
    ("file", "name"),
    [
        pytest.param(file, x.name, marks=[pytest.mark.long] * (x.name not in IN_CI))
        for file, x in SCENARIOS
    ],
)
def test_it_compiles_and_samples(file, name):
    printed = subprocess.check_output(
        [sys.executable, "-c", _COMPILE, file, name], text=True, timeout=MOST_SECONDS
    )
    assert set(printed.split()) == {"True"}
