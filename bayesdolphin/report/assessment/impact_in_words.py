"""What effects cost the stock, and when that is made good, in a sentence or two."""

import math
from collections.abc import Iterator

from bayesdolphin.basics.wording import number, risk
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus
from bayesdolphin.report.phrases import as_stated, quoted, rough_share, sentence_case
from bayesdolphin.results.findings.effects import RECOVERED, Impact

MADE_GOOD = (
    f"A loss is made good once the stock stays within {as_stated(round(1 - RECOVERED, 9))} of "
    "what it would have been."
)


def impact_in_words(status: BycatchStatus, is_placed: bool = False) -> Iterator[str]:
    """Middle estimates. The words start with the scenario's name if it `is_placed`."""
    if (found := status.found.impact) is None:
        return
    names = list(dict.fromkeys(each.name for each in status.found.effects))
    subject = f"the effect{'s' if names[1:] else ''} {quoted(names)}"
    subject = sentence_case(f"{status.where}, {subject}" if is_placed else subject)
    s, roughly = "" if names[1:] else "s", "" if status.is_exact else "about "
    lost = found.lost_animal_years.median if found.lost_animal_years else 0.0
    total = f"{roughly}{number(abs(lost), 2)} animal-years"
    if found.ratio is None or found.emptied.value >= 0.5:
        yield f"{subject} {f'cost{s} {total}' if lost > 0 else f'make{s} little difference'}."
    elif found.largest_fall.median < 0.005:
        gain = f"add{s} {total} to the stock" if lost <= -1 else f"cost{s} the stock almost nothing"
        yield f"{subject} {gain} by {_horizon(status)}."
    else:
        fall = f"{roughly}{rough_share(found.largest_fall.median)} smaller at worst"
        cost = f", and cost{s} {total} by {_horizon(status)}" if lost > 0 else ""
        yield f"{subject} leave{s} the stock {fall} than it would have been{cost}."
        yield _recovery(status, found)
    if found.emptied.value >= 0.05:
        odds = "" if status.is_exact else f"With a chance of {risk(found.emptied.value)}, "
        yield sentence_case(
            f"{odds}the stock would be lost even without {'them' if names[1:] else 'it'}, and "
            "the ratio of the two sizes then tells nothing."
        )


def _horizon(status: BycatchStatus) -> str:
    return status.last_year.removeprefix("in ") + ("" if status.today else " from now")


def _recovery(status: BycatchStatus, found: Impact) -> str:
    wait = found.years_to_recovery.median
    if wait == 0:
        return f"It stays within {as_stated(round(1 - RECOVERED, 9))} of that size."
    if math.isinf(wait):
        return "The loss is not made good by then."
    return f"The loss is made good {'in' if status.today else 'after'} {status.when(wait)}."
