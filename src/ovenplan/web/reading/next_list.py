"""What today's choices in reading become for tomorrow's export."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

from ovenplan import files
from ovenplan.files.errors import quoted
from ovenplan.files.tables.option_text import pairs_in
from ovenplan.files.tables.schema import TABLES, key_of
from ovenplan.web.reading.carried_edits import carried_edits, columns_by_header, names_in
from ovenplan.web.reading.inputs import Inputs, sheets_of
from ovenplan.web.schema.reading import Guidance

_BY_POSITION = re.compile(r"(?:(\w+):)?#(\d+)(=.*)", re.DOTALL)
_OF_TABLE = re.compile(rf"^(?:{'|'.join(TABLES)}):")
_NAMING_COLUMNS = {
    "on": "The join on {} is dropped",
    "where": "The choice of rows by {} is dropped",
    "skip": "No rows are left out by {} any more",
    "columns": "The meaning that you gave {} is dropped",
}


def lasting(hints: Guidance) -> Guidance:
    """The choices that belong to the plant: not the start, nor any that names a place in one file."""
    by_header = {hint: [e for e in getattr(hints, hint) if not _is_placed(e)] for hint in _NAMING_COLUMNS}
    return hints.with_edits(()).model_copy(update={"start": None, **by_header})


def hints_for_next_list(
    earlier: Inputs, fresh: Inputs, finished: Collection[str]
) -> tuple[Guidance, list[str]]:
    """The hints for the `fresh` files, and notes for the planner on what has lapsed and what still holds.

    `fresh` has the plant and part masters that it is to be read with. Its own hints win, but for changes to
    its tables, of which it must have none. `finished` has the names of the orders that are done.
    """
    notes: list[str] = []
    kept = lasting(earlier.hints).model_copy(update=fresh.hints.model_dump(exclude_defaults=True))
    inputs = _without_lost_sheets(replace(fresh, hints=kept.with_edits(())), notes)
    inputs = _with_moved_columns(earlier, inputs, notes)
    inputs = _without_lost_columns(inputs, notes)
    edits, remarks = carried_edits(earlier, inputs, finished)
    return inputs.hints.with_edits(edits), [*dict.fromkeys((*notes, *remarks))]


def after_other_files(earlier: Inputs, fresh: Inputs) -> tuple[Inputs, list[str]]:
    """The same for one list, if a part master or the plant beside it has been replaced or removed."""
    beside = (fresh.plant, *fresh.part_masters)
    gone = {old.name for old in (earlier.plant, *earlier.part_masters) if old and old not in beside}
    if not gone:
        return fresh, []
    was, now = ({master.name for master in side.part_masters} for side in (earlier, fresh))
    notes = [f"{new} takes the place of {old}." for new in now - was for old in was - now]
    staying = [edits for edits in fresh.hints.edits() if edits.file not in gone]
    moving = [edits for edits in fresh.hints.edits() if edits.file in gone]
    inputs = replace(fresh, hints=fresh.hints.with_edits(staying))
    if any(master.name in gone for master in earlier.part_masters):
        inputs = _without_lost_columns(inputs, notes)
    carried, remarks = carried_edits(replace(earlier, hints=earlier.hints.with_edits(moving)), inputs, ())
    return replace(inputs, hints=inputs.hints.with_edits([*staying, *carried])), [*notes, *remarks]


def with_newer_master(inputs: Inputs, master: files.Upload) -> Inputs:
    """The first part master that has a part gives its values, so an older edition must make way.

    Editions are often named by their day. They have the same headers, and most of the older one's parts.
    """
    both = inputs.with_part_master(master)
    if not inputs.part_masters or len(both.part_masters) == len(inputs.part_masters):
        return both
    tables = {table.file: table for table in both.tables()[0] if table.role == "lookup"}
    new = tables.get(both.part_masters[-1].name)
    for earlier in inputs.part_masters:
        old = tables.get(earlier.name)
        if old and new and columns_by_header(old).keys() == columns_by_header(new).keys():
            parts = names_in(old)
            if 2 * len(parts & names_in(new)) > len(parts):
                return both.without_part_master(earlier.name)
    return both


def _is_placed(entry: str) -> bool:
    return bool(_BY_POSITION.fullmatch(entry))


def _without_lost_sheets(inputs: Inputs, notes: list[str]) -> Inputs:
    hints = inputs.hints
    if hints.sheet is None and not hints.lookup:
        return inputs
    own = {*map(key_of, sheets_of(inputs.job_list))}
    at_hand = own | {*map(key_of, sheets_of(inputs.plant) if inputs.plant else ())}
    lookup = [sheet for sheet in hints.lookup if key_of(sheet) in at_hand]
    lost = [sheet.removeprefix("#") for sheet in hints.lookup if sheet not in lookup]
    sheet = hints.sheet if key_of(hints.sheet or "") in own else None
    lost += [hints.sheet] if hints.sheet and sheet is None else []
    notes += [f"The new list has no sheet {quoted(title)}." for title in lost]
    return inputs.with_hints(sheet=sheet, lookup=lookup)


def _with_moved_columns(earlier: Inputs, inputs: Inputs, notes: list[str]) -> Inputs:
    """A column whose header is empty or repeated goes by its number, which the new list may not share."""
    placed = [(hint, e) for hint in _NAMING_COLUMNS for e in getattr(earlier.hints, hint) if _is_placed(e)]
    if not placed:
        return inputs
    old, new = ({table.role: table for table in side.tables()[0][::-1]} for side in (earlier, inputs))
    hints = inputs.hints
    for hint, entry in placed:
        role, number, rest = _BY_POSITION.findall(entry)[0]
        before, after = old.get(role or "jobs"), new.get(role or "jobs")
        for key, column in columns_by_header(before).items() if before else ():
            if column.number != int(number):
                continue
            if now := after and columns_by_header(after).get(key):
                hints = hints.adding(hint, [f"{role}{':' * bool(role)}#{now.number}{rest}"])
            else:
                notes.append(_gone(hint, column.header))
    return replace(inputs, hints=hints)


def _without_lost_columns(inputs: Inputs, notes: list[str]) -> Inputs:
    """Reads until nothing more is missed, as a join that fails hides what else is gone."""
    while entries := [(hint, entry) for hint in _NAMING_COLUMNS for entry in getattr(inputs.hints, hint)]:
        faults = [fault for fault in inputs.tables()[1] if fault.place.column is None]
        lost = {at: name for at in entries for name in _headers_in(*at) if _is_missed(name, faults)}
        if not lost:
            break
        notes += [_gone(hint, name) for (hint, _), name in lost.items()]
        kept = [at for at in entries if at not in lost]
        inputs = inputs.with_hints(**{hint: [e for of, e in kept if of == hint] for hint in _NAMING_COLUMNS})
    return inputs


def _headers_in(hint: str, entry: str) -> Iterator[str]:
    for name, value in pairs_in(entry, "column" if hint == "columns" else hint):
        yield _OF_TABLE.sub("", name) if hint == "columns" else name
        if hint == "on":
            yield value


def _is_missed(header: str, faults: Collection[files.BadCell]) -> bool:
    """The reader is the judge, as it also finds a header that is spelled a little differently."""
    return any(
        fault.message.startswith(f"There is no column {quoted(header)}.")
        or (fault.message.startswith(f'--on "{header}=') and fault.message.endswith("needs a --lookup."))
        for fault in faults
    )


def _gone(hint: str, header: str) -> str:
    return f"{_NAMING_COLUMNS[hint].format(quoted(header))}, as there is no such column now."
