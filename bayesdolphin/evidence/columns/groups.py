"""Rows that fall into groups, under a column that is not read, and that would be pooled.

One rule serves every kind of data. A kind lists what such groups could mean for it, and each
meaning knows its own pattern. Groups that fit one are asked about, with the same three ways out:
read the column, keep one group, or say that it does not matter. Any others get a warning.
"""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from bayesdolphin.basics.faults import Words, ignoring, write
from bayesdolphin.basics.wording import listed
from bayesdolphin.evidence.columns.spellings import IS_FEMALE, YES_OR_NO
from bayesdolphin.evidence.columns.unread_columns import words_of
from bayesdolphin.model.distributions import Floats
from bayesdolphin.tables.cells import Cell, is_missing, normalised, rough_number
from bayesdolphin.tables.header import text_of
from bayesdolphin.tables.table import Table

_SETTING = re.compile(
    "area|basis|bycatch|cause|coast|collection|"
    "east|north|recorder|south|west|colony|condition|corpora|country|dataset|day|death|"
    "decomposition|estimated|exact|examiner|fishery|fleet|gear|lab|lactating|location|mature|"
    "maturity|method|month|notes?|observer|origin|period|population|pregnant|programme|quality|"
    "reader|region|remarks?|sample|season|site|source|species|state|status|stock|stratum|study|"
    "subset|survey|teeth|tooth|type|vessel|year|zone"
)
"""Words that show groups to be neither sexes nor species. Under any other, they are doubted."""

_SPECIES = re.compile(r"species|spp?|taxon|scientificname|esp[eèé]c(e|ie)s?|specie|art|soort")
_ALIVE = re.compile(r"a?live(_\w+)?|vivante?|viv[oa]|lebend|levend")
_YES_AND_NO = {word for _, words in YES_OR_NO.values() for word in words}
_SEEN = ("seen", "sighted", "detected", "present", "observed")
_FEW_LABELS = 50


@dataclass(frozen=True)
class Groups:
    """An unread column, as it parts the table's rows."""

    table: Table
    header: str
    cells: list[Cell]

    @cached_property
    def distinct(self) -> Counter[Cell]:
        return Counter(self.cells)

    @cached_property
    def labels(self) -> Counter[str]:
        """How often each occurs; nothing, if there are too many for the column to be of labels."""
        found = Counter[str]()
        for cell, count in self.distinct.items() if len(self.distinct) <= _FEW_LABELS else ():
            if not is_missing(cell):
                found[normalised(cell)] += count
        return found

    @property
    def are_words(self) -> bool:
        return bool(self.labels) and all(math.isnan(rough_number(x)) for x in self.labels)

    @property
    def words(self) -> set[str]:
        """Of its header and its labels."""
        return {word for text in (self.header, *self.labels) for word in words_of(text)}

    @property
    def sizes(self) -> str:
        """Of the largest groups, in brackets; nothing if most rows stand alone."""
        common = [f'{count:,} "{label[:30]}"' for label, count in self.labels.most_common()]
        return f" ({listed(common, most=4)})" if 0 < len(common) <= self.labels.total() / 2 else ""

    def parts_as(self, other: "Groups") -> bool:
        """Whether they are the same groups under other names."""
        pairs = set(zip(self.cells, other.cells, strict=True))
        return len(pairs) == len(self.distinct) == len(other.distinct)

    def keeping(self, test: Callable[[Cell], bool] | None = None) -> Words:
        """The mend that keeps the rows which pass a test, or with none, those that she names."""
        kept = sorted({text_of(x) for x in self.distinct if test(x)}) if test else []
        return write(where={self.header: kept if 0 < len(kept) <= _FEW_LABELS else ...})


@dataclass(frozen=True)
class Suspicion:
    """What groups may mean, as the end of "which may ...", and the mend if they do."""

    meaning: str
    mend: str
    is_refused: bool = True


Meaning: TypeAlias = Callable[[Groups], Suspicion | None]


def question_groups(table: Table, *meanings: Meaning) -> None:
    """Ask about a column that has one of the meanings, and doubt any that may be of species."""
    columns = [Groups(table, header, cells) for header, cells in table.unread()]
    doubted = list[Groups]()
    for groups in sorted(columns, key=lambda each: len(each.distinct)):
        suspicions = (meaning(groups) for meaning in (*meanings, _of_other_stocks))
        if (found := next(filter(None, suspicions), None)) is None:
            continue
        said = f'has a column "{groups.header}"{groups.sizes}, which may {found.meaning}. If so, '
        said += found.mend + "; if not, " + ignoring(groups.header)
        if found.is_refused:
            table.fail(said)
        if not any(map(groups.parts_as, doubted)):
            table.doubt(said)
            doubted.append(groups)


def _of_other_stocks(groups: Groups) -> Suspicion | None:
    """Names that part rows which are otherwise pooled, with a tenth or more outside the largest."""
    table, labels = groups.table, groups.labels
    if named := species(groups):
        return Suspicion(named.meaning, named.mend, is_refused=False)
    known = _YES_AND_NO.union(*(words for _, words in IS_FEMALE.values()))
    if not groups.are_words or labels.keys() <= known or any(map(_SETTING.fullmatch, groups.words)):
        return None
    if not 1 < len(labels) <= labels.total() / 3 or max(labels.values()) > 0.9 * labels.total():
        return None
    names = (x for x in table.positions if table.columns[x].kind in ("year", "class", "label"))
    keys = [table.cells(x) for x in names] or [[""] * len(groups.cells)]
    if len(set(zip(*keys, strict=True))) == len(set(zip(*keys, groups.cells, strict=True))):
        return None
    meaning = "tell apart species or stocks that are not to be pooled"
    return Suspicion(meaning, groups.keeping(), is_refused=False)


def species(groups: Groups) -> Suspicion | None:
    """A team records every species that it meets, and they must not be added up."""
    names = [x for x in groups.labels if math.isnan(rough_number(x))]
    if len(names) > 1 and any(map(_SPECIES.fullmatch, words_of(groups.header))):
        return Suspicion("hold several species", groups.keeping())
    return None


def sex(groups: Groups) -> Suspicion | None:
    """Two large groups and at most a few of unknown sex, under any name and in any language."""
    female, male = IS_FEMALE["female"][1] | {"h", "w"}, IS_FEMALE["male"][1]  # hembra, weiblich
    labels, heading = groups.labels, set(words_of(groups.header))
    if len(labels) < 2 or heading & {"fetus", "foetus", "fetal", "foetal", "calf"}:
        return None
    (first, _), (second, fewer), *rest = labels.most_common()
    says_so = "sex" in heading or (len(labels) <= 8 and {"female", "male"} <= groups.words)
    says_so |= bool(len(labels) <= 5 and labels.keys() & female and labels.keys() & male)
    as_numbers = [rough_number(x) for x in (first, second)]
    are_two = len(rest) <= 2 and fewer >= max(2, len(groups.cells) / 10) and not max(as_numbers) > 2
    is_amount = not np.isnan(as_numbers).all() and len(rest) > 1
    if says_so or (are_two and not is_amount and not any(map(_SETTING.fullmatch, groups.words))):
        are_known = {first, second} <= IS_FEMALE["female"][1] | male
        codes = {} if are_known else {"codes": {"female": [...], "male": [...]}}
        return Suspicion("be its sex", write(columns={"sex": groups.header}, **codes))
    return None


def maturity(pregnant: Floats, females: Floats) -> Meaning:
    """Immature females show as a group, or as the youngest or smallest, with none pregnant."""

    def by_chance(group: np.ndarray) -> float:
        return float((1 - pregnant.sum() / max(females[~group].sum(), 1)) ** females[group].sum())

    def by_label(groups: Groups) -> Suspicion | None:
        known = {cell: normalised(cell) for cell in groups.distinct}
        rows = {x: np.array([known[cell] == x for cell in groups.cells]) for x in groups.labels}
        shares = {x: pregnant[its].sum() / max(females[its].sum(), 1) for x, its in rows.items()}
        for label in (x for x, share in shares.items() if share == 0):
            is_odd = by_chance(rows[label]) < 0.02 and any(0 < x < 1 for x in shares.values())
            if is_odd or label in {"immature", "imm", "juvenile", "calf"}:
                meaning = f'show that some are immature, since none that is "{label}" is pregnant'
                return Suspicion(meaning, write(columns={"mature": groups.header}))
        return None

    def by_size(groups: Groups) -> Suspicion | None:
        known = {cell: rough_number(cell) for cell in groups.distinct}
        sizes = np.array([known[cell] for cell in groups.cells])
        least = np.nanmin(sizes[pregnant > 0], initial=np.inf)
        if np.isfinite(least) and by_chance(sizes < least) < 0.001:
            meaning = f"show that some are immature, since none under {least:g} is pregnant"
            mend = write(where={groups.header: {"min": float(least) if least % 1 else int(least)}})
            return Suspicion(meaning, mend, is_refused=False)
        return None

    return lambda groups: by_label(groups) if 1 < len(groups.labels) <= 5 else by_size(groups)


def stranded_alive(groups: Groups) -> Suspicion | None:
    def is_alive(cell: Cell) -> bool:
        return bool(_ALIVE.fullmatch(normalised(cell)))

    if any(map(is_alive, groups.distinct)):
        meaning = "mark animals that stranded alive, and so did not drift ashore"
        return Suspicion(meaning, groups.keeping(lambda cell: not is_alive(cell)))
    return None


def cause_of_death(carcasses: Floats) -> Meaning:
    """Counts that never exceed the carcasses, or a few labels for single carcasses."""

    def meaning(groups: Groups) -> Suspicion | None:
        is_stated = [not is_missing(x) for x in groups.cells]
        numbers = np.array(list(map(rough_number, groups.cells)))[is_stated]
        are_whole = numbers.any() and (numbers % 1 == 0).all()
        is_a_part = are_whole and (numbers <= carcasses[is_stated]).all()
        are_few = 1 < len(groups.distinct) <= min(8, len(groups.cells) / 3)
        is_a_label = are_few and carcasses.max() <= 1
        if is_a_part or (is_a_label and np.isnan(numbers).all()):
            codes = {} if is_a_part else {"codes": {"yes": [...], "no": [...]}}
            mend = write(columns={"marked": groups.header}, **codes)
            return Suspicion("say which carcasses were bycatch, where all are taken to be", mend)
        return None

    return meaning


def absence(pairs: int) -> Meaning:
    """A row for each of the `pairs` of animal and year, beside a yes or no, lists absences too."""

    def meaning(groups: Groups) -> Suspicion | None:
        labels, rows = set(groups.labels), len(groups.cells)
        is_named = normalised(groups.header) in _SEEN
        is_pair = any(labels == {*x} for x in ("01", "ny", ("no", "yes"), ("false", "true")))
        if is_pair and rows >= (0.5 * pairs if is_named else pairs):
            seen = write(where={groups.header: max(labels)})
            meaning = "say whether the animal was seen, where every row is taken as a sighting"
            return Suspicion(meaning, seen)
        return None

    return meaning


def part_of_a_draw(groups: Groups) -> Suspicion | None:
    """A draw's fleets or years, one a row: a few labels, or values that all come equally often."""
    cells = groups.cells
    chains = [x for header, x in groups.table.unread() if "chain" in words_of(header)]
    repeats = Counter(zip(cells, *chains, strict=True))
    if cells in chains or not 1 < len(groups.distinct) <= len(repeats) <= len(cells) * 0.6:
        return None
    is_even = Counter(repeats.values()).most_common(1)[0][1] >= 0.8 * len(repeats)
    are_words = groups.are_words and bool(groups.labels.keys() - _YES_AND_NO)
    if is_even or are_words or "year" in words_of(groups.header):
        meaning = f"give every draw a row for each {groups.header}, or repeat the draws"
        return Suspicion(meaning, "sum the parts into one row a draw, or " + groups.keeping())
    return None
