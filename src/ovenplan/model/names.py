"""Names of jobs, ovens and recipes: always text, never empty."""

from __future__ import annotations

import numbers
from collections.abc import Iterable

from ovenplan.model.errors import InputError


def name_of(value: object, what: str) -> str:
    """Return the name as text; a whole number is accepted and written out."""
    if isinstance(value, str) and value.strip():
        return value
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
