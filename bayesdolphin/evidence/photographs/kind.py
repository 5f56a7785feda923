"""Photographs as a kind of data."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from bayesdolphin.evidence.encounters.forms import COLUMNS
from bayesdolphin.evidence.encounters.keys import with_shared_occasions
from bayesdolphin.evidence.history import HistoryEvidence
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters, Reading
from bayesdolphin.evidence.photographs.likelihood import (
    ClosedYears,
    OpenYears,
    Photographed,
    Recaptures,
)
from bayesdolphin.evidence.photographs.table import (
    BetweenYears,
    Photographs,
    PhotographsSection,
    WithinYears,
    read_photographs,
)
from bayesdolphin.evidence.trend import trend_methods
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Fixed, Floats, Parametric
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.parameters import (
    ANY_CHANCE,
    HALF_NORMAL,
    STANDARD_NORMAL,
    Axis,
    Parameter,
    latent,
)
from bayesdolphin.model.series import AbundanceSeries
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings import fits
from bayesdolphin.results.findings.spans import band
from bayesdolphin.results.findings.whole import ScenarioFindings


class PhotographsEvidence(Evidence[PhotographsSection, Photographs]):
    name, key, section, columns = "photographs", "abundance.sightings", PhotographsSection, COLUMNS
    help = "Photo-identification: a MARK file, a matrix of 0 and 1, or id and date."
    informs = "abundance"

    @classmethod
    def read(cls, keys: PhotographsSection, folder: Path) -> Photographs:
        return read_photographs(keys, folder)

    @classmethod
    def gather(cls, keys: PhotographsSection, reading: Reading) -> Photographs | None:
        return super().gather(with_shared_occasions(keys, reading), reading)

    def years(self) -> Mapping[str, Floats]:
        return {self.key: self.data.year}

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        """The log odds of being seen: a level for each year, about which its occasions vary.

        With one occasion a year there is one level, about which the years vary.
        """
        levels, occasions = Axis.numbered("photo_period", 1), len(self.data.year)
        if isinstance(self.data, WithinYears):
            levels = Axis.of_years("photo_period", self.data.year)
            occasions = len(self.data.of_year)
        else:
            yield latent("photo_survival", "Apparent survival", ANY_CHANCE)
        contrasts = Axis.numbered("occasion_contrast", occasions - len(levels.labels))
        by_animal = HALF_NORMAL if self.keys.heterogeneity else Fixed(0.0)
        yield latent(
            "photo_level", "Log odds of being seen", Parametric("normal", (-1.0, 2.0)), levels
        )
        yield latent("occasion_sd", "Spread between occasions", HALF_NORMAL)
        yield latent("occasion_effect", "Occasions' effects", STANDARD_NORMAL, contrasts)
        yield latent("animal_sd", "Spread between animals", by_animal)

    @property
    def _old_years(self) -> int:
        """How many of the first years are too old for a trend."""
        return int((self.data.year <= self.data.year[-1] - self.keys.recent_years).sum())

    def unused(self, stated: Parameters, others: Datasets) -> Iterable[str]:
        """Where one season's photographs are all that is known, abundance is that season's."""
        is_all = len(others.under("abundance")) == 1 and len(self.data.year) - self._old_years == 1
        defaults = "abundance", "photo_extra_cv"
        return defaults if is_all and all(stated[name].is_default for name in defaults) else ()

    def _recaptures(self, parameters: Parameters) -> Recaptures:
        gives_abundance = "photo_extra_cv" not in parameters
        if isinstance(self.data, WithinYears):
            return ClosedYears(self.data, gives_abundance, self.keys.heterogeneity)
        assert isinstance(self.data, BetweenYears)
        return OpenYears(self.data, gives_abundance)

    def series(self, parameters: Parameters, others: Datasets) -> Iterator[AbundanceSeries]:
        """A trend takes only the recent years' photographs, as it does of surveys."""
        if not (recaptures := self._recaptures(parameters)).gives_abundance:
            first = 0 if others.get(HistoryEvidence) else self._old_years
            yield Photographed("photographs", recaptures, first)

    def counts(self, parameters: Parameters) -> Iterator[AbundanceSeries]:
        yield Photographed("photographs", self._recaptures(parameters), 0)

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        yield self._recaptures(model.parameters)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        if isinstance(self.data, WithinYears):
            by_animal = ", and by animal" if self.keys.heterogeneity else ""
            yield (
                "No animal is taken to come or go within a year, so its recaptures give the number "
                "of marked animals present. The chance of being seen differs by "
                f"occasion{by_animal}. The total is that number over the marked share."
            )
        else:
            yield (
                "With one occasion a year, the marked animals are those seen over their chance of "
                "being seen, by the Cormack-Jolly-Seber model. That counts all that use the area, "
                "and not only those present. The total is that number over the marked share."
            )
        yield from trend_methods(stock, others)

    def reported(self, found: ScenarioFindings, stock: Stock) -> ScenarioFindings:
        data, by_year = self.data, band(self.data.year, stock.values["photographed"])
        counts = (x.tolist() for x in (data.seen, data.identified, data.catalogued))
        return replace(
            found, photographed=fits.Photographed(by_year, isinstance(data, WithinYears), *counts)
        )
