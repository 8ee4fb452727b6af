"""The commands, and the one place where errors become messages and exit statuses."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from typing import Annotated

import typer

from ovenplan.cli import terminal
from ovenplan.model import InputError

BAD_INPUT = 2
_COMMANDS = ("solve", "check", "template", "convert", "compare", "serve", "launcher", "generate")


def run(arguments: Sequence[str], launched: float | None = None) -> int:
    """Run one command line, which was `launched` at that `perf_counter` time, and return its exit status."""
    terminal.prepare_streams()
    try:
        try:
            _app(arguments)(list(arguments), prog_name="ovenplan", windows_expand_args=False, obj=launched)
        finally:
            terminal.flush()
    except SystemExit as end:
        return end.code if isinstance(end.code, int) else int(end.code is not None)
    except InputError as error:
        terminal.say(f"Error: {error}")
        return BAD_INPUT
    except MemoryError:
        terminal.say("Error: there is not enough memory for this input.")
        return BAD_INPUT
    return 0


def _app(arguments: Sequence[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_ovenplan)
    # Only the command that is asked for is imported, so that it starts sooner.
    for name in [name for name in _COMMANDS if name in arguments[:1]] or _COMMANDS:
        module = importlib.import_module(f"ovenplan.cli.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            app.command(name)(getattr(module, name))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        terminal.emit(f"ovenplan {version('ovenplan')}")
        raise typer.Exit


def _ovenplan(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan batch ovens: which jobs go together, and in what order.

    Start with: ovenplan serve

    Or, without the page: ovenplan solve jobs.xlsx --capacity 4 -o plan.html

    Exit status: 0 for a plan, 1 for no plan or an invalid one, 2 for bad input.
    """
