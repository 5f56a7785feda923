"""The result that users hold."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import xarray as xr

from bayesdolphin.files.archive import ARCHIVE
from bayesdolphin.report.assessment.first_page import sheet_html
from bayesdolphin.report.assessment.sheet.advice_text import sheet_text
from bayesdolphin.results import folder, overview, storage, summary_files
from bayesdolphin.results.findings.verdicts import Check
from bayesdolphin.workflows import result_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

REPORT, EXPORT, OUT_OF_DATE = "report.html", "export", "OUT-OF-DATE.txt"
DATA_FILES = (storage.FILE_NAME, "summary.json", "summary.csv")


class Result:
    """A finished assessment. Get one from `assess` or `open_result`."""

    def __init__(self, stored: storage.Stored) -> None:
        self._stored = stored

    @property
    def tree(self) -> xr.DataTree:
        """The draws, for ArviZ. The `posterior` group has dimensions chain, draw and scenario."""
        return self._stored.tree

    @property
    def checks(self) -> list[Check]:
        """Every check, each with a `name`, a `status` and a `message`."""
        return list(self._stored.findings.checks)

    def summary(self) -> pd.DataFrame:
        """Mean, sd, q05, median and q95 of each quantity, indexed by scenario and quantity."""
        rows = {
            (found.name, name): vars(estimate)
            for found in self._stored.findings.scenarios
            for name, estimate in found.quantities.items()
        }
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis(["scenario", "quantity"])
        return table[["mean", "sd", "q05", "median", "q95"]]

    def exceedance(self) -> pd.DataFrame:
        """The chance that bycatch exceeds each limit (columns) in each scenario (rows)."""
        scenarios = self._stored.findings.scenarios
        rows = [
            {x.key: x.exceedance.value for x in each.limits if x.exceedance} for each in scenarios
        ]
        return pd.DataFrame(
            rows, index=pd.Index([each.name for each in scenarios], name="scenario")
        )

    def advice(self) -> pd.DataFrame:
        """Each scenario's `lambda`, `bycatch`, `limit`, `cut`, `risk` and `verdict`.

        A row's bycatch and limit share a unit, which `attrs["units"]` gives by scenario: "animals"
        a year, or a "rate", which is a share of the stock a year.
        """
        return result_tables.advice(self._stored.findings)

    def sensitivities(self) -> pd.DataFrame:
        """The sensitivity and elasticity of lambda to each parameter, with 90% intervals."""
        return result_tables.sensitivities(self._stored.findings)

    def trajectory(self) -> pd.DataFrame:
        """The stock by scenario and year, in animals and as depletion, with 90% intervals."""
        return result_tables.trajectory(self._stored.findings)

    def impact(self) -> pd.DataFrame:
        """What effects cost the stock, by scenario and measure, with 90% intervals."""
        return result_tables.impact(self._stored.findings)

    def plot(self, name: str) -> "Figure":
        """One of the report's figures, such as "growth", "sensitivities" or "future".

        Raises:
            InputError: if no figure has that name, or this result does not have that figure.
        """
        from bayesdolphin.report.assessment.named_figures import figure  # slow to import

        return figure(self._stored, name)

    def save(self, directory: str | os.PathLike[str], *, report: bool = True) -> None:
        """Write posterior.nc, summary.json, summary.csv and, unless told not to, report.html."""
        write_result(Path(directory), output_files(self._stored, report))

    def report(self, path: str | os.PathLike[str] | None = None) -> str:
        """The report as HTML. It is also written to `path`, if that names a file or a folder."""
        page = report_page(self._stored)
        if path is not None:
            file = (
                Path(path)
                if Path(path).suffix.lower() in (".html", ".htm")
                else Path(path) / REPORT
            )
            folder.write(file.parent, {file.name: page.encode()})
        return page

    def export(self, directory: str | os.PathLike[str]) -> None:
        """Write advice.docx, tables.xlsx and figures/. A file that was edited is never replaced."""
        from bayesdolphin.workflows.exporting import export  # plotting is slow to import

        export(self._stored, Path(directory))

    def __repr__(self) -> str:
        return sheet_text(self._stored.findings)

    def _repr_html_(self) -> str:
        return sheet_html(self._stored.findings)


def open_result(directory: str | os.PathLike[str]) -> Result:
    """Open the result saved in a folder; its posterior.nc is all that is needed."""
    return Result(storage.read(Path(directory)))


def report_page(stored: storage.Stored) -> str:
    from bayesdolphin.report.assessment.page import assessment_page  # plotting is slow to import

    return assessment_page(stored)


def output_files(stored: storage.Stored, with_report: bool) -> dict[str, bytes | None]:
    """The files by name. An earlier report or archive would be stale, so None removes it."""
    findings = stored.findings
    files = {
        REPORT: report_page(stored).encode() if with_report else None,
        ARCHIVE: None,
        "summary.json": summary_files.strict_json(summary_files.summary_document(findings)),
        "summary.csv": summary_files.csv_bytes(
            summary_files.TIDY_COLUMNS, summary_files.tidy_rows(findings)
        ),
    }
    return files | {storage.FILE_NAME: storage.to_bytes(stored, files)}


def write_result(directory: Path, files: Mapping[str, bytes | None]) -> None:
    """Write the files. An export of other figures is then marked, since she may have edited it."""
    figures = (x for x in ("summary.json", overview.TABLE) if x in files)
    has_changed = not all(
        (directory / x).is_file() and (directory / x).read_bytes() == files[x] for x in figures
    )
    folder.write(directory, files)
    if has_changed and (directory / EXPORT / folder.LEDGER).is_file():
        words = (
            "These documents are of an earlier assessment. Export again to bring them up to date.\n"
        )
        folder.write(directory / EXPORT, {OUT_OF_DATE: words.encode()})
