"""Finding the page that is already running for a data folder.

A server leaves a record there, with its port and a random name. A record proves nothing, since a killed
server leaves it behind: it counts only if whatever listens on that port answers with that name.
"""

from __future__ import annotations

import hashlib
import json
import os
import secrets
import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path

LOOPBACK = "127.0.0.1"
NAME = secrets.token_hex(16)
"""That of this process."""
# A port that listens accepts at once, but Windows takes seconds to refuse. The answer waits for start-up.
_SECONDS_TO_CONNECT, _SECONDS_TO_ANSWER = 0.5, 15
_MOST_BYTES = 1000


@contextmanager
def announced(data: Path, port: int) -> Iterator[None]:
    """Keep this server's record in the folder. If it cannot be written, the server is just not found."""
    record = data / f"{_stem(data)}-{port}.json"
    with suppress(OSError):
        data.mkdir(parents=True, exist_ok=True)
        record.write_text(json.dumps({"name": NAME}), encoding="utf-8")
    try:
        yield
    finally:
        with suppress(OSError):
            record.unlink()


def find(data: Path, port: int | None = None) -> str | None:
    """The address of a page that is running for this folder: on that port, or else on any."""
    with suppress(OSError):
        for record in sorted(data.glob(f"{_stem(data)}-{port or '*'}.json")):
            number = record.stem.rpartition("-")[2]
            if number.isdecimal() and 0 < int(number) < 2**16 and _answers(record, int(number)):
                return f"http://{LOOPBACK}:{int(number)}/"
    return None


def _stem(data: Path) -> str:
    """Computers may share a folder, and a folder may be copied. Each has its own records."""
    place = f"{socket.gethostname()} {os.path.normcase(os.path.realpath(data))!a}"
    return f"running-{hashlib.sha256(place.encode(errors='replace')).hexdigest()[:12]}"


def _answers(record: Path, port: int) -> bool:
    with closing(HTTPConnection(LOOPBACK, port, timeout=_SECONDS_TO_CONNECT)) as connection:
        try:
            connection.connect()
        except OSError:
            with suppress(OSError):
                record.unlink()
            return False
        try:
            connection.sock.settimeout(_SECONDS_TO_ANSWER)
            connection.request("GET", "/api/running")
            answer = json.loads(connection.getresponse().read(_MOST_BYTES))
            return bool(answer == json.loads(record.read_bytes()))
        except (OSError, HTTPException, ValueError, RecursionError):
            return False
