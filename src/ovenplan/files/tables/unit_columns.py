"""A unit that stands in a column of its own: which column that is, and how it joins its figure."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta

from ovenplan.files.cells.durations import SECONDS, UNIT_SPELLED
from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.formatted import format_of
from ovenplan.files.contents.grid import Cell, Unreadable, text_of, typed_text
from ovenplan.files.tables.fit import Sample
from ovenplan.files.tables.headers import SIZE_UNITS, Header, Rank
from ovenplan.files.tables.schema import TABLES, key_of
from ovenplan.files.tables.vocabulary import is_about_units, words_of

_TIME_UNITS = {**UNIT_SPELLED, "hur": "h", "hh": "h"}  # HUR is the trade code for an hour.
_PLAIN_WORDS = frozenset(("uom", "meas", "measure", "measurement", "value", "number", "u", "m"))
_OF_THE_QUANTITY = frozenset(("quantity", "base", "order", "stock", "product", "item", "sales", "purchase"))


def unit_in(cell: Cell, *, of_time: bool) -> str | None:
    """The unit of time, or else of size, that a cell names."""
    return (_TIME_UNITS if of_time else SIZE_UNITS).get(_word(cell))


def _word(cell: Cell) -> str:
    return key_of(text_of(cell)[:20])


def find_units(
    headers: Sequence[Header], role: str, sample: Sample
) -> tuple[dict[int, Header], list[Header]]:
    """The unit column of each measured column, by the latter's index; and those that could be one."""
    lengths = [h for h in headers if h.meaning and TABLES[role][h.meaning].kind == "length"]
    if given := [header for header in headers if header.meaning == "unit"]:
        return {length.index: given[0] for length in lengths}, []
    found: dict[int, Header] = {}
    loose, doubtful = [], []
    for header in headers:
        if header.meaning or header.rank == Rank.GIVEN:
            continue
        is_named, before = is_about_units(header.text), headers[header.index - 1] if header.index else None
        if not is_named and before not in lengths:
            continue
        cells, owners = sample(header.index), _owners(header, headers) if is_named else None
        for owner in headers[header.index - 1 : header.index] if owners is None else owners:
            if owner.meaning == "size" and _mostly(cells, of_time=False):
                found[owner.index] = header
        if not _are_units_of_time(cells, is_named):
            continue
        is_metres = {*map(_word, cells)} == {"m"} and "time" not in words_of(header.text)
        if owners is not None:
            found |= {owner.index: header for owner in owners if owner in lengths}
        elif (is_metres or not is_named) and all(length.time_unit for length in lengths):
            continue
        elif is_metres and any(other.meaning == "quantity" for other in headers):
            doubtful += [header] if before in lengths else []
        elif before in lengths:
            found[header.index - 1] = header
        else:
            loose.append(header)
    for length in lengths:
        if length.index in found or length.time_unit:
            continue
        others = [*{found[other.index]: None for other in lengths if other.index in found}] or loose
        if len(others) == 1:
            found[length.index] = others[0]
        else:
            doubtful += [header for header in others if header in loose and header not in doubtful]
    return found, doubtful


def _are_units_of_time(cells: Sequence[Cell], is_named: bool) -> bool:
    """Units A, B and D are parts of a plant; and under any other header, so are HR and QA."""
    words = {*map(_word, cells)}
    if not _mostly(cells, of_time=True):
        return False
    is_lettered = max(map(len, words)) == 1
    return (is_named and not is_lettered) or (words <= _TIME_UNITS.keys() and (is_named or not is_lettered))


def _mostly(cells: Sequence[Cell], *, of_time: bool) -> bool:
    return bool(cells) and 2 * sum(bool(unit_in(cell, of_time=of_time)) for cell in cells) >= len(cells)


def _owners(unit: Header, headers: Sequence[Header]) -> list[Header] | None:
    """The columns that a header such as "Setup unit" or "Unit (=VGE02)" is for; None if it does not say."""
    others = [header for header in headers if not is_about_units(header.text)]
    if unit.remark and (coded := [header for header in others if header.remark == unit.remark]):
        return coded
    words = words_of(unit.text) - _PLAIN_WORDS - {"time"}
    named = [header for header in others if words and words <= words_of(header.text)]
    return named if named or words & _OF_THE_QUANTITY else None


def with_unit(cell: Cell, unit: str) -> Cell:
    """A bare number as a cell that says its unit. Any other cell stays as it is."""
    try:
        number = number_in(cell, lambda _: ".")
        if number is None or format_of(cell).suffix or format_of(cell).is_percent:
            return cell
        if unit in SECONDS and not isinstance(cell, str):  # As text, 1.125 could be read two ways.
            return timedelta(microseconds=round(number * SECONDS[unit] * 1_000_000))
    except (Unreadable, OverflowError):
        return cell
    digits = "".join(typed_text(cell).split()).replace("'", "").removeprefix("+")
    return f"{digits} {unit}"
