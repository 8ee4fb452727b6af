"""A plan as one table, with a row for each job in each batch: for CSV, pandas and Polars."""

from __future__ import annotations

import importlib
import json
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter
from typing import Any, TypeAlias

from ovenplan.files.json_text import FORMAT_VERSION
from ovenplan.files.output.values import ROWS_AT_ONCE, Value, as_text, converted
from ovenplan.files.problems.to_json import plan_version, zone_name
from ovenplan.files.tables.headers import recognise
from ovenplan.files.tables.schema import key_of
from ovenplan.model import Batch, InputError, Result
from ovenplan.model.numbers import Number

Columns: TypeAlias = dict[str, list[Value]]

_ACTIVE = re.compile(r"'|\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^ | $')
_RESERVED = ("due", "weight", "release", "deadline", "lateby", "whylate", "jobexact")
# A spreadsheet takes these names for long numbers or for dates, and saves them changed.
_CHANGED_BY_SPREADSHEETS = re.compile(
    r"[0-9]{12,}|[0-9.]+[eE][-+]?[0-9]+|[0-9]+\.[0-9]*0|(?:[0-9]{1,2}|[0-9]{4})[-/][0-9]{1,2}(?:[-/][0-9]{1,4})?"
)
EXACT_JOB, EXACT_MARK = "job_exact", "#"


def plan_columns(result: Result, pinned: Iterable[Batch] = ()) -> Columns:
    """Our own columns. One about the jobs is left out if every job has its default."""
    problem, pins = result.problem, {*pinned, *result.problem.fixed}
    batches, finishes = (result.plan.batches, result.plan.finishes()) if result.plan else ((), {})
    numbered = zip(result.plan.numbers if result.plan else (), batches, strict=True)
    numbers = [number for number, batch in numbered for _ in batch.jobs]
    held = [batch for batch in batches for _ in batch.jobs]
    jobs = [job for batch in batches for job in problem.jobs_in(batch)]
    names = [name for batch in batches for name in batch.jobs]
    orders = [*map(problem.job_named.__getitem__, names)] if problem.has_routes else jobs

    def moments(times: list[Number | None]) -> list[Value]:
        if problem.clock.origin is None:
            return [*times]
        return converted(times, lambda time: None if time is None else problem.clock.to_datetime(time))

    columns: Columns = {
        "batch": [*numbers],
        "oven": [batch.oven for batch in held],
        "start": moments([batch.start for batch in held]),
        "end": moments([batch.end for batch in held]),
        "job": [*names],
    }
    if problem.has_routes:
        columns["step"] = [batch.steps.get(name) for batch, name in zip(held, names, strict=True)]
    columns["pieces"] = [batch.pieces_of(job) for batch, job in zip(held, jobs, strict=True)]
    columns["duration"] = [
        problem.load_rules.durations(job, batch.oven)[0] if job.duration is None else job.duration
        for batch, job in zip(held, jobs, strict=True)
    ]
    for name, default in ("quantity", 1), ("size", 1), ("recipe", None), ("weight", 1):
        if any(value != default for value in map(attrgetter(name), jobs)):
            columns[name] = [*map(attrgetter(name), jobs)]
    for name in "release", "deadline", "due":
        if any(time is not None for time in map(attrgetter(name), orders)):
            columns[name] = moments([*map(attrgetter(name), orders)])
    if "due" in columns:
        columns["late_by"] = [
            None if job.due is None else end - job.due if (end := finishes[job.name]) > job.due else 0
            for job in jobs
        ]
    marks = ("yes" if pins and batch in pins else None for batch in batches)
    columns["pinned"] = [mark for mark, batch in zip(marks, batches, strict=True) for _ in batch.jobs]
    return columns


def own_columns(result: Result, version: int = FORMAT_VERSION) -> Columns:
    """The user's columns; one that could be taken for ours, in this format version, gets "Your" before it."""
    batches = result.plan.batches if result.plan else ()
    problem = result.problem
    reserved = (*_RESERVED, *["step"] * (max(version, plan_version(problem)) > FORMAT_VERSION))
    every = [visit.extra for visit in problem.visits if visit.extra]
    extras = [job.extra for batch in batches for job in problem.jobs_in(batch)] if every else []
    columns: Columns = {}
    fullest_first = sorted(every, key=len, reverse=True)
    for header in dict.fromkeys(header for extra in fullest_first for header in extra):
        name = str(header)
        while name in columns or recognise(name, "plan").meaning or key_of(name) in reserved:
            name = f"Your {name}"
        columns[name] = [None if header not in extra else str(extra[header]) for extra in extras]
    return columns


def header_fields(result: Result) -> dict[str, str]:
    """What a saved table must hold for its times to be understood later."""
    clock, start = result.problem.clock, result.problem.start
    fields = {
        "plan_start": as_text(clock.to_datetime(start) if clock.origin else start),
        "unit": clock.unit,
        "timezone": zone_name(clock.origin),
        "objective": str(result.objective),
        "plan_last_number": str(last) if (last := result.plan and result.plan.last_number) else "",
        "plan_facts": json.dumps(facts) if (facts := result.plan and result.plan.facts) else "",
        "plan_recipes": json.dumps(recipes) if (recipes := result.plan and result.plan.recipes) else "",
        "format_version": str(plan_version(result.problem)),
    }
    return {name: text for name, text in fields.items() if text}


def result_csv(result: Result, *, pinned: Iterable[Batch] = ()) -> bytes:
    """A plan as CSV, which `read_plan` takes back. Text that a spreadsheet would run gets a ' before it."""
    columns = plan_columns(result, pinned) | own_columns(result)
    count = len(columns["job"])
    columns |= {name: [field] * count for name, field in header_fields(result).items()}
    # A guard in the job column itself would change the names for every other program that reads the file.
    at_risk = [_CHANGED_BY_SPREADSHEETS.fullmatch(str(name)) for name in columns["job"]]
    if any(at_risk):
        columns[EXACT_JOB] = [EXACT_MARK + name[0] if name else None for name in at_risk]
    text = csv_text(columns)
    return text.encode(
        "ascii" if text.isascii() else "utf-8-sig", "backslashreplace"
    )  # Excel needs the mark.


def csv_text(columns: Mapping[str, list[Value]]) -> str:
    parts = [",".join(map(_csv_cell, columns)) + "\r\n"]
    for first in range(0, max(map(len, columns.values()), default=0), ROWS_AT_ONCE):
        cells = (converted(column[first : first + ROWS_AT_ONCE], _csv_cell) for column in columns.values())
        parts.append("\r\n".join([*map(",".join, zip(*cells, strict=True)), ""]))
    return "".join(parts)


def _csv_cell(value: Value) -> str:
    if not isinstance(value, str):
        return as_text(value)
    if value.isalnum():
        return value
    text = f"'{value}" if _ACTIVE.match(value) and not _PLAIN_NUMBER.fullmatch(value) else value
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def unguarded(text: str) -> str:
    """A CSV cell without the ' that kept it from being run."""
    return text[1:] if text.startswith("'") and _ACTIVE.match(text[1:]) else text


def to_table(result: Result, library: str = "pandas", *, exact: bool = False) -> Any:
    """A plan as a "pandas" or "polars" table, with a row for each job in each batch.

    Numbers that are not whole are floats, or with `exact` Decimals. `read_plan` takes the table back.
    """
    if library not in ("pandas", "polars"):
        raise InputError(f'The library is {library!r}, but must be "pandas" or "polars".')
    try:
        module = importlib.import_module(library)
    except ImportError:
        raise InputError(f"This needs {library}, which is not installed: pip install {library}") from None
    columns = plan_columns(result) | own_columns(result)
    data: dict[str, list[Any]] = {name: _plain(column, exact) for name, column in columns.items()}
    data["pinned"] = [bool(mark) for mark in columns["pinned"]]
    return module.DataFrame(data)


def _plain(column: list[Value], exact: bool) -> list[Any]:
    numbers = [value for value in column if isinstance(value, int | Fraction)]
    if any(not -(2**63) < number < 2**63 for number in numbers):  # No column type holds these.
        return [None if value is None else as_text(value) for value in column]
    if all(isinstance(number, int) for number in numbers):
        return column
    return [None if value is None else (Decimal if exact else float)(as_text(value)) for value in column]
