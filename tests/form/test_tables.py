import io

import openpyxl
import pytest

from bayesdolphin.app.form import entries
from bayesdolphin.evidence.ages.kind import AgesEvidence
from bayesdolphin.evidence.surveys import SurveysEvidence
from tests.support import toml

SURVEYS = "year,estimate,cv\n2020,13000,0.2\n"


def surveys_of(she):
    return she.view.examination.assessment.scenario().data.get(SurveysEvidence).data


def offered(she, key):
    return [words for _, words, _ in entries.options(she.view.field(key))]


def test_her_sheets_headers_and_values_are_offered_in_lists(she):
    book = openpyxl.Workbook()
    book.active.append(["Notas"])
    sheet = book.create_sheet("Censos")
    for row in (
        ["Título"],
        ["Año", "N", "CV", "Zona"],
        [2019, 700, 0.3, "sur"],
        [2019, 5, 0.3, "x"],
    ):
        sheet.append(row)
    book.save(content := io.BytesIO())
    she.do("answer", "abundance", "surveys")
    she.upload("abundance.surveys.file", content.getvalue(), "censos.xlsx")
    key = "abundance.surveys"
    assert offered(she, f"{key}.sheet") == ["Sheet", "Censos"]
    she.choose(f"{key}.sheet", "Censos")
    assert she.view.field(key).preview.rows[0] == (3, ["2019", "700", "0.3", "sur"])
    assert offered(she, f"{key}.columns.year") == ["Año", "N", "CV", "Zona"]
    unset = [she.view.field(f"{key}.columns.{x}").unset for x in ("year", "cv", "se")]
    assert unset == ["Choose…", "CV (found)", "None"]
    she.choose(f"{key}.columns.year", "Año")
    she.choose(f"{key}.columns.estimate", "N")
    she.do("add", f"{key}.where", name="Zona")
    assert offered(she, f"{key}.where.Zona") == ["sur", "x"]
    she.choose(f"{key}.where.Zona", "sur")
    assert list(surveys_of(she).estimate) == [700]


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("Decimal mark: A point, as in 1,234.5", 5200),
        ("Decimal mark: A comma, as in 1.234,5", 5.2),
    ],
)
def test_the_readers_question_is_answered_with_a_button(she, answer, expected):
    she.do("answer", "abundance", "surveys")
    she.upload("abundance.surveys.file", "year;estimate;cv\n2020;5,200;20%\n")
    she.press(answer)
    assert (list(surveys_of(she).estimate), she.told) == (pytest.approx([expected]), [])


@pytest.mark.parametrize(
    ("answer", "animals"),
    [("Read “Count (n)” as “Number of animals in the row”", 9), ("Leave “Count (n)” unread", 3)],
)
def test_a_doubtful_column_is_read_or_left_as_she_answers(she, answer, animals):
    she.upload("survival.ages.file", "age,Count (n)\n1,4\n2,3\n7,2\n")
    she.choose("survival.ages.sample", "deaths")
    she.press(answer)
    assert (
        she.view.examination.assessment.scenario().data.get(AgesEvidence).data.counts.sum()
        == animals
    )


def test_untidy_records_are_mended_by_buttons_alone_and_their_fleets_offered(she):
    she.do("answer", "bycatch", "observer")
    rows = "2020*,Cod,10,100,1\n,Sole,20,300,4\n2021,cod,12,110,2\n,Sole,25,310,6\n,I alt,67,820,13"
    she.upload("bycatch.observer.file", f"year,fleet,observed effort,total effort,animals\n{rows}")
    she.press("Fill “year” down")
    she.press("Read “2020*” as “2020”")
    assert she.told == []
    she.do("add", "measures", name="Pingers")
    assert [x.lower() for x in offered(she, "measures.Pingers.fleets")] == ["cod", "sole"]


def test_an_example_in_a_message_is_no_button(she):
    she.do("answer", "abundance", "surveys")
    she.upload("abundance.surveys.file", "estimate,cv\n500,0.2\n")
    assert "of one year, use “One value for all rows”" in she.told[0]
    she.type("abundance.surveys.set.year", "2011")
    assert list(surveys_of(she).year) == [2011]


def test_a_table_of_draws_takes_the_place_of_a_prior(she):
    she.do("answer", "abundance", "estimate")
    she.type("abundance.estimate", "5", "9")
    she.type("abundance.estimate", how="draws")
    table = "a,b\n" + "".join(f"{x},{1000 + x}\n" for x in range(1, 42))
    she.upload("abundance.estimate.draws", table)
    she.choose("abundance.estimate.column", "b")
    prior = she.view.examination.assessment.scenario().model.parameters["abundance"].prior
    assert prior.quantile(0.5) == 1021
    she.type("abundance.estimate", how="90")
    assert she.document["abundance"]["estimate"]["interval"] == [5, 9]


def test_another_stocks_table_of_the_same_name_is_not_used(she):
    she.do("answer", "abundance", "surveys")
    she.upload("abundance.surveys.file", SURVEYS, "surveys.csv")
    she.open({"b.toml": toml('abundance.surveys.file = "data/surveys.csv"')})
    assert she.told == ["surveys.csv has not been uploaded. Upload it."]
    she.upload("abundance.surveys.file", SURVEYS.replace("13000", "800"), "surveys.csv")
    assert (list(surveys_of(she).estimate), she.told) == ([800], [])


def test_a_missing_table_is_supplied_only_where_she_uploads_it(she):
    stock = """
    abundance.surveys.file = "data/t.csv"
    scenarios = { a = {}, b = { abundance.surveys.file = "data/t.csv" } }
    """
    she.open({"b.toml": toml(stock)})
    she.upload("reproduction.first_births.file", "age\n7\n8\n", "t.csv")
    assert she.told == ["t.csv has not been uploaded. Upload it."]
    she.upload("abundance.surveys.file", SURVEYS, "other.csv")
    assert she.view.examination.faults == []


@pytest.mark.parametrize("key", ["reproduction.maturity.file", "survival.adult.draws"])
@pytest.mark.parametrize("absolute", [True, False])
def test_an_uploaded_file_cannot_read_this_computers_tables(she, tmp_path, key, absolute):
    (tmp_path / "private.csv").write_text("value\n0.9\n")
    path = (tmp_path / "private.csv").as_posix() if absolute else "../../private.csv"
    she.open({"a.toml": toml(f'{key} = "{path}"')})
    assert she.told == ["private.csv has not been uploaded. Upload it."]
    assert she.view.store.checksums == {}


def test_an_upload_replaces_nothing_and_stays_in_the_folder(she):
    paths = [she.view.store.keep("../../ages.csv", x) for x in (b"one", b"two", b"one")]
    assert paths == ["data/ages.csv", "data/ages_2.csv", "data/ages.csv"]
    assert (she.workspace.folder.path / "data/ages.csv").read_text() == "one"
