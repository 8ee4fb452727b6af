"""Opening a source, and telling which of its sheets or files is which table."""

from __future__ import annotations

import os
from pathlib import Path

from ovenplan.files.errors import Choice, Findings, Place, quoted
from ovenplan.files.grids.delimited import decode, text_grid
from ovenplan.files.grids.frames import frame_grid, is_frame
from ovenplan.files.grids.grid import Grid
from ovenplan.files.grids.sources import MAX_COLUMNS, Source, fetch
from ovenplan.files.grids.workbooks import is_workbook, workbook_grids
from ovenplan.files.options import ReadOptions
from ovenplan.files.reading import Table
from ovenplan.files.tables.headers import find_header, recognise
from ovenplan.files.tables.schema import key_of, role_named
from ovenplan.files.tables.table import given_columns
from ovenplan.model import InputError
from ovenplan.model.names import listing

_TEXT_SUFFIXES = (".csv", ".tsv")


def is_folder(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and str(source) not in ("-", "") and os.path.isdir(source)  # noqa: PTH112


def paths_of(source: object) -> list[Path]:
    """The folder and files on disk that a source stands for."""
    if not isinstance(source, str | os.PathLike) or str(source) == "-":
        return []
    if not is_folder(source):
        return [Path(source)]
    try:
        files = sorted(path for path in Path(source).iterdir() if path.suffix.lower() in _TEXT_SUFFIXES)
    except OSError as error:
        raise InputError(f"{source}: cannot be read: {error.strerror}.") from None
    return [Path(source), *(path for path in files if not path.name.startswith((".", "~")))]


def gather(source: Source, options: ReadOptions, findings: Findings) -> dict[str, Grid]:
    """The grids of a job list and its plant by role, the jobs first."""
    grids = [_corrected(grid, options) for grid in _open(source, options, findings, has_jobs=True)]
    jobs = _job_list(grids, options, findings)
    rest = [grid for grid in grids if grid is not jobs]
    found = _by_role(rest, findings)
    if options.plant is not None:
        plant = _by_role(_open(options.plant, options, findings, has_jobs=False), findings)
        if not plant:
            raise InputError(
                "The plant has no sheet or CSV file named ovens, recipes, changeovers or the like."
            )
        found |= plant
    return {"jobs": jobs, **found}


def _open(source: Source, options: ReadOptions, findings: Findings, *, has_jobs: bool) -> list[Grid]:
    if is_frame(source):
        return [frame_grid(source)]
    if is_folder(source):
        paths = paths_of(source)[1:]
        if not paths:
            raise InputError(f"{source}: the folder has no CSV files.")
        is_settled = not has_jobs or (options.sheet is None and "jobs" in (role_named(p.stem) for p in paths))
        return [
            _text(path, role_named(path.stem) or "jobs", options, findings)
            if role_named(path.stem) or not is_settled
            else Grid(str(path), None, [])
            for path in paths
        ]
    upload = fetch(source)
    if not is_workbook(upload):
        role = None if has_jobs else role_named(Grid(upload.name, None, []).title)
        return [_text(upload, role or "jobs", options, findings)]

    def wanted(name: str) -> bool:
        is_candidate = has_jobs and (options.sheet is None or key_of(name) == key_of(options.sheet))
        return is_candidate or role_named(name) not in (None, "jobs")

    return workbook_grids(upload, wanted)


def _text(source: Source, role: str, options: ReadOptions, findings: Findings) -> Grid:
    upload = fetch(source)
    return text_grid(
        upload.name, decode(upload, options.encoding, findings.notes), role, given_columns(options, role)
    )


def _corrected(grid: Grid, options: ReadOptions) -> Grid:
    rows = grid.rows
    for (sheet, row, column), text in options.corrections.items():
        if sheet == grid.sheet and 1 <= row <= len(rows) and 1 <= column <= MAX_COLUMNS:
            rows[row - 1].extend([""] * (column - len(rows[row - 1])))
            rows[row - 1][column - 1] = text
    return grid


def has_content(grid: Grid) -> bool:
    return any(str(cell).strip() for row in grid.rows for cell in row)


def _job_list(grids: list[Grid], options: ReadOptions, findings: Findings) -> Grid:
    if options.sheet is not None:
        named = [grid for grid in grids if grid.title == options.sheet]
        named = named or [grid for grid in grids if key_of(grid.title) == key_of(options.sheet)]
        if not named:
            every = listing((grid.title for grid in grids), 20)
            raise InputError(f"{grids[0].file}: there is no sheet {quoted(options.sheet)}, only {every}.")
        grids = named[:1]
    filled = [grid for grid in grids if has_content(grid)]
    if not filled:
        raise InputError(
            f"{grids[0].file if grids else 'The workbook'}: the list is empty: there are no jobs."
        )
    if len(filled) == 1:
        return filled[0]
    candidates = [grid for grid in filled if role_named(grid.title) in (None, "jobs")]
    if not candidates:
        raise InputError(f'{filled[0].file}: there is no job list. Add a sheet or file named "jobs".')
    given = given_columns(options, "jobs")
    for narrowed in (
        lambda grid: not grid.hidden,
        lambda grid: find_header(grid.rows, "jobs", given)[1] > 0,
        lambda grid: _gives_durations(grid, given),
        lambda grid: key_of(grid.title) == "jobs",
    ):
        candidates = list(filter(narrowed, candidates)) or candidates
    if len(candidates) > 1:
        titles = [grid.title for grid in candidates]
        choices = [Choice(title, "sheet", title) for title in titles]
        findings.ask(
            Place(candidates[0].file), f"The job list could be any of {listing(titles)}.", "sheet", choices
        )
        findings.tables += [Table("jobs", grid.file, grid.sheet, 1, (), grid.rows) for grid in candidates]
        raise findings.error()
    if candidates[0].sheet is not None and role_named(candidates[0].title) is None:
        findings.note(f"The job list is on sheet {quoted(candidates[0].title)}.")
    return candidates[0]


def _gives_durations(grid: Grid, given: dict[str, str]) -> bool:
    index, count = find_header(grid.rows, "jobs", given)
    texts = [cell.strip() for cell in grid.rows[index] if isinstance(cell, str)]
    meanings = {given.get(text) or recognise(text, "jobs").meaning for text in texts}
    return count > 1 and bool(meanings & {"duration", "recipe"})


def _by_role(grids: list[Grid], findings: Findings) -> dict[str, Grid]:
    found: dict[str, Grid] = {}
    unread = []
    for grid in grids:
        role = role_named(grid.title)
        if role is None or role == "jobs":
            is_minor = grid.hidden or grid.title == "Help" or not (grid.sheet is None or has_content(grid))
            unread += [] if is_minor else [grid.title]
        elif role in found:
            raise InputError(f"{grid.file}: both {listing([found[role].title, grid.title])} hold the {role}.")
        elif has_content(grid):
            found[role] = grid
    if unread:
        findings.note(f"Not read: {listing(unread)}.")
    return found
