"""What a check is made of: a function that gives verdicts, and the words that go with it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Literal, ParamSpec

from bayesdolphin.results.findings.verdicts import Bearing, Check

Level = Literal["fail", "serious", "minor"]
"""A failure stands on page one, and so does a serious warning that could change the advice."""

_Subject = ParamSpec("_Subject")


@dataclass(frozen=True)
class Verdict:
    """What a check found, in words for the assessor."""

    objects: bool
    message: str
    is_serious: bool | None = None
    gist: str | None = None
    scenarios: tuple[str, ...] = ()
    contradicts: bool = False
    bearing: Bearing | None = None


def passed(message: str) -> Verdict:
    return Verdict(False, message)


def raised(
    message: str,
    is_serious: bool | None = None,
    gist: str | None = None,
    bearing: Bearing | None = None,
) -> Verdict:
    """An objection. It has its check's level, gist and bearing, unless it gives its own."""
    return Verdict(True, message, is_serious, gist, bearing=bearing)


def contradicted(message: str) -> Verdict:
    """An objection that the data go against the model, so that no bycatch can be called safe."""
    return Verdict(True, message, contradicts=True)


@dataclass(frozen=True)
class Rule(Generic[_Subject]):
    """One check. Call it with its subject to get the verdicts as a result stores them.

    Attributes:
        rule: when it objects, for the manual.
        gist: the cause of an objection, for a reader who knows no statistics.
        remedy: what the assessor can do about it, for the manual.
    """

    name: str
    level: Level
    rule: str
    gist: str
    remedy: str
    bearing: Bearing
    examine: Callable[_Subject, Iterator[Verdict]]

    def __call__(self, *subject: _Subject.args, **named: _Subject.kwargs) -> list[Check]:
        return [self._stored(each) for each in self.examine(*subject, **named)]

    def _stored(self, found: Verdict) -> Check:
        if not found.objects:
            return Check(self.name, "pass", found.message, bearing="nothing")
        is_serious = self.level == "serious" if found.is_serious is None else found.is_serious
        return Check(
            name=self.name,
            status="fail" if self.level == "fail" else "warn",
            message=found.message,
            is_serious=bool(is_serious),
            scenarios=found.scenarios,
            gist=found.gist or self.gist,
            contradicts=found.contradicts,
            bearing=found.bearing or self.bearing,
        )


def check(
    level: Level, rule: str, gist: str, remedy: str, bearing: Bearing = "limit"
) -> Callable[[Callable[_Subject, Iterator[Verdict]]], Rule[_Subject]]:
    """Make a function into a check of the same name."""
    return lambda examine: Rule(examine.__name__, level, rule, gist, remedy, bearing, examine)
