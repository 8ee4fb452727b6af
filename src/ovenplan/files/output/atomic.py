"""Writing a file so that nothing is lost."""

from __future__ import annotations

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ovenplan.files.tables.schema import role_named
from ovenplan.model import InputError


def check_output(path: str | os.PathLike[str], *, inputs: Iterable[object] = ()) -> None:
    """Refuse a path that cannot be written, that is an input, or that is a table in an input folder."""
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{target}: this is a folder. Give a file name.")
        if not target.parent.is_dir():
            raise InputError(f"{target}: there is no folder {target.parent}.")
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise InputError(f"{target}: cannot be written: permission denied.")
        for source in (Path(item) for item in inputs if isinstance(item, str | os.PathLike)):
            if not source.exists():
                continue
            is_table = target.suffix.lower() in (".csv", ".tsv") and role_named(target.stem)
            if (target.exists() and target.samefile(source)) or (is_table and target.parent.samefile(source)):
                raise InputError(
                    f"{target}: this is an input, and will not be overwritten. Give another name."
                )
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}.") from None


def write_atomically(
    path: str | os.PathLike[str], data: bytes | str, *, inputs: Iterable[object] = ()
) -> None:
    """Write all of the data (text as UTF-8) or none of it, and never over one of the `inputs`."""
    check_output(path, inputs=inputs)
    content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".ovenplan-{secrets.token_hex(6)}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():  # A pipe or a device must not be replaced.
            Path(path).write_bytes(content)
            return
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        hint = " If it is open in another program, close it." if isinstance(error, PermissionError) else ""
        raise InputError(f"{path}: cannot be written: {error.strerror}.{hint}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
