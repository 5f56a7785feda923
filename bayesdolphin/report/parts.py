"""What the pages and the Word document are made of. Each part holds plain text."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import TYPE_CHECKING, ClassVar, Literal, Protocol, TypeAlias

from bayesdolphin.report.pens import Pen
from bayesdolphin.results.findings.verdicts import Status

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ABSENT = "-"


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class ShownTable:
    """In any cell, lines after the first are set smaller.

    Attributes:
        is_words: whether the cells are prose, and not numbers.
        groups: for each column, the head that it shares with its neighbours, if any.
        colours: of the scenario in each row, if the rows are scenarios.
        links: the address that each row's first cell leads to, on a page; or "" for none.
        title: what a numbered caption calls it; by default, the heading that it stands under.
    """

    caption: str
    header: list[str]
    rows: list[list[str]]
    is_words: bool = False
    groups: list[str] = field(default_factory=list)
    colours: tuple[str, ...] = ()
    title: str = ""
    links: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, caption: str, columns: Iterable["ShownColumn"], colours: tuple[str, ...] = ()
    ) -> "ShownTable":
        """A table of those columns that have something in them."""
        kept = [each for each in columns if set(each.cells) != {ABSENT}]
        rows = [list(row) for row in zip(*(each.cells for each in kept), strict=True)]
        groups = [each.group for each in kept] if any(each.group for each in kept) else []
        return cls(caption, [each.head for each in kept], rows, groups=groups, colours=colours)

    @property
    def spans(self) -> list[tuple[str, int]]:
        """Each head that stands over a group of columns, with the number of columns under it."""
        return [(group, len(list(run))) for group, run in groupby(self.groups)]

    @property
    def full_heads(self) -> list[str]:
        """Heads that can be read without the row of groups."""
        groups = self.groups or [""] * len(self.header)
        return [f"{a} {b}".strip() for a, b in zip(groups, self.header, strict=True)]


@dataclass(frozen=True)
class ShownColumn:
    head: str
    cells: list[str]
    group: str = ""


Key: TypeAlias = list[tuple[Pen, str]]


@dataclass(frozen=True)
class Image:
    """A figure that stands alone, with its legend inside. Its size is in inches."""

    png: bytes
    svg: bytes
    width: float
    height: float


class Drawing(Protocol):
    """A figure that is not yet rendered, so that only the form that is asked for costs time."""

    def for_page(self) -> str: ...

    def with_legend(self, key: Key) -> Image: ...

    def as_figure(self, key: Key) -> "Figure": ...


@dataclass(frozen=True)
class Picture:
    """A figure. On a page, its key is set beside it, where long names can wrap."""

    drawing: Drawing
    caption: str
    key: Key = field(default_factory=list)
    is_wide: bool = False

    def source(self) -> str:
        """The picture for a page: a data address, or the SVG itself if a slider moves its parts."""
        return self.drawing.for_page()

    def image(self) -> Image:
        return self.drawing.with_legend(self.key)

    def figure(self) -> "Figure":
        """The figure itself, with its legend inside. The picture is not to be used after this."""
        return self.drawing.as_figure(self.key)


@dataclass(frozen=True)
class Remark:
    """A paragraph that is set apart from plain ones."""

    text: str
    role: Literal["lead", "sequel", "note"] = "note"

    def __bool__(self) -> bool:
        return bool(self.text)


@dataclass(frozen=True)
class Alert:
    """A failure or a serious warning: a `gist` for the manager, and `details` for the assessor."""

    has_failed: bool
    gist: str
    details: list[str]
    heading: str = ""

    @property
    def kind(self) -> str:
        return self.heading or ("Failed check" if self.has_failed else "Warning")


@dataclass(frozen=True)
class Beside:
    """Paragraphs, and the picture that stands beside them."""

    paragraphs: list[str]
    picture: Picture | None


@dataclass(frozen=True)
class Bullets:
    entries: list[str]

    def __bool__(self) -> bool:
        return bool(self.entries)


@dataclass(frozen=True)
class Glossary:
    meanings: dict[str, str]


@dataclass(frozen=True)
class Verbatim:
    text: str


@dataclass(frozen=True)
class VerdictRow:
    status: Status
    verdict: str
    check: str
    finding: str


@dataclass(frozen=True)
class VerdictTable:
    HEADER: ClassVar = ("Verdict", "Finding")

    rows: list[VerdictRow]

    def __bool__(self) -> bool:
        return bool(self.rows)


@dataclass(frozen=True)
class Slider:
    """On paper, it stands still at its `start`. Its pictures' SVG holds no text of the user's.

    Attributes:
        label: the words before the amount.
        texts: for each level of bycatch, its amount and then a reading under each of the `heads`.
        shifts: how far each level lies from the one at the `start`, in the first picture.
        steps: for each level, the nearest of those whose path is drawn.
    """

    label: str
    heads: list[str]
    texts: list[list[str]]
    shifts: list[float]
    steps: list[int]
    start: int
    pictures: list[Picture]
    note: str


@dataclass(frozen=True)
class Panel:
    """One scenario's options and slider. `scope` ends the captions of the slider's pictures."""

    scenario: str
    runs: list["Run"]
    slider: Slider | None
    scope: str


@dataclass(frozen=True)
class Panels:
    """The scenarios' panels. A screen shows the one that the reader picks, and paper shows all."""

    opening: str
    panels: list[Panel]

    def __bool__(self) -> bool:
        return bool(self.panels)


@dataclass(frozen=True)
class Fold:
    """What only a reviewer needs. It is closed on the screen, and open on paper."""

    title: str
    runs: list["Run"]

    def __bool__(self) -> bool:
        return bool(self.runs)


Prose: TypeAlias = Heading | str | Remark | Alert | Beside | Bullets | Glossary | Verbatim
Part: TypeAlias = Prose | ShownTable | VerdictTable | Picture | Panels | Fold | None
Run: TypeAlias = tuple[str, list[Part]]


@dataclass(frozen=True)
class Section:
    """A titled part of the report. One with an `anchor` is listed in the page's menu."""

    title: str
    runs: list[Run]
    anchor: str = ""

    def __bool__(self) -> bool:
        return bool(self.runs)


@dataclass(frozen=True)
class Outline:
    """A whole report. Each section is drawn as it is reached, so they can be read only once.

    Attributes:
        is_paged: whether each section is to start a page of a document.
    """

    title: str
    subtitle: str
    first_page: Section
    sections: Iterator[Section]
    is_paged: bool = False


def laid_out(parts: Iterable[Part]) -> list[Run]:
    """Runs of parts of one kind, by the name of that kind."""
    return [(kind.__name__, list(run)) for kind, run in groupby(filter(None, parts), type)]


def folded(title: str, parts: Iterable[Part]) -> Fold:
    return Fold(title, laid_out(parts))


def titled(title: str, anchor: str, parts: Iterable[Part]) -> Section:
    return Section(title, laid_out(parts), anchor)


def headed(title: str, parts: Iterable[Part]) -> list[Part]:
    """The parts under a heading, or nothing if there are none."""
    present: list[Part] = list(filter(None, parts))
    return [Heading(title), *present] if present else []
