"""Columns that are not read, but whose pattern shows that they may change the answer."""

import json
import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from bayesdolphin.evidence.columns.spellings import IS_FEMALE, YES_OR_NO
from bayesdolphin.model.distributions import Floats
from bayesdolphin.tables.cells import Cell, is_missing, normalised, rough_number
from bayesdolphin.tables.table import Table

_SETTING = re.compile(
    "area|basis|bycatch|cause|coast|collection|"
    "east|north|recorder|south|west|colony|condition|corpora|country|dataset|day|death|"
    "decomposition|estimated|exact|examiner|fishery|fleet|gear|lab|lactating|location|mature|"
    "maturity|method|month|notes?|observer|origin|period|population|pregnant|programme|quality|"
    "reader|region|remarks?|sample|season|site|source|species|state|status|stock|stratum|study|"
    "subset|survey|teeth|tooth|type|vessel|year|zone"
)
"""Words that show two labels to be something other than sex. Under any other, they are asked of."""

_COUNT = re.compile(
    r"((n|no|num|number|total)_(of_)?)?(animals|females|individuals|dolphins|porpoises|deaths|"
    r"carcasses|strandings|examined)|total|sample_size|(n|no|numbers?)_at_age|(\w+_)?(count|freq)\w*"
)
_SPECIES = re.compile(r"species|spp?|taxon|scientificname|esp[eèé]c(e|ie)s?|specie|art|soort")
_FEW_LABELS = 50
_SMALL_COUNT = 30  # a column of counts has some below this; lengths and weights do not


def ignoring(*headers: str) -> str:
    """The key that leaves these columns unread."""
    return f"ignore = {{ columns = {json.dumps(headers, ensure_ascii=False)} }}"


def is_called_a_count(header: str) -> bool:
    return bool(_COUNT.fullmatch("_".join(words_of(header))))


def words_of(header: str) -> list[str]:
    return re.split(r"[\W_]+", normalised(header).strip("._"))


def _distinct(*columns: list[Cell]) -> int:
    return len(set(zip(*columns, strict=True)))


def _labels(cells: list[Cell]) -> Counter[str]:
    """How often each occurs; nothing, if there are too many for the column to be of labels."""
    found: Counter[str] = Counter()
    for cell, count in distinct.items() if len(distinct := Counter(cells)) <= _FEW_LABELS else ():
        if not is_missing(cell):
            found[normalised(cell)] += count
    return found


def parting_columns(table: Table, keys: Sequence[object]) -> list[str]:
    """The fewest unread columns of labels that tell apart all rows with the same key."""
    unread = [(x, cells) for x, cells in table.unread() if x and len(set(cells)) > 1]
    unread.sort(key=lambda each: (not math.isnan(rough_number(each[1][0])), len(set(each[1]))))
    for size in (1, 2):
        for some in combinations(unread[:8], size):
            if len(set(zip(keys, *(cells for _, cells in some), strict=True))) == len(keys):
                return [header for header, _ in some]
    return []


def refuse_unread_counts(table: Table) -> None:
    """One row for each age or state, beside whole numbers, is not one row for each animal."""
    unread = [*table.unread(), *([("count", table.cells("count"))] if "count" in table else [])]
    rows, keys = len(table.rows), [table.cells(x) for x in table.positions if x != "count"]
    ages = table.numbers("age") if "age" in table else np.zeros(rows)
    has_ids = any(are_ids(header, cells) for header, cells in unread)
    fewest = 3 if "age" in table else 2  # the two states alone make a whole table
    may_be_grouped = rows >= fewest and not has_ids and len(set(ages % 1)) == 1
    is_by_age = may_be_grouped and len(set(ages)) == rows
    for header, cells in unread:
        numbers = np.array([rough_number(x) for x in set(cells) if not is_missing(x)])
        is_whole = numbers.size and (numbers % 1 == 0).all() and numbers.max() > 1
        if not is_whole:
            are_shares = is_by_age and numbers.size and (numbers % 1 > 0).any()
            is_suspect = are_shares and _add_up_to_a_whole(cells)
        elif header != "count" and is_called_a_count(header):
            is_suspect = not has_ids or "count" not in words_of(header)
        elif numbers.size == 1 or {"year", "month", "day", "row"} & set(words_of(header)):
            is_suspect = False
        else:
            others = [x for _, x in unread if x is not cells and len(set(x)) <= _FEW_LABELS]
            is_small = numbers.min() <= _SMALL_COUNT and "age" not in words_of(header)
            is_suspect = is_by_age or (may_be_grouped and is_small and _is_a_cross(keys, others))
        if is_suspect:
            table.fail(
                f'is read as one animal a row, but its column "{header}" may count animals. If '
                f'so, write columns = {{ {"n" if header == "count" else "count"} = "{header}" }}; '
                "if not, set one_animal_a_row = true"
            )


def _add_up_to_a_whole(cells: list[Cell]) -> bool:
    total = np.nansum(list(map(rough_number, cells)))
    return bool(np.isclose(total, [1, 100], rtol=0.05).any())


def are_ids(header: str, cells: list[Cell]) -> bool:
    """All different, and called IDs, or numbered from row to row, or codes such as D17."""
    if len(set(cells)) < len(cells) or any(map(is_missing, cells[:1000])):
        return False
    numbers = np.array(list(map(rough_number, cells[:1000])))
    is_code = np.isnan(numbers).all() and all(re.search(r"\d", str(x)) for x in cells[:1000])
    is_named = {"id", "specimen", "tag", "animal", "ref", "code", "case"} & set(words_of(header))
    is_serial = len(cells) > 2 and (np.diff(numbers) == 1).all()
    return bool(is_code or is_serial or (is_named and not _COUNT.fullmatch(normalised(header))))


def _is_a_cross(keys: list[list[Cell]], labels: list[list[Cell]]) -> bool:
    """Whether the keys, with up to two more columns, give each row a cell of a well-filled grid."""
    rows, kinds = len(keys[0]), _distinct(*keys)
    return any(
        kinds * math.prod(len(set(x)) for x in some) <= 2 * rows and _distinct(*keys, *some) == rows
        for size in range(3)
        for some in combinations(labels[:8], size)
    )


def refuse_unread_sex(table: Table) -> None:
    """Males must not pass for females because their column has another name, in any language.

    Such a column parts the animals into two large groups, and at most a few of unknown sex.
    """
    female, male = IS_FEMALE["female"][1] | {"h", "w"}, IS_FEMALE["male"][1]  # hembra, weiblich
    for header, cells in table.unread():
        labels, words = _labels(cells), set(words_of(header))
        if len(labels) < 2 or words & {"fetus", "foetus", "fetal", "foetal", "calf"}:
            continue
        (first, most), (second, fewer), *rest = labels.most_common()
        says_so = "sex" in words or (
            len(labels) <= 5 and labels.keys() & female and labels.keys() & male
        )
        are_numbers = [rough_number(x) for x in (first, second)]
        is_two_groups = (
            len(rest) <= 2 and fewer >= max(2, len(cells) / 10) and not max(are_numbers) > 2
        )
        is_amount = not np.isnan(are_numbers).all() and len(rest) > 1
        label_words = {word for label in labels for word in words_of(label)}
        says_so = says_so or (len(labels) <= 8 and {"female", "male"} <= label_words)
        words |= label_words
        if says_so or (is_two_groups and not is_amount and not any(map(_SETTING.fullmatch, words))):
            mend = f'columns = {{ sex = "{header}" }}'
            mend += " and say which is which under `codes`" * (not labels.keys() & female)
            table.fail(
                f'has a column "{header}" ({most:,} "{first}", {fewer:,} "{second}"), which may be '
                f"its sex. If so, write {mend}; if not, {ignoring(header)}"
            )


def refuse_unread_species(table: Table) -> None:
    """A team records every species that it meets, and they must not be added up."""
    for header, cells in table.unread():
        names = [x for x in _labels(cells) if math.isnan(rough_number(x))]
        if len(names) > 1 and any(map(_SPECIES.fullmatch, words_of(header))):
            table.fail(
                f'has several species under "{header}". Choose one with where = {{ "{header}" = '
                f'"..." }}; or, to count them all, set {ignoring(header)}'
            )


def refuse_unread_maturity(table: Table, pregnant: Floats, females: Floats) -> None:
    """Immature females show as a group in which too few for chance are pregnant: none."""
    for header, cells in table.unread():
        if not 1 < len(labels := _labels(cells)) <= 5:
            continue
        known = {cell: normalised(cell) for cell in set(cells)}
        groups = [np.array([known[cell] == label for cell in cells]) for label in labels]
        shares = [pregnant[x].sum() / max(females[x].sum(), 1) for x in groups]
        for label, group, share in zip(labels, groups, shares, strict=True):
            elsewhere = pregnant.sum() / max(females[~group].sum(), 1)
            by_chance = (1 - elsewhere) ** females[group].sum()
            is_named = label in {"immature", "imm", "juvenile", "calf"}
            if share == 0 and (is_named or (by_chance < 0.02 and any(0 < x < 1 for x in shares))):
                table.fail(
                    f'has no pregnant female where "{header}" is "{label}", so those may be '
                    f'immature. If so, write columns = {{ mature = "{header}" }}, with `codes` if '
                    f"need be; if all are mature, {ignoring(header)}"
                )


def refuse_parts_of_draws(table: Table) -> None:
    """Each draw's fleets or years, one a row, would be pooled as if each were the whole.

    They show as a column of a few labels, or one in which every value comes equally often.
    """
    unread = sorted(table.unread(), key=lambda each: len(set(each[1])))
    chains = [cells for header, cells in unread if "chain" in words_of(header)]
    for header, cells in unread:
        repeats = Counter(zip(cells, *chains, strict=True))
        if cells in chains or not 1 < len(set(cells)) <= len(repeats) <= len(cells) * 0.6:
            continue
        is_even = Counter(repeats.values()).most_common(1)[0][1] >= 0.8 * len(repeats)
        labels = _labels(cells).keys() - {x for _, words in YES_OR_NO.values() for x in words}
        are_words = labels and all(math.isnan(rough_number(label)) for label in labels)
        if is_even or are_words or "year" in words_of(header):
            table.fail(
                f"seems to have a row for each {header} in every draw, or else repeats its draws. "
                "Sum the parts into one row a draw, or choose rows "
                f"with `where`. If each row is a whole draw, set {ignoring(header)}"
            )
