import json
import os
import pickle
import platform
import subprocess
import sys
import time
from functools import partial
from types import SimpleNamespace

import distributed
import pytest

from bayesdolphin import InputError
from bayesdolphin.demography.compiled import cores
from bayesdolphin.fit.sampling import cache
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.workflows import cluster as dask_cluster
from bayesdolphin.workflows import workers
from bayesdolphin.workflows.workers import Workers
from tests.support import MATURITY, UNCERTAIN

QUICK = ("--draws", 200, "--no-report")


def summaries(folder):
    return {path.parent.name: path.read_bytes() for path in folder.glob("*/summary.json")}


@pytest.mark.thorough
def test_one_bad_stock_stops_no_other_and_a_rerun_skips_the_finished(command, write, tmp_path):
    files = [
        write(UNCERTAIN, name="a"),
        write("survival.adult = 95", name="bad"),
        write(name="c #1"),
    ]
    assert "bad.toml" in command("assess", *files, *QUICK, "--workers", 2, expect=2).stderr
    first = summaries(tmp_path / "reports")
    assert set(first) == {"a", "c #1"}
    assert "Not assessed" in (tmp_path / "reports/index.html").read_text()
    write(name="bad")
    write("survival.calf = 0.7", name="c #1")
    assert command("assess", *files, *QUICK, "--workers", 1).stderr.count("Skipped") == 1
    assert summaries(tmp_path / "reports")["c #1"] != first["c #1"]
    command("assess", *files, *QUICK, "--workers", 1, "--out", "serial")
    assert summaries(tmp_path / "serial") == summaries(tmp_path / "reports")


@pytest.mark.long
@pytest.mark.thorough
def test_a_process_that_dies_costs_only_its_own_task():
    outcomes = dict(Workers(2).attempt([partial(os._exit, 1), partial(abs, -2), partial(abs, -3)]))
    assert isinstance(outcomes.pop(0), RuntimeError)
    assert outcomes == {1: 2, 2: 3}


@pytest.mark.parametrize(("count", "tasks"), [(1, 1), (1, 2), (2, 2)])
@pytest.mark.thorough
def test_the_workers_together_use_no_more_cores_than_were_asked_for(count, tasks):
    assert Workers(count).run([cores] * tasks, lambda done: None) == [1] * tasks


def test_a_stock_that_has_been_worked_on_can_be_sent_to_a_cluster(load):
    stock = stock_of(load(UNCERTAIN + "projection.depletion = 0.5").scenario().model, [], 100, 1)
    regulation = stock.regulation
    sent = pickle.loads(dask_cluster.packed(stock))
    assert sent.regulation.xp is regulation.xp
    assert sent.exposure.animals.tolist() == stock.exposure.animals.tolist()


def test_windows_gets_no_more_processes_than_it_can_wait_on(monkeypatch):
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(workers, "_on_processes", lambda tasks, count: count)
    assert Workers(100).attempt([int] * 100) <= 61


def test_a_worker_may_have_another_processor_and_patch_of_python_but_not_another_pymc(monkeypatch):
    wanted, task, versions = (
        dask_cluster._essentials(),
        pickle.dumps(partial(abs, -2)),
        cache.versions(),
    )
    monkeypatch.setattr(platform, "machine", lambda: "another")
    monkeypatch.setitem(versions, "python", versions["python"] + "9")
    assert dask_cluster._attempt(task, wanted) == 2
    monkeypatch.setitem(versions, "pymc", "1.0")
    assert "pymc 1.0, not" in str(dask_cluster._attempt(task, wanted))


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on loopback."""
    dask, found = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    shared = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        found,
    ]
    start = partial(subprocess.Popen, cwd=tmp_path, stderr=subprocess.DEVNULL)
    processes = [start([*dask, "scheduler", "--port", "0", *shared])]
    processes += [
        start([*dask, "worker", "--nthreads", "1", "--no-nanny", "--name", name, *shared])
        for name in "12"
    ]
    try:
        with distributed.Client(
            scheduler_file=str(found), timeout=90, set_as_default=False
        ) as client:
            client.wait_for_workers(2, timeout=90)
            yield client, processes[1:], processes[0]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
@pytest.mark.long
def test_a_cluster_that_loses_a_worker_gives_the_same_results(cluster, command, write, tmp_path):
    client, its_workers, _ = cluster
    files = [
        write(UNCERTAIN + f"survival.calf = 0.7{n}\nprojection.depletion = 0.5", name=f"s{n}")
        for n in range(6)
    ]
    run = [
        sys.executable,
        "-m",
        "bayesdolphin",
        "assess",
        *files,
        "--out",
        "cluster",
        "--scheduler",
        client.scheduler.address,
    ]
    with subprocess.Popen(run, cwd=tmp_path, stdout=subprocess.DEVNULL) as process:
        deadline = time.monotonic() + 120
        while sum(map(bool, client.processing().values())) < 2:
            assert time.monotonic() < deadline
            time.sleep(0.05)
        its_workers[0].kill()
        assert process.wait(600) == 0
    assert len(client.nthreads()) == 1
    command("assess", *files, "--out", "local", "--no-report")
    assert len(summaries(tmp_path / "local")) == 6
    assert summaries(tmp_path / "cluster") == summaries(tmp_path / "local")


@pytest.mark.slow
@pytest.mark.long
def test_stocks_run_on_a_cluster_as_they_do_here(cluster, command, write, tmp_path):
    own = "stocks.a.bycatch.annual = 5\nstocks.b.reproduction.maturity.file = 'm.csv'"
    file = write(UNCERTAIN + own, {"m.csv": MATURITY})
    ways = {"local": [], "cluster": ["--scheduler", cluster[0].scheduler.address]}
    for out, way in ways.items():
        command("assess", file, "--out", out, "--no-report", *way)
    assert len(summaries(tmp_path / "local")) == 2
    assert summaries(tmp_path / "cluster") == summaries(tmp_path / "local")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "output", "options"),
    [
        pytest.param("evaluate", "evaluation.json", [], marks=pytest.mark.long),
        pytest.param(
            "calibrate", "calibration.json", ["--simulations", 40], marks=pytest.mark.long
        ),
    ],
)
def test_results_do_not_depend_on_the_workers(
    cluster, command, write, tmp_path, name, output, options
):
    trials = 'evaluation = { simulations = 200, population = "stock" }\nprojection.depletion = 0.5'
    file = write(f'{UNCERTAIN}reproduction.maturity.file = "m.csv"\n{trials}', {"m.csv": MATURITY})
    ways = {
        "one": ["--workers", 1],
        "two": ["--workers", 2],
        "dask": ["--scheduler", cluster[0].scheduler.address],
    }
    for out, way in ways.items():
        command(name, file, "--out", out, *options, *way)
    one, two, dask = (json.loads((tmp_path / out / output).read_text()) for out in ways)
    assert one == two == dask
    assert "could not draw" not in (tmp_path / "one" / output).with_suffix(".html").read_text()


@pytest.mark.slow
def test_a_scheduler_that_is_lost_is_named(cluster):
    client, _, scheduler = cluster
    address, tasks = client.scheduler.address, [partial(abs, 1), partial(time.sleep, 60)]
    with pytest.raises(InputError, match=f"scheduler at {address} was lost"):
        Workers(scheduler=address).run(tasks, lambda done: scheduler.kill())
