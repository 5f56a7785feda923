"""The words of the first page: one sentence of advice, three answers, and the stock."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from bayesdolphin.basics.wording import listed, percent
from bayesdolphin.report.alerts import alerts, minor_warnings
from bayesdolphin.report.assessment.sheet import answers
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus, weighed_together
from bayesdolphin.report.assessment.sheet.impact_in_words import impact_in_words
from bayesdolphin.report.assessment.sheet.lead import lead
from bayesdolphin.report.assessment.sheet.stock_in_words import stock_in_words
from bayesdolphin.report.assessment.sheet.verdict_words import IN_BRIEF
from bayesdolphin.report.phrases import quoted, sentence_case
from bayesdolphin.results.findings.whole import Findings

_CHOICE = "How much risk to accept is the manager's choice."
_DEPENDS = "That depends on the scenario."


@dataclass(frozen=True)
class Answer:
    """One of the three questions, with its `verdict` in a few words and its `reasons`."""

    question: str
    verdict: str
    reasons: str


@dataclass(frozen=True)
class Sheet:
    """The first page's text. `lead` covers all scenarios, and `scope` says which the rest cover."""

    scope: str
    lead: str
    answers: list[Answer]
    stock: str
    footnote: str


def sheet(findings: Findings) -> Sheet:
    statuses, together = [BycatchStatus(x) for x in findings.scenarios], weighed_together(findings)
    subject = together or statuses[0]
    worst = max(statuses, key=lambda x: x.risk.value - x.allowed if x.risk else -1)
    verdicts = {x.verdict for x in statuses} - {None}
    limits = {x.limit.in_words for x in statuses if x.limit}

    def said(
        answer: Callable[[BycatchStatus], Iterator[str]], differs: bool, told: int
    ) -> list[str]:
        """The answer's sentences. If scenarios differ, `told` more follow about the riskiest."""
        own, other = [*answer(subject)] or ["It cannot be said."], [*answer(worst)][:told]
        if not differs:
            return own
        own = own if together else _placed(subject, own)
        return own if worst is subject else [*own, *_placed(worst, other)]

    too_high = [*answers.too_high(subject)]
    limit = said(answers.limit, len(limits) > 1, told=2)
    if len(verdicts) > 1:
        too_high[1:1] = [_verdicts_apart(statuses)]
        too_high[0] = too_high[0] if together else _DEPENDS
    if len(limits) > 1 and not together:
        limit.insert(0, _DEPENDS)
    three = {
        "Is bycatch too high?": too_high,
        "How sure is that?": said(answers.how_sure, len(verdicts) > 1 and not worst.is_exact, 1),
        "What limit follows?": limit,
    }
    notes = (_basis(findings), minor_warnings(findings.checks, len(statuses)), _CHOICE)
    return Sheet(
        " ".join(
            filter(
                None, [_scope(findings, together, len(verdicts) == 1), _fitted_by_user(findings)]
            )
        ),
        lead(statuses, together),
        [Answer(asked, gist, " ".join(rest)) for asked, (gist, *rest) in three.items()],
        " ".join([*stock_in_words(subject.found), *_impacts(statuses)]),
        " ".join(filter(None, notes)),
    )


def paragraphs(findings: Findings) -> list[str]:
    words = sheet(findings)
    answers = (f"{x.question} {x.verdict} {x.reasons}".strip() for x in words.answers)
    return [each for each in (words.lead, words.scope, *answers, words.stock) if each]


def sheet_text(findings: Findings) -> str:
    warnings = (
        " ".join([f"{x.kind}: {x.gist}", *x.details])
        for x in alerts(findings.checks, len(findings.scenarios))
    )
    return "\n".join([findings.provenance.name, *warnings, *paragraphs(findings)])


def _verdicts_apart(statuses: list[BycatchStatus]) -> str:
    names = {
        verdict: [x.found.name for x in statuses if x.verdict == verdict] for verdict in IN_BRIEF
    }
    *first, last = (f"{IN_BRIEF[verdict]} in {quoted(x)}" for verdict, x in names.items() if x)
    if first == [f"too high in {quoted(names['too_high'])}"] and names["within"]:
        last = f"not in {quoted(names['within'])}"
    return f"It is {', '.join(first)}, and {last}."


def _impacts(statuses: list[BycatchStatus]) -> Iterator[str]:
    """Of the scenario in which effects do most harm. The section on effects has them all."""
    struck = [(x.largest_fall.median, each) for each in statuses if (x := each.found.impact)]
    if struck:
        _, worst = max(struck, key=lambda pair: np.nan_to_num(pair[0]))
        yield from impact_in_words(worst, is_placed=len(statuses) > 1)


def _placed(status: BycatchStatus, sentences: list[str]) -> list[str]:
    first = [f"{sentence_case(status.where)}, {x[0].lower()}{x[1:]}" for x in sentences[:1]]
    return [*first, *sentences[1:]]


def _scope(findings: Findings, together: BycatchStatus | None, is_agreed: bool) -> str:
    first, *others = findings.scenarios
    if not others:
        return ""
    if together and findings.combined:
        shares = [f'"{name}" {percent(x, 0)}' for name, x in findings.combined.weights.items()]
        parts = [f"The answers weigh the scenarios together: {listed(shares)}."]
    else:
        parts = [f"Where no scenario is named, the words below are about {quoted([first.name])}."]
    if findings.combined and not together:
        parts.append("The weighted scenarios have different aims or units, and no common limit.")
    if pooled := [each.name for each in findings.scenarios if each.under_hypotheses]:
        verb = "are each" if pooled[1:] else "is"
        parts.append(f"{quoted(pooled)} {verb} tried under all of those, and weighed likewise.")
    parts += _uneven_growth(findings)
    if is_agreed and all(
        BycatchStatus(x).verdict not in (None, "unknown") for x in findings.scenarios
    ):
        parts.append("All scenarios agree on whether bycatch is too high.")
    return " ".join(parts)


def _uneven_growth(findings: Findings) -> Iterator[str]:
    """A prior on growth may bear on scenarios unequally, which their inputs do not show."""
    growth = findings.scenarios[0].quantities["lambda"]
    uses = [(x, x.known_growth.use) for x in findings.scenarios if x.known_growth]
    if keeping := [
        x.name for x, use in uses if use == "first" and x.quantities["lambda"] != growth
    ]:
        yield (
            f"The prior on growth is held against the first scenario only. So {quoted(keeping)} "
            "would get other figures if assessed alone."
        )
    held = [x.name for x, use in uses if use != "set_aside"]
    if 0 < len(held) < len(uses):
        yield (
            f"The prior on growth rules out life histories only in {quoted(held)}, and is set "
            "aside in the rest. So they are not compared like for like."
        )


def _fitted_by_user(findings: Findings) -> str:
    if any(fit.is_users for fit in findings.fits):
        return (
            "The assessor fitted the model herself, and may have added data or assumptions to it."
        )
    return ""


def _basis(findings: Findings) -> str:
    fitted = dict.fromkeys(name for fit in findings.fits if fit.convergence for name in fit.data)
    if any(x.key == "bycatch.strandings" for each in findings.scenarios for x in each.tables):
        fitted["strandings"] = None  # they need no sampler
    if fitted:
        return f"The results rest on data on {listed(list(fitted))}, and otherwise on assumptions."
    if _fitted_by_user(findings):
        return ""
    return "The results rest on the stated assumptions alone, and were not tested against data."
