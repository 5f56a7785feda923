"""Several stocks in one file. Each is the file with that stock's keys typed in."""

import unicodedata
from collections.abc import Mapping
from typing import Any

from bayesdolphin.basics import largest
from bayesdolphin.basics.errors import InputError, suggestion
from bayesdolphin.basics.section import shown
from bayesdolphin.basics.wording import listed
from bayesdolphin.files.notation import is_same
from bayesdolphin.files.overriding import REMOVE, with_changes

LONGEST_NAME = 200


def is_a_name(name: Any) -> bool:
    return (
        isinstance(name, str)
        and 0 < len(name.strip()) <= LONGEST_NAME
        and not any(unicodedata.category(c) == "Cc" or c in "\ufffe\uffff" for c in name)
    )


def stock_names(document: Mapping[str, Any], file_name: str) -> list[str]:
    """Empty for a file of one stock."""
    stocks = document.get("stocks", {})
    if not (isinstance(stocks, dict) and all(isinstance(x, dict) for x in stocks.values())):
        raise InputError(
            f'{file_name}: stocks must each be a table with a name, as in [stocks."My name"].'
        )
    if len(stocks) > largest.ASSESSED_STOCKS:
        most = largest.ASSESSED_STOCKS
        raise InputError(f"{file_name}: stocks has {len(stocks):,} entries; the limit is {most}.")
    if wrong := [shown(name) for name in stocks if not is_a_name(name)]:
        raise InputError(
            f"{file_name}: stocks has the name {listed(wrong)}, but a name is one line, up to "
            f"{LONGEST_NAME} characters."
        )
    return list(stocks)


def chosen_stock(names: list[str], stock: str | None, file_name: str) -> str | None:
    """The stock that is asked for. A file with no more than one needs no asking."""
    if stock is None and len(names) > 1:
        choices = listed([shown(name) for name in names], most=20)
        raise InputError(f"{file_name} has several stocks. Name one as the stock: {choices}.")
    if stock is not None and stock not in names:
        hint = suggestion(str(stock), names) if names else "It has no section [stocks]."
        raise InputError(f"{file_name} has no stock {shown(stock)}. {hint}")
    return names[0] if stock is None and names else stock


def typed_in(document: Mapping[str, Any], stock: str) -> dict[str, Any]:
    """The document of one stock alone."""
    return with_changes(_shared(document, stock), document["stocks"][stock])


def with_stock(document: dict[str, Any], stock: str, alone: dict[str, Any]) -> dict[str, Any]:
    """The document in which one stock has become what it is `alone`, and the others are unchanged.

    If no keys laid over the shared ones can say that, every stock is written out in full.
    """
    if is_same(typed_in(document, stock), alone):
        return document
    own = _difference(_shared(document, stock), alone)
    changed = document | {"stocks": document["stocks"] | {stock: own}}
    if is_same(typed_in(changed, stock), alone):
        return changed
    in_full = {name: typed_in(document, name) for name in document["stocks"]} | {stock: alone}
    named = {"name": document["name"]} if "name" in document else {}
    return named | {"stocks": in_full}


def _shared(document: Mapping[str, Any], stock: str) -> dict[str, Any]:
    shared = {key: value for key, value in document.items() if key != "stocks"}
    name = shared.get("name")
    if name is None or is_a_name(name):  # a wrong one is left for validation to name
        shared["name"] = f"{name}: {stock}"[-LONGEST_NAME:] if name else stock
    return shared


def _difference(base: Mapping[str, Any], wanted: Mapping[str, Any]) -> dict[str, Any]:
    changes: dict[str, Any] = {key: REMOVE for key in base if key not in wanted}
    for key, value in wanted.items():
        if key in base and is_same(base[key], value):
            continue
        are_sections = isinstance(value, dict) and isinstance(base.get(key), dict)
        is_merged = are_sections and not {"dist", "draws"} & value.keys() and key != "effort"
        changes[key] = _difference(base[key], value) if is_merged else value
    return changes
