"""Runs side by side: what changed in the inputs, and in the advice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bayesdolphin.basics.wording import cut_in_words, number, percent, risk
from bayesdolphin.results.findings.judgement import WEIGHED, Judgement, weighed
from bayesdolphin.results.findings.projections import Limit
from bayesdolphin.results.findings.spans import Chance, Estimate
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings

_ABSENT = "-"
_QUANTITIES = {
    "lambda": ("Lambda", lambda x: f"{x:.3f}"),
    "rmax": ("Maximum growth rate", percent),
    "lambda_with_bycatch": ("Lambda with bycatch", lambda x: f"{x:.3f}"),
    "lambda_with_effects": ("Lambda with effects", lambda x: f"{x:.3f}"),
    "abundance": ("Abundance", number),
    "bycatch": ("Bycatch, animals a year", number),
    "bycatch_rate": ("Bycatch rate", percent),
    "final_depletion": ("Final share of carrying capacity", lambda x: f"{x:.2f}"),
}


@dataclass(frozen=True)
class Row:
    """One thing, as each run has it. It `differs` only beyond Monte Carlo error."""

    label: str
    cells: list[str]
    differs: bool


@dataclass(frozen=True)
class ScenarioComparison:
    """`advice` has the verdict, limit, risk and cut, and `others` the figures behind them."""

    name: str
    inputs: list[Row]
    advice: list[Row]
    others: list[Row]


def compare(runs: Sequence[Findings]) -> list[ScenarioComparison]:
    """Scenarios are matched by name; if no name is shared, the references are compared."""
    by_name = [{each.name: each for each in run.scenarios} for run in runs]
    names = list(dict.fromkeys(name for run in by_name for name in run))
    matched = [(name, [run.get(name) for run in by_name]) for name in names]
    if not any(all(found) for _, found in matched):
        references: list[ScenarioFindings | None] = [run.scenarios[0] for run in runs]
        matched = [(" / ".join(run.scenarios[0].name for run in runs), references)]
    compared = [
        ScenarioComparison(name, [*_inputs(runs, found)], [*_advice(found)], [*_others(found)])
        for name, found in matched
    ]
    if any(together := [weighed(run) for run in runs]):
        compared.insert(
            0, ScenarioComparison(WEIGHED, [], [*_advice(together)], [*_others(together)])
        )
    return compared


def _inputs(runs: Sequence[Findings], found: Sequence[ScenarioFindings | None]) -> Iterator[Row]:
    if not all(found):
        yield Row("scenario", ["present" if each else _ABSENT for each in found], True)
    settings = [
        each
        and each.settings
        | {"seed": str(run.provenance.seed), "draws": str(run.draws)}
        | {f"version of {name}": version for name, version in run.provenance.versions.items()}
        for run, each in zip(runs, found, strict=True)
    ]
    for key in dict.fromkeys(key for each in settings for key in each or ()):
        if len({each.get(key) for each in settings if each}) > 1:
            yield Row(key, [(each or {}).get(key, _ABSENT) for each in settings], True)


def _advice(found: Sequence[ScenarioFindings | None]) -> Iterator[Row]:
    judged = [Judgement(each) if each else None for each in found]
    if any(verdicts := [each and each.verdict for each in judged]):
        cells = [str(each or _ABSENT).replace("_", " ") for each in verdicts]
        is_sure = not any(each.is_too_close for each in judged if each)
        yield Row("Verdict on bycatch", cells, is_sure and len(set(verdicts)) > 1)
    limits = [each.limit if each else None for each in judged]
    if any(limits):
        cells = [(x.in_words if x.value else "none is safe") if x else _ABSENT for x in limits]
        yield Row("Limit", cells, limits_differ(limits))
    if any(risks := [each.risk if each else None for each in judged]):
        has_objective = all(each.outlook for each in found if each)
        label = "Risk of missing the objective" if has_objective else "Risk"
        cells = [risk(x.risk.value, x.allowed) if x and x.risk else _ABSENT for x in judged]
        yield Row(label, cells, differ(risks))
    if any(each and each.cut is not None for each in judged):
        cells = [_cut(each) for each in judged]
        yield Row(
            "Cut in bycatch",
            cells,
            len(set(cells)) > 1 and (differ(risks) or limits_differ(limits)),
        )


def _cut(judged: Judgement | None) -> str:
    if judged is None or judged.cut is None:
        return _ABSENT
    return cut_in_words(judged.enough_for_the_limit(judged.cut)) if judged.cut else "none needed"


def _others(found: Sequence[ScenarioFindings | None]) -> Iterator[Row]:
    for name, (label, shown) in _QUANTITIES.items():
        estimates = [each.quantities.get(name) if each else None for each in found]
        if any(estimates):
            cells = [
                f"{shown(x.median)} ({shown(x.q05)} to {shown(x.q95)})" if x else _ABSENT
                for x in estimates
            ]
            yield Row(label, cells, differ(estimates))
    labels = {x.key: x.label for each in found if each for x in each.limits if x.exceedance}
    for key, label in labels.items():
        limits = [each.limit(key) if each else None for each in found]
        chances = [limit.exceedance if limit else None for limit in limits]
        cells = [risk(x.value) if x else _ABSENT for x in chances]
        yield Row(f"Chance of exceeding {label}", cells, differ(chances))
    at_horizon = [x.outlook.safe_bycatch if x and x.outlook else None for x in found]
    if any(at_horizon) and not any(x.name == WEIGHED for x in found if x):
        cells = [x.in_words if x else _ABSENT for x in at_horizon]
        label = "Largest bycatch that meets the objective in the last year"
        yield Row(label, cells, limits_differ(at_horizon))


def differ(found: Sequence[Estimate | Chance | None], errors: float = 3) -> bool:
    """Whether any is further from the first than so many of their Monte Carlo standard errors."""
    if not all(found):
        return True
    (first, error), *others = [
        (x.median if isinstance(x, Estimate) else x.value, x.error) for x in found if x
    ]
    return any(abs(value - first) > errors * np.hypot(error, its) + 1e-12 for value, its in others)


def limits_differ(limits: Sequence[Limit | None], errors: float = 3) -> bool:
    """As other figures do; or by a tenth, if a result gives no error."""
    if not all(limits) or len({x.unit for x in limits if x}) > 1:
        return True
    ordered = sorted(filter(None, limits), key=lambda x: x.value or 0)
    low, high = ordered[0], ordered[-1]
    least, most = low.value or 0.0, high.value or 0.0
    if not (low.error and high.error):
        return most - least > 0.1 * most
    allowed = np.hypot(low.error.high - least, most - high.error.low) * errors / 1.645
    return bool(most - least > allowed + 1e-4 * most)  # the last is the search's own tolerance
