"""The IWC's catch limit algorithm, for a user's own catches and surveys."""

import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bayesdolphin.advice.rules.limit_rules import CatchLimitAlgorithm, Record
from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.demography.arrays import Array

_MOST, _LEAST_CV, _MOST_CV = 1e12, 0.001, 10


def catch_limit(
    catches: ArrayLike,
    surveys: ArrayLike,
    *,
    quantile: float = CatchLimitAlgorithm.quantile,
    slope: float = CatchLimitAlgorithm.slope,
    protection: float = CatchLimitAlgorithm.protection,
) -> float:
    """The limit for the year after the last of the catches, in animals. It is not phased out.

    Args:
        catches: the animals killed in each year, from year 1. The stock is taken to have been at
            its natural size until the first that is not 0.
        surveys: each one's year, estimate and CV. A survey sees the start of its year.
        quantile: of the limit's posterior. A lower one is more cautious.
        slope: the limit is this x mu x abundance x the depletion above `protection`.
        protection: the share of its natural size under which a stock is given no catch.
    """
    caught = _numbers(catches, "catches must be a list of numbers, one for each year.")
    seen = _numbers(surveys, "surveys must be a list of one or more (year, estimate, cv).", 3)
    faults = [*_of_catches(caught), *_of_surveys(seen, len(caught))]
    if faults := faults + list(_of_settings(quantile, slope, protection)):
        raise InputError(*faults)
    seen = seen[np.argsort(seen[:, 0], kind="stable")]
    record = Record(caught[:, None], seen[:, 0] - 1, seen[:, 1:2], seen[:, 2])
    return float(CatchLimitAlgorithm(quantile, slope, protection).next_year(record)[0])


def _numbers(given: Any, otherwise: str, *each: int) -> Array:
    try:
        found = np.array(given, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(otherwise) from error
    if not found.ndim or found.shape[1:] != each:
        raise InputError(otherwise)
    return found


def _of_catches(caught: Array) -> Iterator[str]:
    if not (is_possible := (caught >= 0) & (caught <= _MOST)).all():
        year = int(is_possible.argmin())
        yield f"The catch of year {year + 1} is {caught[year]:g}, but must be 0 or more animals."
    elif not caught.any():
        yield "catches has no catch at all, and the algorithm needs one. Give a year a catch of 1."
    if len(caught) > largest.YEARS:
        yield f"catches has {len(caught):,} years, and the limit is {largest.YEARS:,}."


def _of_surveys(seen: Array, years: int) -> Iterator[str]:
    for number, (year, estimate, cv) in enumerate(seen.tolist(), start=1):
        if not (1 <= year <= years and year % 1 == 0):
            yield (
                f"Survey {number} has the year {year:g}, but years are counted from 1, and the "
                f"catches end in year {years}. For a later survey, add years with a catch of 0."
            )
        if not 0 < estimate <= _MOST:
            yield f"Survey {number} has the estimate {estimate:g}, but it must be above 0 animals."
        if not _LEAST_CV <= cv <= _MOST_CV:
            yield (
                f"Survey {number} has a CV of {cv:g}, but a CV is a ratio from {_LEAST_CV} to "
                f"{_MOST_CV}, such as 0.2 for 20%."
            )


def _of_settings(quantile: Any, slope: Any, protection: Any) -> Iterator[str]:
    if not (isinstance(quantile, numbers.Real) and 0 < float(quantile) < 1):
        yield f"quantile is {quantile!r}, but must be above 0 and below 1, such as 0.402."
    if not (isinstance(slope, numbers.Real) and 0 < float(slope) <= 100):
        yield f"slope is {slope!r}, but must be above 0 and at most 100, such as 3."
    if not (isinstance(protection, numbers.Real) and 0 <= float(protection) < 1):
        yield f"protection is {protection!r}, but must be a share from 0 to under 1, such as 0.54."
