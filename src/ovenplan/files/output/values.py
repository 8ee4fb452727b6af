"""What a written table's cells hold."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from datetime import date
from fractions import Fraction
from typing import Any, TypeAlias, TypeVar

from ovenplan.files.json_text import ENDLESS_PLACES
from ovenplan.model.numbers import Number, show

Value: TypeAlias = str | Number | date | None
ROWS_AT_ONCE = 5000
_Cell = TypeVar("_Cell", bound=Value)
_Made = TypeVar("_Made")
_PLAIN = {str, int, type(None)}


def as_text(value: Value) -> str:
    """A value as a text file has it."""
    if type(value) is int:
        return str(value)
    if value is None or isinstance(value, str):
        return value or ""
    return value.isoformat() if isinstance(value, date) else show(value, ENDLESS_PLACES)


def converted(column: Sequence[_Cell], convert: Callable[[_Cell], _Made]) -> list[_Made]:
    """Each cell converted. A plan's columns repeat themselves, so the work is done once for each value."""
    keys: Sequence[Hashable] = column
    if not _PLAIN.issuperset(map(type, column)):
        # A fraction is slow to hash, and two dates may be equal but an hour apart, across a clock change.
        cells: Sequence[Any] = column
        keys = [
            cell.as_integer_ratio()
            if type(cell) is Fraction
            else cell
            if type(cell) in _PLAIN
            else (id(cell),)
            for cell in cells
        ]
    made = {key: convert(cell) for key, cell in dict(zip(keys, column, strict=True)).items()}
    return [*map(made.__getitem__, keys)]
