"""The base of every part of the file, which words pydantic's errors for an assessor."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from bayesdolphin.basics.errors import as_percentage, suggestion
from bayesdolphin.basics.faults import Words

_EXPECTED = {
    "model_type": "a table of keys",
    "dict_type": "a table of keys",
    "list_type": "a list, in square brackets",
    "bool_type": "true or false",
    "int_type": "a whole number",
    "float_type": "a number",
    "finite_number": "a finite number",
    "string_type": "text, in quotes",
    "greater_than": "above {gt:g}",
    "greater_than_equal": "at least {ge:,.10g}",
    "less_than": "below {lt:g}",
    "less_than_equal": "at most {le:,.10g}",
    "literal_error": "{expected}",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
}


class Section(BaseModel):
    """A table of the file. Each error's message completes a sentence that starts with its key."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        strict=True,
        allow_inf_nan=False,
        validate_default=True,
        defer_build=True,
    )

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Sets of keys of which at most one may be given."""

    def __setstate__(self, state: dict[Any, Any]) -> None:
        """A worker has validated nothing, so the class may not yet be built."""
        type(self).model_rebuild()
        super().__setstate__(state)

    @model_validator(mode="wrap")
    @classmethod
    def _in_plain_words(cls, given: Any, validate: Callable[[Any], Self]) -> Self:
        faults: list[tuple[tuple[int | str, ...], str]] = []
        for keys in cls.alternatives if isinstance(given, Mapping) else ():
            if len(both := [key for key in keys if key in given]) > 1:
                faults.append(((), f"gives {' and '.join(both)}, but takes only one of them."))
        try:
            section = validate(given)
        except ValidationError as error:
            known = [field.alias or name for name, field in cls.model_fields.items()]
            faults += [(each["loc"], worded(each, known)) for each in error.errors()]
        if faults:
            raise ValidationError.from_exception_data(
                cls.__name__,
                [
                    InitErrorDetails(
                        type=PydanticCustomError("worded", "{text}", {"text": text}),
                        loc=location,
                        input=given,
                    )
                    for location, text in faults
                ],
            )
        return section


def described(words: str, is_usual: bool = False) -> Any:
    """A key's help, for editors and the app. The app shows a usual key even before it is set."""
    return Field(description=words, json_schema_extra={"x-usual": True} if is_usual else None)


def worded(error: ErrorDetails, keys: Iterable[str] = ()) -> str:
    """The rest of the sentence about a key. `keys` are those that its section knows."""
    kind, context = error["type"], error.get("ctx", {})
    if kind == "worded":
        return context["text"]
    if kind == "value_error":
        return context["error"].args[0]
    if kind == "missing":
        return Words("is missing.", kind="missing")
    if kind == "extra_forbidden":
        return f"is not a known key. {suggestion(str(error['loc'][-1]), keys)}"
    if kind in _EXPECTED:
        highest = context.get("le", context.get("lt"))
        is_a_rate = any(str(key).endswith(("rate", "rmax")) for key in error["loc"][-1:])
        mend = as_percentage(error["input"], highest, is_a_rate) if highest else ""
        return f"is {shown(error['input'])}, but must be {_EXPECTED[kind].format(**context)}.{mend}"
    return f"is {shown(error['input'])}: {error['msg']}."


def shown(value: object) -> str:
    """A value much as the user typed it, cut short if long."""
    text = json.dumps(value, default=str, ensure_ascii=False)
    return text if len(text) <= 60 else text[:57] + "..."


def dotted(location: Iterable[int | str]) -> str:
    """A place in the file as a TOML key, with list items counted from 1."""
    key = ""
    for part in location:
        if isinstance(part, int):
            key += f"[{part + 1}]"
        else:
            key += "." + (part if re.fullmatch(r"[\w-]+", part) else shown(part))
    return key.lstrip(".")
