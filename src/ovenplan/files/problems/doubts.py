"""Warnings about tables that were read without a fault, and may still give the wrong plan."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ovenplan.files.contents.grid import Cell, text_of
from ovenplan.files.errors import Findings, flag, quoted
from ovenplan.files.problems.branches import warn_of_branches
from ovenplan.files.problems.finished_orders import warn_of_finished_orders
from ovenplan.files.problems.masses import has_mass_capacity, warn_of_mass_as_importance, warn_of_unused_mass
from ovenplan.files.problems.unused_rules import warn_of_unused_columns
from ovenplan.files.tables.columns import Names
from ovenplan.files.tables.filters import folded, values_listed
from ovenplan.files.tables.fit import fit, is_nothing
from ovenplan.files.tables.layout import Layout
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.unit_columns import unit_in
from ovenplan.files.tables.vocabulary import is_about_units, is_work_centre, meaning_by_words
from ovenplan.model import Problem

_SAMPLED = 300
_CELL_TOPIC = re.compile(r"number formats|formula|merged cell", re.IGNORECASE)


def warn_about(problem: Problem, sheets: Mapping[str, Sheet], findings: Findings) -> None:
    jobs = sheets["jobs"]
    for header, cells in jobs.others():
        warn_of_finished_orders(header, cells, jobs)
        warn_of_unused_mass(header, cells, jobs, problem, has_mass_capacity(sheets))
        _other_work_centres(header, cells, jobs)
        _units_passed_over(header, cells, problem, jobs)
    for header, cells in sheets["routes"].others() if "routes" in sheets else ():
        _other_work_centres(header, cells, sheets["routes"])
    warn_of_branches(problem, sheets)
    warn_of_mass_as_importance(problem, jobs)
    for sheet in (sheets[role] for role in ("jobs", "routes") if role in sheets):
        _durations_passed_over(problem, sheet)
    _due_dates_passed_over(jobs)
    for layout in (layout for sheet in sheets.values() for layout in sheet.layouts):
        _what_is_not_shown(layout, findings, is_list=layout is jobs.layouts[0])
    warn_of_unused_columns(problem, sheets, findings)


def _other_work_centres(header: str, cells: list[Cell], jobs: Sheet) -> None:
    if not is_work_centre(header) or any(
        row_filter.header.text == header for t in jobs.layouts for row_filter in t.filters
    ):
        return
    centres = {folded(cell): text_of(cell) for cell in dict.fromkeys(cells) if cell != ""}
    if len(centres) > 1 and "ovens" not in jobs.headers:
        remedy = f"To plan only some, add {flag('where', f'{header}=...')}; if they are the ovens,"
        topic, remedy = (
            (header, remedy) if jobs.role == "jobs" else (f"routes:{header}", "If they are the ovens, add")
        )
        jobs.findings.warn(
            topic,
            f"{quoted(header)} holds {values_listed(centres.values())}, and all their rows go into the same "
            f"ovens. {remedy} {flag('column', f'{topic}=ovens')}.",
        )


def _units_passed_over(header: str, cells: list[Cell], problem: Problem, jobs: Sheet) -> None:
    """Bare durations, and a column with another unit of time that was not taken for theirs."""
    duration = jobs.merged.get("duration")
    if duration is None or not duration.origins or duration.header.time_unit or duration.detail:
        return
    distinct = dict.fromkeys(cells[:_SAMPLED])
    units = {unit_in(cell, of_time=True) for cell in distinct if len(text_of(cell)) > 1}
    if not units - {None, problem.clock.unit or "h"} or (None in units and not is_about_units(header)):
        return
    if fit(duration.cells[:_SAMPLED], "number") == 1:
        jobs.findings.warn(
            header,
            f"{quoted(header)} holds units of time, but {quoted(duration.header.text)} was not read in them. "
            f"If it should be, add {flag('column', f'{header}=unit')}.",
        )


def _durations_passed_over(problem: Problem, jobs: Sheet) -> None:
    """Two sources of times, of which one is never used."""
    column = jobs.merged.get("duration")
    if column is None:
        return
    for origin in column.origins[1:]:
        own = column.origins[0]
        if key_of(origin.header.text) != key_of(own.header.text) and not any(map(is_nothing, set(own.cells))):
            jobs.findings.warn(
                origin.header.text,
                f"{quoted(origin.header.text)} of the look-up was not used, as every row has its "
                f"{quoted(own.header.text)}. To use it, add {flag('column', f'{own.header.text}=ignore')}.",
            )
    timed = Names("recipes", (recipe.name for recipe in problem.recipes if recipe.duration is not None))
    for position, recipe in enumerate(jobs.cells("recipe")) if "duration" in jobs.options.set else ():
        if timed.known_as(recipe) and column.origin_at(position) is None:
            kind = jobs.role.removesuffix("s")
            name = text_of(jobs.cells(kind)[position]) or str(position + 1)
            jobs.findings.warn(
                "set duration",
                f"{kind.title()} {quoted(name)} takes its duration from --set, though its recipe gives one. "
                "To use the recipes' durations, leave out --set duration.",
            )
            break


def _due_dates_passed_over(jobs: Sheet) -> None:
    if "due" in jobs.headers:
        return
    for header, _ in jobs.others():
        if meaning_by_words(header) == ("due", False) and header not in jobs.options.columns:
            words = f"No column was read as the due date. If {quoted(header)} is, add"
            jobs.findings.note(f"{words} {flag('column', f'{header}=due')}.")
            break


def _what_is_not_shown(table: Layout, findings: Findings, *, is_list: bool) -> None:
    # The list's file may have another name tomorrow, so its topics have none.
    suffix = "" if is_list else f" in {table.grid.title}"
    if rows := table.hidden():
        listed = ", ".join(map(str, rows[:5])) + (" and more" if rows[5:] else "")
        remedy = "To leave them out, add --skip-hidden." if is_list else "Show them, or delete them."
        findings.warn(
            f"hidden rows{suffix}",
            f"{table.place()}: rows that are hidden or filtered out in the workbook were read all the same: "
            f"{listed}. {remedy}",
        )
    for text in table.grid.warnings:
        topic = found[0].lower() if (found := _CELL_TOPIC.search(text)) else "cells"
        findings.warn(topic + suffix, f"{table.place()}: {text}")
