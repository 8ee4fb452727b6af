"""Changes to a table that are kept apart from its file: corrected cells, rows left out, and rows added."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ovenplan.files.contents.grid import Cell, Grid
from ovenplan.files.grids.sources import MAX_COLUMNS


@dataclass(frozen=True, slots=True)
class Edits:
    """The changes to one table. Its `file` is a look-up's name, or None for the job list's own.

    Rows and columns count from 1.
    """

    file: str | None
    sheet: str | None
    cells: Mapping[tuple[int, int], str] = field(default_factory=dict, hash=False)
    left_out: frozenset[int] = frozenset()
    added: tuple[tuple[str, ...], ...] = ()


def correct_cells(grid: Grid, file: str | None, edits: Iterable[Edits]) -> None:
    """In place, so that whoever asks the workbook for this sheet sees them."""
    rows = grid.rows
    for edit in _of_table(grid, file, edits):
        for (row, column), text in edit.cells.items():
            if 1 <= row <= len(rows) and 1 <= column <= MAX_COLUMNS:
                rows[row - 1].extend([""] * (column - len(rows[row - 1])))
                grid.originals.setdefault((row, column), rows[row - 1][column - 1])
                rows[row - 1][column - 1] = text


def with_edited_rows(grid: Grid, file: str | None, edits: Iterable[Edits]) -> Grid:
    """Added rows go last, so that every other row keeps its number."""
    for edit in _of_table(grid, file, edits):
        rows = [*grid.rows, *map(list[Cell], edit.added)]
        grid = replace(
            grid, rows=rows, left_out=grid.left_out | edit.left_out, added=grid.added + len(edit.added)
        )
    return grid


def _of_table(grid: Grid, file: str | None, edits: Iterable[Edits]) -> list[Edits]:
    return [edit for edit in edits if (edit.file, edit.sheet) == (file, grid.sheet)]
