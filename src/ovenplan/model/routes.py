"""How the pieces of an order move from step to step in a plan: first in, first out."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ovenplan.model.job import Job, Step
from ovenplan.model.numbers import Number
from ovenplan.model.plan import Batch
from ovenplan.model.problem import Problem


class Transfer(NamedTuple):
    """Pieces that come out of `source`, at the step `before`, and go into `target`, at `step`.

    Without a source they lack the step before. Without a target they go no further.
    """

    job: Job
    before: Step
    step: Step
    source: Batch | None
    target: Batch | None
    pieces: int

    @property
    def wait(self) -> Number | None:
        """The time between the two batches."""
        return None if self.source is None or self.target is None else self.target.start - self.source.end


def batches_by_step(batches: Iterable[Batch]) -> dict[tuple[str, str], list[Batch]]:
    """The batches of each routed order at each of its steps."""
    found: dict[tuple[str, str], list[Batch]] = {}
    for batch in batches:
        for place in batch.steps.items():
            found.setdefault(place, []).append(batch)
    return found


def transfers(problem: Problem, batches: Iterable[Batch]) -> Iterator[Transfer]:
    """Every move of pieces between two steps, order by order and step by step."""
    at_step = batches_by_step(batches) if problem.has_routes else {}
    for job in problem.jobs if at_step else ():
        for before, step in zip(job.steps, job.steps[1:], strict=False):
            sources, targets = (at_step.get((job.name, one.label), ()) for one in (before, step))
            for source, target, pieces in _matched(job, sources, targets, problem.start):
                yield Transfer(job, before, step, source, target, pieces)


def _matched(
    job: Job, sources: Sequence[Batch], targets: Sequence[Batch], now: Number
) -> Iterator[tuple[Batch | None, Batch | None, int]]:
    """If any way of pairing the pieces keeps the waits, this one does.

    What went into a batch before `now` can only have come out of one that began before `now`.
    """
    if len(sources) == len(targets) == 1:
        source, target = sources[0], targets[0]
        if source.pieces_of(job) == target.pieces_of(job) and not target.start < now <= source.start:
            yield source, target, source.pieces_of(job)
            return
    by_end = sorted(sources, key=lambda batch: batch.end)
    left = [batch.pieces_of(job) for batch in by_end]
    every = deque(range(len(by_end)))
    begun = deque(index for index in every if by_end[index].start < now)
    for target in sorted(targets, key=lambda batch: batch.start):
        wanted, queue = target.pieces_of(job), begun if target.start < now else every
        while wanted and queue:
            if moved := min(wanted, left[queue[0]]):
                yield by_end[queue[0]], target, moved
                wanted, left[queue[0]] = wanted - moved, left[queue[0]] - moved
            if not left[queue[0]]:
                queue.popleft()
        if wanted:
            yield None, target, wanted
    yield from ((source, None, pieces) for source, pieces in zip(by_end, left, strict=True) if pieces)
