"""A picture's key, drawn into its figure."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bayesdolphin.report.lettering import wrapped
from bayesdolphin.report.parts import Key
from bayesdolphin.report.pens import Pen

ANCHOR = (0.5, 0)
"""Where the top of a legend hangs, as shares of the figure's width and height."""

_LETTERS_PER_INCH = 14.5
_HANDLE = 8  # letters, with the gaps on either side
_NARROWEST = 24


def add_legend(figure: Figure, key: Key) -> Legend:
    """Add a legend under the figure, in the number of columns that makes it shortest."""
    room = int(_LETTERS_PER_INCH * figure.get_figwidth())
    labels = [label for _, label in key]
    columns = min(range(1, max(room // _NARROWEST, 1) + 1), key=lambda n: _lines(labels, room, n))
    return figure.legend(
        [_handle(pen) for pen, _ in key],
        _fitted(labels, room, columns),
        loc="upper center",
        bbox_to_anchor=ANCHOR,
        ncols=columns,
        fontsize=9,
        frameon=False,
        borderaxespad=0,
        handlelength=2.4,
        columnspacing=1.2,
        labelspacing=0.3,
    )


def _fitted(labels: list[str], room: int, columns: int) -> list[str]:
    return [wrapped(label, room // columns - _HANDLE) for label in labels]


def _lines(labels: list[str], room: int, columns: int) -> int:
    """The number of lines of text in the legend's longest column."""
    lines = [label.count("\n") + 1 for label in _fitted(labels, room, columns)]
    return max(int(column.sum()) for column in np.array_split(lines, columns))


def _handle(pen: Pen) -> Artist:
    if pen.shape == "bar":
        return Patch(color=pen.colour)
    line = Line2D([], [], color=pen.colour, marker=pen.marker, markersize=4.5)
    line.update({"linestyle": pen.dashes})
    return line
