"""A figure as the content of a file: bare for a page, or with its legend to stand alone."""

import base64
import io
from typing import Any

from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from bayesdolphin.report.legends import add_legend
from bayesdolphin.report.lettering import use_fonts_with_every_letter
from bayesdolphin.report.parts import Image, Key

SVG, PNG = "image/svg+xml", "image/png"
_DOTS_PER_INCH = 200


def as_svg(figure: Figure, frame: Bbox | None = None) -> bytes:
    unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    return _saved(figure, format="svg", metadata=unsigned, bbox_inches=frame)


def as_png(figure: Figure, dots_per_inch: int, frame: Bbox | None = None) -> bytes:
    return _saved(figure, format="png", dpi=dots_per_inch, bbox_inches=frame)


def standing_alone(figure: Figure, key: Key) -> Image:
    """The figure as PNG and SVG, in a frame that holds its legend and all its labels."""
    legend = add_legend(figure, key) if key else None
    use_fonts_with_every_letter(figure)
    settle_layout(figure)
    frame = Bbox.union([figure.bbox_inches, figure.get_tightbbox().padded(0.04)])
    png, svg = as_png(figure, _DOTS_PER_INCH, frame), as_svg(figure, frame)
    if legend:
        legend.remove()
    return Image(png, svg, frame.width, frame.height)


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
