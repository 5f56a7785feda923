"""A table in place of another. An answer belongs to the table that it was asked about."""

from bayesdolphin.app.drafting.draft import Draft
from bayesdolphin.app.form.fields import Field
from bayesdolphin.app.form.offers import READING
from bayesdolphin.app.form.view import View

_OF_THE_CELLS = ("decimal", "encoding", "set")
_OF_THE_LAYOUT = (
    *READING,
    "groups",
    "id_separator",
    "live_and_dead",
    "occasions",
    "one_animal_a_row",
    "replicates",
)


def without_old_answers(before: View, after: View, section: Field) -> Draft:
    """What she said of the columns still holds if the new table has the very same headers."""
    old, new = (x.fields.get(section.key, section).preview for x in (before, after))
    is_alike = bool(old and new and old.header and old.header == new.header)
    draft = after.draft
    for key in dict.fromkeys(_OF_THE_CELLS if is_alike else _OF_THE_LAYOUT):
        if (field := section.child(key)) and field.given is not None:
            draft = draft.with_value(after.scenario, field.place, None)
    return draft
