"""The tables of `check` and `compare`."""

from dataclasses import replace

from bayesdolphin.report.alerts import alerts
from bayesdolphin.report.assessment.sheet.doubts import warnings_of
from bayesdolphin.report.parts import Outline, Part, ShownTable, folded, headed, titled
from bayesdolphin.report.phrases import INTERVALS, interval
from bayesdolphin.results.comparison import Row, ScenarioComparison
from bayesdolphin.results.findings.fits import Input
from bayesdolphin.results.findings.whole import Findings


def prior_table(scenario: str, inputs: list[Input], is_reference: bool) -> ShownTable:
    return ShownTable(
        "These are the assumptions (priors), with any impossible values cut off."
        if is_reference
        else "Only the values that differ from the first scenario's are shown.",
        [scenario, "Stated as", "Median (90% interval)"],
        [[x.key, x.as_shown, interval(x.prior)] for x in inputs],
    )


_STARS = "A star marks a change that is too large to come from the random draws."


def advice_compared(compared: ScenarioComparison, runs: list[str]) -> ShownTable | None:
    return _rows(_STARS, [f"{compared.name}: advice", *runs], compared.advice)


def inputs_compared(compared: ScenarioComparison, runs: list[str]) -> ShownTable | None:
    rows = [replace(each, differs=False) for each in compared.inputs]
    return _rows("These inputs changed.", [f"{compared.name}: inputs", *runs], rows)


def others_compared(
    compared: ScenarioComparison, runs: list[str], only_changed: bool = False
) -> ShownTable | None:
    rows = [each for each in compared.others if each.differs or not only_changed]
    return _rows(f"{INTERVALS} {_STARS}", [f"{compared.name}: other figures", *runs], rows)


def _rows(caption: str, header: list[str], rows: list[Row]) -> ShownTable | None:
    cells = [[f"{x.label} *" if x.differs else x.label, *x.cells] for x in rows]
    return ShownTable(caption, header, cells) if cells else None


def comparison_outline(
    compared: list[ScenarioComparison], runs: list[tuple[str, Findings]]
) -> Outline:
    """The advice of each run, with all else folded under it."""
    names = [name for name, _ in runs]
    warnings = (headed(name, alerts(run.checks, len(run.scenarios))) for name, run in runs)
    parts: list[Part] = [
        *(advice_compared(each, names) for each in compared),
        *(
            replace(x, gist=f"{name}: {x.gist}")
            for name, run in runs
            for x in warnings_of(run)
            if x.has_failed
        ),
        "To find which change moved the advice most, run bayesdolphin bridge on the two files.",
        folded("The inputs that changed", (inputs_compared(each, names) for each in compared)),
        folded("The other figures", (others_compared(each, names) for each in compared)),
        folded("The warnings of each run", (part for each in warnings for part in each)),
    ]
    return Outline("Runs compared", ", ".join(names), titled("Advice", "", parts), iter(()))
