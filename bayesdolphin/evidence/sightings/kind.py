"""Resightings as a kind of data."""

from collections.abc import Iterator
from pathlib import Path

from bayesdolphin.evidence.encounters.forms import COLUMNS
from bayesdolphin.evidence.encounters.keys import with_shared_occasions
from bayesdolphin.evidence.kind import Datasets, Evidence, Parameters, Reading
from bayesdolphin.evidence.sightings.likelihood import Sightings
from bayesdolphin.evidence.sightings.table import Resightings, SightingsSection, read_sightings
from bayesdolphin.evidence.witnessed_survival import WitnessedSurvival
from bayesdolphin.model.biology import first_birth_parameters
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.definition import Model
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.parameters import ANY_CHANCE, Axis, Parameter, latent
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.dates import DataYears


class SightingsEvidence(Evidence[SightingsSection, Resightings]):
    name, key, section, columns = "sightings", "survival.sightings", SightingsSection, COLUMNS
    help = "Photo-identification: a MARK file, a matrix of 0 and 1, or id and date."
    is_usual, informs = True, "survival"

    @classmethod
    def read(cls, keys: SightingsSection, folder: Path) -> Resightings:
        return read_sightings(keys, folder)

    @classmethod
    def gather(cls, keys: SightingsSection, reading: Reading) -> Resightings | None:
        return super().gather(with_shared_occasions(keys, reading), reading)

    def dates(self) -> Iterator[DataYears]:
        """Survival is measured in every year from the first survey up to the last."""
        if self.data.are_dated:
            yield dated("survival", self.name, range(*map(int, self.data.years[[0, -1]])))

    def parameters(self, stated: Parameters, others: Datasets) -> Iterator[Parameter]:
        years = Axis.of_years("detection_year", self.data.years[1:])
        surveys = years if self.keys.detection == "by_year" else None
        yield latent("chance_seen", "Chance of being seen", ANY_CHANCE, surveys)
        if self.keys.transients:
            yield latent("transient_share", "Share of new animals that pass", ANY_CHANCE)

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        survival, keys = WitnessedSurvival.of(model), self.keys
        reads = *survival.reads, *first_birth_parameters(model.parameters)
        if survival.form.model == "two_stage" and not survival.marked_groups:
            reads = ("adult_survival",)
        yield Sightings(survival, reads, self.data, keys.detection == "by_year", keys.transients)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        model = "a chance of being seen for each year"
        if self.keys.detection == "constant":
            model = "one chance of being seen for all years"
        if self.keys.transients:
            model += ", allowing that some newly seen animals are transients"
        undated = "" if self.data.are_dated else " Each occasion is taken as one year."
        yield f"The sightings are fitted by the Cormack-Jolly-Seber model, with {model}.{undated}"
        yield (
            "Sightings measure apparent survival, in which a death from bycatch, a natural death "
            "and leaving for good all look alike. It is taken as the survival of adults, times the "
            "share that does not emigrate. It says nothing of calves."
        )
