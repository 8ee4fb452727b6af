"""Least total tardiness for an agreeable list: which recurrence runs, and how hard it tries."""

from __future__ import annotations

from itertools import count

from ovenplan.solvers.agreeable import floor, in_order, queue_search
from ovenplan.solvers.agreeable.case import Batches, Case, full_batches
from ovenplan.solvers.agreeable.engine import Engine
from ovenplan.solvers.agreeable.tardy_jobs import tardy_jobs
from ovenplan.solvers.race import Race

PAIRS = "agreeable capacity-2 recurrence"
QUEUES = "agreeable tardiness search"
# Up to these sizes, Python is mostly done before Numba has loaded.
_PLAIN_SEATS = 1000
_PLAIN_JOBS = 30
_PLAIN_ROUNDS = 2
_FINENESS = (2, 8, 32, 32, 32, 128)  # Of the floor's grid, round by round.
_NO_WIDTH = 2**40
# In slices of the engine: what expanding one node, and filling one column of the floor, may take.
_SLICES_A_NODE = 12
_SLICES_A_COLUMN = 50


def solve(race: Race, case: Case) -> None:
    """Post a best plan and its proof, or the best of both so far on giving up."""
    search = _Search(race, case)
    if not race.over():
        search.run_in_order()
    if not race.over():
        search.run_with_queues()


class _Search:
    def __init__(self, race: Race, case: Case) -> None:
        self.race, self.case = race, case
        self.pairs_suffice = case.capacity == 2 and case.slack_fall() is None
        self.method = PAIRS if self.pairs_suffice else QUEUES
        # Times stay within a few times the horizon, and no sum has more than a few terms for each job.
        self.largest = 32 * (len(case) + 1) * max(sum(case.duration), case.due[-1], 1)
        self.value = self.largest
        self._offer(full_batches(len(case), case.capacity))
        ends = case.least_makespans()[1:]
        self._prove(sum(end - due for end, due in zip(ends, case.due, strict=True) if end > due))

    def _offer(self, batches: Batches | None) -> None:
        if batches is not None:
            lateness = (end - self.case.due[job] for end, batch in self.case.ends(batches) for job in batch)
            self.value = sum(late for late in lateness if late > 0)
            self.case.offer(self.race, batches, self.method)

    def _prove(self, value: int) -> None:
        self.case.prove(self.race, value, self.method)

    def run_in_order(self) -> None:
        case = self.case
        engine = Engine(self.race, self.largest, worth_compiling=len(case) * case.capacity > _PLAIN_SEATS)
        jobs = tardy_jobs(engine, case)
        exact = self.pairs_suffice or case.capacity >= len(case)
        for width in 8, _NO_WIDTH if exact else 64:
            batches, complete = in_order.search(engine, jobs, in_order.Limits(self.value, width))
            self._offer(batches)
            if complete:
                if exact:
                    self._prove(self.value)
                return

    def run_with_queues(self) -> None:
        size, capacity, built_for = len(self.case), self.case.capacity, None
        for turn in count(0 if size <= _PLAIN_JOBS else 1):
            small = size <= _PLAIN_JOBS and turn < _PLAIN_ROUNDS
            engine = Engine(self.race, self.largest, worth_compiling=not small)
            node, column = capacity * capacity * size, capacity * size * size
            if self.race.over() or max(node / _SLICES_A_NODE, column / _SLICES_A_COLUMN) > engine.steps:
                return
            fineness = _FINENESS[min(turn, len(_FINENESS) - 1)]
            if built_for != (engine.compiled, fineness):
                built_for, jobs = (engine.compiled, fineness), tardy_jobs(engine, self.case)
                table = floor.build(engine, jobs, floor.grid(jobs, fineness))
                self._prove(int(floor.floor_at(jobs, table, 0, 0)))
            batches, bound = queue_search.search(engine, jobs, table, self.value, width=2 * 4**turn)
            self._offer(batches)
            self._prove(bound)
