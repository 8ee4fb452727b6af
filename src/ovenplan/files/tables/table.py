"""A table with its look-ups and fixed values: the cells of each meaning, and where each stands."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ovenplan.files.contents.grid import Cell, Grid, Unreadable, Unsettled, text_of
from ovenplan.files.errors import Choice, Findings, Place, quoted
from ovenplan.files.grids.markup import ERROR_VALUE, NO_RESULT
from ovenplan.files.reading import Column, Table
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.headers import Header, headers_named
from ovenplan.files.tables.joined import Joined
from ovenplan.files.tables.layout import Layout, given_columns
from ovenplan.files.tables.merged import Merged, Origin
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import MEANINGS, OF_A_STEP, TABLES, key_of
from ovenplan.files.tables.vocabulary import is_route

_Value = TypeVar("_Value")
_MOST_SUGGESTED = 4
_OTHER_SOURCES = (
    "To give every job the same, use --set duration=4h; to take it from a part master, --lookup FILE."
)


class Sheet:
    """One table. Whatever is wrong with it goes to `findings`, so that all is reported at once.

    The columns of its `lookups` count as its own. No header gets an `avoided` meaning by words alone.
    The Limits table names the `limited` columns.
    """

    def __init__(
        self,
        grid: Grid,
        role: str,
        options: ReadOptions,
        findings: Findings,
        lookups: Sequence[Grid] = (),
        avoided: Collection[str] = (),
        limited: Collection[str] = (),
    ) -> None:
        self.grid, self.role, self.options, self.findings = grid, role, options, findings
        self.details: dict[str, str] = {}
        self.headers: dict[str, Header] = {}
        self._doubt: str | None = None
        self._parsing: tuple[str, Cell] | None = None
        main = Layout(grid, role, options, findings, (), avoided, limited)
        self._joined = Joined(main, lookups, options, findings)
        self.layouts = self._joined.layouts
        if not self._joined.is_complete:  # Whatever else is wrong would follow from this.
            findings.tables += self.tables()
            raise findings.error()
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
        words = f'There is no "{meaning}" column. The headers are {self._joined.headers_listed()}.'
        if (
            self.role == "jobs"
            and "route" not in self.headers
            and any(is_route(h.text) for h in self.free_headers())
        ):
            words += " A column of routes needs a table named Routes, with route, step and duration."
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
                layout.all_numbers,
                layout.numbers,
                layout.grid.originals,
                self._joined.links_to(layout),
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
        if meaning not in self.merged:
            return [None] * len(self)
        cells, is_text = self.cells(meaning), self.merged[meaning].kind == "text"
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
                parsed[cell] = self._parsed(meaning, cell, parse)
            except Unreadable as error:
                faults[cell] = str(error)
        for position, cell in enumerate(cells if faults else ()):
            if cell in faults:
                self.bad(meaning, position, faults[cell])
        return [parsed[cell] for cell in cells]

    def value_at(self, meaning: str, position: int, parse: Callable[[Cell], _Value]) -> _Value | None:
        """One filled cell, in a column that is read in another way from row to row."""
        try:
            return self._parsed(meaning, self.cells(meaning)[position], parse)
        except Unreadable as error:
            self.bad(meaning, position, str(error))
            return None

    def free_headers(self) -> list[Header]:
        """The headers without a meaning, but for those that the user has told us to ignore."""
        return [
            header
            for table in self.layouts
            for header in table.headers
            if not (header.meaning or self._joined.is_key(table, header))
            and not any(headers_named([header], name) for name in given_columns(self.options, self.role))
        ]

    def give_meaning(self, header: Header, meaning: str) -> None:
        """Take the columns with this header for one of the meanings that are looked for only where needed."""
        origins = []
        for table, own in self._origins(header):
            if not self._joined.is_key(table, own):
                table.headers[own.index] = replace(own, meaning=meaning)
                origins.append(Origin(table, table.headers[own.index]))
        self.merged[meaning] = Merged(meaning, origins, None, self.layouts[0], None, self.findings)
        self.headers[meaning] = origins[0].header

    def add_figures(self, header: Header) -> str | None:
        """Let any columns with this header be read like a meaning, under the key that is returned."""
        if not (origins := self._origins(header)):
            return None
        key = self.key_of_figures(header.name)
        self.merged[key] = Merged(key, origins, None, self.layouts[0], None, self.findings)
        return key

    @staticmethod
    def key_of_figures(name: str) -> str:
        return f"limit:{name}"

    def texts(self, meaning: str, *, required: bool = False) -> list[str | None]:
        """A column of names."""
        return self.values(meaning, text_of, required=required)

    def others(self) -> Iterator[tuple[str, list[Cell]]]:
        """The columns without a meaning, or that are only part of one, each under a name of its own."""
        parts = [origin for column in self.merged.values() for part in column.parts for origin in part]
        return self._joined.others(parts)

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

    def _origins(self, header: Header) -> list[Origin]:
        """The first column with this header in the table, and in each look-up."""
        key = key_of(header.text)
        alike = (
            (table, [own for own in table.headers if own is header or (key and key_of(own.text) == key)])
            for table in self.layouts
        )
        return [Origin(table, header if header in own else own[0]) for table, own in alike if own]

    def _parsed(self, meaning: str, cell: Cell, parse: Callable[[Cell], _Value]) -> _Value | None:
        try:
            _refuse_error_value(cell)
            self._parsing = meaning, cell
            return parse(cell)
        except Unsettled:
            if self._doubt is not None:
                self._ask_decimal(self._doubt, meaning, cell)
            return None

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

    def _merge(self) -> dict[str, Merged]:
        origins, settable = self._joined.origins(), {"jobs": MEANINGS, "routes": OF_A_STEP}.get(self.role, ())
        defaults = {meaning: value for meaning, value in self.options.set.items() if meaning in settable}
        for meaning, value in defaults.items():
            self.findings.note(f"Where a row gives no {meaning}, it is {quoted(value)}.")
        shared = self.layouts[0], self.options.unit, self.findings
        return {
            meaning: Merged(meaning, origins.get(meaning, ()), defaults.get(meaning), *shared)
            for meaning in (*origins, *(meaning for meaning in defaults if meaning not in origins))
        }

    def _account(self, layout: Layout, header: Header) -> Column:
        meaning = "key" if self._joined.is_key(layout, header) else header.meaning
        if meaning is None and header.index in layout.header_row.limited:
            meaning = "limit"
        is_first = layout is self.layouts[0] or self.headers.get(meaning or "") == header
        detail = self.details.get(meaning or "", "") if is_first else ""
        return Column(header.index + 1, header.name, meaning, detail)


def _refuse_error_value(cell: Cell) -> None:
    if isinstance(cell, str) and cell[0] == "#" and ERROR_VALUE.fullmatch(cell):
        if cell == NO_RESULT:
            raise Unreadable(
                "stands for a formula with no saved result. Open the workbook and save it again."
            )
        raise Unreadable("is a spreadsheet's error value.")
