"""Rows that each say what happens in an oven: plain jobs, the steps of orders, and those of routes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from ovenplan.files.contents.grid import Cell, text_of
from ovenplan.files.errors import quoted
from ovenplan.files.problems.limits import Limits, Visit
from ovenplan.files.problems.plant import Plant, ovens_in
from ovenplan.files.tables.columns import Names, amounts
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.step_names import step_key, step_order
from ovenplan.files.tables.table import Sheet
from ovenplan.files.tables.vocabulary import is_route
from ovenplan.model import Step

_IN_A_LINE = "Steps run one after another, and cannot run side by side."


class StepRows:
    """The columns that a step has, and the user's `own`."""

    def __init__(self, sheet: Sheet, plant: Plant, limits: Limits) -> None:
        self.sheet, self._plant = sheet, plant
        lengths, ovens = plant.timeline.lengths, plant.ovens
        self.names = [None if is_nothing(name or "") else name for name in sheet.texts("step")]
        self.columns: dict[str, list[Any]] = {
            "duration": lengths(sheet, "duration"),
            "max_duration": lengths(sheet, "max_duration"),
            "size": amounts(sheet, "size", "above 0", units=plant.size_units),
            "recipe": sheet.values("recipe", lambda cell: _recipe(sheet, cell, plant.recipes)),
            "ovens": sheet.values("ovens", lambda cell: ovens and ovens_in(cell, ovens)),
            "min_wait": lengths(sheet, "min_wait"),
            "max_wait": lengths(sheet, "max_wait"),
        }
        self.own = {header: [*map(text_of, cells)] for header, cells in sheet.others()} | limits.texts(sheet)

    def in_order(self, positions: Sequence[int], owner: str) -> list[int]:
        """The rows of one route from first to last. The `owner` is such as 'job "A"'."""
        sheet, first = self.sheet, dict[object, int]()
        names = tuple(self.names[position] or "" for position in positions)
        for position, name in zip(positions, names, strict=True):
            if not name:
                sheet.bad("step", position, f"is empty, but {owner} has several rows. Give each its step.")
            elif (at := first.setdefault(step_key(name), position)) != position:
                words = f"is given twice for {owner}: here and in row {sheet.row_numbers[at]}."
                sheet.bad("step", position, f"{words} {_IN_A_LINE}")
        if (order := step_order(names)) is None:
            sheet.findings.note(
                f"{sheet.place('step')}: steps without numbers follow the order of their rows."
            )
        return [positions[index] for index in order or range(len(names))]

    def check(self, positions: Iterable[int], subject: Callable[[int], str | None]) -> None:
        """Report durations and waits that are missing or cannot be kept. A plain job has no `subject`."""
        sheet, recipes = self.sheet, self._plant.listed_recipes
        if "duration" not in sheet.headers and not ("recipe" in sheet.headers and recipes):
            if any(True for _ in positions) or not len(sheet):
                self._ask_for_durations()
            return
        cells, columns = sheet.cells("duration"), self.columns
        for at in positions:
            least, most, name = columns["duration"][at], columns["max_duration"][at], columns["recipe"][at]
            usual, usual_most, is_lacking = self._plant.rules.common_durations(name)
            if least is None and is_nothing(cells[at]):
                least, who = usual, subject(at) or "the job"
                if name and recipes and name not in recipes:
                    sheet.bad("recipe", at, f"is not among the recipes, and {who} has no duration.")
                elif is_lacking:
                    source = f", and recipe {quoted(name)} gives none" if name and recipes else ""
                    words = f"{who[0].upper()}{who[1:]} has no duration{source}."
                    sheet.findings.bad(sheet.place("duration", at), words + self._routes_hint)
            if least is not None and most is not None and most < least:
                sheet.bad("max_duration", at, f"is less than the duration{_of(subject(at))}.")
            if least is not None and most is None and usual_most is not None and least > usual_most:
                sheet.bad("duration", at, f"is more than the max_duration of recipe {quoted(name)}.")

    def check_waits(self, subject: Callable[[int], str | None]) -> None:
        for at, (least, most) in enumerate(
            zip(self.columns["min_wait"], self.columns["max_wait"], strict=True)
        ):
            if least and most is not None and most < least:
                self.sheet.bad("max_wait", at, f"is less than the min_wait{_of(subject(at))}.")

    def visit(self, position: int, who: str, *rows: tuple[Sheet, int]) -> Visit:
        """A row in its oven. Figures that it lacks may stand in the other `rows`."""
        recipe, ovens = self.columns["recipe"][position], self.columns["ovens"][position]
        return Visit(who, recipe, ovens, ((self.sheet, position), *rows))

    def steps(self, keys: Iterable[str], headers: Iterable[str]) -> Callable[[int], Step]:
        """What makes a row's step, of these columns of ours and of the user's. Equal steps are one object."""
        keys, headers = [*keys], [*headers]
        columns = [
            self.names,
            *(self.columns[key] for key in keys),
            *(self.own[header] for header in headers),
        ]
        rows, made = [*zip(*columns, strict=True)], dict[tuple[Any, ...], Step]()

        def step(position: int) -> Step:
            if (found := made.get(row := rows[position])) is None:
                given = {key: value for key, value in zip(keys, row[1:], strict=False) if value is not None}
                extra = {key: text for key, text in zip(headers, row[1 + len(keys) :], strict=True) if text}
                found = made[row] = Step(name=row[0], extra=extra, **given)
            return found

        return step

    @cached_property
    def _routes_hint(self) -> str:
        found = [header.text for header in self.sheet.free_headers() if is_route(header.text)]
        return f" If {quoted(found[0])} names its steps, add a table named Routes." if found else ""

    def _ask_for_durations(self) -> None:
        if not (self._plant.listed_recipes and "recipe" in self.sheet.in_doubt):
            self.sheet.need("duration")


def _of(subject: str | None) -> str:
    return f" of {subject}" if subject else ""


def _recipe(sheet: Sheet, cell: Cell, names: Names) -> str | None:
    if cell == "-" and not names.find("-"):
        return None
    name = names.adopt(cell)
    if name != text_of(cell):
        sheet.findings.note(f"The recipe {quoted(text_of(cell))} was read as {quoted(name)}.")
    return name
