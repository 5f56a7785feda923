"""What a check is made of: a function that gives verdicts, and the words that go with it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Literal, ParamSpec

from bayesdolphin.results.findings.verdicts import Check

Level = Literal["fail", "serious", "minor"]
"""A failure or a serious warning stands above the advice, and a minor one among the checks."""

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


def passed(message: str) -> Verdict:
    return Verdict(False, message)


def raised(message: str, is_serious: bool | None = None, gist: str | None = None) -> Verdict:
    """An objection. It has its check's level and gist, unless it gives its own."""
    return Verdict(True, message, is_serious, gist)


def contradicted(message: str) -> Verdict:
    """An objection that the data go against the model, so that no bycatch can be called safe."""
    return Verdict(True, message, contradicts=True)


@dataclass(frozen=True)
class Rule(Generic[_Subject]):
    """One check. Call it with its subject to get the verdicts as a result stores them.

    Attributes:
        rule: when it objects, for the manual.
        gist: what an objection means for the advice, for a reader who knows no statistics.
        remedy: what the assessor can do about it, for the manual.
    """

    name: str
    level: Level
    rule: str
    gist: str
    remedy: str
    examine: Callable[_Subject, Iterator[Verdict]]

    def __call__(self, *subject: _Subject.args, **named: _Subject.kwargs) -> list[Check]:
        return [self._stored(each) for each in self.examine(*subject, **named)]

    def _stored(self, found: Verdict) -> Check:
        if not found.objects:
            return Check(self.name, "pass", found.message)
        is_serious = self.level == "serious" if found.is_serious is None else found.is_serious
        return Check(
            name=self.name,
            status="fail" if self.level == "fail" else "warn",
            message=found.message,
            is_serious=bool(is_serious),
            scenarios=found.scenarios,
            gist=found.gist or self.gist,
            contradicts=found.contradicts,
        )


def check(
    level: Level, rule: str, gist: str, remedy: str
) -> Callable[[Callable[_Subject, Iterator[Verdict]]], Rule[_Subject]]:
    """Make a function into a check of the same name."""
    return lambda examine: Rule(examine.__name__, level, rule, gist, remedy, examine)
