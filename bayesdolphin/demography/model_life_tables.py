"""The library of model life tables: Siler curves that `scripts/fit_life_tables.py` fitted."""

import json
from dataclasses import dataclass
from functools import cache
from importlib import resources

from bayesdolphin.demography.survival import Curve, Siler


@dataclass(frozen=True)
class ModelLifeTable:
    """One species' survivorship, with the age at first birth (years) that scales it."""

    name: str
    curve: Curve
    age_at_first_birth: float
    age_at_first_birth_sd: float
    credit: str


@cache
def library() -> dict[str, ModelLifeTable]:
    """The shipped curves, by species."""
    text = resources.files(__package__).joinpath("model_life_tables.json").read_text("utf-8")
    return {
        name: ModelLifeTable(
            name,
            Siler(**entry["siler"]),
            entry["age_at_first_birth"],
            entry["age_at_first_birth_sd"],
            entry["credit"],
        )
        for name, entry in json.loads(text).items()
    }
