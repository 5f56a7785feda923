"""The deterministic core: Leslie and Lotka on arrays of draws, with age as the last axis."""

from bayesdolphin.demography.density import (
    FertilityRegulation,
    equilibrium_depletion,
    max_net_productivity_level,
)
from bayesdolphin.demography.fertility import ConstantFertility, FertilityCurve
from bayesdolphin.demography.life_history import LifeHistory
from bayesdolphin.demography.lotka import (
    generation_times,
    growth_rate,
    net_reproductive_rate,
    reproductive_values,
    stable_ages,
)
from bayesdolphin.demography.polacheck import ReproductiveStructure
from bayesdolphin.demography.projection import AgeStructuredPopulation, project
from bayesdolphin.demography.schedule import Schedule, leslie_matrix
from bayesdolphin.demography.sensitivity import elasticities, sensitivities
from bayesdolphin.demography.survival import LifeTable, Siler, TwoStage

__all__ = [
    "AgeStructuredPopulation",
    "ConstantFertility",
    "FertilityCurve",
    "FertilityRegulation",
    "LifeHistory",
    "LifeTable",
    "ReproductiveStructure",
    "Schedule",
    "Siler",
    "TwoStage",
    "elasticities",
    "equilibrium_depletion",
    "generation_times",
    "growth_rate",
    "leslie_matrix",
    "max_net_productivity_level",
    "net_reproductive_rate",
    "project",
    "reproductive_values",
    "sensitivities",
    "stable_ages",
]
