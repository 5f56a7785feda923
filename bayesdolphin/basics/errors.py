"""The error that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """One or more faults in what the user gave, each a sentence that says how to mend it.

    Those that name keys or mends are `Words`, which keep them as values.
    """

    def __init__(self, *faults: str) -> None:
        super().__init__(*dict.fromkeys(faults))

    @property
    def faults(self) -> tuple[str, ...]:
        return self.args

    def __str__(self) -> str:
        return "\n".join(self.faults)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The nearest choice as a question, or else all of them."""
    choices = list(choices)
    if close := get_close_matches(word.lower(), choices, n=1):
        return f"Did you mean {close[0]}?"
    return f"Choose from: {', '.join(choices)}."


def is_percentage(value: float, highest: float) -> bool:
    """Whether a value that is too high looks like a share, or a CV, written in percent."""
    return highest <= 10 and max(highest, 1) < value <= min(200, 100 * highest)


def as_percentage(value: float, highest: float, is_a_rate: bool = False) -> str:
    """The mend for such a value, as a sentence to append; nothing for any other.

    One that is only a little too high, as a survival of 1.2 is, was not meant as 1.2%, unless it
    is a rate of deaths or growth, which are that small.
    """
    is_meant = is_percentage(value, highest) and (is_a_rate or value >= 2 * highest)
    return f" Did you mean {value / 100:g}?" if is_meant else ""


def explained(error: Exception, subject: str = "The run") -> tuple[str, ...]:
    """Any error as sentences for a user."""
    if isinstance(error, InputError):
        return error.faults
    if isinstance(error, MemoryError):
        return (f"{subject} ran out of memory. Ask for fewer draws, scenarios or years.",)
    if isinstance(error, ImportError):
        return (f"A library could not be loaded ({error}). Install bayesdolphin again.",)
    if isinstance(error, OSError) and error.filename:
        return (
            f"{subject} cannot use {error.filename}: {error.strerror}. Compiling a model needs a "
            "home folder, and a temporary one, that can be written to.",
        )
    return (
        f"{subject} stopped on an unexpected error ({type(error).__name__}: {error}). "
        "Set BAYESDOLPHIN_DEBUG=1 to see where, and please report it.",
    )
