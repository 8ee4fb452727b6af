"""The cells of one meaning, where they come from more than one column."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ovenplan.files.cells.durations import UNIT_NAMES
from ovenplan.files.contents.grid import Cell, text_of
from ovenplan.files.errors import Choice, Findings, Place, flag, quoted
from ovenplan.files.grids.markup import ERROR_VALUE
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.headers import SIZE_UNITS, Header, Rank
from ovenplan.files.tables.layout import Layout
from ovenplan.files.tables.schema import TABLES, Field, key_of
from ovenplan.files.tables.unit_columns import unit_in, with_unit

_BETWEEN = {"job": "-", "recipe": " / "}
_POINT_ZERO = re.compile(r"(?<=\d)[.,]00?$")


class Origin(NamedTuple):
    """A column of the list or of a look-up."""

    table: Layout
    header: Header

    @property
    def cells(self) -> list[Cell]:
        return self.table.cells(self.header.index)


def filled_from(columns: Sequence[list[Cell]], *, is_text: bool = True) -> list[Cell]:
    """In each row, the first cell that is filled."""
    cells = columns[0]
    for spare in columns[1:]:
        gaps = {""} if is_text else set(filter(is_nothing, set(cells)))
        cells = [
            other if cell in gaps and other != "" else cell for cell, other in zip(cells, spare, strict=True)
        ]
    return cells


class Merged:
    """The first filled cell of the list, each look-up and --set; or several cells that make one name."""

    def __init__(
        self,
        meaning: str,
        origins: Sequence[Origin],
        default: str | None,
        main: Layout,
        unit: str | None,
        findings: Findings,
    ) -> None:
        self.origins, self._default, self._main = origins, default, main
        self._meaning, self._bare_unit, self._findings = meaning, unit, findings
        # What is no meaning is one of the user's own columns that has a limit.
        self.kind = TABLES[main.role].get(meaning, Field("number")).kind
        self.header = origins[0].header if origins else Header(-1, meaning, meaning, Rank.GIVEN)
        self.detail = ""
        parts: dict[str, list[Origin]] = {}
        for origin in origins:
            if meaning in _BETWEEN and origin.header.rank == Rank.GIVEN:
                parts.setdefault(key_of(origin.header.text) or str(origin.header.index), []).append(origin)
        self.parts = [*parts.values()] if len(parts) > 1 else []
        columns = [self._combined()] if self.parts else [self._measured(origin) for origin in origins]
        if default is not None:
            columns.append([default] * len(main.rows))
        self.cells = filled_from(columns, is_text=self.kind == "text")

    def origin_at(self, position: int) -> Origin | None:
        """The column that gave a row its cell, or should have; None for --set."""
        for origin in self.origins:
            cell = origin.cells[position]
            if cell != "" and (self.kind == "text" or not is_nothing(cell)):
                return origin
        if self._default is not None:
            return None
        return next((o for o in self.origins[::-1] if o.table.numbers[position]), self.origins[0])

    def place(self, position: int | None) -> Place:
        origin = next(iter(self.origins), None) if position is None else self.origin_at(position)
        if origin is None:
            return Place(flag("set", f"{self._meaning}={self._default}"))
        return origin.table.place(
            origin.header, None if position is None else origin.table.numbers[position] or None
        )

    def text_at(self, position: int) -> str:
        """A cell as the user sees it."""
        origin = self.origin_at(position)
        return text_of(origin.cells[position] if origin and not self.parts else self.cells[position])

    def table_of(self, cell: Cell) -> Layout | None:
        """The table in which a cell first stands."""
        if len(self.origins) == 1 and self._default is None:
            return self.origins[0].table
        origin = self.origin_at(self._first_position[cell])
        return origin.table if origin else None

    @cached_property
    def _first_position(self) -> dict[Cell, int]:
        return {cell: position for position, cell in reversed([*enumerate(self.cells)])}

    def _combined(self) -> list[Cell]:
        rows = [*zip(*(filled_from([origin.cells for origin in part]) for part in self.parts), strict=True)]
        between = _BETWEEN[self._meaning]

        def name(row: tuple[Cell, ...]) -> str:
            texts = [text_of(cell) for cell in row]
            if fault := next(filter(ERROR_VALUE.fullmatch, texts), None):
                return fault
            if self._meaning == "job" or not any(texts):
                return between.join(filter(None, texts))
            # 850.0 is 850, but "850 / -" is not "- / 850".
            return between.join(_POINT_ZERO.sub("", text) or "-" for text in texts)

        names = {row: name(row) for row in set(rows)}
        return [names[row] for row in rows]

    def _measured(self, origin: Origin) -> list[Cell]:
        """A column in which each bare number says its unit, unless that is the header's."""
        if self.kind == "text" or (self.kind == "number" and self._meaning != "size"):
            return origin.cells
        of_time, is_first = self._meaning != "size", origin == self.origins[0]
        own = origin.header.time_unit if of_time else SIZE_UNITS.get(origin.header.remark)
        first = self.header.time_unit if of_time else SIZE_UNITS.get(self.header.remark)
        units: Sequence[str | None] = [own] * len(origin.cells)
        if beside := origin.table.header_row.unit_of.get(origin.header.index):
            units = [unit or own for unit in self._units_in(Origin(origin.table, beside), origin, of_time)]
            used = {unit for unit, cell in zip(units, origin.cells, strict=True) if cell != ""}
            # A planner's own list may have other bare times, which are then in the same unit.
            is_own = origin.table is self._main and self._main.header_row.is_plain
            if is_own and not own and len(used) == 1 and (only := used.pop()):
                self.header = replace(self.header, remark=only)
                return origin.cells
            self.detail = f"in the unit under {quoted(beside.text)}"
        elif is_first or own == first:
            return origin.cells
        if first and not is_first and self.kind == "length":
            units = [
                unit or self._unit_for(origin, cell) for unit, cell in zip(units, origin.cells, strict=True)
            ]
        pairs = [*zip(origin.cells, units, strict=True)]
        merged = {(cell, unit): with_unit(cell, unit) if unit else cell for cell, unit in set(pairs)}
        return [merged[pair] for pair in pairs]

    def _units_in(self, column: Origin, figures: Origin, of_time: bool) -> list[str | None]:
        known = {cell: unit_in(cell, of_time=of_time) for cell in set(column.cells)}
        for number, cell, figure in zip(column.table.numbers, column.cells, figures.cells, strict=True):
            if not known[cell] and not is_nothing(cell) and not is_nothing(figure):
                such = "time, such as h or min" if of_time else "size, such as kg"
                place = column.table.place(column.header, number)
                self._findings.bad(place, f"{quoted(text_of(cell))} is not a unit of {such}.")
        return [known[cell] for cell in column.cells]

    def _unit_for(self, origin: Origin, cell: Cell) -> str | None:
        """A look-up's bare number is not in the unit of the list's header."""
        if not self._bare_unit and "unit" not in self._findings.questions and with_unit(cell, "h") != cell:
            words = f"{text_of(cell)} has no unit. Is it in hours, minutes, seconds or days?"
            choices = [Choice(UNIT_NAMES[unit].title(), "unit", unit) for unit in ("h", "min", "s", "d")]
            self._findings.ask(origin.table.place(origin.header), words, "unit", choices)
        return self._bare_unit
