"""Figures in any unit, as a column with a limit holds them: 1500, "1500 mm", "850 °C" or 60%."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction

from ovenplan.files.cells.durations import UNIT_SPELLED
from ovenplan.files.cells.numerals import MarkFor, number_in
from ovenplan.files.contents.formatted import format_of
from ovenplan.files.contents.grid import Cell
from ovenplan.files.tables.headers import LONGEST_HEADER, SIZE_UNITS, Header, headers_named
from ovenplan.files.tables.schema import key_of
from ovenplan.model.numbers import Number, decimal_places, show, tidy

_SPELLINGS = {
    "in": 'in inch inches "',
    "ft": "ft feet",
    "°C": "°c c degc",
    "°F": "°f f degf",
    "pcs": "pc pcs pieces ea stk",
}
_OTHER_UNITS = "% mm cm dm m mm2 cm2 dm2 in2 ft2 cm3 dm3 ft3 bar mbar psi K W kW A"
_UNIT_SPELLED = {
    **UNIT_SPELLED,
    **SIZE_UNITS,
    **{word: unit for unit, words in _SPELLINGS.items() for word in words.split()},
    **{unit.lower(): unit for unit in _OTHER_UNITS.split()},
}
_WITH_UNIT = re.compile(r'(.*\d)\s*(%|"|°?\s?[^\W\d][^\W\d ]*(?: [cf])?[23]?)\.?', re.IGNORECASE)
_HEADER_WITH_UNIT = re.compile(r"([^(\[]+)[(\[](?:in )?([^)\]]*)[)\]]\W*|(.+?)(?:[ _]in)?[ _,/]+([^ _,/]+)")


def _unit_named(word: str) -> str | None:
    return _UNIT_SPELLED.get("".join(word.lower().split()))


def figure_in(cell: Cell, mark_for: MarkFor) -> tuple[Number, str | None] | None:
    """The number in a cell, and its unit if it shows one."""
    if not isinstance(cell, str):
        number, form = number_in(cell, mark_for), format_of(cell)
        if number is None:
            return None
        return (tidy(number * 100), "%") if form.is_percent else (number, _unit_named(_plain(form.suffix)))
    unit = None
    if (match := _WITH_UNIT.fullmatch(_plain(cell[:LONGEST_HEADER]))) and (unit := _unit_named(match[2])):
        cell = match[1]
    number = number_in(cell, mark_for)
    return None if number is None else (number, unit)


def name_and_unit(header: str) -> tuple[str, str | None]:
    """The key and the unit of "Width (mm)", "Width in mm" or "Temp °C". Zone A and Gas C have no unit."""
    if match := _HEADER_WITH_UNIT.fullmatch(_plain(header[:LONGEST_HEADER])):
        word = match[2] if match[1] else match[4]
        if (unit := _unit_named(word)) and (match[1] or len(word) > 1 or word in "%mtg"):
            return key_of(match[1] or match[3]), unit
    return key_of(header), None


def headers_limited(headers: Sequence[Header], name: str) -> list[Header]:
    """The headers that a limit names: as an option would, or else with the unit on one side only."""
    if found := headers_named(headers, name):
        return found
    key, unit = name_and_unit(name)
    alike = ((header, *name_and_unit(header.text)) for header in headers if header.text)
    return [
        header for header, its_key, its in alike if its_key == key and (its == unit or not (its and unit))
    ]


def as_stored(number: Number) -> str:
    """A figure as the model takes it from a job's own columns."""
    return str(Fraction(number)) if decimal_places(number) is None else show(number)


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("º", "°"))
