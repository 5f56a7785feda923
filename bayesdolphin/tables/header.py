"""Finding the wanted columns under a header."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from bayesdolphin.basics.errors import InputError, suggestion
from bayesdolphin.basics.faults import Key, Words, example, ignoring, write
from bayesdolphin.basics.wording import listed
from bayesdolphin.tables.cells import Cell, normalised
from bayesdolphin.tables.keys import TableFile

_STAND_INS = {
    "year": "; or, if all rows are of one year, " + example(set={"year": 2023}),
    "carcasses": "; or, if each row is one, " + write(set={"carcasses": 1}),
}


@dataclass(frozen=True)
class Column:
    """A column that a table may have, and the range of its numbers.

    Attributes:
        kind: a "year" or a "class" (such as 5-9) says what a row is about. An "amount" is a number
            that a total would add up.
        lookalikes: other headers that may mean this optional column. If there are any, they and
            headers such as "Count (n)" are asked about, not passed over.
    """

    name: str
    kind: Literal["year", "class", "amount", "number", "label"]
    required: bool = True
    low: float = 0
    high: float = 1e12
    lookalikes: tuple[str, ...] = ()


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else normalised(cell)


@dataclass(frozen=True)
class Wanted:
    """A kind of table's columns, under the headers that the user says hers have."""

    source: TableFile
    columns: Sequence[Column]

    def __post_init__(self) -> None:
        kinds, source = {each.name: each.kind for each in self.columns}, self.source
        faults = [
            Words(Key((key, name)), f" is not a column of this table. {suggestion(name, kinds)}")
            for key, names in (("columns", source.columns), ("set", source.set))
            for name in names
            if name not in kinds
        ]
        faults += [
            Words(
                Key(("columns", name)),
                " is a list, but only labels can be joined. Give one header.",
            )
            for name, headers in source.columns.items()
            if isinstance(headers, list)
            and len(headers) > 1
            and kinds.get(name, "label") != "label"
        ]
        if faults:
            raise InputError(*faults)

    @cached_property
    def headers(self) -> dict[str, list[str]]:
        """By column. A header that the user gives to one column is not sought for another."""
        named = {k: [x] if isinstance(x, str) else x for k, x in self.source.columns.items()}
        taken = [*self.source.ignore.columns, *(x for each in named.values() for x in each)]
        labels = set(map(normalised, taken))
        free = (x.name for x in self.columns if x.name not in labels)
        return {name: [name] for name in free} | named

    @cached_property
    def required(self) -> list[str]:
        needed = (x.name for x in self.columns if x.required or x.name in self.source.columns)
        return [name for name in needed if name not in self.source.set]

    @cached_property
    def _labels(self) -> set[str]:
        return {normalised(x) for each in self.headers.values() for x in each}

    @cached_property
    def _bare(self) -> dict[str, str]:
        return {x: re.sub("[_.-]", "", x) for x in self._labels}

    @cached_property
    def _has_numbered(self) -> bool:
        return any(re.search(r"_\(\d+\)$", label) for label in self._labels)

    def _respelt(self, cells: Sequence[Cell]) -> list[str]:
        """Normalised. Nmin and n.min become n_min, unless the table has that too."""
        labels = list(map(normalised, cells))
        if self._has_numbered:
            numbered = map(normalised, told_apart(list(map(text_of, cells))))
            labels = [y if y in self._labels else x for x, y in zip(labels, numbered, strict=True)]
        absent = {self._bare[x]: x for x in self._labels.difference(labels)}
        return [x if x in self._labels else absent.get(re.sub("[_.-]", "", x), x) for x in labels]

    def is_a_header(self, cell: Cell) -> bool:
        return self._respelt([cell])[0] in self._labels

    def score(self, cells: list[Cell]) -> float:
        """1 or more if every required column is there; more for optional ones, then for width."""
        present = set(labels := self._respelt(cells))
        found = {k for k, each in self.headers.items() if present.issuperset(map(normalised, each))}
        share = sum(name in found for name in self.required) / max(len(self.required), 1)
        return (
            (share if self.required else bool(found))
            + len(found) / 100
            + sum(map(bool, labels)) / 1e7
        )

    def positions(self, header: list[str], file: str) -> tuple[dict[str, list[int]], list[str]]:
        """Where each column's headers are, and what is wrong with them."""
        labels, found, faults = self._respelt(header), {}, []
        needed = (x for name in self.required for x in self.headers.get(name, []))
        is_side_by_side = all(labels.count(normalised(x)) > 1 for x in needed)
        for name in (each.name for each in self.columns):
            places = [
                _places(x, header, labels, not is_side_by_side, name in self.source.columns)
                for x in self.headers.get(name, [])
            ]
            if places and all(places):
                found[name] = [each[0] for each in places]
            elif name in self.required:
                faults.append(self._absent(name, header, labels, file))
            repeated = (each for each in places if len(each) > 1)
            faults += [_which(name, x, header, file, is_side_by_side) for x in repeated]
        faults += [
            f"{file} has a column {name}, so `set` cannot give it one. Remove set.{name}; to "
            "choose rows, use `where`."
            for name in found.keys() & self.source.set.keys()
        ]
        return found, faults + self._lookalikes(found, header, labels, file)

    def _absent(self, name: str, header: list[str], labels: list[str], file: str) -> str:
        sought = (x for x in self.headers.get(name, []) if normalised(x) not in labels)
        if "." in name:  # a value's draws, whose column is named after its key
            return f'{file} has no column "{next(sought)}"; its header seems to be {shown(header)}.'
        return (
            f'{file} has no column "{next(sought, name)}"; its header seems to be {shown(header)}. '
            "To name yours, " + write(columns={name: ...}) + _STAND_INS.get(name, "") + "."
        )

    def _lookalikes(
        self, found: dict[str, list[int]], header: list[str], labels: list[str], file: str
    ) -> list[str]:
        """ "Count (n)" beside a missing optional `count` must not pass for one animal a row."""
        settled = self._labels | set(map(normalised, self.source.ignore.columns))
        return [
            f'{file} has a column "{cell}", which may be its {each.name}. If so, '
            + write(columns={each.name: cell})
            + "; if not, "
            + ignoring(cell)
            + "."
            for each in self.columns
            if each.lookalikes and each.name not in {*found, *self.source.set, *self.required}
            for cell, label in zip(header, labels, strict=True)
            if label not in settled
            and (label in each.lookalikes or re.fullmatch(rf"{each.name}(s|_?[(\[*:].*)", label))
        ]


def _places(
    wanted: str, header: list[str], labels: list[str], by_case: bool, is_named: bool
) -> list[int]:
    """Case matters only where it must, as between the lx and Lx of a life table.

    Beside n, a capital N may as well be what is wanted, unless the user has named one.
    """
    sought = normalised(wanted)
    places = [place for place, label in enumerate(labels) if label == sought]
    exact = [place for place in places if header[place] == wanted]
    is_clear = is_named or all(header[x] != wanted.upper() for x in places)
    return exact if by_case and len(exact) == 1 and is_clear else places


def told_apart(header: list[str]) -> list[str]:
    """With a number after each header that stands more than once, as in "CV (2)"."""
    counts, seen, found = Counter(header), Counter[str](), []
    for text in header:
        seen[text] += 1
        found.append(f"{text} ({seen[text]})" if text and counts[text] > 1 else text)
    return found


def _which(name: str, places: list[int], header: list[str], file: str, are_all: bool) -> str:
    """If all columns are repeated, choosing among them would drop a part of the table."""
    said = f'{file} has more than one column "{normalised(header[places[0]])}".'
    if are_all:
        return f"{said} Rename all but one."
    for place in places:
        after = (
            f' after "{header[place - 1]}"'
            if place and header[place - 1]
            else f" in place {place + 1}"
        )
        said += f" For the one{after}, " + write(columns={name: told_apart(header)[place]}) + "."
    return said


def shown(header: list[str]) -> str:
    return listed([f'"{cell[:40]}"' for cell in header if cell], most=20)
