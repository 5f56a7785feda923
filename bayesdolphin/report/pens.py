"""The colours and styles of lines. A scenario keeps its own, and nothing else borrows it."""

from dataclasses import dataclass
from typing import Literal

INK, GREY = "#1c2530", "#7a8591"
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#882255")
"""The scenarios': Okabe and Ito's, then two of Tol's, which are distinct to the colour-blind."""

_OTHERS = ("#117733", "#AA4499", "#999933", "#661100", "#44AA99", "#CC6677", "#555555", "#DDCC77")
_SYMBOLS = {"o": "●", "s": "■", "^": "▲", "D": "◆", "v": "▼", "<": "◀", ">": "▶", "X": "✖"}
_DASHES = {"-": "none", "--": "6 3", ":": "1.5 3", "-.": "7 2 1.5 2"}


@dataclass(frozen=True)
class Pen:
    """`dashes` and `marker` are in matplotlib's notation, and either may be empty."""

    colour: str
    dashes: str = "-"
    marker: str = ""
    shape: Literal["line", "bar"] = "line"

    @property
    def dash_array(self) -> str:
        return _DASHES[self.dashes]

    @property
    def symbol(self) -> str:
        return _SYMBOLS.get(self.marker, "")

    @property
    def as_dots(self) -> "Pen":
        return Pen(self.colour, "", self.marker or "o")

    @property
    def as_line(self) -> "Pen":
        return Pen(self.colour, self.dashes)

    @property
    def as_bar(self) -> "Pen":
        return Pen(self.colour, "", shape="bar")


def scenario_pen(number: int) -> Pen:
    """The pen of a scenario, by its place. After eight, the colours repeat with dashes."""
    round_, place = divmod(number, len(COLOURS))
    return Pen(COLOURS[place], ("-", "-.")[round_], list(_SYMBOLS)[place])


def other_pen(number: int) -> Pen:
    """The pen for one of up to eight things that are not scenarios, such as fleets."""
    return Pen(_OTHERS[number], list(_DASHES)[number % len(_DASHES)], list(_SYMBOLS)[number])


MOST_PENS = len(COLOURS)
AT_LIMIT, WEIGHED = Pen(_OTHERS[0], "-."), Pen(_OTHERS[1])
UNFISHED, OBJECTIVE, DATA = Pen(GREY, "--"), Pen(INK, ":"), Pen(INK, "", "o")
