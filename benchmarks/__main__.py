"""Print the figures of docs/performance.md, with their targets. Name parts to run only those."""

import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from bayesdolphin.basics.console_noise import silence_libraries
from benchmarks import (
    advice,
    app_changes,
    core,
    exporting,
    histories,
    living_animals,
    measures,
    reading,
    rules,
    scenarios,
    status_table,
    stocks,
    whole_runs,
)
from benchmarks.against_release import against_release, dusky_and_python
from benchmarks.measure import Ratio


def main(wanted: list[str]) -> None:
    silence_libraries()
    with tempfile.TemporaryDirectory() as scratch:
        parts: dict[str, Callable[[], Iterator[Ratio]]] = {
            "release": partial(against_release, Path(scratch)),
            "python": partial(dusky_and_python, Path(scratch)),
            "advice": partial(advice.costs, Path(scratch)),
            "measures": partial(measures.ten_against_one, Path(scratch)),
            "effects": partial(scenarios.costs, Path(scratch)),
            "calendar": partial(scenarios.calendar, Path(scratch)),
            "stocks": partial(stocks.many, Path(scratch)),
            "bridge": partial(stocks.bridge, Path(scratch)),
            "reading": partial(reading.million_rows, Path(scratch)),
            "status": partial(status_table.many_stocks, Path(scratch)),
            "export": partial(exporting.costs, Path(scratch)),
            "rules": partial(rules.costs, Path(scratch)),
            "lambda": core.lambdas,
            "projection": core.projection,
            "histories": partial(histories.against_dusky, Path(scratch)),
            "animals": partial(living_animals.many_against_few, Path(scratch)),
            "app": partial(app_changes.change_against_first_run, Path(scratch)),
            "baselines": partial(whole_runs.against_baselines, Path(scratch)),
            "scenarios": partial(whole_runs.scenarios, Path(scratch)),
            "scaling": partial(whole_runs.scaling, Path(scratch)),
        }
        if "baselines" in (wanted or parts) and not shutil.which("jags"):
            sys.exit("The baselines need JAGS on the path (Debian's package jags).")
        print("| work | ratio | target | measured |\n|---|---|---|---|")
        for name in wanted or parts:
            for ratio in parts[name]():
                print(ratio, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
