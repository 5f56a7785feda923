"""A scenario: its model, with the data and keys that it was made from."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from bayesdolphin.advice.methods import methods
from bayesdolphin.basics.fingerprint import digest
from bayesdolphin.basics.section import dotted
from bayesdolphin.evidence.kind import Datasets
from bayesdolphin.files.schema.specification import Specification
from bayesdolphin.model.definition import Model
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.whole import ScenarioFindings


@dataclass(frozen=True)
class Scenario:
    """One complete set of assumptions: its model, and the data and keys that it was made from.

    Attributes:
        own_keys: those that it lays over the rest of the file, dotted.
        weight: its share of belief among the scenarios that have one.
    """

    name: str
    model: Model
    data: Datasets
    _spec: Specification
    own_keys: tuple[str, ...] = ()
    weight: float | None = None

    def states(self, key: str) -> bool:
        """Whether its own keys set, or take away, the value at a dotted key or a part of it."""
        return any(f"{x}.".startswith(f"{key}.") or key.startswith(f"{x}.") for x in self.own_keys)

    @property
    def identity(self) -> str:
        """Equal for scenarios that give the same findings."""
        tables = dict(self.data.named()), self.data.notes
        return digest(self.name, repr(self._spec), self.weight, *tables)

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

    def described(self, found: ScenarioFindings, stock: Stock) -> ScenarioFindings:
        """The findings of its model, with its name and keys, and what each kind of data adds."""
        of_data = [x for each in self.data.evidence for x in each.methods(stock, self.data)]
        for each in self.data.evidence:
            found = each.reported(found, stock)
        return replace(
            found,
            name=self.name,
            weight=self.weight,
            settings=self.settings,
            tables=self.data.notes,
            methods=list(methods(stock, dict.fromkeys(of_data))),
        )
