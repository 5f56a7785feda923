"""The verdict of every check, and the figures behind those of each fit."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from bayesdolphin.report.alerts import verdicts
from bayesdolphin.report.arviz_pictures import arviz_picture
from bayesdolphin.report.assessment.plotted_result import PlottedFit, PlottedResult, side_by_side
from bayesdolphin.report.parts import Part, ShownTable, folded
from bayesdolphin.report.pens import INK
from bayesdolphin.results.findings.fits import DataPanel

_MOST_RANKED = 3
_MOST_FITS = 6


def section(result: PlottedResult) -> Iterator[Part]:
    checks = result.stored.findings.checks
    yield verdicts([x for x in checks if x.status != "pass"]) or "No check found anything wrong."
    yield folded("The checks that passed", [verdicts([x for x in checks if x.status == "pass"])])
    yield folded("Whether the sampler worked (ArviZ's diagnostics)", _of_sampler(result))
    yield folded("How the priors and the data bear on each other", _of_priors(result))


def _of_sampler(result: PlottedResult) -> Iterator[Part]:
    sampled = [each for each in result.fits if each.found.convergence]
    for place, fit in enumerate(sampled):
        yield ShownTable(
            f"The fit to {fit.found.label}.{result.only_in(fit.scenario)} R-hat should be under "
            "1.01, and both effective sample sizes at least 400. A vector shows its worst entry. "
            f"It used {fit.found.settings}.",
            ["Parameter", "R-hat", "Effective draws (bulk)", "Effective draws (tail)"],
            [
                [x.name, f"{x.rhat:.3f}", f"{x.ess_bulk:,.0f}", f"{x.ess_tail:,.0f}"]
                for x in fit.found.convergence
            ],
        )
        if place < _MOST_FITS:
            note = result.only_in(fit.scenario)
            yield _ranks(fit, note)
            yield from (_predicted(fit, x, "posterior_predictive", note) for x in fit.found.panels)


def _ranks(fit: PlottedFit, note: str) -> Part:
    posterior = fit.groups["posterior"].to_dataset()
    by_mixing = sorted(fit.found.convergence, key=lambda each: each.ess_bulk)
    if not (
        names := [x.name for x in by_mixing if x.name in posterior and posterior[x.name].ndim == 2][
            :_MOST_RANKED
        ]
    ):
        return None
    caption = (
        f"Rank plots of the parameters that mixed worst in the fit to {fit.found.label}.{note} "
        "The chains' lines should stay close together. Any black dots mark where ArviZ's own test "
        "finds that they differ; the checks above rest on R-hat and the effective draws."
    )
    tree = xr.DataTree.from_dict({"posterior": posterior[names]})
    stats = {"ecdf_pit": {"n_simulations": _simulations(posterior.sizes["draw"])}}
    return arviz_picture("plot_rank", tree, caption, (8.4, 2.1), col_wrap=len(names), stats=stats)


def _simulations(draws_in_a_chain: int) -> int:
    """How many simulations ArviZ 0 should run for a rank plot's band, on which no check rests.

    Its own 1,000 take 7 s at 1,000 draws. Fewer move the band's width by up to a fifth, and short
    chains need them all.
    """
    return int(np.clip(100_000 // draws_in_a_chain, 100, 1000))


def _of_priors(result: PlottedResult) -> Iterator[Part]:
    yield from side_by_side(
        "How far each result moves when the fitted priors are given more weight and, below that, "
        "when the data are (power-scaling). Over 0.05 counts as sensitive. If both figures are "
        "over it, the priors and the data may conflict.",
        result.distinct(lambda x: x.power_scaling),
        lambda found: {x.label: f"{x.prior:.2f}\n{x.likelihood:.2f}" for x in found.power_scaling},
    )
    if scores := result.stored.findings.scores:
        yield ShownTable(
            "How well each scenario's model predicts an observation that is left out (PSIS-LOO). "
            "A higher score is better.",
            ["Scenario", "Data", "Score (ELPD)", "Difference from the best ± standard error"],
            [
                [
                    x.scenario,
                    x.data,
                    f"{x.elpd:.1f}",
                    f"{x.difference:.1f} ± {x.difference_error:.1f}",
                ]
                for x in scores
            ],
        )
    first_fits = {x.name: (fit, x) for fit in reversed(result.fits) for x in fit.found.panels}
    for fit, panel in first_fits.values():
        yield _predicted(fit, panel, "prior_predictive", result.only_in(fit.scenario))


def _predicted(fit: PlottedFit, panel: DataPanel, group: str, note: str) -> Part:
    names = {panel.name: "Number", f"{panel.name}_index": "Data point"}
    order = {"Data point": np.arange(1, len(panel.observed) + 1)}
    parts = {
        name: fit.groups[name].to_dataset()[[panel.name]].astype(float).rename(names)
        for name in (group, "observed_data")
    }
    source = "priors alone" if group == "prior_predictive" else "fitted model"
    return arviz_picture(
        "plot_ppc_interval",
        xr.DataTree.from_dict({name: x.assign_coords(order) for name, x in parts.items()}),
        f"{panel.title}: each data point, in order, beside the 50% and 90% intervals of data "
        f"simulated from the {source}.{note}",
        (4.6, 2.3),
        group=group,
        ci_kind="eti",
        ci_probs=(0.5, 0.9),
        point_estimate="median",
        visuals={"title": False, "observed_markers": {"color": INK}},
    )
