"""From any source to a problem."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from datetime import date
from typing import Any

from ovenplan.files.cells.dates import Numbered, zone_named
from ovenplan.files.errors import Findings, Place, Question, ReadError
from ovenplan.files.grids.delimited import decode
from ovenplan.files.grids.sources import Source, Upload
from ovenplan.files.json_text import load_document
from ovenplan.files.problems.equal_ovens import equal_ovens, with_ovens
from ovenplan.files.problems.from_cjs import is_cjs, read_cjs
from ovenplan.files.problems.from_dzn import read_dzn
from ovenplan.files.problems.from_json import problem_in
from ovenplan.files.problems.from_tables import problem_from
from ovenplan.files.problems.unused_rules import warn_of_unread_tables
from ovenplan.files.reading import Reading
from ovenplan.files.tables.containers import Container
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.roles import Gathered, gather
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.time_columns import is_now, offset_in, origin_at, start_in
from ovenplan.model import Clock, InputError, Oven, Problem
from ovenplan.model.numbers import show

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{])')
_DZN = re.compile(r"^[ \t]*mult_factor_total_runtime\s*=", re.MULTILINE)


def read(source: Source, **options: Any) -> Problem:
    """Read a job list or a whole plant, with the options of `ReadOptions`: `read("jobs.csv", capacity=3)`.

    The source is a CSV, TSV, xlsx, xls, ods, JSON, .dzn or .cjs.input file, a folder of CSV tables, "-" for
    standard input, or a pandas or Polars table. `load` also tells how it was read.
    """
    if "column" in options and "columns" not in options:  # The command's name for it.
        options["columns"] = options.pop("column")
    known = [field.name for field in fields(ReadOptions)]
    if unknown := options.keys() - set(known):
        raise InputError(f'There is no option "{min(unknown)}". The options are {", ".join(known)}.')
    return load(source, ReadOptions(**options)).problem


def load(source: Source, options: ReadOptions | None = None) -> Reading:
    """Read a problem, and say how it was read. A `ReadError` holds all bad cells and open questions."""
    return read_all(Container(source), options or ReadOptions())[0]


def read_all(own: Container, options: ReadOptions) -> tuple[Reading, Gathered | None]:
    """As `load`, and the tables that were read; none for a file that is a whole problem."""
    findings, gathered = Findings(), None
    found = None if own.upload is None or own.is_workbook else _whole_problem(own.upload, options, findings)
    if found:
        problem, own_ovens = found
    else:
        gathered = gather(own, options, findings)
        options, lookups = gathered.options, [grid for _, grid in gathered.lookups]
        problem = problem_from(gathered.grids, options, findings, lookups, gathered.settings)
        warn_of_unread_tables(gathered, findings)
        own_ovens = any(table.role == "ovens" for table in findings.tables)
    if own_ovens and (options.capacity is not None or options.ovens is not None):
        problem = with_ovens(problem, options.capacity, options.ovens)
        listed = ", ".join(f"{oven.name} ({show(oven.capacity)})" for oven in problem.ovens[:12])
        findings.note(f"The options change the file's ovens. Ovens and capacities are now: {listed}.")
    # A column that the user has told us to ignore needs no warning.
    ignored = [header for header, meaning in options.columns.items() if key_of(meaning) == "ignore"]
    if ignored or options.accept or findings.warnings:
        accepted = tuple(dict.fromkeys((*problem.accepted, *options.accept, *ignored)))
        problem = replace(problem, warnings={**problem.warnings, **findings.warnings}, accepted=accepted)
    notes, paths = tuple(dict.fromkeys(findings.notes)), gathered.paths if gathered else tuple(own.paths)
    return Reading(problem, tuple(findings.tables), notes, paths, own_ovens, findings.starts_now), gathered


def is_json(name: str, text: str) -> bool:
    return name.lower().endswith(".json") or bool(_JSON.match(text))


@contextmanager
def naming(file: str) -> Iterator[None]:
    """Put the file's name before a message that lacks it."""
    try:
        yield
    except ReadError:
        raise
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _whole_problem(upload: Upload, options: ReadOptions, findings: Findings) -> tuple[Problem, bool] | None:
    """The problem in a JSON, .dzn or .cjs.input file, and whether it lists its ovens; None for a table."""

    def spare_ovens() -> list[Oven]:
        if options.capacity is None:
            words = "The capacity of the ovens is not given."
            raise ReadError(questions=[Question(Place(upload.name), words, "capacity")])
        return equal_ovens(options.capacity, options.ovens)

    notes: list[str] = []
    try:
        text = decode(upload, options.encoding, notes)
    except ReadError:
        if options.plant is None:
            raise
        return None  # The plant may give the encoding.
    with naming(upload.name):
        if is_json(upload.name, text):
            document = load_document(text)
            problem, own_ovens = problem_in(document, upload.name, spare_ovens), bool(document.get("ovens"))
        elif upload.name.lower().endswith(".dzn") or _DZN.search(text):
            problem, own_ovens = read_dzn(text), True
        elif is_cjs(upload.name, text):
            problem, own_ovens = read_cjs(text), True
        else:
            return None
        if options.plant is not None:
            raise InputError("this file is a whole problem, and takes no separate plant.")
        if given := [name for name in ("where", "skip", "set", "lookup", "on") if getattr(options, name)]:
            raise InputError(f"this file is a whole problem, and --{given[0]} is only for tables.")
        allowed: dict[str, Any] = {name: True for name in ("split", "may_wait") if getattr(options, name)}
        if allowed:
            problem = replace(problem, jobs=tuple(replace(job, **allowed) for job in problem.jobs))
        problem = _retimed(problem, options)
    findings.notes += notes
    if problem.clock.origin:
        findings.starts_now = is_now(options.start)
        findings.note(f"The plan starts at {problem.clock.show(problem.start)}.")
    return problem, own_ovens


def _retimed(problem: Problem, options: ReadOptions) -> Problem:
    """Apply the options about time to a problem that has its own axis."""
    clock, start = problem.clock, start_in(options.start)
    if options.unit and clock.unit and options.unit != clock.unit:
        raise InputError(f"the file's times are in {clock.unit}, not in {options.unit}.")
    if isinstance(start, Numbered):
        readings = [day for day in (start.dayfirst, start.monthfirst) if day]
        if len(readings) == 2 and options.dayfirst is None:
            raise InputError("the start could have the day or the month first. Write it as 2027-03-04 06:00.")
        start = readings[-1 if options.dayfirst is False else 0]
    unit, origin = clock.unit or options.unit, clock.origin
    zone = zone_named(options.timezone) if options.timezone else origin.tzinfo if origin else None
    at = origin_at(None if is_now(options.start) else start, zone) if isinstance(start, date) else None
    if at and unit is None:
        raise InputError("the file's times have no unit, which a start with a date needs. Add --unit.")
    clock = Clock(unit, origin_at(origin, zone) if origin else at)
    begins = clock.from_datetime(at) if at else problem.start if start is None else offset_in(start, unit)
    return (
        problem
        if (clock, begins) == (problem.clock, problem.start)
        else replace(problem, clock=clock, start=begins)
    )
