"""Showing a solve as it runs, and ending it on Ctrl-C."""

from __future__ import annotations

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from ovenplan.cli import terminal
from ovenplan.model import Progress
from ovenplan.model.numbers import show
from ovenplan.solvers import stopwatch

_SECONDS_BETWEEN_LOG_LINES = 5


def compile_ahead(*, is_solving: bool = True) -> None:
    """Have the kernels for every kind of list compiled in the background, if they are not yet."""
    from ovenplan.solvers import precompile

    if precompile.start_in_background(is_solving=is_solving):
        terminal.say("Getting the solver ready for every kind of list, in the background.")


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    """A callback for `solve`: one live line on a terminal, and elsewhere a plain line now and then."""
    live, logged, compiled_before = sys.stderr.isatty(), 0.0, stopwatch.paused_seconds()

    def report(progress: Progress) -> None:
        nonlocal logged
        compiling = stopwatch.paused_seconds() - compiled_before
        elapsed = progress.seconds + compiling
        state = (
            f"Compiling, {compiling:.0f} s so far" if stopwatch.is_paused() else f"{progress.seconds:.1f} s"
        )
        if live:
            terminal.status(f"{state}: {_describe(progress)}. Ctrl-C stops here.")
        elif not logged <= elapsed < logged + _SECONDS_BETWEEN_LOG_LINES:
            logged = elapsed
            terminal.say(f"{state}: {_describe(progress)}.")

    try:
        yield report
    finally:
        if live:
            terminal.status("")


def _describe(progress: Progress) -> str:
    if progress.value is None:
        return "no plan yet"
    bound = "" if progress.lower_bound is None else f", none below {show(progress.lower_bound, 3)}"
    return f"best plan {show(progress.value, 3)}{bound}"


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """An event that the first Ctrl-C sets. The second ends the process at once, even in compiled code."""
    stop = threading.Event()

    def interrupted(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        stop.set()
        with suppress(OSError):  # Not through sys.stderr, whose own write this may have interrupted.
            os.write(2, b"\nStopping. Press Ctrl-C again to quit at once.\n")

    usual = signal.getsignal(signal.SIGINT)
    listening = threading.current_thread() is threading.main_thread()
    if listening:
        signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        if listening:
            signal.signal(signal.SIGINT, usual)
