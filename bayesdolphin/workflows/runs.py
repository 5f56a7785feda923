"""What all runs share: their options, their provenance, and the memory they may take."""

import contextlib
import datetime
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import numpy as np
import psutil

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.section import shown
from bayesdolphin.basics.wording import counted
from bayesdolphin.checks.of_advice.growth_rates import unreached_growth
from bayesdolphin.files.loading import Assessment
from bayesdolphin.fit.impossible_removals import impossible_removals
from bayesdolphin.fit.sampling import cache
from bayesdolphin.fit.sampling.samples import CHAINS, FEWEST_DRAWS
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.model.backend import Values
from bayesdolphin.model.removals import years_of_change, years_planned
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.whole import Provenance

Progress: TypeAlias = Callable[[str, float], None]
"""Told what is being done, and the share of the whole that is finished."""

_TRIAL_DRAWS = 1000
_UNCOUNTABLE = 1e30
_QUANTITIES = 50
_COPIES = 3  # as drawn, in the posterior group, and while being written


def quiet(doing: str, done: float) -> None:
    """Progress that tells no one."""


@dataclass(frozen=True)
class Options:
    draws: int = 4000
    seed: int = 1
    cache: bool = True

    def __post_init__(self) -> None:
        require_whole("draws", self.draws, FEWEST_DRAWS, largest.DRAWS)
        require_whole("seed", self.seed, 0, 2**63 - 1)

    @property
    def total_draws(self) -> int:
        """The draws asked for, rounded up so that the chains are equally long."""
        return -(-int(self.draws) // CHAINS) * CHAINS


def require_whole(name: str, value: int, low: int, high: int) -> None:
    if isinstance(value, bool) or not hasattr(value, "__index__") or not low <= value <= high:
        raise InputError(
            f"{name} is {value!r}, but must be a whole number from {low:,} to {high:,}."
        )


def provenance(
    assessment: Assessment, options: Options, users_draws: Sequence[Values] = ()
) -> Provenance:
    data = [dict(scenario.data.named()) for scenario in assessment.parts]
    notes = [scenario.data.notes for scenario in assessment.parts]
    seed = int(options.seed)
    return Provenance(
        name=assessment.name,
        file_name=assessment.file_name,
        text=assessment.text,
        sources=list(assessment.sources),
        seed=seed,
        versions=cache.versions(),
        fingerprint=digest(
            assessment.name,
            assessment.text,
            data,
            notes,
            options.total_draws,
            seed,
            cache.software(),
            *users_draws,
        ),
        date=datetime.date.today().isoformat(),
    )


def require_memory(assessment: Assessment, draws: int) -> None:
    """Refuse at once a run whose draws cannot fit."""
    scenarios = assessment.models.values()
    widest = max(
        sum(each.size or 1 for each in x.parameters.values() if each.is_uncertain)
        for x in scenarios
    )
    years = max(x.projection.years if x.projection.is_requested else 0 for x in scenarios)
    planned = max(
        len(x.fishery.fleets) * len(years_of_change(x)) + years_planned(x) for x in scenarios
    )
    numbers = 2 * draws * planned + _COPIES * (
        draws * (len(scenarios) * _QUANTITIES + 2 * widest) + min(draws, 10_000) * years
    )
    needed, free = 8 * numbers, _free_memory()
    if needed > free:
        raise InputError(
            f"{assessment.file_name}: {draws:,} draws of {counted(len(scenarios), 'scenario')} "
            f"need about {needed / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB is free. Ask for "
            "fewer."
        )


def _free_memory() -> float:
    """The least of what the machine, a container and a limit on this process leave."""
    used = psutil.Process().memory_info()
    bounds = [psutil.virtual_memory().available]
    with contextlib.suppress(OSError, ValueError):
        bounds.append(int(Path("/sys/fs/cgroup/memory.max").read_text()) - used.rss)
    if sys.platform == "linux":
        import resource

        if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            bounds.append(cap - used.vms)
    return max(min(bounds), 0)


def require_possible(assessment: Assessment) -> None:
    """Refuse, before anything is fitted, what the priors alone show to be impossible."""
    faults = []
    for each in assessment.parts:
        if fault := impossible_removals(each.model):
            place = f'in scenario "{each.name}", ' if assessment.scenarios[1:] else ""
            faults.append(f"{assessment.file_name}: {place}{fault}")
    if faults:
        raise InputError(*faults)
    weighed = {name: model for name, model in assessment.models.items() if model.weighed}
    if not any(model.weighed & model.fitted for model in weighed.values()):
        require_reachable_growth(
            (x, stock_of(model, [], _TRIAL_DRAWS, 0)) for x, model in weighed.items()
        )


def require_countable(name: str, stock: Stock) -> None:
    """Refuse inputs that are each possible, but multiply to a bycatch past all reckoning."""
    with np.errstate(all="ignore"):
        sizes = (x for x in (stock.exposure.animals, stock.exposure.rate) if x is not None)
        if not all(np.median(each) < _UNCOUNTABLE for each in sizes):
            raise InputError(
                f"In scenario {shown(name)}, the inputs multiply to a bycatch of over "
                f"{_UNCOUNTABLE:g} a year. "
                "Look for a mistyped share, such as a `recovery` or `reach_shore` near 0."
            )


def require_reachable_growth(stocks: Iterable[tuple[str, Stock]]) -> None:
    """Refuse a prior on growth that no scenario reaches. If some do, a check names the rest."""
    faults = []
    for name, stock in stocks:
        if stock.model.weighed and stock.known_growth:
            if not stock.known_growth.is_unreachable:
                return
            faults.append(
                f"In scenario {shown(name)}, {unreached_growth(stock.sample(_TRIAL_DRAWS))}"
            )
    if faults:
        raise InputError(*faults)
