"""A plan as a workbook, to print and to edit."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from ovenplan.files.output.values import Value
from ovenplan.files.output.workbook import Book, height_for, writing
from ovenplan.files.plans.to_table import Columns, header_fields, own_columns, plan_columns
from ovenplan.files.problems.to_json import zone_name
from ovenplan.model import Batch, Plan, Result
from ovenplan.model.fullness import fullness, limit_title
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import show, tidy

SAVED_SHEET = "As saved"
_MOST_NAMES = 30
_OWN_PRINTED = 3
_DETAILS = ("duration", "quantity", "size", "weight", "release", "deadline")
_LENGTHS = ("duration", "late_by", "changeover", "handling")
_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,8}(?:\.[0-9]{0,5}[1-9])?|-?0\.[0-9]{0,5}[1-9]")
_STATUS = {
    "optimal": "Proven best",
    "feasible": "Valid, but not proven best",
    "infeasible": "No plan exists",
    "unknown": "No plan was found",
}
_SUMMARY_WIDTH = 110
_WARNING, _AMBER = "Warning", "#FFE3B3"
_EDITING = (
    "To move a job, change its Batch on the Jobs sheet. For a new batch, add a row to the Batches sheet.",
    "To move a batch, change its Oven or Start on the Batches sheet. Its End follows by itself.",
    "To keep a batch as it is when planning again, put yes under Pinned.",
    "Nothing else in this workbook updates itself: save it, and run ovenplan check on it.",
)


def result_workbook(
    result: Result,
    *,
    summary: Iterable[str] = (),
    late_reasons: Mapping[str, str] | None = None,
    pinned: Iterable[Batch] = (),
    waiting_reasons: Mapping[str, str] | None = None,
    directions: Columns | None = None,
) -> bytes:
    """An xlsx file with the sheets Batches, Jobs and Summary, which `read_plan` takes back with any edits.

    `summary` holds more lines for the summary, and `late_reasons` says by name why a job is late.
    Orders that wait get a sheet of their own, with their `waiting_reasons`.
    `directions` are more columns for the Jobs sheet, on where routed pieces come from and go.
    """
    measures, pins = Measures(result.problem, result.plan or Plan(())), {*pinned, *result.problem.fixed}
    jobs = plan_columns(result)
    del jobs["pinned"]
    saved = {name: jobs[name] for name in ("batch", "oven", "start", "end", "job", "step") if name in jobs}
    is_last = _at_last_step(result, jobs)
    late = {row for row, by in enumerate(jobs.get("late_by", ())) if by and is_last[row]}
    if "late_by" in jobs:
        jobs["late_by"] = [by if row in late else None for row, by in enumerate(jobs["late_by"])]
    details = {name: jobs.pop(name) for name in _DETAILS if name in jobs}
    jobs |= directions or {}
    if late_reasons:
        rows = zip(jobs["job"], is_last, strict=True)
        details = {
            "why_late": [late_reasons.get(str(name)) if last else None for name, last in rows],
            **details,
        }
    own = {header: [*map(_typed, column)] for header, column in own_columns(result).items()}
    numbers, unit = jobs["batch"], result.problem.clock.unit
    firsts = {row for row in range(1, len(numbers)) if numbers[row] != numbers[row - 1]}
    stream = io.BytesIO()
    with writing(stream) as book:
        batches = _batches(result, measures, pins)
        sheet = book.table("Batches", batches, editable=("Oven", "Start", "End", "Pinned"))
        sheet.hide_gridlines(0)
        columns = _titled(jobs, unit) | own | _titled(details, unit)
        narrow = _titled(directions or {}, unit)
        sheet = book.table(
            "Jobs", columns, ruled=firsts, marked=late, editable=("Batch", "Pieces"), narrow=narrow
        )
        # More columns than these would print too small to read.
        sheet.print_area(0, 0, len(numbers), len(jobs) + min(len(own), _OWN_PRINTED - len(narrow)) - 1)
        if measures.waiting:
            book.table("Waiting", _waiting(result, measures, waiting_reasons or {}))
        _summary(book, result, measures, summary)
        # What was written here tells later which cells the planner has changed.
        book.table(SAVED_SHEET, saved | {name: [text] for name, text in header_fields(result).items()}).hide()
    return stream.getvalue()


def _at_last_step(result: Result, jobs: Columns) -> list[bool]:
    """For each row. An order is marked late only there; a job without a route always is at its last."""
    last = {job.name: job.steps[-1].name for job in result.problem.jobs if job.steps}
    steps = jobs.get("step", [None] * len(jobs["job"]))
    return [step == last.get(str(name)) for name, step in zip(jobs["job"], steps, strict=True)]


def contents(names: Iterable[str]) -> str:
    """A batch's jobs as the Batches sheet shows them."""
    every = list(names)
    more = f" and {len(every) - _MOST_NAMES} more" if len(every) > _MOST_NAMES else ""
    return ", ".join(every[:_MOST_NAMES]) + more


def _batches(result: Result, measures: Measures, pins: set[Batch]) -> Columns:
    clock, rules = result.problem.clock, result.problem.load_rules
    place_of = {id(placed.batch): placed for placed in measures.placed}
    rows = [place_of[id(batch)] for batch in (result.plan.batches if result.plan else ())]
    fills = [[*rules.fills(row.oven.name, row.held)] for row in rows]
    columns: Columns = {
        "batch": [*(result.plan.numbers if result.plan else ())],
        "oven": [row.oven.name for row in rows],
        "start": [clock.to_datetime(row.batch.start) if clock.origin else row.batch.start for row in rows],
        "end": [clock.to_datetime(row.batch.end) if clock.origin else row.batch.end for row in rows],
        "pinned": ["yes" if row.batch in pins else None for row in rows],
        "recipe": [row.recipe for row in rows],
        "changeover": [row.changeover_time or None for row in rows],
        "handling": [row.oven.handling or None for row in rows],
        "load": [row.load for row in rows],
        "fill (%)": [round(100 * share) for share in map(fullness, rows, fills)],
    }
    for name in "recipe", "changeover", "handling":
        if not any(columns[name]):
            del columns[name]
    columns = _titled(columns, clock.unit)
    for place, of_row in enumerate(fills):
        for column, kind, amount, most in of_row:
            if (title := limit_title(column, kind)) not in columns:
                columns[title] = [None] * len(rows)
            columns[title][place] = f"{show(amount, 3)} of {show(most, 3)}"
    return columns | {"Jobs": [contents(row.batch.jobs) for row in rows]}


def _waiting(result: Result, measures: Measures, reasons: Mapping[str, str]) -> Columns:
    names = list(measures.waiting)
    return {
        "Waiting order": [*names],
        "Pieces waiting": [*measures.waiting.values()],
        "Out of": [result.problem.job_named[name].quantity for name in names],
        "Why": [reasons.get(name) for name in names],
    }


def _titled(columns: Columns, unit: str | None) -> Columns:
    def title(name: str) -> str:
        return name.replace("_", " ").capitalize() + (f" ({unit})" if unit and name in _LENGTHS else "")

    return {title(name): column for name, column in columns.items()}


def _typed(text: Value) -> Value:
    """One of the user's cells as a number, if that changes nothing in how it reads."""
    return tidy(Fraction(text)) if isinstance(text, str) and _NUMBER.fullmatch(text) else text


def _summary(book: Book, result: Result, measures: Measures, lines: Iterable[str]) -> None:
    problem, clock, plan = result.problem, result.problem.clock, result.plan
    figures: dict[str, Value] = {
        "Status": _STATUS[result.status],
        "Objective": str(result.objective),
        "Value": result.value,
        "No plan is below": result.lower_bound,
        **{f"Then {goal}": measures.value(goal) for goal in result.objective.later if plan},
        "Jobs": len(problem.jobs),
        "Waiting orders": len(measures.waiting) or None,
        "Batches": len(plan.batches) if plan else None,
        "Late jobs": len(measures.late) if plan else None,
        "Total time late": measures.term("tardiness") if plan else None,
        "Start": clock.to_datetime(problem.start) if clock.origin else problem.start,
        "Last batch ends": None,
        "Unit of time": clock.unit,
        "Time zone": zone_name(clock.origin),
        "Method": result.method,
    }
    if plan and plan.batches:
        end = max(batch.end for batch in plan.batches)
        figures["Last batch ends"] = clock.to_datetime(end) if clock.origin else end
    rows = [(label, value) for label, value in figures.items() if value is not None]
    rows[1:1] = [(_WARNING, text) for text in result.warnings]
    for label, texts in (
        ("In the way", result.reasons),
        ("Notes", lines),
        ("Editing", _EDITING if plan else ()),
    ):
        rows += [(label if position == 0 else "", text) for position, text in enumerate(texts)]
    sheet = book.sheet("Summary")
    sheet.set_column(0, 0, 24)
    sheet.set_column(1, 1, _SUMMARY_WIDTH)
    for row, (label, value) in enumerate(rows):
        if isinstance(value, str):
            sheet.set_row(row, height_for(value, _SUMMARY_WIDTH))
        looks = {"bg_color": _AMBER} if label == _WARNING else {}
        book.write(sheet, row, 0, label or None, bold=True, **looks)
        book.write(sheet, row, 1, value, align="left", indent=1, text_wrap=True, **looks)
    if result.warnings:  # They must be seen before anything is printed.
        sheet.activate()
