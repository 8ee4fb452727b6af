"""The columns of steps and routes. Their headers are common, so they count only where they are needed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ovenplan.files.contents.grid import Cell, Grid, text_of
from ovenplan.files.tables.columns import Names
from ovenplan.files.tables.fit import fit, is_nothing
from ovenplan.files.tables.headers import Header, find_header, stem_of
from ovenplan.files.tables.layout import named_headers
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.step_names import step_number
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import is_route, is_step, is_work_centre


def find_route_column(sheet: Sheet, routes: Sheet) -> None:
    """For a list that comes with a table of routes. One by part serves a list that has no times itself."""
    if "route" in sheet.headers:
        return
    if "route" not in routes.headers:
        if not {"duration", "recipe"} & sheet.headers.keys() and (shared := shared_header(sheet, routes)):
            sheet.give_meaning(shared, "route")
    elif found := [header for header in sheet.free_headers() if is_route(header.text)]:
        sheet.give_meaning(min(found, key=lambda header: key_of(header.text) != "route"), "route")


def shared_header(sheet: Sheet, routes: Sheet) -> Header | None:
    """The list's column, such as Part, under whose header a table of routes names them."""
    free = {key_of(header.text): header for header in reversed(sheet.free_headers()) if header.text}
    return next((free[key] for own in routes.free_headers() if (key := key_of(own.text)) in free), None)


def options_for_routes(sheet: Sheet, routes: Sheet) -> ReadOptions:
    """Routes without a column of that name are named under the same header as in the list."""
    options, key = sheet.options, key_of(sheet.headers["route"].text)
    alike = (own.text for own in routes.free_headers() if key_of(own.text) == key)
    if "route" in routes.headers or (header := next(alike, None)) is None:
        return options
    return replace(options, columns={**options.columns, f"routes:{header}": "route"})


def aimed_at_routes(options: ReadOptions, routes: Sheet, lists: Iterable[Grid]) -> ReadOptions:
    """A meaning that is given for a header which only the routes have is for them."""
    named = named_headers(options, "jobs")
    rows = (grid.rows[find_header(grid.rows, "jobs", named)[0]] for grid in lists if grid.rows)
    theirs = {key_of(header.text) for header in routes.layouts[0].headers if header.text}
    theirs -= {
        stem for row in rows for cell in row for stem in (key_of(text_of(cell)), stem_of(text_of(cell)))
    }
    columns = {
        "routes:" * (key_of(name) in theirs) + name: meaning for name, meaning in options.columns.items()
    }
    return replace(options, columns=columns)


def find_oven_column(sheet: Sheet, ovens: Names) -> None:
    """The work centres of steps are their ovens if each is one of the plant's."""
    for header in sheet.free_headers() if "ovens" not in sheet.headers else ():
        if is_work_centre(header.text) and header in (table := sheet.layouts[0]).headers:
            filled = {cell for cell in table.cells(header.index) if cell != ""}
            if filled and all(map(ovens.known_as, filled)):
                sheet.give_meaning(header, "ovens")
                return


def find_step_column(sheet: Sheet) -> None:
    """For a table whose rows may be steps. Numbers say more than names."""
    if "step" in sheet.headers:
        return
    if found := _step_columns(sheet):
        sheet.give_meaning(found[0][0], "step")
    else:
        _take_empty_step_column(sheet)


def find_steps_of_orders(sheet: Sheet) -> None:
    """A job list has steps if some order has several rows. An export must also say where each is done."""
    if "step" in sheet.headers or "job" not in sheet.headers:
        return
    if not (found := _step_columns(sheet)):
        _take_empty_step_column(sheet)
        return
    header, steps = found[0]
    names = [text_of(cell) for cell in sheet.cells("job") if cell != ""]
    if len(set(names)) == len(names) and not continues_orders(sheet.cells("job"), steps):
        return
    if key_of(header.text) == "step" or "ovens" in sheet.headers or not work_centres(sheet):
        sheet.give_meaning(header, "step")


def continues_orders(names: list[Cell], steps: list[Cell]) -> bool:
    """Whether there are rows without a name, and each has a later step than the row above."""
    unnamed = [position for position, name in enumerate(names) if name == ""]
    pairs = ((step_number(text_of(steps[at - 1])), step_number(text_of(steps[at]))) for at in unnamed)
    return bool(unnamed and unnamed[0]) and all(
        above is not None and own is not None and above < own for above, own in pairs
    )


def work_centres(sheet: Sheet) -> tuple[str, list[Cell]] | None:
    """A column of several work centres that was not taken for the ovens."""
    return next(
        ((h, cells) for h, cells in sheet.others() if is_work_centre(h) and len(set(cells)) > 1), None
    )


def _take_empty_step_column(sheet: Sheet) -> None:
    """The template's, which would otherwise be reported as ignored."""
    for header in sheet.free_headers():
        if key_of(header.text) == "step" and header in sheet.layouts[0].headers:
            sheet.give_meaning(header, "step")
            return


def _step_columns(sheet: Sheet) -> list[tuple[Header, list[Cell]]]:
    table, found = sheet.layouts[0], []
    for header in sheet.free_headers():
        if is_step(header.text) and header in table.headers:
            cells = table.cells(header.index)
            if filled := [cell for cell in dict.fromkeys(cells) if not is_nothing(cell)]:
                found.append((fit(filled[:300], "number") < 1, key_of(header.text) != "step", header, cells))
    return [(header, cells) for *_, header, cells in sorted(found, key=lambda entry: entry[:2])]
