import pytest

from bayesdolphin import InputError
from bayesdolphin.basics.fingerprint import digest

HEAD = "year,fleet,observed_effort,total_effort,animals\n"
ROWS = ["a,10,100,1", "b,20,300,4", "a,12,110,2", "b,25,310,6"]
TIDY = HEAD + "".join(f"{2020 + n // 2},{x}\n" for n, x in enumerate(ROWS))
IN_BLOCKS = HEAD + "".join(f"{'' if n % 2 else 2020 + n // 2},{x}\n" for n, x in enumerate(ROWS))


@pytest.mark.parametrize("foot", ["", ",Total,67,820,13\n", ",I alt,67,820,13\n", ",,67,820,13\n"])
def test_a_year_that_heads_its_block_is_filled_down_only_when_she_says_so(read, foot):
    with pytest.raises(InputError, match=r'write fill_down = \["year"\]'):
        read("observer", IN_BLOCKS + foot)
    found = read("observer", IN_BLOCKS + foot, fill_down=["year"])
    assert digest(found) == digest(read("observer", TIDY))
    assert found.note.ledger.totals["filled down"] == '"year"'
    assert found.note.left_out == ({"a total": 1} if foot else {})


def test_amounts_are_not_filled_down(read):
    with pytest.raises(InputError, match="would count again"):
        read("observer", TIDY.replace(",4\n", ",\n"), fill_down=["animals"])


def test_a_cell_is_replaced_as_the_message_suggests(read):
    marked = TIDY.replace("2021,b", "2021*,B ").replace("2020,b", "2020,bb")
    with pytest.raises(InputError, match=r'replace = \{ "2021\*" = "2021" \}'):
        read("observer", marked)
    found = read("observer", marked, replace={"2021*": "2021", "BB": "b"})
    assert list(found.year) == list(read("observer", TIDY).year)
    assert (len(found.fleet_names), found.note.ledger.doubts) == (2, [])


def test_a_replacement_that_has_no_effect_is_warned_of(read):
    (doubt,) = read("observer", TIDY, replace={"x": 1}).note.ledger.doubts
    assert 'no cell "x"' in doubt


@pytest.mark.parametrize("cvs", [("39", "2.5"), ("39%", "2.5%"), ("0.39", "0.025")])
def test_numbers_under_a_percent_sign_are_percentages_only_if_they_must_be(read, cvs):
    table = "year,estimate,{}\n2020,500,{}\n2021,600,{}\n"
    found = read("surveys", table.format("CV (%)", *cvs), columns={"cv": "CV (%)"})
    assert digest(found) == digest(read("surveys", table.format("cv", 0.39, 0.025)))
    with pytest.raises(InputError, match="For 39%"):
        read("surveys", table.format("CV (%)", 39, 0.25), columns={"cv": "CV (%)"})


def test_an_id_with_a_question_mark_is_warned_of_until_it_is_left_out(read):
    rows = "id,year\n" + "".join(
        f"D{n},{2000 + t}\n" for n in range(1, 20) for t in range(n % 4, 5)
    )
    (doubt,) = read("sightings", rows + "D7?,2002\n").note.ledger.doubts
    assert 'ignore = { values = ["D7?"] }' in doubt
    mended = read("sightings", rows + "D7?,2002\n", ignore={"values": ["D7?"]})
    assert (digest(mended), mended.note.ledger.doubts) == (digest(read("sightings", rows)), [])
