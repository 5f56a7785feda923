"""A register as a kind of data."""

from collections.abc import Iterator
from pathlib import Path

from bayesdolphin.evidence.calving import CalvingEvidence
from bayesdolphin.evidence.kind import Datasets, Evidence
from bayesdolphin.evidence.register.likelihood import RegisterBirths, RegisterDeaths
from bayesdolphin.evidence.register.table import COLUMNS, Lives, Register, read_register
from bayesdolphin.evidence.witnessed_survival import WitnessedSurvival
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.definition import Model
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.dates import DataYears


class RegisterEvidence(Evidence[Register, Lives]):
    name, key, section, columns = "register", "survival.register", Register, COLUMNS
    informs = "survival"

    @classmethod
    def read(cls, keys: Register, folder: Path) -> Lives:
        return read_register(keys, folder)

    def dates(self) -> Iterator[DataYears]:
        yield dated("survival", self.name, self.data.years)

    def likelihoods(self, model: Model, others: Datasets) -> Iterator[Likelihood]:
        lives, survival = self.data, WitnessedSurvival.of(model)
        counted = slice(survival.form.max_age)
        yield RegisterDeaths(survival, lives.at_risk[counted], lives.deaths[counted], lives)
        if (calving := others.get(CalvingEvidence)) and calving.is_of_register:
            if_late = survival if len(lives.first_ages) > 1 else None
            yield RegisterBirths(model.biology.fertility, if_late, lives, survival.form.max_age)

    def methods(self, stock: Stock, others: Datasets) -> Iterator[str]:
        lives, max_age = self.data, stock.biology.survival.max_age
        yield (
            f"Survival is fitted to the deaths in the register from {lives.years[0]:.0f} to "
            f"{lives.years[-1]:.0f}, whatever their cause, bycatch included. Each animal counts "
            "only for the years in which it was watched. An unsexed animal counts as half a female."
        )
        if max_age and lives.at_risk[max_age:].any():
            yield f"Years lived from the age of {max_age} on are past max_age, and unused."
