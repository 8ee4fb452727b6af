"""`ovenplan template`."""

from pathlib import Path
from typing import Annotated

import typer

from ovenplan import files
from ovenplan.cli.terminal import say
from ovenplan.model import InputError

_DEFAULT_NAME = "jobs.xlsx"


def template(
    path: Annotated[
        str | None, typer.Argument(metavar="[FILE]", help=f"Where to write it. Default: {_DEFAULT_NAME}.")
    ] = None,
    output: Annotated[str | None, typer.Option("--output", "-o", metavar="FILE", help="The same.")] = None,
) -> None:
    """Write a workbook to fill in with jobs and ovens."""
    if path is not None and output is not None:
        raise InputError("Give the file name once, with or without -o.")
    target = path or output or _DEFAULT_NAME
    if Path(target).suffix.lower() != ".xlsx":
        raise InputError(f"{target}: the template is a workbook. Give a name that ends in .xlsx.")
    files.check_output(target)
    if Path(target).exists():
        raise InputError(f"{target}: this file exists, and may have been filled in. Give another name.")
    files.write_atomically(target, files.template())
    say(f"Wrote {target}. Fill it in, then run: ovenplan solve {target} -o plan.html")
