"""The options that say how to read a file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from ovenplan.files.cells.durations import clock_unit
from ovenplan.files.contents.grid import text_of
from ovenplan.files.errors import Choice, quoted
from ovenplan.files.grids.frames import is_frame
from ovenplan.files.grids.sources import Source
from ovenplan.files.tables.edits import Edits
from ovenplan.files.tables.headers import meaning_named
from ovenplan.files.tables.option_text import filters_in, pairs_in
from ovenplan.files.tables.schema import MEANINGS, key_of
from ovenplan.model import InputError
from ovenplan.model.names import names_of
from ovenplan.model.numbers import NumberLike

_CHOICES = {
    "dayfirst": (True, False),
    "split": (True, False),
    "may_wait": (True, False),
    "skip_hidden": (True, False),
    "decimal": ("point", "comma"),
    "priority": ("1-highest", "1-lowest"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """What a file does not say itself. An option wins over the same setting in the file.

    `columns`, `where`, `skip`, `set` and `on` each take a mapping, the command's text, or a list of such.
    """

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
    may_wait: bool = False
    """Whether any order may be left out of the plan, unless its own row says no."""
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    """Keeps only the rows with one of these values under each header: {"Work centre": ["HT-1", "HT-2"]}."""
    skip: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    """Leaves out the rows with any of these values: {"Status": ["done", "cancelled"]}."""
    skip_hidden: bool = False
    """Whether the rows that a workbook hides in the job list are left out."""
    set: Mapping[str, str] = field(default_factory=dict, hash=False)
    """The value where the column with that meaning is absent or empty: {"duration": "48h"}."""
    lookup: tuple[Source, ...] = field(default=(), hash=False)
    """Tables to join to the list, in order. "book.xlsx#Parts" is a sheet; "#Parts" is one that is at hand."""
    on: tuple[tuple[str, str], ...] = ()
    """The list's header and the look-up's, where they differ: {"Part": "Item number"}."""
    accept: tuple[str, ...] = ()
    """The topics of warnings that are settled: each warning names its own."""
    edits: tuple[Edits, ...] = field(default=(), repr=False)
    """Internal: what was changed on the page, in the list and its look-ups."""

    def __post_init__(self) -> None:
        put = object.__setattr__
        fixed = {_settable(name): _typed(value) for name, value in pairs_in(self.set, "set")}
        if unit := fixed.pop("unit", None):  # Where no column gives a unit, that is the option's job.
            put(self, "unit", self.unit or unit)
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
        put(self, "columns", {header: str(meaning) for header, meaning in pairs_in(self.columns, "column")})
        put(self, "where", filters_in(self.where, "where"))
        put(self, "skip", filters_in(self.skip, "skip"))
        put(self, "set", fixed)
        put(self, "on", tuple((ours, str(theirs)) for ours, theirs in pairs_in(self.on, "on")))
        put(self, "accept", names_of(self.accept or (), "The option accept"))
        put(self, "lookup", _sources(self.lookup))

    def answered(self, choice: Choice) -> ReadOptions:
        """These options, with one more question settled."""
        value: Any = choice.value
        if isinstance(value, Mapping):
            value = [*pairs_in(getattr(self, choice.option), choice.option), *value.items()]
        return replace(self, **{choice.option: value})


def _settable(name: str) -> str:
    meanings = {key_of(meaning): meaning for meaning in MEANINGS if meaning != "job"}
    if (key := key_of(meaning_named(name, "jobs"))) not in meanings:
        raise InputError(
            f"--set cannot give {quoted(name)}. Write MEANING=VALUE, where the meanings are "
            f"{', '.join(meanings.values())}."
        )
    return meanings[key]


def _typed(value: Any) -> str:
    return ", ".join(map(text_of, value)) if isinstance(value, list | tuple) else text_of(value).strip()


def _sources(given: Any) -> tuple[Source, ...]:
    is_several = (
        isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping) and not is_frame(given)
    )
    return tuple(given) if is_several else () if given is None else (given,)
