"""A closer look at one trial's rules: catch against risk, single futures, and better surveys."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from bayesdolphin.advice.rules.limit_rules import Rule, ShareOfEstimate, pbr_share
from bayesdolphin.advice.rules.trials import HIGHEST_QUANTILE, Trial, highest_setting
from bayesdolphin.advice.rules.world import Simulations, World
from bayesdolphin.results.findings.studies import OneFuture, SurveyGain, TradeOff

_FUTURES, _FUTURES_OF_ALGORITHM = 1000, 200
"""These figures only compare settings that meet the same luck, so fewer futures serve."""

_AROUND_TUNED = (0.6, 0.8, 1.0, 1.15, 1.3, 1.6)
_SHOWN = (0.05, 0.5, 0.95)
_MOST_SHARE = 0.25


def trade_off(trial: Trial, of_algorithm: bool) -> TradeOff | None:
    """For the catch limit algorithm, or else for a share of the estimate. None if nothing is safe.

    The share is not held under PBR's own highest, which would hide what surveys are worth.
    """
    algorithm = trial.algorithm if of_algorithm else None
    world = trial.world(most=_FUTURES_OF_ALGORITHM if algorithm else _FUTURES)
    rule_at: Callable[[float], Rule] = algorithm.at if algorithm else ShareOfEstimate
    usual = pbr_share(50, 1, trial.survey_cv, trial.model.management.pbr_rmax)
    top = HIGHEST_QUANTILE if algorithm else min(4 * usual, _MOST_SHARE)
    if (tuned := highest_setting(world, rule_at, top)) is None:
        return None
    settings = sorted({min(tuned * x, top) for x in _AROUND_TUNED})
    followed = {x: world.follow(rule_at(x), in_long_run=False) for x in settings}
    usual_catch, how, gains = _catch(world, followed[tuned]), world.practice, []
    for practice in (
        replace(how, stated_cv=how.stated_cv / 2, survey_cv=how.survey_cv / 2),
        *([replace(how, interval=how.interval // 2)] if how.interval > 1 else []),
    ):
        other = replace(world, practice=practice)
        if usual_catch and (retuned := highest_setting(other, rule_at, top)):
            catch = _catch(other, other.follow(rule_at(retuned), in_long_run=False))
            gains.append(SurveyGain(practice.interval, practice.stated_cv, catch / usual_catch - 1))
    return TradeOff(
        kind="catch_limit_algorithm" if algorithm else "share_of_estimate",
        futures=world.size,
        risks=_risks(world, [rule_at(x) for x in settings]),
        catches=[_catch(world, each) for each in followed.values()],
        gains=gains,
        examples=_examples(world, followed[tuned]),
    )


def _risks(world: World, rules: list[Rule]) -> list[float]:
    """Of ever bolder rules. As in tuning, a future that passes under one passes under a milder."""
    failing, risks = np.arange(world.size), []
    for rule in reversed(rules):
        failing = failing[~world.meets(rule, failing)]
        risks.append(len(failing) / world.size)
    return risks[::-1]


def _catch(world: World, futures: Simulations) -> float:
    return float(np.mean(futures.kills * world.capacity))


def _examples(world: World, futures: Simulations) -> list[OneFuture]:
    """One that ends low, one in the middle and one that ends high."""
    order = np.argsort(futures.depletion[-1], kind="stable")
    years = list(range(0, world.objective.years, world.practice.interval))

    def example(row: int) -> OneFuture:
        capacity = world.capacity[row]
        by_year = (futures.depletion, futures.limits, futures.estimates)
        abundance, limits, estimates = ((capacity * x[:, row]).tolist() for x in by_year)
        return OneFuture(float(capacity), abundance, limits, years, estimates)

    return [example(order[int(share * len(order))]) for share in _SHOWN]
