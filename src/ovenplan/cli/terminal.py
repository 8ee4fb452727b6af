"""Writing to stdout and stderr, whatever they are and whatever the text holds."""

from __future__ import annotations

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from ovenplan.model import InputError
from ovenplan.model.words import visible


def prepare_streams() -> None:
    """Make a character that a stream cannot encode come out as its escape, and a closed stream harmless."""
    for name in "stdin", "stdout", "stderr":
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "r" if name == "stdin" else "w"))  # noqa: PTH123, SIM115
        elif name != "stdin" and isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def emit(text: str) -> None:
    """Print a result on stdout."""
    _write(sys.stdout, text)


def say(text: str) -> None:
    """Print a note, a warning or an error on stderr."""
    _write(sys.stderr, text)


def flush() -> None:
    """Send what others wrote to stdout on its way."""
    with _guarded(sys.stdout):
        sys.stdout.flush()


def status(text: str) -> None:
    """Overwrite the line on which the cursor stands on stderr; empty text clears it."""
    try:
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
    except (OSError, ValueError):
        width = 80
    with _guarded(sys.stderr):
        sys.stderr.write(f"\r{text[: width - 1]:<{width - 1}}\r")
        sys.stderr.flush()


class Stdout(io.TextIOBase):
    """Stdout for text that is already safe, such as Rich's."""

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return sys.stdout.encoding

    def isatty(self) -> bool:
        return sys.stdout.isatty()

    def fileno(self) -> int:
        return sys.stdout.fileno()

    def write(self, text: str) -> int:
        with _guarded(sys.stdout):
            sys.stdout.write(text)
            sys.stdout.flush()
        return len(text)


def _write(stream: TextIO, text: str) -> None:
    with _guarded(stream):
        stream.write("".join(f"{visible(line)}\n" for line in text.removesuffix("\n").split("\n")))
        stream.flush()


@contextmanager
def _guarded(stream: TextIO) -> Iterator[None]:
    """A reader that has seen enough, as `head` has, is no error; a full disk is."""
    try:
        yield
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        # Windows reports a closed pipe as an invalid argument.
        if stream is sys.stdout and error.errno not in (errno.EPIPE, errno.EINVAL):
            raise InputError(f"Standard output cannot be written: {error.strerror}.") from None
