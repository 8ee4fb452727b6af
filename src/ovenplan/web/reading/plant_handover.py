"""The plant for the next day's list: yesterday's, merged table by table with what the new file brings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ovenplan import files
from ovenplan.files.contents.grid import Grid, text_of, typed_text
from ovenplan.files.errors import quoted
from ovenplan.files.tables.containers import Container
from ovenplan.files.tables.edits import with_edited_rows
from ovenplan.files.tables.headers import recognise
from ovenplan.files.tables.roles import corrected
from ovenplan.files.tables.schema import key_of
from ovenplan.model import InputError
from ovenplan.model.names import listing
from ovenplan.web.reading.inputs import Inputs, sheets_of
from ovenplan.web.reading.plant_sheets import (
    PlantSheets,
    beside_list,
    header_index,
    in_plant_file,
    is_whole_problem,
    settings_named,
    without_settings,
)
from ovenplan.web.schema.reading import Guidance

_START = ("start",)


def plant_for_next_list(earlier: Inputs, job_list: files.Upload) -> tuple[files.Upload | None, list[str]]:
    """The plant to read `job_list` with, and notes for the planner.

    A table that the new file lacks, or has just as the earlier file had it, stays as it was on the page.
    One that has changed in the file is read from there. Fixed batches and the start are for one day only.
    """
    if is_whole_problem(job_list):
        return None, [f"{job_list.name} holds its own ovens, so your plant is not used."] * bool(
            earlier.plant
        )
    today = Inputs(job_list, Guidance())
    try:
        held = in_plant_file(earlier)
    except InputError:  # Reading the list will say what is wrong with it.
        return today.with_plant(earlier.plant).plant, []
    before, brought = _own_tables(Inputs(earlier.job_list, Guidance())), _own_tables(today)
    tables, notes, taken_over = dict[str, Grid](), [], []
    for role, ours in {**_own_tables(earlier), **held.tables}.items():
        if role == "fixed":
            continue
        mine, old, new = (_content(grid, role) for grid in (ours, before.get(role), brought.get(role)))
        if role in brought and new != old:
            if mine not in (old, new):
                notes.append(
                    f"The sheet {quoted(brought[role].title)} of {job_list.name} has changed. "
                    "It is used in place of the table that you had on the page."
                )
        elif mine != new:
            tables[role] = ours
            taken_over += [ours.title] * (role not in held.tables and role not in brought)
    if taken_over:
        notes.append(f"Kept from {earlier.job_list.name}: {listing(taken_over, len(taken_over))}.")
    if "settings" in tables:
        tables["settings"] = _settings_for(job_list, tables["settings"], brought.get("settings"))
    others = (*held.others, *_part_masters(earlier, tables.get("settings"), held, job_list))
    if others and not tables:  # A plant needs a table, and this one says nothing.
        tables["settings"] = brought.get("settings") or Grid("", "Settings", [["Setting", "Value"]])
    sheets = PlantSheets(tables, others)
    return today.with_plant(earlier.plant if sheets == held else sheets.upload(earlier.plant)).plant, notes


def _own_tables(inputs: Inputs) -> Mapping[str, Grid]:
    try:
        return beside_list(inputs)
    except InputError:
        return {}


def _content(grid: Grid | None, role: str) -> list[dict[str, str]]:
    """What a table says, wherever it stands on its sheet. A header alone says nothing."""
    if grid is None:
        return []
    grid = without_settings(grid, _START) if role == "settings" else grid
    header, *body = grid.rows[header_index(grid, role) :]
    names = [f"{text_of(cell)} {header[:at].count(cell)}" for at, cell in enumerate(header)]
    rows = (
        {
            names[at] if at < len(names) else str(at): f"{text_of(cell)} {typed_text(cell)}"
            for at, cell in enumerate(row)
            if cell != ""
        }
        for row in body
    )
    return [row for row in rows if len(row) > (role == "settings")]


def _settings_for(job_list: files.Upload, ours: Grid, brought: Grid | None) -> Grid:
    """Without the old start, or a sheet that the new file lacks. As they hide its own, they get its start."""
    titles = {*map(key_of, sheets_of(job_list))}
    is_gone = any(key_of(text_of(name)) not in titles for name in settings_named(ours, ("sheet",)).values())
    ours = without_settings(ours, (*_START, "sheet") if is_gone else _START)
    header = ours.rows[header_index(ours, "settings")]
    meanings = [recognise(text_of(cell).strip(), "settings").meaning or "" for cell in header]
    starts = [
        [{"setting": "Start", "value": start}.get(meaning, "") for meaning in meanings]
        for start in settings_named(brought, _START).values()
    ]
    return replace(ours, rows=[*ours.rows, *starts])


def _part_masters(
    earlier: Inputs, settings: Grid | None, held: PlantSheets, job_list: files.Upload
) -> Iterator[Grid]:
    """The sheets of the earlier workbook that were joined to its list, and that are nowhere else now."""
    names = [*earlier.hints.lookup, *map(text_of, settings_named(settings, ("lookup", "lookups")).values())]
    wanted = {*map(key_of, names)} - {*map(key_of, (*sheets_of(job_list), *(g.title for g in held.others)))}
    if wanted & {*map(key_of, sheets_of(earlier.job_list))}:
        options = earlier.options()
        for grid in Container(earlier.job_list).sheets(lambda title: key_of(title) in wanted):
            if key_of(grid.title) in wanted:
                yield with_edited_rows(corrected(grid, options), None, options.edits)
