"""One grid as a table: its header, and the rows under it that count."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice

from ovenplan.files.cells.numerals import marks_shown
from ovenplan.files.contents.grid import Cell, Grid, text_of
from ovenplan.files.errors import Findings, Place
from ovenplan.files.tables.child_rows import with_parents_cells
from ovenplan.files.tables.data_rows import data_rows
from ovenplan.files.tables.filters import RowFilter
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.header_row import HeaderRow
from ovenplan.files.tables.headers import Header, find_header, headers_named, meaning_named, recognise
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import TABLES
from ovenplan.model.words import counted

_SPACES = " \t\r\n\u00a0\u2007\u2009\u202f\u3000\u200b\ufeff"
_OF_TABLE = re.compile(rf"({'|'.join(TABLES)}):(.+)")
_SAMPLED = 300


def given_columns(options: ReadOptions, role: str) -> dict[str, str]:
    """The user's meanings for the headers of one table: "ovens:Max" is of the ovens, "Soak" of the jobs."""
    given = {}
    for name, meaning in options.columns.items():
        match = _OF_TABLE.fullmatch(name)
        if (match[1] if match else "jobs") == role:
            given[match[2] if match else name] = meaning_named(meaning, role)
    return given


def named_headers(options: ReadOptions, role: str) -> dict[str, str]:
    """Every header that the options name, by which the header row is known, with any meaning."""
    others = (*options.where, *options.skip, *(name for pair in options.on for name in pair))
    return dict.fromkeys(others if role == "jobs" else (), "") | given_columns(options, role)


class Layout:
    """A look-up has `earlier` tables. Once it is joined, its rows stand in line with the list's."""

    def __init__(
        self,
        grid: Grid,
        role: str,
        options: ReadOptions,
        findings: Findings,
        earlier: Sequence[Layout] = (),
        avoided: Collection[str] = (),
        limited: Collection[str] = (),
    ) -> None:
        self.grid, self.role, self.limited = grid, role, limited
        before = [header for layout in earlier for header in layout.headers if header.text]
        named = [*named_headers(options, role), *(header.text for header in before)]
        self.header_index = find_header(grid.rows, role, named)[0]
        texts = [" ".join(text_of(cell).split()) for cell in grid.rows[self.header_index]]
        self.headers: list[Header] = [
            replace(recognise(text, role), index=at) for at, text in enumerate(texts)
        ]
        self.filters = [
            RowFilter(header, values, keeps=keeps)
            for keeps, filters in ((True, options.where), (False, options.skip))
            for name, values in (filters.items() if role == "jobs" else ())
            if not headers_named(before, name)
            for header in headers_named(self.headers, name)[:1]
        ]
        if self.filters and not earlier:
            filtered = [row_filter.header for row_filter in self.filters]
            self.grid = grid = with_parents_cells(grid, self.header_index + 1, self.headers, filtered)
        self.header_row = HeaderRow(grid, self.header_index, self.headers, role, self._sample, findings)
        self.header_row.settle(given_columns(options, role), avoided, before, limited)
        first = self.header_row.last_index + 1
        if earlier:  # Only the rows that the list asks for are judged.
            numbers = [n for n, row in enumerate(grid.rows[first:], first + 1) if any(c != "" for c in row)]
        else:
            numbers = data_rows(grid, self.header_index, first, self.headers, role, findings)
        numbers = [number for number in numbers if number not in grid.left_out]
        self.all_numbers = self.numbers = numbers  # Counted from 1; 0 where a look-up has no row.
        self.rows: list[Sequence[Cell]] = [grid.rows[number - 1] for number in numbers]
        self._cells: dict[int, list[Cell]] = {}
        for row_filter in self.filters:
            # A row that the user has added is wanted, whatever it says under the filter's header.
            exported = self.rows[: bisect_right(self.numbers, len(grid.rows) - grid.added)]
            row_filter.report(exported, self.place(row_filter.header), findings)
            self.keep(at for at, row in enumerate(self.rows) if at >= len(exported) or row_filter.passes(row))
        if options.skip_hidden and role == "jobs" and not earlier and (hidden := self.hidden()):
            findings.note(f"--skip-hidden leaves out {counted(len(hidden), 'row')}.")
            self.keep(at for at, number in enumerate(self.numbers) if number - 1 not in grid.hidden_rows)

    def keep(self, positions: Iterable[int]) -> None:
        """Keep only these of the rows."""
        kept = [*positions]
        self.line_up([self.numbers[at] for at in kept], [self.rows[at] for at in kept])

    def line_up(self, numbers: list[int], rows: list[Sequence[Cell]]) -> None:
        self.numbers, self.rows, self._cells = numbers, rows, {}

    def hidden(self) -> list[int]:
        """The numbers of the rows that count, though the workbook hides them."""
        return sorted({index + 1 for index in self.grid.hidden_rows}.intersection(self.numbers))

    def place(self, header: Header | None = None, row: int | None = None) -> Place:
        column = (header.index + 1, header.text) if header else (None, None)
        return Place(self.grid.file, self.grid.sheet, row, *column)

    def raw(self, index: int) -> list[Cell]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def cells(self, index: int) -> list[Cell]:
        """A column without stray spaces."""
        if index not in self._cells:
            raw = self.raw(index)
            self._cells[index] = [cell.strip(_SPACES).strip() if type(cell) is str else cell for cell in raw]
        return self._cells[index]

    def columns(self) -> list[Header]:
        """The headers, and one for each filled column that has none."""
        width = max(map(len, self.rows), default=0)
        every = [*self.headers, *(Header(index, "") for index in range(len(self.headers), width))]
        return [h for h in every if h.text or h.meaning or any(cell != "" for cell in self.cells(h.index))]

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that the table's figures show."""
        figures = [h.index for h in self.headers if h.meaning and TABLES[self.role][h.meaning].kind != "text"]
        figures += self.header_row.limited
        unused = (self.grid.rows[number - 1] for number in set(self.all_numbers).difference(self.numbers))
        return _marks_in({cell for index in figures for cell in self.cells(index)}) or _marks_in(
            {row[index] for row in unused for index in figures if index < len(row)}
        )

    def _sample(self, index: int) -> list[Cell]:
        rows = islice(self.grid.rows, self.header_row.last_index + 1, len(self.grid.rows) - self.grid.added)
        kept = (row for row in rows if index < len(row) and all(f.passes(row) for f in self.filters))
        cells = (cell.strip() if isinstance(cell := row[index], str) else cell for row in kept)
        header = self.grid.rows[self.header_index][index]
        return [*islice((cell for cell in cells if not is_nothing(cell) and cell != header), _SAMPLED)]


def _marks_in(cells: Iterable[Cell]) -> set[str]:
    texts = (cell for cell in cells if isinstance(cell, str))
    undated = (text for text in texts if not re.search(r"[:/]|\d-|\d\.\d\d?\.|, ", text))
    return {mark for text in undated for mark in marks_shown(text)}
