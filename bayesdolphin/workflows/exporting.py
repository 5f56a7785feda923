"""Exporting a result as a document, a workbook and figures."""

from dataclasses import replace
from pathlib import Path

from bayesdolphin.report.assessment.page import advice_section, outline
from bayesdolphin.report.canvas import house_style
from bayesdolphin.report.export.gallery import Gallery
from bayesdolphin.report.export.word.document import document
from bayesdolphin.report.export.workbook.book import workbook
from bayesdolphin.report.stocks import page as stocks_page
from bayesdolphin.results import folder, storage
from bayesdolphin.results.overview import Overview
from bayesdolphin.results.storage import Stored
from bayesdolphin.workflows.result import OUT_OF_DATE

DOCUMENT, WORKBOOK, FIGURES = "advice.docx", "tables.xlsx", "figures"


def export(stored: Stored, out: Path) -> None:
    folder.require_writable(out, [DOCUMENT, WORKBOOK])
    folder.write(out, {**exported_files(stored), OUT_OF_DATE: None}, renewing=FIGURES)


def export_stocks(overview: Overview, directory: Path, out: Path) -> None:
    """One document, with the stocks' table and then each one's first page, and its figures."""
    folder.require_writable(out, [DOCUMENT])
    with house_style():
        whole = stocks_page.outline(
            overview, lambda x, _: advice_section(storage.read(directory / x.listed.folder))
        )
        advice = document(replace(whole, is_paged=True), gallery := Gallery())
    folder.write(
        out,
        {DOCUMENT: advice, WORKBOOK: None, OUT_OF_DATE: None, **_figures(gallery)},
        renewing=FIGURES,
    )


def exported_files(stored: Stored) -> dict[str, bytes]:
    advice = advice_document(stored, gallery := Gallery())
    return {DOCUMENT: advice, WORKBOOK: tables_workbook(stored), **_figures(gallery)}


def _figures(gallery: Gallery) -> dict[str, bytes]:
    return {f"{FIGURES}/{name}": content for name, content in gallery.files().items()}


def advice_document(stored: Stored, gallery: Gallery | None = None) -> bytes:
    with house_style():
        return document(outline(stored), gallery or Gallery())


def tables_workbook(stored: Stored) -> bytes:
    return workbook(stored.findings)
