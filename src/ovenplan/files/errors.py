"""Everything that is wrong with a file, or open about it, gathered into one error."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields

from ovenplan.files.reading import Table
from ovenplan.model import InputError
from ovenplan.model.words import visible

_MOST_LISTED = 200
_LONGEST_QUOTE = 60
_EXAMPLES = 3
_QUOTE = re.compile(r'"[^"]*"')
_PARTICULARS = re.compile(r'^".*"(?= (?:is|has|must|names|could|does|comes) )|"[^"]*"|\d+')


def quoted(text: str) -> str:
    """Quote a user's text for a message: on one line, harmless to a terminal, and not too long."""
    short = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return '"' + "".join(char if char.isprintable() else repr(char)[1:-1] for char in short) + '"'


def flag(option: str, value: str) -> str:
    """An option for the user to copy, which is therefore never cut short."""
    return f'--{option} "{visible(value)}"'


@dataclass(frozen=True, slots=True)
class Place:
    """A file, or a sheet, row, column or cell in it. Rows and columns count from 1."""

    file: str
    sheet: str | None = None
    row: int | None = None
    column: int | None = None
    header: str | None = None

    def __str__(self) -> str:
        parts = [self.file]
        if self.sheet is not None:
            parts.append(f"sheet {quoted(self.sheet)}")
        if self.row is not None:
            parts.append(f"row {self.row}")
        if self.column is not None:
            parts.append(f"column {quoted(self.header) if self.header else self.column}")
        return ", ".join(parts)


@dataclass(frozen=True, slots=True)
class BadCell:
    """Something that must be put right in the file."""

    place: Place
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


@dataclass(frozen=True, slots=True)
class Choice:
    """One answer to a question: the field of `ReadOptions` to set, and its value."""

    label: str
    option: str
    value: str | bool | Mapping[str, str] = field(hash=False)

    @property
    def flag(self) -> str:
        """The same answer for the command line."""
        if isinstance(self.value, bool):
            return "--dayfirst" if self.value else "--monthfirst"
        if isinstance(self.value, str):
            plain = self.value.replace("-", "").replace("_", "").isalnum()
            return f"--{self.option} {self.value if plain else quoted(self.value)}"
        name = "column" if self.option == "columns" else self.option
        return " ".join(flag(name, f"{header}={value}") for header, value in self.value.items())


@dataclass(frozen=True, slots=True)
class Question:
    """Something that an option settles. Without `choices`, the option takes a value of the user's own."""

    place: Place
    text: str
    option: str
    choices: tuple[Choice, ...] = ()

    def __str__(self) -> str:
        flags = [choice.flag for choice in self.choices] or [f"--{self.option}"]
        listed = f"{', '.join(flags[:-1])} or {flags[-1]}" if len(flags) > 1 else flags[0]
        return f"{self.place}: {self.text} Add {listed}."


class ReadError(InputError):
    """All the bad `cells` and open `questions` of an input, and its `tables` as far as they were read."""

    def __init__(
        self, cells: Iterable[BadCell] = (), questions: Iterable[Question] = (), tables: Iterable[Table] = ()
    ) -> None:
        self.cells, self.questions, self.tables = tuple(cells), tuple(questions), tuple(tables)
        causes = _by_cause(self.cells)
        lines = [*map(str, self.questions), *map(_one_message, causes[:_MOST_LISTED])]
        if rest := sum(map(len, causes[_MOST_LISTED:])):
            lines.append(f"… and {rest:,} more bad cells.")
        super().__init__("\n".join(lines))

    def __reduce__(self) -> tuple[type[ReadError], tuple[object, ...]]:
        return ReadError, (self.cells, self.questions, self.tables)


def _by_cause(cells: Iterable[BadCell]) -> list[list[BadCell]]:
    """Rows share a cause if, in one column, their messages differ only in what they quote or count."""
    causes: dict[object, list[BadCell]] = {}
    for cell in cells:
        place = cell.place
        cause = place.file, place.sheet, place.column, _PARTICULARS.sub("", cell.message)
        causes.setdefault(cause if place.row else cell, []).append(cell)
    return [*causes.values()]


def _one_message(cells: Sequence[BadCell]) -> str:
    rows = {cell.place.row: cell for cell in cells}
    if len(rows) == 1:
        return "\n".join(map(str, cells))
    values: dict[str, BadCell] = {}
    for cell in rows.values():
        values.setdefault(found[0] if (found := _QUOTE.search(cell.message)) else "", cell)
    if len(values) > 1:  # Other values tell more than other rows with the same.
        examples = [f"row {cell.place.row} ({value})" for value, cell in [*values.items()][1 : _EXAMPLES + 1]]
    else:
        examples = [f"row {row}" for row in [*rows][1 : _EXAMPLES + 1]]
    more = len(rows) - 1 - len(examples)
    rest = f" and {more:,} more: {len(rows):,} rows in all" if more else ""
    return f"{cells[0]} Likewise {', '.join(examples)}{rest}."


@dataclass(slots=True)
class Findings:
    """What reading has turned up so far."""

    cells: list[BadCell] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    starts_now: bool = False

    def bad(self, place: Place, message: str) -> None:
        self.cells.append(BadCell(place, message))

    def ask(self, place: Place, text: str, option: str, choices: Iterable[Choice] = ()) -> None:
        """Ask about each option once, but about each column separately."""
        topic = f"{place}{text}" if option in ("columns", "on") else option
        self.questions.setdefault(topic, Question(place, text, option, tuple(choices)))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, topic: str, text: str) -> None:
        """Say, once for each topic, what may make the plan wrong.

        The topic is a header or a few words, the same from day to day: `--accept TOPIC` settles the warning.
        """
        self.warnings.setdefault(topic, text)

    def copy(self) -> Findings:
        return Findings(
            [*self.cells],
            {**self.questions},
            [*self.notes],
            {**self.warnings},
            [*self.tables],
            self.starts_now,
        )

    def take(self, other: Findings) -> None:
        """Go on from a copy, which holds all of these findings and more."""
        for entry in fields(self):
            setattr(self, entry.name, getattr(other, entry.name))

    def error(self) -> ReadError:
        sheets = list(dict.fromkeys((cell.place.file, cell.place.sheet) for cell in self.cells))

        def position(cell: BadCell) -> tuple[int, int, int]:
            place = cell.place
            return sheets.index((place.file, place.sheet)), place.row or 0, place.column or 0

        return ReadError(
            sorted(dict.fromkeys(self.cells), key=position), self.questions.values(), self.tables
        )

    def stop_if_any(self) -> None:
        if self.cells or self.questions:
            raise self.error()
