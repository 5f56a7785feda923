"""Each what-if under every hypothesis."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import percent
from bayesdolphin.report.assessment.limit_names import deaths, limit_name
from bayesdolphin.report.assessment.sheet.bycatch_status import BycatchStatus, weighed_together
from bayesdolphin.report.parts import ABSENT, Part, ShownTable, folded
from bayesdolphin.report.phrases import how_likely, quoted
from bayesdolphin.results.findings.projections import Limit
from bayesdolphin.results.findings.spans import Chance
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings


def section(findings: Findings) -> Iterator[Part]:
    what_ifs = [each for each in findings.scenarios if each.under_hypotheses]
    if what_ifs:
        names = quoted(each.name for each in what_ifs)
        yield (
            f"The figures for {names} are pooled over all the weighted scenarios, by their weights."
        )
        yield folded("Each what-if under each weighted scenario", [_table(findings, what_ifs)])


def _table(findings: Findings, what_ifs: list[ScenarioFindings]) -> ShownTable:
    rivals = [BycatchStatus(x) for x in findings.scenarios if x.weight]
    together = weighed_together(findings)
    rows = [["With no change", *map(_own, rivals), _own(together) if together else ABSENT]]
    for status in map(BycatchStatus, what_ifs):
        under = {each.hypothesis: each for each in status.found.under_hypotheses}
        own = (under[each.found.name] for each in rivals)
        cells = [_cell(status, each.risk, each.limit) for each in own]
        rows.append([status.found.name, *cells, _own(status)])
    heads = [f"{x.found.name}\nweight {percent(x.found.weight or 0, 0)}" for x in rivals]
    first = what_ifs[0]
    caption = "The risk of missing the objective, and under it the limit, were each scenario true."
    if first.outlook is None:
        caption = (
            f"The chance that {deaths([first])} is above {limit_name(first.main_limit)}, were "
            "each scenario true."
        )
    caption += " The last column pools their draws."
    return ShownTable(caption, ["What-if", *heads, "Weighed together"], rows, title="What-ifs")


def _own(status: BycatchStatus) -> str:
    return _cell(status, status.risk, status.found.advised_bycatch)


def _cell(status: BycatchStatus, risk: Chance | None, limit: Limit | None) -> str:
    chance = how_likely(status.found, risk, True, status.allowed)
    if limit is None:
        return chance
    return f"{chance}\n{f'limit {limit.in_words}' if limit.value else 'none is safe'}"
