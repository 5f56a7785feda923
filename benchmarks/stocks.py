"""Many stocks in one file, and a bridge between two assessments."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import psutil

from benchmarks.measure import Cost, Ratio
from benchmarks.scenarios import stock
from benchmarks.whole_runs import times

_MATURITY = Path(__file__).parents[1] / "data/dusky_maturity.csv"


def _command(*arguments: object, cache: Path) -> Cost:
    """Its memory is the most that it and all its workers held at once."""
    start, peak = time.perf_counter(), 0
    child = psutil.Popen(
        [sys.executable, "-m", "bayesdolphin", *map(str, arguments)],
        env=os.environ | {"BAYESDOLPHIN_CACHE": str(cache)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    while child.poll() is None:
        try:
            peak = max(peak, sum(x.memory_info().rss for x in (child, *child.children(True))))
        except psutil.Error:  # a process may end at any moment
            continue
        time.sleep(0.2)
    if child.returncode:
        raise RuntimeError(f"{arguments} ended with status {child.returncode}")
    return Cost(time.perf_counter() - start, peak / 1e6)


def many(folder: Path) -> Iterator[Ratio]:
    """Every stock has its own survival and bycatch, and gets its report."""

    def assess(count: int) -> Cost:
        keys = 'survival.calf = {}, bycatch.annual = {{ dist = "gamma", mean = {}, cv = 0.3 }}'
        own = (
            f"stocks.s{x} = {{ {keys.format(0.8 - x / 1000, 200 + x)} }}\n" for x in range(count)
        )
        (file := folder / "stocks.toml").write_text(stock() + "".join(own if count > 1 else ()))
        return _command("assess", file, "--no-cache", "--out", folder / str(count), cache=folder)

    assess(1)
    one, ten, hundred = map(assess, (1, 10, 100))
    yield times("Ten stocks with their reports, over one", ten, one, "5 or less")
    yield times("A hundred stocks, over ten", hundred, ten, "12 or less")
    held = f"{hundred.megabytes:,.0f} MB over {ten.megabytes:,.0f} MB"
    yield Ratio(
        "The memory of that, in all processes",
        hundred.megabytes / ten.megabytes,
        "under 1,500 MB",
        held,
    )


def bridge(folder: Path) -> Iterator[Ratio]:
    """Abundance, bycatch and survival change, and the fit of maturity does not."""
    old = stock().replace("age_at_first_birth = 8", f'maturity.file = "{_MATURITY}"')
    (folder / "old.toml").write_text(old)
    new = old.replace("22000", "20000").replace("220.0", "260").replace("0.96", "0.965")
    (folder / "new.toml").write_text(new)
    files, cache = (folder / "old.toml", folder / "new.toml"), folder / "cache"
    costs = []
    for arguments in 2 * [("assess", files[0], "--no-report")] + [("bridge", *files)]:
        shutil.rmtree(cache, ignore_errors=True)
        costs.append(_command(*arguments, "--out", folder / arguments[0], cache=cache))
    yield times("A bridge of four runs, over one run with its fit", costs[2], costs[1], "under 4")
    fits = len(list(cache.glob("*.fit")))
    yield Ratio("The fits of that bridge, over its runs", fits / 4, "0.25", f"{fits} over 4")
