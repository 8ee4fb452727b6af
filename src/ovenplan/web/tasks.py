"""Long work in the background, a limited number at a time, so that the page keeps answering."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, TypedDict

from ovenplan.model import InputError, Progress
from ovenplan.web.limits import RefusalError

TaskKind: TypeAlias = Literal["plan", "replan", "on-time", "compare"]
FAULT = "ovenplan ran into a fault of its own. The window in which it was started shows the details."


class Controls(TypedDict):
    """The keywords through which a task steers and watches a solve."""

    time_limit: float
    progress: Callable[[Progress], None]
    stop: threading.Event


@dataclass
class Task:
    """One search. `trail` holds each moment at which its value or its bound moved."""

    kind: TaskKind
    time_limit: float
    stop: threading.Event = field(default_factory=threading.Event)
    finished: threading.Event = field(default_factory=threading.Event)
    trail: list[Progress] = field(default_factory=list)
    seconds: float = 0
    rows: tuple[int, int] = 0, 0
    error: Exception | None = None

    @property
    def controls(self) -> Controls:
        return Controls(time_limit=self.time_limit, progress=self.note, stop=self.stop)

    def note_rows(self, done: int, total: int) -> None:
        """Take a comparison's progress report."""
        self.rows = done, total

    def note(self, progress: Progress) -> None:
        """Take a solver's progress report."""
        self.seconds = progress.seconds
        last = self.trail[-1] if self.trail else Progress(0, None, None)
        if (progress.value, progress.lower_bound) != (last.value, last.lower_bound):
            self.trail.append(progress)

    @property
    def failure(self) -> str | None:
        """Why the search failed, for the planner; None if it did not."""
        if self.error is None:
            return None
        return str(self.error) if isinstance(self.error, InputError) else FAULT


class Tasks:
    """Starts tasks on threads of their own, and refuses one too many."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._running: list[Task] = []
        self._lock = threading.Lock()

    def start(self, kind: TaskKind, time_limit: float, work: Callable[[Task], None]) -> Task:
        """Run `work` in the background. It passes `task.controls` on to the solver."""
        task = Task(kind, time_limit)
        with self._lock:
            self._running = [other for other in self._running if not other.finished.is_set()]
            if len(self._running) >= self._most:
                raise RefusalError(
                    429,
                    f"ovenplan is busy: it runs at most {self._most} at a time of plans and comparisons. "
                    "Wait for one to finish, or stop it in its tab, and try again.",
                )
            self._running.append(task)
        threading.Thread(target=_run, args=(task, work), name=f"ovenplan {kind}", daemon=True).start()
        return task

    def stop_all(self, patience: float = 0) -> None:
        """Ask every task to stop, and wait up to `patience` seconds for that."""
        running, until = list(self._running), time.perf_counter() + patience
        for task in running:
            task.stop.set()
        for task in running:
            task.finished.wait(max(0, until - time.perf_counter()))


def _run(task: Task, work: Callable[[Task], None]) -> None:
    try:
        work(task)
    except Exception as error:
        task.error = error
        if not isinstance(error, InputError):
            logging.getLogger(__name__).exception("The %s task failed.", task.kind)
    finally:
        task.finished.set()
