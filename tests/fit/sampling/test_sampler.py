import importlib
import re
import signal
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import nutpie
import pytest

import bayesdolphin
from bayesdolphin.checks.of_fit.convergence import tree_depth
from bayesdolphin.checks.of_fit.retrospective import retrospective
from bayesdolphin.demography.compiled import using_cores
from bayesdolphin.fit.sampling.interrupts import never_missing_ctrl_c
from bayesdolphin.fit.sampling.sampler import LADDER, Sampler
from bayesdolphin.fit.sampling.samples import Samples
from bayesdolphin.fit.targets import independent_targets
from tests.support import MODELS


@pytest.fixture(scope="module")
def sampler():
    (target,) = independent_targets(
        bayesdolphin.load(MODELS / "dusky_dolphin.toml").scenario().model
    )
    return Sampler(target, swappable=True)


def as_fit(samples):
    return SimpleNamespace(samples=samples, target=SimpleNamespace(label="x"))


def test_the_data_are_blamed_only_if_they_are_impossible(sampler, monkeypatch):
    with pytest.raises(bayesdolphin.InputError, match="data are impossible"):
        sampler.run(10, 1, LADDER[0], {"maturity": np.full(7, 99)})


@pytest.mark.parametrize(
    "fault",
    [
        "Could not start a thread",
        "All initialization points failed. Logp function returned error: ErrorCode(1)",
    ],
)
def test_other_faults_are_not_laid_on_the_data(sampler, monkeypatch, fault):
    def broken(*_, **__):
        raise RuntimeError(fault)

    monkeypatch.setattr(nutpie, "sample", broken)
    with pytest.raises(RuntimeError, match=re.escape(fault)):
        sampler.run(10, 1, LADDER[0])


def test_one_core_is_asked_for_and_gives_the_same_draws(sampler, monkeypatch):
    asked, real = [], nutpie.sample
    monkeypatch.setattr(nutpie, "sample", lambda *x, **y: asked.append(y["cores"]) or real(*x, **y))
    with using_cores(1):
        alone = sampler.run(50, 1, LADDER[0])
    assert asked == [1]
    np.testing.assert_array_equal(
        alone.values["age_50"], sampler.run(50, 1, LADDER[0]).values["age_50"]
    )


@pytest.mark.parametrize(("depth", "status"), [(1, "warn"), (10, "pass")])
def test_trees_that_are_cut_short_are_noticed(sampler, monkeypatch, depth, status):
    real = nutpie.sample
    monkeypatch.setattr(nutpie, "sample", lambda *x, **y: real(*x, **y, maxdepth=depth))
    assert tree_depth(as_fit(sampler.run(100, 1, LADDER[0])), None)[0].status == status


def test_a_refit_that_did_not_converge_gives_no_verdict_on_bias():
    noise = np.random.default_rng(1).normal(size=(4, 250))
    mixed = Samples({"x": noise}, {"diverging": noise > 9}, "")
    apart = replace(mixed, values={"x": noise + np.arange(4)[:, None]})
    (found,) = retrospective(as_fit(replace(mixed, peels=(mixed, apart))), None)
    assert "Of the 2 refits with later surveys withheld, 1 did not converge" in found.message


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_that_lands_in_a_finaliser_is_not_lost():
    class Interrupted:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    Interrupted()  # by itself, Python drops it
    with pytest.raises(KeyboardInterrupt), never_missing_ctrl_c():
        Interrupted()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_cached_code_finds_the_module_that_it_names():
    """Releases leave compiled code in PyTensor's cache, which outlives them."""
    earlier = importlib.import_module("bayesdolphin.fit.compiling")
    assert earlier._plain_error().__module__.startswith("numba.")
