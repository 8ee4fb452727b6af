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
_PLAIN_IN_ORDER = 1000  # Jobs × capacity up to which Python is done before Numba has loaded.
_PLAIN_JOBS = 30
_PLAIN_ROUNDS = 2
_FIRST_WIDTH = 8
_FINEST = 32
_MOST_STEPS_A_NODE = 50_000_000
_MOST_STEPS_A_COLUMN = 500_000_000


def solve(race: Race, case: Case) -> None:
    """Post a best plan and its proof, or the best of both so far on giving up."""
    search = _Search(race, case)
    search.run_in_order()
    jobs, capacity = len(case), case.capacity
    if capacity**2 * jobs <= _MOST_STEPS_A_NODE and capacity * jobs**2 <= _MOST_STEPS_A_COLUMN:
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
            due = self.case.due
            self.value = sum(
                end - due[job] for end, batch in self.case.ends(batches) for job in batch if end > due[job]
            )
            self.case.offer(self.race, batches, self.method)

    def _prove(self, value: int) -> None:
        self.case.prove(self.race, value, self.method)

    def run_in_order(self) -> None:
        case = self.case
        if self.race.over():
            return
        engine = Engine(self.race, self.largest, worth_compiling=len(case) * case.capacity > _PLAIN_IN_ORDER)
        jobs = tardy_jobs(engine, case)
        exact = self.pairs_suffice or case.capacity >= len(case)
        widths = [_FIRST_WIDTH] if len(case) <= _PLAIN_JOBS else [_FIRST_WIDTH, _FIRST_WIDTH**2]
        for width in [_FIRST_WIDTH, 2**40] if exact else widths:
            batches, complete = in_order.search(engine, jobs, in_order.Limits(self.value, width))
            self._offer(batches)
            if complete:
                if exact:
                    self._prove(self.value)
                return

    def run_with_queues(self) -> None:
        built_for = None
        for round_ in count():
            if self.race.over():
                return
            small = len(self.case) <= _PLAIN_JOBS and round_ < _PLAIN_ROUNDS
            engine = Engine(self.race, self.largest, worth_compiling=not small)
            fineness = min(2 * 4**round_, _FINEST)
            if built_for != (engine.compiled, fineness):
                built_for, jobs = (engine.compiled, fineness), tardy_jobs(engine, self.case)
                table = floor.build(engine, jobs, floor.grid(jobs, fineness))
                self._prove(int(floor.floor_at(jobs, table, 0, 0)))
            batches, bound = queue_search.search(engine, jobs, table, self.value, _FIRST_WIDTH * 4**round_)
            self._offer(batches)
            self._prove(bound)
