"""Names of jobs, ovens and recipes: always text, never empty."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable

from ovenplan.model.errors import InputError

_HALF_CHARACTER = re.compile(r"[\ud800-\udfff]")


def text_of(value: object, what: str) -> str:
    """Return the value as text that any file can hold."""
    text = str(value)
    if not text.isascii() and _HALF_CHARACTER.search(text):
        raise InputError(f"{what}: {text!a} holds half of a Unicode character.")
    return text


def name_of(value: object, what: str) -> str:
    """Return the name as text; a whole number is accepted and written out."""
    if isinstance(value, str) and value.strip():
        return text_of(value, what)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return str(value)
    raise InputError(f"{what}: {value!r} is not a name. Give some text.")


def names_of(values: object, what: str) -> tuple[str, ...]:
    """Return several names; one name alone counts as a list of one."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        return (name_of(values, what),)
    return tuple(name_of(value, what) for value in values)


def listing(names: Iterable[str], most: int = 8) -> str:
    """Quote names for a message, cutting a long list short."""
    every = list(names)
    shown = ", ".join(f'"{name}"' for name in every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most} more"
