"""A scenario's keys, data and parameters as a `Model`. No later step reads the keys."""

from collections.abc import Iterator
from dataclasses import replace

from bayesdolphin.demography.model_life_tables import ModelLifeTable, library
from bayesdolphin.demography.survival import LifeTable
from bayesdolphin.evidence.ages.kind import AgesEvidence
from bayesdolphin.evidence.fertility import FertilityEvidence
from bayesdolphin.evidence.history import HistoryEvidence
from bayesdolphin.evidence.kind import Datasets, Parameters
from bayesdolphin.files.parameters import series_of
from bayesdolphin.files.schema.decisions import Measure
from bayesdolphin.files.schema.management import EvaluationSection, Management
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.files.schema.survival import MixtureSurvival, OwnTableSurvival
from bayesdolphin.files.species import species_named
from bayesdolphin.model.abundance import Surveys
from bayesdolphin.model.biology import (
    LAST_BIRTH,
    Biology,
    FertilityForm,
    SurvivalForm,
    first_birth_parameters,
)
from bayesdolphin.model.calendar import Calendar, dated
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Parametric
from bayesdolphin.model.effects import Effect
from bayesdolphin.model.fishery import AgePattern, Fishery
from bayesdolphin.model.fleets import BycatchSource, Fleet, PlannedMeasure, StatedFleets
from bayesdolphin.model.growth_prior import KNOWN_RMAX, GrowthPrior, TypicalStock
from bayesdolphin.model.history import GRAPH_CLASSES, HistoryForm
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.management import (
    LimitSettings,
    ManagementLimit,
    ProjectionSettings,
    RuleSettings,
    TrialSettings,
)
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.model.stock import INCLUDED_RATE
from bayesdolphin.tables.accents import respellings
from bayesdolphin.tables.cells import normalised

_CANNOT_RESPOND = (
    "survival.ages.",
    "survival.sightings.",
    "survival.included_rate",
    "reproduction.first_births.",
    "reproduction.curve.longevity",
    "reproduction.maturity.",
    "reproduction.gestation",
)


def model_of(spec: Specification, data: Datasets, parameters: Parameters) -> Model:
    """The scenario must have passed its `Rules`."""
    biology = Biology(_survival(spec, data, parameters), _fertility(spec, data, parameters))
    crowding, fishery = spec.density_dependence, _fishery(spec, data)
    can_respond = responsive(parameters) if spec.has_life_history else {}
    responding = tuple(can_respond[key] for key in (crowding.responses if crowding else ()))
    calendar = calendar_of(spec, data)
    model = Model(
        parameters=parameters,
        biology=biology,
        includes_bycatch=spec.survival.includes_bycatch,
        responding=responding,
        trial_rate=crowding.trial_rate if crowding else None,
        history=None,
        fishery=fishery,
        other_deaths=tuple(spec.other_deaths),
        effects=tuple(_effects(spec, calendar.today or 0)),
        calendar=calendar,
        series=series_of(parameters, data),
        counts=()
        if spec.history
        else tuple(x for y in data.evidence for x in y.counts(parameters)),
        management=_management(spec.management),
        projection=_projection(spec),
        evaluation=_evaluation(spec.evaluation, bool(spec.effects)),
    )
    model = replace(model, history=_history(model, data))
    model = replace(model, likelihoods=tuple(_likelihoods(model, data)))
    return replace(model, growth_prior=_growth_prior(model, spec.species))


def _growth_prior(model: Model, species: str | None) -> GrowthPrior | None:
    if (stated := model.parameters.get(KNOWN_RMAX)) is None:
        return None
    assert isinstance(stated.prior, Parametric)
    if not stated.generic:
        return GrowthPrior(stated.prior, is_generic=False)
    if species:
        return GrowthPrior(stated.prior, is_generic=True, typical=_typical_stock(model, species))
    return GrowthPrior(stated.prior, is_generic=True, is_set_aside=_has_own_rates(model))


def _typical_stock(model: Model, species: str) -> TypicalStock:
    """It shares the values that are marked generic and are not fitted.

    A calf survival that is held under her own adult survival is partly hers, and is not shared.
    """
    typical, shared, fitted = [], list[str](), model.fitted
    for name, prior in species_named(species).priors().items():
        stated = model.parameters.get(name)
        is_borrowed = stated and stated.generic and name not in fitted
        if stated and is_borrowed and (not stated.ceiling or stated.ceiling[0] in shared):
            typical.append(stated)
            shared.append(name)
        else:
            typical.append(Parameter(name, prior))
    return TypicalStock(tuple(typical), tuple(shared))


def _has_own_rates(model: Model) -> bool:
    """Whether survival or calving is the stock's own, or its growth has another source."""
    parameters, fitted = model.parameters, model.fitted
    vital = [
        x for x in model.inputs if x.key.startswith("survival.") or x.name == "calving_interval"
    ]
    is_own = any(
        (x.name in fitted and x.is_uncertain) or not (x.generic or x.is_default) for x in vital
    )
    return is_own or "history_rmax" in parameters or "calving_interval" not in parameters


def _likelihoods(model: Model, data: Datasets) -> Iterator[Likelihood]:
    """Without a history, one trend is fitted to all the series. It stands before their kinds."""
    first_count = next(iter(data.informing("abundance")), None)
    for each in data.evidence:
        if each is first_count and model.series and model.history is None:
            yield Surveys(model.series)
        yield from each.likelihoods(model, data)


def calendar_of(spec: Specification, data: Datasets) -> Calendar:
    """The stock is known in the history's last year, the last survey's, or its estimate's."""
    history, estimated = data.get(HistoryEvidence), spec.abundance and spec.abundance.year
    known = history.timeline(data).last if history else data.last_survey or estimated or spec.year
    dates = [x for each in data.evidence for x in each.dates()]
    dates += filter(
        None, (x.dates for x in bycatch_sources(spec, data) if isinstance(x, StatedFleets))
    )
    if estimated:
        dates.insert(0, dated("abundance", "estimate", [estimated]))
    today = max(spec.year or 0, known or 0) or None
    return Calendar(today, known, spec.year, data.last_survey, tuple(dates))


def _arguments(parameters: Parameters, table: str) -> dict[str, str]:
    """The parameter that each key of a table of the file states."""
    keys = {each.name: each.key.rpartition(".") for each in parameters.values()}
    return {key: name for name, (parent, _, key) in keys.items() if parent == table}


def _survival(spec: Specification, data: Datasets, parameters: Parameters) -> SurvivalForm:
    keys, arguments = spec.survival, _arguments(parameters, "survival")
    arguments.pop(INCLUDED_RATE, None)
    reads, tables = list(arguments.values()), []
    if until_maturity := getattr(keys, "juvenile_until_maturity", False):
        reads += [*first_birth_parameters(parameters), "gestation"]
    if isinstance(keys, MixtureSurvival):
        reads += [*first_birth_parameters(parameters), "life_table_weight", "life_table_error"]
        tables = [library()[name] for name in keys.species] + [
            ModelLifeTable(
                own.note.file,
                LifeTable(own.lx),
                of.age_at_first_birth,
                of.age_at_first_birth_sd,
                "",
            )
            for of, own in zip(keys.tables, data.life_tables, strict=True)
        ]
    lx = data.life_tables[0].lx if isinstance(keys, OwnTableSurvival) else None
    return SurvivalForm(
        keys.model, keys.max_age, arguments, tuple(reads), until_maturity, lx, tuple(tables)
    )


def _fertility(spec: Specification, data: Datasets, parameters: Parameters) -> FertilityForm:
    keys, reads = spec.reproduction, first_birth_parameters(parameters)
    if curve := _arguments(parameters, "reproduction.curve"):
        curve.setdefault("longevity", "longevity")
    if ogive := bool(keys.maturity and keys.maturity.ogive):
        reads.append("maturity_slope")
    if LAST_BIRTH in parameters:
        reads.append(LAST_BIRTH)
    if table := data.get(FertilityEvidence):
        reads.append("fertility_multiplier")
        return FertilityForm({}, False, keys.mother_must_survive, tuple(reads), table.data.mx)
    reads += ["calving_interval", "female_fraction", *curve.values()]
    return FertilityForm(curve, ogive, keys.mother_must_survive, tuple(reads))


def _history(model: Model, data: Datasets) -> HistoryForm | None:
    if (history := data.get(HistoryEvidence)) is None:
        return None
    keys, pattern, ages = history.keys, model.fishery.pattern, data.get(AgesEvidence)
    extras = "history_rmax", "removals_position", "removal_error", "process_error"
    sampled = ages.data.class_starts[-1] + 1 if ages else 0
    named = pattern.from_age[-1] + 1 if pattern else 0
    classes = model.biology.survival.max_age or max(GRAPH_CLASSES, sampled, named)
    return HistoryForm(
        timeline=history.timeline(data),
        removals=history.data,
        is_logistic=not keys.has_ages,
        biology=model.biology if keys.has_ages or not keys.rmax else None,
        responding=model.responding if keys.has_ages else (),
        pattern=pattern if pattern and len(pattern.from_age) > 1 and keys.has_ages else None,
        reference_year=keys.reference_year,
        periods=tuple(keys.periods),
        extras=tuple(name for name in extras if name in model.parameters),
        classes=classes if keys.has_ages else 1,
    )


def bycatch_sources(spec: Specification, data: Datasets) -> tuple[BycatchSource, ...]:
    """Any table of bycatch, and then the fleets that are stated."""
    sources = [each.data for each in data.under("bycatch")]
    if (bycatch := spec.bycatch) and bycatch.fleets:
        efforts = {name: tuple(fleet.effort or ()) for name, fleet in bycatch.fleets.items()}
        sources.append(
            StatedFleets(efforts, tuple(bycatch.effort_years), bycatch.latest_effort_year)
        )
    return tuple(sources)


def _fishery(spec: Specification, data: Datasets) -> Fishery:
    sources, ages = bycatch_sources(spec, data), data.get(AgesEvidence)
    fleets = [fleet for source in sources for fleet in source.fleets]
    stated, by_age, marks = spec.bycatch.by_age if spec.bycatch else None, None, None
    if stated:
        name = "group_rate" if stated.rate else "vulnerability"
        names = (f"{name}_{group + 1}" for group in range(len(stated.from_age)))
        by_age = AgePattern(tuple(stated.from_age), tuple(names))
    if ages and ages.marked_groups:
        marks = AgePattern(ages.marked_groups, ("marked_bycatch_rate",))
    return Fishery(
        sources=sources,
        is_given=has_bycatch(spec),
        is_rate_known=has_bycatch_rate(spec),
        has_total=bool(spec.bycatch and spec.bycatch.has_total),
        by_age=by_age,
        has_rates_by_age=bool(stated and stated.rate),
        marks=marks,
        measures=tuple(_measures(spec, data, fleets)),
    )


def _measures(spec: Specification, data: Datasets, fleets: list[Fleet]) -> Iterator[PlannedMeasure]:
    """The case, spacing and accents of a fleet's name do not matter, as in a table."""
    for number, (name, keys) in enumerate(spec.measures.items(), start=1):
        wanted = set(map(normalised, keys.fleets or ()))
        labels = labels_of([each for fleet in fleets for each in fleet], keys, data)
        covered = frozenset(fleet for fleet in fleets if wanted & {labels[x] for x in fleet})
        yield PlannedMeasure(
            name, f"measure_{number}", keys.fleets, covered, keys.from_year, keys.to_year
        )


def labels_of(fleets: list[str], measure: Measure, data: Datasets) -> dict[str, str]:
    """Each name for matching, in the measure's own spelling where only accents differ."""
    ledger = data.of_bycatch.note.ledger if data.of_bycatch else None
    guess = ledger.encoding if ledger and ledger.is_encoding_a_guess else None
    meant = respellings(fleets, measure.fleets or (), guess)
    return {name: normalised(meant.get(name, name)) for name in fleets}


def _management(keys: Management) -> LimitSettings:
    own = {
        name: ManagementLimit(f'the limit "{name}"', **dict(x)) for name, x in keys.limits.items()
    }
    return LimitSettings(keys.recovery_factor, keys.pbr_rmax, own, keys.main_limit)


def _projection(spec: Specification) -> ProjectionSettings:
    keys = spec.future
    return ProjectionSettings(
        is_requested=spec.projection is not None,
        years=keys.years,
        level=keys.objective.depletion,
        probability=keys.objective.probability,
        held_as=keys.bycatch,
        schedule=keys.schedule,
        relative_schedule=keys.relative_schedule,
        birth_cv=keys.birth_cv,
        mortality_cv=keys.mortality_cv,
        bycatch_cv=keys.bycatch_cv,
        demographic_noise=keys.demographic_noise,
        quasi_extinction=keys.quasi_extinction,
    )


def _evaluation(keys: EvaluationSection, has_effects: bool) -> TrialSettings:
    """Effects need ages, so with any the trials are by default on the stock's own draws."""
    rules = {name: RuleSettings(**dict(rule)) for name, rule in keys.rules.items()}
    is_own = has_effects and "population" not in keys.model_fields_set
    population = "stock" if is_own else keys.population
    return replace(TrialSettings(**dict(keys)), rules=rules, population=population)


def _effects(spec: Specification, year: int) -> Iterator[Effect]:
    for number, (name, keys) in enumerate(spec.effects.items(), start=1):
        yield Effect(
            name=name,
            survival=f"effect_survival_{number}",
            births=f"effect_births_{number}",
            from_age=keys.from_age,
            to_age=keys.to_age,
            start=(keys.from_year or year) - year,
            end=keys.to_year and keys.to_year - year,
            fades_over=keys.fades_over,
            born_by=keys.born_by and keys.born_by - year,
        )


def responsive(parameters: Parameters) -> dict[str, Parameter]:
    """The parameters that may follow density, by the last part of their keys."""
    found = {
        each.key.rsplit(".", 1)[-1]: each
        for each in parameters.values()
        if each.key.startswith(("survival.", "reproduction."))
        and not each.key.startswith(_CANNOT_RESPOND)
    }
    if fitted := parameters.get("age_50"):
        found["age_at_first_birth"] = replace(
            fitted, name="age_at_first_birth", label="Age at first birth"
        )
    return found


def has_bycatch(spec: Specification) -> bool:
    """Whether anything says how much bycatch there is."""
    stated = spec.bycatch and (
        spec.bycatch.has_total or (spec.bycatch.by_age and spec.bycatch.by_age.rate)
    )
    has_marks = spec.survival.ages and spec.survival.ages.bycatch
    return bool(stated or has_marks or spec.history)


def is_rmax_unknown(spec: Specification) -> bool:
    """Whether survival includes a bycatch of unknown size."""
    survival = spec.survival
    return bool(survival.includes_bycatch) and not (
        survival.included_rate or has_bycatch_rate(spec)
    )


def has_bycatch_rate(spec: Specification) -> bool:
    """Whether bycatch is known as a share of the population."""
    in_animals = spec.bycatch and spec.bycatch.is_in_animals
    return has_bycatch(spec) and bool(spec.abundance or not in_animals)
