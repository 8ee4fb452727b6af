"""The listening socket, on loopback only, and the server that answers on it."""

from __future__ import annotations

import errno
import os
import socket
from pathlib import Path
from types import FrameType

import uvicorn

from ovenplan.model import InputError
from ovenplan.web.app import create_app
from ovenplan.web.limits import Limits
from ovenplan.web.store.database import Database
from ovenplan.web.tasks import Tasks

LOOPBACK = "127.0.0.1"


class Server(uvicorn.Server):
    """Listens from the moment it is made, so a browser may be sent to `url` before `run` is called.

    Work is kept in the folder `data`, or else nowhere. `trouble` says why it cannot be kept there.
    """

    def __init__(self, port: int, limits: Limits | None = None, data: Path | None = None) -> None:
        limits = limits or Limits()
        self._listener = _listen(port)
        self.url = f"http://{LOOPBACK}:{self._listener.getsockname()[1]}/"
        self._tasks = Tasks(limits.solves)
        self._database = Database(data)
        self.trouble = self._database.trouble
        app = create_app(limits, self._tasks, self._database)
        super().__init__(
            uvicorn.Config(app, log_level="warning", proxy_headers=False, server_header=False, ws="none")
        )

    def run(self, sockets: list[socket.socket] | None = None) -> None:
        """Answer until Ctrl-C, or until `should_exit` is set."""
        try:
            super().run([self._listener])
        finally:
            self._listener.close()
            self._tasks.stop_all(patience=5)
            self._database.close()

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Stop the searches first: the server waits for its requests, and a request may wait for one."""
        self._tasks.stop_all()
        super().handle_exit(sig, frame)


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            cause = f"is in use. If that is ovenplan, its page is at http://{LOOPBACK}:{port}/"
        else:
            cause = f"cannot be used: {os.strerror(error.errno or 0)}"
        raise InputError(
            f"Port {port} {cause}\nChoose another with --port; --port 0 takes a free one."
        ) from None
