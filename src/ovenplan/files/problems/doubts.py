"""Warnings about tables that were read without a fault, and may still give the wrong plan."""

from __future__ import annotations

import re
from collections.abc import Mapping
from statistics import median_low

from ovenplan.files.errors import Findings, flag, quoted
from ovenplan.files.grids.grid import Cell, text_of
from ovenplan.files.option_text import filter_text
from ovenplan.files.problems.unused_rules import warn_of_unused_columns
from ovenplan.files.tables.filters import folded, status_codes, values_listed
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.headers import Rank
from ovenplan.files.tables.layout import Layout
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import is_status, is_work_centre, meaning_by_words, words_of
from ovenplan.model import Problem
from ovenplan.model.numbers import Number, show
from ovenplan.model.words import counted

_OVER = re.compile(
    r"(?:\d+\W+)?(?:fully |technically |reported ?as ?|to |order |job )?"
    r"(?:done|finished|completed?|closed?|cancel(?:l?ed)?|ended|stopped|shipped|delivered|invoiced|scrapped"
    r"|void(?:ed)?|deleted|aborted|rejected|erledigt|fertig|abgeschlossen|storniert|beendet|terminée?|annulée?)"
    r"(?: [-(].*)?"
)
_SAP_OVER = ("TECO", "CLSD", "DLFL", "DLV", "CNF", "TABG", "ABGS", "LÖVM", "GLFT", "RÜCK")
_JOBBOSS_STATES = frozenset("osct")  # Open, started, complete, transferred.
_YES = frozenset(("x", "yes", "y", "true", "1", "ja"))
_GREATEST_RANK = 10
_CELL_TOPIC = re.compile(r"number formats|formula|merged cell", re.IGNORECASE)


def warn_about(problem: Problem, sheets: Mapping[str, Sheet], findings: Findings) -> None:
    jobs = sheets["jobs"]
    for header, cells in jobs.others():
        _finished_orders(header, cells, jobs)
        _other_work_centres(header, cells, jobs)
    _mass_as_importance(problem, jobs)
    _durations_passed_over(problem, jobs)
    _due_dates_passed_over(jobs)
    for layout in (layout for sheet in sheets.values() for layout in sheet.layouts):
        _what_is_not_shown(layout, findings, is_list=layout is jobs.layouts[0])
    warn_of_unused_columns(problem, sheets, findings)


def _finished_orders(header: str, cells: list[Cell], jobs: Sheet) -> None:
    if any(key_of(name) == key_of(header) for name in jobs.options.where):  # The user chose these.
        return
    words, option = words_of(header), "skip"
    if is_status(header):
        distinct = dict.fromkeys(cells)
        is_lettered = {*map(folded, distinct)} - {""} <= _JOBBOSS_STATES and "O" in distinct
        marks = {cell: "C" if is_lettered and cell == "C" else _mark_of_the_end(cell) for cell in distinct}
    elif _OVER.fullmatch(folded(header).removeprefix("is ").rstrip("?")) or "deletion" in words:
        marks = {cell: text_of(cell) if folded(cell) in _YES else None for cell in dict.fromkeys(cells)}
        if "1" in marks.values() and len({*map(folded, marks)} - {"", "0"}) > 1:  # These count pieces.
            return
    elif {"actual", "finish"} <= words <= {"actual", "finish", "date"}:
        option = "where"
        marks = {
            cell: "" if not is_nothing(cell) and text_of(cell).strip("0.-/: ") else None
            for cell in set(cells)
        }
    else:
        return
    if rows := [row for row, cell in zip(jobs.row_numbers, cells, strict=True) if marks[cell] is not None]:
        values = [*dict.fromkeys(mark for mark in marks.values() if mark)]
        if option == "where":
            values = sorted({"", *(text_of(cell) for cell, mark in marks.items() if mark is None)})
        says = f"says {values_listed(values)}" if option == "skip" else "has a date"
        jobs.findings.warn(
            header,
            f"Finished or cancelled orders are being planned: {quoted(header)} {says} in "
            f"{counted(len(rows), 'row')}, from row {rows[0]} on. "
            f"To leave them out, add {flag(option, filter_text(header, values))}.",
        )


def _mark_of_the_end(cell: Cell) -> str | None:
    """What in a status says that the order is over."""
    if codes := status_codes(cell):
        return next((code for code in _SAP_OVER if code in codes), None)
    return text_of(cell) if _OVER.fullmatch(folded(cell).replace("_", " ")) else None


def _other_work_centres(header: str, cells: list[Cell], jobs: Sheet) -> None:
    if not is_work_centre(header) or any(
        row_filter.header.text == header for t in jobs.layouts for row_filter in t.filters
    ):
        return
    centres = {folded(cell): text_of(cell) for cell in dict.fromkeys(cells) if cell != ""}
    if len(centres) > 1 and "ovens" not in jobs.headers:
        jobs.findings.warn(
            header,
            f"{quoted(header)} holds {values_listed(centres.values())}, and all their rows go into the same "
            f"ovens. To plan only some, add {flag('where', f'{header}=...')}; if they are the ovens, "
            f"{flag('column', f'{header}=ovens')}.",
        )


def _mass_as_importance(problem: Problem, jobs: Sheet) -> None:
    header = jobs.headers.get("weight")
    if (
        header is None
        or header.rank == Rank.GIVEN
        or not key_of(header.text).startswith("weight")
        or header.remark
    ):
        return
    weights = [
        job.weight
        for job, cell in zip(problem.jobs, jobs.cells("weight"), strict=True)
        if not is_nothing(cell)
    ]
    if weights and _are_masses(weights, problem, jobs):
        jobs.findings.warn(
            header.text,
            f"{quoted(header.text)} was read as importance, but looks like a mass (up to "
            f"{show(max(weights), 3)}), so loads may be too heavy. If the capacity limits it, add "
            f"{flag('column', f'{header.text}=size')}.",
        )


def _are_masses(weights: list[Number], problem: Problem, jobs: Sheet) -> bool:
    """Importance is mostly a small or round number. A mass is any number that an oven could hold."""
    room, most = max(oven.capacity for oven in problem.ovens), max(weights)
    has_dues = "due" in jobs.headers  # Without them, importance seldom matters.
    has_our_headers = all(header.text == meaning for meaning, header in jobs.headers.items())
    is_roomy = room >= len(problem.jobs)  # A capacity that counts jobs would then be no limit.
    if any(job.size != 1 for job in problem.jobs) or most > 10 * room:  # The capacity is of something else.
        return not has_our_headers and median_low(weights) > 100 and any(weight % 50 for weight in weights)
    if most > _GREATEST_RANK:
        return room > _GREATEST_RANK and most <= 2 * room and (is_roomy or not (has_our_headers and has_dues))
    would_bind = is_roomy and most <= room < sum(job.weight * job.quantity for job in problem.jobs)
    if any(weight % 1 for weight in weights):
        return would_bind and most > 1 and not (has_our_headers and has_dues)
    return would_bind and not has_dues and min(weights) > 1 and most > 5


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
    timed = {recipe.name for recipe in problem.recipes if recipe.duration is not None}
    for position, job in enumerate(problem.jobs) if timed and "duration" in jobs.options.set else ():
        if job.recipe in timed and column.origin_at(position) is None:
            jobs.findings.warn(
                "set duration",
                f"Job {quoted(job.name)} takes its duration from --set, though its recipe gives one. "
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
