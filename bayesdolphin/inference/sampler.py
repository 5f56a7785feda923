"""Sampling a target with nutpie."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import nutpie

from bayesdolphin.errors import InputError
from bayesdolphin.fingerprint import digest, stream
from bayesdolphin.inference.compiling import quick_compiling
from bayesdolphin.inference.likelihood import Data
from bayesdolphin.inference.model import data_name, starting_point, target_model
from bayesdolphin.inference.samples import CHAINS, LEAST_ESS, Samples
from bayesdolphin.inference.targets import Target

_STATS = ("energy", "logp", "depth", "n_steps", "step_size")
_PEEL_DRAWS = 500


@dataclass(frozen=True)
class Settings:
    """How hard nutpie works. Of every `thin` draws, one is kept."""

    tune: int
    target_accept: float
    thin: int = 1

    def __str__(self) -> str:
        return (
            f"{CHAINS} chains of nutpie's NUTS, {self.tune:,} tuning steps each, "
            f"target acceptance {self.target_accept}"
            + (f", 1 draw in {self.thin} kept" if self.thin > 1 else "")
        )


LADDER = (Settings(500, 0.9), Settings(1000, 0.97, thin=3), Settings(2000, 0.995, thin=8))
"""Tried in turn until the checks pass, since sampling again costs little beside compiling."""


class Sampler:
    """A compiled target. If `swappable`, it can be run on other data of the same shape."""

    def __init__(self, target: Target, swappable: bool = False) -> None:
        self._target = target
        self._names = [each.name for each in target.free]
        with quick_compiling():
            model = target_model(target, swappable)
            self._compiled = nutpie.compile_pymc_model(
                model, var_names=self._names, initial_points=starting_point(model, target)
            )

    def run(
        self,
        draws_per_chain: int,
        seed: int,
        settings: Settings,
        data: Data | None = None,
        chains: int = CHAINS,
    ) -> Samples:
        swapped = {data_name(name): array for name, array in (data or {}).items()}
        try:
            running = nutpie.sample(
                self._compiled.with_data(**swapped) if swapped else self._compiled,
                draws=draws_per_chain * settings.thin,
                tune=settings.tune,
                chains=chains,
                seed=seed,
                target_accept=settings.target_accept,
                save_warmup=False,
                progress_bar=False,
                blocking=False,
            )
            trace = _finished(running)
        except RuntimeError as error:
            raise InputError(
                f"The fit to {self._target.label} could not start: under these priors the data "
                "are impossible. Look for a wrong unit, or a prior that is too narrow."
            ) from error
        # On Python 3.11 nutpie returns ArviZ's older container.
        tree = trace.to_datatree() if hasattr(trace, "to_datatree") else trace

        def kept(group: str, name: str) -> np.ndarray:
            return np.ascontiguousarray(tree[group][name].values[:, :: settings.thin])

        stats = {name: kept("sample_stats", name) for name in _STATS}
        diverging = tree["sample_stats"]["diverging"].values.reshape(chains, -1, settings.thin)
        stats["diverging"] = diverging.any(axis=-1)  # thinning must not hide one
        return Samples(
            {name: kept("posterior", name) for name in self._names}, stats, str(settings)
        )


def _finished(running: Any) -> Any:
    """Left to itself, nutpie answers Ctrl-C with the draws so far, as if they were all."""
    try:
        return running.wait()
    except BaseException:
        with contextlib.suppress(Exception):
            running.cancel()
        raise


def sample(target: Target, draws: int, seed: int, tell: Callable[[str], None]) -> Samples:
    """`draws` in all from the posterior, and a smaller set for each peel of the data."""
    peels = [data for likelihood in target.likelihoods for data in likelihood.peels()]
    tell(f"Compiling the model of {target.label}")
    sampler = Sampler(target, swappable=bool(peels))
    rng = stream(seed, "sampler", digest(target))
    for attempt, settings in enumerate(LADDER):
        tell(f"Sampling {target.label}" + (" again, with more care" if attempt else ""))
        samples = sampler.run(draws // CHAINS, int(rng.integers(2**62)), settings)
        if samples.has_converged or (draws <= LEAST_ESS and not samples.divergences):
            break
    refits = (sampler.run(_PEEL_DRAWS, int(rng.integers(2**62)), settings, data) for data in peels)
    return replace(samples, peels=tuple(refit.values for refit in refits))
