"""Changing the plant. It stays a workbook beside the list, so that there is one way of reading it."""

from __future__ import annotations

from dataclasses import replace

from ovenplan.files.contents.grid import Grid
from ovenplan.model import InputError
from ovenplan.web.plant.table import EditableTable
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.reading.plant_sheets import (
    PlantSheets,
    beside_list,
    in_plant_file,
    is_whole_problem,
    without_settings,
)
from ovenplan.web.schema.plant import TableText

EQUAL_OVENS = ("capacity", "ovens")
"""The settings that win over a table of ovens."""


def sheets_in_use(inputs: Inputs) -> tuple[PlantSheets, dict[str, Grid]]:
    """The plant's own file, and every table that the list is read with."""
    if is_whole_problem(inputs.job_list):
        raise InputError(f"{inputs.job_list.name} is a whole problem, with ovens and rules of its own.")
    held = in_plant_file(inputs)
    return held, {**beside_list(inputs), **held.tables}


def with_table(inputs: Inputs, role: str, text: TableText) -> Inputs:
    """One that stood beside the list is from now on hidden by the plant's. The list's file stays as it is."""
    held, in_use = sheets_in_use(inputs)
    grid = EditableTable(role, in_use.get(role), inputs.options()).edited(text.headers, text.rows)
    tables = {**held.tables, role: grid}
    if role == "ovens" and any(map(any, text.rows)) and (settings := in_use.get("settings")):
        rest = without_settings(settings, EQUAL_OVENS)
        tables |= {} if rest is settings else {"settings": rest}
    return inputs.with_plant(replace(held, tables=tables).upload(inputs.plant))


def tables_workbook(inputs: Inputs) -> bytes:
    """The tables as they stand, whether or not they can be read; without those for one day."""
    held, in_use = sheets_in_use(inputs)
    tables = {
        role: without_settings(grid, ("start",)) if role == "settings" else grid
        for role, grid in in_use.items()
        if role != "fixed"
    }
    if (upload := replace(held, tables=tables).upload(None)) is None:
        raise InputError("The plant has no tables yet. Enter its ovens first.")
    return upload.data
