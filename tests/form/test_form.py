import random
import re
from html.parser import HTMLParser

import pytest

from bayesdolphin import InputError
from bayesdolphin.app import pages
from bayesdolphin.app.form import entries, from_schema, scenarios, values
from bayesdolphin.app.form.questions import QUESTIONS
from bayesdolphin.app.runner import Status
from bayesdolphin.files.schema.specification import json_schema
from tests.support import MODELS, OF_ONE_STOCK, toml

FILE_SYNTAX = re.compile(r"`| = |[a-z]_[a-z]|\[[a-z]|\b(survival|bycatch|abundance|projection)\.\w")


def html(she):
    parts = pages.inputs(she.workspace) | pages.progress(she.workspace, Status(), None, "")
    return "".join(parts.values())


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.ids, self.named, self.unlabelled, self.in_label = [], set(), [], False
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.ids += [attributes["id"]] if "id" in attributes else []
        if tag == "label":
            self.in_label = True
            self.named.add(attributes.get("for", ""))
        is_labelled = (
            self.in_label or "aria-label" in attributes or attributes.get("id") in self.named
        )
        if tag in ("input", "select", "textarea") and not is_labelled:
            self.unlabelled.append(attributes)

    def handle_endtag(self, tag):
        self.in_label &= tag != "label"


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["9 000"], 9000),
        (["9'000"], 9000),
        (["1,234,567"], 1234567),
        (["1.234.567"], 1234567),
        (["9000,5"], 9000.5),
        (["9e3"], 9000),
        (["1,500", "2,500.5"], [1500, 2500.5]),
    ],
)
def test_numbers_are_read_as_a_table_reads_them(she, texts, expected):
    she.do("answer", "abundance", "estimate")
    she.type("abundance.estimate", *texts)
    found = she.document["abundance"]["estimate"]
    assert (found["interval"] if texts[1:] else found) == expected
    assert list(she.view.typed(she.view.field("abundance.estimate")).texts.values())[1:] == texts


@pytest.mark.parametrize("mark", ",.")
@pytest.mark.parametrize(("answer", "both"), [("9000", [9000, 12500]), ("9", [9, 12.5])])
def test_an_answer_about_a_number_is_not_applied_to_another(she, mark, answer, both):
    she.do("answer", "abundance", "estimate")
    she.type("abundance.estimate", f"9{mark}000")
    assert she.view.examination.assessment is None
    she.press(answer)
    assert she.document["abundance"]["estimate"] == both[0]
    she.type("abundance.estimate", f"9{mark}000", f"12{mark}500")
    assert she.view.examination.assessment is None
    she.press(" and ".join(map(str, both)))
    assert she.document["abundance"]["estimate"]["interval"] == both


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("survival.adult", "0,95", 0.95),
        ("survival.adult", "95%", 0.95),
        ("reproduction.calving_interval", "2,125", 2.125),
        ("year", "2.024", 2024),
        ("sources", "Dans, S. et al., 2003\n\nA, B", ["Dans, S. et al., 2003", "A, B"]),
        ("evaluation.survey_cv", "0,2; 0,4", [0.2, 0.4]),
        ("evaluation.survey_cv", "[0.2, 0.4]", [0.2, 0.4]),
    ],
)
def test_what_has_one_reading_is_not_asked_about(she, key, text, expected):
    she.type(key, text, high="", how="90")
    assert (she.view.field(key).given, she.told) == (expected, [])


@pytest.mark.parametrize(
    ("key", "texts", "words"),
    [
        ("survival.adult", ["95"], "Adult survival is 95, but survival is a probability between"),
        ("survival.adult", ["90", "95"], "Did you mean 0.9?"),
        ("survival.adult", ["0.98", "0.9"], "the low end must come first"),
        ("survival.adult", ["", "0.9"], "both of its boxes"),
        ("reproduction.calving_interval", ["3%"], "it is not a percentage"),
        ("management.recovery_factor", ["50"], "Recovery factor is 50, but must be at most 1"),
        ("survival.max_age", ["old"], "Greatest age has “old”, which cannot be read"),
    ],
)
def test_a_bad_value_is_named_as_she_sees_it_until_it_is_mended(she, key, texts, words):
    before, shown = she.document, she.view.typed(she.view.field(key)).texts
    she.type(key, *texts, how="90")
    assert she.view.examination.assessment is None
    assert [(each.field.key, words in she.told[0]) for each in she.view.messages] == [(key, True)]
    she.type(key, **shown)
    assert (she.told, she.document) == ([], before)


def test_a_prior_keeps_its_family_and_is_generic_only_until_it_is_changed(she):
    she.open({"a.toml": toml('bycatch.annual = { dist = "gamma", mean = 107, cv = 0.33 }')})
    she.type("bycatch.annual", centre="50")
    assert she.document["bycatch"]["annual"] == {"dist": "gamma", "mean": 50, "cv": 0.33}
    she.type("bycatch.annual", how="95", low="20", high="80")
    she.type("bycatch.annual", how="cv")
    assert she.document["bycatch"]["annual"] == {"dist": "gamma", "mean": 50, "cv": 0.33}
    she.do("start", "", "dusky dolphin")
    she.type("survival.adult", centre="0.96")
    assert she.document["survival"]["adult"] == {"dist": "beta", "mean": 0.96, "sd": 0.02}


@pytest.mark.parametrize(
    ("key", "low", "high"),
    [
        ("survival.adult", 0.9, 0.98),
        ("reproduction.calving_interval", 2, 4),
        ("growth.rmax", -0.01, 0.05),
    ],
)
def test_a_range_is_the_priors_90_percent_interval(she, key, low, high):
    she.type(key, str(low), str(high), how="90")
    span = she.view.sketch(she.view.field(key)).span
    assert (span.q05, span.q95) == pytest.approx((low, high), rel=1e-2)


def test_a_range_that_reaches_a_bound_is_flat(she):
    she.do("answer", "bycatch", "annual")
    she.type("bycatch.annual", "0", "10")
    assert min(she.view.sketch(she.view.field("bycatch.annual")).heights) == pytest.approx(1)


@pytest.mark.parametrize("is_in_a_scenario", [False, True])
def test_another_choice_and_back_loses_nothing(she, is_in_a_scenario):
    she.workspace.open_file(MODELS / "made_up_all_data.toml")
    if is_in_a_scenario:
        she.do("add scenario")
        she.do("show", "", str(len(she.view.draft.scenarios) - 1))
    before = she.document
    model = before["survival"]["model"]
    for other in ("two_stage", "life_tables", "siler", "life_table", model):
        she.choose("survival.model", other)
        assert "unknown" not in {each.kind for each in she.view.form.walk()}
    for section, question in QUESTIONS.items():
        first = question.chosen(she.view.draft, she.view.scenario)
        for way in [*question.ways, first]:
            she.do("answer", section, way)
            assert question.chosen(she.view.draft, she.view.scenario) == way
    assert she.document == before


def test_each_survival_model_has_its_own_help(she):
    for model, words in (("life_tables", "model life tables"), ("two_stage", "for the young")):
        she.choose("survival.model", model)
        assert words in she.view.field("survival").help


@pytest.mark.parametrize(
    ("key", "told"),
    [
        ("bycatch.annual", "Bycatch is still needed."),
        ("abundance.estimate", "Abundance is still needed."),
        ("projection.depletion", "Size today is still needed."),
    ],
)
def test_emptying_a_sections_last_field_is_not_passed_over(she, key, told):
    stock = "abundance.estimate = 900\nbycatch.annual = 5\nprojection.depletion = 0.5"
    she.open({"a.toml": toml(stock)})
    she.type(key, "")
    assert (she.told, she.view.examination.assessment) == ([told], None)


def test_a_scenario_holds_only_what_it_changes(she):
    she.do("answer", "bycatch", "annual")
    she.type("bycatch.annual", "100")
    she.do("answer", "projection", "depletion")
    she.type("projection.depletion", "0.5")
    she.do("add scenario")
    she.do("show", "", "1")
    she.do("answer", "bycatch", "rate")
    she.type("bycatch.rate", "0.01")
    she.do("answer", "projection", "without")
    own = she.document["scenarios"]["Scenario 2"]
    assert (own["bycatch"]["rate"], own["projection"], len(own)) == (0.01, "none", 2)
    assert she.view.draft.seen_in("Scenario 2")["bycatch"] == {"rate": 0.01}
    assert scenarios.rows(she.view)[1].differences == [
        "Bycatch: not given, in place of 100",
        "Bycatch rate: 0.01",
        "Objective: not given",
    ]
    she.do("show", "", "")
    she.do("answer", "projection", "without")
    assert "projection" not in she.document["scenarios"]["Scenario 2"]


def test_scenarios_are_named_copied_moved_weighed_and_removed(she):
    she.workspace.open_file(MODELS / "dusky_dolphin.toml")
    she.do("copy scenario", "1")
    she.do("name scenario", "2", text="Every 4")
    she.type("reproduction.calving_interval", "4")
    she.do("raise scenario", "2")
    she.do("lower scenario", "0")
    she.do("remove scenario", "2")
    she.do("weigh scenario", "0", text="0,25")
    she.do("weigh scenario", "1", text="75%")
    found = she.view.examination.assessment.scenarios
    assert [
        (x.name, x.weight, x.model.parameters["calving_interval"].prior.value) for x in found
    ] == [
        ("Every 4", 0.25, 4),
        ("Calving every 2 years", 0.75, 2),
    ]
    assert she.view.scenario == "Every 4"
    assert scenarios.rows(she.view)[1].differences == ["Calving interval: 2, in place of 4"]
    with pytest.raises(InputError, match="a name that no other scenario has"):
        she.do("name scenario", "1", text="Every 4")
    she.do("weigh scenario", "0", text="much")
    assert she.told == ["The weight of “Every 4” must be a number, 0 or more."]


def test_fleets_efforts_measures_and_lists_can_be_entered(she):
    she.do("answer", "abundance", "estimate")
    she.type("abundance.estimate", how="cv", centre="9000", cv="30%")
    she.do("answer", "projection", "depletion")
    she.type("projection.depletion", "0.5")
    she.do("answer", "bycatch", "fleets")
    she.do("add", "bycatch.fleets", name="Gill nets")
    fleet = 'bycatch.fleets."Gill nets"'
    assert she.told == ["Fleet's bycatch is still needed."]
    she.type(f"{fleet}.catch_rate", "0.02")
    she.type(f"{fleet}.effort", how="parts")
    for year, effort in (("2023", "100"), ("2024", "300")):
        she.do("add", f"{fleet}.effort", name=year)
        she.type(f"{fleet}.effort.{year}", effort)
    she.do("add", "measures", name="Pingers")
    she.choose("measures.Pingers.fleets", "Gill nets")
    she.type("measures.Pingers.multiplier", "30%")
    she.do("add", "bycatch.by_age")
    she.type("bycatch.by_age.from_age", "0,3")
    for number in (1, 2):
        she.do("add", "bycatch.by_age.vulnerability")
        she.type(f"bycatch.by_age.vulnerability[{number}]", str(number))
    assert she.told == []
    assert she.document["abundance"] == {
        "estimate": {"dist": "lognormal", "median": 9000, "cv": 0.3}
    }
    assert she.document["measures"] == {"Pingers": {"fleets": ["Gill nets"], "multiplier": 0.3}}
    assert she.document["bycatch"] == {
        "fleets": {"Gill nets": {"catch_rate": 0.02, "effort": {"2023": 100, "2024": 300}}},
        "by_age": {"from_age": [0, 3], "vulnerability": [1, 2]},
    }


def test_another_species_replaces_only_what_was_the_first_ones(she):
    she.type("reproduction.calving_interval", "2.5", "")
    she.do("change species", "", "killer whale")
    changed = she.document
    she.do("start", "", "killer whale")
    expected = she.document
    expected["reproduction"]["calving_interval"] = 2.5
    assert changed == expected


def test_undo_takes_back_a_removal_and_all_that_was_typed_in_one_field(she):
    before = she.document
    she.do("remove", "growth")
    for text in ("4", "40"):
        she.type("survival.max_age", text)
    for _ in range(2):
        assert she.document != before
        she.do("undo")
    assert she.document == before


def test_a_new_key_needs_no_code_in_the_app(she, monkeypatch):
    schema = json_schema()
    schema["$defs"]["Management"]["properties"]["sea_state"] = {"enum": ["calm", "rough"]}
    monkeypatch.setattr(from_schema, "_schema", lambda: schema)
    she.do("undo")
    she.type("year", "2020")
    she.choose("management.sea_state", "rough")
    assert she.document["management"] == {"sea_state": "rough"}
    assert re.search(r"Sea state.*selected>Rough<", html(she), re.DOTALL)


def assert_sound(she):
    page = Page(html(she))
    assert (len(page.ids), page.unlabelled) == (len(set(page.ids)), [])
    for message in she.view.messages:
        assert not message.field.place or message.field.id in page.ids, message.field.key
    return page


@pytest.mark.parametrize("file", OF_ONE_STOCK, ids=lambda file: file.stem)
def test_every_value_of_a_worked_file_stands_once_with_a_label_in_words(she, file):
    she.workspace.open_file(file)
    for place in ["", *map(str, range(len(she.view.draft.scenarios)))][:3]:
        she.do("show", "", place)
        assert she.view.examination.faults == []
        page = assert_sound(she)
        for each in (x for x in she.view.form.walk() if x.place):
            assert each.kind != "unknown"
            assert each.given is None or each.id in page.ids, each.key
            assert each.is_entry or not FILE_SYNTAX.search(each.label), each.key


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(3))
def test_whatever_she_does_the_form_draws_in_her_words_and_the_draft_reopens(she, restart, seed):
    pick = random.Random(seed).choice
    for _ in range(40):
        shown = set(assert_sound(she).ids)
        it = pick([x for x in she.view.form.walk() if x.id in shown])
        try:
            act_on(she, it, pick)
        except InputError as error:
            assert "give a name" in str(error)  # noqa: PT017
        assert not any(map(FILE_SYNTAX.search, she.told)), she.told
    assert she.document == she.view.draft.document
    draft, folder = she.view.draft, she.workspace.folder.path.name
    she.workspace.close()
    (she := restart()).do("resume", folder)
    assert (she.view.draft.text, she.view.draft.memos) == (draft.text, draft.memos)
    she.workspace.close()


def act_on(she, it, pick):
    texts = ["", "2", "0.5", "9,000", "40", "2020", "x", "-1", "<b>", "0, 3"]
    if it.key in QUESTIONS:
        she.do("answer", it.key, pick(list(QUESTIONS[it.key].ways)))
    elif it.key in ("name", "sources", "management"):
        she.do("add scenario")
        she.do("show", "", "1")
    elif it.kind == "value":
        boxes = {x: pick(texts) for x in ("low", "high", "centre", "cv", "sd")}
        hows = [x for x in values.STATEMENTS if x != "parts"]
        she.do("type", it.key, how=pick(hows), **boxes)
    elif it.options:
        she.do("choose", it.key, pick(entries.options(it))[0])
    elif it.kind == "file":
        she.upload(it.key, "year,estimate,age\n2001,5,3\n2002,7,4\n")
    elif it.kind in ("named", "rows") or (it.kind == "section" and it.given is None):
        she.do("add", it.key, name=pick(texts))
    elif it.kind in ("section", "unknown", "several", "choice"):
        she.do("remove", it.key)
    else:
        she.do("type", it.key, text=pick(texts))
