"""Made-up tables that are easily misread. Each stands in for its folder's clean one."""

import re
import shutil

import pytest

import bayesdolphin
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.checks.catalogue import of_file
from bayesdolphin.evidence.ages.kind import AgesEvidence
from bayesdolphin.evidence.register.kind import RegisterEvidence
from bayesdolphin.evidence.surveys import SurveysEvidence
from tests.support import ROOT

CASES = ROOT / "tests/fixtures/tables"
OCCASIONS = "occasions = [2016, 2016, 2017, 2017, 2018, 2018, 2019, 2019]"
READ = {
    "observer/second_header_wider.csv": "",
    "observer/last_row_looks_like_note.csv": "",
    "observer/total_under_another_word.csv": "",
    "observer/merged_years.xlsx": "",
    "observer/fleet_named_all.csv": "",
    "observer/fleet_in_two_columns.csv": 'columns = { fleet = ["area", "gear"] }',
    "ages/plus_on_every_age.csv": "",
    "ages/under_one.csv": "",
    "few_ages/constant_id_column.csv": "",
    "surveys/standard_error.csv": "",
    "surveys/years_across.csv": "",
    "life_table/textbook_columns.csv": "",
    "history_counts/mark_without_semicolons.inp": "",
    "dated_headers/compact_dates.csv": "",
    "matrix_codes/states_as_seen.csv": "",
    "matrix_extras/total_column_with_years.csv": "",
    "sighting_list/dates_with_time_zone.csv": "",
    "sighting_list/dates_without_separators.csv": "",
    "season_over_new_year/december_to_february.csv": "season_starts = 12",
    "pregnancy_no_sample/none_examined.csv": "",
    "total_row_called_all/blocks.csv": "",
    "n_beside_capital_n/surveys.csv": "",
    "mean_and_sd_as_ages/first_births.csv": "",
    "date_with_month_name/carcasses.csv": "",
    "parted_by_spaces/surveys.dat": "",
    "year_month_day/photos.csv": "",
}
ASK = {
    "pregnant_and_total/pregnancy.csv": ('columns = { mature = "Total" }',) * 2,
    "cv_twice/surveys.csv": ('columns = { cv = "CV (2)" }', 'columns.cv = "CV (2)"'),
    "observer/hidden_old_sheet.xlsx": (
        'columns = { animals = "..." }',
        'columns.animals = "Dolphins"',
    ),
    "observer/fleet_in_two_columns.csv": ('columns = { fleet = ["area"] }',) * 2,
    "ages/count_under_another_name.csv": ('columns = { count = "No." }',) * 2,
    "ages/sex_in_another_language.csv": (
        'columns = { sex = "Kjønn" } and codes = { female = ["..."], male = ["..."] }',
        'columns = { sex = "Kjønn" }, codes = { female = ["hunn"], male = ["hann"] }',
    ),
    "pregnancy/maturity_under_another_name.csv": ('columns = { mature = "maturity" }',) * 2,
    "history_counts/count_under_another_name.csv": ('columns = { count = "animals" }',) * 2,
    "history_counts/counts_by_sex.csv": ('columns = { count = ["males", "females"] }',) * 2,
    "history_counts/headed_format.txt": ('columns = { count = "S:" }',) * 2,
    "history_counts/matrix_with_last_column_count.txt": ('columns = { count = "column 6" }',) * 2,
    "dated_headers/month_and_year.csv": (OCCASIONS,) * 2,
    "dated_headers/two_digit_years.csv": (OCCASIONS,) * 2,
    "live_and_dead/pairs_of_columns.inp": ("live_and_dead = true",) * 2,
    "matrix_extras/note_column_with_a_year.csv": ('ignore = { columns = ["biopsied by 2022"] }',)
    * 2,
    "numbers_like_years/own_headers.csv": (
        '"Catalogue", "Season", "Month" and "Note". To name yours, write columns = { id = "...", '
        "date",
        'columns = { id = "Catalogue", date = "Season" }',
    ),
    "sighting_list/found_dead.csv": ('where = { "status" = ["alive"] }',) * 2,
    "sighting_list/several_ids_a_row.csv": ('id_separator = ","',) * 2,
    "sighting_list/unmarked_as_an_id.csv": (
        'ignore = { values = ["calf", "unidentified", "unmarked"] }',
    )
    * 2,
}
ASK_FOR_AN_EDIT = {
    "ages/error_cells.xlsx": "cell B87 (age) holds the error #REF!",
    "ages/formulas_never_calculated.xlsx": "cell C91 (age) holds a formula that was never",
    "surveys/dot_for_thousands.csv": 'estimate is "5.200", which may mean 5200 or 5.2',
    "register_status/dead_without_a_date.csv": "16 animals with no year of death",
}
WARN = {
    "total_is_a_mean/repeats.csv": "If it is their mean",
    "total_hides_changed_strata/surveys.csv": "other strata in some years",
    "species_under_common_name/carcasses.csv": 'where = { "Common Name" = "..." }',
    "pregnancy_with_calves/females.csv": "since none under 5 is pregnant",
    "unknown_as_a_long_id/photos.csv": 'ignore = { values = ["Tursiops_Unknown_NA"] }',
    "last_years_without_carcasses/counts.csv": "2024",
    "observer/fleet_misspelt_once.csv": '"Pair trawl" and "Par trawl"',
    "ages/five_year_bins.csv": "such as 0-4",
    "ages/unknown_as_99.csv": "ignore = { values = [99] }",
    "season_over_new_year/december_to_february.csv": "season_starts = 12",
}


@pytest.fixture
def case(tmp_path):
    def case(name, keys="", edit=("", "")):
        folder, file = name.split("/")
        home = shutil.copytree(CASES / folder, tmp_path / folder, dirs_exist_ok=True)
        text = (home / "case.toml").read_text("utf-8")
        between = "\n" if "\nfile = " in text else ", "  # a section, or a table in braces
        stated = between.join(filter(None, [f'"{file}"', keys]))
        (home / "case.toml").write_text(re.sub(r'"clean\.\w+"', lambda _: stated, text), "utf-8")
        if edit[0]:
            (home / file).write_text(re.sub(*edit, (home / file).read_text("utf-8")), "utf-8")
        return bayesdolphin.load(home / "case.toml")

    return case


def assert_is_clean(assessment, name, case):
    folder = name.split("/")[0]
    clean = case(f"{folder}/{next((CASES / folder).glob('clean.*')).name}")
    assert digest(assessment.scenario().data.named()) == digest(clean.scenario().data.named())
    assert not any(each.name == "table_doubt" for each in of_file(assessment))


def test_every_case_is_tried():
    files = {
        f"{x.parent.name}/{x.name}" for x in CASES.glob("*/*") if x.stem not in ("clean", "case")
    }
    assert files == {*READ, *ASK, *ASK_FOR_AN_EDIT, *WARN}


@pytest.mark.parametrize("name", READ)
def test_what_is_clear_is_read(case, name):
    assert_is_clean(case(name, READ[name]), name, case)


@pytest.mark.parametrize("name", ASK)
def test_what_is_unclear_is_asked_about_and_the_mend_works(case, name):
    suggested, followed = ASK[name]
    with pytest.raises(bayesdolphin.InputError) as caught:
        case(name)
    assert suggested in str(caught.value)
    assert_is_clean(case(name, followed), name, case)


@pytest.mark.parametrize("name", ASK_FOR_AN_EDIT)
def test_what_is_broken_is_refused_by_its_place(case, name):
    with pytest.raises(bayesdolphin.InputError) as caught:
        case(name)
    assert ASK_FOR_AN_EDIT[name] in str(caught.value)


def test_points_for_thousands_can_be_settled_either_way(case):
    name = "surveys/dot_for_thousands.csv"
    assert case(name, 'decimal = "."').scenario().data.get(
        SurveysEvidence
    ).data.estimate.tolist() == [5.2, 4.8]
    assert_is_clean(case(name, edit=("5.200,0.2\n2022,4.800", "5200,0.2\n2022,4800")), name, case)


@pytest.mark.parametrize("name", WARN)
def test_what_is_doubtful_is_warned_of_above_the_advice(case, name):
    (warning,) = (each for each in of_file(case(name)) if each.name == "table_doubt")
    assert warning.stands_above_advice
    assert WARN[name] in warning.message


def test_the_undated_dead_can_be_given_their_years_or_be_called_alive(case):
    name = "register_status/dead_without_a_date.csv"
    alive = (
        case(name, 'ignore = { columns = ["status"] }').scenario().data.get(RegisterEvidence).data
    )
    assert alive.note.ledger.totals["alive at the end"] == 40
    dated = case(name, edit=(r"NA(,\w,Died)", r"2020\1")).scenario().data.get(RegisterEvidence).data
    assert dated.note.ledger.totals["alive at the end"] == 24
    assert_is_clean(case(name, edit=(r".*NA,\w,Died\n", "")), name, case)


def test_the_warnings_mends_work(case):
    name = "ages/unknown_as_99.csv"
    assert_is_clean(case(name, "ignore = { values = [99] }"), name, case)
    name = "observer/fleet_misspelt_once.csv"
    assert_is_clean(case(name, edit=("Par ", "Pair ")), name, case)
    ranges = "0,65\n5,28\n10,9", "0-4,65\n5-9,28\n10-14,9"
    ages = case("ages/five_year_bins.csv", edit=ranges).scenario().data.get(AgesEvidence).data
    assert (ages.class_starts, ages.counts.tolist()) == ((0, 5, 10, 15), [[65, 28, 9, 0]])
