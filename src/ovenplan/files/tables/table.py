"""A grid as a table: its header, the rows that hold data, and its columns cell by cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, TypeVar

from ovenplan.files.cells.numerals import marks_shown
from ovenplan.files.errors import Choice, Findings, Place, quoted
from ovenplan.files.grids.grid import Cell, Grid, Unreadable, Unsettled, text_of
from ovenplan.files.grids.xlsx_markup import ERROR_VALUE, NO_RESULT
from ovenplan.files.options import ReadOptions
from ovenplan.files.reading import Column, Table
from ovenplan.files.tables.data_rows import data_rows
from ovenplan.files.tables.headers import Header, HeaderRow, find_header
from ovenplan.files.tables.schema import TABLES

_Value = TypeVar("_Value")
_NOTHING = frozenset(("-", "–", "—", "--", "n/a", "na", "none", "null", "nan", "nat"))
_SPACES = " \t\r\n\u00a0\u2007\u2009\u202f\u3000\u200b\ufeff"
_OF_TABLE = re.compile(rf"({'|'.join(TABLES)}):(.+)")


def given_columns(options: ReadOptions, role: str) -> dict[str, str]:
    """The user's meanings for the headers of one table: "ovens:Max" is of the ovens, "Soak" of the jobs."""
    given = {}
    for name, meaning in options.columns.items():
        match = _OF_TABLE.fullmatch(str(name))
        if (match[1] if match else "jobs") == role:
            given[match[2] if match else name] = meaning
    return given


class Sheet:
    """One table. Whatever is wrong with it goes to `findings`, so that all is reported at once."""

    def __init__(self, grid: Grid, role: str, options: ReadOptions, findings: Findings) -> None:
        self.grid, self.role, self.options, self.findings = grid, role, options, findings
        given = given_columns(options, role)
        self._header_index = find_header(grid.rows, role, given)[0]
        self.header_row = HeaderRow(grid, self._header_index, role, given, findings)
        self.headers = {header.meaning: header for header in self.header_row.headers if header.meaning}
        self.details: dict[str, str] = {}
        self._cells: dict[int, list[Cell]] = {}
        self._doubt: str | None = None
        self.row_numbers = data_rows(
            grid, self._header_index, self.header_row.last_index + 1, self.headers, role, findings
        )
        self._rows = [grid.rows[number - 1] for number in self.row_numbers]
        for meaning, field in TABLES[role].items():
            if field.required and self._rows:
                self.header_row.need(meaning)

    def __len__(self) -> int:
        return len(self._rows)

    def table(self) -> Table:
        """The account of this table for the user."""
        columns = tuple(
            Column(
                header.index + 1,
                self._name(header),
                header.meaning,
                self.details.get(header.meaning or "", ""),
            )
            for header in self._all_headers
        )
        return Table(
            self.role, self.grid.file, self.grid.sheet, self._header_index + 1, columns, self.grid.rows
        )

    def place(self, meaning: str | None = None, position: int | None = None) -> Place:
        """The place of the table, of a column, of a data row (from 0) or of a cell."""
        header, row = (
            self.headers.get(meaning or ""),
            None if position is None else self.row_numbers[position],
        )
        column = (header.index + 1, header.text) if header else (None, None)
        return Place(self.grid.file, self.grid.sheet, row, *column)

    def bad(self, meaning: str, position: int, words: str) -> None:
        """Report a cell; the words follow its text."""
        text = text_of(self.cells(meaning)[position])
        self.findings.bad(self.place(meaning, position), f"{quoted(text) if text else 'The cell'} {words}")

    def cells(self, meaning: str) -> list[Cell]:
        """A column without stray spaces; all empty if there is no such column."""
        header = self.headers.get(meaning)
        return self._column(header.index) if header else [""] * len(self)

    def raw(self, meaning: str) -> list[Cell]:
        """A column just as it stands."""
        header = self.headers.get(meaning)
        return self._raw(header.index) if header else [""] * len(self)

    def first_place(self, meaning: str, cell: Cell) -> Place:
        return self.place(meaning, self.cells(meaning).index(cell))

    def values(
        self, meaning: str, parse: Callable[[Cell], _Value], *, required: bool = False
    ) -> list[_Value | None]:
        """A column, with each distinct cell parsed once. None stands for an empty cell, or a bad one."""
        if meaning not in self.headers:
            return [None] * len(self)
        cells, is_text = self.cells(meaning), TABLES[self.role][meaning].kind == "text"
        parsed: dict[Cell, Any] = dict.fromkeys(cells)
        faults: dict[Cell, str] = {}
        for cell in parsed:
            if cell == "" or (not is_text and is_nothing(cell)):
                if required:
                    faults[cell] = f"is {'no value' if cell else 'empty'}, but the {meaning} is needed."
                elif cell and str(cell).strip("-–—"):
                    self.findings.note(f"{self.place(meaning)}: {quoted(str(cell))} was read as empty.")
                continue
            try:
                _refuse_error_value(cell)
                parsed[cell] = parse(cell)
            except Unreadable as error:
                faults[cell] = str(error)
            except Unsettled:
                if self._doubt is not None:
                    self._ask_decimal(self._doubt, meaning, cell)
        for position, cell in enumerate(cells if faults else ()):
            if cell in faults:
                self.bad(meaning, position, faults[cell])
        return [parsed[cell] for cell in cells]

    def texts(self, meaning: str, *, required: bool = False) -> list[str | None]:
        """A column of names."""
        return self.values(meaning, text_of, required=required)

    def others(self) -> Iterator[tuple[str, list[Cell]]]:
        """The columns without a meaning, each under a name of its own."""
        seen: set[str] = set()
        for header in self._all_headers:
            if not header.meaning:
                name = self._name(header)
                name = f"{name} (column {header.index + 1})" if name in seen else name
                seen.add(name)
                yield name, self._column(header.index)

    def mark_for(self, numeral: str) -> str:
        """The decimal mark in a numeral such as 1,234: from the option, or from the table's other numbers."""
        if self.options.decimal:
            return "." if self.options.decimal == "point" else ","
        if len(self._marks) == 1:
            return next(iter(self._marks))
        is_plain = self.grid.delimiter != ";" and all(
            h.text == meaning for meaning, h in self.headers.items()
        )
        if not self._marks and "." in numeral and (self.grid.delimiter == "," or is_plain):
            return "."
        self._doubt = numeral
        raise Unsettled

    def _ask_decimal(self, numeral: str, meaning: str, cell: Cell) -> None:
        self._doubt = None
        if "decimal" not in self.findings.questions:
            small, large = numeral.replace(",", ".").rstrip("0").rstrip("."), re.sub("[.,]", "", numeral)
            point, comma = (small, large) if "." in numeral else (large, small)
            choices = [
                Choice(f"{numeral} is {point}: the decimal mark is a point", "decimal", "point"),
                Choice(f"{numeral} is {comma}: the decimal mark is a comma", "decimal", "comma"),
            ]
            words = f"{numeral} could be {point} or {comma}."
            self.findings.ask(self.first_place(meaning, cell), words, "decimal", choices)

    @cached_property
    def _marks(self) -> set[str]:
        marks: set[str] = set()
        for meaning in self.headers:
            if TABLES[self.role][meaning].kind != "text":
                for cell in set(self.cells(meaning)):
                    if isinstance(cell, str) and not re.search(r"[:/]|\d-|\d\.\d\d?\.|, ", cell):  # No date.
                        marks |= marks_shown(cell)
        return marks

    @cached_property
    def _all_headers(self) -> list[Header]:
        named = self.header_row.headers
        width = max(map(len, self._rows), default=0)
        every = [*named, *(Header(index, "") for index in range(len(named), width))]
        return [h for h in every if h.text or h.meaning or any(cell != "" for cell in self._column(h.index))]

    def _raw(self, index: int) -> list[Cell]:
        return [row[index] if index < len(row) else "" for row in self._rows]

    def _column(self, index: int) -> list[Cell]:
        if index not in self._cells:
            raw = self._raw(index)
            self._cells[index] = [cell.strip(_SPACES).strip() if type(cell) is str else cell for cell in raw]
        return self._cells[index]

    @staticmethod
    def _name(header: Header) -> str:
        return header.text or f"Column {header.index + 1}"


def is_nothing(cell: Cell) -> bool:
    """Whether a cell is empty, or says so."""
    return isinstance(cell, str) and (not cell or cell.lower() in _NOTHING)


def _refuse_error_value(cell: Cell) -> None:
    if isinstance(cell, str) and cell[0] == "#" and ERROR_VALUE.fullmatch(cell):
        if cell == NO_RESULT:
            raise Unreadable(
                "stands for a formula with no saved result. Open the workbook and save it again."
            )
        raise Unreadable("is a spreadsheet's error value.")
