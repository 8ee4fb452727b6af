"""A plan as a workbook, to print and to edit."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from datetime import datetime, time, timedelta
from fractions import Fraction

from ovenplan.files.json_text import NEWEST_VERSION
from ovenplan.files.output.sheet_rows import height_for
from ovenplan.files.output.values import Value, converted
from ovenplan.files.output.workbook import Book, writing
from ovenplan.files.plans.to_table import Columns, header_fields, own_columns, plan_columns
from ovenplan.files.problems.to_json import zone_name
from ovenplan.model import Batch, Plan, Problem, Result
from ovenplan.model.fullness import fullness, limit_title
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import show, tidy
from ovenplan.model.past import Past, State
from ovenplan.model.words import method_name

SAVED_SHEET, HISTORY_SHEET = "As saved", "Finished batches"  # Excel keeps the name History for itself.
RUNNING = "running"
"""Under Pinned, for a batch that stays because it is in the oven."""
_PLACES = ("batch", "oven", "start", "end", "job", "step")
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
    "Nothing else in this workbook updates itself: save it, and give it to ovenplan as the saved plan.",
)


def result_workbook(
    result: Result,
    *,
    summary: Iterable[str] = (),
    late_reasons: Mapping[str, str] | None = None,
    pinned: Iterable[Batch] = (),
    waiting_reasons: Mapping[str, str] | None = None,
    directions: Columns | None = None,
    reword: Callable[[str], str] = str,
    measures: Measures | None = None,
) -> bytes:
    """An xlsx file with the sheets Batches, Jobs and Summary, which `read_plan` takes back with any edits.

    `summary` holds more lines for the summary, and `late_reasons` says by name why a job is late.
    Orders that wait get a sheet of their own, with their `waiting_reasons`, and so do finished batches.
    `directions` are more columns for the Jobs sheet, on where routed pieces come from and go.
    `reword` puts each warning, and each reason why there is no plan, in other words.
    The plan's `measures` save time, if they are at hand.
    """
    plan, past = result.plan or Plan(()), Past(result.problem)
    measures, fields = measures or Measures(result.problem, plan), header_fields(result)
    states = [past.state(batch) for batch in plan.batches]
    if {"done", "running"}.intersection(states):
        fields["format_version"] = str(NEWEST_VERSION)
    jobs = _JobRows(result, late_reasons or {}, directions or {}, int(fields["format_version"]))
    is_done = [state == "done" for state, batch in zip(states, plan.batches, strict=True) for _ in batch.jobs]
    ahead = [row for row, done in enumerate(is_done) if not done]
    history = [row for row, done in enumerate(is_done) if done]
    stream = io.BytesIO()
    with writing(stream) as book:
        batches = _batches(result, measures, states, {*pinned})
        book.table("Batches", batches, editable=("Oven", "Start", "End", "Pinned")).hide_gridlines(0)
        jobs.write(book, "Jobs", ahead, editable=("Batch", "Pieces"))
        if measures.waiting:
            book.table("Waiting", _waiting(result, measures, waiting_reasons or {}))
        editing = _EDITING if result.plan else ()
        remarks = {"In the way": map(reword, result.reasons), "Notes": summary, "Editing": editing}
        _summary(book, _figures(result, measures, past, states), [*map(reword, result.warnings)], remarks)
        if history:
            jobs.write(book, HISTORY_SHEET, history, editable=("Oven", "Start", "End"))
        # What was written here tells later which cells the planner has changed.
        saved = {name: _picked(jobs.plan[name], ahead) for name in _PLACES if name in jobs.plan}
        fields |= {"plan_pieces": "1"} if jobs.left_out_pieces else {}
        book.table(SAVED_SHEET, saved | {name: [text] for name, text in fields.items()}).hide()
    return stream.getvalue()


class _JobRows:
    """A row for each job in each batch, for the Jobs sheet and that of finished batches."""

    def __init__(self, result: Result, reasons: Mapping[str, str], directions: Columns, version: int) -> None:
        self._problem, self._directions = result.problem, directions
        self.left_out_pieces = False
        self.plan = plan = plan_columns(result)
        del plan["pinned"]
        is_last = _at_last_step(result, plan)
        if "late_by" in plan:
            plan["late_by"] = [
                by if by and last else None for by, last in zip(plan["late_by"], is_last, strict=True)
            ]
        for name in {"due", "deadline"}.intersection(plan):
            plan[name] = converted(plan[name], _closing)
        self._details = {name: plan.pop(name) for name in _DETAILS if name in plan}
        if reasons:
            rows = zip(plan["job"], is_last, strict=True)
            why: list[Value] = [reasons.get(str(name)) if last else None for name, last in rows]
            self._details = {"why_late": why, **self._details}
        self._own = {
            header: converted(cells, _typed) for header, cells in own_columns(result, version).items()
        }

    def write(self, book: Book, title: str, rows: Sequence[int], editable: Collection[str]) -> None:
        plan, directions, own, details = (
            {name: _picked(column, rows) for name, column in columns.items()}
            for columns in (self.plan, self._directions, self._own, self._details)
        )
        plan = _with_quantities(plan, details.pop("quantity", []))
        self.left_out_pieces |= "pieces" not in plan
        numbers, narrow = plan["batch"], _titled(directions, self._problem)
        sheet = book.table(
            title,
            _titled(plan, self._problem) | narrow | own | _titled(details, self._problem),
            ruled={row for row in range(1, len(rows)) if numbers[row] != numbers[row - 1]},
            marked={row for row, by in enumerate(plan.get("late_by", ())) if by},
            editable=editable,
            narrow=narrow,
        )
        # More columns than these would print too small to read.
        sheet.print_area(0, 0, len(rows), len(plan) + min(len(narrow) + len(own), _OWN_PRINTED) - 1)


def _picked(column: list[Value], rows: Sequence[int]) -> list[Value]:
    return column if len(rows) == len(column) else [column[row] for row in rows]


def _with_quantities(plan: Columns, quantities: list[Value]) -> Columns:
    """The order's quantity directly after its pieces in the batch, or else neither.

    Where every order counts as one piece, a 1 would contradict a column of the planner's own that says 150.
    """
    columns: Columns = {}
    for name, column in plan.items():
        if name != "pieces":
            columns[name] = column
        elif any(quantity != 1 for quantity in quantities):
            columns |= {name: column, "quantity": quantities}
    return columns


def _closing(moment: Value) -> Value:
    """Midnight as the day that it ends, which is how a job list gives it."""
    if isinstance(moment, datetime) and moment.time() == time.min and moment.year > 1900:
        return moment.date() - timedelta(days=1)
    return moment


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


def _batches(result: Result, measures: Measures, states: Sequence[State], pins: set[Batch]) -> Columns:
    clock, rules, units = result.problem.clock, result.problem.load_rules, result.problem.units
    place_of = {id(placed.batch): placed for placed in measures.placed}
    plan = result.plan or Plan(())
    ahead = [entry for entry in zip(plan.batches, plan.numbers, states, strict=True) if entry[2] != "done"]
    rows = [place_of[id(batch)] for batch, _, _ in ahead]
    fills = [[*rules.fills(row.oven.name, row.held)] for row in rows]
    columns: Columns = {
        "batch": [number for _, number, _ in ahead],
        "oven": [row.oven.name for row in rows],
        "start": [clock.to_datetime(row.batch.start) if clock.origin else row.batch.start for row in rows],
        "end": [clock.to_datetime(row.batch.end) if clock.origin else row.batch.end for row in rows],
        "pinned": [
            RUNNING if state == "running" else "yes" if state or batch in pins else None
            for batch, _, state in ahead
        ],
        "recipe": [row.recipe for row in rows],
        "changeover": [row.changeover_time or None for row in rows],
        "handling": [row.oven.handling or None for row in rows],
        "load": [row.load for row in rows],
        "fill (%)": [round(100 * share) for share in map(fullness, rows, fills)],
    }
    for name in "recipe", "changeover", "handling":
        if not any(columns[name]):
            del columns[name]
    columns = _titled(columns, result.problem)
    for place, of_row in enumerate(fills):
        for column, kind, amount, most in of_row:
            if (title := limit_title(column, kind)) not in columns:
                columns[title] = [None] * len(rows)
            columns[title][place] = f"{show(amount, 3)} of {show(most, 3)} {units.get(column, '')}".rstrip()
    return columns | {"Jobs": [contents(row.batch.jobs) for row in rows]}


def _waiting(result: Result, measures: Measures, reasons: Mapping[str, str]) -> Columns:
    names = list(measures.waiting)
    return {
        "Waiting order": [*names],
        "Pieces waiting": [*measures.waiting.values()],
        "Out of": [result.problem.job_named[name].quantity for name in names],
        "Why": [reasons.get(name) for name in names],
    }


def _titled(columns: Columns, problem: Problem) -> Columns:
    units = dict.fromkeys(_LENGTHS, problem.clock.unit) | dict.fromkeys(
        ("size", "load"), problem.units.get("size")
    )

    def title(name: str) -> str:
        return name.replace("_", " ").capitalize() + (f" ({unit})" if (unit := units.get(name)) else "")

    return {title(name): column for name, column in columns.items()}


def _typed(text: Value) -> Value:
    """One of the user's cells as a number, if that changes nothing in how it reads."""
    return tidy(Fraction(text)) if isinstance(text, str) and _NUMBER.fullmatch(text) else text


def _figures(result: Result, measures: Measures, past: Past, states: Sequence[State]) -> dict[str, Value]:
    problem, clock, plan = result.problem, result.problem.clock, result.plan
    end = max(batch.end for batch in plan.batches) if plan and plan.batches else None
    return {
        "Status": _STATUS[result.status],
        "Objective": str(result.objective),
        "Value": result.value,
        "No plan is below": result.lower_bound,
        **{f"Then {goal}": measures.value(goal) for goal in result.objective.later if plan},
        "Jobs": len(past.orders),
        "Waiting orders": len(measures.waiting) or None,
        "Batches": len(states) - states.count("done") if plan else None,
        "Finished batches": states.count("done") or None,
        "Late jobs": len(measures.late) if plan else None,
        "Total time late": measures.term("tardiness") if plan else None,
        "Start": clock.to_datetime(problem.start) if clock.origin else problem.start,
        "Last batch ends": clock.to_datetime(end) if clock.origin and end is not None else end,
        "Unit of time": clock.unit,
        "Time zone": zone_name(clock.origin),
        "Method": method_name(result.method),
    }


def _summary(
    book: Book,
    figures: Mapping[str, Value],
    warnings: Sequence[str],
    remarks: Mapping[str, Iterable[str]],
) -> None:
    rows = [(label, value) for label, value in figures.items() if value is not None]
    rows[1:1] = [(_WARNING, text) for text in warnings]
    for label, texts in remarks.items():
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
    if warnings:  # They must be seen before anything is printed.
        sheet.activate()
