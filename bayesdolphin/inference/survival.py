"""Survival from the ages of the dead or the living."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.age_groups import membership
from bayesdolphin.demography.arrays import by_age
from bayesdolphin.demography.lotka import females_per_newborn
from bayesdolphin.demography.survival import CERTAIN_DEATH
from bayesdolphin.inference.likelihood import GRAPH_CLASSES, Data, Likelihood, Panel, Pivot
from bayesdolphin.inference.observations import Multinomial, Observation
from bayesdolphin.inputs.assessment import Scenario
from bayesdolphin.stock.backend import Backend, Values
from bayesdolphin.stock.biology import SurvivalForm


@dataclass(frozen=True)
class Ages(Likelihood):
    """Ages in a stable population growing at a stated rate g.

    The living are distributed as g^-x l(x), and deaths as g^-x (l(x) - l(x + 1)). With
    `marked_groups`, bycatch takes its share of each age group first, and the rest face natural
    death, so the survival model is free of bycatch.

    Attributes:
        counts: by cause and age from `min_age`, the last age being open.
    """

    label = "ages"

    form: SurvivalForm
    of_deaths: bool
    min_age: int
    counts: np.ndarray
    marked_groups: tuple[int, ...] = ()

    @property
    def reads(self) -> tuple[str, ...]:
        marks = ("marked_bycatch_rate", "recovery_ratio") if self.marked_groups else ()
        return (*self.form.reads, "assumed_growth", *marks)

    def data(self) -> Data:
        return {"ages": self.counts.ravel()}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp, last = backend.xp, self.min_age + self.counts.shape[1] - 1
        is_open = self.form.max_age is None
        classes = self.form.max_age or max(GRAPH_CLASSES, last + 1)
        ages = np.arange(classes, dtype=float)
        hazard = self.form.build(values, xp).hazard(ages, xp)
        if not is_open:
            hazard = hazard + CERTAIN_DEATH * (ages == classes - 1)
        thinning = hazard + xp.log(by_age(values["assumed_growth"], xp))
        dying = -xp.expm1(-hazard) if self.of_deaths else 1
        in_cell = membership(range(self.min_age, last + 1), classes).T
        if self.marked_groups:
            caught = values["marked_bycatch_rate"] @ membership(self.marked_groups, classes)
            living = females_per_newborn(thinning - xp.log1p(-caught), is_open, xp)
            by_cause = (1 - caught) * dying, caught * by_age(values["recovery_ratio"], xp)
            cells = [(living * each) @ in_cell for each in by_cause]
            shares = xp.concatenate(xp.broadcast_arrays(*cells), axis=-1) + 1e-100
        else:
            shares = (females_per_newborn(thinning, is_open, xp) * dying) @ in_cell + 1e-100
        total = int(self.counts.sum())
        return {"ages": Multinomial(total, shares / shares.sum(axis=-1, keepdims=True))}

    def pivots(self) -> dict[str, Pivot]:
        """Ages fix the senescent hazard in old age, not at birth, where its level is defined."""
        if self.form.model != "siler":
            return {}
        cumulative = self.counts.sum(axis=0).cumsum()
        old = self.min_age + float(np.searchsorted(cumulative, 0.8 * cumulative[-1]))
        return {
            "senescent_hazard": lambda v, *_: (-v["senescent_growth"] * old / v["longevity"], 1.0)
        }

    def panels(self, outcome: Data) -> list[Panel]:
        titles = {"ages": "Ages at death" if self.of_deaths else "Ages of the living"}
        if self.marked_groups:
            titles = {"ages_natural": "Ages at other deaths", "ages_bycatch": "Ages of bycatch"}
        ages = self.min_age + np.arange(self.counts.shape[1])
        axis = f"Age in years (the last class is {ages[-1]} and over)"
        by_cause = np.split(outcome["ages"], len(titles), axis=-1)
        return [
            Panel(name, title, axis, "Animals", ages, counts, shows_mean_x=True)
            for (name, title), counts in zip(titles.items(), by_cause, strict=True)
        ]


def likelihoods(scenario: Scenario) -> Iterator[Likelihood]:
    source, data = scenario.spec.survival.ages, scenario.data.ages
    if source and data:
        counts, max_age = data.counts, scenario.spec.survival.max_age
        if max_age and data.min_age + counts.shape[1] > max_age:
            last = max_age - 1 - data.min_age
            counts = np.column_stack([counts[:, :last], counts[:, last:].sum(axis=1)])
        groups = tuple(source.bycatch.from_age) if source.bycatch else ()
        yield Ages(
            SurvivalForm.of(scenario), source.sample == "deaths", data.min_age, counts, groups
        )
