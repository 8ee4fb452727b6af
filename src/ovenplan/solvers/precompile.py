"""Compiling every kernel ahead of need: `python -m ovenplan.solvers.precompile`.

The command starts this in the background, so that no later list has to wait. The library never does.
Several such processes share the samples out by their locks, and mark each in the cache when it is done.
"""

from __future__ import annotations

import faulthandler
import hashlib
import os
import platform
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from ovenplan.solvers import cache_folder
from ovenplan.solvers.driver import cores
from ovenplan.solvers.samples import SAMPLES

SWITCH = "OVENPLAN_PRECOMPILE"
"""With this variable set to 0, as in the tests, nothing is started in the background."""
_MOST_PROCESSES = 3
_MOST_SECONDS = 600
_SEARCHES = "search", "routes"


def start_in_background(*, is_solving: bool) -> list[subprocess.Popen[bytes]]:
    """Start processes for what is not yet compiled, if anything. They may outlive this one, and end alone.

    A caller that `is_solving` keeps a core, and compiles its own search while they begin with the rest.
    """
    if os.environ.get(SWITCH) == "0" or getattr(sys, "frozen", False) or not sys.executable:
        return []
    if find_spec("numba") is None:
        return []
    started = []
    with suppress(OSError):  # Each kernel is then compiled when it is needed.
        names = sorted(_unmarked(), key=lambda name: is_solving and name in _SEARCHES)
        if names and cache_folder.is_writable():
            for _ in range(min(len(names), max(1, cores() - is_solving), _MOST_PROCESSES)):
                started.append(_spawn(names))
                threading.Thread(target=started[-1].wait, daemon=True).start()
    return started


def _spawn(names: Sequence[str]) -> subprocess.Popen[bytes]:
    """It holds no stream, terminal or working folder of the user's, and imports what this process would."""
    root = cache_folder.root()
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(root),
        "PYTHONPATH": os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path),
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "ovenplan.solvers.precompile", *names],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=root,
        env=environment,
        process_group=None if sys.platform == "win32" else 0,  # Out of the reach of Ctrl-C.
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _unmarked() -> dict[str, Path]:
    """The samples that this installation has yet to solve, with their marks. Far quicker than Numba loads."""
    libraries = [spec.origin for spec in map(find_spec, ("numba", "llvmlite", "numpy")) if spec]
    sources = [*sorted(Path(__file__).parent.rglob("*.py")), *map(Path, filter(None, libraries))]
    stamps = [(str(path), path.stat().st_mtime_ns) for path in sources]
    machine = sys.version, platform.node(), os.environ.get("NUMBA_BOUNDSCHECK")
    folder = cache_folder.root() / f"done-{hashlib.sha256(repr((stamps, machine)).encode()).hexdigest()[:16]}"
    return {name: folder / name for name in SAMPLES if not (folder / name).exists()}


def compile_samples(names: Sequence[str]) -> None:
    """Solve each of these samples that is not done and that no other process is at."""
    marks = _unmarked()
    for name in filter(marks.__contains__, names):
        with cache_folder.turn(marks[name], patience=0) as is_mine:
            if is_mine and not marks[name].exists():
                try:
                    SAMPLES[name]()
                except Exception as error:  # It would only fail again after every command.
                    print(f"The kernels for {name} were not compiled: {error!r}", file=sys.stderr)
                cache_folder.store(marks[name], b"")


if __name__ == "__main__":
    faulthandler.dump_traceback_later(_MOST_SECONDS, exit=True)  # Even if stuck in compiled code.
    if sys.platform != "win32" and cores() == 1:
        os.nice(19)
    compile_samples(sys.argv[1:] or list(SAMPLES))
