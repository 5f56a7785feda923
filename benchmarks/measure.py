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


def process(command: Sequence[object], env: Mapping[str, str] = {}, repeats: int = REPEATS) -> Cost:
    """Wall time and peak memory of a command on Linux, the best of several tries."""

    def once() -> Cost:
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

    return min((once() for _ in range(repeats)), key=lambda cost: cost.seconds)
