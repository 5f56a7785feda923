"""Text that is not in UTF-8."""

import pytest

from bayesdolphin.basics.errors import InputError
from tests.table_support import OBSERVER


@pytest.mark.parametrize(
    ("encoding", "fleet"),
    [
        ("cp1252", "Filet dérivant à thon"),
        ("cp1252", "Nordsø garn"),
        ("cp1250", "Sieć łososiowa"),
        ("cp1250", "Vlečná síť"),
        ("cp1253", "Μηχανότρατα βυθού"),
        ("cp1254", "Gırgır ağı"),
        ("cp936", "东海底拖网渔业"),
        ("cp949", "동해 자망 어업"),
    ],
)
def test_code_pages_give_the_right_letters_or_say_that_they_are_a_guess(read, encoding, fleet):
    content = f"fleet,{OBSERVER}{fleet},2001,5,40,1\n".encode(encoding)
    found = read("observer", content)
    assert found.fleet_names == (fleet,) or found.note.ledger.is_encoding_a_guess
    assert read("observer", content, where={"fleet": fleet}).fleet_names == (fleet,)
    assert read("observer", content, encoding=encoding).fleet_names == (fleet,)
    if found.note.ledger.is_encoding_a_guess:
        with pytest.raises(InputError, match=r"was read as .* encoding = "):
            read("observer", content, where={"fleet": "another"})


@pytest.mark.parametrize("encoding", ["cp1252", "latin-1", "utf-8", "utf-16", "utf-32"])
@pytest.mark.parametrize("header", ["año", "ano", "AÑO"])
def test_a_header_is_matched_whatever_its_accents(read, encoding, header):
    content = "año,estimate,cv\n2001,500,0.2\n".encode(encoding)
    found = read("surveys", content, columns={"year": header})
    assert found.year.tolist() == [2001]
    assert content.decode(found.note.ledger.encoding).endswith("0.2\n")


def test_codes_and_filters_are_matched_whatever_their_accents(read):
    rows = "age,sex,site\n1,fêmea,São Tomé\n2,macho,São Tomé\n3,fêmea,Açores\n".encode("cp1252")
    codes = {"female": ["femea"], "male": ["macho"]}
    assert read("ages", rows, codes=codes, where={"site": "Sao Tome"}).counts.sum() == 1


def test_labels_that_only_accents_tell_apart_stay_apart(read):
    rows = "age,site\n1,Peña\n2,Pena\n3,Pena\n4,Péna\n"
    assert read("ages", rows, where={"site": "Peña"}).counts.sum() == 1
    assert read("ages", rows, where={"site": "Pena"}).counts.sum() == 2
    with pytest.raises(InputError, match="has no row where site"):
        read("ages", rows, where={"site": "Pèna"})
