"""The job list."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.grid import Cell, Unreadable, text_of
from ovenplan.files.errors import Choice, quoted
from ovenplan.files.problems.limits import Limits, Visit
from ovenplan.files.problems.orders import agree, fill_in
from ovenplan.files.problems.plant import Plant
from ovenplan.files.problems.routes import Routes
from ovenplan.files.problems.steps import StepRows
from ovenplan.files.tables.columns import amounts, yes_or_no
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.schema import OF_A_STEP
from ovenplan.files.tables.table import Sheet
from ovenplan.model import InputError, Job, Step
from ovenplan.model.job import describe
from ovenplan.model.numbers import Number
from ovenplan.model.words import counted

_LEVELS = {"low": 1, "normal": 2, "medium": 2, "high": 3, "urgent": 4, "rush": 4, "critical": 5}
_LEVELS |= {"not urgent": 1, "very urgent": 5}  # Odoo's.


class JobList:
    """An order has one row, which may name a route, or a row for each of its steps."""

    def __init__(self, sheet: Sheet, names: list[str], plant: Plant, limits: Limits, routes: Routes) -> None:
        self._sheet, self._names, self._start = sheet, names, plant.timeline.start
        self._routes, self._rows, self._columns = (
            routes,
            StepRows(sheet, plant, limits),
            _order_columns(sheet, plant),
        )
        self._orders = self._rows_by_order()
        self._of_steps: list[str] = []  # The user's columns that differ from step to step.
        self._is_sized_by_step = False
        if several := {name: rows for name, rows in self._orders.items() if len(rows) > 1}:
            sheet.findings.note(
                f"The rows of one order are its steps; {counted(len(several), 'order')} with several."
            )
            self._share(several, limits)
        self._rows.check((at for at in range(len(sheet)) if at not in routes.named), self._step_at)
        self._rows.check_waits(lambda at: self._step_at(at) or f"job {quoted(names[at])}")
        if "weight" in sheet.headers and sheet.headers["weight"].text != "weight":
            sheet.details["weight"] = "importance, not mass"
        if "quantity" in sheet.headers:
            sheet.details["size"] = "of one piece"

    def visits(self, spared: Collection[str]) -> Iterator[Visit]:
        """Every job or step, but for those of the `spared` orders."""
        for position, name in enumerate(self._names):
            if name not in spared and position in self._routes.named:
                yield from self._routes.visits(position, name)
            elif name not in spared:
                yield self._rows.visit(position, describe(name, self._rows.names[position]))

    def jobs(self) -> list[Job]:
        """The jobs; none while anything is wrong or open."""
        sheet, rows, routes = self._sheet, self._rows, self._routes
        if sheet.findings.cells or sheet.findings.questions:
            return []
        defaults = {name: True for name in ("split", "may_wait") if getattr(sheet.options, name)}
        columns = {
            key: column
            for key, column in (self._columns | rows.columns).items()
            if any(value is not None for value in column)
        }
        by_step = [
            key for key in rows.columns if key in columns and (key != "size" or self._is_sized_by_step)
        ]
        step_at = rows.steps(by_step, self._of_steps) if "step" in sheet.headers else None
        jobs = []
        for name, positions in self._orders.items():
            first = positions[0]
            given: dict[str, Any] = defaults | {
                key: v for key, column in columns.items() if (v := column[first]) is not None
            }
            extra = {header: text for header, texts in rows.own.items() if (text := texts[first])}
            if route := routes.taken[first]:
                given = _without(given, OF_A_STEP)
                given["steps"] = _after_rest(routes.steps[route], given.pop("min_wait", 0))
            elif step_at and rows.names[first]:
                given, extra = _without(given, by_step), _without(extra, self._of_steps)
                given["steps"] = [*map(step_at, positions)]
            elif rest := given.pop("min_wait", 0):
                given["release"] = given.get("release", self._start) + rest
                given |= {"max_wait": given["max_wait"] - rest} if "max_wait" in given else {}
            try:
                jobs.append(Job(name, **given, extra=extra))
            except InputError as error:
                sheet.findings.bad(sheet.place(None, first), str(error))
        return [] if sheet.findings.cells else jobs

    def _rows_by_order(self) -> dict[str, list[int]]:
        sheet, rows = self._sheet, self._rows
        if "step" not in sheet.headers:
            return {name: [position] for position, name in enumerate(self._names)}
        orders: dict[str, list[int]] = {}
        for position, name in enumerate(self._names):
            orders.setdefault(name, []).append(position)
        for name, positions in orders.items():
            if len(positions) > 1:
                positions[:] = rows.in_order(positions, f"job {quoted(name)}")
            for at in self._routes.named.intersection(positions) if rows.names[positions[0]] else ():
                sheet.bad(
                    "route", at, f"is given for job {quoted(name)}, whose rows are steps. Give only one."
                )
        return orders

    def _share(self, orders: dict[str, list[int]], limits: Limits) -> None:
        """Settle what belongs to the orders that have several rows, and what to their steps."""
        sheet, rows, groups = self._sheet, self._rows, [*orders.values()]
        for key, values in self._columns.items():
            meaning = "priority" if key == "weight" and "priority" in sheet.headers else key
            for name, positions in orders.items() if meaning in sheet.headers else ():
                agree(sheet, meaning, values, name, positions)
        figures = limits.figures(sheet)
        self._of_steps = [
            header
            for header, texts in rows.own.items()
            if (header in figures and not fill_in(figures[header], groups, None))
            or not fill_in(texts, groups, "")
        ]
        sizes = rows.columns["size"]
        self._is_sized_by_step = not fill_in(sizes, groups, None)
        for positions in groups if self._is_sized_by_step else ():
            if 0 < len(gaps := [at for at in positions if sizes[at] is None]) < len(positions):
                sheet.findings.warn(
                    sheet.headers["size"].text,
                    f"{sheet.place('size', gaps[0])}: {self._step_at(gaps[0])} has no size, unlike its other "
                    "steps. It was taken as 1, so loads may be too full. Give each step its size.",
                )

    def _step_at(self, position: int) -> str | None:
        step = self._rows.names[position]
        return step and f"step {quoted(step)} of job {quoted(self._names[position])}"


def _order_columns(sheet: Sheet, plant: Plant) -> dict[str, list[Any]]:
    timeline = plant.timeline
    return {
        "due": timeline.moments(sheet, "due", closing=True),
        "deadline": timeline.moments(sheet, "deadline", closing=True),
        "release": timeline.moments(sheet, "release"),
        "weight": _priorities(sheet)
        if "priority" in sheet.headers
        else amounts(sheet, "weight", "at least 0"),
        "quantity": amounts(sheet, "quantity", "count"),
        "split": sheet.values("split", yes_or_no),
        "may_wait": sheet.values("may_wait", yes_or_no),
    }


def _without(given: dict[str, Any], keys: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in given.items() if key not in keys}


def _after_rest(steps: tuple[Step, ...], rest: Number) -> tuple[Step, ...]:
    """A route for an order that has a min_wait of its own."""
    return (replace(steps[0], min_wait=rest), *steps[1:]) if rest > steps[0].min_wait else steps


def _priorities(sheet: Sheet) -> list[Number | None]:
    """Weights from priorities. Words say which way they run; numbers do not."""
    words = {text_of(cell).lower() for cell in sheet.cells("priority") if not is_nothing(cell)}
    if words <= _LEVELS.keys():
        sheet.details["priority"] = ", ".join(
            f"{word} weighs {n}" for word, n in _LEVELS.items() if word in words
        )
        return [_LEVELS.get(text_of(cell).lower()) for cell in sheet.cells("priority")]

    def parse(cell: Cell) -> Number | None:
        if is_nothing(cell):
            return None
        number = number_in(cell, sheet.mark_for)
        if number is None or number < 0:
            raise Unreadable(f"is not a priority. Use numbers throughout, or else {', '.join(_LEVELS)}.")
        return number

    ranks = sheet.values("priority", parse)
    if sheet.options.priority is None and (
        any(rank is not None for rank in ranks) or not sheet.findings.cells
    ):
        choices = [
            Choice("1 is the most important", "priority", "1-highest"),
            Choice("A larger number is more important", "priority", "1-lowest"),
        ]
        sheet.findings.ask(
            sheet.place("priority"), "Priority 1 could be the highest or the lowest.", "priority", choices
        )
    if sheet.options.priority != "1-highest":
        sheet.details["priority"] = "the number is the weight" if sheet.options.priority else ""
        return ranks
    last = max((rank for rank in ranks if rank is not None), default=1)
    sheet.details["priority"] = f"1 weighs {text_of(last)}, and {text_of(last)} weighs 1"
    return [None if rank is None else last + 1 - rank for rank in ranks]
