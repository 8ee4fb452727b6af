"""A study as a table of text, in blocks of rows that can be held against each other."""

from __future__ import annotations

from typing import NamedTuple

from ovenplan.files.cells.durations import UNIT_NAMES
from ovenplan.model import Objective
from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number, show
from ovenplan.model.words import counted
from ovenplan.reports.words import amount
from ovenplan.studies.effects import sentences
from ovenplan.studies.rows import Row, Rows
from ovenplan.studies.waiting import NOTHING, leaves_out_least, left_out


class Line(NamedTuple):
    row: Row
    label: str
    waiting: str = ""
    value: str = ""
    bound: str = ""
    late: str = ""

    @property
    def details(self) -> list[tuple[str, str]]:
        """What the row's change does to the orders, and what it assumes: sentences, each with its tone."""
        row, assumed = self.row, [(note, "quiet") for note in self.row.assumed]
        if row.effect is None or row.result is None:
            return assumed
        return [*sentences(row.effect, row.result, has_base=row.effect.cost is not None), *assumed]


class Block(NamedTuple):
    title: str
    subject: str
    lines: list[Line]
    conclusion: str

    @property
    def columns(self) -> dict[str, str]:
        """The header of each field of `Line` that is shown as a figure."""
        waiting = {"waiting": "Waiting"} if any(line.waiting for line in self.lines) else {}
        return {**waiting, "value": "Value", "bound": "Bound", "late": "Late jobs"}


def late_jobs(row: Row) -> int | None:
    """How many jobs the row's plan has late; None without a plan or without due dates."""
    if row.result is None or row.result.plan is None:
        return None
    measures = Measures(row.result.problem, row.result.plan)
    return len(measures.late) if measures.lateness else None


def blocks(study: Rows) -> list[Block]:
    """A block for each list and objective; or for each objective, if no list has several plants."""
    cases = [(row.source, row.objective) for row in study.rows]
    sources = {row.source for row in study.rows}
    many_lists = len(sources) > 1
    by_list = many_lists and len(set(cases)) == len(cases)
    groups: dict[str, list[Line]] = {}
    has_changes = any(row.change for row in study.rows)
    one_plant = len({(row.source, row.capacity, row.ovens) for row in study.rows}) == len(sources)
    for row in study.rows:
        title, plant = _title(row.objective), row.plant or _wanted(row)
        if has_changes:
            plant = (row.change or "No change") if one_plant else "; ".join(filter(None, [plant, row.change]))
        if by_list:
            groups.setdefault(title, []).append(_line(row, row.source))
        else:
            groups.setdefault(f"{row.source}: {title}" if many_lists else title, []).append(_line(row, plant))
    return [
        Block(title, "Job list", lines, "")
        if by_list
        else Block(title, "What if", _ranked(lines), _measure(lines))
        if has_changes
        else Block(title, "Plant", _ranked(lines), _conclusion(lines))
        for title, lines in groups.items()
    ]


def _title(objective: Objective) -> str:
    if any(goal.terms[1:] for goal in objective.goals):
        return str(objective)
    return ", then ".join(map(str, objective.goals)).replace("-", " ").capitalize()


def _ranked(lines: list[Line]) -> list[Line]:
    """In the order of the grid, but what leaves more out stands lower, whatever its value."""
    if not any(line.waiting for line in lines):
        return lines
    return sorted(
        lines, key=lambda line: (not line.value, left_out(line.row.result) if line.row.result else NOTHING)
    )


def _wanted(row: Row) -> str:
    ovens = counted(row.ovens, "oven") if row.ovens else "Ovens"
    return f"{ovens} of {show(row.capacity, 3)}" if row.capacity else ovens


def _line(row: Row, label: str) -> Line:
    result = row.result
    if result is None or result.value is None:
        return Line(row, label)
    clock, late, waiting = result.problem.clock, late_jobs(row), len(result.waiting)
    values = (amount(clock, *pair) for pair in zip(row.objective.goals, result.values, strict=True))
    if result.status == "optimal":
        bound = (
            "proven" if all(goal in result.proven for goal in row.objective.later) else "first goal proven"
        )
    elif result.lower_bound is None or not leaves_out_least(result):
        bound = "unknown"
    else:
        bound = amount(clock, row.objective, result.lower_bound)
    waits = counted(waiting, "order") if waiting else ""
    return Line(row, label, waits, ", then ".join(values), bound, "" if late is None else f"{late:,}")


def _measure(lines: list[Line]) -> str:
    """What a change's cost is counted in, where the title alone would not tell a planner."""
    row = lines[0].row
    goal, unit = row.objective.goals[0], row.result.problem.clock.unit if row.result else None
    if goal != "weighted-tardiness":
        return ""
    return f"Costs count each order's {UNIT_NAMES[unit] if unit else 'time'} late, times its importance."


def _conclusion(lines: list[Line]) -> str:
    """The answer to "would it get us on time?"."""
    if len(lines) < 2 or not any(line.late for line in lines):
        return ""
    if on_time := [line for line in lines if line.late == "0" and not line.waiting]:
        least = min(on_time, key=_room)
        return f"The smallest plant with every job on time in these plans has {least.label}."
    return "None of these plans has every job on time."


def _room(line: Line) -> tuple[Number, int]:
    ovens = line.row.result.problem.ovens if line.row.result else ()
    return sum(oven.capacity for oven in ovens), len(ovens)
