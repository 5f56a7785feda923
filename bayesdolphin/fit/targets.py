"""Deciding what is sampled, and what together."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.wording import listed
from bayesdolphin.model.definition import Model
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.results.findings.fits import NO_DATA


@dataclass(frozen=True)
class Target:
    """A posterior to sample: some likelihoods, and just the parameters that they read.

    Attributes:
        other_data: names any data in a user's own likelihoods.
    """

    likelihoods: tuple[Likelihood, ...]
    parameters: tuple[Parameter, ...]
    other_data: tuple[str, ...] = field(default=(), compare=False)

    @property
    def free(self) -> tuple[Parameter, ...]:
        return tuple(each for each in self.parameters if each.is_uncertain)

    @property
    def data(self) -> list[str]:
        return [*(each.label for each in self.likelihoods), *self.other_data]

    @property
    def label(self) -> str:
        return listed(self.data) or NO_DATA


def independent_targets(model: Model) -> list[Target]:
    """The model's likelihoods, grouped so that no two groups share an unknown.

    The columns of one table of draws are one unknown, since its rows stay together.
    """

    def unknowns(likelihood: Likelihood) -> set[str]:
        read = (each for each in model.parameters.values() if each.name in likelihood.reads)
        return {each.source or each.name for each in read if each.is_uncertain}

    groups: list[list[Likelihood]] = []
    for likelihood in model.likelihoods:
        its = unknowns(likelihood)
        linked = [group for group in groups if any(its & unknowns(each) for each in group)]
        groups = [group for group in groups if not any(group is each for each in linked)]
        groups.append([*(each for group in linked for each in group), likelihood])
    return [_target(group, model) for group in groups]


def shared_targets(models: Mapping[str, Model]) -> list[tuple[Target, list[str]]]:
    """Each distinct posterior once, with the names of the models that use it."""
    found: dict[str, tuple[Target, list[str]]] = {}
    for name, model in models.items():
        for target in independent_targets(model):
            found.setdefault(digest(target), (target, []))[1].append(name)
    return list(found.values())


def _target(likelihoods: list[Likelihood], model: Model) -> Target:
    reads = {name for likelihood in likelihoods for name in likelihood.reads}
    parameters = (each for each in model.parameters.values() if each.name in reads)
    return Target(tuple(likelihoods), tuple(parameters))
