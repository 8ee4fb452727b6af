"""Solves in processes of their own, since bounds and proofs hold the GIL and would queue on threads.

Unlike a `ProcessPoolExecutor`, these workers do not import the caller's script, a crash costs only the
row in hand, and none outlives a study that is killed: a worker stops when its standard input closes.
"""

from __future__ import annotations

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import IO, cast

from ovenplan.studies.tasks import Answer, Task, run


class Workers:
    """A process for each thread that calls `solve`."""

    def __init__(self) -> None:
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock = threading.Lock()
        self._stopped = False

    def solve(self, task: Task) -> Answer:
        """Solve in this thread's process. Raises `CancelledError` if it is stopped before it begins."""
        message = pickle.dumps(task)
        with self._lock:
            if self._stopped:
                raise CancelledError
            thread = threading.get_ident()
            process = self._processes[thread] = self._processes.get(thread) or _start()
        tasks, answers = _pipes(process)
        try:
            tasks.write(message)
            tasks.flush()
            outcome: Answer | Exception = pickle.load(answers)
        except (OSError, ValueError, EOFError, pickle.UnpicklingError):
            with self._lock:
                del self._processes[thread]
            _end(process)
            if self._stopped:
                raise CancelledError from None
            raise ChildProcessError(f"its process ended with status {process.returncode}") from None
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def stop(self) -> None:
        """Have each solve that is under way return its best plan so far."""
        with self._lock:
            self._stopped = True
            for process in self._processes.values():
                with suppress(OSError):
                    _pipes(process)[0].close()

    def close(self) -> None:
        """End the processes, once no thread waits for one."""
        for process in self._processes.values():
            _end(process)


def _start() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,  # Ctrl-C is for the study to handle.
    )


def _pipes(process: subprocess.Popen[bytes]) -> tuple[IO[bytes], IO[bytes]]:
    return cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:
        pass


def serve() -> None:
    """Be a worker: answer the tasks on standard input, and stop when it closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Libraries must not touch the pipes: what they print would spoil an answer, and on Windows one
    # can hang as it loads while another thread reads standard input.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
    stop = threading.Event()

    def listen() -> None:
        try:
            with suppress(EOFError, pickle.UnpicklingError):
                while True:
                    tasks.put(pickle.load(requests))
        finally:
            stop.set()
            tasks.put(None)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(OSError), answers:
        for task in iter(tasks.get, None):
            try:
                outcome: Answer | Exception = run(task, stop)
            except Exception as error:
                outcome = error
            pickle.dump(outcome, answers)
            answers.flush()
