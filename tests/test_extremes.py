"""Inputs and machines at the edge of the possible get a true figure or a clear error."""

import os
import subprocess
import sys
import tracemalloc
from xml.etree import ElementTree

import openpyxl
import pytest

import bayesdolphin
from bayesdolphin.basics.file_names import storable
from bayesdolphin.basics.wording import in_animals, simulated_risk
from bayesdolphin.fit.sampling.stocks import stock_of
from bayesdolphin.model.removals import planned
from bayesdolphin.workflows.exporting import exported_files


@pytest.mark.parametrize("value", [2.2e-10, 1e-20, 3e10, 1.5e20, 0.5, 20, 100])
def test_a_number_of_animals_keeps_its_exponent(value):
    assert float(in_animals(value).replace(",", "")) == pytest.approx(value, abs=0)


@pytest.mark.parametrize(
    ("risk", "simulations", "words"),
    [
        (0, 100, "under 1%"),
        (0, 200, "under 0.5%"),
        (0, 5000, "under 0.1%"),
        (0.045, 200, "5%"),
        (0.045, 2000, "4.5%"),
        (1, 100, "over 99%"),
    ],
)
def test_a_risk_is_no_finer_than_its_simulations(risk, simulations, words):
    assert simulated_risk(risk, simulations) == words


@pytest.mark.thorough
def test_a_control_character_in_a_name_leaves_the_pictures_valid(assess):
    fleets = 'bycatch.fleets = { "nets\\u0007".annual = 5, "pots\\u001b".annual = 3 }\n'
    files = exported_files(assess(fleets + "abundance.estimate = 900", draws=100))
    pictures = [content for name, content in files.items() if name.endswith(".svg")]
    assert any(b"pots" in each for each in pictures)
    for each in pictures:
        ElementTree.fromstring(each)


def test_a_bycatch_past_all_reckoning_is_refused(assess):
    keys = 'abundance.estimate = 900\nbycatch.strandings = { file = "t.csv", recovery = 1e-300 }'
    with pytest.raises(bayesdolphin.InputError, match="`recovery`"):
        assess(keys, {"t.csv": "year,carcasses\n2020,900000000\n"}, draws=100)


def test_a_distant_measure_costs_no_memory_for_each_fleet_and_year(load):
    prior = '{ dist = "gamma", mean = 1, cv = 0.3 }'
    fleets = "".join(f"bycatch.fleets.f{x}.annual = {prior}\n" for x in range(100))
    rest = "year = 2025\nabundance.estimate = 9000\nprojection.depletion = 0.6\n"
    measure = "measures.late = { multiplier = 0.5, from_year = 2999 }"
    stock = stock_of(load(fleets + rest + measure).scenario().model, [], 1000, 1)
    tracemalloc.start()
    total = planned(stock).total
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * total.nbytes
    assert total[973] == pytest.approx(total[0])
    assert total[974] == pytest.approx(total[0] / 2)


@pytest.mark.parametrize("name", ["aux", "NUL", "com1.csv", "con .tar.gz", "lpt9"])
def test_no_file_is_named_like_a_device_of_windows(name):
    stem = name.partition(".")[0].strip()
    assert storable(name).startswith(f"{stem}_")
    assert storable(f"{stem}iliary") == f"{stem}iliary"


@pytest.mark.long
@pytest.mark.thorough
def test_a_stock_named_like_a_device_gets_a_folder(command, write, tmp_path):
    command("assess", write("stocks = { aux = {}, b = {} }"), "--out", "r", "--draws", 100)
    assert {x.name for x in (tmp_path / "r").iterdir() if x.is_dir()} == {"aux_", "b"}


@pytest.mark.thorough
def test_a_table_of_stocks_is_written_in_the_format_that_its_name_says(command, tmp_path):
    (tmp_path / "s.csv").write_text("stock,nmin,rmax,rf\n=A,1000,0.04,0.5\n")
    command("pbr", "s.csv", "--out", "status.xlsx")
    cells = [x for row in openpyxl.load_workbook(tmp_path / "status.xlsx")["Stocks"] for x in row]
    assert {"=A", 10} <= {x.value for x in cells}
    assert all(x.data_type != "f" for x in cells)
    assert ".xlsx or .csv" in command("pbr", "s.csv", "--out", "status.ods", expect=2).stderr


@pytest.mark.thorough
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_an_empty_file_in_numbas_cache_is_written_again(tmp_path, ending):
    kernel = "from bayesdolphin.demography.compiled import kernel\n@kernel\ndef f(x): return 2 * x"
    (tmp_path / "own.py").write_text(f"{kernel}\nprint(f(21))")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def printed():
        return subprocess.check_output([sys.executable, tmp_path / "own.py"], env=environment)

    printed()
    (kept,) = (tmp_path / "cache").rglob(f"own*.{ending}")
    kept.write_bytes(b"")
    assert printed().strip() == b"42"
    assert kept.stat().st_size
