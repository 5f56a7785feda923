"""How a table's width is shared among its columns, which Word and LibreOffice then both keep."""

import numpy as np

from bayesdolphin.report.lettering import breadth
from bayesdolphin.report.parts import ShownTable

_LETTER, _SMALL_LETTER, _BOLD_LETTER = 1.55, 1.3, 1.7
"""Generous widths, in millimetres."""
_SPARE = 0.7
"""Of a letter. A short word such as "PBR" may have none but wide ones."""
_SHORT_LINE = 26
_LONGEST_WORD = 32
_SWATCH = 3.0


def column_widths(content: ShownTable, total: float, margins: float) -> list[float]:
    """The width of each column, within the `total`.

    As far as there is space, first no word is broken, then no short line, and then no line.
    """
    columns = zip(content.header, *content.rows, strict=True)
    needs = margins + np.array([_needs(head, cells) for head, *cells in columns]).T
    needs[:, 0] += _SWATCH if content.colours else 0
    stages = np.array([0 * needs[0], *needs, needs[-1] * (1 + total / needs[-1].sum())])
    return [float(np.interp(total, stages.sum(axis=1), column)) for column in stages.T]


def _needs(head: str, cells: list[str]) -> tuple[float, float, float]:
    lines = [
        (line, _SMALL_LETTER if number else _LETTER)
        for cell in cells
        for number, line in enumerate(cell.split("\n"))
    ]
    words = max(
        min(breadth(word) + _SPARE, _LONGEST_WORD) * letter
        for line, letter in [(head, _BOLD_LETTER), *lines]
        for word in line.split(" ")
    )
    short = max([words, *(min(breadth(line), _SHORT_LINE) * letter for line, letter in lines)])
    whole = max([short, breadth(head) * _BOLD_LETTER / 2, *(breadth(x) * w for x, w in lines)])
    return words, short, whole
