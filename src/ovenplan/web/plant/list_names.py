"""The ovens, recipes, routes and columns that a job list names, found even where it cannot be planned yet."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from ovenplan import files
from ovenplan.files.contents.grid import Cell
from ovenplan.files.errors import Findings
from ovenplan.files.problems.plant import is_unassigned, ovens_without_table
from ovenplan.files.tables.containers import Container
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.roles import gather
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import is_route
from ovenplan.model import InputError
from ovenplan.model.numbers import exact, show


@dataclass(frozen=True, slots=True)
class ListNames:
    """Only the rows that are kept count. The ovens may also be those that were only counted so far."""

    ovens: list[str] = field(default_factory=list)
    capacity: str = ""
    recipes: list[str] = field(default_factory=list)
    untimed: list[str] = field(default_factory=list)
    """The recipes of the jobs and steps that give no time of their own."""
    routes: list[str] = field(default_factory=list)
    headers: list[str] = field(default_factory=list)


def list_names(own: Container, options: files.ReadOptions) -> ListNames:
    try:
        return _names(own, options)
    except InputError:  # Reading the list says what is wrong.
        return ListNames()


def _names(own: Container, given: files.ReadOptions) -> ListNames:
    gathered = gather(own, given, Findings())
    grids, options = gathered.grids, gathered.options
    jobs = Sheet(grids["jobs"], "jobs", options, Findings(), [grid for _, grid in gathered.lookups])
    tables = {role: Sheet(grid, role, options, Findings()) for role, grid in grids.items() if role != "jobs"}
    routes, recipes = ([tables[role]] if role in tables else [] for role in ("routes", "recipes"))
    if "route" not in jobs.headers and (found := [h for h in jobs.free_headers() if is_route(h.text)]):
        jobs.give_meaning(found[0], "route")
    is_named = any(
        not is_unassigned(c) for sheet in (jobs, *routes, *recipes) for c in {*sheet.cells("ovens")}
    )
    is_counted = options.capacity is not None and not tables.get("ovens")
    ovens = ovens_without_table(jobs, [*routes, *recipes]) if is_named or is_counted else []
    figures = [jobs.headers[meaning] for meaning in ("quantity", "size") if meaning in jobs.headers]
    return ListNames(
        ovens=[oven.name for oven in ovens],
        capacity=show(exact(options.capacity, "The capacity")) if is_counted else "",
        recipes=_distinct("recipe", jobs, *routes),
        untimed=_untimed(jobs, routes),
        routes=_distinct("route", jobs),
        headers=[*dict.fromkeys(header.text for header in (*jobs.free_headers(), *figures) if header.text)],
    )


def _untimed(jobs: Sheet, routes: list[Sheet]) -> list[str]:
    def rows(sheet: Sheet) -> Iterator[tuple[str | None, Cell, str | None]]:
        return zip(sheet.texts("recipe"), sheet.cells("duration"), sheet.texts("route"), strict=True)

    used = {*jobs.texts("route")} - {None}
    visits = [row for row in rows(jobs) if not row[2]]
    visits += [row for sheet in routes for row in rows(sheet) if row[2] in used]
    names = dict.fromkeys(recipe for recipe, duration, _ in visits if duration == "")
    return [name for name in names if name and not is_nothing(name)]


def _distinct(meaning: str, *sheets: Sheet) -> list[str]:
    texts = dict.fromkeys(text for sheet in sheets for text in sheet.texts(meaning))
    return [text for text in texts if text and not is_nothing(text)]
