"""From one assessment to another, a subject at a time."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bayesdolphin
from bayesdolphin.fit.sampling import posterior
from bayesdolphin.report.bridge import steps
from bayesdolphin.tables.used_rows import UsedRows, row_changes
from bayesdolphin.workflows import bridging
from bayesdolphin.workflows.runs import Options
from scripts.examples import DOCS, follow
from tests.report.test_page import HOSTILE
from tests.support import MATURITY, toml

OLD = {
    "year and abundance": 'abundance.estimate = { dist = "lognormal", median = 2000, cv = 0.2 }',
    "bycatch and other deaths": 'bycatch.estimates.file = "b.csv"',
    "survival": 'survival.adult = { dist = "beta", mean = 0.94, sd = 0.005 }',
    "reproduction and growth": "reproduction.calving_interval = 2.5",
    "the rest": "projection = { depletion = 0.7, years = 20 }",
}
NEW = OLD | {
    "year and abundance": OLD["year and abundance"].replace("2000", "1700"),
    "survival": OLD["survival"].replace("0.94", "0.96"),
    "the rest": OLD["the rest"].replace("0.7", "0.6"),
}
BEFORE = "year,bycatch,cv,skipper\n2022,9,0.3,A\n2023,14,0.3,A\n2024,18,0.3,Secret\n"
AFTER = "cv;year;bycatch;skipper\n0,3;2025;30;B\n0,30;2023;14,0;B\n0,3;2024;21;Secret\n"


@pytest.fixture
def file(tmp_path):
    def file(name, keys, table=BEFORE):
        (folder := tmp_path / name).mkdir()
        (folder / "b.csv").write_text(table)
        (folder / "m.csv").write_text(MATURITY)
        (folder / "a.toml").write_text(toml("\n".join(keys.values())), "utf-8")
        return folder / "a.toml"

    return file


def bridge(old, new, **options):
    return bridging.bridge(old, new, Options(200), **options)


def written(found):
    return json.loads(bridging.output_files(found)["bridge.json"])["steps"]


def assert_equals_alone(step, path, scenario):
    alone = bayesdolphin.assess(bayesdolphin.load(path), draws=200).advice().loc[scenario]
    assert [step[x] for x in ("limit", "risk", "cut", "lambda")] == list(
        alone[["limit", "risk", "cut", "lambda"]]
    )


def test_each_step_equals_that_assessment_run_alone(file):
    found = bridge(file("old", OLD), file("new", NEW, AFTER))
    listed, keys, table = written(found), dict(OLD), BEFORE
    assert [x["subject"] for x in listed] == ["old", *(x for x in OLD if "growth" not in x)]
    for step in listed:
        keys |= {step["subject"]: NEW[step["subject"]]} if step["subject"] in NEW else {}
        table = AFTER if "bycatch" in step["subject"] else table
        assert_equals_alone(step, file(f"to {step['subject']}", keys, table), "base")
    assert listed[1]["limit"] < listed[0]["limit"] < listed[-1]["limit"]
    assert "The largest cause is the change in survival." in steps.lead(found)
    assert [x["key"] for x in listed[3]["keys"]] == ["survival.adult"]


def test_rows_are_told_by_what_was_read_whatever_their_order_and_format(file):
    found = bridge(file("old", OLD), file("new", OLD | {"name": f"name = '{HOSTILE}'"}, AFTER))
    (table,) = written(found)[1]["tables"]
    assert (table["added"], table["removed"], table["revised"]) == (1, 1, 1)
    page = bridging.output_files(found)["bridge.html"].decode()
    assert "bycatch 21 (was 18)" in page
    assert "depends on their order" in page
    assert "Secret" not in page
    assert page.count("<script") == 1


_ROWS = st.lists(st.tuples(*[st.sampled_from("abc")] * 3), max_size=8)


@given(_ROWS, _ROWS)
def test_the_changes_turn_the_old_rows_into_the_new(old, new):
    rows = list(old)
    for change in row_changes(*(UsedRows(None, ("x", "y", "z"), x) for x in (old, new))):
        assert change.old != change.new
        rows.remove(tuple(change.old.values())) if change.old else None
        rows.append(tuple(change.new.values())) if change.new else None
    assert sorted(rows) == sorted(new)


def test_subjects_that_cannot_change_apart_change_together(file):
    def with_fleet(keys, name):
        return keys | {
            "bycatch and other deaths": f"year = 2026\nbycatch.fleets.{name}.annual = 20",
            "measure": f'measures.a = {{ fleets = ["{name}"], multiplier = 0.5 }}',
        }

    found = bridge(file("old", with_fleet(OLD, "nets")), file("new", with_fleet(NEW, "gillnets")))
    assert [x.subjects for x in found.steps[1:]] == [
        ("year and abundance",),
        ("bycatch and other deaths", "the rest"),
        ("survival",),
    ]


def test_a_scenarios_own_keys_change_with_their_subject(file):
    def scenarios(interval, weight):
        own = f"scenarios.b = {{ weight = {weight}, reproduction.calving_interval = {interval} }}"
        return OLD | {"scenarios": f"scenarios.a.weight = 1\n{own}"}

    old, new = file("old", scenarios(2, 1)), file("new", scenarios(2.2, 3))
    together, alone = written(bridge(old, new)), written(bridge(old, new, scenario="b"))
    assert [x["subject"] for x in together] == ["old", "reproduction and growth", "the rest"]
    assert [x["subject"] for x in alone] == ["old", "reproduction and growth"]
    assert_equals_alone(alone[-1], new, "b")
    whole = bayesdolphin.assess(bayesdolphin.load(new), draws=200)._stored.findings
    assert together[-1]["limit"] == whole.combined.long_run.sustainable.value


def test_files_that_differ_in_nothing_that_counts_have_no_step(file):
    found = bridge(file("old", OLD), file("new", OLD | {"name": 'name = "B"'}, BEFORE + "\n"))
    assert steps.lead(found).startswith("The advice is the same")
    assert len(written(found)) == 1


def test_files_with_no_scenario_in_common_are_refused(file):
    with pytest.raises(bayesdolphin.InputError, match=r'the old has "base", and the new has "b"'):
        bridge(file("old", OLD), file("new", OLD | {"scenarios": "scenarios.b = {}"}))


@pytest.mark.slow
def test_only_a_step_that_changes_a_fit_is_fitted(file, monkeypatch, tmp_path):
    monkeypatch.setenv("BAYESDOLPHIN_CACHE", str(tmp_path / "cache"))
    kept = []
    keep = posterior.cache.keep
    monkeypatch.setattr(posterior.cache, "keep", lambda *x: (kept.append(x), keep(*x)))
    fitted = 'reproduction.maturity.file = "m.csv"\nreproduction.calving_interval = '
    old, new = ({"reproduction and growth": fitted + x} for x in ("2.5", "3"))
    assert len(bridge(file("old", OLD | old), file("new", NEW | new, AFTER)).steps) == 6
    assert len(kept) == 1


@pytest.mark.slow
@pytest.mark.long
def test_the_guide_to_a_yearly_update(command, tmp_path):
    said = []
    follow("yearly-update", tmp_path, lambda *x: said.append(command(*x).stdout))
    guide = (DOCS / "yearly-update.md").read_text("utf-8")
    cause = "The largest cause is the change in survival."
    assert cause in guide
    assert cause in said[3]
    assert "is reproduced exactly" in said[4]
    first, *_, last = json.loads((tmp_path / "reports/bridge/bridge.json").read_text())["steps"]
    for year, step in (("2025", first), ("2026", last)):
        summary = json.loads((tmp_path / "reports" / year / "summary.json").read_text())
        assert step["limit"] == summary["scenarios"]["base"]["sustainable_bycatch"]
