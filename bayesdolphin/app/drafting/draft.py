"""The document that is being edited, which may be invalid at any moment."""

import copy
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeAlias

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.files.notation import written
from bayesdolphin.files.overriding import REMOVE, overridden
from bayesdolphin.files.stocks import stock_names, typed_in, with_stock

Place: TypeAlias = tuple[str | int, ...]

SHARED = ""
"""Stands for a scenario's name, and means what all the scenarios share."""

FIRST_SCENARIO = "Base case"
RENAMED = (("bycatch", "fleets"), ("measures",), ("effects",), ("other_deaths",))
"""The places of the entries that she can rename."""


@dataclass(frozen=True)
class Typed:
    """What she typed in a field, which is shown for as long as the field holds its `value`.

    Attributes:
        first: what the field held before, and will hold again if she types the same.
    """

    texts: dict[str, str]
    value: Any
    first: Any


@dataclass(frozen=True)
class Memos:
    """What a scenario's part of the form remembers, and the file has no place for.

    Attributes:
        aside: the values that went with each choice that she has left, for if she returns to it.
    """

    typed: dict[str, Typed] = field(default_factory=dict)
    chosen: dict[str, str] = field(default_factory=dict)
    aside: dict[str, list[tuple[Place, Any]]] = field(default_factory=dict)


@dataclass(frozen=True)
class Draft:
    """Each change gives a new draft, so a change that fails, or is undone, leaves no trace.

    Attributes:
        opened_text: of the file that it began as, whose comments it keeps.
        species: whose starting file that was, if it was one.
        stock: which of the file's stocks the document is, if it has several.
        among: the file with all its stocks, as it was when that one was opened.
    """

    file_name: str
    opened_text: str
    document: dict[str, Any]
    species: str | None = None
    memos: dict[str, Memos] = field(default_factory=dict)
    stock: str | None = None
    among: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def text(self) -> str:
        """What a run is of. The download says the same, so they give one answer."""
        return written(self.document, "") if self.stock else self.whole_text

    @cached_property
    def whole_document(self) -> dict[str, Any]:
        return with_stock(self.among, self.stock, self.document) if self.stock else self.document

    @cached_property
    def whole_text(self) -> str:
        return written(self.whole_document, self.opened_text)

    @property
    def stocks(self) -> list[str]:
        return stock_names(self.among if self.stock else self.document, self.file_name)

    @property
    def needs_a_stock(self) -> bool:
        return self.stock is None and bool(self.stocks)

    def of_stock(self, stock: str) -> Self:
        """Another of the file's stocks. What was changed in this one stays in the file."""
        whole = self.whole_document
        return replace(self, document=typed_in(whole, stock), memos={}, stock=stock, among=whole)

    @property
    def scenarios(self) -> list[str]:
        listed = self.document.get("scenarios")
        entries = listed.items() if isinstance(listed, dict) else ()
        return [name for name, keys in entries if name != SHARED and isinstance(keys, dict)]

    def own_keys(self, scenario: str) -> dict[str, Any]:
        return self.document if scenario == SHARED else self.document["scenarios"][scenario]

    def seen_in(self, scenario: str) -> dict[str, Any]:
        base = {key: value for key, value in self.document.items() if key != "scenarios"}
        if scenario == SHARED:
            return base
        return overridden(base, {k: x for k, x in self.own_keys(scenario).items() if k != "weight"})

    def memos_of(self, scenario: str) -> Memos:
        return self.memos.get(scenario, Memos())

    def remembering(self, scenario: str, **additions: Mapping[str, Any]) -> Self:
        memos = self.memos_of(scenario)
        merged = {name: {**getattr(memos, name), **new} for name, new in additions.items()}
        return replace(self, memos=self.memos | {scenario: replace(memos, **merged)})

    def with_value(self, scenario: str, place: Place, value: Any, kept: Place = ()) -> Self:
        """None takes the key away. The part at `kept` stays, even if that leaves it empty.

        A scenario holds only what differs from the shared inputs.
        """
        place, value = _as_a_whole(self.seen_in(scenario), place, value)
        if scenario == SHARED:
            return self.with_own(scenario, place, value, kept)
        sharing = self.with_own(scenario, place, None, kept)
        if at(sharing.seen_in(scenario), place) == value:
            return sharing
        return self.with_own(scenario, place, REMOVE if value is None else value, kept)

    def with_own(self, scenario: str, place: Place, value: Any, kept: Place = ()) -> Self:
        """None leaves a scenario with the shared value."""
        changed = replace(self, document=copy.deepcopy(self.document))
        is_shared = scenario != SHARED and isinstance(at(self.document, kept), dict)
        _put(changed.own_keys(scenario), place, value, 0 if is_shared else len(kept))
        for name in changed.scenarios if scenario == SHARED else ():
            _drop_idle_removals(changed.own_keys(name), self.document, changed.document)
        return changed

    def renamed(self, place: Place, name: str) -> Self:
        """An entry under another name, in every scenario and in the measures that name it."""
        changed, old = replace(self, document=copy.deepcopy(self.document)), place[-1]
        for keys in map(changed.own_keys, [SHARED, *self.scenarios]):
            if isinstance(entries := at(keys, place[:-1]), dict):
                if not name or (name != old and name in entries):
                    raise InputError(f"Give “{old}” a name that no other has.")
                in_order = {name if key == old else key: x for key, x in entries.items()}
                entries.clear()
                entries.update(in_order)
            measures = keys.get("measures") if place[0] == "bycatch" else None
            for measure in measures.values() if isinstance(measures, dict) else ():
                if isinstance(fleets := at(measure, ("fleets",)), list):
                    fleets[:] = [name if each == old else each for each in fleets]
        return changed

    def switched(
        self,
        scenario: str,
        choices: tuple[str, str],
        places: Collection[Place],
        entered: Collection[Place],
    ) -> Self:
        """Leave the first choice for the second. What `places` hold is set aside with the first.

        The second gets back what was set aside with it, and keeps what `entered` hold now.
        """
        own, seen = self.own_keys(scenario), self.seen_in(scenario)
        held = [(x, at(own, x)) for x in places if at(seen, x) is not None]
        back = dict.fromkeys(entered) | dict(self.memos_of(scenario).aside.get(choices[1], ()))
        back |= {x: at(own, x) for x in entered if at(own, x) not in (None, REMOVE)}
        draft = self.remembering(scenario, aside={choices[0]: held, choices[1]: []})
        for place, value in back.items():
            draft = draft.with_own(scenario, place, value, place[:1])
        for place in (x for x in places if x not in back):
            draft = draft.with_value(scenario, place, None, place[:1])
        return draft

    def with_scenarios(self, origins: Mapping[str, str]) -> Self:
        """Just these, in this order, each with the keys of the present one that it names."""
        if len(origins) > largest.SCENARIOS:
            raise InputError(f"An assessment can have at most {largest.SCENARIOS} scenarios.")
        keys = {
            k: {} if x == SHARED else copy.deepcopy(self.own_keys(x)) for k, x in origins.items()
        }
        memos = {k: self.memos_of(x) for k, x in origins.items() if x != SHARED}
        document = self.seen_in(SHARED) | ({"scenarios": keys} if keys else {})
        return replace(self, document=document, memos={SHARED: self.memos_of(SHARED), **memos})


def at(part: Any, place: Place) -> Any:
    for key in place:
        if isinstance(part, list) and isinstance(key, int):
            part = part[key] if key < len(part) else None
        else:
            part = part.get(key) if isinstance(part, dict) else None
    return part


def _as_a_whole(seen: dict[str, Any], place: Place, value: Any) -> tuple[Place, Any]:
    """A scenario replaces a list, or a fleet's efforts, whole. So a change within is one of all."""
    for depth in range(1, len(place)):
        if isinstance(place[depth], int) or place[depth - 1] == "effort":
            kind = list if isinstance(place[depth], int) else dict
            whole = at(seen, place[:depth])
            whole = copy.deepcopy(whole) if isinstance(whole, kind) else kind()
            if isinstance(whole, dict) and "dist" in whole:
                whole = {}
            _put(whole, place[depth:], value, 1)
            return place[:depth], whole or None
    return place, value


def _put(part: Any, place: Place, value: Any, kept: int) -> None:
    """A table that loses its last key goes too, unless it is within `kept` levels of the top."""
    key, rest, present = place[0], place[1:], at(part, place[:1])
    if rest and value is None and not isinstance(present, dict) and kept < 1:
        return
    if rest:
        below = present if isinstance(present, dict) else {}
        _put(below, rest, value, kept - 1)
        value = below if below or kept > 0 else None
    if isinstance(key, int):
        part[key : key + 1] = [] if value is None else [value]
    elif value is None:
        part.pop(key, None)
    else:
        part[key] = value


def _drop_idle_removals(own: dict[str, Any], before: Any, after: Any) -> None:
    """A scenario need no longer take away what the shared inputs have lost."""
    for key, value in list(own.items()):
        was, now = at(before, (key,)), at(after, (key,))
        if value == REMOVE and was is not None and now is None:
            del own[key]
        elif isinstance(value, dict) and value:
            _drop_idle_removals(value, was, now)
            if not value:
                del own[key]
