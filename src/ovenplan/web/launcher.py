"""The file that starts the page by a double click. On each system it opens a window that says what it is."""

from __future__ import annotations

import os
import re
import shlex
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from ovenplan.files.output.atomic import write_atomically
from ovenplan.model import InputError

_MARK = "Made by: ovenplan launcher. That command replaces this file as long as this line is in it."
_TITLE = "ovenplan - keep this window open while you plan"
_ICON = Path(__file__).parent / "static" / "icon.svg"
_MOST_BYTES = 100_000


def write_launcher(folder: Path, options: Sequence[str], platform: str = sys.platform) -> Path:
    """Put a launcher for `ovenplan serve` with these options in the folder, and return its path."""
    # -P keeps the desktop's own files and folders from being imported.
    command = [sys.executable, "-P", "-m", "ovenplan", "serve", *options]
    if odd := [word for word in command if re.search(r"[\x00-\x1f\ud800-\udfff]", word)]:
        raise InputError(
            f"A launcher cannot hold the path {odd[0]!a}, which has a character that is no text."
        )
    name, text_for = _BY_PLATFORM.get(platform, _BY_PLATFORM["linux"])
    path = folder / name
    if os.path.lexists(path) and not _is_own(path):
        raise InputError(
            f"{path}: ovenplan did not make this, and leaves it alone. Rename it, and try again."
        )
    write_atomically(path, text_for(command))
    with suppress(OSError):  # Some network drives have no modes.
        path.chmod(path.stat().st_mode | 0o100)
    return path


def _is_own(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file() and not path.is_symlink():
            with path.open("rb") as stream:
                return _MARK.encode() in stream.read(_MOST_BYTES)
    return False


def _for_windows(command: Sequence[str]) -> str:
    """Code page 65001 has the later lines read as UTF-8. After an error, the window waits to be read."""
    # A backslash before the closing quote would escape it.
    words = ('"' + re.sub(r"(\\+)\Z", r"\1\1", word).replace("%", "%%") + '"' for word in command)
    lines = ["@echo off", f"rem {_MARK}", "setlocal DisableDelayedExpansion", "chcp 65001 >nul", "cls"]
    return "\r\n".join([*lines, f"title {_TITLE}", " ".join(words), "if errorlevel 1 pause", ""])


def _for_macos(command: Sequence[str]) -> str:
    return f"#!/bin/sh\n# {_MARK}\nprintf '\\033]0;%s\\007' '{_TITLE}'\nexec {shlex.join(command)}\n"


def _for_linux(command: Sequence[str]) -> str:
    """A desktop entry. A backslash is escaped once for the quotes, and once more as part of a value."""
    held = ["sh", "-c", '"$@" || { printf "Press Enter to close. "; read -r line; }', "ovenplan", *command]
    words = ('"' + re.sub(r'(["`$\\])', r"\\\1", word).replace("%", "%%") + '"' for word in held)
    entries = {
        "Type": "Application",
        "Name": "ovenplan",
        "Comment": "Plan batch ovens",
        "Exec": " ".join(words),
        "Icon": str(_ICON),
        "Terminal": "true",
    }
    lines = (f"{key}={value}".replace("\\", "\\\\") for key, value in entries.items())
    return "\n".join(["[Desktop Entry]", f"# {_MARK}", *lines, ""])


_BY_PLATFORM: dict[str, tuple[str, Callable[[Sequence[str]], str]]] = {
    "win32": ("ovenplan.cmd", _for_windows),
    "darwin": ("ovenplan.command", _for_macos),
    "linux": ("ovenplan.desktop", _for_linux),
}
