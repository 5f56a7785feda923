"""The manual against the product: its examples run, and it names all that is public."""

import json
import re
import shutil
import subprocess
import sys
import tomllib

import jsonschema
import nbclient
import nbformat
import pytest
import typer

import bayesdolphin
from bayesdolphin import demography
from bayesdolphin.cli.commands import app
from bayesdolphin.files.schema.specification import json_schema
from scripts import write_checks
from scripts.examples import blocks, follow
from scripts.write_schema import SCHEMA
from tests.support import MODELS, ROOT
from validation.calibration import FILE


def page(*names):
    return "".join((ROOT / "docs" / f"{name}.md").read_text("utf-8") for name in names)


def words_in_code(text):
    spans = re.findall(r"`([^`]+)`", re.sub(r"```.*?```", "", text, flags=re.DOTALL))
    return {word for span in spans for word in re.findall(r"[\w-]+", span)}


REFERENCE = page(
    "assessment-file",
    "advice-keys",
    "photographs",
    "tables",
    "histories",
    "living-animals",
    "strandings",
    "observers",
    "measures",
    "effects",
    "years",
)
EVERY_KEY = {
    key
    for part in (json_schema(), *json_schema()["$defs"].values())
    for key in part.get("properties", ())
}


def test_the_reference_has_every_key_and_no_other():
    assert EVERY_KEY - words_in_code(REFERENCE) == set()
    first_cells = " ".join(
        re.findall(r"^\| ?(?:\| )?(`[^|]*)\|", page("assessment-file", "advice-keys"), re.MULTILINE)
    )
    values = {"normal", "gamma", "beta", "lognormal", "uniform", "loguniform", "triangular"}
    assert words_in_code(first_cells) - EVERY_KEY == values | {
        "two_stage",
        "siler",
        "life_tables",
        "life_table",
    }


def test_every_default_prior_is_documented():
    defaults = {
        each.stated_as
        for scenario in bayesdolphin.load(FILE).scenarios
        + bayesdolphin.load(MODELS / "made_up_all_data.toml").scenarios
        for each in scenario.model.parameters.values()
        if each.is_default and each.name != "capture_rate"
    }
    assert len(defaults) > 15
    assert [each for each in defaults if f"| {each}" not in REFERENCE] == []


@pytest.mark.thorough
def test_the_json_schema_is_current_and_knows_good_from_bad():
    schema = json.loads(SCHEMA.read_text("utf-8"))
    assert schema == json_schema(), "run: make manual"
    for file in MODELS.glob("*.toml"):
        jsonschema.validate(tomllib.loads(file.read_text("utf-8")), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"survival": {"model": "two_stage", "adlut": 0.9}}, schema)


def test_every_command_option_and_public_name_is_documented():
    commands = typer.main.get_command(app).commands
    options = {x for each in commands.values() for y in each.params for x in y.opts if x[0] == "-"}
    assert {*commands, *options} - words_in_code(page("commands")) == set()
    assert {*bayesdolphin.__all__, *demography.__all__} - words_in_code(page("python")) == set()


def test_every_check_is_listed_once_and_its_page_is_current():
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("bayesdolphin/**/*.py"))
    written = re.findall(r"(?ms)^@check\(.*?^def (\w+)", source)
    listed = [rule.name for rules in write_checks.GROUPS.values() for rule in rules]
    assert sorted(listed) == sorted(set(written))
    assert page("checks") == write_checks.page(), "run: make manual"


@pytest.mark.parametrize(
    "snippet",
    [code for kind, file, code in blocks(REFERENCE) if kind == "toml" and not file],
    ids=lambda code: code[:20],
)
def test_the_references_examples_load(load, tmp_path, snippet):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    assert load(snippet).scenarios


@pytest.mark.slow
@pytest.mark.long
def test_the_tutorial_runs(command, tmp_path):
    follow("tutorial", tmp_path, command)
    found = json.loads((tmp_path / "reports/scenarios/summary.json").read_text("utf-8"))
    necropsies = found["scenarios"]["Today"]["tables"][0]
    assert necropsies["left_out"] == {"a total": 1}
    assert 40 in necropsies["totals"].values()


@pytest.mark.slow
@pytest.mark.long
def test_the_guide_to_measures_answers_its_four_questions(command, tmp_path):
    follow("measures", tmp_path, command)
    found = json.loads((tmp_path / "reports/bay/summary.json").read_text("utf-8"))["scenarios"]
    today, closed, pingers = found.values()
    caught = {each["fleet"]: each["bycatch"] for each in today["fleets"]}
    raised = {
        "Gillnets": 9 * 5200 / 410 + 4 * 3100 / 260,
        "Trawls": 19 * 1900 / 230 + 14 * 1200 / 170,
    }
    assert all(caught[gear]["q05"] < x < caught[gear]["q95"] for gear, x in raised.items())
    page = (tmp_path / "reports/bay/report.html").read_text("utf-8")
    assert "Observers saw none caught in &#34;Pots&#34;." in page
    meets = [each["meets_objective"]["value"] for each in (today, pingers, closed)]
    assert meets == sorted(set(meets))
    assert 2028 < closed["recovery_year"]["median"] < 2126
    assert (tmp_path / "reports/bay/export/advice.docx").is_file()


@pytest.mark.slow
def test_a_kind_of_data_and_a_check_each_take_their_own_files_and_one_line(
    command, write, tmp_path
):
    shutil.copytree(
        ROOT / "bayesdolphin", tmp_path / "bayesdolphin"
    )  # which the command finds first
    follow("architecture", tmp_path, command)
    tags = {"t.csv": "tagged,alive\n40,38\n50,45\n"}
    file = write('survival.adult = "none"\nsurvival.tags.file = "t.csv"', tags)
    assert "Few animals were tagged" in command("assess", file, "--out", "out").stdout
    found = json.loads((tmp_path / "out/summary.json").read_text("utf-8"))["scenarios"]["base"]
    prior_size = 0.9 * 0.1 / 0.06**2 - 1  # the default is beta(mean 0.9, sd 0.06)
    conjugate = (0.9 * prior_size + 83) / (prior_size + 90)
    assert found["quantities"]["adult_survival"]["mean"] == pytest.approx(conjugate, abs=0.003)
    assert "Tags. The fit is shown" in (tmp_path / "out/report.html").read_text("utf-8")


def test_every_link_leads_somewhere():
    for file in (ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        for link in re.findall(r"\]\(([^)]+)\)", file.read_text("utf-8")):
            name, _, anchor = link.partition("#")
            target = file.parent / name if name else file
            assert target.exists(), f"{file.name}: {link}"
            heads = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8")) if anchor else [""]
            anchors = [re.sub(r"[^\w -]", "", x).lower().replace(" ", "-") for x in heads]
            assert anchor in anchors, f"{file.name}: {link}"


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [pytest.param("python", marks=pytest.mark.long), "architecture", "../README"]
)
def test_the_python_examples_run_without_warnings(tmp_path, name):
    for folder in ("models", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    script = "\n".join(
        code for kind, file, code in blocks(page(name)) if kind == "python" and not file
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "Warning:" not in done.stderr


@pytest.mark.slow
def test_the_notebook_goes_from_priors_to_advice_on_her_own_likelihood(tmp_path):
    notebook = nbformat.read(ROOT / "docs/notebook.ipynb", as_version=4)
    asked = (
        "print(*(x.summary().loc[(slice(None), 'adult_survival'), 'mean'].iloc[0] for x in both))"
    )
    notebook.cells.append(nbformat.v4.new_code_cell(f"both = result, ours\n{asked}"))
    nbclient.execute(notebook, cwd=tmp_path, timeout=600)
    outputs = [each for cell in notebook.cells for each in cell.get("outputs", ())]
    assert sum("image/png" in each.get("data", ()) for each in outputs) == 4
    size = 0.96 * 0.04 / 0.012**2 - 1  # her tags and the beta prior are conjugate
    expected = 0.96, (0.96 * size + 291) / (size + 300)
    assert list(map(float, outputs[-1]["text"].split())) == pytest.approx(expected, abs=0.001)
    assert list(tmp_path.iterdir()) == []
