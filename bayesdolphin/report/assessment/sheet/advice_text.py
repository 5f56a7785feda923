"""The words of page one, in order. The console, the app and the exports say the same."""

from collections.abc import Iterator
from dataclasses import dataclass

from bayesdolphin.report.alerts import alerts
from bayesdolphin.report.assessment.sheet import across_scenarios, sentences
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus, leading_status
from bayesdolphin.report.assessment.sheet.doubts import other_warnings, warnings_of
from bayesdolphin.report.assessment.sheet.facts import facts_of
from bayesdolphin.report.assessment.sheet.verdict_words import headline
from bayesdolphin.report.parts import Alert
from bayesdolphin.report.phrases import quoted
from bayesdolphin.results.findings.whole import Findings


@dataclass(frozen=True)
class Sheet:
    """The text of page one.

    Attributes:
        failures: failed checks, which stand even above the lead.
        lead: two sentences, with the verdict, the bycatch and the limit.
        sequel: why they are so, the cut, and where other scenarios differ.
        risk: the objective, and the risk of missing it.
        stock: lambda, the stock's size, and the years of the data.
    """

    failures: list[Alert]
    lead: str
    sequel: str
    warnings: list[Alert]
    risk: str
    stock: str
    footnote: str


def sheet(findings: Findings) -> Sheet:
    subject, statuses = leading_status(findings), [BycatchStatus(x) for x in findings.scenarios]
    facts, is_one_of_several = facts_of(subject), len(statuses) > 1 and not subject.is_combined
    if subject.is_combined:
        verdict, others = headline(subject), [*across_scenarios.apart(statuses, subject)]
    else:
        verdict, *others = across_scenarios.verdicts(statuses)
    name = quoted([subject.found.name])
    is_alike = len({sentences.amounts(facts_of(each)) for each in statuses}) == 1
    where = f" in the scenario {name}" if is_one_of_several and not is_alike else ""
    if where and across_scenarios.is_most_hopeful(statuses, subject):
        where = f" in the most hopeful scenario, {name}"
    others += across_scenarios.lower_limits(statuses, subject)
    if findings.combined:
        others.insert(0, across_scenarios.weighing(findings.combined, subject.is_combined))
    risk, action = [*sentences.objective_and_risk(subject, facts)], [*sentences.action(facts)]
    if is_one_of_several:  # the cut is then of that scenario alone
        risk, action = [f"What follows is for {name}.", *risk, *action], []
    doubts = [*warnings_of(findings)]
    return Sheet(
        failures=[each for each in doubts if each.has_failed],
        lead=f"{verdict} {sentences.amounts(facts, where)}",
        sequel=" ".join([*sentences.reasons(facts), *action, *others]),
        warnings=[each for each in doubts if not each.has_failed],
        risk=" ".join(risk),
        stock=" ".join([sentences.growth(subject.found), *sentences.basis(subject)]),
        footnote=" ".join([*_provenance(findings), *other_warnings(findings)]),
    )


def sheet_text(findings: Findings) -> str:
    """Page one without its table, and then what lies behind its warnings."""
    words = sheet(findings)
    failures, warnings = (
        [f"{each.kind}: {each.gist}" for each in x] for x in (words.failures, words.warnings)
    )
    parts = *failures, words.lead, words.sequel, *warnings, words.risk, words.stock, words.footnote
    return "\n".join([findings.provenance.name, *filter(None, parts), *details(findings)])


def details(findings: Findings) -> Iterator[str]:
    """The figures and keys behind the failures and serious warnings, for the assessor."""
    for each in alerts(findings.checks, len(findings.scenarios)):
        yield from (f"Check: {detail}" for detail in each.details)


def _provenance(findings: Findings) -> Iterator[str]:
    if any(fit.is_users for fit in findings.fits):
        yield "The assessor fitted the model herself."
    elif not any(each.tables for each in findings.scenarios):
        yield "The advice rests on assumptions, untested against data."
