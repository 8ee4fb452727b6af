"""From the tables of a job list and its plant to a problem."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta

from ovenplan.files.contents.grid import Grid
from ovenplan.files.errors import Findings, Place, flag, quoted
from ovenplan.files.problems.calendars import Calendars
from ovenplan.files.problems.doubts import warn_about
from ovenplan.files.problems.fixed import Fixed, with_fixed_ends
from ovenplan.files.problems.jobs import JobList
from ovenplan.files.problems.limits import Limits, limited_names
from ovenplan.files.problems.orders import job_names
from ovenplan.files.problems.plant import (
    Plant,
    ovens_without_table,
    read_changeovers,
    read_ovens,
    read_recipes,
    recipe_names,
)
from ovenplan.files.problems.routes import Routes
from ovenplan.files.problems.units import units_of
from ovenplan.files.tables.columns import Names
from ovenplan.files.tables.headers import Header
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.route_columns import (
    aimed_at_routes,
    find_oven_column,
    find_route_column,
    find_steps_of_orders,
    options_for_routes,
    shared_header,
)
from ovenplan.files.tables.settings import Settings
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.timeline import Timeline
from ovenplan.model import InputError, Objective, Problem
from ovenplan.model.load_rules import LoadRules

_LONG_AGO_DAYS = 366


def problem_from(
    grids: Mapping[str, Grid],
    options: ReadOptions,
    findings: Findings,
    lookups: Sequence[Grid] = (),
    settings: Settings | None = None,
) -> Problem:
    """The problem in these grids, by role. The options already hold the `settings`.

    A list that can be read by its usual headers alone is not refused over a column that is known only by its
    words. That column is left out instead, with a warning.
    """
    limited = limited_names(grids.get("limits"), options)
    if "routes" in grids and options.columns:
        options = aimed_at_routes(options, _first_look(grids["routes"], options), [grids["jobs"], *lookups])

    def job_sheet(avoided: Collection[str]) -> Sheet:
        sheet = Sheet(grids["jobs"], "jobs", options, findings.copy(), lookups, avoided, limited)
        find_steps_of_orders(sheet)
        if "routes" in grids:
            find_route_column(sheet, _first_look(grids["routes"], options))
        return sheet

    jobs, always = job_sheet(()), set[str]()
    header_row = jobs.layouts[0].header_row
    if "duration" in header_row.by_words and "recipe" in jobs.headers and _times_recipes(grids, options):
        always.add("duration")
        jobs = job_sheet(always)
    by_words = jobs.layouts[0].header_row.by_words
    if "step" in jobs.headers:  # Without their order's name, steps would pass for jobs.
        by_words = {meaning: headers for meaning, headers in by_words.items() if meaning != "job"}
    is_lenient = header_row.is_plain and not (lookups or options.set or options.where or options.skip)
    try:
        problem = _attempt(grids, jobs, settings)
        if not is_lenient or "job" in by_words or "quantity" not in by_words or not _overflows(problem):
            findings.take(jobs.findings)
            return problem
        error, retries = InputError("Some orders would fit no oven."), [{"quantity"}]
    except InputError as refusal:
        if not is_lenient or "capacity" in jobs.findings.questions:
            raise
        error, retries = refusal, [{meaning} for meaning in by_words] + [{*by_words}] * (len(by_words) > 1)
    for avoided in retries:
        jobs = job_sheet(always | avoided)
        for meaning in sorted(avoided):
            _warn_of_unused(by_words[meaning], meaning, error, jobs.findings)
        with suppress(InputError):
            problem = _attempt(grids, jobs, settings)
            findings.take(jobs.findings)
            return problem
    raise error


def _times_recipes(grids: Mapping[str, Grid], options: ReadOptions) -> bool:
    return (
        "recipes" in grids and "duration" in Sheet(grids["recipes"], "recipes", options, Findings()).headers
    )


def _overflows(problem: Problem) -> bool:
    """Whether the capacity may well count whole orders, and not their pieces."""
    room = max(oven.capacity for oven in problem.ovens)
    return any(job.size * job.quantity > room for job in problem.jobs)


def _warn_of_unused(headers: list[Header], meaning: str, error: InputError, findings: Findings) -> None:
    text, name = headers[0].text, {"job": "job's name", "due": "due date"}.get(meaning, meaning)
    findings.warn(
        text,
        f"{quoted(text)} looks like the {name}, but was not used, because of this: "
        f"{str(error).splitlines()[0]} To insist on it, add {flag('column', f'{text}={meaning}')}.",
    )


def _attempt(grids: Mapping[str, Grid], jobs: Sheet, settings: Settings | None) -> Problem:
    options, findings = jobs.options, jobs.findings
    others = {}
    for role, grid in grids.items():
        if role == "routes" and "route" in jobs.headers:
            named = options_for_routes(jobs, _first_look(grid, options))
            others[role] = Sheet(grid, role, named, findings, limited=jobs.layouts[0].limited)
        elif role == "routes":
            _warn_of_unused_routes(grid, jobs)
        elif role != "jobs":
            others[role] = Sheet(grid, role, options, findings)
    sheets = {"jobs": jobs} | {role: sheet for role, sheet in others.items() if len(sheet)}
    problem = _problem(sheets, options, findings, settings.objective if settings else None)
    if settings and settings.sheet:
        sheets["settings"] = settings.sheet
    findings.tables += [table for sheet in sheets.values() for table in sheet.tables()]
    findings.stop_if_any()
    assert problem is not None
    warn_about(problem, sheets, findings)
    return problem


def _first_look(routes: Grid, options: ReadOptions) -> Sheet:
    return Sheet(routes, "routes", options, Findings())


def _warn_of_unused_routes(grid: Grid, jobs: Sheet) -> None:
    if len(routes := _first_look(grid, jobs.options)):
        header = shared.text if (shared := shared_header(jobs, routes)) else "HEADER"
        jobs.findings.warn(
            grid.title,
            f"The table {quoted(grid.title)} was not read, as the job list has no route column: the plan may "
            f"break its rules. If the list has one, add {flag('column', f'{header}=route')}.",
        )


def _problem(
    sheets: Mapping[str, Sheet], options: ReadOptions, findings: Findings, objective: Objective | None
) -> Problem | None:
    timeline = Timeline(list(sheets.values()), options, findings)
    recipes_named, names = recipe_names(sheets.get("recipes")), job_names(sheets["jobs"])
    size_units: dict[str, Place] = {}
    if "ovens" in sheets:
        ovens = read_ovens(sheets["ovens"], timeline, recipes_named, size_units)
    else:
        ovens = ovens_without_table(
            sheets["jobs"], [sheets[role] for role in ("routes", "recipes") if role in sheets]
        )
    if size_units and "size" not in sheets["jobs"].headers:
        sheets["jobs"].layouts[0].header_row.doubt_weight()
    oven_names = Names("ovens", (oven.name for oven in ovens))
    for role in ("jobs", "routes") if "ovens" in sheets else ():
        if role in sheets and (role == "routes" or "step" in sheets[role].headers):
            find_oven_column(sheets[role], oven_names)
    known = oven_names if "ovens" in sheets or options.capacity is not None else None
    recipes = read_recipes(sheets["recipes"], timeline, recipes_named, known) if "recipes" in sheets else []
    listed = frozenset(recipe.name for recipe in recipes)
    plant = Plant(timeline, known, recipes_named, listed, LoadRules(ovens, recipes, ()), size_units)
    limits = Limits(
        sheets.get("limits"), [sheets[role] for role in ("jobs", "routes") if role in sheets], plant
    )
    routes = Routes(sheets.get("routes"), sheets["jobs"], names, plant, limits)
    job_list = JobList(sheets["jobs"], names, plant, limits, routes)
    fixed = Fixed(sheets["fixed"], timeline, oven_names, Names("jobs", names)) if "fixed" in sheets else None
    limits.check(job_list.visits(spared=fixed.begun if fixed else ()))
    jobs = fixed.settle_steps(job_list.jobs(), plant.rules) if fixed else job_list.jobs()
    changeovers = []
    if "changeovers" in sheets:
        changeovers = read_changeovers(sheets["changeovers"], timeline, oven_names, recipes_named)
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
        recipes=recipes,
        limits=limits.rows,
        changeovers=changeovers,
        fixed=fixed.batches if fixed else (),
        start=timeline.start,
        objective=objective,
        clock=timeline.clock,
        units=units_of(sheets, size_units, limits.units()),
    )
    _remark_on(problem, findings)
    problem = with_fixed_ends(calendars.applied(problem, findings.notes))
    if fixed:
        fixed.check_sources(problem)
    return problem


def _remark_on(problem: Problem, findings: Findings) -> None:
    """Point out what is allowed, but more often a slip."""
    listed = {recipe.name for recipe in problem.recipes}
    visits = (visit for job in problem.jobs for visit in problem.at_steps(job).values())
    if listed and (job := next((job for job in visits if job.recipe and job.recipe not in listed), None)):
        findings.note(
            f"Recipe {quoted(job.recipe or '')} of job {quoted(job.name)} is not among the recipes."
        )
    if (origin := problem.clock.origin) is not None:
        long_ago = problem.clock.from_datetime(origin - timedelta(days=_LONG_AGO_DAYS))
        if job := next((job for job in problem.jobs if job.due is not None and job.due < long_ago), None):
            findings.note(
                f"Job {quoted(job.name)} was due more than a year before the start. Check the dates."
            )
