"""Tables that were read, but perhaps not as their owner means them."""

import re
from collections.abc import Iterator

import numpy as np

from bayesdolphin.basics.wording import counted, listed, number
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.evidence.maturity import MaturityEvidence
from bayesdolphin.evidence.observer.kind import ObserverEvidence
from bayesdolphin.files.scenario import Scenario

_STATES = ("mature", "pregnant", "bycatch", "calf")
_FERTILITY = re.compile(r"(?i)(m|b|f)[\W_]*x\W*(\W.*)?|.*(fecundity|fertility|maternity).*")


@check(
    level="serious",
    rule="Over a fifth of a table's rows lack their state, or any row of observers' records "
    "lacks a value. If many rows lack some other value, the warning is minor.",
    gist="Rows with missing values were left out of a table.",
    remedy="Fill in the gaps, or say what a blank means with `codes`.",
)
def rows_left_out(scenario: Scenario) -> Iterator[Verdict]:
    observer = scenario.data.get(ObserverEvidence)
    for note in scenario.data.notes:
        if note.left_out:
            reasons = listed(
                [f"{count:,} with {reason}" for reason, count in note.left_out.items()]
            )
            message = f"{note.file}: {counted(note.used, 'row')} used. Left out: {reasons}."
            unknown = sum(n for reason, n in note.left_out.items() if reason.startswith("no "))
            # Sheets often tick one state and leave the other blank, which would bias the share.
            blank = sum(note.left_out.get(f"no {column}", 0) for column in _STATES)
            if may_be_a_state := blank > note.used / 4:
                message += (
                    ' If their state is unknown, that is right. If a blank or "none" '
                    "means no, say so with `codes`."
                )
            if loses_bycatch := bool(unknown and observer and note is observer.data.note):
                message += " Their bycatch is not counted."
            is_serious = may_be_a_state or loses_bycatch
            yield (
                raised(message, is_serious)
                if is_serious or unknown > note.used / 10
                else passed(message)
            )


@check(
    level="serious",
    rule="A table was read in the likeliest way, but may mean something else.",
    gist="A table could be read in two ways, and may have been misread.",
    remedy="Set the key that the warning names.",
)
def table_doubt(scenario: Scenario) -> Iterator[Verdict]:
    return (raised(doubt) for x in scenario.data.notes if x.ledger for doubt in x.ledger.doubts)


@check(
    level="minor",
    rule="A text file does not show its code page.",
    gist="The accented letters of a table may have been misread.",
    remedy="If the letters come out wrong, set `encoding`.",
)
def table_encoding(scenario: Scenario) -> Iterator[Verdict]:
    for note in scenario.data.notes:
        if note.ledger and note.ledger.is_encoding_a_guess:
            yield raised(
                f"{note.file} does not show its code page, and was read as {note.ledger.encoding}. "
                "If its letters come out wrong, set `encoding`."
            )


@check(
    level="serious",
    rule="All the females examined are mature, or none is; the mature are no older than the "
    "immature; or a calf is mature.",
    gist="The table of maturity does not show when females mature.",
    remedy="Look for swapped columns, and for a code that stands for an unknown age.",
)
def maturity_pattern(scenario: Scenario) -> Iterator[Verdict]:
    """The curve can only rise with age, so it fits these tables by going flat, without protest."""
    if (maturity := scenario.data.get(MaturityEvidence)) is None:
        return
    counts = maturity.data
    ages, mature, immature = counts.ages, counts.mature, counts.examined - counts.mature
    if not (mature.any() and immature.any()):
        absent, bound = ("immature", "an upper") if mature.any() else ("mature", "a lower")
        problem = (
            f"has no {absent} female, so it gives only {bound} bound on the age at maturity. The "
            "rest is the prior of reproduction.maturity.age_50"
        )
    elif np.average(ages, weights=mature) <= np.average(ages, weights=immature):
        problem = (
            "has mature females that are on average no older than the immature. Are the columns "
            "or codes swapped, or does an age such as 99 stand for unknown? Write that as NA"
        )
    elif calves := int(mature[ages < 1].sum()):
        problem = (
            f"has {counted(calves, 'mature female')} under a year old. Write unknown ages as NA"
        )
    else:
        return
    yield raised(f"{counts.note.file} {problem}.")


@check(
    level="serious",
    rule="A life table ends with over 5% still alive, and no `max_age` ends it.",
    gist="Females are taken to live and breed past the end of the life table.",
    bearing="lower_limit",
    remedy="Give `survival.max_age`.",
)
def life_table_end(scenario: Scenario) -> Iterator[Verdict]:
    max_age = scenario.model.biology.survival.max_age
    for table in scenario.data.life_tables:
        if table.lx[-1] > 0.05 and (max_age is None or max_age >= len(table.lx)):
            message = (
                f"{table.note.file} ends at age {len(table.lx) - 1} with survivorship "
                f"{number(table.lx[-1], 2)}. Its last year's survival is carried on; if females "
                "do not live and breed past the table, give survival.max_age."
            )
            yield raised(message)


@check(
    level="serious",
    rule="A life table has a column of fertility that is not used.",
    gist="The life table's own figures for births were not used.",
    remedy="Use it with `reproduction.fertility`, or name it in `survival.ignore`.",
)
def unread_fertility(scenario: Scenario) -> Iterator[Verdict]:
    biology = scenario.model.biology
    if biology.survival.lx is None or biology.fertility.mx is not None:
        return
    note, file = scenario.data.life_tables[0].note, scenario.settings["survival.file"]
    for column in note.ledger.columns if note.ledger else ():
        if column.left_out == "not needed" and _FERTILITY.fullmatch(column.header):
            message = (
                f'{note.file} has a column "{column.header}", which is not used: births come from '
                "the age at first birth and the calving interval. To use it in their place, write "
                f'reproduction.fertility = {{ file = "{file}", columns.mx = '
                f'"{column.header}" }}. To confirm that it is not wanted, write '
                f'survival.ignore.columns = ["{column.header}"].'
            )
            yield raised(message)
