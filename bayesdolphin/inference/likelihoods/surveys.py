"""Abundance from surveys that have no history of removals."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bayesdolphin.demography.arrays import Array, ArrayModule, by_age
from bayesdolphin.inference.likelihood import Data, Likelihood, Panel
from bayesdolphin.inference.observations import LogNormal, Observation
from bayesdolphin.inputs.assessment.loading import Scenario
from bayesdolphin.inputs.datasets.yearly import Estimates
from bayesdolphin.stock.backend import Backend, Values

SURVEY_PARAMETERS = ("survey_bias", "survey_extra_cv")


def widened(log_sd: Array, extra_cv: Array, xp: ArrayModule) -> Array:
    """The stated error together with an independent one."""
    return xp.sqrt(log_sd**2 + xp.log1p(by_age(extra_cv, xp) ** 2))


def surveys_of(animals: Array, values: Values, data: Data, xp: ArrayModule) -> LogNormal:
    """Estimates whose median is the true abundance times their bias."""
    log_sd = widened(data["survey_log_sd"], values["survey_extra_cv"], xp)
    return LogNormal(animals * by_age(values["survey_bias"], xp), log_sd)


def survey_panel(surveys: Estimates, outcome: Data) -> Panel:
    labels = "Abundance surveys", "Year", "Animals"
    return Panel("surveys", *labels, surveys.year, outcome["surveys"])


@dataclass(frozen=True)
class Surveys(Likelihood):
    """Estimates of a stock that changes at a steady rate. `abundance` is in the last one's year."""

    label = "surveys"

    surveys: Estimates

    @property
    def reads(self) -> tuple[str, ...]:
        return "abundance", "abundance_trend", *SURVEY_PARAMETERS

    def data(self) -> Data:
        return {"surveys": self.surveys.estimate, "survey_log_sd": self.surveys.log_sd}

    def observations(self, values: Values, data: Data, backend: Backend) -> dict[str, Observation]:
        xp, years = backend.xp, self.surveys.year - self.surveys.year[-1]
        change = xp.exp(by_age(values.get("abundance_trend", np.zeros(())), xp) * years)
        return {"surveys": surveys_of(by_age(values["abundance"], xp) * change, values, data, xp)}

    def panels(self, outcome: Data) -> list[Panel]:
        return [survey_panel(self.surveys, outcome)]


def likelihoods(scenario: Scenario) -> Iterator[Likelihood]:
    if scenario.data.surveys and not scenario.spec.history:
        yield Surveys(scenario.data.surveys)
