"""Starting files for the toothed whales."""

import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import bayesdolphin
from bayesdolphin.files.species import SPECIES, species_named
from bayesdolphin.workflows.examples import start_species
from tests.support import ROOT


@pytest.mark.parametrize("species", SPECIES, ids=lambda x: x.latin_name)
def test_every_starting_file_runs_and_is_called_generic(tmp_path, species):
    assessment = bayesdolphin.load(start_species(species.latin_name, tmp_path))
    result = bayesdolphin.assess(assessment, draws=200)
    found = result.summary().loc["base"]
    assert found.loc["age_at_first_birth", "q05"] < species.maturity + 1
    assert found.loc["age_at_first_birth", "q95"] > species.maturity + 1
    assert 0.99 < found.loc["lambda", "median"] < 1.09
    assert [x.is_serious for x in result.checks if x.name == "generic_priors"] == [True]


def test_the_figures_are_their_sources():
    if "BAYESDOLPHIN_REFERENCE_DATA" not in os.environ:
        pytest.skip("BAYESDOLPHIN_REFERENCE_DATA does not name the folder of reference data")
    folder = Path(os.environ["BAYESDOLPHIN_REFERENCE_DATA"])
    maturity = pd.read_csv(folder / "female_maturity_by_species.csv")
    assert len(maturity) == len(SPECIES)
    for row in maturity.itertuples():
        found = species_named(row.latin_name)
        assert found.maturity == row.age_at_maturity
        assert found.maturity_range in (None, (row.lowest, row.highest))
    types = pd.read_csv(folder / "life_history_types.csv")
    survival = {x.type.lower(): (x.calf_survival, x.adult_survival) for x in types.itertuples()}
    for kind in {each.kind for each in SPECIES}:
        assert (kind.calf_survival, kind.adult_survival) in survival.values()


def test_every_commented_block_works_once_it_is_switched_on(tmp_path):
    file = start_species("common dolphin", tmp_path)
    for name in ("sightings", "register", "calving", "first_births"):
        shutil.copy(ROOT / "data" / f"made_up_{name}.csv", tmp_path / f"{name}.csv")
    shutil.copy(ROOT / "data" / "made_up_strandings.csv", tmp_path / "ages.csv")
    text, switched = re.subn(r"(?m)^# (?=\w+ = |\[)", "", file.read_text("utf-8"))
    file.write_text(text, "utf-8")
    data = bayesdolphin.load(file).scenario().data
    assert switched == 15
    assert {"sightings", "register", "ages", "calving", "first_births"} <= dict(data.named()).keys()


@pytest.mark.parametrize("name", ["Harbor Porpoise", " phocoena  PHOCOENA", "harbour-porpoise"])
def test_a_name_is_found_however_it_is_written(name):
    assert species_named(name).latin_name == "Phocoena phocoena"


@pytest.mark.parametrize(
    ("name", "hint"),
    [("hectors dolfin", "Hector's dolphin"), ("bottlenose", "common bottlenose"), ("", "vaquita")],
)
def test_a_near_miss_gets_suggestions(name, hint):
    with pytest.raises(bayesdolphin.InputError, match=hint):
        species_named(name)


def test_the_command_writes_to_a_folder_and_replaces_nothing(command, tmp_path):
    command("init", "--species", "Hector's dolphin", "mine")
    (file := tmp_path / "mine" / "hectors_dolphin.toml").write_text("# edited")
    refusal = command("init", "--species", "Cephalorhynchus hectori", "mine", expect=2)
    assert "will not be replaced" in " ".join(refusal.stderr.split())
    assert file.read_text() == "# edited"


@pytest.mark.thorough
@pytest.mark.parametrize(
    "species",
    [
        pytest.param(x, id=x.latin_name, marks=pytest.mark.long if n % 8 else [])
        for n, x in enumerate(SPECIES)
    ],
)
def test_every_species_gets_a_limit(tmp_path, species):
    file = start_species(species.latin_name, tmp_path)
    stock = """
[abundance]
estimate = 10000
[bycatch]
annual = 5
[projection]
depletion = { dist = "uniform", lower = 0.3, upper = 0.9 }
"""
    file.write_text(file.read_text("utf-8") + stock, "utf-8")
    result = bayesdolphin.assess(bayesdolphin.load(file), draws=1000)
    found = result._stored.findings.scenarios[0]
    assert found.advised_bycatch.value > 0
    assert f"ruled out {found.known_growth.ruled_out:.0%} of the life histories" in result.report()
    assert not result._stored.findings.has_failed
