"""Fleets, groups, measures and other deaths as a file states them, and as it may get them wrong."""

import numpy as np
import pytest

from bayesdolphin.evidence.estimates import EstimatesEvidence
from bayesdolphin.evidence.observer.kind import ObserverEvidence
from bayesdolphin.fit.sampling.stocks import completed

STOCK = "abundance.estimate = 6000\nprojection.depletion = 0.4\n"
FLEETS = STOCK + "bycatch.fleets.gillnets.annual = 100\nbycatch.fleets.trawls.annual = 150\n"
DATED = "year = 2026\n" + FLEETS
OBSERVER = 'bycatch.observer.file = "o.csv"\n'
GROUPED = OBSERVER + 'bycatch.observer.columns.group = "gear"\n'
RECORDS = """year,fleet,gear,observed_effort,total_effort,animals
2024,a,Nets,10,100,1
2024,b,nets,10,100,2
2024,c,trawls,10,100,4
"""
RATES = "bycatch.fleets.pots = { catch_rate = 0.1, effort = 20 }\n"
ESTIMATES = 'bycatch.estimates.file = "e.csv"\n'


def measure(keys):
    return f"measures.m = {{ multiplier = 0.3, {keys} }}"


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (DATED + measure('fleets = ["gilnets"]'), "no fleet or group. Did you mean gillnets?"),
        (STOCK + "bycatch.annual = 9\n" + measure('fleets = ["a"]'), "is not given by fleet"),
        (FLEETS + measure("from_year = 2028"), "write a line such as year = 2026"),
        (DATED + measure("from_year = 2030, to_year = 2028"), "before its from_year"),
        (DATED + measure("to_year = 2025"), "so the measure is over"),
        (DATED + measure("from_year = 28"), "must be at least 1,000"),
        (DATED + "measures.m.multiplier = 70", "a cut of 70% leaves 0.3"),
        (DATED + "measures.m.from_year = 2030", "measures.m.multiplier is missing"),
        ("bycatch.annual = 9\nmeasures.m.multiplier = 0", "they need [projection]"),
        (STOCK + "measures.m.multiplier = 0", "they need [bycatch]"),
        (FLEETS + "bycatch.fleets.Trawls.annual = 5", 'is named like the fleet "trawls"'),
        (GROUPED + "bycatch.fleets.NETS.annual = 5", "is also in o.csv"),
        (GROUPED + "bycatch.fleets.a.annual = 5", "or it would count twice"),
        ("bycatch.fleets.a.catch_rate = 5", "needs annual, or both catch_rate and effort"),
        (
            "year = 2026\nbycatch.fleets.a = { catch_rate = 1, effort = { 2025 = 9, 2028 = 0 } }",
            "runs to 2028, but year is 2026, which is today. To plan a change, use [measures",
        ),
        ("year = 2023\n" + OBSERVER, "bycatch.observer runs to 2024"),
        (OBSERVER + ESTIMATES, "gives observer and estimates, but takes only one"),
        ("bycatch.rate = 0.01\nother_deaths.ships.annual = 5", "so it needs [abundance]"),
        (STOCK + "other_deaths.ships.annual = 7000", "more than all 6,000 animals"),
        (STOCK + "other_deaths.ships = {}", "needs annual or rate"),
        (STOCK + "projection.catastrophe = { probability = 2, deaths = 0.2 }", "mean 0.02?"),
        ("projection = { depletion = 0.5, quasi_extinction = 50 }", "needs [abundance]"),
    ],
)
def test_a_fault_is_named_once_with_its_mend(faults, given, words):
    (fault,) = faults(given, {"o.csv": RECORDS, "e.csv": "year,bycatch\n2020,4"}).split("\n")
    assert words in fault


def test_a_group_is_read_only_if_it_is_named(load):
    by_size = RECORDS.replace("gear", "group")
    assert load(OBSERVER, {"o.csv": by_size}).scenario().data.get(ObserverEvidence).data.groups == (
        "a",
        "b",
        "c",
    )
    records = load(GROUPED, {"o.csv": RECORDS}).scenario().data.get(ObserverEvidence).data
    assert records.groups == ("Nets", "Nets", "trawls")


def test_groups_with_no_fleets_in_them_are_the_fleets(load):
    table = "year,group,bycatch\n2024,nets,7\n2024,trawls,3"
    assert load(ESTIMATES, {"e.csv": table}).scenario().data.get(EstimatesEvidence).data.groups == (
        "nets",
        "trawls",
    )


@pytest.mark.parametrize(
    ("table", "mend", "fleets"),
    [
        ("year,fleet,group,bycatch\n2024,a,nets,7\n2024,a,pots,3", '["fleet", "group"]', 2),
        ("year,fleet,area,bycatch\n2024,a,north,7\n2024,a,south,3", '["fleet", "area"]', 2),
        ("year,gear,bycatch\n2024,nets,7\n2024,pots,3\n2024,lines,13", '["gear"]', 3),
    ],
)
def test_rows_that_repeat_a_fleet_are_refused_with_a_mend_that_works(
    load, faults, table, mend, fleets
):
    assert f"columns = {{ fleet = {mend} }}" in faults(ESTIMATES, {"e.csv": table})
    mended = load(f"{ESTIMATES}bycatch.estimates.columns.fleet = {mend}")
    assert len(mended.scenario().data.get(EstimatesEvidence).data.fleet_names) == fleets


def test_a_fleet_with_no_recent_estimate_is_not_dropped_in_silence(load):
    table = "year,fleet,bycatch\n2010,old,7\n2024,new,3\n2024,blind,"
    (doubt,) = (
        load(ESTIMATES, {"e.csv": table})
        .scenario()
        .data.get(EstimatesEvidence)
        .data.note.ledger.doubts
    )
    assert 'no estimate for "blind" and "old" in its last 5 years' in doubt


def test_a_fleet_that_adds_up_the_others_by_chance_is_not_dropped_in_silence(load):
    catches = {"a": [1, 2, 1], "b": [0, 1, 1], "c": [0, 2, 0], "d": [1, 3, 2], "e": [2, 4, 2]}
    rows = [f"{2020 + y},{x},{n}" for x, its in catches.items() for y, n in enumerate(its)]
    table = "\n".join(["year,fleet,bycatch", *rows])
    (doubt,) = (
        load(ESTIMATES, {"e.csv": table})
        .scenario()
        .data.get(EstimatesEvidence)
        .data.note.ledger.doubts
    )
    assert "list every fleet in `where`" in doubt
    mended = load(f"{ESTIMATES}bycatch.estimates.where.fleet = {list(catches)}").scenario().data
    assert mended.of_bycatch.estimate.sum() == 22
    assert not mended.of_bycatch.note.ledger.doubts


def test_estimates_that_lack_the_cv_that_others_have_are_doubted(load):
    table = "year,bycatch,cv\n2023,70,0.3\n2024,30,"
    (doubt,) = (
        load(ESTIMATES, {"e.csv": table})
        .scenario()
        .data.get(EstimatesEvidence)
        .data.note.ledger.doubts
    )
    assert "taken as counted exactly" in doubt
    assert not load(ESTIMATES, {"e.csv": table + "0"}).scenario().data.notes[0].ledger.doubts


@pytest.mark.parametrize("seed", range(30))
def test_any_estimates_in_any_order_give_their_means(load, seed):
    rng = np.random.default_rng(seed)
    catches = rng.integers(0, 10 ** rng.integers(1, 4), (rng.integers(1, 6), 5))
    rows = [f"{2020 + y},gear {'abcde'[x]},{n}" for (x, y), n in np.ndenumerate(catches)]
    table = "\n".join(["year,fleet,bycatch", *rng.permutation(rows)])
    stock = completed(load(ESTIMATES, {"e.csv": table}).scenario().model, {}, 4, 1)
    assert stock.exposure.animals == pytest.approx(catches.mean(axis=1).sum())
    by_fleet = np.ravel(stock.model.fishery.sources[0].by_fleet(stock.values))
    assert (np.isclose(by_fleet, catches.mean(axis=1)) | (by_fleet == catches[:, -1])).all()


@pytest.mark.parametrize(
    ("base", "change", "kept"),
    [
        (OBSERVER, RATES, {"fleets"}),
        (RATES, OBSERVER, {"observer"}),
        (OBSERVER, "bycatch.fleets.pots.annual = 2", {"observer", "fleets"}),
        (OBSERVER + RATES, "bycatch.fleets.pots.effort = 9", {"observer", "fleets"}),
        (OBSERVER + RATES, "bycatch.fleets.pots.annual = 2", {"observer", "fleets"}),
        (OBSERVER + RATES, "bycatch.observer.recent_years = 2", {"observer", "fleets"}),
        (OBSERVER + RATES, "bycatch.annual = 2", {"annual"}),
    ],
)
def test_what_a_scenarios_bycatch_takes_the_place_of(load, base, change, kept):
    bycatch = load(f"{base}[scenarios.x]\n{change}", {"o.csv": RECORDS}).scenario()._spec.bycatch
    assert {key for key in ("annual", "observer", "fleets") if getattr(bycatch, key)} == kept


def test_a_scenario_may_restate_other_deaths_as_a_rate(load):
    given = STOCK + "other_deaths.ships.annual = 5\n[scenarios.x]\nother_deaths.ships.rate = 0.01"
    assert load(given).scenario()._spec.other_deaths["ships"].annual is None
