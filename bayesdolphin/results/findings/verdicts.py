"""A check's verdict."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Status = Literal["pass", "warn", "fail"]


@dataclass(frozen=True)
class Check:
    """A verdict and its plain sentence.

    Only a sampler or a calibration can "fail". A failure, or a warning that `is_serious`, is
    shown above the advice. `scenarios` is empty when the check holds for all of them. The `gist`
    of an objection is what it means for the advice; results of the first release have none.
    It `contradicts` if the surveys fall as the model cannot.
    """

    name: str
    status: Status
    message: str
    is_serious: bool = False
    scenarios: tuple[str, ...] = ()
    gist: str = ""
    contradicts: bool = False

    @property
    def stands_above_advice(self) -> bool:
        return self.status == "fail" or (self.status == "warn" and self.is_serious)

    def is_about(self, scenario: str) -> bool:
        return not self.scenarios or scenario in self.scenarios


def merged(checks: Iterable[Check], scenarios: int) -> list[Check]:
    """Each distinct verdict once, naming its scenarios unless it holds for all of them."""
    names: dict[Check, dict[str, None]] = {}
    for check in checks:
        names.setdefault(replace(check, scenarios=()), {}).update(dict.fromkeys(check.scenarios))
    return [
        replace(check, scenarios=tuple(its) if len(its) < scenarios else ())
        for check, its in names.items()
    ]
