"""Between the boxes of an uncertain value and the number or prior that the file holds."""

import tomllib
from dataclasses import dataclass
from typing import Any

from bayesdolphin.app.drafting.ranges import family_for, prior_between
from bayesdolphin.app.form.fields import Field
from bayesdolphin.app.form.numbers import Allowed, UnreadError, numbers
from bayesdolphin.basics.errors import as_percentage
from bayesdolphin.files.notation import inline
from bayesdolphin.tables.cells import may_be_thousands


@dataclass(frozen=True)
class Statement:
    """One way to state a value, with the name and words of each of its boxes."""

    label: str
    boxes: tuple[tuple[str, str], ...] = ()


_ENDS = (("low", "from"), ("high", "to"))
STATEMENTS = {
    "90": Statement("90% range or exact", _ENDS),
    "95": Statement("95% interval", _ENDS),
    "flat": Statement("Flat range", _ENDS),
    "cv": Statement("Estimate and CV", (("centre", "estimate"), ("cv", "CV"))),
    "sd": Statement("Mean and SD", (("centre", "mean"), ("sd", "SD"))),
    "draws": Statement("Table of draws"),
    "parts": Statement("By year or period"),
    "written": Statement("Prior, as in a file", (("written", "prior"),)),
}
_PROBABILITIES = {"90": 0.9, "95": 0.95}


def texts_of(given: Any, field: Field) -> dict[str, str]:
    """`how` names the statement, and the rest are its boxes."""
    if not isinstance(given, dict | list):
        return {"how": "90", "low": as_text(given)}
    keys = given if isinstance(given, dict) else {}
    centre, ends = as_text(keys.get("median", keys.get("mean"))), keys.get("interval")
    how = next((k for k, x in _PROBABILITIES.items() if x == keys.get("probability")), None)
    if "draws" in keys:
        return {"how": "draws"}
    if field.parts and field.parts.given is not None and given == field.given:
        return {"how": "parts"}
    if how and isinstance(ends, list) and len(ends) == 2:
        return {"how": how, "low": as_text(ends[0]), "high": as_text(ends[1])}
    if keys.get("dist") == "uniform" and {"lower", "upper"} <= keys.keys() and not ends:
        return {"how": "flat", "low": as_text(keys["lower"]), "high": as_text(keys["upper"])}
    if centre and (spread := next((x for x in ("cv", "sd") if x in keys), None)):
        return {"how": spread, "centre": centre, spread: as_text(keys[spread])}
    return {"how": "written", "written": inline(given)}


def stated(texts: dict[str, str]) -> tuple[str, list[str]]:
    how = texts["how"] if texts.get("how") in STATEMENTS else "90"
    return how, [texts.get(name, "").strip() for name, _ in STATEMENTS[how].boxes]


def entered(field: Field, texts: dict[str, str], first: Any) -> Any:
    """A prior keeps the family and bounds of the `first` one, if it is stated in the same way."""
    (how, boxes), before = stated(texts), stated(texts_of(first, field))
    if (how, boxes) == before:
        return first
    if not any(boxes):
        return None
    if how == "written":
        return _as_written(boxes[0])
    if how == "90" and not boxes[1]:
        return numbers(boxes[:1], Allowed(*_facts(field)["range"]), texts.get("mark", ""))[0]
    if not all(boxes):
        raise UnreadError("is still needed in both of its boxes.")
    like = first if how == before[0] and isinstance(first, dict) else {}
    return (_around if how in ("cv", "sd") else _between)(field, texts, like)


def _facts(field: Field) -> dict[str, Any]:
    return field.schema["x-quantity"]


def _possible(field: Field, boxes: list[str], texts: dict[str, str]) -> list[float]:
    allowed = Allowed(*_facts(field)["range"])
    values = numbers(boxes, allowed, texts.get("mark", ""))
    for value in (x for x in values if not allowed.holds(x)):
        mend = as_percentage(value, allowed.high, field.key.endswith(("rate", "rmax")))
        raise UnreadError(f"has {value:g}, but {_facts(field)['words']}.{mend}")
    return values


def _between(field: Field, texts: dict[str, str], like: dict[str, Any]) -> Any:
    how, boxes = stated(texts)
    low, high = _possible(field, boxes, texts)
    if low > high:
        raise UnreadError(f"runs from {low:g} to {high:g}, but the low end must come first.")
    if low == high:
        return low
    if how == "flat":
        return {"dist": "uniform", "lower": low, "upper": high}
    least, most = _facts(field)["range"]
    prior = prior_between(low, high, least, most, _PROBABILITIES[how])
    return prior | _family(like) if "interval" in prior else prior


def _around(field: Field, texts: dict[str, str], like: dict[str, Any]) -> Any:
    """A published estimate with a CV is a lognormal's median, as a survey's is."""
    how, boxes = stated(texts)
    (centre,) = _possible(field, boxes[:1], texts)
    allowed = Allowed(0, 10 if how == "cv" else _facts(field)["range"][1])
    (spread,) = numbers(boxes[1:], allowed, texts.get("mark", ""))
    if spread == 0:
        return centre
    if how == "cv" and spread > 3:
        raise UnreadError(f"has a CV of {spread:g}. Write a percentage with its sign, as in 25%.")
    family = {"dist": family_for(*_facts(field)["range"])} | _family(like)
    is_median = family["dist"] == "lognormal" and how == "cv" and "mean" not in like
    return family | {"median" if is_median else "mean": centre, how: spread}


def _family(prior: dict[str, Any]) -> dict[str, Any]:
    return {key: prior[key] for key in ("dist", "lower", "upper") if key in prior}


def _as_written(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError) as error:
        raise UnreadError("is not written as a prior is in an assessment file.") from error


def as_text(value: Any) -> str:
    """A number has no spelling that could be taken for thousands."""
    if isinstance(value, float):
        text = f"{value:.15g}"
        return f"{text}0" if may_be_thousands(text) else text
    return "" if value is None else value if isinstance(value, str) else inline(value)
