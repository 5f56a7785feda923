"""The catch limit algorithm: one call, one trial, and its tuning."""

import os
import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import bayesdolphin
from benchmarks.measure import Ratio, in_turns, process, seconds
from benchmarks.whole_runs import assess, times
from validation import catch_limits
from validation.table import MODELS

_WORK = """
import sys, bayesdolphin
from bayesdolphin.advice.rules.trials import HIGHEST_QUANTILE, Trial, highest_setting
from bayesdolphin.fit.sampling.posterior import stock_of
scenario = bayesdolphin.load(sys.argv[1]).scenario()
stock = stock_of(scenario.model, [], 4000, 1)
trial = Trial("base", 0.2, scenario.model, stock, 1)
if sys.argv[2] == "trial":
    trial.world().follow(trial.algorithm, in_long_run=False)
else:
    highest_setting(trial.world(), trial.algorithm.at, HIGHEST_QUANTILE)
"""


def costs(folder: Path) -> Iterator[Ratio]:
    if catch_limits.BASELINE in os.environ:
        plain, ours = (
            seconds(partial(call, *catch_limits.KNOWN[1][:2]), repeats)
            for call, repeats in ((catch_limits.baseline(), 5), (bayesdolphin.catch_limit, 500))
        )
        detail = f"{1e3 * plain:.0f} ms over {1e3 * ours:.3f} ms"
        yield Ratio("A plain quadrature over `catch_limit`", plain / ours, "600 or more", detail)
    file = folder / "rules.toml"
    file.write_text(
        catch_limits.ASSESSMENT + catch_limits.ONE_TRIAL.format(simulations=1000), "utf-8"
    )
    work = partial(process, [sys.executable, "-c", _WORK, file, "trial"])
    copy = shutil.copytree(MODELS, folder / "rules" / "models") / "dusky_dolphin.toml"
    shutil.copytree(MODELS.parent / "data", folder / "rules" / "data")
    dusky, trial = in_turns([partial(assess, copy, "--no-cache"), work])
    yield times(
        "Its trial, 1,000 futures of 100 years, over the dusky run", trial, dusky, "1 or less"
    )
    tuning = process([sys.executable, "-c", _WORK, file, "tuning"])
    yield times("Tuning it, with the long run, over the same", tuning, dusky, "20 or less")
    detail = f"{tuning.megabytes:,.0f} MB over {dusky.megabytes:,.0f} MB"
    yield Ratio(
        "Its memory, over the same", tuning.megabytes / dusky.megabytes, "under 1 GB", detail
    )
