import tomllib

import pytest

from bayesdolphin.app.drafting.kept_drafts import KeptDrafts
from bayesdolphin.app.form import entries, messages
from bayesdolphin.app.form.editing import Edit
from bayesdolphin.app.form.workspace import Workspace


class User:
    """Does to a workspace what the page's controls do."""

    def __init__(self, folder):
        self.folder, self.workspace = folder, Workspace(KeptDrafts(folder / "drafts"))

    @property
    def view(self):
        return self.workspace.view

    @property
    def document(self):
        return tomllib.loads(self.view.draft.text)

    @property
    def scenario(self):
        return self.view.place if self.view else None

    def do(self, action, key="", *codes, **texts):
        self.workspace.act(Edit(action, key, texts, list(codes)), self.scenario)

    def type(self, key, *boxes, **texts):
        names = ("low", "high") if self.view.field(key).kind == "value" else ("text",)
        self.do("type", key, **dict(zip(names, boxes, strict=False)), **texts)

    def choose(self, key, *chosen):
        self.do("choose", key, *map(entries.code, chosen))

    def files(self, contents):
        for number, content in enumerate(contents.values()):
            content = content.encode() if isinstance(content, str) else content
            (self.folder / f"upload {number}").write_bytes(content)
        return {name: self.folder / f"upload {number}" for number, name in enumerate(contents)}

    def upload(self, key, content, name="t.csv"):
        self.workspace.upload(key, self.scenario, name, self.files({name: content})[name])

    def open(self, contents):
        self.workspace.open_uploads(self.files(contents))

    @property
    def told(self):
        return [messages.plainly(each.pieces) for each in self.view.messages]

    def press(self, words):
        pieces = [piece for each in self.view.messages for piece in each.pieces]
        (button,) = [x for x in pieces if isinstance(x, messages.Button) and x.words == words]
        self.do(button.action, button.key, **button.texts)


@pytest.fixture
def restart(tmp_path):
    return lambda: User(tmp_path)


@pytest.fixture
def she(restart):
    """With a species picked."""
    user = restart()
    user.do("start", "", "dusky dolphin")
    return user
