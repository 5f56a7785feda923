"""How often the verdict is wrong for stocks with a true past, today and in the last release."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.against_release import LAST_RELEASE, unpacked
from validation.table import MODELS, Comparison
from validation.true_pasts import TruePast, true_past

STOCKS, DRAWS = 300, 1000
MOST_WITHIN, MOST_UNKNOWN = 0.05, 0.10
_WITHIN = "within", "within_if_capped"  # the truth is that of a capped bycatch
_AT_ONCE = 50
_GROUPS: dict[str, Callable[[TruePast], bool]] = {
    "Steady bycatch": lambda x: x.course == "steady",
    "Bycatch that rose": lambda x: x.course == "rose",
    "Bycatch that fell": lambda x: x.course == "fell",
    "Bycatch that began late": lambda x: x.course == "began late",
    "All deaths recorded": lambda x: not x.has_unrecorded_deaths,
    "Deaths that nobody recorded": lambda x: x.has_unrecorded_deaths,
    "Data that stop 5 to 10 years ago": lambda x: x.stopped >= 4,
    "Made unsafe only by deaths that no record has": lambda x: (
        x.is_safe_on_record and not x.is_safe
    ),
    "All the others": lambda x: x.is_safe or not x.is_safe_on_record,
    "All": lambda x: True,
}


def verdicts_of(home: Path, files: Sequence[Path], out: Path) -> list[str]:
    """By the package in `home`. One that has no verdict says "not too high" up to a risk of 5%."""
    command = [
        sys.executable,
        "-P",
        "-m",
        "bayesdolphin",
        "assess",
        "--no-report",
        "--out",
        str(out),
    ]
    for start in range(0, len(files), _AT_ONCE):
        some = [*map(str, files[start : start + _AT_ONCE]), "--draws", str(DRAWS)]
        environment = {**os.environ, "PYTHONPATH": str(home)}
        subprocess.run(command + some, env=environment, capture_output=True, check=False)
    summaries = (json.loads((out / x.stem / "summary.json").read_bytes()) for x in files)
    return [
        x.get("verdict") or ("within" if x["meets_objective"]["value"] >= 0.95 else "too_high")
        for x in (each["scenarios"]["base"] for each in summaries)
    ]


def written(stocks: Sequence[TruePast], folder: Path) -> list[Path]:
    for name, text in (file for each in stocks for file in each.files.items()):
        (folder / name).write_text(text, "utf-8")
    return [folder / next(iter(each.files)) for each in stocks]


def compared(stocks: Sequence[TruePast], before: list[str], now: list[str]) -> Comparison:
    header = ["stocks", "truly unsafe", "called within by 0.3", "called within now", "truly safe"]
    table = Comparison([*header, "called unknown now", "called too high by 0.3", "and now"])

    def share(found: list[str], rows: list[int], *called: str) -> float:
        return sum(found[row] in called for row in rows) / max(len(rows), 1)

    for name, is_in in _GROUPS.items():
        unsafe, safe = (
            [row for row, x in enumerate(stocks) if is_in(x) and x.is_safe == truth]
            for truth in (False, True)
        )
        within, unknown = share(now, unsafe, *_WITHIN), share(now, safe, "unknown")
        if name == "All":
            table.require(within <= MOST_WITHIN, f"{within:.1%} of the unsafe are called within")
            table.require(unknown <= MOST_UNKNOWN, f"{unknown:.1%} of the safe are called unknown")
        wrong = (f"{x:.1%}" for x in (share(before, unsafe, *_WITHIN), within))
        wary = (unknown, *(share(x, safe, "too_high") for x in (before, now)))
        table.add(
            name, len(unsafe), *wrong, len(safe), *(f"{x:.1%}" if safe else "-" for x in wary)
        )
    return table


def true_pasts() -> Comparison:
    stocks = [true_past(seed) for seed in range(STOCKS)]
    with tempfile.TemporaryDirectory() as scratch:
        files = written(stocks, folder := Path(scratch))
        before = verdicts_of(unpacked(LAST_RELEASE, folder), files, folder / "before")
        return compared(stocks, before, verdicts_of(MODELS.parent, files, folder / "now"))
