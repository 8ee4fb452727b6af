"""`ovenplan serve`: the page for planners."""

from __future__ import annotations

import contextlib
import threading
import webbrowser
from typing import Annotated

import typer

from ovenplan.cli import terminal

DEFAULT_PORT = 8737


def serve(
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="P", help="The port to listen on; 0 takes a free one.")
    ] = DEFAULT_PORT,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
) -> None:
    """Plan on a page in the browser. Only this computer can reach it."""
    from ovenplan.web.server import Server

    server = Server(port)
    terminal.emit(f"ovenplan is at {server.url}")
    terminal.flush()
    terminal.say("Keep this window open while you work. Ctrl-C closes ovenplan, so download your plan first.")
    if browser:
        # Opening some browsers does not return until they are closed.
        threading.Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
    with contextlib.suppress(KeyboardInterrupt):
        server.run()
