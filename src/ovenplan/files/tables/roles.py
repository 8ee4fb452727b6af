"""Telling which of the sheets or files of a job list and its plant is which table."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ovenplan.files.contents.grid import Grid
from ovenplan.files.errors import Choice, Findings, Place, quoted
from ovenplan.files.reading import Table
from ovenplan.files.tables.containers import Container, has_content, paths_of
from ovenplan.files.tables.edits import Edits, correct_cells, with_edited_rows
from ovenplan.files.tables.headers import Rank, find_header, recognise
from ovenplan.files.tables.layout import given_columns, named_headers
from ovenplan.files.tables.lookup_sources import Lookup, locate, open_lookup
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import OF_A_STEP, key_of, role_named
from ovenplan.files.tables.settings import Settings, read_settings
from ovenplan.model import InputError
from ovenplan.model.names import listing

_COMMON_TITLES = ("limits", "routes")


@dataclass(frozen=True, slots=True)
class Gathered:
    """All that a problem is read from."""

    own: Container
    plant: Container | None
    grids: dict[str, Grid]  # By role, the jobs first; without the settings.
    lookups: list[tuple[Lookup, Grid]]
    unread: list[Grid]
    settings: Settings
    options: ReadOptions  # Those given, with the settings where they are silent.

    @property
    def paths(self) -> tuple[Path, ...]:
        containers = (self.own, self.plant, *(lookup.container for lookup, _ in self.lookups))
        return tuple(dict.fromkeys(path for container in containers if container for path in container.paths))


def gather(own: Container, given: ReadOptions, findings: Findings) -> Gathered:
    """The settings come first, as they say how to read all the rest."""
    plant = None if given.plant is None else Container(given.plant)
    if own.is_workbook:  # One pass for all that is likely to be needed.
        for grid in own.sheets(lambda title: _is_candidate(title, given) or _is_plants(title)):
            corrected(grid, given)
    home, table = _settings_grid(own, plant, given, findings)
    settings = read_settings(table, given, findings)
    options, at_hand = settings.under(given), [own, plant] if plant else [own]
    lookups = [locate(source, at_hand, None if given.lookup else home) for source in options.lookup]
    spared = {lookup.title for lookup in lookups if lookup.container is own}
    grids = [corrected(grid, options) for grid in _own_grids(own, spared, options, findings)]
    jobs = _job_list([grid for grid in grids if grid.title not in spared] or grids, options, findings)
    opened: list[Grid] = []
    for lookup in lookups:
        grid = open_lookup(lookup, [jobs, *opened], options, findings)
        file = None if lookup.container is own else grid.file
        correct_cells(grid, file, options.edits)
        opened.append(with_edited_rows(grid, file, options.edits))
    used = {(grid.file, grid.sheet) for grid in (jobs, *opened)}
    found, unread = _by_role([grid for grid in grids if grid is not jobs], used)
    if plant:
        tables, more = _by_role(plant.grids(_wanted_of(plant), options, findings), used)
        if not tables:
            raise InputError(
                "The plant has no sheet or CSV file named ovens, recipes, changeovers or the like."
            )
        found, unread = found | tables, unread + more
    found.pop("settings", None)
    unread = [grid for grid in unread if (grid.file, grid.sheet) not in used]
    if unread:
        findings.note(f"Not read: {listing(grid.title for grid in unread)}.")
    pairs = [*zip(lookups, opened, strict=True)]
    jobs = with_edited_rows(jobs, None, options.edits)
    return Gathered(own, plant, {"jobs": jobs, **found}, pairs, unread, settings, options)


def lookup_paths(options: ReadOptions) -> list[Path]:
    """The files that the options, or their plant, look up in, as far as that is known without a job list."""
    paths, findings = [], Findings()
    plant = Container(options.plant) if options.plant is not None and paths_of(options.plant) else None
    grid = None if plant is None else _settings_grid(plant, plant, options, findings)[1]
    for source in read_settings(grid, options, findings).under(options).lookup:
        with suppress(InputError):  # Reading the list will say so.
            paths += locate(source, (), None if options.lookup else plant).container.paths
    return paths


def _is_plants(title: str) -> bool:
    return role_named(title) not in (None, "jobs")


def _is_candidate(title: str, options: ReadOptions) -> bool:
    return options.sheet is None or key_of(title) == key_of(options.sheet)


def _wanted_of(plant: Container) -> Callable[[str], bool]:
    """A workbook's other sheets are opened to see whether they hold rules; a folder's other files are not."""
    return (lambda title: role_named(title) != "jobs") if plant.is_workbook else _is_plants


def _settings_grid(
    own: Container, plant: Container | None, options: ReadOptions, findings: Findings
) -> tuple[Container | None, Grid | None]:
    """The plant's settings, or else those beside the list; and what holds them."""
    for container in plant, own if own.is_workbook or own.is_folder else None:
        if container is None:
            continue
        if container is plant and plant.is_workbook:
            plant.sheets(_wanted_of(plant))
        for grid in container.grids(lambda title: role_named(title) == "settings", options, findings):
            if role_named(grid.title) == "settings" and has_content(grid):
                return container, grid
    return None, None


def _own_grids(
    own: Container, spared: Collection[str | None], options: ReadOptions, findings: Findings
) -> list[Grid]:
    if own.is_workbook:
        return own.sheets(lambda title: _is_candidate(title, options) or _is_plants(title))
    if not own.is_folder:
        return own.grids(lambda _: True, options, findings, role="jobs")
    is_settled = options.sheet is None and "jobs" in map(role_named, own.titles())
    return own.grids(
        lambda title: bool(role_named(title)) or not (is_settled or title in spared), options, findings
    )


def corrected(grid: Grid, options: ReadOptions) -> Grid:
    cells = {place[1:]: text for place, text in options.corrections.items() if place[0] == grid.sheet}
    correct_cells(grid, None, (Edits(None, grid.sheet, cells), *options.edits))
    return grid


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
    has_list = any(role_named(grid.title) == "jobs" for grid in filled)
    candidates = [grid for grid in filled if role_of(grid, is_beside_list=has_list) in (None, "jobs")]
    if not candidates:
        raise InputError(f'{filled[0].file}: there is no job list. Add a sheet or file named "jobs".')
    given = given_columns(options, "jobs")
    for narrowed in (
        lambda grid: not grid.hidden,
        lambda grid: find_header(grid.rows, "jobs", named_headers(options, "jobs"))[1] > 0,
        lambda grid: not (options.lookup or "duration" in options.set) or _names_orders(grid, given),
        lambda grid: _gives_durations(grid, given, Rank.WEAK),
        lambda grid: key_of(grid.title) == "jobs",
        lambda grid: _gives_durations(grid, given, Rank.LIKELY),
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


def _meanings(grid: Grid, given: dict[str, str]) -> dict[str, Rank]:
    """The meanings in a grid's header row, each with its best rank."""
    texts = [
        cell.strip() for cell in grid.rows[find_header(grid.rows, "jobs", given)[0]] if isinstance(cell, str)
    ]
    headers = sorted((recognise(text, "jobs") for text in texts if text not in given), key=lambda h: -h.rank)
    found = {header.meaning: header.rank for header in headers if header.meaning}
    return {**found, **{given[text]: Rank.GIVEN for text in texts if text in given}}


def _names_orders(grid: Grid, given: dict[str, str]) -> bool:
    """A part master has durations, but only a weak name, such as "Part number"."""
    return _meanings(grid, given).get("job", Rank.WEAK) != Rank.WEAK or role_named(grid.title) == "jobs"


def _gives_durations(grid: Grid, given: dict[str, str], worst: Rank) -> bool:
    meanings = _meanings(grid, given)
    ranks = [meanings[meaning] for meaning in ("duration", "recipe") if meaning in meanings]
    return find_header(grid.rows, "jobs", given)[1] > 1 and any(rank <= worst for rank in ranks)


def role_of(grid: Grid, *, is_beside_list: bool = True) -> str | None:
    """The table that a grid holds. Some names are common, and count only if the headers bear them out.

    Steps by part are routes only beside a job list, as they could be one themselves.
    """
    role = role_named(grid.title)
    if role not in _COMMON_TITLES or not has_content(grid):
        return role
    texts = [cell.strip() for cell in grid.rows[find_header(grid.rows, role, ())[0]] if isinstance(cell, str)]
    headers = [recognise(text, role) for text in texts]
    if role == "limits":
        usual = {header.meaning for header in headers if header.rank == Rank.USUAL}
        return role if usual & {"column", "each", "spread"} or {"oven", "total"} <= usual else None
    meanings = {header.meaning for header in headers}
    has_orders = any(
        (h := recognise(text, "jobs")).meaning == "job" and h.rank != Rank.WEAK for text in texts
    )
    is_keyed = "route" in meanings or ("step" in meanings and is_beside_list)
    has_steps = meanings & {*OF_A_STEP} or {"route", "step"} <= meanings
    return role if is_keyed and has_steps and not has_orders else None


def _by_role(
    grids: list[Grid], used: Collection[tuple[str, str | None]]
) -> tuple[dict[str, Grid], list[Grid]]:
    """The plant's tables, and the other grids that are worth a mention."""
    found: dict[str, Grid] = {}
    unread = []
    for grid in grids:
        role = role_of(grid)
        if role in _COMMON_TITLES and (grid.file, grid.sheet) in used:
            continue
        if role is None or role == "jobs":
            is_minor = grid.hidden or grid.title == "Help" or not (grid.sheet is None or has_content(grid))
            unread += [] if is_minor else [grid]
        elif role in found:
            raise InputError(f"{grid.file}: both {listing([found[role].title, grid.title])} hold the {role}.")
        elif has_content(grid):
            found[role] = grid
    return found, unread
