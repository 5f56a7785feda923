"""What a kind of data offers, and a scenario's data of every kind together."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, ClassVar, Generic, TypeAlias, TypeVar

from pydantic import Field

from bayesdolphin.basics import largest
from bayesdolphin.basics.section import Section, described
from bayesdolphin.evidence.draws import Draws
from bayesdolphin.evidence.life_table import Survivorship
from bayesdolphin.model.calendar import dated
from bayesdolphin.model.definition import Model
from bayesdolphin.model.distributions import Floats
from bayesdolphin.model.fleets import BycatchSource
from bayesdolphin.model.likelihood import Likelihood
from bayesdolphin.model.parameters import Parameter
from bayesdolphin.model.series import AbundanceSeries
from bayesdolphin.model.stock import Stock
from bayesdolphin.results.findings.dates import DataYears
from bayesdolphin.results.findings.table_notes import TableNote
from bayesdolphin.results.findings.whole import ScenarioFindings
from bayesdolphin.tables.header import Column
from bayesdolphin.tables.keys import TableFile

_Keys = TypeVar("_Keys")
_Data = TypeVar("_Data")
_Kind = TypeVar("_Kind", bound="Evidence[Any, Any]")

Parameters: TypeAlias = Mapping[str, Parameter]
RecentYears = Annotated[
    int,
    Field(ge=1, le=largest.YEARS),
    described("How many of the table's last years stand for today.", is_usual=True),
]


@dataclass(frozen=True)
class Evidence(Generic[_Keys, _Data]):
    """A kind of data, with the `keys` that one scenario gives it and the `data` read by them.

    A subclass sets the class's attributes, and overrides whichever methods it needs. `others` is
    always all of the scenario's data, its own included.

    Attributes:
        name: in results.
        key: where it stands in the file, as a section and a name in it.
        section: the type of its keys.
        help: describes the key to editors and in the app, which shows a usual key unasked.
        informs: the section whose wide default priors these data can improve on.
        columns: all that its table may have, for the app to offer.
    """

    keys: _Keys
    data: _Data

    name: ClassVar[str]
    key: ClassVar[str]
    section: ClassVar[Any] = TableFile
    help: ClassVar[str] = ""
    is_usual: ClassVar[bool] = False
    informs: ClassVar[str | None] = None
    columns: ClassVar[Sequence[Column]] = ()

    @classmethod
    def annotation(cls) -> Any:
        """The type of its key in the schema, with its default."""
        helped = [described(cls.help, cls.is_usual)] if cls.help else []
        return Annotated[cls.section | None, Field(default=None), *helped]

    @classmethod
    def table_key(cls) -> str:
        """The key that names its table."""
        return cls.key

    @classmethod
    def read(cls, keys: _Keys, folder: Path) -> _Data:
        """The data in its table, or an `InputError`."""
        raise NotImplementedError

    @classmethod
    def gather(cls, keys: _Keys, reading: "Reading") -> _Data | None:
        """Its data; None if they have a fault. Override this where other keys bear on reading."""
        return reading.table(cls.read, cls.key, keys)

    def tables(self) -> Iterator[tuple[str, Any]]:
        """What was read, under the names that results give it."""
        yield self.name, self.data

    def years(self) -> Mapping[str, Floats]:
        """By key, the years in which these data show the stock. A history must cover them."""
        return {}

    def dates(self) -> Iterable[DataYears]:
        """The calendar years that these data speak of. Undated data are taken as today's."""
        subject: Any = self.key.partition(".")[0]
        if isinstance(self.data, BycatchSource):
            return filter(None, [self.data.dates])
        return (dated(subject, self.name, years) for years in self.years().values())

    def counts(self, parameters: Parameters) -> Iterable[AbundanceSeries]:
        """What it shows of abundance in every year, however old, to be held against the model."""
        return ()

    def parameters(self, stated: Parameters, others: "Datasets") -> Iterable[Parameter]:
        """Those that it needs beside the `stated` ones. One of the same name replaces that."""
        return ()

    def unused(self, stated: Parameters, others: "Datasets") -> Iterable[str]:
        """Parameters with a default that these data leave unread."""
        return ()

    def series(self, parameters: Parameters, others: "Datasets") -> Iterable[AbundanceSeries]:
        """What it shows of abundance, for a trend or a history to be fitted to."""
        return ()

    def likelihoods(self, model: Model, others: "Datasets") -> Iterable[Likelihood]:
        return ()

    def methods(self, stock: Stock, others: "Datasets") -> Iterable[str]:
        """Sentences for the report's methods, each true of this scenario."""
        return ()

    def reported(self, found: ScenarioFindings, stock: Stock) -> ScenarioFindings:
        """The findings, with any that only these data give."""
        return found


Kind: TypeAlias = type[Evidence[Any, Any]]


def attribute_for(name: str) -> str:
    """A key's attribute in its section. Pydantic keeps a few names, such as `register`."""
    return f"{name}_" if hasattr(Section, name) else name


def stated_at(sections: Mapping[str, Any], key: str) -> Any:
    """What a scenario's validated sections hold at a dotted key, or None."""
    first, *rest = key.split(".")
    found = sections.get(first)
    for name in rest:
        found = getattr(found, attribute_for(name), None)
    return found


@dataclass(frozen=True)
class Reading:
    """One scenario's data being read, each kind when it is first asked for.

    Attributes:
        table: calls a reader on a key's source, with any further options. It notes the receipt or
            the faults under that key, and gives None if there are faults.
    """

    kinds: Sequence[Kind]
    sections: Mapping[str, Any]
    table: Callable[..., Any]
    _found: dict[Kind, Any] = field(default_factory=dict)

    def stated(self, key: str) -> Any:
        return stated_at(self.sections, key)

    def evidence(self, under: str = "") -> tuple[Evidence[Any, Any], ...]:
        """All that is given, and has no fault, at keys that start so."""
        kinds = [x for x in self.kinds if x.key.startswith(under) and self.stated(x.key)]
        for kind in (each for each in kinds if each not in self._found):
            self._found[kind] = kind.gather(self.stated(kind.key), self)
        return tuple(
            kind(self.stated(kind.key), data)
            for kind in kinds
            if (data := self._found[kind]) is not None
        )


_TABLE_ORDER = (
    *("ages", "maturity", "pregnancy", "observer", "surveys", "removals", "sightings", "register"),
    *("calving", "first_births", "fertility", "estimates", "strandings", "photographs"),
)
"""Programs may count on the order of the tables in summary.json. Any other kind comes last."""


@dataclass(frozen=True)
class Datasets:
    """A scenario's data. `draws` is keyed by the name of the quantity drawn."""

    evidence: tuple[Evidence[Any, Any], ...]
    life_tables: tuple[Survivorship, ...]
    draws: Mapping[str, Draws]

    def get(self, kind: type[_Kind]) -> _Kind | None:
        return next((each for each in self.evidence if isinstance(each, kind)), None)

    def under(self, section: str) -> list[Evidence[Any, Any]]:
        """The evidence whose keys stand in a section of the file."""
        return [each for each in self.evidence if each.key.startswith(f"{section}.")]

    def informing(self, section: str) -> list[Evidence[Any, Any]]:
        return [each for each in self.evidence if each.informs == section]

    def years(self) -> dict[str, Floats]:
        """By key, the years in which the data show the stock."""
        return {key: x for each in self.evidence for key, x in each.years().items()}

    @property
    def last_survey(self) -> int | None:
        """The last year with a count or an index."""
        years = (x for each in self.under("abundance") for x in each.years().values())
        return max((int(x[-1]) for x in years), default=None)

    @property
    def of_bycatch(self) -> Any:
        """The table that today's bycatch comes from, if any. It is a `BycatchSource`."""
        return next((each.data for each in self.under("bycatch")), None)

    def named(self) -> list[tuple[str, Any]]:
        """Every data set that is present, with a name of its own."""
        own = dict(table for each in self.evidence for table in each.tables())
        return [
            *((name, own[name]) for name in _TABLE_ORDER if name in own),
            *((f"life_table_{i}", data) for i, data in enumerate(self.life_tables, start=1)),
            *((f"{name}_draws", data) for name, data in self.draws.items()),
            *((name, data) for name, data in own.items() if name not in _TABLE_ORDER),
        ]

    @property
    def notes(self) -> list[TableNote]:
        return list({id(x.note): x.note for _, x in self.named() if x.note}.values())
