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
