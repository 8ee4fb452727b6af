"""Writing a file so that nothing is lost."""

from __future__ import annotations

import os
import secrets
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from ovenplan.files.output.locks import is_lock, is_locked, program_holding
from ovenplan.files.tables.schema import role_named
from ovenplan.model import InputError

_PAUSES = (0.05, 0.2)  # In seconds. A virus scanner or a backup holds a file for a moment only.


def check_output(path: str | os.PathLike[str], *, inputs: Iterable[object] = ()) -> None:
    """Refuse a path that cannot be written, that is an input or an input's table, or that Excel holds."""
    target = Path(path)
    _check_place(target, _paths(inputs))
    if is_locked(target):
        raise InputError(f"{_held(target)}. Close it, or give another name.")


def write_atomically(
    path: str | os.PathLike[str], data: bytes | str, *, inputs: Iterable[object] = ()
) -> None:
    """Write all of the data (text as UTF-8) or none of it, and never over one of the `inputs`.

    If another program holds the file, the data is kept beside it, under a name that the error gives.
    """
    _check_place(Path(path), _paths(inputs))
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
            with suppress(OSError):  # Some network drives have no modes.
                draft.chmod(target.stat().st_mode)
        if not _replaced(target, draft):
            spare = _kept_beside(Path(path), draft)
            raise InputError(f"{_held(Path(path))}, and was left as it is. The new one is saved as {spare}.")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def _paths(inputs: Iterable[object]) -> list[Path]:
    return [Path(item) for item in inputs if isinstance(item, str | os.PathLike)]


def _held(path: Path) -> str:
    return f"{path}: this file is open in {program_holding(path) or 'Excel or another program'}"


def _check_place(target: Path, inputs: Sequence[Path]) -> None:
    try:
        if target.is_dir():
            raise InputError(f"{target}: this is a folder. Give a file name.")
        if not target.parent.is_dir():
            raise InputError(f"{target}: there is no folder {target.parent}.")
        if not os.access(target if target.exists() else target.parent, os.W_OK):
            raise InputError(f"{target}: cannot be written: permission denied.")
        is_table = target.suffix.lower() in (".csv", ".tsv") and role_named(target.stem)
        for source in filter(Path.exists, inputs):
            if (target.exists() and _is_same(target, source)) or (
                is_table and _is_same(target.parent, source)
            ):
                raise InputError(
                    f"{target}: this is an input, and will not be overwritten. Give another name."
                )
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}.") from None


def _is_same(first: Path, second: Path) -> bool:
    """Some network and cloud drives give every file the inode 0, which then tells nothing."""
    first, second = first.resolve(), second.resolve()
    one, other = first.stat(), second.stat()
    if one.st_ino and other.st_ino:
        return os.path.samestat(one, other)
    # One file may still have two paths, by a drive letter and by its server, or in another letter case.
    is_alike = (one.st_size, one.st_mtime_ns) == (other.st_size, other.st_mtime_ns)
    return first == second or (is_alike and first.name.casefold() == second.name.casefold())


def _replaced(target: Path, draft: Path) -> bool:
    """Put the draft in the target's place, unless that stays locked."""
    for pause in 0, *_PAUSES:
        time.sleep(pause)
        try:
            draft.replace(target)
        except OSError as error:
            if not (is_lock(error) and target.exists()):
                raise
        else:
            return True
    return False


def _kept_beside(path: Path, draft: Path) -> Path:
    """Move the draft to "plan (2).xlsx", or the next such name that no file has."""
    names = (path.with_stem(f"{path.stem} ({number})") for number in count(2))
    spare = next(name for name in names if not os.path.lexists(name))
    draft.rename(spare)
    return spare
