"""Page one's warnings: those that could change the verdict or the limit, each said once."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import counted
from bayesdolphin.report.alerts import BEARINGS, alerts
from bayesdolphin.report.parts import Alert
from bayesdolphin.results.findings.judgement import Judgement, weighed
from bayesdolphin.results.findings.verdicts import Check
from bayesdolphin.results.findings.whole import Findings


def warnings_of(findings: Findings) -> Iterator[Alert]:
    """Any failure, and then one alert for each way in which the advice could be wrong."""
    standing, count = _standing(findings), len(findings.scenarios)
    if failed := [each for each in standing if each.status == "fail"]:
        causes = " ".join(each.gist for each in alerts(failed, count))
        yield Alert(True, f"Do not rely on this advice. {causes}", [])
    for bearing, consequence in BEARINGS.items():
        if alike := [x for x in standing if x.status == "warn" and x.bearing == bearing]:
            yield Alert(False, " ".join([*(x.gist for x in alerts(alike, count)), consequence]), [])


def other_warnings(findings: Findings) -> Iterator[str]:
    said = {each.gist or each.message for each in _standing(findings)}
    objections = {each.gist or each.message for each in findings.checks if each.status != "pass"}
    if rest := objections - said:
        yield f"The full report lists {counted(len(rest), 'lesser warning')}."


def _standing(findings: Findings) -> list[Check]:
    together = weighed(findings)

    def bears(check: Check) -> bool:
        about = [each for each in findings.scenarios if check.is_about(each.name)]
        if together and any(each.weight for each in about):
            about.append(together)
        return any(Judgement(each).could_be_changed_by(check) for each in about)

    return [
        x for x in findings.checks if x.status == "fail" or (x.stands_above_advice and bears(x))
    ]
