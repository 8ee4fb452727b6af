"""The SQLite file: its format, its transactions, and its failures as sentences.

A file that is damaged, newer or not ours is never written to. The journal is SQLite's default one, which
leaves a single file at rest and, unlike a write-ahead log, works on a network drive.
"""

from __future__ import annotations

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from ovenplan.web.limits import RefusalError

FILE_NAME = "ovenplan.sqlite"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"oven")
_PATIENCE_SECONDS = 10
# A record is JSON, and names its files by their digests. `uses` says the same, so that unused ones can go.
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE files (digest TEXT PRIMARY KEY, content BLOB NOT NULL);
CREATE TABLE uses (owner TEXT NOT NULL, digest TEXT NOT NULL, PRIMARY KEY (owner, digest));
CREATE TABLE plants (
    id TEXT PRIMARY KEY, name TEXT NOT NULL, revision INTEGER NOT NULL, changed TEXT NOT NULL,
    record TEXT NOT NULL
);
CREATE TABLE plans (
    id TEXT PRIMARY KEY, plant TEXT NOT NULL REFERENCES plants ON DELETE CASCADE, number INTEGER NOT NULL,
    series INTEGER NOT NULL, issued TEXT NOT NULL, list TEXT NOT NULL, summary TEXT NOT NULL,
    record TEXT NOT NULL, UNIQUE (plant, number)
);
CREATE TABLE loads (
    plant TEXT NOT NULL REFERENCES plants ON DELETE CASCADE, series INTEGER NOT NULL, number INTEGER NOT NULL,
    plan INTEGER NOT NULL, place INTEGER NOT NULL, oven TEXT NOT NULL, recipe TEXT NOT NULL,
    went_in TEXT NOT NULL, came_out TEXT NOT NULL, jobs TEXT NOT NULL, PRIMARY KEY (plant, series, number)
);
CREATE TABLE drafts (
    id TEXT PRIMARY KEY, plant TEXT REFERENCES plants ON DELETE CASCADE, revision INTEGER NOT NULL,
    changed TEXT NOT NULL, list TEXT NOT NULL, stage TEXT NOT NULL, record TEXT NOT NULL
)"""


class StoreError(RefusalError):
    """The saved work cannot be read or written."""

    def __init__(self, message: str) -> None:
        super().__init__(409, message)


class Database:
    """The file in `folder`. Without a folder, or if there is `trouble` opening it, one in memory."""

    def __init__(self, folder: Path | None) -> None:
        self.path = folder and folder.absolute() / FILE_NAME
        self._lock = threading.RLock()
        self._open()

    @property
    def is_lasting(self) -> bool:
        """Whether what is written outlasts the server."""
        return self.path is not None and self.trouble is None

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """One consistent view."""
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, and one writer at a time, in whichever process."""
        if self.is_damaged and self.is_lasting:
            raise self.damage()
        with self._transaction("BEGIN IMMEDIATE") as connection:
            yield connection

    def damage(self) -> StoreError:
        """Stop writing, as the file does not hold what was written."""
        self.is_damaged = True
        return StoreError(f"The saved work in {self.path} is damaged. ovenplan leaves that file as it is.")

    def copy(self) -> bytes:
        """The whole file, as of one moment."""
        with self.reading() as connection:
            return connection.serialize()

    def shrink(self) -> None:
        """Give the room of what was deleted back to the disk, if there is room to do so."""
        with self._lock, suppress(sqlite3.OperationalError):
            self._connection.execute("VACUUM")

    def set_aside(self) -> Path:
        """Give a damaged file another name, and start a new one with what has been held in memory."""
        with self._lock:
            if not (self.path and self.is_damaged):
                raise StoreError("The saved work is not damaged, so there is nothing to set aside.")
            aside = self.path.with_stem(f"damaged-{datetime.now():%Y-%m-%d-%H%M%S-%f}")
            held = None if self.is_lasting else self._connection
            if not held:
                self._connection.close()
            try:
                self.path.rename(aside)
                with suppress(FileNotFoundError):  # It would be played back into the new file.
                    Path(f"{self.path}-journal").rename(f"{aside}-journal")
            except OSError as error:
                raise StoreError(f"{self.path} cannot be renamed: {error.strerror}.") from None
            finally:
                self._open()
                if held:
                    with self._in_words():
                        held.backup(self._connection)
                    held.close()
            return aside

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def _open(self) -> None:
        self.trouble: str | None = None
        self.is_damaged = False
        try:
            self._connect(self.path)
        except StoreError as error:
            self.trouble = f"{error} Until this is put right, nothing is kept once ovenplan is closed."
            self._connect(None)

    def _connect(self, path: Path | None) -> None:
        with self._in_words():
            if path:
                path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._connection = sqlite3.connect(
                path or ":memory:", timeout=_PATIENCE_SECONDS, isolation_level=None, check_same_thread=False
            )
        try:
            with self._in_words():
                for setting in "foreign_keys = ON", "secure_delete = ON", "temp_store = MEMORY":
                    self._connection.execute(f"PRAGMA {setting}")
            with self.reading() as connection:
                is_empty = self._is_empty(connection)
                if not is_empty and connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                    raise self.damage()
            if is_empty:
                with self._transaction("BEGIN IMMEDIATE") as connection:
                    # Another server may have come first.
                    for statement in _SCHEMA.split(";") if self._is_empty(connection) else ():
                        connection.execute(statement)
        except StoreError:
            self._connection.close()
            raise

    def _is_empty(self, connection: sqlite3.Connection) -> bool:
        """Refuses a file that this release must not write to."""
        owner, version, schemas = (
            connection.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("application_id", "user_version", "schema_version")
        )
        if (owner, version, schemas) == (0, 0, 0):
            return True
        if owner != _APPLICATION_ID or version < 1:
            raise self.damage()
        if version > FORMAT_VERSION:
            raise StoreError(
                f"The saved work in {self.path} has format version {version}, and this release reads up to "
                f"{FORMAT_VERSION}. Install a newer ovenplan to open it."
            )
        return False

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        with self._lock, self._in_words():
            self._connection.execute(begin)
            with self._connection as connection:
                self._is_empty(connection)  # A newer release may have been at the file meanwhile.
                yield connection

    @contextmanager
    def _in_words(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StoreError(f"The folder for {self.path} cannot be used: {error.strerror}.") from None
        except (sqlite3.IntegrityError, sqlite3.ProgrammingError):
            raise
        except sqlite3.DatabaseError as error:
            match getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF:
                case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_NOTADB | sqlite3.SQLITE_ERROR:
                    raise self.damage() from None
                case sqlite3.SQLITE_FULL:
                    cause = "the disk is full. Make room on it"
                case sqlite3.SQLITE_BUSY:
                    cause = "another program is holding it. Close that"
                case _:
                    cause = f"{error}. See that the disk has room and that you may write there"
            raise StoreError(
                f"{self.path} cannot be used just now: {cause}, and try again. What was saved before is safe."
            ) from None
