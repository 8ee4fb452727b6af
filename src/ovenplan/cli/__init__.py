"""The `ovenplan` command: a thin shell over the library."""

import gc
import os
import sys
import time
from contextlib import suppress
from typing import NoReturn

INTERRUPTED = 130


def main() -> NoReturn:
    """Run the command with the process's arguments, and exit with its status."""
    # No linear algebra is done here, and starting a thread per core for it slows the import of NumPy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and job lists make many objects and almost no cycles, so looking for cycles is wasted.
    gc.set_threshold(100_000, 20, 100)
    launched = time.perf_counter()
    try:
        from ovenplan.cli.app import run

        status = run(sys.argv[1:], launched)
    except KeyboardInterrupt:
        status = INTERRUPTED
    stopwatch = sys.modules.get("ovenplan.solvers.stopwatch")
    if stopwatch is not None and stopwatch.is_paused():  # Stopped while compiling: do not wait for that.
        with suppress(OSError, ValueError):
            sys.stdout.flush()
        os._exit(status)
    gc.freeze()  # Spares the interpreter a long last collection on its way out.
    sys.exit(status)
