"""The job list."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.grid import Cell, Unreadable, text_of
from ovenplan.files.errors import BadCell, Choice, flag, quoted
from ovenplan.files.problems.limits import Limits, Visit
from ovenplan.files.problems.plant import Plant, ovens_in
from ovenplan.files.tables.columns import Names, amounts, check_distinct, yes_or_no
from ovenplan.files.tables.filters import values_listed
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import is_work_centre, words_of
from ovenplan.model import InputError, Job
from ovenplan.model.job import describe
from ovenplan.model.numbers import Number
from ovenplan.model.problem import MAX_JOBS

_NUMBERING = frozenset(("line", "item", "operation", "position", "pos", "sequence", "seq", "step", "lot"))
_LEVELS = {"low": 1, "normal": 2, "medium": 2, "high": 3, "urgent": 4, "rush": 4, "critical": 5}
_LEVELS |= {"not urgent": 1, "very urgent": 5}  # Odoo's.


def job_names(sheet: Sheet) -> list[str]:
    """Each row's name, or else its position in the list."""
    if not len(sheet) and not sheet.was_emptied:
        sheet.findings.bad(sheet.place(), "The list is empty: there are no jobs under the header.")
    if len(sheet) > MAX_JOBS:
        raise InputError(f"{sheet.place()}: there are {len(sheet):,} jobs; the limit is {MAX_JOBS:,}.")
    names = [name or str(position) for position, name in enumerate(sheet.texts("job"), 1)]
    _check_names(sheet, names)
    if "" in sheet.cells("job"):
        sheet.findings.note("Jobs without a name are named by their position in the list: 1, 2, and so on.")
    return names


def _check_names(sheet: Sheet, names: list[str]) -> None:
    """An export often has a row for each operation or line of an order. Say what tells such rows apart."""
    known = len(sheet.findings.cells)
    check_distinct(sheet, "job", names)
    if "job" not in sheet.headers or len(set(names)) == len(names):
        return
    others = dict(sheet.others())
    telling = [
        header for header, cells in others.items() if len(set(zip(names, cells, strict=True))) == len(names)
    ]
    if centre := next((h for h in others if is_work_centre(h) and len(set(others[h])) > 1), None):
        listed = values_listed(map(text_of, dict.fromkeys(others[centre])))
        hint = f" To plan one work centre, add {flag('where', f'{centre}=...')} with one of {listed}."
    elif numbering := [header for header in telling if words_of(header) & _NUMBERING]:
        flags = (flag("column", f"{header}=job") for header in (sheet.headers["job"].text, numbering[0]))
        hint = f" To make names of two columns, add {' '.join(flags)}."
    else:
        return
    cells = sheet.findings.cells
    cells[known:] = [BadCell(cell.place, cell.message + hint) for cell in cells[known:]]


def read_jobs(
    sheet: Sheet, names: list[str], plant: Plant, limits: Limits, begun: Collection[str]
) -> list[Job]:
    """The jobs; none while anything is wrong or open. Those that have `begun` may lack limited figures."""
    timeline, ovens = plant.timeline, plant.ovens
    columns: dict[str, list[Any]] = {
        "duration": timeline.lengths(sheet, "duration"),
        "max_duration": timeline.lengths(sheet, "max_duration"),
        "due": timeline.moments(sheet, "due", closing=True),
        "deadline": timeline.moments(sheet, "deadline", closing=True),
        "release": timeline.moments(sheet, "release"),
        "weight": _priorities(sheet)
        if "priority" in sheet.headers
        else amounts(sheet, "weight", "at least 0"),
        "size": amounts(sheet, "size", "above 0", units=plant.size_units),
        "quantity": amounts(sheet, "quantity", "count"),
        "recipe": sheet.values("recipe", lambda cell: _recipe(sheet, cell, plant.recipes)),
        "ovens": sheet.values("ovens", lambda cell: ovens_in(cell, ovens)) if ovens else [None] * len(sheet),
        "max_wait": timeline.lengths(sheet, "max_wait"),
    }
    for meaning, default in ("split", sheet.options.split), ("may_wait", sheet.options.may_wait):
        columns[meaning] = [
            default or None if said is None else said for said in sheet.values(meaning, yes_or_no)
        ]
    _check_durations(sheet, columns, plant)
    visits = (
        Visit(describe(name, None), columns["recipe"][at], columns["ovens"][at], ((sheet, at),))
        for at, name in enumerate(names)
        if name not in begun
    )
    limits.check(visits)
    if "weight" in sheet.headers and sheet.headers["weight"].text != "weight":
        sheet.details["weight"] = "importance, not mass"
    if "quantity" in sheet.headers:
        sheet.details["size"] = "of one piece"
    if sheet.findings.cells or sheet.findings.questions:
        return []
    others = [
        *({header: [*map(text_of, cells)] for header, cells in sheet.others()} | limits.texts(sheet)).items()
    ]
    columns = {key: column for key, column in columns.items() if any(value is not None for value in column)}
    jobs = []
    for position, name in enumerate(names):
        given = {key: value for key, column in columns.items() if (value := column[position]) is not None}
        if others:
            given["extra"] = {header: text for header, texts in others if (text := texts[position])}
        jobs.append(Job(name, **given))
    return jobs


def _recipe(sheet: Sheet, cell: Cell, names: Names) -> str | None:
    if cell == "-" and not names.find("-"):
        return None
    name = names.adopt(cell)
    if name != text_of(cell):
        sheet.findings.note(f"The recipe {quoted(text_of(cell))} was read as {quoted(name)}.")
    return name


def _check_durations(sheet: Sheet, columns: Mapping[str, list[Any]], plant: Plant) -> None:
    recipes = plant.listed_recipes
    if "duration" not in sheet.headers and not ("recipe" in sheet.headers and recipes):
        if not (recipes and "recipe" in sheet.in_doubt):
            sheet.need("duration")
        return
    cells = sheet.cells("duration")
    rows = zip(columns["duration"], columns["max_duration"], columns["recipe"], strict=True)
    for position, (least, most, name) in enumerate(rows):
        usual, usual_most, is_lacking = plant.rules.common_durations(name)
        if least is None and is_nothing(cells[position]):
            least = usual
            if name and recipes and name not in recipes:
                sheet.bad("recipe", position, "is not among the recipes, and the job has no duration.")
            elif is_lacking:
                source = f", and recipe {quoted(name)} gives none" if name and recipes else ""
                sheet.findings.bad(sheet.place("duration", position), f"The job has no duration{source}.")
        if least is not None and most is not None and most < least:
            sheet.bad("max_duration", position, "is less than the duration.")
        limit = usual_most if most is None else None
        if least is not None and limit is not None and least > limit:
            sheet.bad("duration", position, f"is more than the max_duration of recipe {quoted(name)}.")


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
