"""Ages as a kind of data."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from bayesdolphin.evidence.ages.keys import AgesSection
from bayesdolphin.evidence.ages.likelihood import Ages, DatedAges
from bayesdolphin.evidence.ages.table import COLUMNS, AgeCounts, read_ages
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters, Reading
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.parameters import Axis, Parameter
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.dates import DataYears


def _under_max_age(counts: np.ndarray, classes: int, of_deaths: bool) -> np.ndarray:
    """The model counts no female after her birthday of `max_age`.

    So one who dies at that age is a death of the last class. One seen alive is of no class, and
    to put her in the last would pass for better survival.
    """
    kept = counts[..., :classes].copy()
    if of_deaths:
        kept[..., -1] += counts[..., classes:].sum(axis=-1)
    return kept


class AgesEvidence(Evidence[AgesSection, AgeCounts]):
    name, key, section, columns = "ages", "survival.ages", AgesSection, COLUMNS
    help, is_usual, informs = "The column age, of stranded or sampled animals.", True, "survival"

    @classmethod
    def read(cls, keys: AgesSection, folder: Path) -> AgeCounts:
        return read_ages(keys, folder)

    @classmethod
    def gather(cls, keys: AgesSection, reading: Reading) -> AgeCounts | None:
        """Beside a history with ages, a column of years may date them."""
        history, span = reading.stated("abundance.history"), None
        tables = (x for each in reading.evidence("abundance.") for _, x in each.tables())
        if history and history.has_ages and (years := [int(y) for x in tables for y in x.year]):
            span = min(years), max(years) + 1
        return reading.table(read_ages, cls.key, keys, span)

    @property
    def is_dated(self) -> bool:
        """Whether the ages are held against a history's own, and not a stable population's."""
        return self.data.years is not None

    @property
    def marked_groups(self) -> tuple[int, ...]:
        """The first age of each group with its own bycatch rate; none without marks of bycatch."""
        return tuple(self.keys.bycatch.from_age) if self.keys.bycatch else ()

    @property
    def _is_overdispersed(self) -> bool:
        return self.keys.overdispersion is not None and self.keys.overdispersion.given != 0

    def years(self) -> Mapping[str, Floats]:
        if (years := self.data.years) is None:
            return {}
        year_after = years[-1] + (self.keys.sample == "deaths")
        return {self.key: np.append(years, year_after)}

    def dates(self) -> Iterator[DataYears]:
        if self.data.years is not None:
            yield dated("survival", self.name, self.data.years)

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        if self.marked_groups:
            groups = Axis("marked_from_age", self.marked_groups)
            yield replace(stated["marked_bycatch_rate"], size=len(groups.labels), axis=groups)

    def unused(self, stated: Parameters, others: Datasets) -> Iterable[str]:
        return ["assumed_growth"] if self.is_dated else []

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        data, form, of_deaths = self.data, model.biology.survival, self.keys.sample == "deaths"
        starts = tuple(age for age in data.class_starts if not form.max_age or age < form.max_age)
        counts = _under_max_age(data.counts, len(starts), of_deaths)
        selected = tuple(self.keys.selectivity.from_age) if self.keys.selectivity else ()
        sample = (
            form,
            of_deaths,
            starts,
            counts,
            self.marked_groups,
            selected,
            self._is_overdispersed,
        )
        if data.years is None or data.by_year is None or model.history is None:
            yield Ages(*sample)
        else:
            by_year = _under_max_age(data.by_year, len(starts), of_deaths)
            yield DatedAges(*sample, history=model.history, years=data.years, by_year=by_year)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        keys, model, max_age = self.keys, stock.model, stock.biology.survival.max_age
        whose = "at death" if keys.sample == "deaths" else "of living animals"
        marks = " Deaths marked as bycatch are a competing risk." if keys.bycatch else ""
        held = "assuming a stable age structure"
        if self.is_dated:
            held = "held against the history's own ages in the years of the sample"
        yield f"Survival is fitted to ages {whose}, {held}.{marks}"
        if keys.sample == "living" and max_age and self.data.oldest >= max_age:
            yield f"Living animals aged {max_age} are past the last age, and are not used."
        if keys.selectivity:
            yield "Age groups differ in their chance of being sampled, as stated."
        if self._is_overdispersed:
            yield "The ages may be lumpier than chance alone makes them (Dirichlet-multinomial)."
        if keys.bycatch and not (model.history or model.fishery.has_total):
            yield "Unless stated by age, the bycatch rate is the one fitted to the marked deaths."
