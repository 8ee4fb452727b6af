"""From the tables of a job list and its plant to a problem."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from ovenplan.files.cells.dates import zone_named
from ovenplan.files.errors import Findings, Place, quoted
from ovenplan.files.grids.grid import Grid, text_of
from ovenplan.files.options import ReadOptions
from ovenplan.files.problems.calendars import Calendars
from ovenplan.files.problems.equal_ovens import equal_ovens
from ovenplan.files.problems.jobs import job_names, read_jobs
from ovenplan.files.problems.plant import (
    read_changeovers,
    read_fixed,
    read_ovens,
    read_recipes,
    with_fixed_ends,
)
from ovenplan.files.tables.columns import Names
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.time_columns import start_in
from ovenplan.files.tables.timeline import Timeline
from ovenplan.model import InputError, Objective, Problem

_SETTINGS = ("start", "unit", "timezone", "objective", "decimal", "priority", "dates")
_ORDERS = {"dayfirst": True, "monthfirst": False}
_LONG_AGO_DAYS = 366


def problem_from(grids: Mapping[str, Grid], options: ReadOptions, findings: Findings) -> tuple[Problem, bool]:
    """The problem in these grids, by role, and whether they list the ovens."""
    objective = None
    sheets: dict[str, Sheet] = {}
    if "settings" in grids:
        sheets["settings"] = Sheet(grids["settings"], "settings", options, findings)
        options, objective = _settings(sheets["settings"], options)
    others = {
        role: Sheet(grid, role, options, findings) for role, grid in grids.items() if role != "settings"
    }
    sheets = {role: sheet for role, sheet in (others | sheets).items() if role == "jobs" or len(sheet)}
    problem = _problem(sheets, options, findings, objective)
    findings.tables += [sheet.table() for sheet in sheets.values()]
    findings.stop_if_any()
    assert problem is not None
    return problem, "ovens" in sheets


def _problem(
    sheets: Mapping[str, Sheet], options: ReadOptions, findings: Findings, objective: Objective | None
) -> Problem | None:
    timeline = Timeline(list(sheets.values()), options, findings)
    recipes = read_recipes(sheets["recipes"], timeline) if "recipes" in sheets else {}
    recipe_names, names = Names("recipes", recipes), job_names(sheets["jobs"])
    size_units: dict[str, Place] = {}
    if "ovens" in sheets:
        ovens = read_ovens(sheets["ovens"], recipe_names, size_units)
    else:
        ovens = equal_ovens(1 if options.capacity is None else options.capacity, options.ovens)
        if options.capacity is None:
            findings.ask(
                Place(sheets["jobs"].grid.file), "The capacity of the ovens is not given.", "capacity"
            )
    if size_units:
        sheets["jobs"].header_row.doubt_weight()
    oven_names = Names("ovens", (oven.name for oven in ovens))
    jobs = read_jobs(
        sheets["jobs"],
        names,
        timeline,
        ovens=oven_names if "ovens" in sheets or options.capacity is not None else None,
        recipe_names=recipe_names,
        recipes=recipes,
        size_units=size_units,
    )
    changeovers, fixed = [], []
    if "changeovers" in sheets:
        changeovers = read_changeovers(sheets["changeovers"], timeline, oven_names, recipe_names)
    if "fixed" in sheets:
        fixed = read_fixed(sheets["fixed"], timeline, oven_names, Names("jobs", names))
    calendars = Calendars(sheets, timeline, oven_names)
    for unit, place in list(size_units.items())[1:]:
        findings.bad(
            place, f"This is in {unit}, but other sizes are in {next(iter(size_units))}. Use one unit."
        )
    if findings.cells or findings.questions:
        return None
    problem = Problem(
        jobs,
        ovens,
        recipes=recipes.values(),
        changeovers=changeovers,
        fixed=fixed,
        start=timeline.start,
        objective=objective,
        clock=timeline.clock,
    )
    _remark_on(problem, findings)
    return with_fixed_ends(calendars.applied(problem, findings.notes))


def _remark_on(problem: Problem, findings: Findings) -> None:
    """Point out what is allowed, but more often a slip."""
    listed = {recipe.name for recipe in problem.recipes}
    if listed and (
        job := next((job for job in problem.jobs if job.recipe and job.recipe not in listed), None)
    ):
        findings.note(
            f"Recipe {quoted(job.recipe or '')} of job {quoted(job.name)} is not among the recipes."
        )
    if (origin := problem.clock.origin) is not None:
        long_ago = problem.clock.from_datetime(origin - timedelta(days=_LONG_AGO_DAYS))
        if job := next((job for job in problem.jobs if job.due is not None and job.due < long_ago), None):
            findings.note(
                f"Job {quoted(job.name)} was due more than a year before the start. Check the dates."
            )


def _settings(sheet: Sheet, options: ReadOptions) -> tuple[ReadOptions, Objective | None]:
    """The options, with the file's settings where they are silent; and the file's objective."""
    objective, seen = None, set()
    for position, (name, cell) in enumerate(zip(sheet.cells("setting"), sheet.cells("value"), strict=True)):
        key, text = key_of(text_of(name)), text_of(cell)
        if not text:
            continue
        if key not in _SETTINGS or key in seen:
            words = (
                "is given twice." if key in seen else f"is not one of the settings: {', '.join(_SETTINGS)}."
            )
            sheet.bad("setting", position, words)
            continue
        seen.add(key)
        try:
            if key == "objective":
                objective = Objective(text)
            else:
                option, value = _option(key, cell if isinstance(cell, date) and key == "start" else text)
                stated = replace(options, **{option: value})
                options = stated if getattr(options, option) is None else options
        except InputError as error:
            sheet.findings.bad(sheet.place("value", position), str(error))
    return options, objective


def _option(key: str, value: Any) -> tuple[str, Any]:
    if key == "dates":
        if key_of(value) not in _ORDERS:
            raise InputError(f"{quoted(value)} is neither day first nor month first.")
        return "dayfirst", _ORDERS[key_of(value)]
    if key == "start":
        start_in(value)
    elif key == "timezone":
        zone_named(value)
    return key, value.lower() if key in ("decimal", "priority") else value
