"""Timing calls and whole processes."""

import contextlib
import os
import re
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

REPEATS = 3


@dataclass(frozen=True)
class Ratio:
    work: str
    ratio: float
    target: str
    detail: str

    def __str__(self) -> str:
        digits = 0 if self.ratio > 20 else 2
        return f"| {self.work} | {self.ratio:,.{digits}f} | {self.target} | {self.detail} |"


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def seconds(call: Callable[[], object], repeats: int = REPEATS) -> float:
    """The best of several tries, which is the one least disturbed by other work."""

    def once() -> float:
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def in_turns(calls: Sequence[Callable[[], Cost]], rounds: int = REPEATS) -> list[Cost]:
    """The best cost of each call. They take turns, so that a slow spell falls on all alike."""
    tries = [[call() for call in calls] for _ in range(rounds)]
    return [min(costs, key=lambda cost: cost.seconds) for costs in zip(*tries, strict=True)]


def process(command: Sequence[object], env: Mapping[str, str] = {}) -> Cost:
    """Wall time and peak memory of a command on Linux."""
    start = time.perf_counter()
    child = subprocess.Popen(
        list(map(str, command)),
        env={**os.environ, **env},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    peak = 0
    while child.poll() is None:
        with contextlib.suppress(OSError, TypeError):  # the process may end at any moment
            status = Path(f"/proc/{child.pid}/status").read_text()
            peak = int(re.search(r"VmHWM:\s*(\d+)", status)[1])  # type: ignore[index]
        time.sleep(0.01)
    if child.returncode:
        raise RuntimeError(f"{command} ended with status {child.returncode}")
    return Cost(time.perf_counter() - start, peak / 1000)
