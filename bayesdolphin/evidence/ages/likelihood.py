"""Survival from the ages of the dead or the living."""

from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.age_groups import membership
from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.demography.lotka import females_per_newborn
from bayesdolphin.demography.survival import CERTAIN_DEATH
from bayesdolphin.evidence.witnessed_survival import senescence_pivot
from bayesdolphin.model.backend import Backend, Values
from bayesdolphin.model.biology import SurvivalForm
from bayesdolphin.model.definition import Model
from bayesdolphin.model.history import GRAPH_CLASSES, HistoryForm
from bayesdolphin.model.likelihood import Data, Likelihood, Panel, Pivot
from bayesdolphin.model.observations import DirichletMultinomial, Multinomial, Observation

_LEAST_OVERDISPERSION = 1e-7  # below this, the density loses its digits


@dataclass(frozen=True)
class Ages(Likelihood):
    """Ages in a stable population growing at a stated rate g.

    The living are distributed as g^-x l(x), and deaths as g^-x (l(x) - l(x + 1)). With
    `marked_groups`, bycatch takes its share of each age group first, and the rest face natural
    death, so the survival model is free of bycatch.

    Attributes:
        from_age: the first age of each class, the last being open.
        counts: by cause and class.
        sampled_groups: the first age of each group with its own chance of being sampled.
    """

    label = "ages"

    form: SurvivalForm
    of_deaths: bool
    from_age: tuple[int, ...]
    counts: np.ndarray
    marked_groups: tuple[int, ...] = ()
    sampled_groups: tuple[int, ...] = ()
    is_overdispersed: bool = False

    @property
    def _selectivities(self) -> list[str]:
        return [f"selectivity_{group + 1}" for group in range(len(self.sampled_groups))]

    @property
    def _of_sampling(self) -> list[str]:
        return [*self._selectivities, *(["age_overdispersion"] if self.is_overdispersed else [])]

    @property
    def reads(self) -> tuple[str, ...]:
        marks = ("marked_bycatch_rate", "recovery_ratio") if self.marked_groups else ()
        return (*self.form.reads, "assumed_growth", *marks, *self._of_sampling)

    def data(self) -> Data:
        return {"ages": self.counts.ravel()}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp, classes, is_open = backend.xp, self._classes, self.form.max_age is None
        ages = np.arange(classes, dtype=float)
        hazard = self.form.build(values, xp).hazard(ages, xp)
        if not is_open:
            hazard = hazard + CERTAIN_DEATH * (ages == classes - 1)
        thinning = hazard + xp.log(by_age(values["assumed_growth"], xp))
        dying = -xp.expm1(-hazard) if self.of_deaths else 1
        if self.marked_groups:
            caught = values["marked_bycatch_rate"] @ membership(self.marked_groups, classes)
            living = females_per_newborn(thinning - xp.log1p(-caught), is_open, xp)
            by_cause = (1 - caught) * dying, caught * by_age(values["recovery_ratio"], xp)
            shares = self._shares([living * each for each in by_cause], values, xp)
        else:
            shares = self._shares([females_per_newborn(thinning, is_open, xp) * dying], values, xp)
        if self.is_overdispersed:
            return _overdispersed(self.counts.sum()[None], shares[..., None, :], values, xp)
        return {"ages": Multinomial(int(self.counts.sum()), shares)}

    def selectivity(self, values: Values, classes: int, xp: ArrayModule = np) -> Array:
        """The relative chance that an animal of each age is sampled."""
        if not self.sampled_groups:
            return np.ones(classes)
        by_group = xp.broadcast_arrays(*(values[name] for name in self._selectivities))
        return xp.stack(by_group, axis=-1) @ membership(self.sampled_groups, classes)

    def _shares(self, by_cause: list[Array], values: Values, xp: ArrayModule) -> Array:
        """Of the sample in each cause and class, from the animals of each cause and age."""
        classes = self._classes
        sampled = self.selectivity(values, classes, xp)
        in_cell = membership(self.from_age, classes).T
        cells = xp.broadcast_arrays(*((each * sampled) @ in_cell for each in by_cause))
        cells = xp.concatenate(cells, axis=-1) + 1e-100
        return cells / cells.sum(axis=-1, keepdims=True)

    @property
    def _classes(self) -> int:
        return self.form.max_age or max(GRAPH_CLASSES, self.from_age[-1] + 1)

    def shows_present_growth(self, model: Model) -> str | None:
        is_undated = "assumed_growth" in self.reads
        return "the ages" if is_undated and model.is_uncertain(*self.form.reads) else None

    def pivots(self) -> dict[str, Pivot]:
        return senescence_pivot(self.form, np.array(self.from_age), self.counts.sum(axis=0))

    def panels(self, outcome: Data) -> list[Panel]:
        titles = {"ages": "Ages at death" if self.of_deaths else "Ages of the living"}
        if self.marked_groups:
            titles = {"ages_natural": "Ages at other deaths", "ages_bycatch": "Ages of bycatch"}
        ages = np.array(self.from_age)
        axis = f"Age in years (the last class is {ages[-1]} and over)"
        if np.diff(ages).max(initial=1) > 1:
            axis = f"First age of each class (the last is {ages[-1]} and over)"
        by_cause = np.split(outcome["ages"], len(titles), axis=-1)
        return [
            Panel(
                name=name,
                title=title,
                x_label=axis,
                y_label="Animals",
                x=ages,
                y=counts,
                shows_mean_x=True,
            )
            for (name, title), counts in zip(titles.items(), by_cause, strict=True)
        ]


@dataclass(frozen=True, kw_only=True)
class DatedAges(Ages):
    """Ages drawn from a history's own females, or from its deaths, in the years of the sample.

    Deaths are both natural and from the history's removals. Each year keeps its share of the
    sample, so only the ages within it are news.

    Attributes:
        by_year: `counts` for each of the `years`.
    """

    history: HistoryForm
    years: np.ndarray
    by_year: np.ndarray

    @property
    def reads(self) -> tuple[str, ...]:
        marks = ["recovery_ratio"] * bool(self.marked_groups)
        return *self.history.reads, *marks, *self._of_sampling

    @property
    def _classes(self) -> int:
        return self.history.classes

    def data(self) -> Data:
        return {"ages": self.by_year.ravel()}

    def _by_cause(self, values: Values, backend: Backend) -> list[Array]:
        """Animals to be sampled, each of shape (years, ..., ages)."""
        xp, replay = backend.xp, self.history.replay(values, backend)
        past, capacity = replay.past, self.history.capacity(values, replay)
        places = self.history.timeline.places(self.years)
        living = replay.course(capacity, list(places)).females
        if not self.of_deaths:
            return [living]
        catches = xp.moveaxis((past.removals / by_age(capacity, xp))[..., places], -1, 0)
        selectivity = 1 if past.selectivity is None else past.selectivity
        exposed = (living * selectivity).sum(axis=-1) + 1e-200
        caught = living * xp.minimum(by_age(catches / exposed, xp) * selectivity, 1)
        schedule, classes = past.regulation.at(living.sum(axis=-1) + 1e-200), self.history.classes
        lives_on = (np.arange(classes) < classes - 1) | schedule.open_ended
        natural = (living - caught) * (1 - schedule.survival * lives_on)
        if self.marked_groups:
            return [natural, caught * by_age(values["recovery_ratio"], xp)]
        return [natural + caught]

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp, (years, causes, ages) = backend.xp, self.by_year.shape
        shares = xp.moveaxis(self._shares(self._by_cause(values, backend), values, xp), 0, -2)
        sampled = self.by_year.sum(axis=(1, 2))
        if self.is_overdispersed:
            return _overdispersed(sampled, shares, values, xp)
        shares = shares * (sampled / sampled.sum())[:, None]
        in_a_row = (*tuple(shares.shape)[:-2], years * causes * ages)
        return {"ages": Multinomial(int(sampled.sum()), shares.reshape(in_a_row) + 1e-100)}

    def panels(self, outcome: Data) -> list[Panel]:
        by_year = outcome["ages"].reshape(*outcome["ages"].shape[:-1], len(self.years), -1)
        return super().panels({"ages": by_year.sum(axis=-2)})


def _overdispersed(
    totals: Array, shares: Array, values: Values, xp: ArrayModule
) -> dict[str, Observation]:
    """However large, a sample then says no more than 1 / overdispersion independent animals do."""
    overdispersion = by_age(by_age(values["age_overdispersion"], xp), xp) + _LEAST_OVERDISPERSION
    return {"ages": DirichletMultinomial(totals.astype(int), shares / overdispersion)}
