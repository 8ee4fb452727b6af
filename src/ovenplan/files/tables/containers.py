"""A workbook, a folder or a single table, as the grids that it holds."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from ovenplan.files.contents.grid import Grid
from ovenplan.files.errors import Findings
from ovenplan.files.grids.delimited import decode, text_grid
from ovenplan.files.grids.frames import frame_grid, is_frame
from ovenplan.files.grids.sources import Source, Upload, fetch
from ovenplan.files.grids.workbooks import is_workbook, workbook_grids
from ovenplan.files.tables.headers import find_header, job_list_header
from ovenplan.files.tables.layout import named_headers
from ovenplan.files.tables.options import ReadOptions
from ovenplan.files.tables.schema import key_of, role_named
from ovenplan.model import InputError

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


class Container:
    """Its bytes are fetched once. What is not on disk has no `path`, and may name no other file."""

    def __init__(self, source: Source) -> None:
        self._source, self.paths, self.is_folder = source, paths_of(source), is_folder(source)
        self.path = next(iter(self.paths), None)
        self.upload = None if self.is_folder or is_frame(source) else fetch(source)
        self.is_workbook = self.upload is not None and is_workbook(self.upload)
        self._sheets: list[Grid] | None = None
        self._loaded: set[str] = set()
        if self.is_folder and not self.paths[1:]:
            raise InputError(f"{source}: the folder has no CSV files.")

    @property
    def folder(self) -> Path | None:
        """What the paths in its settings count from."""
        return self.path if self.is_folder or self.path is None else self.path.parent

    def titles(self) -> list[str]:
        """The names of a workbook's sheets or a folder's files."""
        if self.is_workbook:
            return [grid.title for grid in self.sheets(lambda _: False)]
        return [path.stem for path in self.paths[1:]]

    def title_like(self, name: str) -> str | None:
        titles = self.titles()
        return name if name in titles else next((t for t in titles if key_of(t) == key_of(name)), None)

    def sheets(self, wanted: Callable[[str], bool]) -> list[Grid]:
        """A workbook's grids. Those that were never wanted have no rows."""
        assert self.upload
        if self._sheets is None or any(wanted(g.title) for g in self._sheets if g.title not in self._loaded):
            fresh = workbook_grids(
                self.upload, job_list_header, lambda title: wanted(title) and title not in self._loaded
            )
            pairs = zip(self._sheets or fresh, fresh, strict=True)
            self._sheets = [old if old.title in self._loaded else new for old, new in pairs]
            self._loaded |= {grid.title for grid in fresh if wanted(grid.title)}
        return self._sheets

    def grids(
        self,
        wanted: Callable[[str], bool],
        options: ReadOptions,
        findings: Findings,
        *,
        role: str | None = None,
        headers: Iterable[str] = (),
    ) -> list[Grid]:
        """Every grid, with rows if its title is wanted. A look-up has the list's `headers` to go by."""

        def text(upload: Upload) -> Grid:
            own = role or role_named(Grid(upload.name, None, []).title) or "jobs"
            named = dict.fromkeys(headers, "") | named_headers(options, own)
            content = _decoded(upload, options, findings, is_list=not headers)
            return text_grid(upload.name, content, lambda rows: find_header(rows, own, named))

        if self.is_workbook:
            return self.sheets(wanted)
        if self.is_folder:
            return [text(fetch(p)) if wanted(p.stem) else Grid(str(p), None, []) for p in self.paths[1:]]
        return [text(self.upload) if self.upload else frame_grid(self._source)]


def _decoded(upload: Upload, options: ReadOptions, findings: Findings, *, is_list: bool) -> str:
    """A look-up often comes from another system, so the list's encoding serves only if it is not UTF-8."""
    with suppress(InputError):
        if not is_list:
            return decode(upload, "utf-8", findings.notes)
    return decode(upload, options.encoding, findings.notes)


def has_content(grid: Grid) -> bool:
    return any(str(cell).strip() for row in grid.rows for cell in row)
