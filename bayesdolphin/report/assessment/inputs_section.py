"""What went in: each prior beside its posterior, the data with their fit, and the receipts."""

from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import listed
from bayesdolphin.report.assessment.known_when import calendar_picture
from bayesdolphin.report.assessment.plotted_result import PlottedFit, PlottedResult, PlottedScenario
from bayesdolphin.report.canvas import Plot
from bayesdolphin.report.parts import ABSENT, Part, Picture, ShownColumn, ShownTable, folded, headed
from bayesdolphin.report.pens import DATA, GREY, INK, Pen
from bayesdolphin.report.phrases import INTERVALS, SHADES, interval
from bayesdolphin.report.receipts import receipts
from bayesdolphin.results.findings.fits import DataPanel, Input, Series
from bayesdolphin.results.findings.whole import Findings, ScenarioFindings

_SPAN_FOR_LOG_AXIS = 50
_PRIOR = Pen(GREY, "--")


def section(result: PlottedResult) -> Iterator[Part]:
    reference, *others = result.scenarios
    yield (
        "Each input starts as an assumption, called its prior. Where data bear on it, they narrow "
        "or move it, and the result is called its posterior."
    )
    yield " ".join(_basis(result.stored.findings))
    rows = [_row(each) for each in _all_inputs(reference.found)]
    yield _inputs_table(f"The inputs.{result.only_in(reference)} {INTERVALS}", rows)
    yield from headed("What is known when", [calendar_picture(result)])
    yield from headed("What the data changed", _priors_and_posteriors(result))
    yield from headed("The data, and how well they are fitted", _fits(result))
    yield folded("Where the other scenarios' inputs differ", [_differences(reference, others)])
    notes = [note for each in result.scenarios for note in each.found.tables]
    yield folded("How each table was read", receipts(notes))


def _basis(findings: Findings) -> Iterator[str]:
    fitted = dict.fromkeys(name for fit in findings.fits if fit.convergence for name in fit.data)
    if any(x.key == "bycatch.strandings" for each in findings.scenarios for x in each.tables):
        fitted["strandings"] = None  # they need no sampler
    if fitted:
        yield f"The results rest on data on {listed(list(fitted))}, and otherwise on assumptions."
    if any(fit.is_users for fit in findings.fits):
        yield "The assessor fitted the model herself, and may have added data or assumptions to it."
    elif not fitted:
        yield "The results rest on the stated assumptions alone, and were not tested against data."


def _all_inputs(found: ScenarioFindings) -> list[Input]:
    return [*found.inputs, *found.life_table_weights]


def _row(each: Input) -> list[str]:
    is_weight = each.name == "life_table_weight"
    return [
        f"Weight in the mix of life tables: {each.label}"
        if is_weight
        else f"{each.label}\n{each.key}",
        each.as_shown,
        interval(each.prior),
        interval(each.posterior),
    ]


def _inputs_table(
    caption: str, rows: list[list[str]], scenarios: list[str] | None = None
) -> ShownTable:
    heads = ("Input", "Stated as", "Before the data (prior)", "After the data (posterior)")
    first, *rest = (ShownColumn(head, [row[i] for row in rows]) for i, head in enumerate(heads))
    return ShownTable.of(
        caption, [first, *([ShownColumn("Scenario", scenarios)] if scenarios else []), *rest]
    )


def _differences(reference: PlottedScenario, others: list[PlottedScenario]) -> ShownTable | None:
    first, names, rows = reference.found, list[str](), []
    for found in (each.found for each in others):
        described = {each.key for each in found.inputs}
        rows += [_row(each) for each in _all_inputs(found) if each not in _all_inputs(first)]
        rows += [
            [key, found.settings.get(key, "not used"), ABSENT, ABSENT]
            for key in {**first.settings, **found.settings}
            if key not in described and found.settings.get(key) != first.settings.get(key)
        ]
        names += [found.name] * (len(rows) - len(names))
    return _inputs_table(INTERVALS, rows, names) if rows else None


def _priors_and_posteriors(result: PlottedResult) -> Iterator[Picture]:
    """One figure for each input, with a line for each fit that has it."""
    fitted: dict[str, list[tuple[PlottedFit, Input, int]]] = {}
    for fit in (each for each in result.fits if "prior" in each.groups):
        inputs = [
            each for each in _all_inputs(fit.scenario.found) if each.name in fit.groups["prior"]
        ]
        for place, each in enumerate(inputs):
            entry = sum(earlier.name == each.name for earlier in inputs[:place])
            fitted.setdefault(each.label, []).append((fit, each, entry))
    return map(_prior_and_posterior, fitted.values())


def _prior_and_posterior(fitted: list[tuple[PlottedFit, Input, int]]) -> Picture:
    first = fitted[0][1]
    is_wide = all(x.prior.q05 > 0 and "normal(mean 0" not in x.stated_as for _, x, _ in fitted)
    is_wide &= first.prior.q95 > _SPAN_FOR_LOG_AXIS * first.prior.q05 and bool(first.key)
    label = first.label if first.key else f"Weight of the life table {first.label}"
    plot = Plot(f"{label} (log10)" if is_wide else label, "How likely", height=1.9)
    for fit, each, entry in fitted:
        prior, posterior = (_draws(fit, group, each, entry) for group in ("prior", "posterior"))
        if is_wide:
            prior, posterior = (np.log10(np.maximum(x, 1e-300)) for x in (prior, posterior))
        pen, whose = fit.scenario.pen, f": {fit.scenario.label}" if len(fitted) > 1 else ""
        if each is first:
            plot.density(prior, _PRIOR, "Before the data")
        elif each.prior != first.prior:
            plot.density(prior, Pen(pen.colour, "--"), f"Before the data{whose}")
        plot.density(posterior, pen.as_line, f"After the data{whose}")
    return plot.picture(f"{label}, before and after the data.")


def _draws(fit: PlottedFit, group: str, of: Input, entry: int) -> np.ndarray:
    draws = np.asarray(fit.groups[group][of.name])
    draws = draws.reshape(draws.shape[0] * draws.shape[1], -1)
    return draws[:, entry] / (draws.sum(axis=-1) if of.name == "life_table_weight" else 1)


def _fits(result: PlottedResult) -> Iterator[Picture]:
    """A figure for each data set with all the fits to it, and then one for each yearly series."""
    panels: dict[object, list[tuple[PlottedScenario, DataPanel]]] = {}
    series: dict[str, list[tuple[PlottedScenario, Series]]] = {}
    for fit in result.fits:
        for panel in fit.found.panels:
            data = panel.name, tuple(panel.expected.x), tuple(panel.observed)
            panels.setdefault(data, []).append((fit.scenario, panel))
        for each in fit.found.series:
            series.setdefault(each.label, []).append((fit.scenario, each))
    yield from (_data_and_fit(result, fits) for fits in panels.values())
    yield from map(_yearly, series.values())


def _data_and_fit(result: PlottedResult, fits: list[tuple[PlottedScenario, DataPanel]]) -> Picture:
    (scenario, panel), is_shared = fits[0], len(fits) > 1
    plot, x = Plot(panel.x_label, panel.y_label), panel.predicted.x
    plot.axes.vlines(x, panel.predicted.q05, panel.predicted.q95, color=GREY, linewidth=1)
    plot.in_whole_years()
    for place, (each, its) in enumerate(fits, start=1):
        label = f"The fit: {each.label}" if is_shared else "The fit"
        if len(set(x)) > 1:
            plot.band(its.expected, each.pen.as_line, label)
        else:  # one point has no line, so each fit stands beside it
            beside, expected = np.array(x) + place, its.expected
            plot.axes.vlines(beside, expected.q05, expected.q95, color=each.pen.colour)
            plot.line(beside, expected.median, each.pen.as_dots, label)
            plot.axes.set(xlim=(x[0] - 1, x[0] + place + 1), xticks=x[:1] if panel.x_label else [])
    plot.line(x, panel.observed, DATA, "The data")
    return plot.picture(
        f"{panel.title}. The fit is shown by its median and 90% interval. If the model is right, "
        "about nine in ten of the data lie on the grey upright lines"
        + (", which are the first fit's." if is_shared else f".{result.only_in(scenario)}")
    )


def _yearly(fits: list[tuple[PlottedScenario, Series]]) -> Picture:
    first = fits[0][1]
    plot = Plot("Year", first.label)
    for each, series in fits:
        plot.band(
            series.band, each.pen.as_line, each.label if len(fits) > 1 else "From all the data"
        )
    for peel in first.peels:
        years = first.band.x[: len(peel)]
        plot.line(years, peel, Pen(INK, "--"), "With later surveys withheld").set(linewidth=0.8)
        plot.line(years[-1], peel[-1], DATA)
    plot.axes.set_ylim(bottom=0)
    plot.in_whole_years()
    plot.in_animals("y")
    return plot.picture(f"{first.label} by year, as estimated. {SHADES}")
