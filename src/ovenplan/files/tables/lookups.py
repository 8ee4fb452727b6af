"""Joining a table, such as a part master, to the job list: a hash join, linear in the rows of both."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple, TypeAlias

from ovenplan.files.contents.grid import Cell, text_of
from ovenplan.files.errors import BadCell, Choice, Findings, flag, quoted
from ovenplan.files.tables.filters import folded, unpadded
from ovenplan.files.tables.fit import is_nothing
from ovenplan.files.tables.headers import Header, headers_listed, headers_named
from ovenplan.files.tables.layout import Layout
from ovenplan.files.tables.schema import TABLES, key_of
from ovenplan.files.tables.vocabulary import is_about_units, is_status, is_step, words_of

_Key: TypeAlias = tuple[str, ...]
_PROSE = frozenset(("description", "desc", "text", "note", "notes", "comment", "comments", "remarks"))
_SAMPLED = 200
_DECIMAL = re.compile(r"0*(\d+)(?:\.(\d+)|,(\d\d?))")


class Link(NamedTuple):
    """A column of an earlier table, and the look-up's column that must hold the same."""

    table: Layout
    ours: Header
    theirs: Header


@dataclass(slots=True)
class Join:
    """A look-up that is lined up with the list."""

    master: Layout
    links: list[Link]
    hint: str = ""
    unwanted: set[int] = field(default_factory=set)
    """The positions of the list's rows for which the filters leave out all of the look-up's."""

    def miss(self, position: int) -> BadCell:
        """The complaint about a row of the list for which the look-up has none."""
        table, header, _ = self.links[0]
        first, *others = (text_of(link.table.cells(link.ours.index)[position]) for link in self.links)
        name, place = name_of(self.master), table.place(header, table.numbers[position] or None)
        if not first and not others:
            return BadCell(place, f"The cell is empty, so the row cannot be looked up in {name}.")
        rest = "".join(
            f" with {link.ours.text} {quoted(text)}"
            for link, text in zip(self.links[1:], others, strict=True)
        )
        return BadCell(place, f"{quoted(first)}{rest} is not in {name}.{self.hint}")


def name_of(table: Layout) -> str:
    return str(table.place())


def join(
    earlier: Sequence[Layout], master: Layout, on: list[tuple[str, str]], findings: Findings
) -> Join | None:
    """Line the look-up's rows up with the list's. None if the columns to join on are still open."""
    given = _given_links(earlier, master, on)
    links = given or _shared_links(earlier, master)
    if not links:
        _ask_for_links(earlier, master, findings)
        return None
    # 007 finds 7 only where the look-up has no 007.
    exact: dict[_Key, list[int]] = {}
    loose: dict[_Key, list[int]] = {}
    for number, key in zip(
        master.numbers, _keys(master.cells(link.theirs.index) for link in links), strict=True
    ):
        if any(key):
            exact.setdefault(key, []).append(number)
            loose.setdefault(_loose(key), []).append(number)
    left_out = [master.grid.rows[n - 1] for n in set(master.all_numbers).difference(master.numbers)]
    filtered = {_loose(tuple(folded(link.theirs.cell_in(row)) for link in links)) for row in left_out}
    keys = _keys(link.table.cells(link.ours.index) for link in links)
    found = {key: exact.get(key) or loose.get(_loose(key)) for key in dict.fromkeys(keys)}
    repeated = {at: key for at, key in enumerate(keys) if len(found[key] or ()) > 1}
    asked = _asked_of(master, earlier, repeated)
    rows = {
        key: _one_row(master, numbers, links, asked.get(key, ()), findings) if numbers else ()
        for key, numbers in found.items()
    }
    joined = Join(master, links)
    joined.unwanted = {at for at, key in enumerate(keys) if not found[key] and _loose(key) in filtered}
    if len(links) > 1 and not given:
        best = max(links, key=lambda link: len(set(master.cells(link.theirs.index))))
        joined.hint = f" To join on one column, add {flag('on', f'{best.ours.text}={best.theirs.text}')}."
    master.line_up(
        [numbers[0] if (numbers := found[key]) else 0 for key in keys], [rows[key] for key in keys]
    )
    findings.note(f"{name_of(master)} was joined on {headers_listed(link.ours for link in links)}.")
    return joined


def _keys(columns: Iterable[list[Cell]]) -> list[_Key]:
    def texts(cells: list[Cell]) -> list[str]:
        text = {cell: folded(cell) for cell in set(cells)}
        return [text[cell] for cell in cells]

    return [*zip(*map(texts, columns), strict=True)]


def _loose(key: _Key) -> _Key:
    return tuple(_as_number(part.replace(" ", "")) for part in key)


def _as_number(text: str) -> str:
    """The same for 2.5, 2,5 and 2.50, as for 7 and 007."""
    if number := _DECIMAL.fullmatch(text):
        return f"{number[1]}.{number[2] or number[3]}".rstrip("0").rstrip(".")
    return unpadded(text)


def _asked_of(master: Layout, earlier: Sequence[Layout], keys: Mapping[int, _Key]) -> dict[_Key, set[str]]:
    """For the keys at these positions, the meanings for which some row of the list has no cell."""
    asked: dict[_Key, set[str]] = {key: {"unit"} for key in keys.values()}
    for header in master.headers:
        if not header.meaning:
            continue
        # The columns of a name or a recipe add up, unless they have one header.
        own = [
            table.cells(other.index)
            for table in earlier
            for other in table.headers
            if other.meaning == header.meaning
            and (header.meaning not in ("job", "recipe") or key_of(other.text) == key_of(header.text))
        ]
        for position, key in keys.items():
            if all(is_nothing(cells[position]) for cells in own):
                asked[key].add(header.meaning)
    return asked


def _one_row(
    master: Layout, numbers: list[int], links: Sequence[Link], asked: Collection[str], findings: Findings
) -> Sequence[Cell]:
    """Several rows for one key must agree in what is `asked` of them. Other cells are listed together."""
    rows, width = [master.grid.rows[number - 1] for number in numbers], len(master.headers)
    for number, row in zip(numbers, rows, strict=True):
        if master.grid.delimiter and any(text_of(cell).strip() for cell in row[width:]):
            words = f"The row has {len(row)} cells, but the header has {width}. Put quotes around any cell"
            findings.bad(master.place(None, number), f"{words} that holds a {quoted(master.grid.delimiter)}.")
    if len(rows) == 1:
        return rows[0]
    merged: list[Cell] = []
    for header in master.headers:
        values: dict[str, tuple[int, Cell]] = {}
        for number, row in zip(numbers, rows, strict=True):
            if text := folded(cell := header.cell_in(row)):
                values.setdefault(_as_number(text), (number, cell))
        first, *others = values.values() or [(0, "")]
        if others and header.meaning in asked:
            key = " / ".join(text_of(link.theirs.cell_in(rows[0])).strip() for link in links)
            has_steps = any(is_step(other.text) for other in master.headers)
            findings.bad(
                master.place(header, others[0][0]),
                f"{quoted(key)} has {quoted(text_of(others[0][1]))} here, but {quoted(text_of(first[1]))} in "
                f"row {first[0]}. Keep one row, or choose among them with --where."
                + " If the rows are steps, make this the plant's table Routes instead."
                * has_steps,
            )
        listed = ", ".join(text_of(cell) for _, cell in values.values())
        merged.append(listed if others and not header.meaning else first[1])
    return merged


def _given_links(earlier: Sequence[Layout], master: Layout, on: list[tuple[str, str]]) -> list[Link]:
    """The pairs that suit this look-up. They go to the back, so that two masters may each have an "ID"."""
    links: dict[Header, Link] = {}
    for pair in list(on):
        for mine, its in pair, pair[::-1]:
            ours = [(table, header) for table in earlier for header in headers_named(table.headers, mine)]
            if ours and (theirs := headers_named(master.headers, its)) and theirs[0] not in links:
                links[theirs[0]] = Link(*ours[0], theirs[0])
                on.remove(pair)
                on.append(pair)
                break
    return [*links.values()]


def _shared_links(earlier: Sequence[Layout], master: Layout) -> list[Link]:
    """The shared headers, less those under which the list gives its own value in place of the look-up's."""
    ours = {
        key_of(h.text): (table, h) for table in earlier[::-1] for h in table.headers[::-1] if key_of(h.text)
    }
    shared = [Link(*ours[key], header) for header in master.headers if (key := key_of(header.text)) in ours]

    def is_value(link: Link) -> bool:
        text, meaning = link.ours.text, link.ours.meaning
        if meaning:
            return meaning not in ("job", "recipe", "ovens")
        return bool(words_of(text) & _PROSE) or is_about_units(text) or "status" in words_of(text)

    def may_be_value(link: Link) -> bool:
        cells = zip(link.table.cells(link.ours.index), link.table.numbers, strict=True)
        return link.ours.meaning in ("recipe", "ovens") or any(cell == "" and row for cell, row in cells)

    def distinct(some: list[Link]) -> int:
        return len(set(_keys(master.cells(link.theirs.index) for link in some)))

    links = [link for link in shared if not is_value(link)]
    if not links:  # A table of times by size, say. A time or a unit that both have identifies nothing.
        return [link for link in shared if _may_identify(link) and not is_about_units(link.ours.text)]
    # The look-up's least telling columns go first, and only while its rows stay as distinct as they were.
    for link in sorted(
        filter(may_be_value, links), key=lambda link: (not link.ours.meaning, distinct([link]))
    ):
        if (rest := [other for other in links if other is not link]) and distinct(rest) == distinct(links):
            links = rest
    return links


def _may_identify(link: Link) -> bool:
    meaning = link.ours.meaning
    return not is_status(link.ours.text) and (not meaning or TABLES["jobs"][meaning].kind == "number")


def _ask_for_links(earlier: Sequence[Layout], master: Layout, findings: Findings) -> None:
    """Offer the pairs of columns in which most of the list's values are found."""

    def values(table: Layout, header: Header, most: int | None = None) -> set[str]:
        return {unpadded(folded(cell)) for cell in set(table.cells(header.index)[:most])} - {""}

    ours = [(h, values(table, h, _SAMPLED)) for table in earlier for h in table.headers if h.text]
    theirs = [(h, values(master, h)) for h in master.headers if h.text and h.meaning != "duration"]
    ranked = [
        (len(own & other), f"{quoted(mine.text)} is its {quoted(its.text)}", {mine.text: its.text})
        for (mine, own), (its, other) in product(ours, theirs)
        if 2 * len(own & other) > len(own)
    ]
    ranked.sort(key=lambda entry: -entry[0])
    words = f"It shares no header to join on with the list. Its headers are {headers_listed(master.headers)}."
    if choices := [Choice(label, "on", pair) for _, label, pair in ranked[:3]]:
        findings.ask(master.place(), words, "on", choices)
    else:
        findings.bad(master.place(), f'{words} Name the two that match: --on "LIST HEADER=ITS HEADER".')
