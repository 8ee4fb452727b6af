"""Saved plans, read back from JSON, CSV, a workbook or a table."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from ovenplan.files.cells.durations import clock_unit
from ovenplan.files.contents.grid import Grid, typed_text
from ovenplan.files.errors import Findings, Place, quoted
from ovenplan.files.grids.delimited import decode, text_grid
from ovenplan.files.grids.frames import frame_grid, is_frame
from ovenplan.files.grids.sources import Source, Upload, fetch
from ovenplan.files.grids.workbooks import is_workbook, workbook_grids
from ovenplan.files.json_text import ENDLESS_PLACES, FORMAT_VERSION, check_version, load_document
from ovenplan.files.plans.from_table import plan_in_sheets
from ovenplan.files.plans.names import renamed_since
from ovenplan.files.plans.saved_plan import Fitting, PlanHeader, SavedPlan
from ovenplan.files.plans.to_workbook import HISTORY_SHEET, SAVED_SHEET
from ovenplan.files.problems.from_json import is_date, moment, records, text
from ovenplan.files.problems.load import is_json, naming
from ovenplan.files.tables.containers import has_content
from ovenplan.files.tables.headers import find_header, job_list_header
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.time_columns import start_in
from ovenplan.model import Batch, InputError, Job, Plan, Problem
from ovenplan.model.numbers import Number, count, show

_SECONDS_A_DAY = 86400


def read_plan(source: Source, problem: Problem) -> Plan:
    """A saved plan, with any edits, on the problem's time axis. Whether it is valid is for `check`."""
    return load_plan(source, problem).plan


def load_plan(source: Source, problem: Problem, options: ReadOptions | None = None) -> SavedPlan:
    """As `read_plan`, with all else that the file holds. Of the options, those on spelling count."""
    saved = _Saved(source, options)
    if saved.document is None:
        # Under version 1, a column of steps is one of the user's own.
        if saved.version > FORMAT_VERSION or (problem.has_routes and not saved.version):
            for sheet in saved.sheets.values():
                _find_steps(sheet)
        found = plan_in_sheets(saved.sheets, problem, saved.header)
    else:
        with naming(saved.name):
            found = _plan_in_json(saved.document, saved.name, problem, saved.header)
    return replace(found, start=_on_axis(saved.header, problem))


def options_from_plan(source: Source, options: ReadOptions | None = None) -> ReadOptions:
    """The options, with the start, unit and time zone of a saved plan where they give none."""
    options = options or ReadOptions()
    header = _Saved(source, options).header
    return replace(
        options,
        start=header.start if options.start is None and header.start != "0" else options.start,
        unit=options.unit or header.unit,
        timezone=options.timezone or header.timezone,
    )


class _Saved:
    """An opened plan: a JSON document, or sheets by the names "jobs", "batches", "history" and "saved"."""

    def __init__(self, source: Source, options: ReadOptions | None) -> None:
        given = options or ReadOptions()
        options, findings = ReadOptions(dayfirst=given.dayfirst, decimal=given.decimal), Findings()
        self.document: dict[str, object] | None = None
        self.version = 0  # Of a table, if it says.
        grids: dict[str, Grid] = {}
        if is_frame(source):
            grids["jobs"] = frame_grid(source)
            self.name = grids["jobs"].file
        elif is_workbook(upload := fetch(source)):
            self.name, grids = upload.name, _plan_grids(workbook_grids(upload, job_list_header))
        else:
            self.name, content = upload.name, _decoded(upload, given.encoding, findings)
            if is_json(upload.name, content):
                with naming(self.name):
                    self.document = load_document(content)
            else:
                grids["jobs"] = text_grid(upload.name, content, lambda rows: find_header(rows, "plan", {}))
        if self.document is None and not ("jobs" in grids and has_content(grids["jobs"])):
            raise InputError(f"{self.name}: the file holds no plan.")
        self.sheets = {
            key: Sheet(grid, "batches" if key == "batches" else "plan", options, findings)
            for key, grid in grids.items()
        }
        with naming(self.name):
            self.header = self._header()

    def _header(self) -> PlanHeader:
        if self.document is not None:
            if "batches" not in self.document:
                raise InputError('this is not a plan: it has no "batches".')
            start = self.document.get("start")
            zone, unit, objective = (text(self.document, key) for key in ("timezone", "unit", "objective"))
            last, facts, recipes = map(self.document.get, ("last_number", "facts", "recipes"))
            pieces = None
        else:
            sheet = self.sheets.get("saved", self.sheets["jobs"])
            start, zone, unit, objective, last, pieces, version = (
                next((typed_text(cell) for cell in sheet.cells(key) if cell != ""), None)
                for key in (
                    "plan_start",
                    "timezone",
                    "unit",
                    "objective",
                    "plan_last_number",
                    "plan_pieces",
                    "format_version",
                )
            )
            facts, recipes = (
                next((cell for cell in sheet.cells(key) if cell != ""), None)
                for key in ("plan_facts", "plan_recipes")
            )
            if version is not None:
                self.version = check_version(version)
        return PlanHeader(
            None if start is None else _start(start),
            zone,
            clock_unit(unit) if unit else None,
            objective,
            count(last, "The last batch number") if last else 0,
            _texts(facts, "facts", "sentences"),
            _texts(recipes, "recipes", "names"),
            count(pieces, "The pieces of every job") if pieces else None,
        )


def _find_steps(sheet: Sheet) -> None:
    ours = [header for header in sheet.free_headers() if key_of(header.text) == "step"]
    if ours and sheet.role == "plan":
        sheet.give_meaning(ours[0], "step")


def _decoded(upload: Upload, encoding: str | None, findings: Findings) -> str:
    """The encoding that is given for the job list serves a plan only if that is not as we wrote it."""
    try:
        return decode(upload, "utf-8", findings.notes)
    except InputError:
        return decode(upload, encoding, findings.notes)


def _plan_grids(grids: list[Grid]) -> dict[str, Grid]:
    filled = [grid for grid in grids if has_content(grid)]
    keys = {"jobs": "jobs", "batches": "batches", key_of(SAVED_SHEET): "saved"}
    keys[key_of(HISTORY_SHEET)] = "history"
    found = {keys[key_of(grid.title)]: grid for grid in filled if key_of(grid.title) in keys}
    if "jobs" not in found and (others := [grid for grid in filled if key_of(grid.title) not in keys]):
        found["jobs"] = max(others, key=lambda grid: find_header(grid.rows, "plan", {})[1])
    return found


def _texts(saved: object, what: str, kind: str) -> tuple[str, ...]:
    """A table has their list as JSON, in one cell."""
    with suppress(ValueError, RecursionError):
        saved = json.loads(saved) if isinstance(saved, str) else saved
    if saved is not None and not (isinstance(saved, list) and all(isinstance(one, str) for one in saved)):
        raise InputError(f"the plan's {what}, {quoted(str(saved))}, are not a list of {kind}.")
    return tuple(saved or ())


def _on_axis(header: PlanHeader, problem: Problem) -> Number | None:
    """The saved plan's start, if the problem's clock can tell it."""
    start, clock = start_in(header.start), problem.clock
    if isinstance(start, int | Fraction) and clock.origin is None:
        return start * Fitting(problem).scale(header.unit)
    with suppress(InputError):
        return clock.from_datetime(start) if isinstance(start, datetime) else None
    return None


def _start(saved: object) -> str:
    start = start_in(saved if isinstance(saved, int | Decimal) else str(saved))
    if not isinstance(start, int | Fraction):
        return str(saved)
    simple = Fraction(start).limit_denominator(_SECONDS_A_DAY)
    was_rounded = simple != start and show(simple, ENDLESS_PLACES) == show(start)
    return str(simple) if was_rounded else show(start)


def _plan_in_json(document: dict[str, object], name: str, problem: Problem, header: PlanHeader) -> SavedPlan:
    entries, findings, fitting = document["batches"], Findings(), Fitting(problem)
    if not entries and document.get("status") in ("infeasible", "unknown"):
        raise InputError("the file holds no plan, as none was found.")
    if not isinstance(entries, list):
        raise InputError('"batches" is not a list.')
    saved = records(Job, document, "jobs", problem.clock, name, findings)
    headers = dict.fromkeys(header for job in saved for header in job.extra)
    own = ([job.extra.get(header, "") for job in saved] for header in headers)
    renamed = renamed_since([job.name for job in saved], own, problem.job_named, findings)
    jobs = {job.name: fitting.job(job, header.unit) for job in saved}

    def time(entry: dict[str, object], key: str) -> Number:
        value = moment(entry[key], problem.clock, key)
        if is_date(entry[key]):
            return value
        if problem.clock.origin:
            raise InputError(f"{key} is a plain number, but the job list has dates.")
        return value * fitting.scale(header.unit)

    batches, pinned = [], []
    for position, entry in enumerate(entries, 1):
        try:
            _check_entry(entry)
            batch = Batch(
                entry["oven"],
                time(entry, "start"),
                time(entry, "end"),
                entry["jobs"],
                entry.get("pieces"),
                entry.get("steps"),
                number=entry.get("number"),
            )
        except InputError as error:
            findings.bad(Place(name), f"batch {position}: {error}")
            continue
        held = (
            (renamed.get(job, job), batch.pieces.get(job, jobs[job].quantity if job in jobs else None))
            for job in batch.jobs
        )
        names = {renamed.get(job, job): batch.steps.get(job, "") for job in batch.jobs}
        steps = {job: step for job, given in names.items() if (step := fitting.step(job, given, batch.oven))}
        batches.append(fitting.batch(batch.oven, batch.start, batch.end, held, steps, batch.number))
        pinned += batches[-1:] if entry.get("pinned") else []
    findings.stop_if_any()
    jobs |= {new: replace(jobs.pop(old), name=new) for old, new in renamed.items()}
    return SavedPlan(header.plan(batches), tuple(pinned), jobs, header.objective, tuple(findings.notes))


def _check_entry(entry: object) -> None:
    if not isinstance(entry, dict):
        raise InputError("it is not an object.")
    for key in "oven", "start", "end", "jobs":
        if entry.get(key) is None:
            raise InputError(f'"{key}" is missing.')
    for key, kind, words in (
        ("jobs", list, "a list"),
        ("pieces", dict, "an object"),
        ("steps", dict, "an object"),
        ("pinned", bool, "true or false"),
    ):
        if entry.get(key) is not None and not isinstance(entry[key], kind):
            raise InputError(f'"{key}" is not {words}.')
