"""What must hold between a history and the rest of a scenario."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bayesdolphin.basics import largest
from bayesdolphin.basics.faults import write
from bayesdolphin.evidence.history import HistoryEvidence, HistorySection
from bayesdolphin.evidence.kind import Datasets
from bayesdolphin.evidence.values import is_given
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.model.history import RemovalRanges
from bayesdolphin.model.series import Estimates


def history_faults(spec: Specification, data: Datasets) -> Iterator[tuple[str, str]]:
    """Each fault's key, and the rest of the sentence about it."""
    history, ages = spec.history, spec.survival.ages
    if ages and ages.year is not None and (history is None or not history.has_ages):
        yield (
            "survival.ages.year",
            "needs an abundance.history that has ages. Without one, give growth instead.",
        )
    if history is None or (past := data.get(HistoryEvidence)) is None:
        return
    yield from _years_apart(past, data)
    timeline, year = past.timeline(data), history.reference_year
    yield from _idle_keys(history, past.data)
    if year is not None and not timeline.first <= year <= timeline.last:
        yield (
            "abundance.history.reference_year",
            f"is {year}, outside the history, which runs from {timeline.first} to "
            f"{timeline.last}. Choose one of those years, best that of a survey.",
        )
    if spec.survival.includes_bycatch and (history.has_ages or not history.rmax):
        yield (
            "abundance.history.rmax",
            "is missing, and survival that includes bycatch does not give rmax."
            if history.rmax is None
            else "cannot have ages, since survival includes bycatch. To use it, "
            + write(**{"abundance.history.dynamics": "logistic"})
            + ".",
        )
    if spec.density_dependence and history.has_ages == bool(history.rmax):
        yield (
            "abundance.history",
            "can follow [density_dependence] if its dynamics are by ages and it has no rmax, or be "
            "logistic with its own rmax. Choose one.",
        )
    if not spec.has_life_history:
        by_age = spec.bycatch and spec.bycatch.by_age
        for key, given in (
            ("bycatch.by_age", by_age),
            ("density_dependence", spec.density_dependence),
        ):
            if given:
                yield key, "needs [survival] and [reproduction], since the logistic has no ages."


def _idle_keys(history: HistorySection, removals: Estimates) -> Iterator[tuple[str, str]]:
    file, years = removals.note.file, removals.year
    if is_given(history.removals_position) and not isinstance(removals, RemovalRanges):
        yield (
            "abundance.history.removals_position",
            f"has no effect, since {file} is read by its column bycatch. Remove it; or, to name "
            "the range, " + write(columns={"low": ..., "high": ...}) + ".",
        )
    for start, end in pairwise([*history.periods, np.inf]):
        if not ((years >= start) & (years < end)).any():
            yield (
                "abundance.history.removals_multiplier.from_year",
                f"has a period from {start}, in which {file} has no row. Correct or remove it.",
            )


def _years_apart(past: HistoryEvidence, data: Datasets) -> Iterator[tuple[str, str]]:
    """A mistyped year would stretch the history over centuries without removals."""
    first, last, gap = past.data.year[0], past.data.year[-1], largest.GAP_IN_HISTORY
    for key, years in data.years().items():
        if (stray := years[(years < first - gap) | (years > last + gap)]).size:
            yield (
                key,
                f"has the year {stray[0]:.0f}, over {gap} years from the removals, which run from "
                f"{first:.0f} to {last:.0f}. Correct it, or leave it out with `where`.",
            )
    if len(past.timeline(data).years) > largest.YEARS + 1:
        yield "abundance.history", f"spans over {largest.YEARS:,} years."
