"""Bycatch from observers' records."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.evidence.observer.table import ObserverRecords
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.likelihood import Data, Derived, Likelihood, Panel, Pivot, Yearly
from bayesdolphin.model.observations import NegativeBinomial, Observation, Poisson

_NIL = 1e-12  # stands for a mean or shape of zero, which the distributions do not accept


@dataclass(frozen=True)
class Observer(Likelihood):
    """Captures at rates that are partially pooled over years and fleets, as their sizes are.

    With `events`, these are Poisson, and each takes one animal and a geometric number more.
    Without, animals are negative binomial with a shape in proportion to effort, so that splitting
    a record in two changes nothing; its variance is that of the same grouped captures.
    """

    label = "observer records"

    records: ObserverRecords

    @property
    def reads(self) -> tuple[str, ...]:
        of_all = "capture_rate", "year_sd", "year_effect", "extra_animals"
        by_fleet = "fleet_sd", "fleet_effect", "size_sd", "size_effect"
        return (*of_all, *by_fleet) if len(self.records.fleet_names) > 1 else of_all

    @property
    def _watched(self) -> np.ndarray:
        return np.flatnonzero(self.records.observed_effort)

    def data(self) -> Data:
        animals, events = self.records.animals[self._watched], self.records.events
        if events is None:
            return {"animals_caught": animals}
        events = events[self._watched]
        return {"capture_events": events, "further_animals": animals - events}

    def _rates(self, values: Values, xp: ArrayModule) -> Array:
        effects = by_age(values["year_sd"], xp) * values["year_effect"]
        if "fleet_effect" in values:
            fleets = by_age(values["fleet_sd"], xp) * values["fleet_effect"]
            effects = effects + fleets[..., self.records.fleet]
        return by_age(values["capture_rate"], xp) * xp.exp(effects)

    def _extra(self, values: Values, xp: ArrayModule) -> Array:
        """Each fleet's mean number of animals beyond the first in a capture."""
        typical = by_age(values["extra_animals"], xp)
        if "size_effect" not in values:
            return typical
        return typical * xp.exp(by_age(values["size_sd"], xp) * values["size_effect"])

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        expected = (self._rates(values, backend.xp) * self.records.observed_effort)[
            ..., self._watched
        ]
        extra = self._extra(values, backend.xp)[..., self.records.fleet[self._watched]]
        if self.records.events is None:
            return {"animals_caught": _animals(expected, extra)}
        return {
            "capture_events": Poisson(expected),
            "further_animals": _further_animals(data["capture_events"], extra),
        }

    def pivots(self) -> dict[str, Pivot]:
        """Effects as a normal approximation would shrink them, be captures few or thousands."""
        records = self.records
        in_fleet = records.in_fleet
        place = np.maximum(np.cumsum(records.observed_effort > 0) - 1, 0)

        def evidence(values: Values, data: Data, xp: ArrayModule) -> tuple[Array, Array]:
            """Each record's log rate over the typical one, and the precision of that."""
            counts = xp.take(next(iter(data.values())), place) * np.sign(records.observed_effort)
            expected = values["capture_rate"] * np.where(
                records.observed_effort, records.observed_effort, 1
            )
            clumping = 1 + 2 * values["extra_animals"] if records.events is None else 1
            return xp.log((counts + 0.5) / expected), counts / clumping

        def shrunk(sd: Array, weighed: Array, precision: Array) -> tuple[Array, Array]:
            return sd * weighed / (1 + sd**2 * precision), (1 + sd**2 * precision) ** -0.5

        def fleets(values: Values, data: Data, xp: ArrayModule) -> tuple[Array, Array]:
            gap, precision = evidence(values, data, xp)
            precision = precision / (1 + values["year_sd"] ** 2 * precision)
            return shrunk(values["fleet_sd"], (precision * gap) @ in_fleet, precision @ in_fleet)

        def years(values: Values, data: Data, xp: ArrayModule) -> tuple[Array, Array]:
            gap, precision = evidence(values, data, xp)
            if "fleet_effect" in values:
                gap = gap - values["fleet_sd"] * values["fleet_effect"][records.fleet]
            return shrunk(values["year_sd"], precision * gap, precision)

        def sizes(values: Values, data: Data, xp: ArrayModule) -> tuple[Array, Array]:
            events, further = (xp.dot(x, in_fleet[self._watched]) for x in data.values())
            gap = xp.log((further + 0.5) / (events + 0.5) / values["extra_animals"])
            precision = events * (further + 0.5) / (events + further + 0.5)
            return shrunk(values["size_sd"], precision * gap, precision)

        of_rates: dict[str, Pivot] = {"fleet_effect": fleets, "year_effect": years}
        return of_rates if records.events is None else of_rates | {"size_effect": sizes}

    def _by_year(self, per_record: Array, rows: np.ndarray | slice = slice(None)) -> Array:
        return per_record @ (self.records.year[rows, None] == np.unique(self.records.year)).astype(
            float
        )

    def panels(self, outcome: Data) -> list[Panel]:
        years = np.unique(self.records.year)
        seen = np.isin(years, self.records.year[self._watched])

        def panel(name: str, title: str, unit: str, counts: Array) -> Panel:
            by_year = self._by_year(counts, self._watched)[..., seen]
            return Panel(
                name=name, title=title, x_label="Year", y_label=unit, x=years[seen], y=by_year
            )

        animals = sum(outcome[name] for name in self.data())
        panels = [panel("animals_caught", "Animals seen caught", "Animals", animals)]
        if "capture_events" in outcome:
            panels += [
                panel("capture_events", "Captures seen", "Events", outcome["capture_events"])
            ]
        return panels

    def derive(self, values: Values, backend: Backend, rng: np.random.Generator | None) -> Derived:
        """Each year's total: the animals seen, and a prediction for the effort not watched."""
        records, extra_by_fleet = self.records, self._extra(values, backend.xp)
        rates, extra = self._rates(values, backend.xp), extra_by_fleet[..., records.fleet]
        expected = rates * (records.total_effort - records.observed_effort)
        if rng is None:
            unseen = expected if records.events is None else expected * (1 + extra)
        elif records.events is None:
            unseen = _animals(expected, extra).simulate(rng, len(expected))
        else:
            events = Poisson(expected).simulate(rng, len(expected))
            unseen = events + _further_animals(events, extra).simulate(rng, len(expected))
        years, totals = np.unique(records.year), self._by_year(caught := unseen + records.animals)
        first_recent = int(np.searchsorted(years, years[-1] - records.recent_years, side="right"))
        to_latest = self._to_latest_effort()
        usual = rates * records.total_effort * (1 if records.events is None else 1 + extra)
        summary = {
            "observer_bycatch": totals[..., first_recent:].mean(axis=-1),
            "observer_latest": caught @ to_latest,
            "latest_by_fleet": (caught * to_latest) @ records.in_fleet,
            "expected_by_fleet": (usual * to_latest) @ records.in_fleet,
            "extra_by_fleet": extra_by_fleet,
            "bycatch_by_record": caught,
            "bycatch_total": totals.sum(axis=-1),
        }
        return Derived(summary, Yearly("bycatch_by_year", "Animals caught", years, totals))

    def _to_latest_effort(self) -> np.ndarray:
        """Weights that turn each fleet's recent catch into that of its effort in the last year."""
        records = self.records
        is_recent, is_latest = records.stands_for_today, records.year == records.year[-1]
        recent, latest = (
            np.bincount(records.fleet, records.total_effort * rows)
            for rows in (is_recent, is_latest)
        )
        return is_recent * (latest / np.where(recent, recent, 1))[records.fleet]


def _animals(expected: Array, extra: Array) -> NegativeBinomial:
    return NegativeBinomial(expected + _NIL, (expected + _NIL) / (2 * extra))


def _further_animals(events: Array, extra: Array) -> NegativeBinomial:
    return NegativeBinomial((events + _NIL) * extra, events + _NIL)
