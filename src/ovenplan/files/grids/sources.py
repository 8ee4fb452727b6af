"""Where bytes come from, and the limits on how many."""

from __future__ import annotations

import os
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from ovenplan.model import InputError

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 400_000_000
MAX_ROWS = 250_000
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_NESTING = 20


@dataclass(frozen=True, slots=True)
class Upload:
    """A file's content, held in memory. The name is for messages: it is never opened."""

    name: str
    data: bytes = field(repr=False)


@dataclass(frozen=True, slots=True)
class UploadedSheet(Upload):
    """A workbook to look up in, and the sheet that is meant, as long as it has one of that title."""

    title: str


class DataFrame(Protocol):
    """A pandas or Polars table."""

    @property
    def columns(self) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | Upload | DataFrame


def fetch(source: object) -> Upload:
    """The content of a path, of standard input ("-") or of an upload."""
    if isinstance(source, Upload):
        upload = source
    elif not isinstance(source, str | os.PathLike):
        raise InputError(f"Expected a path or a pandas or Polars table, not a {type(source).__name__}.")
    elif str(source) == "-":
        upload = Upload("standard input", sys.stdin.buffer.read(MAX_BYTES + 1))
    else:
        upload = _from_disk(Path(source))
    if len(upload.data) > MAX_BYTES:
        raise _too_large(upload.name)
    return upload


def _from_disk(path: Path) -> Upload:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise _too_large(str(path))
        with path.open("rb") as stream:
            return Upload(str(path), stream.read(MAX_BYTES + 1))
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}.") from None


def _too_large(name: str) -> InputError:
    return InputError(f"{name}: the file is larger than the limit of {MAX_BYTES // 10**6} MB.")


def check_extent(name: str, rows: int, columns: int) -> None:
    """Refuse a table that is past the limits."""
    for found, most, plural in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if found > most:
            raise InputError(f"{name}: the table has more than the limit of {most:,} {plural}.")
