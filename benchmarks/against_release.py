"""Whole commands, beside those of an earlier release that is taken from git."""

import io
import itertools
import secrets
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import bayesdolphin
from benchmarks import siler_model
from benchmarks.measure import Cost, Ratio, in_turns, process, seconds
from benchmarks.whole_runs import times

RELEASE, LAST_RELEASE = "ab8419b", "2047f27"
_ROOT = Path(__file__).parents[1]


def unpacked(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", commit], cwd=_ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / commit, filter="data")
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / commit], check=True)
    return folder / commit


def command_of(home: Path, *arguments: object) -> Cost:
    run = [sys.executable, "-P", "-m", "bayesdolphin", *arguments]
    return process(run, {"PYTHONPATH": str(home)})


def against_release(folder: Path) -> Iterator[Ratio]:
    homes = {"release": unpacked(RELEASE, folder), "today": _ROOT}
    dusky, unseen = (
        _ROOT / "models" / "dusky_dolphin.toml",
        itertools.count(secrets.randbelow(10**6)),
    )

    def command(home: str, *arguments: object) -> Cost:
        return command_of(homes[home], *arguments)

    def assess(home: str) -> Cost:
        return command(home, "assess", dusky, "--no-cache", "--out", folder / f"out_{home}")

    def with_other_data(home: str) -> Cost:
        """Data that no earlier run has compiled."""
        shutil.rmtree(folder / "other", ignore_errors=True)
        file = siler_model.write(folder / "other", seed=next(unseen))
        return command(home, "assess", file, "--no-cache", "--out", folder / "other" / "out")

    works: dict[str, Callable[[str], Cost]] = {
        "The dusky assessment with its report, and no stored fit": assess,
        "`report` alone": lambda home: command(home, "report", folder / f"out_{home}"),
        "The Siler model and its report, with new data": with_other_data,
    }
    for work, cost in works.items():
        release, today = in_turns([partial(cost, home) for home in homes])
        yield times(f"{work}: the release's time over today's", release, today, "2 or more")
        detail = f"{today.megabytes:,.0f} MB over {release.megabytes:,.0f} MB"
        ratio = today.megabytes / release.megabytes
        yield Ratio("Its peak memory, over the release's", ratio, "1 or less", detail)


def dusky_and_python(folder: Path) -> Iterator[Ratio]:
    """The dusky run beside the last release's, and the Python interface beside that run."""
    arguments = "assess", _ROOT / "models/dusky_dolphin.toml", "--no-cache", "--out", folder / "out"
    homes = unpacked(LAST_RELEASE, folder), _ROOT
    release, today = in_turns([partial(command_of, x, *arguments) for x in homes], rounds=4)
    yield times("The dusky run, over the last release's", today, release, "1 or less")
    detail = f"{today.megabytes:,.0f} MB over {release.megabytes:,.0f} MB"
    yield Ratio("Its peak memory", today.megabytes / release.megabytes, "under 650 MB", detail)
    stock = {
        "survival": {"model": "life_tables"},
        "reproduction.age_at_first_birth": {"dist": "uniform", "lower": 6, "upper": 8},
        "abundance.estimate": {"dist": "lognormal", "median": 6628, "cv": 0.25},
        "bycatch.annual": {"dist": "gamma", "mean": 107, "cv": 0.33},
        "scenarios": {str(x): {"reproduction.calving_interval": x} for x in (2, 3)},
    }
    dusky = bayesdolphin.load(arguments[1])
    calls = {
        "`load` of a mapping with two scenarios": partial(bayesdolphin.load, stock),
        "`changed` on the dusky dolphin": partial(dusky.changed, {"bycatch.annual.mean": 50}),
    }
    for work, call in calls.items():
        taken = seconds(call)
        detail = f"{1000 * taken:.1f} ms over {today.seconds:.1f} s"
        yield Ratio(f"The dusky run, over {work}", today.seconds / taken, "100 or more", detail)
