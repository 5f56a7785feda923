"""A saved result held against a new run of its inputs."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from bayesdolphin.results.comparison import differ, limits_differ
from bayesdolphin.results.findings.judgement import Judgement, weighed
from bayesdolphin.results.findings.spans import Chance, Estimate
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings

ERRORS = 4
"""Of a hundred figures, one would often differ by three standard errors by chance alone."""

_ABSENT = "absent"


@dataclass(frozen=True)
class Difference:
    """It `matters` if it is of a figure, and too large to come from the random draws."""

    subject: str
    saved: str
    now: str
    matters: bool = False
    is_a_figure: bool = True


def differences(saved: Findings, now: Findings) -> Iterator[Difference]:
    """Of versions, of inputs and of figures, in that order."""
    yield from _of_texts("version of ", saved.provenance.versions, now.provenance.versions)
    before, after = (
        {x.name: x for x in [*run.scenarios, weighed(run)] if x} for run in (saved, now)
    )
    for name in dict.fromkeys([*before, *after]):
        if name not in before or name not in after:
            was, is_now = ("present" if name in each else _ABSENT for each in (before, after))
            yield Difference(f'scenario "{name}"', was, is_now, matters=True)
            continue
        yield from _of_texts(f"{name}: ", before[name].settings, after[name].settings)
        yield from _of_figures(before[name], after[name])


def edits(written: Any, stored: Any, place: str = "") -> Iterator[Difference]:
    """Where summary.json says otherwise than posterior.nc, under the keys that both have."""
    if isinstance(written, dict) and isinstance(stored, dict):
        for key in (x for x in written if x in stored):
            yield from edits(written[key], stored[key], f"{place}.{key}" if place else key)
    elif isinstance(written, list) and isinstance(stored, list):
        for number, pair in enumerate(zip(written, stored, strict=False)):
            yield from edits(*pair, f"{place}[{number}]")
    elif written != stored:
        yield Difference(f"summary.json was edited: {place}", str(written), str(stored), True)


def _of_texts(prefix: str, saved: dict[str, str], now: dict[str, str]) -> Iterator[Difference]:
    for key in dict.fromkeys([*saved, *now]):
        is_a_path = key.rpartition(".")[2] in ("file", "draws")  # an archive has its own
        if saved.get(key) != now.get(key) and not is_a_path:
            sides = saved.get(key, _ABSENT), now.get(key, _ABSENT)
            yield Difference(f"{prefix}{key}", *sides, is_a_figure=False)


def _of_figures(saved: ScenarioFindings, now: ScenarioFindings) -> Iterator[Difference]:
    before, after = Judgement(saved), Judgement(now)
    if before.verdict != after.verdict:
        matters = not (before.is_too_close or after.is_too_close)
        yield Difference(f"{now.name}: verdict", str(before.verdict), str(after.verdict), matters)
    limits = [before.limit, after.limit]
    if len({x and (x.value, x.unit) for x in limits}) > 1:
        was, is_now = (f"{x.value or 0:.6g}" if x else _ABSENT for x in limits)
        yield Difference(f"{now.name}: limit", was, is_now, matters=limits_differ(limits, ERRORS))
    old, new = _figures(saved), _figures(now)
    for key, figure in old.items():  # a later release may add figures, and that is no difference
        pair = figure, new.get(key)
        was, is_now = map(_written, pair)
        if was != is_now:
            yield Difference(f"{now.name}: {key}", was, is_now, differ(pair, ERRORS))


def _figures(found: ScenarioFindings) -> dict[str, Estimate | Chance]:
    figures = {
        "risk": Judgement(found).risk,
        "decline": found.decline,
        "declining": found.declining,
        **{f"exceedance of {each.key}": each.exceedance for each in found.limits},
        **found.quantities,
    }
    return {key: each for key, each in figures.items() if each}


def _written(figure: Estimate | Chance | None) -> str:
    if figure is None:
        return _ABSENT
    return f"{figure.median if isinstance(figure, Estimate) else figure.value:.6g}"
