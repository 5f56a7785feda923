"""Every check, listed by what it looks at. A new one needs a line here."""

from collections.abc import Iterable
from dataclasses import replace
from pkgutil import resolve_name

from bayesdolphin.advice.outcomes import Outcomes
from bayesdolphin.checks.rule import Rule
from bayesdolphin.files.loading import Assessment
from bayesdolphin.fit.diagnostics.review import Review
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.verdicts import Check, merged


def _rules(*names: str) -> tuple[Rule[...], ...]:
    """Each is named by its folder, its module and its function."""
    return tuple(resolve_name(f"{__package__}.{name}") for name in names)


OF_A_SCENARIO = _rules(
    "of_file.doubtful_priors.truncated_prior",
    "of_file.what_ifs.unpooled_what_if",
    "of_file.doubtful_tables.rows_left_out",
    "of_file.doubtful_tables.table_doubt",
    "of_file.doubtful_tables.table_encoding",
    "of_file.stated_bycatch.double_counting",
    "of_file.stated_bycatch.no_abundance",
    "of_file.doubtful_tables.life_table_end",
    "of_file.doubtful_tables.maturity_pattern",
    "of_file.dating.logistic_history",
    "of_file.dating.dated_ages",
    "of_file.doubtful_priors.generic_priors",
    "of_file.doubtful_priors.unnamed_species",
    "of_file.doubtful_tables.unread_fertility",
    "of_file.observed_fleets.fleets",
    "of_file.observed_fleets.absent_year",
    "of_file.observed_fleets.absent_fleet",
    "of_file.observed_fleets.unobserved",
    "of_file.dating.out_of_step",
    "of_file.dating.old_surveys",
    "of_file.dating.record_years",
    "of_file.dating.survival_years",
    "of_file.stated_bycatch.exact_zeros",
    "of_file.dating.early_measure",
    "of_file.dating.absent_removals",
    "of_file.units.doubtful_unit",
)
OF_ALL_SCENARIOS = _rules(
    "of_file.stated_bycatch.revised_bycatch",
    "of_file.stated_bycatch.no_bycatch",
)
OF_A_FIT = _rules(
    "of_fit.convergence.rhat",
    "of_fit.convergence.ess",
    "of_fit.convergence.divergences",
    "of_fit.convergence.tree_depth",
    "of_fit.misfit.prior_predictive",
    "of_fit.misfit.posterior_predictive",
    "of_fit.learning.untouched_parameters",
    "of_fit.learning.data_against_prior",
    "of_fit.bounds.against_a_bound",
    "of_fit.retrospective.retrospective",
    "of_fit.survey_trend.survey_trend",
    "of_fit.history_prior.history_prior",
    "of_fit.transients.transients",
    "of_fit.uneven_detection.uneven_detection",
    "of_fit.missing_calves.missing_calves",
)
OF_A_STOCK = _rules(
    "of_advice.growth_rates.plausible_rmax",
    "of_advice.catches.recent_removals",
    "of_advice.catches.unmultiplied_bycatch",
    "of_advice.catches.fractions_of_animals",
    "of_advice.growth_rates.known_growth",
    "of_advice.catches.impossible_bycatch",
    "of_advice.growth_rates.assumed_growth",
    "of_advice.catches.marked_bycatch",
    "of_advice.catches.included_bycatch",
    "of_advice.growth_rates.backward_response",
    "of_advice.growth_rates.stationary_at_capacity",
    "of_advice.growth_rates.history_rmax",
    "of_advice.unexplained_fall.unexplained_fall",
)
OF_ADVICE = _rules(
    "of_advice.viable_population.viability",
    "of_advice.growth_rates.lambda_from_prior",
    "of_advice.catches.main_limit",
    "of_advice.changing_effort.changing_effort",
    "of_advice.growth_is_present.growth_is_present",
    "of_advice.register_growth.register_growth",
    "of_advice.allometric_rmax.rmax_allometric",
)
OF_STUDIES = _rules(
    "of_fit.learning.prior_sensitivity",
    "of_fit.rival_models.model_comparison",
    "of_fit.rival_models.shared_posterior",
    "of_advice.undone_changes.change_undone",
    "of_advice.limit_precision.limit_precision",
    "of_fit.simulated_truth.calibration",
    "of_fit.simulated_truth.calibration_divergences",
)
"""Each of these has a subject of its own, and is run by the workflow that makes it."""

_DRAWS = 4000


def of_file(assessment: Assessment) -> list[Check]:
    found = [
        check
        for scenario in assessment.parts
        for rule in OF_A_SCENARIO
        for check in about([scenario.name], rule(scenario))
    ]
    found += [check for rule in OF_ALL_SCENARIOS for check in rule(assessment)]
    return gathered(found, assessment)


def gathered(checks: Iterable[Check], assessment: Assessment) -> list[Check]:
    """Each verdict once. One on a what-if under some hypothesis is about that what-if."""
    renamed = (replace(x, scenarios=assessment.reported_as(x.scenarios)) for x in checks)
    return merged(renamed, len(assessment.scenarios))


def of_fit(fit: Fit, review: Review) -> list[Check]:
    return about(fit.scenarios, (check for rule in OF_A_FIT for check in rule(fit, review)))


def of_stock(stock: Stock) -> list[Check]:
    few = stock.sample(_DRAWS)
    return [check for rule in OF_A_STOCK for check in rule(few)]


def of_advice(stock: Stock, outcomes: Outcomes) -> list[Check]:
    return [check for rule in OF_ADVICE for check in rule(stock, outcomes)] + of_stock(stock)


def about(scenarios: Iterable[str], checks: Iterable[Check]) -> list[Check]:
    return [replace(check, scenarios=tuple(scenarios)) for check in checks]
