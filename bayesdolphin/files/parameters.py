"""A scenario's parameters: every number and prior it states or implies, as one flat set."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from bayesdolphin.evidence.kind import Datasets, Parameters
from bayesdolphin.evidence.places import as_parameter, placed_values
from bayesdolphin.files.schema.management import Projection
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.files.schema.survival import (
    MixtureSurvival,
    SilerSurvival,
    TwoStageSurvival,
)
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.parameters import (
    ANY_CHANCE,
    STANDARD_NORMAL,
    Axis,
    Parameter,
    latent,
)
from bayesdolphin.model.series import AbundanceSeries


def parameters_of(spec: Specification, data: Datasets) -> dict[str, Parameter]:
    """The parameters by name, in an order in which they can be drawn."""
    placed = list(placed_values(spec))
    if spec.history and not spec.projection:
        placed += placed_values(Projection().shape, "projection", "shape")
    stated: dict[str, Parameter] = {}
    for value in placed:
        each = as_parameter(
            value, data.draws[value.name].values if value.name in data.draws else None
        )
        if not (each.is_default and each.name in stated):  # two keys can state the one trend
            stated[each.name] = each
    implied = [
        *_implied(spec),
        *(x for each in data.evidence for x in each.parameters(stated, data)),
    ]
    unused = {*_unused(spec), *(x for each in data.evidence for x in each.unused(stated, data))}
    parameters = {x.name: x for x in (*stated.values(), *implied) if x.name not in unused}
    series = series_of(parameters, data)
    if len({year for each in series for year in each.estimates.year}) < 2:
        parameters.pop("abundance_trend", None)
    survival = spec.survival
    if isinstance(survival, SilerSurvival):
        parameters |= _defaults_per_longevity(parameters)
    if isinstance(survival, TwoStageSurvival) and survival.calf_at_most:
        power = 2 if survival.calf_at_most == "adult_squared" else 1
        calf = parameters.pop("calf_survival")
        parameters[calf.name] = replace(calf, ceiling=("adult_survival", power))
    return parameters


def series_of(parameters: Parameters, data: Datasets) -> tuple[AbundanceSeries, ...]:
    return tuple(x for each in data.evidence for x in each.series(parameters, data))


def _implied(spec: Specification) -> Iterator[Parameter]:
    if isinstance(spec.survival, MixtureSurvival):
        own = [f"table {number + 1}" for number in range(len(spec.survival.tables))]
        tables = Axis("life_table", [*spec.survival.species, *own])
        # Independent exponentials, once divided by their sum, are a flat Dirichlet.
        yield latent(
            "life_table_weight", "Mix of life tables", Parametric("gamma", (1.0, 1.0)), tables
        )
        yield latent("life_table_error", "Other species' first births", STANDARD_NORMAL, tables)
    if spec.bycatch and len(spec.bycatch.effort_years) > 1:
        yield latent("effort_year", "Year of effort", ANY_CHANCE)


def _unused(spec: Specification) -> Iterator[str]:
    """Defaults that this scenario's models never read."""
    reproduction = spec.reproduction
    until_maturity = getattr(spec.survival, "juvenile_until_maturity", False)
    if until_maturity:
        yield "juvenile_years"
    if not (
        reproduction.maturity
        or reproduction.pregnancy
        or reproduction.share_mature
        or until_maturity
    ):
        yield "gestation"
    if spec.density_dependence and (not spec.history or spec.history.has_ages):
        yield "shape"


def _defaults_per_longevity(parameters: Mapping[str, Parameter]) -> dict[str, Parameter]:
    longevity = float(parameters["longevity"].prior.quantile(0.5))
    scaled = {}
    for name, each in parameters.items():
        if each.needs_data and each.key.startswith("survival.") and longevity != 1:
            assert isinstance(each.prior, Parametric)
            mu, sigma = each.prior.arguments
            scaled[name] = replace(
                each,
                prior=replace(each.prior, arguments=(mu + float(np.log(longevity)), sigma)),
                stated_as=f"{longevity:g} x {each.stated_as}",
            )
    return scaled
