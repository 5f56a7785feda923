"""Matching the user's headers, codes and filters to a table's cells, whatever their accents."""

import contextlib
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from encodings.aliases import aliases
from functools import lru_cache

from bayesdolphin.tables.cells import normalised


def respellings(texts: Iterable[str], sought: Collection[str], guess: str | None) -> dict[str, str]:
    """For each of the texts that can only mean one that is `sought`, that one's own spelling.

    Args:
        guess: the encoding in which the texts were read, if it may be the wrong one.
    """
    texts = list(texts)
    if all(map(str.isascii, [*sought, *texts])):
        return {}
    by_label = {text: normalised(text) for text in texts}
    present, own = set(by_label.values()), set(map(normalised, sought))
    free = {label: _bare(label) for label in present - own}
    absent = {normalised(x): x for x in sought if normalised(x) not in present}.values()
    matches = {x: [y for y, bare in free.items() if bare in _forms(x, guess)] for x in absent}
    claims = Counter(label for labels in matches.values() for label in labels)
    meant = {x[0]: word for word, x in matches.items() if len(x) == 1 == claims[x[0]]}
    return {text: meant[label] for text, label in by_label.items() if label in meant}


def _bare(label: str) -> str:
    if label.isascii():
        return label
    return "".join(
        x for x in unicodedata.normalize("NFD", label) if unicodedata.category(x) != "Mn"
    )


@lru_cache(256)
def _forms(word: str, guess: str | None) -> frozenset[str]:
    """With no accents: the word, and what it becomes if saved in one way and read in `guess`."""
    forms = {word}
    for encoding in set(aliases.values()) if guess and not word.isascii() else ():
        for each in (word, word.lower(), word.upper(), word.capitalize()):
            with contextlib.suppress(UnicodeError, LookupError):
                forms.add(each.encode(encoding).decode(str(guess)))
    return frozenset(_bare(normalised(each)) for each in forms)
