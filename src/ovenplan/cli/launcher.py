"""`ovenplan launcher`: the page by a double click."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import platformdirs
import typer

from ovenplan.cli import terminal
from ovenplan.cli.serve import Data, KeepNothing, Port, data_folder
from ovenplan.model import InputError


def launcher(
    folder: Annotated[
        str | None, typer.Option("--folder", metavar="DIR", help="Where to put it. Default: your desktop.")
    ] = None,
    port: Port = None,
    data: Data = None,
    keep_nothing: KeepNothing = False,
) -> None:
    """Put a file on the desktop that opens the page, with these options of serve."""
    from ovenplan.web.launcher import write_launcher

    place = platformdirs.user_desktop_path() if folder is None else Path(folder).expanduser()
    if not place.is_dir():
        raise InputError(f"There is no folder {place}. Say where the launcher is to go with --folder.")
    # The desktop may not have this terminal's variables, so the launcher names its data folder.
    kept = data_folder(data, keep_nothing)
    options = ["--keep-nothing"] if kept is None else ["--data", str(kept)]
    path = write_launcher(place, options + ([] if port is None else ["--port", str(port)]))
    terminal.emit(f"Wrote {path}")
    allow = ' If it is refused, right-click it and choose "Allow Launching".' * (path.suffix == ".desktop")
    terminal.say(f"Double-click it to open the page.{allow}")
