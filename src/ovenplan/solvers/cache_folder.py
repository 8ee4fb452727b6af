"""Where compiled kernels are kept, and how processes take turns to compile them. It needs no Numba."""

from __future__ import annotations

import os
import sqlite3
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from platformdirs import user_cache_path

_POLL_SECONDS = 0.05


def root() -> Path:
    """The folder that holds all compiled kernels."""
    return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("ovenplan", appauthor=False)).absolute()


def store(path: Path, content: bytes) -> bool:
    """Write the whole file or, if that cannot be done, nothing."""
    draft = path.with_name(f"{uuid.uuid4().hex[:16]}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content)
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        return False
    return True


def is_writable() -> bool:
    """Found by trying, since permissions do not tell of a full disk or of Windows' rules."""
    probe = root() / f"{uuid.uuid4().hex[:16]}.probe"
    stored = store(probe, b"probe")
    with suppress(OSError):
        probe.unlink()
    return stored


@contextmanager
def turn(path: Path, patience: float) -> Iterator[bool]:
    """Hold the lock for making a file. Yields False if another still holds it after so many seconds.

    The lock only saves work, so where there can be none it is everyone's turn. It is an empty SQLite
    database, which locks alike on every system, and is free again as soon as its holder dies.
    """
    give_up = time.perf_counter() + patience
    with ExitStack() as held:
        while not (is_mine := _lock(path.with_suffix(".lock"), held)) and time.perf_counter() < give_up:
            time.sleep(_POLL_SECONDS)
        yield is_mine


def _lock(path: Path, held: ExitStack) -> bool:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with ExitStack() as attempt:
            database = attempt.enter_context(closing(sqlite3.connect(path, timeout=0)))
            database.execute("BEGIN IMMEDIATE")
            held.push(attempt.pop_all())
    except (OSError, sqlite3.Error) as error:
        return getattr(error, "sqlite_errorcode", None) != sqlite3.SQLITE_BUSY
    return True
