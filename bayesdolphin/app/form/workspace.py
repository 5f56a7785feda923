"""The assessment that is open. Every browser tab shows the same, and each change is kept."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

from bayesdolphin.app.drafting import opening
from bayesdolphin.app.drafting.draft import SHARED, Draft
from bayesdolphin.app.drafting.kept_drafts import DraftFolder, KeptDraft, KeptDrafts
from bayesdolphin.app.drafting.table_store import require_small
from bayesdolphin.app.form import scenarios
from bayesdolphin.app.form.editing import ACTIONS, Edit
from bayesdolphin.app.form.questions import with_ways_recalled
from bayesdolphin.app.form.replacing import without_old_answers
from bayesdolphin.app.form.view import View
from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError
from bayesdolphin.basics.section import dotted
from bayesdolphin.tables.text import require_size

_MOST_UNDONE = 100


class Workspace:
    """Whatever it is asked to do is done whole, or else leaves all as it was.

    Attributes:
        is_as_opened: whether the draft holds nothing of hers yet, and so need not be kept.
        unsaved: why the last change is not on the disk, if it is not.
    """

    def __init__(self, kept: KeptDrafts) -> None:
        self.view: View | None = None
        self.folder: DraftFolder | None = None
        self.is_as_opened, self.unsaved = True, ""
        self.earlier = deque[tuple[Draft, str]](maxlen=_MOST_UNDONE)
        self._kept, self._typing_in = kept, ""

    @property
    def subject(self) -> object:
        """Changes when another assessment, or another stock, is opened."""
        return self.folder, self.view and self.view.draft.stock

    @property
    def editable(self) -> View | None:
        """The view, unless she has yet to say which of a file's stocks to open."""
        return None if self.view is None or self.view.draft.needs_a_stock else self.view

    @property
    def other_drafts(self) -> list[KeptDraft]:
        """They are offered until she sets to work on this one."""
        own = self.folder.path.name if self.folder else None
        return [x for x in self._kept.listed() if x.folder != own] if self.is_as_opened else []

    def open_file(self, path: Path) -> None:
        self._begin(self._kept.new(), lambda folder: opening.of_file(path, folder.store))

    def open_uploads(self, files: Mapping[str, Path]) -> None:
        self._begin(self._kept.new(), lambda folder: opening.of_uploads(files, folder.store))

    def _begin(self, folder: DraftFolder, read: Callable[[DraftFolder], Draft]) -> None:
        is_new = not folder.is_saved
        try:
            self._require_saved()
            draft = read(folder)
            view = View(draft, SHARED, folder.store, folder.store.examine(draft))
        except BaseException:
            folder.delete() if is_new else folder.close()
            raise
        self.close()
        self.view, self.folder, self.is_as_opened = view, folder, is_new
        self._save()

    def _require_saved(self) -> None:
        if self.unsaved and not self.is_as_opened:
            self._save()
            if self.unsaved:
                raise InputError("This draft is not saved, so it stays open.")

    def close(self) -> None:
        if self.folder:
            self.folder.delete() if self.is_as_opened else self.folder.close()
        self.view, self.folder, self.is_as_opened, self.unsaved = None, None, True, ""
        self.earlier.clear()

    def act(self, edit: Edit, scenario: int | None = None) -> None:
        """`scenario` is the place in the list of the one that her page showed."""
        match edit.action:
            case "start":
                self._begin(self._kept.new(), lambda _: opening.of_species(edit.codes[0]))
            case "resume":
                self._begin(self._kept.open(edit.key), DraftFolder.load)
            case "delete draft":
                self._kept.open(edit.key).delete()
            case "close":
                self._require_saved()
                self.close()
            case "weigh upload":
                require_small(edit.texts["name"], int(edit.texts["size"]))
            case "show":
                self.view = self._seen_from(int(edit.codes[0]) if edit.codes[0] else None)
            case "open stock":
                draft = self._seen_from(None).draft
                was_as_opened = self.is_as_opened
                self._hold(draft.of_stock(draft.stocks[int(edit.codes[0])]), SHARED)
                self.is_as_opened = was_as_opened
                self.earlier.clear()
            case "undo":
                if self.earlier:
                    self._hold(*self.earlier.pop())
                    self._typing_in = ""
            case _:
                self._edit(self._seen_from(scenario), edit)

    def _edit(self, view: View, edit: Edit) -> None:
        view, shown = (
            replace(view, draft=with_ways_recalled(view.draft, view.scenario)),
            view.scenario,
        )
        if edit.action in ACTIONS:
            draft = ACTIONS[edit.action](view, edit)
        elif edit.action == "weigh scenario":
            draft = scenarios.weighted(view.draft, edit)
        else:
            draft, origins = scenarios.rearranged(view.draft, edit)
            shown = next((x for x in origins if origins[x] == shown != SHARED), SHARED)
            if edit.action in ("add scenario", "copy scenario"):  # she will next say how it differs
                shown = [x for x in origins if x not in view.draft.scenarios][-1]
        self._change(draft, shown, f"{shown}: {edit.key}" if edit.action == "type" else "")

    def upload(self, key: str, scenario: int | None, name: str, source: Path) -> None:
        view = self._seen_from(scenario)
        field = view.field(key)
        draft = with_ways_recalled(view.draft, view.scenario)
        draft, path = opening.with_upload(draft, view.store, name, source, field.given)
        place, value = field.place, path
        if place[-1] == "draws" and field.given is None:  # they take the place of a prior
            place, value = place[:-1], {"draws": path}  # type: ignore[assignment]
        draft = draft.with_value(view.scenario, place, value)
        if str(field.given) in view.store.checksums and field.given != path:
            section = view.field(dotted(field.place[:-1]))
            draft = without_old_answers(view, replace(view, draft=draft), section)
        self._change(draft, view.scenario)

    def _seen_from(self, scenario: int | None) -> View:
        if self.view is None:
            raise InputError("Pick a species, or open a file, first.")
        names = self.view.draft.scenarios
        return self.view.seen_from(SHARED if scenario is None else names[scenario])

    def _change(self, draft: Draft, scenario: str, typing_in: str = "") -> None:
        """All that she types in one field, without leaving it, is undone at once."""
        before = self._seen_from(None).draft, self.view.scenario if self.view else SHARED
        require_size(draft.file_name, len(draft.whole_text.encode()), largest.TOML_BYTES)
        self._hold(draft, scenario)
        if not typing_in or typing_in != self._typing_in:
            self.earlier.append(before)
        self._typing_in = typing_in

    def _hold(self, draft: Draft, scenario: str) -> None:
        store = self._seen_from(None).store
        self.view, self.is_as_opened = View(draft, scenario, store, store.examine(draft)), False
        self._save()

    def _save(self) -> None:
        assert self.folder is not None
        assert self.view is not None
        try:
            self.folder.save(self.view.draft)
            self.unsaved = ""
        except OSError as error:
            self.unsaved = f"Your draft could not be saved: {error.strerror}. Download the inputs."
