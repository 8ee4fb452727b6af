"""The job lists of a study. A list that cannot be read keeps its error, and spoils no other."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from ovenplan import files
from ovenplan.files.grids.sources import fetch
from ovenplan.files.tables.schema import role_named
from ovenplan.model import InputError, Problem
from ovenplan.model.numbers import Number
from ovenplan.studies.store import Store

One: TypeAlias = Problem | files.Source
Sources: TypeAlias = One | Mapping[str, One]

_LIST_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".json", ".dzn")


def several(source: Sources) -> dict[str, One] | None:
    """The lists in a mapping or a folder, by name; None for one list, which may be a folder of tables."""
    if isinstance(source, Mapping):
        if not source:
            raise InputError("There are no job lists to compare.")
        return {str(name): one for name, one in source.items()}
    if not isinstance(source, str | os.PathLike) or not os.path.isdir(source):  # noqa: PTH112 (never raises)
        return None
    folder = Path(source)
    if _is_plant(folder):
        return None
    found: dict[str, One] = {
        path.name: path
        for path in _entries(folder)
        if (_is_plant(path) if path.is_dir() else path.suffix.lower() in _LIST_SUFFIXES)
    }
    if not found:
        raise InputError(f"{folder}: the folder holds no job list ({', '.join(_LIST_SUFFIXES)}).")
    return found


def _entries(folder: Path) -> list[Path]:
    """What a folder holds, less hidden files and a spreadsheet program's lock files."""
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}.") from None


def _is_plant(folder: Path) -> bool:
    roles = {role_named(path.stem) for path in folder.glob("*.[cCtT][sS][vV]")} - {None}
    return "jobs" in roles and len(roles) > 1


def name_of(source: object) -> str:
    """What to call a single list."""
    if isinstance(source, files.Upload):
        return source.name
    return Path(source).name if isinstance(source, str | os.PathLike) else "jobs"


class Reader:
    """Reads lists with one set of options. Lists that start now share one start, also on resuming."""

    def __init__(self, options: files.ReadOptions, capacity: Number | None, store: Store) -> None:
        if options.plant is not None and str(options.plant) == "-":
            options = replace(options, plant=fetch("-"))
        self._options, self._capacity, self._store = options, capacity, store
        self._start = store.recall_start()
        self.notes: list[str] = []
        self._resumed = self._start is not None

    def read(self, source: One) -> tuple[Problem, list[str]]:
        """The problem, and the lines that say how it was read."""
        if isinstance(source, Problem):
            return source, []
        if isinstance(source, str) and source == "-":
            source = fetch(source)
        options = self._options
        try:
            reading = files.load(source, options)
        except files.ReadError as error:
            if self._capacity is None or all(question.option != "capacity" for question in error.questions):
                raise
            options = replace(options, capacity=self._capacity)
            reading = files.load(source, options)
        if reading.starts_now and self._start:
            reading = files.load(source, replace(options, start=self._start))
            if self._resumed:
                self.notes = [f"The study keeps the start of the run that it resumes, {self._start}."]
        elif reading.starts_now:
            self._start = reading.problem.clock.to_datetime(reading.problem.start).isoformat()
            self._store.keep_start(self._start)
            reading = files.load(source, replace(options, start=self._start))  # Just as a resumed run will.
        return reading.problem, list(reading.lines())
