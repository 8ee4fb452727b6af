"""The Limits table, and the figures in the columns that it names."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from ovenplan.files.contents.grid import Cell, Grid, Unreadable, text_of
from ovenplan.files.errors import Findings, Place, quoted
from ovenplan.files.problems.plant import Plant
from ovenplan.files.tables.figures import as_stored, figure_in, headers_limited, name_and_unit
from ovenplan.files.tables.fit import fit, is_nothing
from ovenplan.files.tables.headers import Header, headers_listed, meaning_named, stem_of
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import TABLES, key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.model import Limit
from ovenplan.model.limit import LIMIT_KINDS, LimitKind
from ovenplan.model.numbers import Number

_BUILT_IN = {"size": "size", "quantity": "pieces", "duration": "duration", "weight": "weight"}


class Visit(NamedTuple):
    """A job or a step in an oven. Its figures stand in the first of these rows that has them."""

    who: str
    recipe: str | None
    ovens: tuple[str, ...] | None
    rows: tuple[tuple[Sheet, int], ...]


@dataclass(slots=True)
class _Column:
    """A column with a limit, under the model's name for it."""

    name: str
    header: Header | None
    units: dict[str, Place] = field(default_factory=dict)
    figures: dict[Sheet, list[Number | Unreadable | None]] = field(default_factory=dict)
    """Empty if the model has the figures anyway, as it has the sizes."""


def limited_names(grid: Grid | None, options: ReadOptions) -> list[str]:
    """The columns that a Limits table names. They bear on how the list's headers are read."""
    cells = Sheet(grid, "limits", options, Findings()).cells("column") if grid else []
    return [*dict.fromkeys(text_of(cell) for cell in cells if cell != "")]


class Limits:
    """Reads the table, and the columns that it names in the `lists`."""

    def __init__(self, sheet: Sheet | None, lists: Sequence[Sheet], plant: Plant) -> None:
        self._lists, self._plant = lists, plant
        self._columns: dict[str, _Column] = {}
        self.rows = [*self._read(sheet)] if sheet else []

    def figures(self, sheet: Sheet) -> dict[str, list[Number | Unreadable | None]]:
        """A table's limited columns; None is an empty cell."""
        return {
            name: column.figures[sheet] for name, column in self._columns.items() if sheet in column.figures
        }

    def units(self) -> dict[str, list[str]]:
        """The units that were met, for each limited column of the user's own."""
        return {name: [*column.units] for name, column in self._columns.items() if column.figures}

    def texts(self, sheet: Sheet) -> dict[str, list[str]]:
        """The same, as a job's `extra` holds them."""
        texts = {}
        for name, figures in self.figures(sheet).items():
            stored = {n: "" if isinstance(n, Unreadable | None) else as_stored(n) for n in set(figures)}
            texts[name] = [stored[figure] for figure in figures]
        return texts

    def check(self, visits: Iterable[Visit]) -> None:
        """Report each cell that has no usable figure, where an oven that the job may use needs one."""
        columns = [column for column in self._columns.values() if not self._is_complete(column)]
        every, rules = self._plant.ovens.known if self._plant.ovens else {}, self._plant.rules
        for visit in visits if columns else ():
            usable = {oven for oven in visit.ovens or every if rules.runs(visit.recipe, oven)}
            for column in columns:
                limits = [
                    row for row in self.rows if row.column == column.name and row.oven in (None, *usable)
                ]
                if limits:
                    _check_figure(column, visit, is_summed=any(row.total is not None for row in limits))

    def _is_complete(self, column: _Column) -> bool:
        if not column.figures:
            return True
        distinct = {figure for figures in column.figures.values() for figure in figures}
        return self._lists[0] in column.figures and all(
            not isinstance(figure, Unreadable | None) and figure >= 0 for figure in distinct
        )

    def _read(self, sheet: Sheet) -> Iterator[Limit]:
        columns = sheet.values("column", self._column, required=True)
        given: dict[tuple[str | None, str, LimitKind], tuple[Number, int]] = {}
        for position, column in enumerate(columns):
            kinds = [kind for kind in LIMIT_KINDS if not is_nothing(sheet.cells(kind)[position])]
            if not kinds:
                sheet.findings.bad(sheet.place(None, position), _no_figure(sheet, position))
            names: Sequence[str | None] | None = (None,)
            if sheet.cells("oven")[position] != "":
                names = sheet.value_at("oven", position, self._ovens)
            if column is None or not names:
                continue
            figures = {
                kind: figure
                for kind in kinds
                if (figure := self._figure(sheet, kind, position, column)) is not None
            }
            for oven in names if figures else ():
                for kind, figure in figures.items():
                    first, at = given.setdefault((oven, column.name, kind), (figure, position))
                    if first != figure:
                        words = f"differs from row {sheet.row_numbers[at]}, for the same column and oven."
                        sheet.bad(kind, position, words)
                yield Limit(column.name, **figures, oven=oven)
        for column in self._columns.values():
            for unit, place in [*column.units.items()][1:] if column.name != "size" or column.figures else ():
                first_unit = next(iter(column.units))
                sheet.findings.bad(
                    place, f"This is in {unit}, but {quoted(column.name)} is in {first_unit}. Use one unit."
                )

    def _ovens(self, cell: Cell) -> Sequence[str | None]:
        """None stands for all. While the ovens are not known, a row is for none."""
        return (self._plant.ovens.several_or_all(cell) or (None,)) if self._plant.ovens else ()

    def _figure(self, sheet: Sheet, kind: LimitKind, position: int, column: _Column) -> Number | None:
        def parse(cell: Cell) -> Number:
            if column.name == "pieces" and not column.figures and kind != "total":
                raise Unreadable("is of no use: pieces are counted, so only their total can have a limit.")
            if column.name == "duration" and not column.figures:
                unit = sheet.headers[kind].time_unit or (column.header and column.header.time_unit)
                number = self._plant.timeline.length_of(cell, sheet.mark_for, unit or None)
            else:
                number, unit = _figure_in(cell, sheet)
                if unit := unit or name_and_unit(sheet.headers[kind].text)[1]:
                    if unit == "%" and unit not in column.units:
                        raise Unreadable(f"is in percent, but {quoted(column.name)} is not.")
                    column.units.setdefault(unit, sheet.place(kind, position))
            if number < 0 and kind != "each":
                raise Unreadable("is negative.")
            return number

        return sheet.value_at(kind, position, parse)

    def _column(self, cell: Cell) -> _Column:
        """What a cell under "column" names."""
        name = text_of(cell)
        every = [header for sheet in self._lists for table in sheet.layouts for header in table.headers]
        found = headers_limited(every, name)
        meaning = found[0].meaning if found else meaning_named(stem_of(name), "jobs")
        header = found[0] if found else self._header_of(meaning)
        if not found and not (meaning in ("quantity", "duration") or (meaning == "size" and header)):
            keys = {name_and_unit(header.text)[0]: header.text for header in every if header.text}
            close = get_close_matches(name_and_unit(name)[0], keys, 1)
            hint = (
                f"Is it {quoted(keys[close[0]])}?" if close else f"The headers are {headers_listed(every)}."
            )
            raise Unreadable(f"is not a column of the job list. {hint}")
        tables = [table for sheet in self._lists for table in sheet.layouts]
        if len({key_of(header.text) for header in found}) > 1 or any(
            len(headers_limited(table.headers, name)) > 1 for table in tables if found
        ):
            raise Unreadable(f"could be several columns: {headers_listed(found)}. Give each its own header.")
        if meaning in _BUILT_IN:
            units = self._plant.size_units if meaning == "size" else {}
            column = self._columns.setdefault(_BUILT_IN[meaning], _Column(_BUILT_IN[meaning], header, units))
        elif meaning and TABLES["jobs"][meaning].kind != "text":
            raise Unreadable(f"is the {meaning}. Of the times, only the duration can have a limit.")
        else:
            column = self._columns.get(found[0].name) or self._own_column(found[0])
        if unit := name_and_unit(name)[1] if column.name != "duration" else None:
            column.units.setdefault(unit, self._lists[0].place())
        return column

    def _header_of(self, meaning: str | None) -> Header | None:
        return next((sheet.headers[meaning] for sheet in self._lists if meaning in sheet.headers), None)

    def _own_column(self, header: Header) -> _Column:
        column = self._columns[header.name] = _Column(header.name, header)
        for sheet in self._lists:
            if key := sheet.add_figures(header):
                column.figures[sheet] = _figures(sheet, key, column.units)
        return column


def _no_figure(sheet: Sheet, position: int) -> str:
    """A header such as "Max" does not say which kind of limit it is."""
    words = "The row gives no total, each or spread."
    for header, cells in sheet.others():
        if fit([cells[position]], "number") == 1:
            kinds = '"Total" for the sum of a load, "Each" for one piece, or "Spread" for a difference'
            return f"{words} Head the column {quoted(header)} with {kinds}."
    return words


def _figure_in(cell: Cell, sheet: Sheet) -> tuple[Number, str | None]:
    if (figure := figure_in(cell, sheet.mark_for)) is None:
        raise Unreadable("is not a number.")
    return figure


def _figures(sheet: Sheet, key: str, units: dict[str, Place]) -> list[Number | Unreadable | None]:
    """A cell that is no number is a fault only if its job needs one."""
    if unit := name_and_unit(sheet.merged[key].header.text)[1]:
        units.setdefault(unit, sheet.place(key))

    def parse(cell: Cell) -> Number | Unreadable:
        try:
            number, unit = _figure_in(cell, sheet)
        except Unreadable as error:
            return error
        if unit and unit not in units:
            units[unit] = sheet.first_place(key, cell)
        return number

    return sheet.values(key, parse)


def _check_figure(column: _Column, visit: Visit, *, is_summed: bool) -> None:
    rows = [(sheet, position) for sheet, position in visit.rows if sheet in column.figures]
    for sheet, position in rows:
        key, figure = sheet.key_of_figures(column.name), column.figures[sheet][position]
        if isinstance(figure, Unreadable):
            sheet.bad(key, position, f"{str(figure).removesuffix('.')}, but the column has a limit.")
        elif figure is not None and figure < 0 and is_summed:
            sheet.bad(key, position, "is negative, but the column has a limit on its total.")
        if figure is not None or not is_nothing(sheet.cells(key)[position]):
            return
    sheet, position = (rows or visit.rows)[-1]
    sheet.findings.bad(
        sheet.place(sheet.key_of_figures(column.name), position),
        f"{visit.who} has no value in {quoted(column.name)}, on which there is a limit.",
    )
