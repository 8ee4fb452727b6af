"""The options that say how to read a file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from ovenplan.files.cells.durations import clock_unit
from ovenplan.files.errors import Choice
from ovenplan.files.grids.sources import Source
from ovenplan.model import InputError
from ovenplan.model.numbers import NumberLike

_CHOICES = {
    "dayfirst": (True, False),
    "split": (True, False),
    "decimal": ("point", "comma"),
    "priority": ("1-highest", "1-lowest"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """What a file does not say itself. An option wins over the same setting in the file."""

    capacity: NumberLike | None = None
    """The capacity of every oven, also of those that the file lists."""
    ovens: int | None = None
    """Makes ovens "1" to "N". Of listed ovens it keeps the first N, or adds copies of the last."""
    plant: Source | None = None
    """A workbook, a folder or a CSV file with the plant's tables, if they are not with the jobs."""
    start: datetime | NumberLike | None = None
    """When the plan starts: a date and time or "now" for a list with dates, otherwise a number."""
    unit: str | None = None
    """The unit of bare durations: "s", "min", "h" or "d"."""
    dayfirst: bool | None = None
    """True reads 03/04/2027 as 3 April, and False as 4 March."""
    timezone: str | None = None
    """The zone of the dates, such as "Europe/Berlin"."""
    decimal: str | None = None
    """The decimal mark: "point" or "comma"."""
    encoding: str | None = None
    """The encoding of a text file, such as "cp1252"."""
    sheet: str | None = None
    """The sheet that holds the job list."""
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The meaning of a header, such as {"Soak": "duration", "Weight (kg)": "size", "Notes": "ignore"}."""
    priority: str | None = None
    """Which way a priority column runs: "1-highest" or "1-lowest"."""
    split: bool = False
    """Whether any order may be split over batches, unless its own row says no."""
    corrections: Mapping[tuple[str | None, int, int], str] = field(default_factory=dict, hash=False)
    """Text to read in place of the cell at (sheet, row, column), counted as in a `Place`."""

    def __post_init__(self) -> None:
        put = object.__setattr__
        if self.unit is not None:
            put(self, "unit", clock_unit(self.unit))
        if self.decimal in (".", ","):
            put(self, "decimal", "point" if self.decimal == "." else "comma")
        for name, allowed in _CHOICES.items():
            if (value := getattr(self, name)) is not None and value not in allowed:
                raise InputError(f"The option {name} is {value!r}, but takes {allowed[0]} or {allowed[1]}.")
        for name in "timezone", "encoding", "sheet":
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"The option {name} is {value!r}, but takes text.")
        if not isinstance(self.columns, Mapping):
            raise InputError('The option columns maps headers to meanings, such as {"Soak": "duration"}.')

    def answered(self, choice: Choice) -> ReadOptions:
        """These options, with one more question settled."""
        value: Any = {**self.columns, **choice.value} if isinstance(choice.value, Mapping) else choice.value
        return replace(self, **{choice.option: value})
