"""One of the plant's tables as text to edit, and the edited text as a sheet again."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ovenplan import files
from ovenplan.files.contents.grid import Cell, Grid, text_of, typed_text
from ovenplan.files.errors import Findings
from ovenplan.files.tables.headers import recognise
from ovenplan.files.tables.layout import Layout, given_columns
from ovenplan.files.tables.roles import role_of
from ovenplan.files.tables.schema import TABLES
from ovenplan.model import InputError
from ovenplan.web.plant.guide import GUIDES, usual_columns

# Left as text are what a number would show otherwise (1.50), and what the reader has to ask about (1.125).
_PLAIN_DECIMAL = re.compile(r"(?![1-9]\d{0,2}\.\d{3}$)(?:0|[1-9]\d{0,8})\.\d{0,3}[1-9]", re.ASCII)


class Column(NamedTuple):
    header: str
    meaning: str | None
    position: int | None
    """In the sheet, from 0. None for a usual column that the sheet lacks."""


class EditableTable:
    """All cells under a sheet's header, with room for the usual columns that it lacks."""

    def __init__(self, role: str, grid: Grid | None, options: files.ReadOptions) -> None:
        self.role, self.grid, self._options = role, grid, options
        self.header_index, self.columns = 0, list[Column]()
        self._body: list[list[Cell]] = []
        if grid:
            layout = Layout(grid, role, options, Findings())
            self.header_index, self._body = layout.header_index, grid.rows[layout.header_index + 1 :]
            filled = (at for row in grid.rows[self.header_index :] for at, c in enumerate(row) if c != "")
            headers = {header.index: header for header in layout.headers}
            self.columns = [
                Column(headers[at].text, headers[at].meaning, at) if at in headers else Column("", None, at)
                for at in range(max(filled, default=-1) + 1)
            ]
        self._add_usual_columns()

    def _add_usual_columns(self) -> None:
        """Each goes after its usual neighbour, so that it stays in its place once it is filled in."""
        is_counted = any(name.startswith("#") for name in given_columns(self._options, self.role))
        at = 0
        for meaning, usual in usual_columns(self.role).items():
            found = (
                n for n, c in enumerate(self.columns) if meaning == c.meaning or usual.header == c.header
            )
            if (own := next(found, None)) is None:
                own = len(self.columns) if is_counted else at
                self.columns.insert(own, Column(usual.header, meaning, None))
            at = own + 1

    def rows(self) -> list[list[str]]:
        return _without_empty_end(
            [[self._text(_cell(row, column), column) for column in self.columns] for row in self._body]
        )

    def names(self, meaning: str) -> list[str]:
        """What stands in a column, each once."""
        columns = [column for column in self.columns if column.meaning == meaning]
        texts = (text_of(_cell(row, column)).strip() for column in columns for row in self._body)
        return [*filter(None, dict.fromkeys(texts))]

    def edited(self, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> Grid:
        """The sheet with this text. A cell whose text is the same keeps its type and number format."""
        title = GUIDES[self.role].title
        if long := next((n for n, row in enumerate(rows, 1) if len(row) > len(headers)), None):
            raise InputError(f"{title}: row {long} has more cells than there are headers.")
        texts = _without_empty_end([[*row, *[""] * (len(headers) - len(row))] for row in rows])
        columns = [
            [header, *self._cells(header, headers[:at].count(header), [row[at] for row in texts])]
            for at, header in enumerate(headers)
        ]
        old = self.grid or Grid("", None, [])
        for needed in self._needed(headers):
            # An empty column can change what the others mean, as one of days does.
            spare = {
                usual.header for meaning, usual in usual_columns(self.role).items() if meaning not in needed
            }
            kept = [cells for cells in columns if cells[0] not in spare or any(c != "" for c in cells[1:])]
            body = [[*row] for row in zip(*kept, strict=True)]
            grid = replace(
                old, sheet=self.role, rows=[*old.rows[: self.header_index], *body], hidden_rows=frozenset()
            )
            if body and role_of(grid) == self.role and self._finds_header(grid):
                return grid
        usual = ", ".join(usual.header for usual in usual_columns(self.role).values())
        raise InputError(f"{title}: these headers would not be taken for this table's. It has {usual}.")

    def _finds_header(self, grid: Grid) -> bool:
        return Layout(grid, self.role, self._options, Findings()).header_index == self.header_index

    def _needed(self, headers: Sequence[str]) -> list[set[str]]:
        """The columns to keep though empty. Among foreign headers, at first none: one of those may be it."""
        required = {"step", *(meaning for meaning, field in TABLES[self.role].items() if field.required)}
        is_usual = {*headers} <= {usual.header for usual in usual_columns(self.role).values()}
        return [required] if is_usual else [set(), required]

    def _cells(self, header: str, namesakes_before: int, texts: list[str]) -> list[Cell]:
        same = [column for column in self.columns if column.header == header][namesakes_before:]
        column = same[0] if same else Column(header, recognise(header, self.role).meaning, None)
        known = {self._text(cell := _cell(row, column), column): cell for row in self._body}
        is_figure = self._kind(column) != "text"
        return [
            known.get(text, float(text) if is_figure and _PLAIN_DECIMAL.fullmatch(text) else text)
            for text in texts
        ]

    def _kind(self, column: Column) -> str:
        field = TABLES[self.role].get(column.meaning or "")
        return field.kind if field else "text"

    def _text(self, cell: Cell, column: Column) -> str:
        """A date or a time is shown in full, as its format may hide the year or the hour."""
        is_name = self._kind(column) == "text" and self.role != "settings"
        return text_of(cell) if is_name or isinstance(cell, float) else typed_text(cell)


def _cell(row: Sequence[Cell], column: Column) -> Cell:
    return "" if column.position is None or column.position >= len(row) else row[column.position]


def _without_empty_end(rows: list[list[str]]) -> list[list[str]]:
    while rows and not any(rows[-1]):
        rows.pop()
    return rows
