"""The shared state of one solve: the clock, the best schedule and the best bound. Safe across threads."""

from __future__ import annotations

import copy
import threading
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ovenplan.solvers import stopwatch
from ovenplan.solvers.instance import Instance, Schedule


class Entry(NamedTuple):
    """A valid schedule, its cost, and the method that found it."""

    schedule: Schedule
    cost: int
    method: str


@dataclass
class _Board:
    best: Entry | None = None
    bound: int | None = None
    bound_method: str = ""
    infeasible: bool = False
    reasons: tuple[str, ...] = ()
    lock: threading.Lock = field(default_factory=threading.Lock)


class Race:
    """Methods post schedules and bounds here, and ask `over()` at least every 50 ms."""

    def __init__(self, instance: Instance, seconds: float, *, seed: int = 0, threads: int = 1) -> None:
        self.instance, self.seed, self.threads = instance, seed, threads
        self._deadline = stopwatch.now() + seconds
        self._board = _Board()
        self._halted = threading.Event()

    def leg(self, seconds: float, threads: int | None = None) -> Race:
        """The same race for a method that gets at most `seconds` from now."""
        leg = copy.copy(self)
        leg._deadline = min(self._deadline, stopwatch.now() + seconds)
        leg.threads = threads or self.threads
        return leg

    def aside(self, seconds: float) -> Race:
        """Like `leg`, but nothing posted to it reaches this race."""
        aside = self.leg(seconds)
        aside._board = _Board()
        return aside

    @property
    def best(self) -> Entry | None:
        """The cheapest schedule so far."""
        return self._board.best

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
        entry = Entry(schedule, self.instance.cost(schedule), method)
        with self._board.lock:
            if self._board.best is None or entry.cost < self._board.best.cost + wins_ties:
                self._board.best = entry
        return entry.cost

    def raise_bound(self, bound: int, method: str) -> None:
        """Post a proven lower bound on the cost of every valid schedule."""
        with self._board.lock:
            if self._board.bound is None or bound > self._board.bound:
                self._board.bound, self._board.bound_method = bound, method

    def prove_infeasible(self, reasons: Sequence[str], method: str) -> None:
        """Post a proof that no plan exists, naming the jobs and the rule. It ends the race."""
        with self._board.lock:
            self._board.reasons, self._board.bound_method = tuple(reasons), method
            self._board.infeasible = True

    def suspect(self, reasons: Sequence[str]) -> None:
        """Post what kept a method from finding a plan, short of a proof."""
        with self._board.lock:
            if not self._board.infeasible:
                self._board.reasons = tuple(reasons)

    def halt(self) -> None:
        """End the race now, for every method."""
        self._halted.set()

    def settled(self) -> bool:
        """Whether the best schedule is proven optimal, or it is proven that there is none."""
        best, bound = self.best, self.bound
        return self.infeasible or (best is not None and bound is not None and bound >= best.cost)

    def seconds_left(self) -> float:
        """The time to the deadline, which moves back while kernels compile."""
        return 0.0 if self._halted.is_set() else max(0.0, self._deadline - stopwatch.now())

    def over(self) -> bool:
        """Whether to stop: settled, halted or out of time."""
        return self.settled() or self.seconds_left() <= 0
