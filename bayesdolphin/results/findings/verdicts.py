"""A check's verdict."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Status = Literal["pass", "warn", "fail"]
Bearing = Literal["lower_limit", "higher_limit", "limit", "more_bycatch", "bycatch", "nothing"]
"""What could turn out otherwise than the advice says, if an objection is well founded."""


@dataclass(frozen=True)
class Check:
    """A verdict and its plain sentence.

    Only a sampler or a calibration can "fail". `scenarios` is empty when the check holds for all
    of them. The `gist` of an objection is its cause in a manager's words; results of the first
    release have none. It `contradicts` if the surveys fall as the model cannot.
    """

    name: str
    status: Status
    message: str
    is_serious: bool = False
    scenarios: tuple[str, ...] = ()
    gist: str = ""
    contradicts: bool = False
    bearing: Bearing = "limit"

    @property
    def stands_above_advice(self) -> bool:
        """Whether it is a failure or a serious warning, which the assessor must read."""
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
