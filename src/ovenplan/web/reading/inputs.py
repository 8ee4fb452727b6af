"""All that a workspace's problem is read from: the job list, the files beside it, and the hints."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ovenplan import files
from ovenplan.files.contents.grid import Grid, text_of
from ovenplan.files.errors import Findings
from ovenplan.files.grids.sources import UploadedSheet
from ovenplan.files.tables.containers import Container, has_content
from ovenplan.files.tables.headers import Rank, find_header, recognise
from ovenplan.files.tables.schema import role_named
from ovenplan.model import InputError
from ovenplan.web.schema.reading import Guidance

# The ovens are asked for a step later. Until then, a list without any is read as if all it names were there.
ANY_CAPACITY = "1000000000"


@dataclass(frozen=True, slots=True)
class Inputs:
    """Every file is held as content, so neither a request nor a setting in a file can name a path."""

    job_list: files.Upload
    hints: Guidance
    plant: files.Upload | None = None
    part_masters: tuple[files.Upload, ...] = ()

    def options(self, capacity: str | None = None, ovens: int | None = None) -> files.ReadOptions:
        """How to read the job list."""
        options = self.hints.options(capacity, ovens)
        sheets = self.hints.master_sheets
        masters = (
            UploadedSheet(m.name, m.data, sheets[m.name]) if m.name in sheets else m
            for m in self.part_masters
        )
        return replace(options, plant=self.plant, lookup=(*options.lookup, *masters))

    def tables(self) -> tuple[tuple[files.Table, ...], tuple[files.BadCell, ...]]:
        """The tables as far as they can be read, and what is wrong in them."""
        try:
            return files.load(self.job_list, self.options(ANY_CAPACITY)).tables, ()
        except files.ReadError as error:
            return error.tables, error.cells
        except InputError:
            return (), ()

    def file_of(self, table: files.Table) -> str | None:
        """How a change names this table's file."""
        return None if table.file == self.job_list.name else table.file

    def with_hints(self, **changes: object) -> Inputs:
        return replace(self, hints=self.hints.model_copy(update=changes))

    def with_plant(self, plant: files.Upload | None) -> Inputs:
        return replace(self, plant=plant and self._told_apart(plant))

    def with_part_master(self, master: files.Upload) -> Inputs:
        """A part master takes the place of one with its name."""
        master = self._told_apart(master)
        by_name = {upload.name: upload for upload in (*self.part_masters, master)}
        return replace(self, part_masters=tuple(by_name.values()))

    def without_part_master(self, name: str) -> Inputs:
        return replace(self, part_masters=tuple(kept for kept in self.part_masters if kept.name != name))

    def gives_the_same_problem(self, other: Inputs) -> bool:
        """Accepting a warning changes no plan."""
        return self.with_hints(accept=[]) == other.with_hints(accept=[])

    def _told_apart(self, upload: files.Upload) -> files.Upload:
        """Systems call every export the same, and a bad cell is placed by its file's name."""
        return replace(upload, name=f"Second {upload.name}") if upload.name == self.job_list.name else upload


def sheets_of(upload: files.Upload) -> list[str]:
    """The names of a workbook's sheets; none for any other file."""
    try:
        return Container(upload).titles()
    except InputError:  # Reading the file will say what is wrong with it.
        return []


def is_plant(upload: files.Upload) -> bool:
    """Whether a workbook holds a plant's tables, and no job list."""
    roles = {role_named(title) for title in sheets_of(upload) if title != "Help"}
    if "jobs" in roles or not roles - {None}:
        return False
    if None not in roles or "settings" not in roles:
        return None not in roles
    # A saved plant's other sheets are part masters, and the planner's own notes.
    others = Container(upload).sheets(lambda title: role_named(title) is None)
    return not any(_lists_orders(grid) for grid in others if grid.rows)


def is_part_master(upload: files.Upload) -> bool:
    """Whether a file holds only tables, and none that names orders or due dates."""
    try:
        grids = Container(upload).grids(lambda _: True, files.ReadOptions(), Findings())
    except InputError:
        return False
    tables = [grid for grid in grids if has_content(grid)]
    is_list = any(role_named(grid.title) == "jobs" or _lists_orders(grid) for grid in tables)
    return bool(tables) and not is_list


def _lists_orders(grid: Grid) -> bool:
    headers = [recognise(text_of(cell), "jobs") for cell in grid.rows[find_header(grid.rows, "jobs", ())[0]]]
    return any(
        h.meaning == "due" or (h.meaning == "job" and h.rank in (Rank.USUAL, Rank.WORDS)) for h in headers
    )
