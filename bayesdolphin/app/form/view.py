"""A draft as it stands, seen from one scenario, or from what they all share."""

from dataclasses import dataclass, replace
from functools import cached_property

from bayesdolphin.app.drafting.draft import SHARED, Draft, Typed, at
from bayesdolphin.app.drafting.ranges import Sketch, sketch
from bayesdolphin.app.drafting.table_store import TableStore
from bayesdolphin.app.form import entries
from bayesdolphin.app.form.fields import Field
from bayesdolphin.app.form.from_schema import form_of
from bayesdolphin.app.form.messages import Button, Piece, reworded
from bayesdolphin.app.form.questions import QUESTIONS, WITHOUT
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.faults import Words, kind_of
from bayesdolphin.basics.section import dotted
from bayesdolphin.files.loading import Examination, KeyFault
from bayesdolphin.results.findings.table_notes import TableNote


@dataclass(frozen=True)
class Message:
    """About one field. It stops a run, unless it `is_doubt`."""

    field: Field
    pieces: list[Piece]
    is_doubt: bool = False

    @property
    def is_only_needed(self) -> bool:
        """She has not got to it yet, which is no mistake."""
        return not self.is_doubt and self.field.given in (None, "") and bool(self.field.place)


@dataclass(frozen=True)
class View:
    draft: Draft
    scenario: str
    store: TableStore
    examination: Examination

    @cached_property
    def form(self) -> Field:
        return form_of(self.draft.seen_in(self.scenario), self.store, self.scenario != SHARED)

    @cached_property
    def fields(self) -> dict[str, Field]:
        return {each.key: each for each in self.form.walk()}

    @property
    def place(self) -> int | None:
        """Of its scenario in the list. The page names one so, since a name may change meanwhile."""
        return None if self.scenario == SHARED else self.draft.scenarios.index(self.scenario)

    def field(self, key: str) -> Field:
        if not key or key not in self.fields:
            raise InputError("That field is no longer in the form.")
        return self.fields[key]

    def typed(self, field: Field) -> Typed:
        """As she typed it, here or in the shared inputs; or else as the file has it."""
        memos = (self.draft.memos_of(x).typed.get(field.key) for x in (self.scenario, SHARED))
        recalled, given = list(filter(None, memos)), entries.as_given(field)
        if recalled and list(given.texts) == ["how"]:  # draws have no boxes, so hers can wait
            given = Typed(recalled[0].texts | given.texts, given.value, recalled[0].first)
        return next((x for x in recalled if x.value == field.given), given)

    def sketch(self, field: Field) -> Sketch | None:
        stated = field.default if field.given is None else field.given
        return sketch(stated, *field.schema["x-quantity"]["range"])

    def seen_from(self, scenario: str) -> "View":
        """Each is made once, since that walks the whole schema."""
        if scenario not in self._others:
            self._others[scenario] = replace(self, scenario=scenario)
        return self if scenario == self.scenario else self._others[scenario]

    @cached_property
    def _others(self) -> dict[str, "View"]:
        return {}

    def is_own(self, field: Field) -> bool:
        own = at(self.draft.own_keys(self.scenario), field.place)
        return self.scenario != SHARED and own is not None

    def has_shared(self, field: Field) -> bool:
        return at(self.draft.document, field.place) is not None

    def answering_otherwise(self, section: str) -> list[str]:
        """The scenarios that do not take the shared way of answering a question."""
        question = QUESTIONS[section]
        names = self.draft.scenarios if self.scenario == SHARED else []
        shared = question.chosen(self.draft, SHARED)
        return [x for x in names if question.chosen(self.draft, x) != shared]

    def overriding(self, field: Field) -> list[str]:
        """The scenarios that a change to this shared field does not reach."""
        names = self.draft.scenarios if self.scenario == SHARED else []
        return [x for x in names if at(self._seen[x], field.place) != field.given]

    @cached_property
    def _seen(self) -> dict[str, object]:
        return {name: self.draft.seen_in(name) for name in self.draft.scenarios}

    def receipt(self, field: Field) -> TableNote | None:
        names = [x for x in self.draft.scenarios if x not in self.overriding(field)] or ["base"]
        read = self.examination.receipts.get(self.scenario or names[0], {})
        return read.get(field.key)

    def sees(self, fault: KeyFault) -> bool:
        """The shared inputs answer for a scenario's fault in a value that it takes from them."""
        if not (fault.scenarios and self.draft.scenarios):
            return True
        if self.scenario != SHARED:
            return self.scenario in fault.scenarios
        field = self._about(fault.key)
        is_shared = field.key == fault.key and field.given is not None
        return is_shared and not set(fault.scenarios) <= set(self.overriding(field))

    @cached_property
    def messages(self) -> list[Message]:
        """A field that she typed in a way that cannot be read has that message and no other."""
        found = [self.message(x) for x in self.examination.faults if self.sees(x)]
        if found and self._lacks_depletion:  # the file's own rule waits for the other faults
            found.append(self.message(KeyFault("projection.depletion", Words(kind="missing"))))
        for field in self.fields.values():
            note = self.receipt(field) if field.preview else None
            for doubt in note.ledger.doubts if note and note.ledger else ():
                found.append(Message(field, reworded(doubt, field, self.fields), is_doubt=True))
        return [each for place, each in enumerate(found) if each not in found[:place]]

    @property
    def _lacks_depletion(self) -> bool:
        keys = ("projection", "projection.depletion", "abundance.history")
        return [self.fields[x].given is not None for x in keys] == [True, False, False]

    def messages_on(self, field: Field) -> list[Message]:
        return [each for each in self.messages if each.field.key == field.key]

    def has_messages_in(self, fields: list[Field]) -> bool:
        keys = {each.field.key for each in self.messages}
        return any(each.key in keys for field in fields for each in field.walk())

    def message(self, fault: KeyFault) -> Message:
        field, as_typed = self._about(fault.key), ""
        for name in self.draft.scenarios:
            if fault.key == dotted(["scenarios", name, "weight"]):
                return Message(field, [f"The weight of “{name}” must be a number, 0 or more."])
        if awaited := self._awaited(field):
            return Message(awaited, [f"{awaited.name} is still needed."])
        if field.kind in ("value", "number", "numbers"):
            typed = self.typed(field)
            if doubt := entries.doubt(field, typed):
                answers = (
                    Button(x, "type", field.key, {"mark": k}) for k, x in doubt.answers.items()
                )
                return Message(field, [f"{field.name} {doubt.problem} ", *answers])
            as_typed = entries.summary(field, typed.texts)
        within = fault.key.removeprefix(field.key).strip(".")
        subject = field.name or within.capitalize()
        if field.name and within and not within.startswith("["):
            subject = f"{subject}: its {within.replace('_', ' ')}"
        pieces = reworded(fault.problem, field, self.fields, as_typed)
        return Message(
            field, pieces if kind_of(fault.problem) == "table" else [f"{subject} ", *pieces]
        )

    def _about(self, key: str) -> Field:
        around = (x for x in self.fields if key == x or key.startswith((f"{x}.", f"{x}[")))
        return self.fields[max(around, key=len, default="")]

    def _awaited(self, section: Field) -> Field | None:
        """The field that a section lacks: her way's, its model, or its only usual one."""
        if section.key in QUESTIONS:
            way = QUESTIONS[section.key].chosen(self.draft, self.scenario)
            field = (
                section.child(way)
                if way and way != WITHOUT and section.key != "projection"
                else None
            )
            return field if field and field.given is None else None
        if picker := next((x for x in section.children if x.variants and x.given is None), None):
            return picker
        usual = [each for each in section.children if each.is_usual]
        return usual[0] if section.given == {} and len(usual) == 1 else None

    def title(self, field: Field) -> str:
        """Of the entries round it, which tell it from others of the same name."""
        around = (self.fields[x] for x in self.fields if field.key.startswith((f"{x}.", f"{x}[")))
        return "".join(f"{each.label}: " for each in around if each.is_entry)
