"""The form of a life history, which parameter values then fill in."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np

from bayesdolphin.basics.memory import remembered
from bayesdolphin.demography.arrays import Array, ArrayModule, by_age, class_count
from bayesdolphin.demography.fertility import (
    PEAK_OVER_FIRST_BIRTH,
    ConstantFertility,
    FertilityCurve,
    FertilityModel,
    FertilityTable,
    UntilLastBirth,
    share_past,
)
from bayesdolphin.demography.life_history import LifeHistory
from bayesdolphin.demography.model_life_tables import ModelLifeTable
from bayesdolphin.demography.schedule import survivorship
from bayesdolphin.demography.survival import (
    LifeTable,
    LifeTableMixture,
    Siler,
    SurvivalModel,
    TwoStage,
)
from bayesdolphin.model.backend import Values

SURVIVAL_MODELS: dict[str, Callable[..., SurvivalModel]] = {
    "two_stage": TwoStage,
    "siler": Siler,
    "life_table": LifeTable,
}
"""The models whose arguments are simply the keys of their `[survival]` section."""

FIRST_BIRTH = "age_at_first_birth"
LAST_BIRTH = "age_at_last_birth"
FIRST_BIRTH_LABEL = "Age at first birth"
FIRST_BIRTH_AT_CAPACITY = "age_at_first_birth_at_capacity"
"""Set while first birth responds to density, which moves neither life span nor peak fertility."""


def first_birth(values: Values) -> Array:
    """The age at first birth: as given, or else the age at 50% maturity plus gestation."""
    return values[FIRST_BIRTH] if FIRST_BIRTH in values else values["age_50"] + values["gestation"]


def age_at_maturity(values: Values) -> Array:
    return first_birth(values) - values["gestation"]


@dataclass(frozen=True)
class SurvivalForm:
    """A survival model without its values.

    Attributes:
        arguments: the parameter that fills each of the model's arguments.
        reads: every parameter on which survival depends.
    """

    model: str
    max_age: int | None
    arguments: Mapping[str, str]
    reads: tuple[str, ...]
    until_maturity: bool = False
    lx: Array | None = None
    tables: tuple[ModelLifeTable, ...] = ()

    def build(self, values: Values, xp: ArrayModule = np) -> SurvivalModel:
        if self.tables:
            return self._mixture(values, xp)
        arguments = {argument: values[name] for argument, name in self.arguments.items()}
        if self.until_maturity:
            arguments["juvenile_years"] = age_at_maturity(values)
        if self.lx is not None:
            arguments["lx"] = self.lx
        return SURVIVAL_MODELS[self.model](**arguments)

    def adult_survival(self, values: Values, yearly: Array, xp: ArrayModule = np) -> Array:
        """The mean of `yearly` survival from first birth on, weighted by the females of each age.

        The weights are those of a stationary population.
        """
        ages = np.arange(class_count(yearly), dtype=float)
        adults = (
            survivorship(yearly, xp)
            * share_past(ages, xp.minimum(first_birth(values), ages[-1]), xp)
            + 1e-300
        )
        if self.max_age is None:  # the last class holds all who are older
            adults = adults / (1 - (1 - 1e-9) * yearly * (ages == ages[-1]))
        return (adults * yearly).sum(axis=-1) / adults.sum(axis=-1)

    def _mixture(self, values: Values, xp: ArrayModule) -> LifeTableMixture:
        mean = np.array([table.age_at_first_birth for table in self.tables])
        sd = np.array([table.age_at_first_birth_sd for table in self.tables])
        theirs = xp.maximum(mean + sd * values["life_table_error"], mean / 10)
        weights = values["life_table_weight"]
        return _SharedMixture(
            tuple(table.curve for table in self.tables),
            weights / weights.sum(axis=-1, keepdims=True),
            theirs / by_age(values.get(FIRST_BIRTH_AT_CAPACITY, first_birth(values)), xp),
        )


class _SharedMixture(LifeTableMixture):
    """The mixture is the costliest survival model, and scenarios seldom differ in it."""

    def hazard(self, ages: Array, xp: ArrayModule = np) -> Array:
        return self._of_draws(ages) if xp is np else super().hazard(ages, xp)

    @remembered(16)
    def _of_draws(self, ages: Array) -> Array:
        return super().hazard(ages)


@dataclass(frozen=True)
class FertilityForm:
    """A fertility model without its values.

    Attributes:
        curve: the parameter that fills each argument of Goujon's curve, if that is used.
        mx: the user's own table, if that is.
    """

    curve: Mapping[str, str]
    uses_ogive: bool
    mother_must_survive: bool
    reads: tuple[str, ...]
    mx: Array | None = None

    def build(self, values: Values) -> FertilityModel:
        if LAST_BIRTH in self.reads:
            return UntilLastBirth(self._for_life(values), values[LAST_BIRTH])
        return self._for_life(values)

    def _for_life(self, values: Values) -> FertilityModel:
        if self.mx is not None:
            return FertilityTable(self.mx, values["fertility_multiplier"])
        shared = {
            "age_at_first_birth": first_birth(values),
            "calving_interval": values["calving_interval"],
            "female_fraction": values["female_fraction"],
        }
        if self.curve:
            curve = {argument: values[name] for argument, name in self.curve.items()}
            peak_age = PEAK_OVER_FIRST_BIRTH * values.get(
                FIRST_BIRTH_AT_CAPACITY, first_birth(values)
            )
            return FertilityCurve(**shared, **curve, peak_age=peak_age)
        slope = values["maturity_slope"] if self.uses_ogive else None
        return ConstantFertility(**shared, maturity_slope=slope)


@dataclass(frozen=True)
class Biology:
    """The two forms together. They read nothing if the scenario states no life history."""

    survival: SurvivalForm
    fertility: FertilityForm

    @property
    def reads(self) -> tuple[str, ...]:
        if not self.survival.model:
            return ()
        return tuple(dict.fromkeys(self.survival.reads + self.fertility.reads))

    def life_history(self, values: Values, xp: ArrayModule = np) -> LifeHistory:
        return LifeHistory(
            self.survival.build(values, xp),
            self.fertility.build(values),
            self.survival.max_age,
            self.fertility.mother_must_survive,
        )


def first_birth_parameters(names: Collection[str]) -> list[str]:
    """Those among a model's parameters that give the age at first birth."""
    return [FIRST_BIRTH] if FIRST_BIRTH in names else ["age_50", "gestation"]
