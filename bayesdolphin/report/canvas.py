"""How figures are drawn. They are both made and rendered within `house_style`."""

import contextlib
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from bayesdolphin.report.images import (
    SVG,
    NotebookFigure,
    as_svg,
    data_address,
    enlarged_to_fit,
    standing_alone,
)
from bayesdolphin.report.parts import Image, Key, Picture
from bayesdolphin.report.pens import Pen
from bayesdolphin.results.findings.spans import Band, Span

_STYLE = {
    "font.size": 10,
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.formatter.useoffset": False,
    "svg.fonttype": "none",  # the browser draws the text, in whatever script it is
    "svg.hashsalt": "bayesdolphin",
    "text.parse_math": False,
}
_LETTER = 0.082  # inches, at the size of the text
_MOST_POINTS = 300


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Apply the report's Matplotlib settings, and restore the user's afterwards."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        warnings.filterwarnings("ignore", "Matplotlib currently does not support")
        yield


class Plot:
    """One pair of axes. Whatever is drawn with a label goes into the picture's key."""

    def __init__(self, x_label: str, y_label: str, height: float = 3.0, width: float = 4.6) -> None:
        self.figure = NotebookFigure(figsize=(width, height))
        self.axes = self.figure.add_subplot(xlabel=_shortened(x_label, 52), ylabel=y_label)
        self.key: Key = []
        for axis in (self.axes.xaxis, self.axes.yaxis):
            axis.set_major_locator(MaxNLocator(int(1.2 * width), steps=[1, 2, 2.5, 5, 10]))

    @classmethod
    def of_rows(cls, x_label: str, rows: Sequence[str]) -> "Plot":
        """An empty plot with one labelled row for each name, and the first at the top."""
        plot = cls(x_label, "", height=0.8 + 0.36 * max(len(rows), 2))
        labels = [textwrap.fill(_shortened(row, 46), 24) for row in rows]
        plot.axes.set_yticks(range(len(rows)), labels, fontsize=9)
        plot.axes.set_ylim(len(rows) - 0.5, -0.5)
        plot.axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        return plot

    def name(self, pen: Pen, label: str) -> None:
        if label and (pen, label) not in self.key:
            self.key.append((pen, label))

    def line(self, x: Any, y: Any, pen: Pen, label: str = "") -> Artist:
        self.name(pen, label)
        return self.axes.plot(
            x, y, color=pen.colour, linestyle=pen.dashes, marker=pen.marker, markersize=4.5
        )[0]

    def band(self, band: Band, pen: Pen, label: str = "", scale: float = 1) -> list[Artist]:
        """The median as a line and the 90% interval as a shade, thinned if very long."""
        keep = np.linspace(0, len(band.x) - 1, min(len(band.x), _MOST_POINTS)).round().astype(int)
        low, median, high = (scale * np.array(y)[keep] for y in (band.q05, band.median, band.q95))
        x = np.array(band.x)[keep]
        shade = self.axes.fill_between(x, low, high, color=pen.colour, alpha=0.18, linewidth=0)
        return [shade, self.line(x, median, pen, label)]

    def interval(self, row: float, span: Span, pen: Pen, label: str = "", scale: float = 1) -> None:
        self.line([scale * span.q05, scale * span.q95], [row, row], Pen(pen.colour))
        self.line(scale * span.median, row, pen.as_dots, label)

    def level(self, y: float, pen: Pen, label: str = "") -> None:
        self.name(pen, label)
        self.axes.axhline(y, color=pen.colour, linestyle=pen.dashes, linewidth=1.2)

    def upright(self, x: float, pen: Pen, label: str = "") -> Artist:
        self.name(pen, label)
        return self.axes.axvline(x, color=pen.colour, linestyle=pen.dashes, linewidth=1.2)

    def density(self, draws: np.ndarray, pen: Pen, label: str = "") -> None:
        """A lightly smoothed histogram; a fixed value is an upright line."""
        low, high = np.quantile(draws, [0.001, 0.997])
        self.axes.set_yticks([])
        if high - low <= 1e-9 * abs(high):
            self.upright(low, pen, label)
            return
        counts, edges = np.histogram(draws, bins=50, range=(low, high))
        smooth = np.convolve(np.pad(counts, 2, "symmetric"), [1, 4, 6, 4, 1], "valid") / 16
        x, density = (edges[:-1] + edges[1:]) / 2, smooth / len(draws) / np.diff(edges)
        shade = self.axes.fill_between(x, density, color=pen.colour, alpha=0.12, linewidth=0)
        shade.sticky_edges.y.append(0)
        self.line(x, density, pen, label)

    def in_whole_years(self) -> None:
        self.axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))

    def in_animals(self, axis: str) -> None:
        getattr(self.axes, f"{axis}axis").set_major_formatter(StrMethodFormatter("{x:,.10g}"))

    def set_margins(self) -> None:
        """Set the margins from the labels' lengths, which spares drawing everything twice."""
        axis, (width, height) = self.axes.yaxis, self.figure.get_size_inches()
        labels = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
        letters = max((len(line) for label in labels for line in label.split("\n")), default=0)
        left = 0.16 + 0.24 * bool(self.axes.get_ylabel()) + _LETTER * letters
        self.figure.subplots_adjust(left / width, 0.5 / height, 1 - 0.25 / width, 1 - 0.1 / height)

    def svg(self) -> bytes:
        self.set_margins()
        return as_svg(self.figure)

    def for_page(self) -> str:
        return data_address(self.svg(), SVG)

    def with_legend(self, key: Key) -> Image:
        self.set_margins()
        return standing_alone(self.figure, key)

    def as_figure(self, key: Key) -> Figure:
        self.set_margins()
        return enlarged_to_fit(self.figure, key)

    def picture(self, caption: str) -> Picture:
        return Picture(self, caption, self.key, is_wide=self.figure.get_figwidth() > 6)


@dataclass(frozen=True)
class _Panelled:
    figure: Figure

    def for_page(self) -> str:
        return data_address(as_svg(self.figure), SVG)

    def with_legend(self, key: Key) -> Image:
        return standing_alone(self.figure, key)

    def as_figure(self, key: Key) -> Figure:
        return enlarged_to_fit(self.figure, key)


def wide_picture(figure: Figure, caption: str) -> Picture:
    """A full-width picture of a figure that has several panels and lays itself out."""
    return Picture(_Panelled(figure), caption, is_wide=True)


def _shortened(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"
