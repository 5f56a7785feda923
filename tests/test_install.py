import json
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.long)])
def test_init_then_assess_outside_the_checkout(tmp_path, source):
    def run(*command):
        subprocess.run(list(map(str, command)), cwd=tmp_path, check=True)

    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", "dist", ROOT)
        (package,) = tmp_path.glob("dist/*.whl")
    else:  # a repository of the files as they stand, committed or not
        shutil.copytree(ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "reports"))
        git = ["git", "-C", "source", "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "--no-verify", "--message", "Test"]):
            run(*git, *step)
        package = f"git+{(tmp_path / 'source').as_uri()}"
    run(sys.executable, "-m", "venv", "venv")
    run("venv/bin/pip", "install", "--quiet", "--no-compile", package)
    run("venv/bin/bayesdolphin", "init", "--species", "vaquita")
    run("venv/bin/bayesdolphin", "init")
    run("venv/bin/bayesdolphin", "assess", "dusky_dolphin.toml", "--out", "out", "--no-cache")
    scenarios = json.loads((tmp_path / "out/summary.json").read_text())["scenarios"]
    assert scenarios["Calving every 2 years"]["quantities"]["lambda"]["median"] == pytest.approx(
        1.043, abs=0.006
    )
    assert "could not draw" not in (tmp_path / "out/report.html").read_text("utf-8")
