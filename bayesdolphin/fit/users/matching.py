"""Which scenarios a user's draws can serve, and the fits that they then stand for."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from bayesdolphin.basics.errors import InputError, suggestion
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.section import shown
from bayesdolphin.basics.wording import listed
from bayesdolphin.fit.prior_draws import prior_record
from bayesdolphin.fit.sampling.posterior import Fit
from bayesdolphin.fit.sampling.samples import CHAINS, FEWEST_DRAWS
from bayesdolphin.fit.sampling.stocks import completed
from bayesdolphin.fit.targets import Target
from bayesdolphin.fit.users.draws import UsersDraws, is_arviz_data
from bayesdolphin.model.backend import spread
from bayesdolphin.model.definition import Model
from bayesdolphin.model.growth_prior import KNOWN_RMAX
from bayesdolphin.model.parameters import Parameter

_COMPARED_DRAWS = 50


def users_fits(models: Mapping[str, Model], posterior: Any, most: int, seed: int) -> list[Fit]:
    """One fit for each set of her draws. Its first scenario is the one that they are draws of.

    Args:
        posterior: ArviZ's data, or a mapping of such by scenario.
        most: the draws to use, if every set has so many.
    """
    sampled = _sampled(models, posterior)
    sharing, faults = {name: [name] for name in sampled}, []
    for name in (each for each in models if each not in sampled):
        changes = {x: _change(models[x], models[name]) for x in sampled}
        serving = [x for x, change in changes.items() if change is None]
        alike = [x for x in serving if models[x].grows_like(models[name])]
        serving = alike or serving
        if len({id(sampled[x]) for x in serving}) == 1:
            sharing[serving[0]].append(name)
            continue
        reason = (
            "could take any of several sets of draws" if serving else next(iter(changes.values()))
        )
        faults.append(
            f"The scenario {shown(name)} {reason}, so it needs draws of its own. Sample "
            f"build_model(assessment, {shown(name)}), and give posterior as a mapping by scenario."
        )
    if faults:
        raise InputError(*faults)
    total = min(math.prod(each.shape) for each in sampled.values())
    if total < FEWEST_DRAWS:
        raise InputError(
            f"posterior has {total} draws. Give at least {FEWEST_DRAWS}, and better 4,000."
        )
    draws = min(total, most) // CHAINS * CHAINS
    return [_fit(models[x], sampled[x], names, draws, seed) for x, names in sharing.items()]


def _sampled(models: Mapping[str, Model], posterior: Any) -> dict[str, UsersDraws]:
    """Each set of draws, by the scenario whose model it was drawn from."""
    if is_arviz_data(posterior) or not isinstance(posterior, Mapping):
        draws, mismatches = UsersDraws.of(posterior, "posterior"), {}
        for name, model in models.items():
            mismatches[name] = _mismatch(model, draws)
            if mismatches[name] is None:
                return {name: draws}
        others = (
            f" They fit none of the scenarios: {', '.join(map(shown, models))}."
            if len(models) > 1
            else ""
        )
        raise InputError(f"posterior {next(iter(mismatches.values()))}{others}")
    faults = [
        f"posterior has draws for {shown(name)}, which is no scenario. "
        + suggestion(str(name), models)
        for name in posterior
        if name not in models
    ]
    if faults or not posterior:
        raise InputError(*faults or [f"posterior is empty. Give draws for: {', '.join(models)}."])
    called = {name: f"posterior[{shown(name)}]" for name in models if name in posterior}
    read = {id(posterior[name]): UsersDraws.of(posterior[name], x) for name, x in called.items()}
    sampled = {name: read[id(posterior[name])] for name in called}
    if faults := [f"{called[x]} {y}" for x in sampled if (y := _mismatch(models[x], sampled[x]))]:
        raise InputError(*faults)
    return sampled


def _held(model: Model, draws: UsersDraws) -> list[Parameter]:
    return [each for each in model.inputs if each.is_uncertain and each.name in draws.posterior]


def _mismatch(model: Model, draws: UsersDraws) -> str | None:
    """The end of a sentence that says why these are not draws of the model; None if they are.

    The model may since have gained an input that nothing in them bears on, such as a measure.
    """
    linked = model.fitted | model.weighed | model.growth_reads
    was_uncertain = {name for name, x in draws.priors.items() if np.ptp(x) > 0}
    lacking = [
        each.name
        for each in model.inputs
        if each.is_uncertain and each.name not in draws.posterior
        if not draws.priors or each.name in linked | was_uncertain
    ]
    if lacking:
        return (
            f"lacks {listed(lacking)}, which the model has. It holds "
            f"{listed(list(draws.posterior), 20)}. Give draws of build_model for this assessment, "
            "with all of its variables."
        )
    difference = next(_differences(model, draws, linked, was_uncertain), None)
    return (
        difference and f"is of another model: {difference}. Sample build_model for this assessment."
    )


def _differences(
    model: Model, draws: UsersDraws, linked: set[str], was_uncertain: set[str]
) -> Iterator[str]:
    held, record = _held(model, draws), prior_record(model)
    for name in (
        sorted({*linked, *was_uncertain, *(x.name for x in held), KNOWN_RMAX})
        if draws.priors
        else ()
    ):
        theirs, ours = draws.priors.get(name), record.get(name)
        if ours is None and theirs is not None:
            yield f"theirs has {name}, and this one does not"
        elif ours is not None and (
            theirs is None or not np.allclose(theirs, ours, rtol=1e-6, atol=0)
        ):
            stated = model.parameters[name]
            yield f"{stated.key or name} was not {stated.stated_as or 'as it is here'} in theirs"
    for each in held:
        values, (low, high) = draws.posterior[each.name], each.prior.support
        if values.shape[2:] != ((each.size,) if each.size else ()):
            yield f"{each.name} has another length"
        elif not ((values >= low - 1e-9) & (values <= high + 1e-9 * abs(high))).all():
            yield f"{each.name} has draws outside its prior, which runs from {low:g} to {high:g}"
    for each_data in model.likelihoods:
        for name, ours in each_data.data().items():
            theirs = np.ravel(draws.observed.get(name, ours))
            if theirs.shape != ours.shape or not np.allclose(theirs, ours):
                yield f"it was fitted to other {each_data.label} data"
    if "lambda" in draws.posterior:
        rows = spread(math.prod(draws.shape), _COMPARED_DRAWS)
        theirs = draws.posterior["lambda"].ravel()[rows]
        ours = completed(
            model, draws.values(held, rows), len(rows), seed=0, predicts=False
        ).advised_growth
        if not np.allclose(theirs, ours, rtol=0, atol=1e-5):
            theirs, ours = np.median(theirs), np.median(ours)
            yield f"its lambda is {theirs:.4f}, where this model gives {ours:.4f}"


def _change(sampled: Model, model: Model) -> str | None:
    """What a model changes that bears on draws of the `sampled` one; None if it can share them."""
    linked = sampled.fitted | sampled.weighed | model.fitted | model.weighed
    for each in sampled.inputs:
        is_same = digest(each) == digest(model.parameters.get(each.name))
        if not is_same and (each.is_uncertain or each.name in linked):
            return f"changes {each.key or each.label.lower()}, on which the draws depend"
    if digest(sampled.likelihoods) != digest(model.likelihoods):
        return "changes the data, or how they are fitted"
    growth = [
        digest(x.growth_prior, None if x.growth_prior.typical else (x.biology, sorted(x.weighed)))
        if x.growth_prior and x.weighed
        else None
        for x in (sampled, model)
    ]
    return None if growth[0] == growth[1] else "changes how growth.rmax bears on the draws"


def _fit(model: Model, draws: UsersDraws, scenarios: list[str], count: int, seed: int) -> Fit:
    held = _held(model, draws)
    fixed = [each for each in model.inputs if not each.is_uncertain]
    ours = {name for each in model.likelihoods for name in each.data()}
    target = Target(
        model.likelihoods, (*fixed, *held), tuple(x for x in draws.observed if x not in ours)
    )
    return Fit(target, draws.samples(held, count), scenarios, count, seed, is_users=True)
