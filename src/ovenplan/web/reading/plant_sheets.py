"""The sheets that hold a workspace's plant: those beside the job list, and those of the plant's own file.

They are found without reading the list, which may well be unreadable for lack of them.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from ovenplan import files
from ovenplan.files.contents.grid import Cell, Grid, text_of
from ovenplan.files.errors import Findings
from ovenplan.files.problems.from_cjs import is_cjs
from ovenplan.files.problems.load import is_json
from ovenplan.files.problems.to_plant import free_title, workbook_of
from ovenplan.files.tables.containers import Container, has_content
from ovenplan.files.tables.headers import find_header, recognise
from ovenplan.files.tables.roles import corrected, role_of
from ovenplan.files.tables.schema import key_of, role_named
from ovenplan.model import InputError
from ovenplan.web.reading.inputs import Inputs, sheets_of

_NAME = "Plant.xlsx"


@dataclass(frozen=True, slots=True)
class PlantSheets:
    """A plant's tables by role, and its other sheets: part masters, and the planner's own notes."""

    tables: Mapping[str, Grid]
    others: tuple[Grid, ...] = ()

    def upload(self, earlier: files.Upload | None) -> files.Upload | None:
        """These sheets as the workbook that takes the place of `earlier`. None if there is no table."""
        if not self.tables:
            return None
        sheets: dict[str, Grid] = {}
        for grid in self.others:
            sheets[grid.title if _may_keep_title(grid, sheets) else free_title(grid.title, sheets)] = grid
        taken = {*map(key_of, sheets)}
        named = {
            f"Plant - {role.title()}" if role in taken else role.title(): grid
            for role, grid in self.tables.items()
        }
        name = earlier.name if earlier and earlier.name.lower().endswith(".xlsx") else _NAME
        return files.Upload(name, workbook_of(named | sheets))


def _may_keep_title(grid: Grid, taken: Collection[str]) -> bool:
    """Settings name a part master by its title, which other formats than xlsx allow to be any text."""
    title = grid.title
    is_legal = 0 < len(title) <= 31 and not set(title) & set("[]:*?/\\") and title == title.strip("'")
    return is_legal and title.lower() not in map(str.lower, taken)


def is_whole_problem(upload: files.Upload) -> bool:
    """Whether a file is no table, but a problem with its own ovens, which takes no plant."""
    name, text = upload.name, upload.data[:10_000].decode("utf-8-sig", errors="replace")
    return not sheets_of(upload) and (
        is_json(name, text) or is_cjs(name, text) or name.lower().endswith(".dzn")
    )


def in_plant_file(inputs: Inputs) -> PlantSheets:
    """Raises an `InputError` if that file cannot be opened."""
    if inputs.plant is None:
        return PlantSheets({})
    grids = Container(inputs.plant).grids(lambda _: True, inputs.options(), Findings())
    return _sorted_out(filter(has_content, grids), inputs.hints.lookup)


def beside_list(inputs: Inputs) -> dict[str, Grid]:
    """The tables in the job list's own workbook, with the cells that were put right on the page."""
    own, options = Container(inputs.job_list), inputs.options()
    if not own.is_workbook:
        return {}
    grids = [*filter(has_content, own.sheets(lambda title: role_named(title) not in (None, "jobs")))]
    if len(grids) == 1 and sum(map(has_content, own.sheets(lambda _: True))) == 1:
        return {}  # A workbook's only sheet is the list, whatever its name.
    grids = [corrected(grid, options) for grid in grids if key_of(grid.title) != key_of(options.sheet or "")]
    return dict(_sorted_out(grids, inputs.hints.lookup).tables)


def lists_ovens(inputs: Inputs) -> bool:
    """Whether the plant's own file has a table with any oven in it."""
    try:
        grid = in_plant_file(inputs).tables.get("ovens")
    except InputError:
        return False
    return grid is not None and has_content(replace(grid, rows=grid.rows[header_index(grid, "ovens") + 1 :]))


def _sorted_out(grids: Iterable[Grid], lookups: Collection[str]) -> PlantSheets:
    tables: dict[str, Grid] = {}
    others = []
    for grid in grids:
        role = role_of(grid)
        if role is None or role == "jobs" or role in tables or grid.title in lookups:
            others.append(grid)
        else:
            tables[role] = grid
    return PlantSheets(tables, tuple(others))


def header_index(grid: Grid, role: str) -> int:
    return find_header(grid.rows, role, ())[0]


def settings_named(grid: Grid | None, names: Collection[str]) -> dict[int, Cell]:
    """The value of each of these settings, by the index of its row. The names are keys, such as "start"."""
    if grid is None:
        return {}
    top = header_index(grid, "settings")
    meanings = [recognise(text_of(cell).strip(), "settings").meaning for cell in grid.rows[top]]
    if not {"setting", "value"} <= {*meanings}:
        return {}
    name, value = meanings.index("setting"), meanings.index("value")
    return {
        index: row[value]
        for index, row in enumerate(grid.rows)
        if index > top and len(row) > max(name, value) and key_of(text_of(row[name])) in names
        if row[value] != ""
    }


def without_settings(grid: Grid, names: Collection[str]) -> Grid:
    gone = settings_named(grid, names)
    rows = [row for index, row in enumerate(grid.rows) if index not in gone]
    return replace(grid, rows=rows, hidden_rows=frozenset()) if gone else grid
