"""A table with its look-ups and fixed values: the cells of each meaning, and where each stands."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, TypeVar

from ovenplan.files.errors import Choice, Findings, Place, flag, quoted
from ovenplan.files.grids.grid import Cell, Grid, Unreadable, Unsettled, text_of
from ovenplan.files.grids.xlsx_markup import ERROR_VALUE, NO_RESULT
from ovenplan.files.options import ReadOptions
from ovenplan.files.reading import Column, Table
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.headers import Header, headers_listed, headers_named
from ovenplan.files.tables.layout import Layout, given_columns
from ovenplan.files.tables.lookups import Join, join, name_of
from ovenplan.files.tables.merged import Merged, Origin, filled_from
from ovenplan.files.tables.schema import TABLES, key_of
from ovenplan.model.words import counted

_Value = TypeVar("_Value")
_MOST_SUGGESTED = 4
_OTHER_SOURCES = (
    "To give every job the same, use --set duration=4h; to take it from a part master, --lookup FILE."
)


class Sheet:
    """One table. Whatever is wrong with it goes to `findings`, so that all is reported at once.

    The columns of its `lookups` count as its own. No header gets an `avoided` meaning by words alone.
    """

    def __init__(
        self,
        grid: Grid,
        role: str,
        options: ReadOptions,
        findings: Findings,
        lookups: Sequence[Grid] = (),
        avoided: Collection[str] = (),
    ) -> None:
        self.grid, self.role, self.options, self.findings = grid, role, options, findings
        self.details: dict[str, str] = {}
        self.headers: dict[str, Header] = {}
        self._doubt: str | None = None
        self._parsing: tuple[str, Cell] | None = None
        self.layouts = [Layout(grid, role, options, findings, (), avoided)]
        self._defaults = options.set if role == "jobs" else {}
        self._joins: list[Join] = []
        on = [*options.on]
        for lookup in lookups:
            self._join(Layout(lookup, role, options, findings, self.layouts), on)
        self._check_named_headers()
        self._leave_out_misses()
        self.row_numbers = self.layouts[0].numbers
        self.merged = self._merge()
        self.headers = {meaning: column.header for meaning, column in self.merged.items()}
        self.details |= {meaning: column.detail for meaning, column in self.merged.items() if column.detail}
        for layout in self.layouts:
            layout.header_row.doubt_the_rest({*self.headers, *self.in_doubt - {"size"}})
        for meaning, field in TABLES[role].items():
            if field.required and len(self):
                self.need(meaning)

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def was_emptied(self) -> bool:
        """Whether it has rows, but a fault that is reported leaves none of them."""
        return bool(self.layouts[0].all_numbers and self.findings.cells) and not len(self)

    @property
    def in_doubt(self) -> set[str]:
        """The meanings about which a question is open."""
        return {meaning for layout in self.layouts for meaning in layout.header_row.in_doubt}

    def need(self, meaning: str) -> None:
        """Ask for a column that is missing."""
        if meaning in self.headers or meaning in self.in_doubt:
            return
        self.layouts[0].header_row.in_doubt.add(meaning)
        place, choices = self.layouts[0].header_row.place, self.suggestions(meaning)
        words = f'There is no "{meaning}" column. The headers are {self._headers_listed()}.'
        if choices and self.role not in ("plan", "batches"):
            self.findings.ask(place, words, "columns", choices)
        elif self.role == "jobs":
            self.findings.bad(
                place, f'{words} {_OTHER_SOURCES} If it is there, add --column "HEADER={meaning}".'
            )
        else:
            self.findings.bad(place, words)

    def suggestions(self, meaning: str) -> list[Choice]:
        """The free columns that could have a meaning, best first."""
        found = [entry for layout in self.layouts for entry in layout.header_row.suggestions(meaning)]
        return [choice for _, choice in sorted(found, key=lambda entry: -entry[0])][:_MOST_SUGGESTED]

    def tables(self) -> list[Table]:
        """The account of this table, and of each look-up, for the user."""
        return [
            Table(
                "lookup" if position else self.role,
                layout.grid.file,
                layout.grid.sheet,
                layout.header_index + 1,
                tuple(self._account(layout, header) for header in layout.columns()),
                layout.grid.rows,
            )
            for position, layout in enumerate(self.layouts)
        ]

    def place(self, meaning: str | None = None, position: int | None = None) -> Place:
        """The place of the table, of a column, of a data row (from 0) or of a cell."""
        if meaning in self.merged:
            return self.merged[meaning].place(position)
        return self.layouts[0].place(None, None if position is None else self.row_numbers[position])

    def bad(self, meaning: str, position: int, words: str) -> None:
        """Report a cell; the words follow its text."""
        text = self.merged[meaning].text_at(position) if meaning in self.merged else ""
        self.findings.bad(self.place(meaning, position), f"{quoted(text) if text else 'The cell'} {words}")

    def cells(self, meaning: str) -> list[Cell]:
        """A column without stray spaces; all empty if there is no such column."""
        return self.merged[meaning].cells if meaning in self.merged else [""] * len(self)

    def raw(self, meaning: str) -> list[Cell]:
        """One of the table's own columns, just as it stands."""
        header = self.headers.get(meaning)
        return self.layouts[0].raw(header.index) if header else [""] * len(self)

    def first_place(self, meaning: str, cell: Cell) -> Place:
        return self.place(meaning, self.cells(meaning).index(cell))

    def values(
        self, meaning: str, parse: Callable[[Cell], _Value], *, required: bool = False
    ) -> list[_Value | None]:
        """A column, with each distinct cell parsed once. None stands for an empty cell, or a bad one."""
        if meaning not in self.headers:
            return [None] * len(self)
        cells, is_text = self.cells(meaning), TABLES[self.role][meaning].kind == "text"
        parsed: dict[Cell, Any] = dict.fromkeys(cells)
        faults: dict[Cell, str] = {}
        for cell in parsed:
            if cell == "" or (not is_text and is_nothing(cell)):
                if required:
                    faults[cell] = f"is {'no value' if cell else 'empty'}, but the {meaning} is needed."
                elif cell and str(cell).strip("-–—"):
                    self.findings.note(f"{self.place(meaning)}: {quoted(str(cell))} was read as empty.")
                continue
            try:
                _refuse_error_value(cell)
                self._parsing = meaning, cell
                parsed[cell] = parse(cell)
            except Unreadable as error:
                faults[cell] = str(error)
            except Unsettled:
                if self._doubt is not None:
                    self._ask_decimal(self._doubt, meaning, cell)
        for position, cell in enumerate(cells if faults else ()):
            if cell in faults:
                self.bad(meaning, position, faults[cell])
        return [parsed[cell] for cell in cells]

    def texts(self, meaning: str, *, required: bool = False) -> list[str | None]:
        """A column of names."""
        return self.values(meaning, text_of, required=required)

    def others(self) -> Iterator[tuple[str, list[Cell]]]:
        """The columns without a meaning, or that are only part of one, each under a name of its own."""
        parts = [origin for column in self.merged.values() for part in column.parts for origin in part]
        columns: dict[str, list[list[Cell]]] = {}
        earlier: dict[str, str] = {}
        for layout in self.layouts:
            for header in layout.columns():
                if (header.meaning and (layout, header) not in parts) or self._is_key(layout, header):
                    continue
                name = _name(header)
                if key_of(name) in earlier:
                    name = earlier[key_of(name)]
                elif name in columns:
                    name = f"{name} (column {header.index + 1})"
                columns.setdefault(name, []).append(layout.cells(header.index))
            earlier = {key_of(name): name for name in [*columns][::-1]}
        return ((name, filled_from(cells)) for name, cells in columns.items())

    def mark_for(self, numeral: str) -> str:
        """The decimal mark in a numeral such as 1,234: from the option, or from its table's other numbers."""
        table = self.merged[self._parsing[0]].table_of(self._parsing[1]) if self._parsing else self.layouts[0]
        # A look-up may come from another system than the list, for which the option was given.
        if self.options.decimal and not (table and table is not self.layouts[0] and len(table.marks) == 1):
            return "." if self.options.decimal == "point" else ","
        marks = table.marks if table else set()
        if len(marks) == 1:
            return next(iter(marks))
        delimiter = table.grid.delimiter if table else ","
        is_plain = delimiter != ";" and all(h.text == meaning for meaning, h in self.headers.items())
        if not marks and "." in numeral and (delimiter == "," or is_plain):
            return "."
        self._doubt = numeral
        raise Unsettled

    def _ask_decimal(self, numeral: str, meaning: str, cell: Cell) -> None:
        self._doubt = None
        if "decimal" not in self.findings.questions:
            small, large = numeral.replace(",", ".").rstrip("0").rstrip("."), re.sub("[.,]", "", numeral)
            point, comma = (small, large) if "." in numeral else (large, small)
            choices = [
                Choice(f"{numeral} is {point}: the decimal mark is a point", "decimal", "point"),
                Choice(f"{numeral} is {comma}: the decimal mark is a comma", "decimal", "comma"),
            ]
            words = f"{numeral} could be {point} or {comma}."
            self.findings.ask(self.first_place(meaning, cell), words, "decimal", choices)

    def _join(self, master: Layout, on: list[tuple[str, str]]) -> None:
        joined = join(self.layouts, master, on, self.findings)
        self.layouts.append(master)
        if joined is None:  # Whatever else is wrong would follow from this.
            self._check_named_headers(is_complete=False)
            self.findings.tables += self.tables()
            raise self.findings.error()
        self._joins.append(joined)
        if joined.unwanted:
            self.findings.note(
                f"The filters on {name_of(master)} leave out {counted(len(joined.unwanted), 'job')}."
            )
            self._leave_out(joined.unwanted)

    def _leave_out(self, positions: Collection[int]) -> None:
        for layout in self.layouts:
            layout.keep(at for at in range(len(layout.rows)) if at not in positions)

    def _leave_out_misses(self) -> None:
        """Report each row that a look-up lacks, unless the row needs nothing from it."""
        missed: dict[int, list[Join]] = {}
        for joined in self._joins:
            for position in (at for at, number in enumerate(joined.master.numbers) if not number):
                missed.setdefault(position, []).append(joined)
        origins = self._origins() if missed else {}
        refused, spared = set(), []
        for position, joins in missed.items():
            wanted = {h.meaning for j in joins for h in j.master.headers if h.meaning in origins}
            lacking = {m for m in wanted if m and all(o.cells[position] == "" for o in origins[m])}
            if lacking - self._defaults.keys() or any(j.master.filters for j in joins):
                self.findings.cells.append(joins[0].miss(position))
                refused.add(position)
            elif lacking or not wanted:
                spared.append((joins[0], position))
        if spared:
            joined, position = spared[0]
            self.findings.warn(
                f"missing {joined.links[0].ours.text}",
                f"{joined.miss(position)} Planned without the look-up's values: "
                f"{counted(len(spared), 'row')}. Complete the look-up, or leave them out with --skip.",
            )
        if refused:
            self._leave_out(refused)

    def _check_named_headers(self, *, is_complete: bool = True) -> None:
        """Report each header that an option names and no table has."""
        options, headers = self.options, [h for layout in self.layouts for h in layout.headers]
        names = [*given_columns(options, self.role)]
        if self.role == "jobs":
            names += [*options.where, *options.skip]
            names = (names if is_complete else []) + [name for pair in options.on for name in pair]
            if options.on and len(self.layouts) == 1:
                self.findings.bad(
                    self.layouts[0].place(), f"{flag('on', '='.join(options.on[0]))} needs a --lookup."
                )
                return
        for name in dict.fromkeys(names):
            if not headers_named(headers, name):
                words = f"There is no column {quoted(name)}. The headers are {self._headers_listed()}."
                self.findings.bad(self.layouts[0].header_row.place, words)
                if name in (*options.where, *options.skip):  # The rows to be left out are not to be judged.
                    self._leave_out(range(len(self.layouts[0].rows)))

    def _origins(self) -> dict[str, list[Origin]]:
        origins: dict[str, list[Origin]] = {}
        for layout in self.layouts:
            for header in layout.headers:
                rival = {"weight": "priority", "priority": "weight"}.get(header.meaning or "")
                if header.meaning and rival not in origins and not self._is_key(layout, header):
                    origins.setdefault(header.meaning, []).append(Origin(layout, header))
        return origins

    def _merge(self) -> dict[str, Merged]:
        origins, main = self._origins(), self.layouts[0]
        for meaning, value in self._defaults.items():
            self.findings.note(f"Where a row gives no {meaning}, it is {quoted(value)}.")
        return {
            meaning: Merged(
                meaning,
                origins.get(meaning, ()),
                self._defaults.get(meaning),
                main,
                self.options.unit,
                self.findings,
            )
            for meaning in origins | dict.fromkeys(self._defaults)
        }

    def _is_key(self, layout: Layout, header: Header) -> bool:
        keys = (link.theirs for joined in self._joins if joined.master is layout for link in joined.links)
        return header in keys

    def _account(self, layout: Layout, header: Header) -> Column:
        meaning = "key" if self._is_key(layout, header) else header.meaning
        is_first = layout is self.layouts[0] or self.headers.get(meaning or "") == header
        detail = self.details.get(meaning or "", "") if is_first else ""
        return Column(header.index + 1, _name(header), meaning, detail)

    def _headers_listed(self) -> str:
        return headers_listed(header for layout in self.layouts for header in layout.headers)


def _name(header: Header) -> str:
    return header.text or f"Column {header.index + 1}"


def _refuse_error_value(cell: Cell) -> None:
    if isinstance(cell, str) and cell[0] == "#" and ERROR_VALUE.fullmatch(cell):
        if cell == NO_RESULT:
            raise Unreadable(
                "stands for a formula with no saved result. Open the workbook and save it again."
            )
        raise Unreadable("is a spreadsheet's error value.")
