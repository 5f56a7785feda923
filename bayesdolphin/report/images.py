"""A finished figure: bare for a page, or with its legend to stand alone in a file or a notebook."""

import base64
import io
from typing import Any

from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, BboxTransformFrom, BboxTransformTo

from bayesdolphin.report.legends import ANCHOR, add_legend
from bayesdolphin.report.lettering import printable, use_fonts_with_every_letter
from bayesdolphin.report.parts import Image, Key

SVG, PNG = "image/svg+xml", "image/png"
_DOTS_PER_INCH = 200


class NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return _saved(self, format="png")


def as_svg(figure: Figure, frame: Bbox | None = None) -> bytes:
    unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    svg = _saved(figure, format="svg", metadata=unsigned, bbox_inches=frame)
    return printable(svg.decode()).encode()


def as_png(figure: Figure, dots_per_inch: int, frame: Bbox | None = None) -> bytes:
    return _saved(figure, format="png", dpi=dots_per_inch, bbox_inches=frame)


def standing_alone(figure: Figure, key: Key) -> Image:
    """The figure as PNG and SVG, in a frame that holds its legend and all its labels."""
    legend = add_legend(figure, key) if key else None
    frame = _whole_frame(figure)
    png, svg = as_png(figure, _DOTS_PER_INCH, frame), as_svg(figure, frame)
    if legend:
        legend.remove()
    return Image(png, svg, frame.width, frame.height)


def enlarged_to_fit(figure: Figure, key: Key) -> Figure:
    """The same figure with its legend, enlarged until its edges hold that and all its labels."""
    legend = add_legend(figure, key) if key else None
    frame, before = _whole_frame(figure), figure.bbox_inches.frozen()
    moved = BboxTransformTo(before) + BboxTransformFrom(frame)
    figure.set_size_inches(frame.width, frame.height)
    for axes in figure.axes:
        axes.set_position(axes.get_position().transformed(moved))
        axes.set_in_layout(True)  # `set_position` takes it out of any layout that the user asks for
    for text in figure.texts:
        text.set_position(tuple(moved.transform(text.get_position())))
    if legend:
        legend.set_bbox_to_anchor(tuple(moved.transform(ANCHOR)))
    return figure


def _whole_frame(figure: Figure) -> Bbox:
    """The box in inches that holds all of the figure, once its fonts and layout are settled."""
    use_fonts_with_every_letter(figure)
    settle_layout(figure)
    return Bbox.union([figure.bbox_inches, figure.get_tightbbox().padded(0.04)])


def settle_layout(figure: Figure) -> None:
    """Lay the figure out and fix it so, since it would otherwise be drawn twice at every save."""
    if layout := figure.get_layout_engine():
        layout.execute(figure)
        figure.set_layout_engine(None)


def data_address(content: bytes, media: str) -> str:
    return f"data:{media};base64,{base64.b64encode(content).decode()}"


def _saved(figure: Figure, **options: Any) -> bytes:
    figure.savefig(content := io.BytesIO(), **options)
    return content.getvalue()
