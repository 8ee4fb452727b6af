"""What a written table's cells hold."""

from __future__ import annotations

from datetime import date
from fractions import Fraction
from typing import TypeAlias

from ovenplan.files.json_text import ENDLESS_PLACES
from ovenplan.model.numbers import Number, show

Value: TypeAlias = str | Number | date | None


def as_text(value: Value) -> str:
    """A value as a text file has it."""
    if isinstance(value, date):
        return value.isoformat()
    return show(value, ENDLESS_PLACES) if isinstance(value, int | Fraction) else value or ""
