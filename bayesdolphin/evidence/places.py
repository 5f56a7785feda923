"""Where in the file each `<value>` stands, and the parameter that it therefore is."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from bayesdolphin.basics.section import Section, dotted
from bayesdolphin.evidence.values import Stated
from bayesdolphin.model.distributions import Distribution, Empirical, Fixed, Floats, Parametric
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.model.priors import Prior
from bayesdolphin.tables.keys import DrawsFile


@dataclass(frozen=True)
class Placed:
    """A value with its name in results, its dotted key, and its label for readers."""

    stated: Stated
    name: str
    key: str
    label: str


@dataclass(frozen=True)
class _Entry:
    """A user's key in a table of fleets, years or responses."""

    key: str
    position: int


def placed_values(part: Any, *path: Any) -> Iterator[Placed]:
    """Every value within the part of the file that lies at `path`."""
    if isinstance(part, Stated):
        yield _placed(part, path)
    elif isinstance(part, Section | dict | list):
        children: Any = enumerate(part) if isinstance(part, list) else dict(part).items()
        for position, (key, child) in enumerate(children):
            # A user's own names may hold anything, so the results number them instead.
            place = _Entry(key, position) if isinstance(part, dict) else key
            yield from placed_values(child, *path, place)


def _placed(stated: Stated, path: tuple[Any, ...]) -> Placed:
    entries = [
        _Entry(str(part + 1), part) if isinstance(part, int) else part
        for part in path
        if not isinstance(part, str)
    ]
    return Placed(
        stated,
        stated.quantity.name.format("_".join(str(entry.position + 1) for entry in entries)),
        dotted(part.key if isinstance(part, _Entry) else part for part in path),
        stated.quantity.label.format(", ".join(entry.key for entry in entries)),
    )


def as_parameter(placed: Placed, draws: Floats | None = None) -> Parameter:
    """`draws` are those of the table that the value names, if it names one."""
    stated = placed.stated
    quantity, given = stated.quantity, stated.given
    prior: Distribution
    if isinstance(given, DrawsFile):
        assert draws is not None
        prior = Empirical(draws, given.source)
        stated_as = f"draws in {given.draws}" + f', column "{given.column}"' * bool(given.column)
    elif isinstance(given, Prior):
        prior, stated_as = given.distribution(), str(given)
    else:
        prior, stated_as = Fixed(given), f"{given:.10g}"
    return Parameter(
        placed.name,
        prior,
        key=placed.key,
        label=placed.label,
        stated_as=stated_as,
        as_written=given if isinstance(given, Prior) and not stated.is_default else None,
        range=quantity.range,
        is_default=stated.is_default,
        needs_data=stated.is_default and quantity.weak_default,
        is_driver=quantity.is_driver,
        chosen_bounds=tuple(
            end
            for end in (prior.support if isinstance(prior, Parametric) else ())
            if quantity.range.low < end < quantity.range.high and end != quantity.natural_bound
        ),
    ).within(quantity.range.low, quantity.range.high if quantity.range.high < 1e4 else np.inf)
