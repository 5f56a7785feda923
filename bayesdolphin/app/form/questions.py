"""The ways in which she can answer each question. The order of the questions is in form.html."""

from dataclasses import dataclass

from bayesdolphin.app.drafting.draft import SHARED, Draft, at
from bayesdolphin.files.overriding import REMOVE

WITHOUT = "without"


@dataclass(frozen=True)
class Question:
    """Each way is a key of the section, with her words for it. `WITHOUT` leaves the section out.

    Attributes:
        beside: the other ways' keys that can stand beside each.
    """

    section: str
    ways: dict[str, str]
    beside: dict[str, tuple[str, ...]]

    @property
    def keys(self) -> list[str]:
        return [way for way in self.ways if way != WITHOUT]

    def chosen(self, draft: Draft, scenario: str) -> str | None:
        """None if the section has some other answer, as an opened file's may."""
        section = draft.seen_in(scenario).get(self.section)
        if section is None:
            return WITHOUT if WITHOUT in self.ways else None
        given = [key for key in reversed(self.keys) if at(section, (key,)) is not None]
        recalled = [draft.memos_of(x).chosen.get(self.section) for x in (scenario, SHARED)]
        still = [x for x in recalled if x in (given or self.keys)]
        only = self.keys if len(self.keys) == 1 else []
        return next(iter([*still, *given, *only]), None)

    def answered(self, draft: Draft, scenario: str, way: str) -> Draft:
        """What she gave for the way that she leaves is set aside, and comes back with it."""
        left, place = self.chosen(draft, scenario), (self.section,)
        if way == left or way not in self.ways:
            return draft
        if at(draft.own_keys(scenario), place) == REMOVE:
            draft = draft.with_own(scenario, place, None)
        names = f"{self.section}: {left}", f"{self.section}: {way}"
        entered = [] if way == WITHOUT else [(self.section, way)]
        draft = draft.switched(scenario, names, [(self.section, x) for x in self.keys], entered)
        # The section's other keys go with it, and come back with any way.
        rest, without = f"the rest of {self.section}", f"no {self.section}"
        if left == WITHOUT:
            draft = draft.switched(scenario, (without, rest), [], [])
        if way == WITHOUT:
            section = draft.seen_in(scenario).get(self.section)
            others = [(self.section, x) for x in section] if isinstance(section, dict) else []
            draft = draft.switched(scenario, (rest, without), others, [])
            draft = draft.with_value(scenario, place, None)
        return draft.remembering(scenario, chosen={self.section: way})


QUESTIONS = {
    each.section: each
    for each in (
        Question(
            "reproduction",
            {
                "age_at_first_birth": "I have an estimate",
                "maturity": "I have a table of females found mature or immature",
            },
            {},
        ),
        Question(
            "abundance",
            {
                "estimate": "I have an estimate",
                "surveys": "I have a table of surveys",
                "sightings": "I have a table of photo-identifications",
                WITHOUT: "I do not know",
            },
            {"surveys": ("sightings", "estimate"), "sightings": ("surveys", "estimate")},
        ),
        Question(
            "bycatch",
            {
                "annual": "I have an estimate, in animals",
                "rate": "I have an estimate, as a share of the stock",
                "fleets": "I have an estimate for each fleet",
                "observer": "I have a table of observers' records",
                "estimates": "I have a table of yearly estimates",
                "strandings": "I have a table of strandings",
                WITHOUT: "I do not know, or my history of catches has it",
            },
            {"observer": ("fleets",), "estimates": ("fleets",)},
        ),
        Question(
            "projection",
            {
                "depletion": "Keep the stock above a share of its natural size",
                WITHOUT: "Only hold bycatch against fixed limits, such as PBR",
            },
            {},
        ),
    )
}


def with_ways_recalled(draft: Draft, scenario: str) -> Draft:
    """So that emptying a field, or filling another, does not change the way that she chose."""
    ways = {section: each.chosen(draft, scenario) for section, each in QUESTIONS.items()}
    return draft.remembering(scenario, chosen={k: x for k, x in ways.items() if x})
