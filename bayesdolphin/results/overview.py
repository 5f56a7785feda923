"""Several stocks side by side: the figures of each, their totals, and the files that list them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np
from pydantic import TypeAdapter

from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.fingerprint import stream
from bayesdolphin.results import storage
from bayesdolphin.results.findings.judgement import Judgement, reference, weighed
from bayesdolphin.results.findings.spans import Span, span
from bayesdolphin.results.findings.whole import Findings
from bayesdolphin.results.summary_files import csv_bytes, strict_json

TABLE, LIST = "stocks.csv", "stocks.json"
COLUMNS = (
    "stock",
    "abundance",
    "abundance_year",
    "lambda",
    "bycatch",
    "pbr",
    "limit",
    "cut",
    "risk",
    "verdict",
)
Summed: TypeAlias = Literal["abundance", "bycatch"]
_DRAWS_OF_A_TOTAL = 20_000


@dataclass(frozen=True)
class Listed:
    """A stock, the folder of its result, and why it has none if it failed."""

    stock: str
    folder: str
    faults: tuple[str, ...] = ()


@dataclass(frozen=True)
class StockEntry:
    """`draws` are of what is summed over stocks, in an order that no other stock shares."""

    listed: Listed
    findings: Findings | None = None
    draws: dict[Summed, np.ndarray] = field(default_factory=dict)

    @classmethod
    def of(cls, listed: Listed, stored: storage.Stored) -> "StockEntry":
        found, drawn = reference(stored.findings), dict[Summed, np.ndarray]()
        if "abundance" in found.quantities:
            drawn["abundance"] = _resampled(stored, listed, "abundance")
        if Judgement(found).caught:
            drawn["bycatch"] = _resampled(stored, listed, "bycatch_latest", "bycatch")
        return cls(listed, stored.findings, drawn)

    @property
    def judged(self) -> Judgement | None:
        return Judgement(reference(self.findings)) if self.findings else None


@dataclass(frozen=True)
class Overview:
    name: str
    entries: Sequence[StockEntry]

    def total(self, quantity: Summed) -> tuple[Span | None, int]:
        """The sum of independent stocks, and how many of them have that quantity."""
        draws = [each.draws[quantity] for each in self.entries if quantity in each.draws]
        return span(np.sum(draws, axis=0)) if draws else None, len(draws)

    def files(self) -> dict[str, bytes]:
        listed = [each.listed for each in self.entries]
        document = {"generator": "bayesdolphin", "name": self.name, "stocks": listed}
        return {TABLE: csv_bytes(COLUMNS, map(_row, self.entries)), LIST: strict_json(document)}


@dataclass(frozen=True)
class _List:
    name: str
    stocks: list[Listed]


def listed_in(folder: Path) -> tuple[str, list[Listed]] | None:
    """The name and the stocks of a folder of several, or None if it is not one."""
    if not (path := folder / LIST).is_file() or (folder / storage.FILE_NAME).is_file():
        return None
    try:
        found = TypeAdapter(_List).validate_json(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"{path} is damaged, or cannot be read. Assess again.") from error
    return found.name, found.stocks


def read_overview(folder: Path) -> Overview | None:
    """A stock whose result is gone, or damaged, stands as failed."""
    if (found := listed_in(folder)) is None:
        return None

    def entry(listed: Listed) -> StockEntry:
        if listed.faults:
            return StockEntry(listed)
        try:
            return StockEntry.of(listed, storage.read(folder / listed.folder))
        except InputError as error:
            return StockEntry(Listed(listed.stock, listed.folder, error.faults))

    return Overview(found[0], [entry(each) for each in found[1]])


def limit_in_animals(judged: Judgement) -> float | None:
    """0 if no bycatch is safe. A share of the stock is taken at today's size, if that is known."""
    if (limit := judged.limit) is None:
        return None
    if limit.unit == "animals" or limit.value is None:
        return limit.value or 0.0
    size = judged.found.abundance_now
    return limit.value * size.median if size else None


def _row(entry: StockEntry) -> list[object]:
    if (judged := entry.judged) is None:
        return [entry.listed.stock, *[None] * (len(COLUMNS) - 2), "failed"]
    found, pbr = judged.found, judged.found.limit("pbr")
    size, growth = found.quantities.get("abundance"), found.quantities["lambda"]
    return [
        entry.listed.stock,
        size and size.median,
        size and found.known_year,
        growth.median,
        judged.caught and judged.caught.median,
        pbr and pbr.animals and pbr.animals.median,
        limit_in_animals(judged),
        judged.cut,
        judged.risk and judged.risk.value,
        judged.verdict,
    ]


def _resampled(stored: storage.Stored, listed: Listed, *names: str) -> np.ndarray:
    """Draws of the first of the quantities that each scenario has. With none, they are zeros.

    Stocks with one seed share their random numbers, so their draws cannot be added as they stand.
    """
    scenarios = stored.findings.scenarios
    random = stream(stored.findings.provenance.seed, "total", listed.folder, names)
    weights = [x.weight or 0 for x in scenarios] if weighed(stored.findings) else [1.0]
    counts = random.multinomial(_DRAWS_OF_A_TOTAL, np.divide(weights, sum(weights)))
    parts = []
    for number, count in enumerate(counts):
        own = next((x for name in names if (x := stored.draws(name, number)).size), np.zeros(1))
        parts.append(random.choice(own, count))
    return random.permutation(np.concatenate(parts))
