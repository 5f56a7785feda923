"""Whether observers' records cover the years and fleets that the advice is for."""

from collections.abc import Iterable, Iterator

import numpy as np

from bayesdolphin.basics.wording import listed
from bayesdolphin.checks.rule import Verdict, check, passed, raised
from bayesdolphin.evidence.observer.kind import ObserverEvidence
from bayesdolphin.files.scenario import Scenario


@check(
    level="minor",
    rule="It never warns. It lists the fleets that were read.",
    gist="",
    bearing="nothing",
    remedy="Make sure that no fleet appears under two spellings.",
)
def fleets(scenario: Scenario) -> Iterator[Verdict]:
    if (records := scenario.data.of_bycatch) and len(records.fleets) > 1:
        names = listed([f'"{name}"' for name in records.fleet_names], most=20)
        yield passed(f"{records.note.file} has the fleets {names}.")


@check(
    level="serious",
    rule="Most of the recent years have no row in the observers' records. If fewer are "
    "missing, the warning is minor.",
    gist="Some recent years are missing from the observers' records.",
    bearing="bycatch",
    remedy="Give every year its `total_effort`, even if it was not observed.",
)
def absent_year(scenario: Scenario) -> Iterator[Verdict]:
    if (observer := scenario.data.get(ObserverEvidence)) is None:
        return
    records, recent = observer.data, observer.recent_years
    present, absent = np.intersect1d(recent, records.year), np.setdiff1d(recent, records.year)
    if absent.size:
        message = (
            f"{records.note.file} has no row for {_years(absent)}, so today's bycatch rests on "
            f"{_years(present)} alone. Give every year its total_effort, even if unobserved."
        )
        yield raised(message, is_serious=absent.size > present.size)


@check(
    level="serious",
    rule="A fleet has no row for a recent year.",
    gist="A fleet is missing from some years' records.",
    bearing="more_bycatch",
    remedy="Give its `total_effort`, even if that is 0.",
)
def absent_fleet(scenario: Scenario) -> Iterator[Verdict]:
    if (observer := scenario.data.get(ObserverEvidence)) is None:
        return
    records, recent = observer.data, observer.recent_years
    on_record = np.intersect1d(recent, records.year)
    for index, name in enumerate(records.fleet_names):
        if (gaps := np.setdiff1d(on_record, records.year[records.fleet == index])).size:
            message = (
                f'The fleet "{name}" has no row for {_years(gaps)}, so it is taken not to have '
                "fished. Give its total_effort, even if 0 or unobserved."
            )
            yield raised(message)


@check(
    level="serious",
    rule="A fleet fished in the recent years, and was observed in none of them.",
    gist="A fleet has had no observers lately, so its bycatch is a guess from other years or "
    "fleets.",
    bearing="bycatch",
    remedy="Try a scenario with a higher bycatch.",
)
def unobserved(scenario: Scenario) -> Iterator[Verdict]:
    """The model lends such effort the rates of other years or fleets, and allows for no trend."""
    if (observer := scenario.data.get(ObserverEvidence)) is None:
        return
    records, recent = observer.data, observer.recent_years
    is_recent = np.isin(records.year, recent)
    for index, name in enumerate(records.fleet_names):
        is_its = records.fleet == index
        watched = records.year[is_its & (records.observed_effort > 0)]
        if records.total_effort[is_its & is_recent].any() and not np.isin(watched, recent).any():
            fleet = f'The fleet "{name}"' if name else "The fishery"
            message = (
                f"{fleet} has not been observed since {watched[-1]:.0f}. Its bycatch today assumes "
                "that capture rates have not changed."
                if watched.size
                else f"{fleet} has never been observed. Its bycatch assumes that it catches at "
                "rates like the other fleets', for the same unit of effort."
            )
            yield raised(message)


def _years(years: Iterable[float]) -> str:
    return listed([f"{year:.0f}" for year in sorted(years)])
