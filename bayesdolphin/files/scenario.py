"""A scenario: its model, with the data and keys that it was made from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from bayesdolphin.advice.methods import methods
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.section import dotted
from bayesdolphin.evidence.kind import Datasets
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.model.definition import Model
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.whole import ScenarioFindings


class LaidOver(NamedTuple):
    what_if: str
    hypothesis: str
    weight: float


@dataclass(frozen=True)
class Scenario:
    """One complete set of assumptions: its model, and the data and keys that it was made from.

    Attributes:
        own_keys: those that it lays over the rest of the file, dotted.
        weight: its share of belief among the scenarios that have one.
        variants: for a what-if beside those, itself laid over each, the most believed first. Its
            own model and data are then the first's.
        laid_over: for such a variant, which what-if and hypothesis it joins.
        unpooled: why a what-if could not be laid over them, if that is so.
    """

    name: str
    model: Model
    data: Datasets
    _spec: Specification
    own_keys: tuple[str, ...] = ()
    weight: float | None = None
    variants: tuple["Scenario", ...] = ()
    laid_over: LaidOver | None = None
    unpooled: str | None = None

    @property
    def parts(self) -> tuple["Scenario", ...]:
        """The scenarios whose models are fitted and projected for it."""
        return self.variants or (self,)

    @property
    def reported_as(self) -> str:
        """The name of the scenario in whose findings it counts."""
        return self.laid_over.what_if if self.laid_over else self.name

    def is_like(self, other: "Scenario") -> bool:
        """Whether the two have the same keys."""
        return repr(self._spec) == repr(other._spec)

    def states(self, key: str) -> bool:
        """Whether its own keys set, or take away, the value at a dotted key or a part of it."""
        return any(f"{x}.".startswith(f"{key}.") or key.startswith(f"{x}.") for x in self.own_keys)

    @property
    def identity(self) -> str:
        """Equal for scenarios that give the same findings."""
        tables = dict(self.data.named()), self.data.notes
        variants = [each.identity for each in self.variants]
        return digest(self.name, repr(self._spec), self.weight, self.laid_over, variants, *tables)

    @cached_property
    def settings(self) -> dict[str, str]:
        """The resolved keys as text, and a digest of each table's numbers."""
        stated = {each.key: each.stated_as for each in self.model.parameters.values() if each.key}

        def flattened(value: Any, path: tuple[str | int, ...]) -> Iterator[tuple[str, str]]:
            if (key := dotted(path)) in stated:
                return
            if isinstance(value, dict):
                for name, child in value.items():
                    yield from flattened(child, (*path, name))
            elif value not in (None, []):
                yield key, str(value).lower() if isinstance(value, bool) else str(value)

        keys = self._spec.model_dump(exclude={"evaluation"}, by_alias=True)
        found = stated | dict(flattened(keys, ()))
        for name, data in self.data.named():
            rows = f"{data.note.used:,} rows, " if data.note else ""
            found[f"data.{name}"] = f"{rows}digest {digest(data)[:8]}"
        return found

    def described(self, found: ScenarioFindings, stocks: Sequence[Stock]) -> ScenarioFindings:
        """The findings of its parts' models, with its name and keys, and what the data add."""
        parts = list(zip(self.parts, stocks, strict=True))
        first, *others = (part._reported(found, stock) for part, stock in parts)
        keys = dict.fromkeys(key for each in self.parts for key in each.settings)
        stated = {key: [each.settings.get(key, "none") for each in self.parts] for key in keys}
        notes = [note for each in self.parts for note in each.data.notes]
        return replace(
            first if all(each == first for each in others) else found,
            name=self.name,
            weight=self.weight,
            settings={key: " or ".join(dict.fromkeys(x)) for key, x in stated.items()},
            tables=[x for place, x in enumerate(notes) if not others or x not in notes[:place]],
            methods=list(dict.fromkeys(x for part, stock in parts for x in part._methods(stock))),
        )

    def _reported(self, found: ScenarioFindings, stock: Stock) -> ScenarioFindings:
        for each in self.data.evidence:
            found = each.reported(found, stock)
        return found

    def _methods(self, stock: Stock) -> Iterator[str]:
        of_data = (x for each in self.data.evidence for x in each.methods(stock, self.data))
        return methods(stock, of_data)
