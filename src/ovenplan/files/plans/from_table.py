"""A plan from its table, with whatever the planner changed in it.

In a workbook a batch's oven and times stand twice: on the Batches sheet, and beside each of its jobs.
A hidden copy of what was saved tells which of the two was edited, and that one counts.
The finished batches stand once, on a sheet of their own.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import chain
from operator import itemgetter
from typing import Any

from ovenplan.files.cells.dates import zone_named
from ovenplan.files.contents.grid import Cell, text_of, typed_text
from ovenplan.files.errors import quoted
from ovenplan.files.plans.names import job_names_in, names_in, renamed_since
from ovenplan.files.plans.saved_plan import Fitting, PlanHeader, SavedPlan
from ovenplan.files.plans.to_workbook import RUNNING, contents
from ovenplan.files.problems.fixed import unloading
from ovenplan.files.tables.columns import Names, amounts, check_distinct, yes_or_no
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.time_columns import start_in
from ovenplan.files.tables.timeline import Timeline
from ovenplan.model import Batch, Clock, InputError, Job, Problem, Step
from ovenplan.model.numbers import Number

_COMPARED = 5000  # A very long cell is cut short.


@dataclass(slots=True)
class _Row:
    """A row of any of the sheets; `end` is None where it is to follow from the rest."""

    position: int
    label: str | None
    oven: str | None
    start: Number | None
    end: Number | None
    job: str = ""
    pieces: int | None = None
    pinned: bool = False
    step: str = ""
    placed_itself: bool = False

    @property
    def work(self) -> tuple[str, str]:
        return self.job, self.step


def plan_in_sheets(sheets: Mapping[str, Sheet], problem: Problem, header: PlanHeader) -> SavedPlan:
    sheet, fitting = sheets["jobs"], Fitting(problem)
    findings = sheet.findings
    tables = [sheets[key] for key in ("history", "jobs") if key in sheets and len(sheets[key])]
    if not tables and all(job.may_wait for job in problem.jobs):
        return SavedPlan(header.plan(()), objective=header.objective)
    if not tables:
        raise InputError(f"{sheet.grid.file}: the file holds no plan.")
    findings.stop_if_any()
    options = replace(sheet.options, unit=header.unit or problem.clock.unit)
    timeline = Timeline(list(sheets.values()), options, findings, _clock(problem.clock, header))
    rows, past, batches, saved = (
        _rows(sheets.get(key), timeline, problem, fitting) for key in ("jobs", "history", "batches", "saved")
    )
    history = sheets.get("history", sheet)
    written = {row.job for row in (*past, *saved)}
    for table, its_rows in (sheet, rows), (history, past):
        is_uncounted = not table.headers.keys() & {"pieces", "quantity"}
        for row in its_rows:
            row.pieces = header.pieces if is_uncounted and row.job in written else row.pieces
            row.pinned |= its_rows is past
    renamed = renamed_since(
        [row.job for row in (*past, *rows)], _own_cells(tables), problem.job_named, findings
    )
    for row in (*past, *rows, *saved):
        row.job = renamed.get(row.job, row.job)
        row.step = fitting.step(row.job, row.step, row.oven)
    jobs = _saved_jobs(tables, [*past, *rows], timeline, fitting)
    if "batches" in sheets:
        check_distinct(sheets["batches"], "batch", [row.label for row in batches])
        as_written = [*map(text_of, sheets["saved"].cells("job"))] if saved else []
        _check_contents(sheets["batches"], batches, saved, rows, as_written)
    findings.stop_if_any()
    _apply_edits(sheet, rows, batches, saved)
    _apply_edits(history, past, [], [])
    findings.stop_if_any()
    as_saved = {
        (group[0].oven, group[0].start, _names(group)): group[0].end for group in _by_label(saved).values()
    }
    planned: list[Batch] = []
    pinned: list[Batch] = []
    numbers = {row.label: _number(row.label) for row in (*past, *rows, *saved)}
    last_number = max(header.last_number, *(number or 0 for number in numbers.values()))
    groups = [
        (table, group) for table, own in ((history, past), (sheet, rows)) for group in _groups(table, own)
    ]
    for table, group in groups:
        oven, start = group[0].oven or "", fitting.time(group[0].start or 0)
        end = max((row.end for row in group if row.end is not None), default=None)
        end = as_saved.get((oven, group[0].start, _names(group))) if end is None else end
        if end is None:
            known = (_job_of(row, problem, jobs) for row in group)
            longest = max((problem.load_rules.durations(job, oven)[0] for job in known if job), default=0)
            end = unloading(problem, oven, start + longest)
            name = f"Batch {group[0].label}" if group[0].label else "A batch"
            findings.note(f"{name} now runs from {problem.clock.show(start)} to {problem.clock.show(end)}.")
        number = numbers.pop(group[0].label, None)  # Rows that have left their batch come later.
        planned.append(fitting.batch(oven, start, end, _held(group), _steps(table, group), number))
        pinned += planned[-1:] if any(row.pinned for row in group) else []
    findings.stop_if_any()
    plan = replace(header, last_number=last_number).plan(planned)
    return SavedPlan(plan, tuple(pinned), jobs, header.objective, tuple(findings.notes))


def _own_cells(tables: Sequence[Sheet]) -> Iterator[list[str]]:
    """Each column of the planner's own that all the tables have, from one table to the next."""
    *others, last = (dict(table.others()) for table in tables)
    for name in (name for name in last if all(name in other for other in others)):
        yield [text_of(cell) for columns in (*others, last) for cell in columns[name]]


def _pinned(cell: Cell) -> bool:
    return typed_text(cell).lower() == RUNNING or yes_or_no(cell)


def _number(label: str | None) -> int | None:
    return int(label) if label and re.fullmatch(r"[1-9][0-9]{0,14}", label) else None


def _clock(clock: Clock, header: PlanHeader) -> Clock:
    """The problem's axis, on which local times are those of the zone that the plan was saved in."""
    start = start_in(header.start)
    zone = (
        zone_named(header.timezone)
        if header.timezone
        else start.tzinfo
        if isinstance(start, datetime)
        else None
    )
    if zone and clock.origin and clock.origin.tzinfo:
        return replace(clock, origin=clock.origin.astimezone(zone))
    return clock


def _rows(sheet: Sheet | None, timeline: Timeline, problem: Problem, fitting: Fitting) -> list[_Row]:
    if sheet is None:
        return []
    durations = [length and fitting.time(length) for length in timeline.lengths(sheet, "duration")]
    pieces = amounts(sheet, "pieces", "count")
    columns = zip(
        sheet.values("batch", typed_text, required=sheet.role == "batches"),
        names_in(sheet, "oven", Names("ovens", problem.oven_named)),
        timeline.moments(sheet, "start"),
        timeline.moments(sheet, "end"),
        job_names_in(sheet, problem, durations, pieces),
        pieces,
        sheet.values("pinned", _pinned),
        names_in(sheet, "step", Names("steps")),
        strict=True,
    )
    return [
        _Row(
            position, label, oven or None, start, end, job, int(count) if count else None, bool(pinned), step
        )
        for position, (label, oven, start, end, job, count, pinned, step) in enumerate(columns)
    ]


def _saved_jobs(
    tables: Sequence[Sheet], rows: list[_Row], timeline: Timeline, fitting: Fitting
) -> dict[str, Job]:
    columns = chain.from_iterable(
        zip(
            timeline.lengths(sheet, "duration"),
            amounts(sheet, "size", "above 0"),
            amounts(sheet, "quantity", "count"),
            names_in(sheet, "recipe", Names("recipes")),
            strict=True,
        )
        for sheet in tables
    )
    jobs, routes = {}, dict[str, dict[str, tuple[Number, Step]]]()
    for row, (duration, size, quantity, recipe) in zip(rows, columns, strict=True):
        if row.job and duration is not None:
            own: dict[str, Any] = {
                "duration": fitting.time(duration),
                "size": size or 1,
                "recipe": recipe or None,
            }
            jobs[row.job] = Job(row.job, quantity=int(quantity or 1), **({} if row.step else own))
            if row.step:
                entry, route = (row.start or 0, Step(name=row.step, **own)), routes.setdefault(row.job, {})
                route[row.step] = min(route.get(row.step, entry), entry, key=itemgetter(0))
    for name, route in routes.items():  # The rows may have been sorted in any way.
        steps = [step for _, step in sorted(route.values(), key=itemgetter(0))]
        jobs[name] = Job(name, quantity=jobs[name].quantity, steps=steps)
    return jobs


def _job_of(row: _Row, problem: Problem, saved: Mapping[str, Job]) -> Job | None:
    """A row's job at its step, as the list has it today or else as it was saved."""
    today, was = problem.job_named.get(row.job), saved.get(row.job)
    if today and (found := problem.at_steps(today).get(row.step or None)):
        return found
    if was and was.steps:
        return next((Job(was.name, step.duration) for step in was.steps if step.name == row.step), None)
    return was


def _by_label(rows: list[_Row]) -> dict[str | None, list[_Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row.label].append(row)
    return groups


def _names(group: list[_Row]) -> frozenset[tuple[str, str]]:
    return frozenset(row.work for row in group)


def _check_contents(
    sheet: Sheet, batches: list[_Row], saved: list[_Row], rows: list[_Row], as_written: list[str]
) -> None:
    """The list of jobs on the Batches sheet is for show, so an edit to it alone must not pass unnoticed."""
    before, now = _by_label(saved), _by_label(rows)
    for batch, cell in zip(batches, sheet.cells("jobs"), strict=True):
        was = before.get(batch.label)
        if was and cell != "" and _names(was) == _names(now.get(batch.label, [])):
            shown, written = key_of(text_of(cell)), key_of(contents(as_written[row.position] for row in was))
            if shown[:_COMPARED] != written[:_COMPARED]:
                sheet.bad(
                    "jobs", batch.position, "was changed. To move a job, change its Batch on the Jobs sheet."
                )


def _apply_edits(sheet: Sheet, rows: list[_Row], batches: list[_Row], saved: list[_Row]) -> None:
    """Give each row the oven and times of its batch, except those that were changed in the row itself."""
    listed = {batch.label: batch for batch in batches}
    saved_end = {row.label: row.end for row in saved}
    before: set[tuple[object, str, object]] = set()
    for row in saved:
        before |= {(row.work, "oven", row.oven), (row.work, "start", row.start), (row.work, "end", row.end)}
    for row in rows:
        if not row.job:
            sheet.bad("job", row.position, "is empty, but the job is needed.")
        batch = listed.get(row.label)
        new_oven = row.oven is not None and (row.work, "oven", row.oven) not in before
        new_start = row.start is not None and (row.work, "start", row.start) not in before
        row.end = None if (row.work, "end", row.end) in before else row.end
        if batch:
            row.oven, row.start = (
                row.oven if new_oven else batch.oven,
                row.start if new_start else batch.start,
            )
            row.placed_itself = (row.oven, row.start) != (batch.oven, batch.start)
            row.pinned |= batch.pinned and not row.placed_itself
            if row.end is None and not row.placed_itself and batch.end != saved_end.get(row.label):
                row.end = batch.end
        elif batches and not new_start:
            sheet.bad(
                "batch", row.position, "is not on the Batches sheet. Add it there, with its oven and start."
            )
            continue
        else:
            row.placed_itself = True
        if row.oven is None or row.start is None:
            lacking = "oven" if row.oven is None else "start"
            sheet.findings.bad(
                sheet.place(lacking, row.position), f"The batch of {quoted(row.job)} has no {lacking}."
            )


def _groups(sheet: Sheet, rows: list[_Row]) -> list[list[_Row]]:
    """Rows of one batch number, oven and start. Those that left their number join the batch they name."""
    groups: dict[tuple[object, ...], list[_Row]] = defaultdict(list)
    for row in rows:
        groups[row.label, row.oven, row.start].append(row)
    places = Counter(key[0] for key in groups)
    joined: dict[tuple[object, ...], list[_Row]] = {}
    first_at: dict[tuple[object, ...], tuple[object, ...]] = {}
    strays = {
        key for key, group in groups.items() if places[key[0]] > 1 and all(row.placed_itself for row in group)
    }
    for key in sorted(groups, key=strays.__contains__):
        home = first_at.setdefault(key[1:], key)
        joined.setdefault(home if key in strays else key, []).extend(groups[key])
    for label in sorted({str(key[0]) for key in strays if key[0] is not None})[:10]:
        sheet.findings.note(
            f"The rows of batch {label} differ in oven or start, and count by those, not by number."
        )
    for group in joined.values():
        if len({row.end for row in group} - {None}) > 1:
            sheet.findings.note(f"The rows of batch {group[0].label} differ in their end; the latest counts.")
    return list(joined.values())


def _steps(sheet: Sheet, group: list[_Row]) -> dict[str, str]:
    steps: dict[str, str] = {}
    for row in group:
        if row.step and steps.setdefault(row.job, row.step) != row.step:
            words = f"is in one batch with step {quoted(steps[row.job])} of the same job, {quoted(row.job)}."
            sheet.bad("step", row.position, f"{words} A batch holds an order at one step only.")
    return steps


def _held(group: list[_Row]) -> list[tuple[str, int | None]]:
    """Two parts of a split order that were moved into one batch are one part now."""
    held: dict[str, int | None] = {}
    repeated = []
    for row in group:
        if row.job not in held:
            held[row.job] = row.pieces
        elif row.pieces and (earlier := held[row.job]):
            held[row.job] = earlier + row.pieces
        else:
            repeated.append((row.job, row.pieces))
    return [*held.items(), *repeated]
