"""Columns of amounts, of yes and no, and of names that refer to something."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction
from typing import Literal

from ovenplan.files.cells.long_numbers import is_scientific
from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.formatted import format_of
from ovenplan.files.contents.grid import Cell, Unreadable, text_of, typed_text
from ovenplan.files.errors import Place, quoted
from ovenplan.files.tables.headers import SIZE_UNITS
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.model import InputError
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number, exact, show, tidy

_YES = frozenset(("yes", "y", "true", "1", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "pinned", "pin"))
_NO = frozenset(("no", "n", "false", "0", "-", "nein", "falsch", "non", "faux"))
_ALL = frozenset(("all", "any", "*", "-"))
_WITH_UNIT = re.compile(r"(.*\d)\s?([^\W\d]+[23]?)\.?")
_SIZES = ("size", "capacity", "min_load")
_PLAIN_NUMBER = re.compile(r"0*([0-9]{1,30}(?:\.[0-9]{0,30}[1-9])?)(?:\.?0*)(?:\s?°[CF]?)?")


def amounts(
    sheet: Sheet,
    meaning: str,
    kind: Literal["at least 0", "above 0", "count"],
    *,
    required: bool = False,
    units: dict[str, Place] | None = None,
) -> list[Number | None]:
    """A column of numbers. The units of size that it uses are added to `units`."""
    seen = {} if units is None else units
    if (
        meaning in _SIZES
        and meaning in sheet.headers
        and (unit := SIZE_UNITS.get(sheet.headers[meaning].remark))
    ):
        seen.setdefault(unit, sheet.place(meaning))

    def parse(cell: Cell) -> Number:
        number = number_in(
            cell.strip("€$£¥ \u00a0") if isinstance(cell, str) and meaning == "cost" else cell, sheet.mark_for
        )
        if isinstance(cell, str) and cell.endswith("%") and kind != "count":
            percent = number_in(cell[:-1].rstrip(), sheet.mark_for)
            number = None if percent is None else _share(sheet, meaning, cell, Fraction(percent, 100), seen)
        elif number is not None and format_of(cell).is_percent:
            number = _share(sheet, meaning, cell, number, seen)
        if with_unit := _with_unit(cell):
            figure, word = with_unit
            if meaning in _SIZES and word in SIZE_UNITS:
                number = number_in(figure, sheet.mark_for)
                if SIZE_UNITS[word] not in seen:
                    seen[SIZE_UNITS[word]] = sheet.first_place(meaning, cell)
            elif kind == "count" and word in ("pc", "pcs", "pieces", "ea", "stk"):
                number = number_in(figure, sheet.mark_for)
            elif meaning == "weight" and word in SIZE_UNITS:
                raise Unreadable(
                    "is no importance. If it is the room that a piece takes, name the column size."
                )
        if number is None:
            raise Unreadable("is not a number.")
        if number < 0:
            raise Unreadable("is negative.")
        if number == 0 and kind != "at least 0":
            raise Unreadable("must be more than 0.")
        if kind == "count" and not isinstance(number, int):
            raise Unreadable("is not a whole number.")
        return number

    return sheet.values(meaning, parse, required=required)


def _with_unit(cell: Cell) -> tuple[Cell, str] | None:
    """The figure and the unit of "24 kg", be that text or a number with a format."""
    if isinstance(cell, str):
        return (match[1], key_of(match[2])) if (match := _WITH_UNIT.fullmatch(cell)) else None
    return (cell, key_of(unit)) if (unit := format_of(cell).suffix) else None


def _share(sheet: Sheet, meaning: str, cell: Cell, share: Number, units: dict[str, Place]) -> Number:
    """A cell in percent. 60% is 0.6, but as a size in ovens that hold 100 it can only be 60."""
    capacity = _capacity_given(sheet)
    if meaning == "capacity":
        units.setdefault("%", sheet.place(meaning))
    elif meaning in _SIZES and capacity == 100:
        sheet.details[meaning] = "percent"
        return tidy(share * 100)
    elif meaning in _SIZES and capacity != 1 and not (capacity is None and "%" in units):
        sheet.findings.warn(
            sheet.headers[meaning].text,
            f"{sheet.place(meaning)} is in percent, so {text_of(cell)} was read as {show(share)}. "
            "If 100% is a full oven, give the capacity as 1, or as 100% in the table of ovens.",
        )
    return tidy(share)


def _capacity_given(sheet: Sheet) -> Number | None:
    try:
        return None if sheet.options.capacity is None else exact(sheet.options.capacity, "")
    except InputError:  # It is reported where the ovens are made.
        return None


def yes_or_no(cell: Cell) -> bool:
    word = typed_text(cell).lower()
    if word not in _YES and word not in _NO:
        raise Unreadable("is neither yes nor no.")
    return word in _YES


def says_no(text: str) -> bool:
    return text.lower() in _NO


def check_distinct(sheet: Sheet, meaning: str, names: Iterable[str | None]) -> None:
    """Report every name that an earlier row has, or that a spreadsheet has rounded."""
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        if name is not None and is_scientific(name):
            _report_rounded(sheet, meaning, position, name, first.setdefault(name, position) != position)
        elif name is not None and first.setdefault(name, position) != position:
            row = sheet.row_numbers[first[name]]
            words = f"is a duplicate: row {row} has the same name. Give each {meaning} its own."
            sheet.bad(
                meaning,
                position,
                words if sheet.cells(meaning)[position] != "" else f"is empty, and its position {words}",
            )


def _report_rounded(sheet: Sheet, meaning: str, position: int, name: str, is_duplicate: bool) -> None:
    words = "is a long number that a spreadsheet has rounded"
    remedy = "Export the list again, and do not save it from a spreadsheet as CSV."
    if is_duplicate:
        sheet.bad(meaning, position, f"{words}, and so a duplicate. {remedy}")
    else:
        place = sheet.place(meaning, position)
        sheet.findings.warn(sheet.headers[meaning].text, f"{place}: {quoted(name)} {words}. {remedy}")


class Names:
    """The names of the ovens, the recipes or the jobs, found again in any letter case."""

    def __init__(self, plural: str, names: Iterable[str] = ()) -> None:
        self._plural, self.known = plural, dict.fromkeys(names)
        self._folded: dict[str, str | None] = {}
        for name in self.known:
            self._folded[_fold(name)] = None if _fold(name) in self._folded else name
        self._numbered: dict[str, str | None] | None = None

    def find(self, text: str) -> str | None:
        return text if text in self.known else self._folded.get(_fold(text))

    def known_as(self, cell: Cell) -> str | None:
        return self.find(text_of(cell)) or self._find_number(cell)

    def _find_number(self, cell: Cell) -> str | None:
        """A number cell names the same thing whatever its format: 7 here may be 007 on another sheet."""
        return self._by_number().get(typed_text(cell)) if isinstance(cell, float) else None

    def _by_number(self) -> dict[str, str | None]:
        if self._numbered is None:
            self._numbered = {}
            for name in self.known:
                if number := _PLAIN_NUMBER.fullmatch(name):
                    self._numbered[number[1]] = None if number[1] in self._numbered else name
        return self._numbered

    def adopt(self, cell: Cell) -> str:
        """The known name, or else the cell's text, which is known from now on."""
        text = text_of(cell)
        if (name := self.known_as(cell)) is None:
            self.known[text] = None
            if isinstance(cell, float):
                self._by_number().setdefault(typed_text(cell), text)
            self._folded.setdefault(_fold(text), text)
        return name or text

    def several(self, cell: Cell) -> tuple[str, ...]:
        """The names in a cell such as "F1, F2"."""
        text = text_of(cell)
        if name := self.known_as(cell):
            return (name,)
        names: list[str] = []
        for part in filter(None, map(str.strip, re.split(r"[,;|\n]", text))):
            words = [part] if self.find(part) else re.split(r"[/+&]| or | and ", part)
            words = words if all(map(self.find, words)) else part.split()
            if not all(found := [self.find(word) or "" for word in words]):
                raise Unreadable(f"is not among the {self._plural}, which are {listing(self.known)}.")
            names += found
        if not names:
            raise Unreadable(f"names none of the {self._plural}.")
        return tuple(dict.fromkeys(names))

    def several_or_all(self, cell: Cell) -> tuple[str, ...] | None:
        """As `several`, with None for "all"."""
        return None if text_of(cell).lower() in _ALL and not self.find(text_of(cell)) else self.several(cell)


def _fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
