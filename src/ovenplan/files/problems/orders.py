"""The rows of a job list as orders: their names, and what the several rows of one order share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ovenplan.files.contents.grid import text_of
from ovenplan.files.errors import BadCell, flag, quoted
from ovenplan.files.tables.columns import check_distinct
from ovenplan.files.tables.filters import values_listed
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.route_columns import continues_orders, work_centres
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import is_step, words_of
from ovenplan.model import InputError
from ovenplan.model.problem import MAX_JOBS

_NUMBERING = frozenset(("line", "item", "operation", "position", "pos", "sequence", "seq", "step", "lot"))


def job_names(sheet: Sheet) -> list[str]:
    """Each row's name, or else its position in the list. Only the steps of one order share a name."""
    if not len(sheet) and not sheet.was_emptied:
        sheet.findings.bad(sheet.place(), "The list is empty: there are no jobs under the header.")
    if len(sheet) > MAX_JOBS:
        rows = "steps" if "step" in sheet.headers else "jobs"
        raise InputError(f"{sheet.place()}: there are {len(sheet):,} {rows}; the limit is {MAX_JOBS:,}.")
    given = sheet.texts("job")
    if "step" in sheet.headers:
        _name_further_steps(sheet, given)
    names = [name or str(position) for position, name in enumerate(given, 1)]
    if "step" in sheet.headers:
        first = {name: position for position, name in reversed([*enumerate(names)])}
        check_distinct(sheet, "job", (name if first[name] == at else None for at, name in enumerate(names)))
    else:
        _check_names(sheet, names)
    if any(name is None and cell == "" for name, cell in zip(given, sheet.cells("job"), strict=True)):
        sheet.findings.note("Jobs without a name are named by their position in the list: 1, 2, and so on.")
    return names


def _name_further_steps(sheet: Sheet, names: list[str | None]) -> None:
    cells, steps = sheet.cells("job"), sheet.cells("step")
    if continues_orders(cells, steps):
        sheet.findings.note("A row without a name is a further step of the order above it.")
        for position in range(1, len(names)):
            names[position] = names[position - 1] if cells[position] == "" else names[position]
        return
    for position, (cell, step) in enumerate(zip(cells, steps, strict=True)):
        if cell == "" and not is_nothing(step):
            sheet.findings.bad(sheet.place("job", position), "The row is a step, but names no job.")


def _check_names(sheet: Sheet, names: list[str]) -> None:
    """An export often has a row for each operation or line of an order. Say what tells such rows apart."""
    known = len(sheet.findings.cells)
    check_distinct(sheet, "job", names)
    if "job" not in sheet.headers or len(set(names)) == len(names):
        return
    others = dict(sheet.others())
    telling = [
        header for header, cells in others.items() if len(set(zip(names, cells, strict=True))) == len(names)
    ]
    if centres := work_centres(sheet):
        centre, listed = centres[0], values_listed(map(text_of, dict.fromkeys(centres[1])))
        hint = f" To plan one work centre, add {flag('where', f'{centre}=...')} with one of {listed}."
        if any(map(is_step, others)):
            hint += f" To plan each order through them all, add {flag('column', f'{centre}=ovens')}."
    elif numbering := [header for header in telling if words_of(header) & _NUMBERING]:
        flags = (flag("column", f"{header}=job") for header in (sheet.headers["job"].text, numbering[0]))
        hint = f" To make names of two columns, add {' '.join(flags)}."
        hint += f" If the rows are steps, add {flag('column', f'{numbering[0]}=step')}."
    else:
        return
    cells = sheet.findings.cells
    cells[known:] = [BadCell(cell.place, cell.message + hint) for cell in cells[known:]]


def agree(sheet: Sheet, meaning: str, values: list[Any], name: str, rows: Sequence[int]) -> None:
    """Give an order's first row the value that any of its rows has, and report those that differ."""
    filled = [position for position in rows if values[position] is not None]
    if len({values[position] for position in filled}) > 1:
        # What one row says itself wins over what a look-up or --set gives the others.
        column = sheet.merged[meaning]
        ranks = {at: [*column.origins, None].index(column.origin_at(at)) for at in filled}
        filled = sorted(at for at in filled if ranks[at] == min(ranks.values()))
        if other := next((at for at in filled if values[at] != values[filled[0]]), None):
            first = f"{quoted(column.text_at(filled[0]))} in row {sheet.row_numbers[filled[0]]}"
            what = "due date" if meaning == "due" else meaning
            words = f"is not the {first}, but job {quoted(name)} has one {what} for all its steps."
            sheet.bad(meaning, other, words)
    values[rows[0]] = values[filled[0]] if filled else None


def fill_in(values: list[Any], orders: Sequence[Sequence[int]], empty: object) -> bool:
    """If no order has two values in a column, it belongs to the order: put it in all its rows, and say so."""
    found = []
    for rows in orders:
        if len(distinct := {values[position] for position in rows} - {empty}) > 1:
            return False
        found.append(distinct.pop() if distinct else empty)
    for rows, value in zip(orders, found, strict=True):
        for position in rows:
            values[position] = value
    return True
