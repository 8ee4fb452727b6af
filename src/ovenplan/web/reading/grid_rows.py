"""All rows of a table, for the page's grid: what each holds, what became of it, and what is wrong in it."""

from __future__ import annotations

from collections.abc import Sequence

from ovenplan import files
from ovenplan.files.contents.grid import text_of
from ovenplan.web import wording
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.schema.reading import GridRow, GridRows, RowState

MOST_ROWS = 20_000


def table_holding(cell: files.BadCell, tables: Sequence[files.Table]) -> files.Table | None:
    """The table in whose rows a fault can be shown."""
    place = cell.place
    own = (table for table in tables if (table.file, table.sheet) == (place.file, place.sheet))
    return next((table for table in own if table.header_row < (place.row or 0) <= len(table.rows)), None)


def grid_rows(table: files.Table, bad_cells: Sequence[files.BadCell], inputs: Inputs) -> GridRows:
    edits = inputs.hints.edits_of(inputs.file_of(table), table.sheet)
    indices = [column.number - 1 for column in table.columns]
    position = {index + 1: at for at, index in enumerate(indices)}
    listed, kept, exported = {*table.listed}, {*table.kept}, len(table.rows) - len(edits.added)
    faults = _faults(table, bad_cells, position)
    originals: dict[int, dict[int, str]] = {}
    for (number, column), cell in table.originals.items():
        if column in position:
            originals.setdefault(number, {})[position[column]] = text_of(cell)

    def state(number: int) -> RowState:
        if number in edits.left_out:
            return "left-out"
        return "used" if number in kept or number in faults else "unused" if number in listed else "no-data"

    def is_touched(number: int) -> bool:
        return number in faults or number in originals or number in edits.left_out or number > exported

    body = range(table.header_row + 1, len(table.rows) + 1)
    numbers = [n for n in body if is_touched(n) or any(cell != "" for cell in table.rows[n - 1])]
    shown = sorted(sorted(numbers, key=lambda n: (not is_touched(n), n not in kept))[:MOST_ROWS])
    rows = [
        GridRow(
            number=number,
            cells=[
                text_of(row[at]) if at < len(row) else ""
                for row in [table.rows[number - 1]]
                for at in indices
            ],
            state=state(number),
            added=number - exported - 1 if number > exported else None,
            originals=originals.get(number, {}),
            faults=faults.get(number, {}),
        )
        for number in shown
    ]
    return GridRows(rows=rows, count=len(numbers))


def _faults(
    table: files.Table, bad_cells: Sequence[files.BadCell], position: dict[int, int]
) -> dict[int, dict[int, str]]:
    """By row and position. A fault of a whole row is shown in its first cell."""
    faults: dict[int, dict[int, str]] = {}
    for cell in bad_cells:
        if table_holding(cell, [table]):
            of_row, at = faults.setdefault(cell.place.row or 0, {}), position.get(cell.place.column or 0, 0)
            fact = wording.on_page(wording.fact_and_advice(cell.message)[0])
            of_row[at] = f"{of_row[at]} {fact}" if at in of_row else fact
    return faults
