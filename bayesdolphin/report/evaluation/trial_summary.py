"""What the trials found, for the page and the terminal."""

from collections.abc import Iterator

from bayesdolphin.basics.wording import counted, percent, rounded_down, simulated_risk
from bayesdolphin.report.parts import ABSENT, ShownColumn, ShownTable
from bayesdolphin.report.phrases import as_stated, chance_beside, interval, sentence_case
from bayesdolphin.results.findings.studies import Evaluation, RuleOutcome, TunedRule

_TUNED = {
    "recovery_factor": "PBR with a recovery factor of {:.2f}",
    "percentile": "PBR at percentile {:.0f} with a factor of 1",
    "quantile": "the IWC's algorithm at the quantile {:.3f}",
}
_STANDARD_ERRORS = 3  # tuning and checking each have their own


def amount(found: Evaluation, value: float) -> str:
    return rounded_down(value) if found.unit == "animals" else f"{rounded_down(100 * value)}%"


def a_year(found: Evaluation) -> str:
    return "animals a year" if found.unit == "animals" else "of the natural size a year"


def _name(rule: TunedRule) -> str:
    return _TUNED[rule.setting].format(rule.value)


def mean_catch(outcome: RuleOutcome) -> float:
    """A rule's mean yearly catch, in the evaluation's unit."""
    return outcome.catch if outcome.catch_in_animals is None else outcome.catch_in_animals


def evaluation_advice(found: Evaluation) -> list[str]:
    """The paragraphs of advice, of which the first is the answer."""
    objective = (
        f"The objective is a chance of {as_stated(found.objective_probability)} that the stock is "
        f"above {as_stated(found.objective_depletion)} of its natural size in "
        f"{counted(found.years, 'year')}, and in the long run. The trials were run on "
        f"{found.population}."
    )
    return [" ".join(x) for x in (_answer(found), [objective], _under_bias(found))]


def _answer(found: Evaluation) -> Iterator[str]:
    trial, limit = found.leading, found.constant_limit
    if not found.is_own_stock:
        yield 'This is a generic stock. For your own, set evaluation.population = "stock".'
    surveys = f"a survey every {counted(found.survey_interval, 'year')} (CV {trial.survey_cv:g})"
    if best := max(trial.tuned, key=lambda each: mean_catch(each.fresh), default=None):
        now, mean = (
            amount(found, x) for x in (best.fresh.first_limit.median, mean_catch(best.fresh))
        )
        yield (
            f"With {surveys}, the tuned rule that allows most is {_name(best)}. It would set about "
            f"{now} {a_year(found)} now, and allow {mean} on average."
        )
    else:
        yield f"With {surveys}, no rule could be tuned to meet the objective."
    if trial.trial != "base":
        yield f'That is in the trial "{trial.label}".'
    if limit:
        yield f"A constant limit, with no surveys, allows {amount(found, limit)} {a_year(found)}."
    else:
        yield "No constant limit meets the objective."
    for each in trial.tuned:
        met = each.fresh.meets_objective
        if met.value + _STANDARD_ERRORS * met.error < found.objective_probability:
            yield f"In fresh simulations, {_name(each)} missed the objective. Set it lower."


def _under_bias(found: Evaluation) -> Iterator[str]:
    passing = [
        outcomes[0].rule
        for outcomes in zip(*(trial.outcomes for trial in found.trials), strict=True)
        if all(each.meets_objective.value >= found.objective_probability for each in outcomes)
    ]
    if passing:
        yield f"These rules meet it in every trial: {'; '.join(passing)}."
    else:
        yield "None of the rules as stated meets it in every trial."
    factors = [trial.tuned_recovery_factor or 0 for trial in found.trials]
    if all(factors):
        yield f"PBR meets it in every trial if its recovery factor is at most {min(factors):.2f}."
    else:
        yield "In at least one trial, PBR misses it even with a recovery factor of 0.01."
    quantiles = [trial.tuned_quantile or 0 for trial in found.trials]
    if all(quantiles):
        yield f"The IWC's algorithm meets it in every trial at the quantile {min(quantiles):.3f}."
    elif found.tries_algorithm:
        yield "In at least one trial, the IWC's algorithm misses it at any quantile."


def tuned_table(found: Evaluation) -> ShownTable:
    """The leading trial's tuned rules, beside the constant limit."""
    allowed, limit = round(1 - found.objective_probability, 10), found.constant_limit
    rows = [
        [
            sentence_case(_name(each)),
            interval(each.fresh.first_limit, lambda x: amount(found, x)),
            amount(found, mean_catch(each.fresh)),
            percent(each.fresh.jump, 0),
            f"{simulated_risk(1 - each.fresh.meets_objective.value, found.simulations)} "
            f"± {100 * each.fresh.meets_objective.error:.1f}",
        ]
        for each in found.leading.tuned
    ]
    constant = amount(found, limit) if limit else "none"
    rows.append(["A constant limit", constant, constant, "0%", ABSENT])
    heads = "Rule", "Limit now", "Mean catch", "Jump between reviews", "Risk in fresh simulations"
    unit = "animals" if found.unit == "animals" else "shares of the natural size"
    return ShownTable.of(
        f"The tuned rules, in {unit} a year. The limit now follows a new survey, so brackets hold "
        f"its 90% interval. The mean catch is over {counted(found.years, 'year')}. The jump is a "
        "limit's usual change at a review. Each rule was tuned to a risk of at most "
        f"{as_stated(allowed)}, so its risk in fresh simulations may lie a little to either side. "
        "After ± is the Monte Carlo error. The constant limit is found as in the advice, with no "
        "error in the kill.",
        [ShownColumn(head, [row[place] for row in rows]) for place, head in enumerate(heads)],
    )


def evaluation_tables(found: Evaluation) -> dict[float, ShownTable]:
    """A table of the trials for each survey CV, keyed by that CV."""
    return {x: _table(found, x) for x in dict.fromkeys(trial.survey_cv for trial in found.trials)}


def _table(found: Evaluation, survey_cv: float) -> ShownTable:
    trials = [each for each in found.trials if each.survey_cv == survey_cv]
    rules = (
        ShownColumn(
            outcomes[0].rule,
            [chance_beside(x.meets_objective.value, found.objective_probability) for x in outcomes],
            "Chance of meeting the objective under",
        )
        for outcomes in zip(*(trial.outcomes for trial in trials), strict=True)
    )
    tuned = {
        "Tuned factor": [f"{x:.2f}" if (x := t.tuned_recovery_factor) else "none" for t in trials],
        "Tuned percentile": [f"{x:.0f}" if (x := t.tuned_percentile) else "none" for t in trials],
    }
    if found.tries_algorithm:
        tuned["Tuned quantile"] = [
            f"{x:.3f}" if (x := t.tuned_quantile) else "none" for t in trials
        ]
    return ShownTable.of(
        f"These trials have surveys with a typical error of {as_stated(survey_cv)} (a CV of "
        f"{survey_cv:g}). N is the survey's estimate. The tuned factor is the largest recovery "
        "factor, up to 1, at which PBR meets the objective. The tuned percentile is the highest "
        "percentile of N, up to 50, at which it does so with a recovery factor of 1.",
        [
            ShownColumn("Trial", [trial.label for trial in trials]),
            *rules,
            *(ShownColumn(head, cells) for head, cells in tuned.items()),
        ],
    )
