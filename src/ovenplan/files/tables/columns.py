"""Columns of amounts, of yes and no, and of names that refer to something."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

from ovenplan.files.cells.numerals import number_in
from ovenplan.files.errors import Place
from ovenplan.files.grids.grid import Cell, Unreadable, text_of
from ovenplan.files.tables.headers import SIZE_UNITS
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.table import Sheet
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number

_YES = frozenset(("yes", "y", "true", "1", "x", "✓", "✔", "ja", "wahr", "oui", "vrai", "pinned", "pin"))
_NO = frozenset(("no", "n", "false", "0", "-", "nein", "falsch", "non", "faux"))
_ALL = frozenset(("all", "any", "*", "-"))
_WITH_UNIT = re.compile(r"(.*\d)\s?([^\W\d]+[23]?)\.?")
_SIZES = ("size", "capacity", "min_load")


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
        if number is None and isinstance(cell, str) and (match := _WITH_UNIT.fullmatch(cell)):
            word = key_of(match[2])
            if meaning in _SIZES and word in SIZE_UNITS:
                number = number_in(match[1], sheet.mark_for)
                if SIZE_UNITS[word] not in seen:
                    seen[SIZE_UNITS[word]] = sheet.first_place(meaning, cell)
            elif kind == "count" and word in ("pc", "pcs", "pieces", "ea", "stk"):
                number = number_in(match[1], sheet.mark_for)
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


def yes_or_no(cell: Cell) -> bool:
    word = text_of(cell).lower()
    if word not in _YES and word not in _NO:
        raise Unreadable("is neither yes nor no.")
    return word in _YES


def check_distinct(sheet: Sheet, meaning: str, names: Iterable[str | None]) -> None:
    """Report every name that an earlier row has."""
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        if name is not None and first.setdefault(name, position) != position:
            row = sheet.row_numbers[first[name]]
            words = f"is a duplicate: row {row} has the same name. Give each {meaning} its own."
            sheet.bad(
                meaning,
                position,
                words if sheet.cells(meaning)[position] != "" else f"is empty, and its position {words}",
            )


class Names:
    """The names of the ovens, the recipes or the jobs, found again in any letter case."""

    def __init__(self, plural: str, names: Iterable[str] = ()) -> None:
        self._plural, self.known = plural, dict.fromkeys(names)
        self._folded: dict[str, str | None] = {}
        for name in self.known:
            self._folded[_fold(name)] = None if _fold(name) in self._folded else name

    def find(self, text: str) -> str | None:
        return text if text in self.known else self._folded.get(_fold(text))

    def adopt(self, cell: Cell) -> str:
        """The known name, or else the cell's text, which is known from now on."""
        text = text_of(cell)
        if (name := self.find(text)) is None:
            self.known[text] = None
            self._folded.setdefault(_fold(text), text)
        return name or text

    def several(self, cell: Cell) -> tuple[str, ...]:
        """The names in a cell such as "F1, F2"."""
        text = text_of(cell)
        if name := self.find(text):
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
