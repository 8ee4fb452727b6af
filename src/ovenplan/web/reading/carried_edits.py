"""Carrying corrections, rows left out and added rows from one version of a table to the next.

Within a file they go by row and column. Between files they follow the row's name and the column's header.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from ovenplan import files
from ovenplan.files.contents.grid import Cell, text_of, typed_text
from ovenplan.files.errors import quoted
from ovenplan.files.tables.edits import Edits
from ovenplan.files.tables.filters import folded, unpadded
from ovenplan.files.tables.schema import key_of
from ovenplan.files.tables.vocabulary import is_status
from ovenplan.model.names import listing
from ovenplan.web.reading.inputs import Inputs

# A header, and how many columns before it have the same.
_ColumnKey = tuple[str, int]
_NOTES_OF_A_KIND = 10


def carried_edits(earlier: Inputs, fresh: Inputs, finished: Collection[str]) -> tuple[list[Edits], list[str]]:
    """The earlier changes as they apply to the fresh files, which have none yet; and notes on them."""
    carried: list[Edits] = []
    notes: list[str] = []
    if not (every := earlier.hints.edits()):
        return carried, notes
    old_tables, new_tables = earlier.tables()[0], fresh.tables()[0]
    for edits in every:
        old = next(
            (t for t in old_tables if (earlier.file_of(t), t.sheet) == (edits.file, edits.sheet)), None
        )
        if old and old.role not in ("jobs", "lookup"):  # The plant takes its own tables along, corrected.
            continue
        new = old and _successor(old, old_tables, new_tables)
        if old and new and _is_unchanged(old, new, earlier, fresh):
            carried.append(edits)
        elif old and new:
            carry = _Carry(_Version(old, len(edits.added)), _Version(new, 0), edits, earlier.hints.where)
            rows = carry.added(finished if old.role == "jobs" else ())
            joined = {ours for table in old_tables for ours, _ in table.links if old.role == "jobs"}
            carried.append(Edits(fresh.file_of(new), new.sheet, carry.cells(), carry.left_out(joined), rows))
            notes += carry.notes
        else:
            title = edits.sheet or edits.file or earlier.job_list.name
            notes.append(f"Your changes to {quoted(title)} are dropped, as no such table could be read.")
    return carried, notes


def columns_by_header(table: files.Table) -> dict[_ColumnKey, files.Column]:
    seen, columns = Counter[str](), {}
    for column in table.columns:
        key = key_of(column.header)
        columns[key, seen[key]] = column
        seen[key] += 1
    return columns


def names_in(table: files.Table) -> set[tuple[str, ...]]:
    """The orders of a list, or the parts of a part master."""
    version = _Version(table, 0)
    return {name for name in version.named(version.naming).values() if any(name)}


def _is_unchanged(old: files.Table, new: files.Table, earlier: Inputs, fresh: Inputs) -> bool:
    """Whether it is the same sheet of the very same part master."""
    same = (master for master in earlier.part_masters if master in fresh.part_masters)
    return old.sheet == new.sheet and any(master.name == old.file == new.file for master in same)


def _successor(
    old: files.Table, old_tables: Sequence[files.Table], new_tables: Sequence[files.Table]
) -> files.Table | None:
    """Files and sheets are often named by their day, so a table is also known by its role or its headers."""
    taken = {(table.file, table.sheet) for table in old_tables if table is not old and old.role == "lookup"}
    alike = [t for t in new_tables if t.role == old.role and t.columns and (t.file, t.sheet) not in taken]
    if old.role == "lookup":
        named = [table for table in alike if (table.file, table.sheet) == (old.file, old.sheet)]
        alike = named or [t for t in alike if columns_by_header(t).keys() == columns_by_header(old).keys()]
    return alike[0] if len(alike) == 1 else None


def _same(cell: Cell) -> str:
    """Equal for a cell that only another format or spelling sets apart."""
    return unpadded(folded(typed_text(cell)))


class _Version:
    """A table as its file has it, without the changes."""

    def __init__(self, table: files.Table, added: int) -> None:
        self.table, self.columns, self.kept = table, columns_by_header(table), {*table.kept}
        self.body = range(table.header_row + 1, len(table.rows) - added + 1)
        naming = "job" if table.role == "jobs" else "key"
        self.naming = [key for key, column in self.columns.items() if column.meaning == naming]
        self.steps = [key for key, column in self.columns.items() if column.meaning == "step"]

    def cell(self, row: int, key: _ColumnKey) -> Cell:
        cells, column = self.table.rows[row - 1], self.columns[key].number
        return self.table.originals.get((row, column), cells[column - 1] if column <= len(cells) else "")

    def named(self, keys: Sequence[_ColumnKey]) -> dict[int, tuple[str, ...]]:
        """What each row holds in these columns. A step without a name belongs to the order above it."""
        names: dict[int, tuple[str, ...]] = {}
        for row in self.body:
            name = tuple(_same(self.cell(row, key)) for key in keys)
            is_step = not any(name) and any(self.cell(row, key) != "" for key in self.steps)
            names[row] = names.get(row - 1, name) if is_step else name
        return names

    def label(self, row: int) -> str:
        return "-".join(filter(None, (text_of(self.cell(row, key)).strip() for key in self.naming)))


class _Carry:
    def __init__(self, old: _Version, new: _Version, edits: Edits, where: Iterable[str]) -> None:
        self._old, self._new, self._edits = old, new, edits
        self.notes: list[str] = []
        self._key_at = {column.number: key for key, column in old.columns.items()}
        self._shared = [key for key in old.columns if key in new.columns]
        self._has_names = bool(old.naming) and all(key in new.columns for key in old.naming)
        # Without a name, only all of its cells tell which row is which.
        self._naming = old.naming if self._has_names else self._shared
        self._steps = [key for key in old.steps if key in new.columns]
        filtered = {key_of(entry.partition("=")[0]) for entry in where}
        self._filtered = [key for key in self._shared if key[0] in filtered]
        self._names, self._rows_named = old.named(self._naming), _rows_by_name(new.named(self._naming))

    def cells(self) -> dict[tuple[int, int], str]:
        """A correction lapses once the file's own cell has changed."""
        cells, lapsed = {}, []
        for (row, column), text in self._edits.cells.items():
            key, now = self._key_at.get(column), self._row_now.get(row)
            if key is None or now is None:
                continue
            ours = f"Your correction of {quoted(self._old.columns[key].header)} for {self._label(row)}"
            if key not in self._new.columns:
                lapsed.append(f"{ours} is dropped, as the column is gone.")
            elif _same(found := self._new.cell(now, key)) == _same(self._old.cell(row, key)):
                cells[now, self._new.columns[key].number] = text
            else:
                was, has = quoted(text_of(self._old.cell(row, key))), quoted(text_of(found))
                lapsed.append(f"{ours} ({quoted(text)}) is dropped: the file had {was}, and now has {has}.")
        self._note_each(lapsed)
        return cells

    def left_out(self, joined: Collection[int]) -> frozenset[int]:
        """An order comes back once its status has changed, or a cell that the plan goes by."""
        columns = self._old.columns
        telling = [
            key
            for key in self._shared
            if columns[key].meaning or columns[key].number in joined or is_status(columns[key].header)
        ]
        rows, back = set[int](), dict[tuple[str, ...], str]()
        still: dict[tuple[str, ...], str] = {}
        for row in sorted(self._edits.left_out & self._row_now.keys()):
            name, now = self._names[row], self._row_now[row]
            if changed := [key for key in telling if not self._agree(row, now, key)]:
                header, has = columns[changed[0]].header, text_of(self._new.cell(now, changed[0]))
                words = f"is no longer left out, as its {quoted(header)} is now {quoted(has)}."
                back.setdefault(name, f"{self._label(row)} {words}")
            else:
                still.setdefault(name, self._old.label(row) or f"row {now}")
                rows.update(self._rows_named[name] if self._is_whole_route(name) else [now])
        rows.difference_update(row for name in back for row in self._rows_named[name])
        self._note_each([*back.values()])
        if labels := [label for name, label in still.items() if name not in back]:
            self.notes.append(f"Still left out, as you chose: {listing(labels)}.")
        return frozenset(rows)

    def added(self, finished: Collection[str]) -> tuple[tuple[str, ...], ...]:
        """A row stays until the file has one of its name, or the order is finished."""
        done, rows, still, lapsed = {*map(_same, finished)}, [], [], []
        width = max((column.number for column in self._new.columns.values()), default=0)
        for row in range(self._old.body.stop, len(self._old.table.rows) + 1):
            name, label = tuple(_same(self._old.cell(row, key)) for key in self._naming), self._old.label(row)
            if not (self._has_names and label):
                lapsed.append("A row that you added is dropped, as it has no name to know it by.")
            elif _same(label) in done:
                lapsed.append(f"{quoted(label)}, which you added, is finished.")
            elif name in self._rows_named:
                lapsed.append(
                    f"{quoted(label)}, which you added, is now in the file, and is read from there."
                )
            else:
                cells = {self._new.columns[key].number: str(self._old.cell(row, key)) for key in self._shared}
                rows.append(tuple(cells.get(column, "") for column in range(1, width + 1)))
                still.append(label)
        self._note_each([*dict.fromkeys(lapsed)])
        if still:
            self.notes.append(f"Added by you, and not yet in the file: {listing(dict.fromkeys(still))}.")
        return tuple(rows)

    @cached_property
    def _old_rows_named(self) -> dict[tuple[str, ...], list[int]]:
        return _rows_by_name(self._names)

    @cached_property
    def _row_now(self) -> dict[int, int]:
        """Where the changed rows are now. An order's rows are paired by their step, then by their cells."""
        changed = {*(row for row, _ in self._edits.cells), *self._edits.left_out} & self._names.keys()
        found: dict[int, int] = {}
        for name in {self._names[row] for row in changed} & self._rows_named.keys():
            old, new = self._old_rows_named[name], self._rows_named[name]
            for keys in self._shared, self._filtered, []:
                waiting: dict[tuple[str, ...], list[int]] = {}
                for now in reversed(new):
                    waiting.setdefault(self._cells(self._new, now, keys), []).append(now)
                for row in old:
                    if same := waiting.get(self._cells(self._old, row, keys)):
                        found[row] = same.pop()
                old = [row for row in old if row not in found]
                new = sorted(now for rest in waiting.values() for now in rest)
        return found

    def _cells(self, version: _Version, row: int, keys: Sequence[_ColumnKey]) -> tuple[str, ...]:
        return tuple(_same(version.cell(row, key)) for key in (*self._steps, *keys))

    def _agree(self, row: int, now: int, key: _ColumnKey) -> bool:
        return _same(self._old.cell(row, key)) == _same(self._new.cell(now, key))

    def _is_whole_route(self, name: tuple[str, ...]) -> bool:
        """If no step of an order was left in, then neither is one that it has gained."""
        return bool(self._steps) and self._old.kept.isdisjoint(self._old_rows_named[name])

    def _label(self, row: int) -> str:
        label = self._old.label(row)
        return quoted(label) if label else f"row {self._row_now[row]}"

    def _note_each(self, notes: list[str]) -> None:
        self.notes += notes[:_NOTES_OF_A_KIND]
        if more := notes[_NOTES_OF_A_KIND:]:
            self.notes.append(f"Likewise {len(more):,} more.")


def _rows_by_name(names: dict[int, tuple[str, ...]]) -> dict[tuple[str, ...], list[int]]:
    rows: dict[tuple[str, ...], list[int]] = {}
    for row, name in names.items():
        rows.setdefault(name, []).append(row)
    return rows
