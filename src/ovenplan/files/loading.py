"""From a source to a problem."""

from __future__ import annotations

import csv
import io
from typing import Any

from ovenplan.files.dzn import read_dzn
from ovenplan.files.options import ReadOptions
from ovenplan.files.ovens import equal_ovens, with_ovens
from ovenplan.files.reading import Column, Reading, Table
from ovenplan.files.sources import Source, fetch
from ovenplan.model import InputError, Job, Problem


def read(source: Source, **options: Any) -> Problem:
    """Read a problem; the options are those of `ReadOptions`."""
    return load(source, ReadOptions(**options)).problem


def load(source: Source, options: ReadOptions | None = None) -> Reading:
    """Read a problem, and say how it was read."""
    options = options or ReadOptions()
    upload = fetch(source)
    text = upload.data.decode("utf-8-sig")
    if upload.name.endswith(".dzn"):
        return Reading(with_ovens(read_dzn(text), options.capacity, options.ovens))
    if options.capacity is None:
        raise InputError(f"{upload.name}: there are no ovens. Add --capacity.")
    rows = list(csv.reader(io.StringIO(text)))
    jobs = []
    for number, row in enumerate(rows[1:], 1):
        given: dict[str, Any] = {key: cell for key, cell in zip(rows[0], row, strict=False) if cell}
        jobs.append(Job(given.pop("job", str(number)), **given))
    columns = tuple(Column(number, header, header) for number, header in enumerate(rows[0], 1))
    table = Table("jobs", upload.name, None, 1, columns, rows)
    return Reading(Problem(jobs, equal_ovens(options.capacity, options.ovens)), (table,))
