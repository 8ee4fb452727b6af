"""`ovenplan serve`: the page for planners."""

from __future__ import annotations

import contextlib
import os
import threading
import time
import webbrowser
from pathlib import Path
from typing import TYPE_CHECKING, Annotated
from urllib.parse import urlsplit

import platformdirs
import typer

from ovenplan.cli import terminal
from ovenplan.cli.progress import compile_ahead
from ovenplan.model import InputError

if TYPE_CHECKING:
    from ovenplan.web.server import Server

DEFAULT_PORT = 8737
_PAUSES = (0, 0.5, 1.5)  # In seconds. A start a moment earlier has the port before it has a record.

Port = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=65535,
        metavar="P",
        help=f"The port to listen on; 0 takes a free one. Default: {DEFAULT_PORT}, if that is free.",
    ),
]
Data = Annotated[
    str | None,
    typer.Option(
        "--data",
        metavar="DIR",
        help="Keep plants and plans here. Default: OVENPLAN_DATA, or else your user's data folder.",
    ),
]
KeepNothing = Annotated[bool, typer.Option("--keep-nothing", help="Forget all work when ovenplan is closed.")]


def serve(
    port: Port = None,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
    data: Data = None,
    keep_nothing: KeepNothing = False,
) -> None:
    """Plan on a page in the browser. Only this computer can reach it.

    If the page is already running for the same data folder, that one is opened.
    """
    from ovenplan.web import running

    folder = data_folder(data, keep_nothing)
    server = _found_or_new(port, folder)
    if isinstance(server, str):
        terminal.emit(f"ovenplan is at {server}")
        terminal.say("It was running already. Its own window keeps it open.")
        if browser:
            webbrowser.open(server)
        return
    with running.announced(folder, urlsplit(server.url).port or 0) if folder else contextlib.nullcontext():
        terminal.emit(f"ovenplan is at {server.url}")
        if server.trouble:
            terminal.say(f"Warning: {server.trouble}")
        is_kept = folder is not None and not server.trouble
        terminal.say(f"Your work is kept in {folder}" if is_kept else "Nothing is kept: download your plan.")
        terminal.say("Keep this window open while you work. Closing it, or Ctrl-C, closes ovenplan.")
        compile_ahead(is_solving=False)
        if browser:
            # Opening some browsers does not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
        with contextlib.suppress(KeyboardInterrupt):
            server.run()


def data_folder(data: str | None, keep_nothing: bool) -> Path | None:
    """Where work is kept, by the options and the environment."""
    if keep_nothing and data is not None:
        raise InputError("Give --data or --keep-nothing, not both.")
    if keep_nothing:
        return None
    if data is not None and not data.strip():
        raise InputError("--data is empty. Give a folder.")
    if named := data or os.environ.get("OVENPLAN_DATA"):
        return Path(os.path.expanduser(named)).absolute()  # noqa: PTH111 (never raises)
    return platformdirs.user_data_path("ovenplan", appauthor=False)


def _found_or_new(port: int | None, folder: Path | None) -> Server | str:
    """The address of the page that is running for the folder, or else a server that has yet to run."""
    from ovenplan.web import running

    if folder and port != 0 and (url := running.find(folder, port)):
        return url
    from ovenplan.web.server import Server

    try:
        return Server(DEFAULT_PORT if port is None else port, data=folder)
    except InputError:
        for pause in _PAUSES:
            if folder and port != 0:
                time.sleep(pause)
                if url := running.find(folder, port):
                    return url
        if port is not None:
            raise
    return Server(0, data=folder)
