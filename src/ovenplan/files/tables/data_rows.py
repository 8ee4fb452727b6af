"""Which rows under a header hold data, and which are empty, totals or remarks."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ovenplan.files.cells.durations import length_in
from ovenplan.files.cells.numerals import number_in
from ovenplan.files.contents.grid import Cell, Grid, Unreadable, text_of
from ovenplan.files.errors import Findings, Place, quoted
from ovenplan.files.tables.headers import Header, Rank
from ovenplan.model.numbers import Number

_TOTAL = re.compile(
    r"\s*(?:(?:grand |sub-? ?)?totals?|totale|sum|summe|gesamt\w*|zwischensumme"
    r"|average|avg|mean|count|σ|\d+ (?:jobs|lots|orders))(?:$|[\s:(])",
    re.IGNORECASE,
)
# How a spreadsheet labels a group's subtotal. A job may be named so too, so its figures must add up.
_GROUP_TOTAL = re.compile(r"\s(?:(?:sub)?total|sum|result|summe|ergebnis)\s*$", re.IGNORECASE)
_REMARK = re.compile(r"^(?:\*|(?:printed|exported|generated|created|page|end of) )|: ", re.IGNORECASE)
_GROUP_HEADING = re.compile(r".+ \(\d+\)")  # Odoo's "Confirmed (12)".
_SUMMED = ("duration", "quantity", "size", "weight", "capacity")
_MOST_SUMS = 200


def data_rows(
    grid: Grid,
    header_index: int,
    first_index: int,
    columns: Sequence[Header],
    role: str,
    findings: Findings,
) -> list[int]:
    """The numbers, from 1, of the rows that hold data. Any other row with content gets a note."""
    header = grid.rows[header_index]
    headers = {column.meaning: column for column in columns if column.meaning}
    used = sorted(column.index for column in columns if column.meaning)
    # Where the times come from elsewhere, no missing figure gives away a row that is not an order.
    is_bare = role == "jobs" and not headers.keys() & {"duration", "recipe"}
    if not used or (is_bare and "job" not in headers):
        used = list(range(len(header)))
    name = headers.get(role.removesuffix("s"))
    numbers: list[int] = []
    totals: dict[int, bool] = {}  # By position: whether the label alone says that it is a total.
    skipped = []
    exported = len(grid.rows) - grid.added
    for number, row in enumerate(grid.rows[first_index:exported], first_index + 1):
        label = next((row[index] for index in used if index < len(row) and _filled(row[index])), None)
        if label is None or row == header:
            if label is None and any(map(_filled, row)):
                skipped.append(number)
            continue
        is_long = len(row) > len(header) and any(map(_filled, row[len(header) :]))
        if grid.delimiter and is_long and number not in grid.left_out:
            if _is_comment(row):
                skipped.append(number)
                continue
            findings.bad(
                Place(grid.file, grid.sheet, number),
                f"The row has {len(row)} cells, but the header has {len(header)}. "
                f"Put quotes around any cell that holds a {quoted(grid.delimiter)}.",
            )
        if role in ("jobs", "ovens"):
            label = name.cell_in(row) if name else ""
            label = label if _filled(label) else next(filter(_filled, row))
            if isinstance(label, str) and ((is_plain := _TOTAL.match(label)) or _GROUP_TOTAL.search(label)):
                totals[len(numbers)] = bool(is_plain)
            elif isinstance(label, str) and _is_decoration(label, row, is_bare and len(header) > 1):
                skipped.append(number)
                continue
            elif is_bare and name and not _filled(name.cell_in(row)):
                totals[len(numbers)] = False
        numbers.append(number)
    if role in ("jobs", "ovens", "recipes"):
        telling = columns if is_bare else [*headers.values()]
        others = _not_data(_as_summed(grid, name), numbers, totals, headers, telling, name, findings)
        skipped, numbers = sorted([*skipped, *others]), [number for number in numbers if number not in others]
    if name and role == "jobs" and (is_bare or name.rank >= Rank.WORDS):
        headings = _group_headings(grid, numbers, name, columns)
        skipped, numbers = sorted([*skipped, *headings]), [n for n in numbers if n not in headings]
    needed = max(used, default=0) + 1 if grid.delimiter else 0
    if short := next((number for number in numbers if len(grid.rows[number - 1]) < needed), None):
        findings.note(
            f"{Place(grid.file, grid.sheet, short)}: the row is short, and its last cells count as empty."
        )
    if skipped and role not in ("plan", "batches"):
        listed = ", ".join(map(str, skipped[:10])) + (" and more" if len(skipped) > 10 else "")
        rows = "rows" if len(skipped) > 1 else "row"
        findings.note(f"{Place(grid.file, grid.sheet)}: skipped {rows} {listed}, as totals or remarks.")
    return [*numbers, *range(exported + 1, len(grid.rows) + 1)]


def _filled(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(cell.strip())


def _as_summed(grid: Grid, name: Header | None) -> Grid:
    """The file's totals are those of its own figures, and not of the corrected ones."""
    rows = [*grid.rows]
    for (row, column), cell in grid.originals.items():
        if _filled(cell) and not (name and name.index == column - 1):
            rows[row - 1] = [*rows[row - 1][: column - 1], cell, *rows[row - 1][column:]]
    return replace(grid, rows=rows)


def _is_comment(row: Sequence[Cell]) -> bool:
    return isinstance(row[0], str) and row[0].startswith(("# ", "```"))


def _is_decoration(label: str, row: Sequence[Cell], has_headings: bool) -> bool:
    """A line of dashes, or a heading such as "Work centre: HT-1" alone on its row."""
    if not label.startswith(("---", "===")) and not (has_headings and _REMARK.search(label)):
        return False
    return all(not text_of(cell).strip("-= ") for cell in row if cell != label)


def _group_headings(grid: Grid, numbers: list[int], name: Header, columns: Sequence[Header]) -> set[int]:
    """The rows that are named like a group with its count, and lack a cell that every order has."""
    labels = ((number, name.cell_in(grid.rows[number - 1])) for number in numbers)
    named = {
        number
        for number, label in labels
        if isinstance(label, str) and _GROUP_HEADING.fullmatch(label.strip())
    }
    orders = [grid.rows[number - 1] for number in numbers if number not in named] if named else []
    always = [h for h in columns if orders and all(_filled(h.cell_in(row)) for row in orders)]
    return {n for n in named if not all(_filled(h.cell_in(grid.rows[n - 1])) for h in always)}


def _not_data(
    grid: Grid,
    numbers: list[int],
    totals: Mapping[int, bool],
    headers: Mapping[str, Header],
    telling: Sequence[Header],
    name: Header | None,
    findings: Findings,
) -> set[int]:
    rows = [grid.rows[number - 1] for number in numbers]
    others = {at for at, row in enumerate(rows) if _is_comment(row)}
    last = len(rows) - 1
    while (
        last > 0
        and len(telling) > 1
        and _is_remark(rows[last], numbers[last] > numbers[last - 1] + 1 or last - 1 in totals)
    ):
        others.add(last)
        last -= 1
    if name and last > 1 and not _filled(name.cell_in(rows[last])) and last not in totals:
        named = all(_filled(name.cell_in(row)) for row in rows[:last])
        if named and _adds_up(rows[last], rows[:last], headers):
            others.add(last)
    section_start, doubted = 0, []
    for at, is_plain in totals.items():
        if not is_plain and (
            _adds_up(rows[at], rows[section_start:at], headers)
            or (at == len(rows) - 1 and _is_grand_total(at, rows, totals, headers))
        ):
            others.add(at)
        elif not is_plain:
            doubted.append(at)
        section_start = at + 1
    labelled = [at for at, is_plain in totals.items() if is_plain]
    data = [row for at, row in enumerate(rows) if not totals.get(at) and at not in others]
    always = [h for h in telling if labelled and all(_filled(h.cell_in(row)) for row in data)]
    for count, at in enumerate(labelled):
        section = rows[labelled[count - 1] + 1 if count else 0 : at]
        has_gaps = not all(_filled(h.cell_in(rows[at])) for h in always)
        wholes = (section, data) if count < _MOST_SUMS and at >= last - 2 else (section,)
        if has_gaps or any(_adds_up(rows[at], whole, headers) for whole in wholes):
            others.add(at)
        else:
            doubted.append(at)
    for at in sorted(set(doubted) - others)[:5]:
        place = Place(grid.file, grid.sheet, numbers[at])
        findings.note(f"{place}: read as data, since its figures are not the totals of the rows above.")
    return {numbers[at] for at in others}


def _is_grand_total(
    at: int, rows: Sequence[Sequence[Cell]], totals: Mapping[int, bool], headers: Mapping[str, Header]
) -> bool:
    return _adds_up(rows[at], [row for other, row in enumerate(rows[:at]) if other not in totals], headers)


def _is_remark(row: Sequence[Cell], is_apart: bool) -> bool:
    """A sentence alone on its row; a mere name there is a job that lacks its figures."""
    filled = [text_of(cell).strip() for cell in row if _filled(cell)]
    return len(filled) == 1 and (
        bool(_REMARK.search(filled[0])) or len(filled[0].split()) > (1 if is_apart else 4)
    )


def _adds_up(total: Sequence[Cell], rows: Sequence[Sequence[Cell]], headers: Mapping[str, Header]) -> bool:
    """Whether the first figure that can be summed is the sum of its column."""
    for header in (headers[meaning] for meaning in _SUMMED if meaning in headers):
        if _filled(figure := header.cell_in(total)) and rows:
            for mark in ".,":
                amount = _amount(figure, mark)
                summed = sum(_amount(header.cell_in(row), mark) for row in rows)
                if (
                    amount > 0 and -amount <= (amount - summed) * 200 <= amount
                ):  # Shown figures may be rounded.
                    return True
            return False
    return False


def _amount(cell: Cell, mark: str) -> Number:
    cell = cell.strip() if isinstance(cell, str) else cell
    try:
        number = number_in(cell, lambda _: mark)
        length = length_in(cell, lambda _: mark) if number is None else None
    except Unreadable:
        return 0
    return length.seconds if length else number or 0
