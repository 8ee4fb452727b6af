"""Odoo and ERPNext write an order's own cells once, and leave them empty beside its further operations."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ovenplan.files.contents.grid import Grid
from ovenplan.files.tables.headers import Header

# "Work Orders/Work Center" and "Workstation (Operations)".
_OF_A_CHILD = re.compile(r"[^/(]{4,}/.{4,}|.+\([A-Z][a-z][A-Za-z ]{3,}\)")


def with_parents_cells(grid: Grid, first: int, headers: Sequence[Header], filtered: Sequence[Header]) -> Grid:
    """Where a filter picks among an order's rows, each row from index `first` on gets the order's cells."""
    name = next((header for header in headers if header.meaning == "job"), None)
    if name is None or _is_childs(name) or not any(map(_is_childs, filtered)):
        return grid
    own = [header for header in headers if not _is_childs(header)]
    rows, parent = grid.rows[:first], None
    for row in grid.rows[first:]:
        if name.cell_in(row) != "":
            parent = row
        is_child = all(header.cell_in(row) == "" for header in own) and any(cell != "" for cell in row)
        if parent and is_child:
            filled = [*row, *[""] * (len(headers) - len(row))]
            for header in own:
                filled[header.index] = header.cell_in(parent)
            rows.append(filled)
        else:
            rows.append(row)
    return replace(grid, rows=rows)


def _is_childs(header: Header) -> bool:
    return bool(_OF_A_CHILD.fullmatch(header.text))
