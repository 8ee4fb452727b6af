"""The plant as the page shows it: each table with its faults, names to pick from and rows to start with."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from ovenplan import files
from ovenplan.files.contents.grid import Grid
from ovenplan.files.errors import Place, quoted
from ovenplan.files.problems.load import read_all
from ovenplan.files.tables.columns import Names
from ovenplan.files.tables.containers import Container
from ovenplan.files.tables.headers import aliases_of
from ovenplan.model import InputError
from ovenplan.model.names import listing
from ovenplan.model.words import counted
from ovenplan.web.plant.changes import EQUAL_OVENS, sheets_in_use
from ovenplan.web.plant.guide import GUIDES, usual_columns
from ovenplan.web.plant.list_names import ListNames, list_names
from ovenplan.web.plant.table import EditableTable
from ovenplan.web.reading.inputs import Inputs
from ovenplan.web.reading.plant_sheets import settings_named
from ovenplan.web.schema.plant import Offer, PlantColumn, PlantFault, PlantTable, PlantView
from ovenplan.web.wording import on_page

_FAULTS_SHOWN, _OTHERS_SHOWN, _MOST_CHOICES = 200, 3, 500
_DAYS = ["Mon-Fri", "Mon-Sat", "Mon-Sun", "Sat, Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
_UNREAD = "This column is kept, but is not one of the table's rules."
_OVERRIDDEN = (
    "Under Saved choices, a capacity or a number of ovens wins over this table. "
    "Changing the table takes that choice back."
)


def plant_view(inputs: Inputs, capacity: str | None, ovens: int | None) -> PlantView:
    """The `capacity` and `ovens` are those that were given for a list without a table of ovens."""
    try:
        held, grids = sheets_in_use(inputs)
    except InputError as error:
        return PlantView(tables=[], other_faults=[on_page(str(error))])
    roles = [role for role, guide in GUIDES.items() if guide.example or role in grids]
    tables = {role: EditableTable(role, grids.get(role), inputs.options()) for role in roles}
    has_ovens = bool(tables["ovens"].rows())
    own, options = Container(inputs.job_list), inputs.options(*(() if has_ovens else (capacity, ovens)))
    cells, remarks, others = _findings(own, options)
    listed = list_names(own, options)
    choices, shown = _choices(tables, listed), []
    outside = [cell for cell in cells if not any(_lies_in(cell, table.grid) for table in tables.values())]
    for role, table in tables.items():
        guide, grid, usual = GUIDES[role], table.grid, usual_columns(role)
        place = str(Place(grid.file, grid.sheet)) if grid else ""
        notes = [text[len(place) + 2 :] for text in remarks if place and text.startswith(place)]
        if role == "ovens" and has_ovens and settings_named(grids.get("settings"), EQUAL_OVENS):
            notes.append(_OVERRIDDEN)
        faults = [_fault(cell, table) for cell in cells if _lies_in(cell, grid)]
        if role == "recipes" and outside:
            faults += _missing_times(table, listed.untimed)
        shown.append(
            PlantTable(
                role=role,
                title=guide.title,
                help=guide.help,
                example=[
                    {column.header: text for column, text in zip(usual.values(), row, strict=False)}
                    for row in guide.example
                ],
                source="plant" if role in held.tables else "list" if grid else None,
                place=on_page(place) or None,
                columns=[
                    PlantColumn(
                        header=header,
                        hint=usual[meaning].hint if meaning in usual else "" if meaning else _UNREAD,
                        choices=choices.get(meaning or "", [])[:_MOST_CHOICES],
                        takes_several=meaning in ("oven", "ovens") and role not in ("ovens", "fixed"),
                    )
                    for header, meaning, _ in table.columns
                ],
                known_headers=[*aliases_of(role)],
                first_row=table.header_index + 2,
                rows=table.rows(),
                faults=faults[:_FAULTS_SHOWN],
                notes=[on_page(text[:1].upper() + text[1:]) for text in notes],
                offer=_offer(table, listed),
            )
        )
    if outside:
        others = str(files.ReadError(outside)).splitlines()
    return PlantView(tables=shown, other_faults=[*map(on_page, others[:_OTHERS_SHOWN])])


def _findings(
    own: Container, options: files.ReadOptions
) -> tuple[Sequence[files.BadCell], list[str], list[str]]:
    """The bad cells, the warnings and notes, and what is wrong without having a place."""
    try:
        reading = read_all(own, options)[0]
    except files.ReadError as error:
        return error.cells, [], []
    except InputError as error:
        return (), [], [str(error)]
    return (), [*reading.problem.warnings.values(), *reading.notes], []


def _lies_in(cell: files.BadCell, grid: Grid | None) -> bool:
    return grid is not None and (cell.place.file, cell.place.sheet) == (grid.file, grid.sheet)


def _fault(cell: files.BadCell, table: EditableTable) -> PlantFault:
    row = (cell.place.row or 0) - table.header_index - 2
    at = {c.position + 1: n for n, c in enumerate(table.columns) if c.position is not None}
    return PlantFault(
        row=row if row >= 0 else None, column=at.get(cell.place.column or 0), text=on_page(cell.message)
    )


def _missing_times(table: EditableTable, untimed: Sequence[str]) -> Iterator[PlantFault]:
    """The reader blames each job that lacks a time. Here it is given once, for the recipe."""
    meanings, rows = [column.meaning for column in table.columns], table.rows()
    if "recipe" not in meanings or "duration" not in meanings:
        return
    name, time = meanings.index("recipe"), meanings.index("duration")
    names = Names("recipes")
    own = [names.adopt(row[name].strip()) for row in rows]
    timed = {recipe for recipe, row in zip(own, rows, strict=True) if row[time].strip()}
    needed = [recipe for recipe in dict.fromkeys(map(names.adopt, untimed)) if recipe not in timed]
    if absent := [recipe for recipe in needed if recipe not in own]:
        words = (
            f"Your list gives no time in the oven for {listing(absent)}. Add a row for each, with its time."
        )
        yield PlantFault(row=None, column=None, text=words)
    for recipe in needed:
        if recipe in own:
            words = f"{quoted(recipe)} needs a time here, as your list gives none."
            yield PlantFault(row=own.index(recipe), column=time, text=words)


def _choices(tables: Mapping[str, EditableTable], listed: ListNames) -> dict[str, list[str]]:
    """By the meaning of a column."""
    ovens = tables["ovens"].names("oven") or listed.ovens
    recipes = [*dict.fromkeys((*tables["recipes"].names("recipe"), *listed.recipes))]
    return {
        **dict.fromkeys(("oven", "ovens"), ovens),
        **dict.fromkeys(("recipe", "start_recipe"), recipes),
        **{meaning: [*recipes, "*"] for meaning in ("from", "to")},
        "route": [*dict.fromkeys((*tables["routes"].names("route"), *listed.routes))],
        "column": listed.headers,
        "days": _DAYS,
    }


def _offer(table: EditableTable, listed: ListNames) -> Offer | None:
    meaning = table.role.removesuffix("s")
    names, rest = {
        "ovens": (listed.ovens, {"capacity": listed.capacity}),
        "recipes": (listed.recipes, {}),
        "routes": (listed.routes, {"step": "10"}),
    }.get(table.role, ([], {}))
    own = table.names(meaning)
    if not own and table.rows():  # Its rows are known by their order, or by another column.
        return None
    known = Names(table.role, own)
    missing = [known.adopt(name) for name in names if not known.find(name)]
    if not missing:
        return None
    origin = "that you have planned with" if rest.get("capacity") else "that your list names"
    return Offer(
        label=f"Add the {counted(len(missing), meaning)} {origin}",
        rows=[[{meaning: name, **rest}.get(c.meaning or "", "") for c in table.columns] for name in missing],
    )
