"""The pieces that begun batches bring out of each step, for the batches of the next step to take."""

from __future__ import annotations

from bisect import insort
from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from ovenplan.model import Batch, Job, Plan, Problem
from ovenplan.model.numbers import Number
from ovenplan.replanning.batches import Member, at_step, members, places


class Supply:
    """Batches are added in order of their start. Only steps that the saved plan knew of count."""

    def __init__(self, problem: Problem, saved: Plan, known: Mapping[str, Job]) -> None:
        self._problem = problem
        self._out: dict[Member, list[tuple[Number, int]]] = {}
        self._taken = Counter[Member]()
        self.expected = Counter[Member]()  # Known to have gone in, but not added yet.
        self.before: dict[Member, Member] = {}
        planned = places(saved.batches)
        for name in dict.fromkeys(name for name, step in planned if step is not None):
            today, then = (
                [step.label for step in jobs[name].steps] if name in jobs else []
                for jobs in (problem.job_named, known)
            )
            route = [step for step in today if step in then or (name, step) in planned]
            route = route if set(route).issuperset(then) else then
            self.before |= {(name, step): (name, last) for last, step in pairwise(route)}

    def add(self, batch: Batch) -> None:
        """Count a batch as begun."""
        for member, pieces in members(self._problem, batch).items() if batch.steps else ():
            insort(self._out.setdefault(member, []), (batch.end, pieces))
            self._taken[member] += pieces

    def lacking(self, member: Member, pieces: int, time: Number) -> int:
        """How many of so many more pieces are not out of the step before by then."""
        if (before := self.before.get(member)) is None:
            return 0
        out = self._out.get(before, [])
        short = self._taken[member] + pieces - sum(n for end, n in out if end <= time)
        if at_step(self._problem, before) is None:  # Off the list it is done, but for what is in an oven.
            short = min(short, self.expected[before] + sum(n for end, n in out if end > time))
        return max(0, min(pieces, short))

    def next_out(self, member: Member, time: Number) -> Number | None:
        """When more pieces come out of the step before, after that time."""
        return next((end for end, _ in self._out.get(self.before[member], ()) if end > time), None)

    def least_wait(self, member: Member) -> Number:
        """That before the step, by today's list."""
        job = self._problem.job_named.get(member[0])
        return next((step.min_wait for step in job.steps if step.name == member[1]), 0) if job else 0

    def can_reach(self, member: Member, pieces: int, time: Number) -> bool:
        """Whether so many more pieces could be there by then, if every oven were free from now on."""
        problem = self._problem
        while self.lacking(member, pieces, time := time - self.least_wait(member)):
            member = self.before[member]
            if (job := at_step(problem, member)) is None:
                return False
            if (time := time - problem.load_rules.shortest(job)) < problem.start:
                return False
        return True
