"""The checks in words: failures and serious warnings, each once, and the table of verdicts."""

from dataclasses import replace

from bayesdolphin.report.parts import Alert, VerdictRow, VerdictTable
from bayesdolphin.report.phrases import quoted
from bayesdolphin.results.findings.verdicts import Bearing, Check

BEARINGS: dict[Bearing, str] = {
    "lower_limit": "So the true limit may be lower.",
    "more_bycatch": "So the true bycatch may be higher.",
    "limit": "This could change the verdict or the limit.",
    "bycatch": "So the true bycatch may differ enough to change the verdict.",
    "higher_limit": "So the true limit may be higher.",
}
"""What follows if a warning is well founded. Those that flatter the advice come first."""

_FAILED, _SERIOUS, _MINOR, _PASSED = _ORDER = "Failed", "Serious warning", "Minor warning", "Passed"


def alerts(checks: list[Check], scenarios: int = 0) -> list[Alert]:
    """The failures and then the serious warnings, one alert for each gist.

    An alert names its scenarios, unless it is about all of them. A check with no gist is given by
    its message.
    """
    standing = [each for each in checks if each.stands_above_advice]
    found = []
    for gist in dict.fromkeys(x.gist for x in sorted(standing, key=lambda x: x.status != "fail")):
        alike = [each for each in standing if each.gist == gist]
        if gist:
            details = [with_scenarios(each) for each in _joined(alike)]
            found.append(Alert(alike[0].status == "fail", _gist(alike, scenarios), details))
        else:
            found += [Alert(x.status == "fail", with_scenarios(x), []) for x in _joined(alike)]
    return found


def _gist(alike: list[Check], scenarios: int) -> str:
    names = tuple(dict.fromkeys(name for each in alike for name in each.scenarios))
    is_everywhere = len(names) == scenarios or not all(each.scenarios for each in alike)
    return _only_in(alike[0].gist or alike[0].message, () if is_everywhere else names)


def with_scenarios(check: Check) -> str:
    """The check's message, and which scenarios it is about unless it is about all."""
    return _only_in(check.message, check.scenarios)


def _only_in(words: str, scenarios: tuple[str, ...]) -> str:
    return f"{words} (In {quoted(scenarios)}.)" if scenarios else words


def _joined(checks: list[Check]) -> list[Check]:
    """The checks, with a warning made one where each scenario has it with figures of its own."""
    alike: dict[object, list[Check]] = {}
    for check in checks:
        may_join = check.status == "warn" and check.scenarios and check.gist
        alike.setdefault((check.name, check.gist) if may_join else check, []).append(check)
    found = [each for group in alike.values() for each in _once(group)]
    return sorted(found, key=lambda x: x.status != "fail")


def _once(alike: list[Check]) -> list[Check]:
    first, names = alike[0], [name for each in alike for name in each.scenarios]
    if len(alike) == 1 or len(set(names)) < len(names):  # then they are different faults
        return alike
    message = (
        f"{first.message} That is for {quoted(first.scenarios)}. The warning holds for "
        f"{quoted(names[len(first.scenarios) :])} too, as the checks say in full."
    )
    return [replace(first, message=message, scenarios=())]


def verdicts(checks: list[Check]) -> VerdictTable:
    rows = [VerdictRow(x.status, _verdict(x), x.name, _finding(x)) for x in checks]
    return VerdictTable(sorted(rows, key=lambda row: _ORDER.index(row.verdict)))


def _verdict(check: Check) -> str:
    if check.status == "warn":
        return _SERIOUS if check.is_serious else _MINOR
    return _FAILED if check.status == "fail" else _PASSED


def _finding(check: Check) -> str:
    """The gist comes first, so that a warning of page one can be found by its words."""
    return f"{check.gist} {with_scenarios(check)}".strip()
