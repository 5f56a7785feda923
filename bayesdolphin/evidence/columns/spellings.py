"""The usual spellings of sexes and states. Users give any others under `codes`."""

import math
from typing import TypeAlias

Meanings: TypeAlias = dict[str, tuple[float, set[str]]]
"""By meaning: the number that it is read as, and its spellings."""

_YES, _NO = {"yes", "y", "true", "t", "1"}, {"no", "n", "false", "f", "0"}

YES_OR_NO: Meanings = {"yes": (1, _YES), "no": (0, _NO)}
IS_MATURE: Meanings = {
    "mature": (1, {"m", "mature", "mat", *_YES}),
    "immature": (0, {"i", "immature", "imm", *_NO}),
}
IS_FEMALE: Meanings = {
    "female": (1, {"f", "female", "females", "\u2640"}),
    "male": (0, {"m", "male", "males", "\u2642"}),
    "unsexed": (math.nan, {"u", "indet", "indeterminate"}),
}
