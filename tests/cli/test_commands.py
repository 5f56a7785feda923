import csv
import json
import re
import resource
import signal
import subprocess
import sys
import time

import pytest

from tests.support import MATURITY, UNCERTAIN

QUICK = ("--draws", 100, "--no-report")


def test_from_init_to_advice_and_back_from_the_saved_file_alone(command, tmp_path):
    command("init")
    checked = command("check", "dusky_dolphin.toml").stdout
    assert "(default)" in checked
    assert "The objective is a chance of 95% that the stock is above 50%" in checked
    done = command("assess", "dusky_dolphin.toml")
    assert "\nBycatch is too high in every scenario. " in done.stdout
    advice = done.stdout.partition("Written to")[0]
    assert len(advice.split()) <= 250
    assert not re.search(r"bayesdolphin|\w[._=]\w*[a-z]{2}|--", advice), "a command or a key"
    assert "(lambda 1.0" in " ".join(done.stdout.split())
    assert "Drawing the report" in done.stderr
    out = tmp_path / "reports/dusky_dolphin"
    assert {x.name for x in out.glob("[!.]*")} == {
        "report.html",
        "summary.json",
        "summary.csv",
        "posterior.nc",
    }
    (tmp_path / "alone").mkdir()
    (out / "posterior.nc").rename(tmp_path / "alone/posterior.nc")
    command("report", "alone")
    assert (tmp_path / "alone/report.html").read_bytes() == (out / "report.html").read_bytes()


def test_init_replaces_nothing(command, tmp_path):
    (tmp_path / "biscay_leslie.toml").write_text("mine")
    assert "will not be replaced" in command("init", "biscay_leslie", expect=2).stderr
    assert "Did you mean biscay_leslie?" in command("init", "biscay_lesley", expect=2).stderr
    assert (tmp_path / "biscay_leslie.toml").read_text() == "mine"


@pytest.mark.parametrize(
    "arguments", [["--help"], ["check", "stock.toml"], ["assess", "stock.toml", "--no-report"]]
)
@pytest.mark.thorough
def test_pymc_is_not_imported_without_data_to_fit(write, tmp_path, arguments):
    write(UNCERTAIN)
    run = [sys.executable, "-X", "importtime", "-m", "bayesdolphin", *arguments]
    imports = subprocess.run(run, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    assert " typer" in imports
    assert " pytensor" not in imports


@pytest.mark.parametrize("name", ["assess", "check", "calibrate", "evaluate"])
@pytest.mark.thorough
def test_bad_input_exits_2_and_writes_nothing(command, write, tmp_path, name):
    done = command(name, write("survival.adult = 95\nsurvival.'[red]x' = 1"), expect=2)
    assert "Did you mean 0.95?" in done.stderr
    assert "[red]x" in done.stderr
    assert not (tmp_path / "reports").exists()


@pytest.mark.thorough
def test_a_failed_sampler_check_exits_3_and_stands_above_the_advice(command, write, tmp_path):
    file = write('reproduction.maturity.file = "m.csv"', {"m.csv": MATURITY})
    done = command("assess", file, "--draws", 40, "--out", "out", expect=3)
    assert done.stdout.index("FAILED CHECK: Do not rely") < done.stdout.index("lambda")
    page = (tmp_path / "out/report.html").read_text("utf-8")
    assert page.index("Failed check") < page.index('class="lead"')


def _limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


@pytest.mark.thorough
def test_limits_are_refused_at_once(command, write):
    file = write("\n".join(f"scenarios.s{n} = {{}}" for n in range(30)))
    assert "to 1,000,000" in command("assess", file, "--draws", 1_000_001, expect=2).stderr
    capped = command(
        "assess", file, "--draws", 100_000, expect=2, **_limited(resource.RLIMIT_AS, 4 * 10**9)
    )
    assert "GB of memory" in capped.stderr


@pytest.mark.thorough
def test_a_full_disk_or_an_interrupt_leaves_the_earlier_result(command, write, tmp_path, contents):
    command("assess", file := write(UNCERTAIN), "--out", "out", *QUICK)
    before = contents(tmp_path / "out")
    small_disk = _limited(resource.RLIMIT_FSIZE, 300_000)
    full = command("assess", file, "--out", "out", "--no-report", expect=2, **small_disk)
    assert "Any earlier result is whole" in full.stderr
    run = [sys.executable, "-m", "bayesdolphin", "assess", file, "--out=out", "--draws=400000"]
    for number in (signal.SIGINT, signal.SIGTERM):
        with subprocess.Popen(run, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
            process.stderr.readline()
            process.send_signal(number)
            assert "Traceback" not in process.stderr.read()
        assert process.returncode == 130
    assert contents(tmp_path / "out") == before


@pytest.mark.slow
def test_an_interrupt_while_sampling_keeps_no_partial_fit(write, tmp_path, monkeypatch):
    monkeypatch.setenv("BAYESDOLPHIN_CACHE", str(tmp_path / "cache"))
    file = write('reproduction.maturity.file = "m.csv"', {"m.csv": MATURITY})
    run = [sys.executable, "-m", "bayesdolphin", "assess", file, "--draws", "1000000"]
    with subprocess.Popen(run, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        assert any(line.startswith("Sampling") for line in process.stderr)
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().strip() == ""
    assert process.returncode == 130
    assert {path.name for path in tmp_path.iterdir()} == {"m.csv", "stock.toml"}


@pytest.mark.thorough
def test_compare_names_what_changed(command, write, tmp_path):
    for year, mean in (("2025", 100), ("2026", 40)):
        command("assess", write(UNCERTAIN.replace("100", str(mean))), "--out", year, "--no-report")
    lines = command("compare", "2025", "2026", "--out", "both").stdout.splitlines()
    assert [line.split()[0] for line in lines[3:6]] == ["Verdict", "Limit", "Risk"]
    assert [line.split()[0] for line in lines if "gamma(" in line] == ["bycatch.annual"]
    assert any(line.startswith("Bycatch rate *") for line in lines)
    assert not any(line.startswith("Lambda *") for line in lines)
    assert "gamma(mean 40" in (tmp_path / "both/comparison.html").read_text().split("<details")[1]
    assert "no saved result" in command("compare", "2025", "absent", expect=2).stderr


def test_pbr_keeps_every_row(command, tmp_path):
    rows = [
        "Stock;N;n_cv;Nmin;r_max;rf;pbr",
        "=A;1000;0,2;;0,04;0,5;8,5",
        "B;90;0,2;40;0,04;0,1;1",
        "C;unk;;;0,04;0,5;",
        "D;10-20;0,1;;0,04;0,5;",
        "Spinner dolphin;unk;unk;unk;unk;unk;unk",
    ]
    (tmp_path / "stocks.csv").write_text("\n".join(rows))
    assert "differs" in command("pbr", "stocks.csv", "--out", "pbr.csv").stdout
    found = list(csv.DictReader((tmp_path / "pbr.csv").read_text().splitlines()))
    assert [row["pbr_status"] for row in found] == ["agrees", "differs", *["incomplete"] * 3]
    assert [float(row["pbr_computed"]) for row in found[:2]] == pytest.approx(
        [8.464, 0.08], abs=1e-3
    )
    assert found[0]["Stock"] == "'=A"
    assert 'n is "10-20"' in found[3]["pbr_note"]
    assert (
        "will not be replaced"
        in command("pbr", "stocks.csv", "--out", "stocks.csv", expect=2).stderr
    )


@pytest.mark.thorough
def test_evaluate_tunes_the_recovery_factor_on_the_stocks_own_draws(command, write, tmp_path):
    trials = (
        'evaluation = { population = "stock", survey_cv = [0.2], simulations = 200, trials = '
        '["base", "kill_doubled", "rmax_halved"] }'
    )
    command(
        "evaluate",
        write(UNCERTAIN + trials + "\nmanagement.pbr_rmax = 0.1"),
        "--out",
        "out",
        "--workers",
        1,
    )
    base, doubled, halved = (
        x["tuned_recovery_factor"]
        for x in json.loads((tmp_path / "out/evaluation.json").read_text())["trials"]
    )
    assert doubled == pytest.approx(base / 2, abs=0.011)
    assert halved < base
    assert "Tuned factor" in (tmp_path / "out/evaluation.html").read_text()


@pytest.mark.thorough
def test_calibrate_needs_data(command, write):
    assert "nothing to calibrate" in command("calibrate", write(UNCERTAIN), expect=2).stderr


def test_pbr_flags_the_undetermined_and_writes_one_decimal_mark_and_accents(command, tmp_path):
    rows = "Stock;n_min;r_max;rf;pbr;kill\nBaía;1.000;0,04;0,5;undet;2,5\nB;40;0,04;0,5;;0\n"
    (tmp_path / "stocks.csv").write_text(rows, "utf-8")
    assert '"undet"' in command("pbr", "stocks.csv", "--out", "pbr.csv").stdout
    first, second = (tmp_path / "pbr.csv").read_text("utf-8").splitlines()[1:]
    assert first.startswith("Baía,1000,0.04,0.5,undet,2.5,1000.0,10.0,undetermined,")
    assert ",computed," in second
    assert (tmp_path / "pbr.csv").read_bytes().startswith(b"\xef\xbb\xbf")
