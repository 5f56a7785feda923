import json
import subprocess
import sys

import pytest

from tests.support import ROOT


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_init_then_assess_outside_the_checkout(tmp_path, source):
    def run(*command):
        subprocess.run(list(map(str, command)), cwd=tmp_path, check=True)

    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", "dist", ROOT)
        (package,) = tmp_path.glob("dist/*.whl")
    run(sys.executable, "-m", "venv", "venv")
    run("venv/bin/pip", "install", "--quiet", "--constraint", ROOT / "constraints.txt", package)
    run("venv/bin/bayesdolphin", "init")
    run("venv/bin/bayesdolphin", "assess", "dusky_dolphin.toml", "--out", "out", "--no-cache")
    scenarios = json.loads((tmp_path / "out/summary.json").read_text())["scenarios"]
    assert scenarios["Calving every 2 years"]["quantities"]["lambda"]["median"] == pytest.approx(
        1.043, abs=0.006
    )
    assert "could not draw" not in (tmp_path / "out/report.html").read_text("utf-8")
