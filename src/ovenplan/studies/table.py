"""A study as a table of text, in blocks of rows that can be held against each other."""

from __future__ import annotations

from typing import NamedTuple

from ovenplan.model.measures import Measures
from ovenplan.model.numbers import Number, show
from ovenplan.model.words import counted
from ovenplan.reports.words import amount
from ovenplan.studies.study import Row, Study


class Line(NamedTuple):
    row: Row
    label: str
    value: str = ""
    bound: str = ""
    late: str = ""


class Block(NamedTuple):
    title: str
    subject: str
    lines: list[Line]
    conclusion: str


def late_jobs(row: Row) -> int | None:
    """How many jobs the row's plan has late; None without a plan or without due dates."""
    if row.result is None or row.result.plan is None:
        return None
    measures = Measures(row.result.problem, row.result.plan)
    return len(measures.late) if measures.lateness else None


def blocks(study: Study) -> list[Block]:
    """A block for each list and objective; or for each objective, if no list has several plants."""
    cases = [(row.source, row.objective) for row in study.rows]
    many_lists = len({row.source for row in study.rows}) > 1
    by_list = many_lists and len(set(cases)) == len(cases)
    groups: dict[str, list[Line]] = {}
    for row in study.rows:
        title = str(row.objective).replace("-", " ").capitalize() if not row.objective.terms[1:] else None
        title = title or str(row.objective)
        plant = row.plant or _wanted(row)
        if by_list:
            groups.setdefault(title, []).append(_line(row, row.source))
        else:
            groups.setdefault(f"{row.source}: {title}" if many_lists else title, []).append(_line(row, plant))
    return [
        Block(title, "Job list" if by_list else "Plant", lines, "" if by_list else _conclusion(lines))
        for title, lines in groups.items()
    ]


def _wanted(row: Row) -> str:
    ovens = counted(row.ovens, "oven") if row.ovens else "Ovens"
    return f"{ovens} of {show(row.capacity, 3)}" if row.capacity else ovens


def _line(row: Row, label: str) -> Line:
    result = row.result
    if result is None or result.value is None:
        return Line(row, label)

    def words(value: Number | None) -> str:
        return "unknown" if value is None else amount(result.problem.clock, row.objective, value)

    late = late_jobs(row)
    bound = "proven" if result.status == "optimal" else words(result.lower_bound)
    return Line(row, label, words(result.value), bound, "" if late is None else f"{late:,}")


def _conclusion(lines: list[Line]) -> str:
    """The answer to "would it get us on time?"."""
    if len(lines) < 2 or not any(line.late for line in lines):
        return ""
    if on_time := [line for line in lines if line.late == "0"]:
        least = min(on_time, key=_room)
        return f"The smallest plant with every job on time in these plans has {least.label}."
    return "None of these plans has every job on time."


def _room(line: Line) -> tuple[Number, int]:
    ovens = line.row.result.problem.ovens if line.row.result else ()
    return sum(oven.capacity for oven in ovens), len(ovens)
