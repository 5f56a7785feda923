"""Sampling a target with nutpie."""

import contextlib
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import nutpie

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.fingerprint import digest, stream
from bayesdolphin.demography.arrays import Array
from bayesdolphin.demography.compiled import cores
from bayesdolphin.fit.compiling import quick_compiling
from bayesdolphin.fit.graph.anchor import anchor_of, history_in
from bayesdolphin.fit.graph.anchored_size import can_overstep
from bayesdolphin.fit.graph.builder import data_name, starting_point, target_model
from bayesdolphin.fit.sampling.interrupts import never_missing_ctrl_c
from bayesdolphin.fit.sampling.samples import CHAINS, LEAST_ESS, Samples, never_hidden
from bayesdolphin.fit.targets import Target
from bayesdolphin.model.likelihood import Data
from bayesdolphin.model.parameters import Parameter

_STATS = ("energy", "logp", "depth", "n_steps", "step_size", "maxdepth_reached")
_PEEL_DRAWS, _PEEL_TUNING = 250, 200
_LEAST_INSIDE = 0.1
_SECONDS_BETWEEN_NEWS = 3
_CODE_RAISED = "ErrorCode(1)"  # nutpie has other codes for a density that is not finite


@dataclass(frozen=True)
class Settings:
    """How hard nutpie works. Of every `thin` draws, one is kept.

    Attributes:
        resumes: whether it starts from the draws and the step size of the fit to all the data.
    """

    tune: int
    target_accept: float
    thin: int = 1
    resumes: bool = False

    def __str__(self) -> str:
        return (
            f"{CHAINS} chains of nutpie's NUTS, {self.tune:,} tuning steps each, "
            f"target acceptance {self.target_accept}"
            + (f", 1 draw in {self.thin} kept" if self.thin > 1 else "")
        )


LADDER = (Settings(500, 0.9), Settings(1000, 0.97, thin=3), Settings(2000, 0.995, thin=8))
"""Tried in turn until the checks pass, since sampling again costs little beside compiling."""


def ladder(target: Target) -> tuple[Settings, ...]:
    """A history's growth and size stay somewhat entangled, so its chains start twice as long.

    With an error for every year, each of the sampler's paths is already longer.
    """
    (first, *rest), history = LADDER, history_in(target)
    is_slow = history and "process_error" not in history.form.extras
    return (replace(first, thin=2) if is_slow else first, *rest)


class Sampler:
    """A compiled target. If `swappable`, it can be run on other data of the same shape.

    A history's size may overstep its prior's bounds, and only the draws within them are kept.
    Should the data hold it outside, the model is compiled again with the bounds as walls.
    """

    def __init__(self, target: Target, swappable: bool = False) -> None:
        self._target, self._swappable = target, swappable
        self._names = [each.name for each in target.free]
        anchor = anchor_of(target)
        sizes = (x for x in target.free if anchor and x.name == anchor.form.size)
        self._compile(overstepping=next(filter(can_overstep, sizes), None))
        self._left_at: tuple[Array, float] | None = None

    def _compile(self, overstepping: Parameter | None) -> None:
        self._overstepping = overstepping
        with never_missing_ctrl_c(), quick_compiling():
            model = target_model(self._target, self._swappable, overstepping is not None)
            self._compiled = nutpie.compile_pymc_model(
                model, var_names=self._names, initial_points=starting_point(model, self._target)
            )

    def run(
        self,
        draws_per_chain: int,
        seed: int,
        settings: Settings,
        data: Data | None = None,
        *,
        chains: int = CHAINS,
        tell: Callable[[float], None] | None = None,
    ) -> Samples:
        """`tell` hears now and then what share of the draws is made."""
        made = draws_per_chain * settings.thin
        tree = self._drawn(made, seed, settings, data, chains, tell)
        is_inside = np.ones((chains, made), dtype=bool)
        if size := self._overstepping:
            (low, high), sizes = size.prior.support, tree["posterior"][size.name].values
            is_inside = (sizes >= low) & (sizes <= high)
        if is_inside.mean(axis=-1).min() < _LEAST_INSIDE:
            self._compile(overstepping=None)
            self._left_at = None
            return self.run(draws_per_chain, seed, settings, data, chains=chains, tell=tell)
        evenly = np.arange(draws_per_chain)
        places = np.array(
            [np.flatnonzero(x)[evenly * x.sum() // draws_per_chain] for x in is_inside]
        )

        def kept(group: str, name: str) -> np.ndarray:
            return tree[group][name].values[np.arange(chains)[:, None], places]

        stats = {name: kept("sample_stats", name) for name in _STATS}
        stats["diverging"] = never_hidden(tree["sample_stats"]["diverging"].values, places)
        if data is None and self._swappable:
            points = kept("sample_stats", "unconstrained_draw")
            self._left_at = points.reshape(-1, points.shape[-1]), float(stats["step_size"].mean())
        return Samples(
            {name: kept("posterior", name) for name in self._names}, stats, str(settings)
        )

    def _drawn(
        self,
        draws: int,
        seed: int,
        settings: Settings,
        data: Data | None,
        chains: int,
        tell: Callable[[float], None] | None,
    ) -> Any:
        swapped = {data_name(name): array for name, array in (data or {}).items()}
        compiled = self._compiled.with_data(**swapped) if swapped else self._compiled
        tuned = {}
        if settings.resumes and self._left_at:
            points, tuned["initial_step"] = self._left_at
            compiled = replace(compiled, initial_point_func=lambda x: points[x % len(points)])
        try:
            running = nutpie.sample(
                compiled,
                draws=draws,
                tune=settings.tune,
                chains=chains,
                cores=min(cores(), chains),
                seed=seed,
                target_accept=settings.target_accept,
                save_warmup=False,
                store_unconstrained=data is None and self._swappable,
                progress_bar=False,
                blocking=False,
                **tuned,
            )
            trace = _finished(running, chains * draws, tell)
        except RuntimeError as error:
            if "initialization" not in str(error).lower() or _CODE_RAISED in str(error):
                raise
            raise InputError(
                f"The fit to {self._target.label} could not start: under these priors the data "
                "are impossible. Look for a wrong unit, or a prior that is too narrow."
            ) from error
        # On Python 3.11 nutpie returns ArviZ's older container.
        return trace.to_datatree() if hasattr(trace, "to_datatree") else trace


def _finished(running: Any, draws: int, tell: Callable[[float], None] | None) -> Any:
    """Left to itself, nutpie answers Ctrl-C with the draws so far, as if they were all."""
    try:
        while True:
            try:
                return running.wait(timeout=_SECONDS_BETWEEN_NEWS)
            except TimeoutError:
                if tell:
                    tell(_drawn_so_far(running) / draws)
    except BaseException:
        with contextlib.suppress(Exception):
            running.cancel()
        raise


def _drawn_so_far(running: Any) -> int:
    try:
        with warnings.catch_warnings(action="ignore"):  # ArviZ doubts more chains than draws
            return int(np.isfinite(running.inspect()["sample_stats"]["logp"].values).sum())
    except (KeyError, ValueError, IndexError):  # no chain has finished tuning
        return 0


def sample(target: Target, draws: int, seed: int, tell: Callable[[str], None]) -> Samples:
    """`draws` in all from the posterior, and a smaller set for each peel of the data."""
    peels = [data for likelihood in target.likelihoods for data in likelihood.peels()]
    tell(f"Compiling the model of {target.label}")
    sampler = Sampler(target, swappable=bool(peels))
    rng = stream(seed, "sampler", digest(target))

    def run(doing: str, per_chain: int, settings: Settings, data: Data | None = None) -> Samples:
        tell(doing)
        return sampler.run(
            per_chain,
            int(rng.integers(2**62)),
            settings,
            data,
            tell=lambda done: tell(f"{doing}: " + (f"{done:.0%} drawn" if done else "tuning")),
        )

    for attempt, settings in enumerate(ladder(target)):
        again = " again, with more care" if attempt else ""
        samples = run(f"Sampling {target.label}{again}", draws // CHAINS, settings)
        if samples.has_converged or (draws <= LEAST_ESS and not samples.divergences):
            break
    refits = []
    for number, data in enumerate(peels, start=1):
        doing = f"Refitting with later surveys withheld, {number} of {len(peels)}"
        refit = run(
            doing, _PEEL_DRAWS, Settings(_PEEL_TUNING, settings.target_accept, 1, True), data
        )
        if not refit.has_sound_medians:
            refit = run(doing, _PEEL_DRAWS, LADDER[min(attempt + 1, len(LADDER) - 1)], data)
        refits.append(refit)
    return replace(samples, peels=tuple(refits))
