"""The arithmetic of totals: which labelled rows are the sums of others, and how surely."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.tables.table import Marks, Numbers

EXACT, NEAR = 0.005, 0.02
MOST_LABELS = 200
_LONGEST_RUN = 12
_SURE = 3
"""The evidence that is more than chance. Each sum that fits gives 1, and a large one 2 more."""


def labelled_sums(
    amounts: Numbers,
    group: np.ndarray,
    label: np.ndarray,
    is_part: Marks,
    named: Marks,
    hinted: Marks,
) -> Iterator[tuple[np.ndarray, bool]]:
    """The rows of each label that sums the others in its groups, and whether it surely does."""
    rows = np.flatnonzero(is_part)[np.argsort(group[is_part], kind="stable")]
    if not rows.size:
        return
    group, own = np.unique(group[rows], return_inverse=True)[1], np.nan_to_num(amounts[rows])
    rest = np.column_stack([np.bincount(group, x)[group] for x in own.T]) - own
    others, is_run = np.bincount(group)[group] - 1, _sums_a_run(own, group)
    is_exact, is_near = (agree(rest, own, tolerance) for tolerance in (EXACT, NEAR))
    is_large = (own >= 100).any(axis=1)
    # Two equal rows are two fleets or causes, but hardly two strata with one large estimate.
    has_parts = (others > 1) | (is_large & (own.shape[1] == 1))
    evidence = ((is_near & has_parts) | is_run) * ((own > 0).sum(axis=1) + 2 * is_large)
    is_most = hinted[rows] & (others > 0) & (own >= 0.8 * rest).all(axis=1)
    # Rows that are twins in every year, as the figures change, may be one part and its total.
    are_twins = (is_exact & (others == 1) & ~(named | hinted)[rows]).all()
    if are_twins and len(np.unique(own[(own > 0).sum(axis=1) >= _SURE], axis=0)) > 1:
        yield rows[label[rows] == label[rows[-1]]], False
    for each in np.unique(label[rows][(evidence > 0) | is_most]):
        its = label[rows] == each
        fitting, weight = (is_near | is_run)[its].mean(), evidence[its].sum()
        is_usual = 2 * its.sum() > group.max() and is_near[its].all()
        is_repeated = (evidence[its] > 0).sum() > 1 or (hinted[rows] & (others > 2))[its].all()
        is_proven = (is_exact | is_run)[its].all() and is_repeated and weight >= _SURE
        if is_proven or (fitting == 1 and named[rows[its]].all()):
            yield rows[its], True
        elif (fitting >= 0.5 and weight >= _SURE / fitting) or is_usual or hinted[rows[its]].all():
            yield rows[its], False


def _sums_a_run(own: Numbers, group: np.ndarray) -> Marks:
    """Which rows equal the sum of the two or more just above or below them in their group."""
    found, running = np.zeros(len(own), dtype=bool), np.vstack([0 * own[:1], own.cumsum(axis=0)])
    for length in range(2, min(_LONGEST_RUN, len(own) - 1) + 1):
        sums, is_together = running[length:] - running[:-length], group[length:] == group[:-length]
        for run, place in ((sums[:-1], slice(length, None)), (sums[1:], slice(-length))):
            found[place] |= is_together & np.isclose(run, own[place], rtol=1e-4).all(axis=1)
    return found & own.any(axis=1) & (np.bincount(group)[group] <= MOST_LABELS)


def agree(sums: Numbers, stated: Numbers, tolerance: float) -> Marks:
    """In every column, but for rounding."""
    return (np.abs(sums - stated) <= tolerance * stated).all(axis=-1)
