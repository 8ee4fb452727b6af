"""Whether a file is open in a spreadsheet program."""

from __future__ import annotations

import errno
import os
from pathlib import Path


def is_lock(error: OSError) -> bool:
    """Whether this is how the system refuses a file that another program holds."""
    return isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.ETXTBSY)


def is_locked(path: Path) -> bool:
    """Whether another program keeps the file from being written, as Excel does on Windows."""
    try:
        if path.is_file():
            path.open("r+b").close()
    except OSError as error:
        return is_lock(error)
    return False


def program_holding(path: Path) -> str | None:
    """The program whose owner file lies beside this one. A crash leaves that behind, so it proves nothing."""
    if os.path.lexists(path):
        for name, program in (f"~${path.name}", "Excel"), (f".~lock.{path.name}#", "LibreOffice"):
            if os.path.lexists(path.with_name(name)):
                return program
    return None
