"""The shared state of solving for one goal: the clock, the best schedule and the best bound.

It is safe across threads. A method that fails, or claims what a schedule refutes, costs no schedule.
"""

from __future__ import annotations

import copy
import os
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ovenplan.model import InputError
from ovenplan.solvers import stopwatch
from ovenplan.solvers.instance import Instance, Schedule

STRICT = "OVENPLAN_STRICT"
"""With this variable set in the environment, as in the tests, a fault is raised instead of reported."""
NO_OR_TOOLS = (
    "OR-Tools is not installed, as it does not exist for every computer and version of Python. "
    "ovenplan plans without it, but proves less often that a plan is the best, or that there is none."
)
NO_NUMBA = (
    "Numba is not installed, as it does not exist for every computer and version of Python. Without it "
    "ovenplan cannot search, and its plans are often far from the best. Install ovenplan with Python 3.13."
)
ABSENT = {"ortools": NO_OR_TOOLS, "numba": NO_NUMBA}


class Entry(NamedTuple):
    """A valid schedule, its cost, and the method that found it."""

    schedule: Schedule
    cost: int
    method: str


@dataclass
class _Board:
    best: Entry | None = None
    by_method: dict[str, Entry] = field(default_factory=dict)
    bound: int | None = None
    bound_method: str = ""
    infeasible: bool = False
    refuted: bool = False
    reasons: tuple[str, ...] = ()
    lock: threading.Lock = field(default_factory=threading.Lock)


class Race:
    """Methods post schedules and bounds here, and ask `over()` at least every 50 ms."""

    def __init__(self, instance: Instance, seconds: float, *, seed: int = 0, threads: int = 1) -> None:
        self.instance, self.seed, self.threads = instance, seed, threads
        self.mishaps: list[str] = []
        """What went wrong in this race or in any made from it."""
        self._deadline = stopwatch.now() + seconds
        self._board = _Board()
        self._halts: tuple[threading.Event, ...] = (threading.Event(),)

    def leg(self, seconds: float, threads: int | None = None) -> Race:
        """The same race for a method that gets at most `seconds` from now. Halting it halts only it."""
        leg = copy.copy(self)
        leg._deadline = min(self._deadline, stopwatch.now() + seconds)
        leg._halts = (*self._halts, threading.Event())
        leg.threads = threads or self.threads
        return leg

    def aside(self, seconds: float, instance: Instance | None = None) -> Race:
        """Like `leg`, perhaps for another instance, but nothing posted to it reaches this race."""
        aside = self.leg(seconds)
        aside._board, aside.instance = _Board(), self.instance if instance is None else instance
        return aside

    @property
    def best(self) -> Entry | None:
        """The cheapest schedule so far."""
        return self._board.best

    @property
    def entries(self) -> list[Entry]:
        """The best schedule, and then each other method's best, in case the checker refuses one."""
        with self._board.lock:
            best, others = self._board.best, list(self._board.by_method.values())
        return sorted(others, key=lambda entry: (entry is not best, entry.cost))

    @property
    def bound(self) -> int | None:
        """No valid schedule costs less than this."""
        return self._board.bound

    @property
    def bound_method(self) -> str:
        """The method behind the bound, or behind the proof that no plan exists."""
        return self._board.bound_method

    @property
    def infeasible(self) -> bool:
        """Whether it is proven that no plan exists."""
        return self._board.infeasible

    @property
    def reasons(self) -> tuple[str, ...]:
        """What stands in the way of a plan, in the planner's words."""
        return self._board.reasons

    def offer(self, schedule: Schedule, method: str, *, wins_ties: bool = False) -> int:
        """Post a valid schedule, which is kept if it is the cheapest so far. Returns its cost."""
        entry, board = Entry(schedule, self.instance.cost(schedule), method), self._board
        with board.lock:
            if board.best is None or entry.cost < board.best.cost + wins_ties:
                board.best = board.by_method[method] = entry
            elif method not in board.by_method:
                board.by_method[method] = entry
            self._test_claims()
        return entry.cost

    def raise_bound(self, bound: int, method: str) -> None:
        """Post a proven lower bound on the cost of every valid schedule."""
        board = self._board
        with board.lock:
            if not (board.refuted or board.infeasible) and (board.bound is None or bound > board.bound):
                board.bound, board.bound_method = bound, method
                self._test_claims()

    def prove_infeasible(self, reasons: Sequence[str], method: str) -> None:
        """Post a proof that no plan exists, naming the jobs and the rule. It ends the race."""
        board = self._board
        with board.lock:
            if not board.refuted:
                board.reasons, board.bound_method, board.infeasible = tuple(reasons), method, True
                self._test_claims()

    def _test_claims(self) -> None:
        """Once a schedule refutes a claim, none is believed: methods build on each other's."""
        board = self._board
        if board.best and (board.infeasible or (board.bound is not None and board.bound > board.best.cost)):
            board.refuted, board.infeasible, board.bound, board.reasons = True, False, None, ()
            self.report(f"{board.bound_method} ruled out a plan that exists, so nothing is called proven")

    def suspect(self, reasons: Sequence[str]) -> None:
        """Post what kept a method from finding a plan, short of a proof."""
        with self._board.lock:
            if not self._board.infeasible:
                self._board.reasons = tuple(reasons)

    def report(self, fault: str) -> None:
        """Tell the user of a fault in ovenplan."""
        if os.environ.get(STRICT):
            raise RuntimeError(f"Fault in ovenplan: {fault}.")
        self._note(f"Fault in ovenplan: {fault}. Any plan shown has passed the checker. Please report this.")

    @contextmanager
    def guarding(self, method: str) -> Iterator[None]:
        """Go on without a method if it fails or cannot be loaded."""
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            if isinstance(error, ModuleNotFoundError) and (note := ABSENT.get(str(error.name).split(".")[0])):
                self._note(note)  # No fault: some machines cannot have it.
                return
            if os.environ.get(STRICT):
                raise
            cause = f"{type(error).__name__}: {error}".splitlines()[0][:200].rstrip(":. ")
            if isinstance(error, ImportError | OSError):
                self._note(f"{method} could not be loaded ({cause}). {_WITHOUT} Reinstall to settle this.")
            else:
                self._note(f"{method} failed ({cause}). {_WITHOUT} Please report this.")

    def _note(self, sentence: str) -> None:
        if sentence not in self.mishaps:
            self.mishaps.append(sentence)

    def halt(self) -> None:
        """End this race now, with all that were made from it."""
        self._halts[-1].set()

    def settled(self) -> bool:
        """Whether the best schedule is proven optimal, or it is proven that there is none."""
        best, bound = self.best, self.bound
        return self.infeasible or (best is not None and bound is not None and bound >= best.cost)

    def seconds_left(self) -> float:
        """The time to the deadline, which moves back while kernels compile."""
        halted = any(halt.is_set() for halt in self._halts)
        return 0.0 if halted else max(0.0, self._deadline - stopwatch.now())

    def over(self) -> bool:
        """Whether to stop: settled, halted or out of time."""
        return self.settled() or self.seconds_left() <= 0


_WITHOUT = "ovenplan went on without it, so a better plan or a proof may have been missed."
