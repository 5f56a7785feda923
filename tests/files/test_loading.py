import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bayesdolphin
from bayesdolphin.checks.catalogue import of_file
from tests.support import MATURITY, MODELS, OF_ONE_STOCK, inline, toml


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            "survival.adult = 95",
            "stock.toml: survival.adult is 95, but survival is a probability between 0 and 1. "
            "Did you mean 0.95?",
        ),
        ('survival.adult = { dist = "normal", mean = 95, sd = 1 }', "Did you mean 0.95?"),
        ('survival.adult = "0.95"', "Remove the quotes"),
        ("survival.adult = nan", "survival.adult is NaN"),
        ("survival.adult = true", "must be a number or a prior"),
        ("survival.adult = 1", "live for ever"),
        ("survival.adlut = 0.9", "survival.adlut is not a known key. Did you mean adult?"),
        ("bycach.rate = 0.1", "Did you mean bycatch?"),
        ('survival.model = "silar"', "Did you mean siler?"),
        ('survival.adult = "none"', "survival.adult is missing"),
        ("survival.max_age = 5", "first birth cannot come after survival.max_age"),
        ("survival.max_age = 251", "at most 250"),
        (
            'survival.calf_at_most = "adult_squared"\nsurvival.calf = 0.95',
            "may not exceed it squared",
        ),
        ('survival.calf = { dist = "beta", mean = 0.8, sd = 0.5 }', "needs under 0.4"),
        ('survival.calf = { dist = "beta", mean = 0.8 }', "takes mean and sd; or mean and cv"),
        ('survival.calf = { dist = "beta", interval = [0.9, 0.7], probability = 0.9 }', "low end"),
        ('survival.calf = { dist = "uniform", lower = 0.9, upper = 0.7 }', "must be below upper"),
        ("bycatch = { annual = 5, rate = 0.1 }", "only one of them"),
        ("bycatch.rate = 1.7", "Did you mean 0.017?"),
        ('bycatch.annual = { dist = "gamma", mean = 60, cv = 40 }', "Did you mean 0.4?"),
        ("management.recovery_factor = 50", "at most 1. Did you mean 0.5?"),
        ("management.limits.own.rate = 1.7", "below 1. Did you mean 0.017?"),
        ("evaluation.survey_cv = [20]", "Did you mean 0.2?"),
        ("bycatch.annual = 900\nabundance.estimate = 6.6", "same units"),
        ("bycatch.by_age = { from_age = [1, 3], rate = [0.1, 0.1] }", "start at 0"),
        ("bycatch.by_age = { from_age = [0, 3], vulnerability = [2, 1] }", "needs one of annual"),
        ("bycatch.fleets.a = { catch_rate = 1, effort = { mean = 9, cv = 0.2 } }", "no dist"),
        ("projection.years = 2001", "at most 2,000"),
        ("projection.years = 50", "projection.depletion is missing"),
        ("density_dependence.responses.adlt = { limit = 0.99 }", "Did you mean adult?"),
        (
            "survival.includes_bycatch = true\nbycatch.rate = 0.02\n"
            "density_dependence.responses.adult = { limit = 0.98 }",
            "may or may not include bycatch",
        ),
        ('evaluation = { population = "stock", rmax = 0.02 }', "grows at its own"),
        ("management.limits.pbr = { animals = 5 }", "built in"),
        ('reproduction.maturity = { file = "absent.csv" }', "does not exist"),
        ("scenarios.a = {}\nscenarios.b.survival.calf = 7", 'in scenario "b", survival.calf is 7'),
        ('scenarios.a.survival.max_aeg = "none"', "Did you mean max_age?"),
        ("\n".join(f"scenarios.s{n} = {{}}" for n in range(201)), "the limit is 200"),
    ],
)
def test_a_fault_is_named_with_its_mend(faults, changes, words):
    assert words in faults(changes)


def test_faults_of_keys_and_tables_come_together_and_once(faults):
    found = faults(
        'survival.adult = 95\nbycatch.rat = 1\nreproduction.maturity.file = "m.csv"\nscenarios = '
        "{ a = {}, b = {} }",
        {"m.csv": MATURITY.replace("5,4,0", "5,-4,0")},
    ).splitlines()
    assert len(found) == 3
    assert 'm.csv, row 4: immature is "-4"' in found[2]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_file_may_be_saved_by_windows(tmp_path, encoding):
    (file := tmp_path / "a.toml").write_bytes(
        toml('name = "Delfín"').replace("\n", "\r\n").encode(encoding)
    )
    assert bayesdolphin.load(file).name == "Delfín"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"#" * 1_000_001, "limit is 1 MB"),
        (b"a = " + b"[" * 5000, "nested"),
        (b"a = 0,5", "not valid TOML"),
        (b"", "survival is missing"),
    ],
    ids=["large", "deep", "comma", "empty"],
)
def test_unreadable_files(tmp_path, content, words):
    (file := tmp_path / "a.toml").write_bytes(content)
    with pytest.raises(bayesdolphin.InputError, match=words):
        bayesdolphin.load(file)


def test_scenarios_keep_their_order_and_displace_alternatives(load):
    assessment = load(
        """
        survival.max_age = 40
        abundance.estimate = { dist = "lognormal", median = 5000, cv = 0.3 }
        bycatch.annual = 50
        scenarios.z = {}
        scenarios.rate.bycatch.rate = 0.01
        scenarios.precise.abundance.estimate.cv = 0.1
        scenarios.tables.survival = { model = "life_tables" }
        scenarios.ageless.survival.max_age = "none"
        """
    )
    assert [each.name for each in assessment.scenarios] == [
        "z",
        "rate",
        "precise",
        "tables",
        "ageless",
    ]
    assert "annual_bycatch" not in assessment.scenario("rate").model.parameters
    assert (
        assessment.scenario("precise").model.parameters["abundance"].stated_as
        == "lognormal(median 5000, cv 0.1)"
    )
    assert assessment.scenario("tables").model.biology.survival.max_age == 40
    assert assessment.scenario("ageless").model.biology.survival.max_age is None


def test_without_scenarios_there_is_one_called_base(load):
    assert [each.name for each in load().scenarios] == ["base"]


def test_joint_draws_with_a_gap_are_refused(faults):
    table = "abundance,bycatch\n" + "900,9\n" * 30 + "800,NA\n"
    assert "no row may have a blank" in faults(
        'abundance.estimate.draws = "d.csv"\nbycatch.annual.draws = "d.csv"', {"d.csv": table}
    )


def test_joint_draws_stay_together_however_their_path_is_written(load):
    changes = 'abundance.estimate.draws = "d.csv"\nbycatch.annual.draws = "./d.csv"'
    found = (
        load(changes, {"d.csv": "abundance,bycatch\n" + "900,9\n" * 30}).scenario().model.parameters
    )
    assert found["abundance"].prior.source == found["annual_bycatch"].prior.source


def test_draws_with_a_row_for_each_fleet_are_not_pooled(load, faults):
    rows = "".join(f"{draw},{part},{draw + 5}\n" for draw in range(30) for part in (1, 2))
    changes = 'bycatch.annual.draws = "d.csv"'
    assert "a row for each fleet" in faults(changes, {"d.csv": "draw,fleet,value\n" + rows})
    assert "a row for each gear" in faults(changes, {"d.csv": "x,gear,value\n" + rows})
    assert "natural scale" in faults(changes, {"d.csv": "log_bycatch\n" + "3.9\n" * 30})
    by_chain = load(changes, {"d.csv": "draw,chain_id,value\n" + rows}).scenario()
    assert len(by_chain.model.parameters["annual_bycatch"].prior.values) == 60


def test_a_fertility_curve_never_loses_its_time_scale(tmp_path):
    text = (MODELS / "biscay_common_dolphin.toml").read_text("utf-8")
    (file := tmp_path / "a.toml").write_text(
        text + '[scenarios.other]\nsurvival.model = "life_tables"', "utf-8"
    )
    with pytest.raises(bayesdolphin.InputError, match=r"curve\.longevity is missing"):
        bayesdolphin.load(file)


def test_first_birth_is_truncated_to_the_life_table(load):
    changes = (
        'survival = { model = "life_table", file = "lx.csv" }\nreproduction.age_at_first_birth = '
        '{ dist = "lognormal", median = 5, cv = 0.6 }'
    )
    parameters = (
        load(changes, {"lx.csv": "age,lx\n0,1\n1,0.8\n9,0.3\n10,0\n"}).scenario().model.parameters
    )
    assert parameters["age_at_first_birth"].prior.support == (1, 9)


def test_default_siler_priors_follow_longevity(load):
    ages = (
        'survival = { model = "siler", ages = { file = "a.csv", sample = "deaths" }, longevity = '
        "%d }"
    )
    yearly, scaled = (
        load(ages % years, {"a.csv": "age\n1\n5\n"}).scenario().model.parameters["constant_hazard"]
        for years in (1, 30)
    )
    assert scaled.is_default
    assert scaled.prior.quantile(0.9) == pytest.approx(30 * yearly.prior.quantile(0.9))


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ('survival.adult = { dist = "normal", mean = 0.98, sd = 0.02 }', "truncated_prior"),
        (
            'survival.ages = { file = "a.csv", sample = "deaths" }\nbycatch.rate = 0.01',
            "double_counting",
        ),
        ("bycatch.annual = 5", "no_abundance"),
        ("scenarios = { fished = { bycatch.rate = 0.01 }, forgotten = {} }", "no_bycatch"),
        ('reproduction.pregnancy.file = "ticks.csv"', "rows_left_out"),
        ('survival = { model = "life_table", file = "lx.csv" }', "life_table_end"),
        ('bycatch.rate = { dist = "lognormal", mean = 0.01, cv = 8 }', "doubtful_unit"),
        ('abundance.estimate = { dist = "lognormal", mean = 4200, sd = 0.3 }', "doubtful_unit"),
        ("reproduction.female_fraction = 1", "doubtful_unit"),
        ("management.limits.own.rate = 0.7", "doubtful_unit"),
        ("management.limits.own.fraction_of_pbr = 10", "doubtful_unit"),
    ],
)
def test_cautions_stand_above_the_advice(load, changes, name):
    tables = {"a.csv": "age\n1\n5\n", "lx.csv": "age,lx\n0,1000\n1,800\n10,500\n"}
    tables["ticks.csv"] = "id,pregnant\na,yes\nb,\nc,\n"
    assert name in [
        each.name for each in of_file(load(changes, tables)) if each.stands_above_advice
    ]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (MATURITY.replace("immature,mature", "mature,immature"), "swapped"),
        ("age,mature\n12,yes\n15,yes\n", "only an upper bound"),
        ("age,mature\n2,no\n3,no\n", "only a lower bound"),
        (MATURITY + "0,0,2\n", "2 mature females under a year old"),
    ],
)
def test_maturity_that_no_curve_can_learn_from_is_pointed_out(load, table, words):
    found = of_file(load('reproduction.maturity.file = "m.csv"', {"m.csv": table}))
    (above,) = (each for each in found if each.stands_above_advice)
    assert words in above.message


@pytest.mark.parametrize("file", OF_ONE_STOCK, ids=lambda file: file.stem)
def test_no_worked_assessment_looks_like_a_slip(file):
    names = {each.name for each in of_file(bayesdolphin.load(file))}
    assert not names & {"doubtful_unit", "maturity_pattern", "no_bycatch"}


def _paths(document, prefix=()):
    for key, value in document.items():
        yield (*prefix, key)
        if isinstance(value, dict):
            yield from _paths(value, (*prefix, key))


_EXAMPLES = [
    path.read_text("utf-8").replace("../", f"{MODELS.parent.as_posix()}/") for path in OF_ONE_STOCK
]
_JUNK = st.recursive(
    st.one_of(
        st.floats(),
        st.integers(-5, 300),
        st.booleans(),
        st.sampled_from(["", "none", "x", "normal", "\0", 1e-320, 10**30]),
    ),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["dist", "mean", "sd", "file", "draws", "x"]), inner, max_size=3
        )
    ),
    max_leaves=4,
)


@pytest.mark.thorough
@settings(max_examples=400)
@given(st.data())
def test_any_one_value_changed_loads_or_is_refused(write, data):
    document = part = tomllib.loads(data.draw(st.sampled_from(_EXAMPLES)))
    *parents, key = data.draw(st.sampled_from(list(_paths(document))))
    for parent in parents:
        part = part[parent]
    part[key] = data.draw(_JUNK)
    (file := write()).write_text(
        "".join(f"{k} = {inline(v)}\n" for k, v in document.items()), "utf-8"
    )
    try:
        outcome = bayesdolphin.load(file).scenarios
    except bayesdolphin.InputError as error:
        outcome = [fault for fault in error.faults if fault.startswith("stock.toml")]
    assert outcome
