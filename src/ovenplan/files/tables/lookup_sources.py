"""Finding the table that a --lookup names: a file, a sheet in one, or a sheet that is at hand."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ovenplan.files.contents.grid import Grid, text_of
from ovenplan.files.errors import Findings, flag, quoted
from ovenplan.files.grids.sources import Source, UploadedSheet
from ovenplan.files.tables.containers import Container, has_content
from ovenplan.files.tables.headers import find_header, recognise
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import key_of, role_named
from ovenplan.model import InputError
from ovenplan.model.names import listing


class Lookup(NamedTuple):
    """Where a look-up is. Without a title, it is the only table there that suits."""

    container: Container
    title: str | None


def locate(source: Source, at_hand: Sequence[Container], named_by: Container | None) -> Lookup:
    """The list and the plant are `at_hand`. A path in a setting counts from the one that names it."""
    if not isinstance(source, str | os.PathLike):
        container = Container(source)
        return Lookup(
            container, container.title_like(source.title) if isinstance(source, UploadedSheet) else None
        )
    text = os.fspath(source)
    file, mark, title = text.rpartition("#")
    # An uploaded workbook must not make the page open a file.
    may_open = (named_by is None or named_by.folder is not None) and not text.startswith("#")
    for name, sheet in ((text, None), (file, title)) if may_open else ():
        if name and (path := _file_at(name, named_by.folder if named_by else None)):
            return _in_file(path, sheet, at_hand)
    wanted = text.removeprefix("#")
    for container in at_hand:
        if found := container.title_like(wanted):
            return Lookup(container, found)
    if may_open and named_by and named_by.folder:
        raise InputError(
            f"{named_by.path}: the look-up {quoted(text)} is not in {named_by.folder.resolve()}. "
            "Put it there, or give it with --lookup."
        )
    if may_open:
        raise InputError(f"{file if mark and file else text}: there is no such file.")
    sheets = [title for container in at_hand for title in container.titles()]
    there = f" The sheets are {listing(sheets, 20)}." if sheets else ""
    raise InputError(f"There is no sheet {quoted(wanted)} to look up in.{there}")


def _file_at(name: str, folder: Path | None) -> Path | None:
    """A plant that was moved alone finds a file that was put beside it."""
    path = Path(name if folder is None else name.replace("\\", "/"))
    tried = [path] if folder is None else [folder / path, folder / path.name]
    found = next((path for path in tried if os.path.exists(path)), None)  # noqa: PTH110 (never raises)
    short = Path(os.path.normpath(found)) if found else None
    return short if found and short and short.resolve() == found.resolve() else found


def _in_file(path: Path, sheet: str | None, at_hand: Sequence[Container]) -> Lookup:
    whole = path.resolve()
    for container in at_hand:
        if container.path and container.is_folder and whole in map(Path.resolve, container.paths[1:]):
            return Lookup(container, path.stem)
    known = (container for container in at_hand if container.path and container.path.resolve() == whole)
    container = next(known, None) or Container(path)
    if sheet is not None and container.title_like(sheet) is None:
        there = f", only {listing(container.titles(), 20)}" if container.titles() else ""
        raise InputError(f"{path}: there is no sheet {quoted(sheet)}{there}.")
    return Lookup(container, None if sheet is None else container.title_like(sheet))


def open_lookup(lookup: Lookup, earlier: Sequence[Grid], options: ReadOptions, findings: Findings) -> Grid:
    """The look-up's grid. The job list and the look-ups before it are `earlier`."""
    container, title = lookup
    known = [text for grid in earlier for text in _headers(grid, ())]
    every = container.grids(lambda name: title in (None, name), options, findings, role="jobs", headers=known)
    if container.upload is None and not container.is_folder:  # A data frame has no name of its own.
        every = [replace(grid, file=f"look-up {len(earlier)}") for grid in every]
    taken = {(grid.file, grid.sheet) for grid in earlier if container.path or container.is_workbook}
    grids = [
        g for g in every if title in (None, g.title) and (g.file, g.sheet) not in taken and has_content(g)
    ]
    if not grids:
        raise InputError(f"{every[0].file if every else 'The workbook'}: there is no table to look up in.")
    keys = {*map(key_of, known), *(key_of(theirs) for _, theirs in options.on)}
    for narrowed in (
        lambda grid: not grid.hidden,
        lambda grid: not keys.isdisjoint(map(key_of, _headers(grid, known))),
        lambda grid: role_named(grid.title) is None,
        lambda grid: any(recognise(h, "jobs").meaning not in (None, "job") for h in _headers(grid, known)),
    ):
        grids = list(filter(narrowed, grids)) or grids
    if len(grids) > 1:
        name = container.path or grids[0].file
        raise InputError(
            f"{name}: the look-up could be any of {listing(grid.title for grid in grids)}. "
            f"Name it, as in {flag('lookup', f'{name}#{grids[0].title}')}."
        )
    return grids[0]


def _headers(grid: Grid, known: Sequence[str]) -> list[str]:
    return [
        text
        for cell in grid.rows[find_header(grid.rows, "jobs", known)[0]]
        if (text := text_of(cell).strip())
    ]
