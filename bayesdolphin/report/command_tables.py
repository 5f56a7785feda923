"""The tables that `check` and `compare` print."""

from collections.abc import Iterator

from bayesdolphin.report.parts import ShownTable
from bayesdolphin.report.phrases import INTERVALS, interval
from bayesdolphin.results.comparison import ScenarioComparison
from bayesdolphin.results.findings.fits import Input


def prior_table(scenario: str, inputs: list[Input], is_reference: bool) -> ShownTable:
    return ShownTable(
        "These are the assumptions (priors), with any impossible values cut off."
        if is_reference
        else "Only the values that differ from the first scenario's are shown.",
        [scenario, "Stated as", "Median (90% interval)"],
        [[x.key, x.as_shown, interval(x.prior)] for x in inputs],
    )


def comparison_tables(compared: list[ScenarioComparison], runs: list[str]) -> Iterator[ShownTable]:
    for each in compared:
        changed = "These inputs changed." if each.inputs else "The inputs are the same."
        yield ShownTable(
            changed, [f"{each.name}: inputs", *runs], [[x.label, *x.cells] for x in each.inputs]
        )
        yield ShownTable(
            f"{INTERVALS} A star marks a change that is too large to come from the random draws.",
            [f"{each.name}: advice", *runs],
            [[f"{x.label} *" if x.differs else x.label, *x.cells] for x in each.advice],
        )
