"""The checker's rules for routes: the order of the steps, and the waits before them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from ovenplan.model.job import Job, Step
from ovenplan.model.numbers import Number
from ovenplan.model.plan import Batch, Plan
from ovenplan.model.problem import Problem
from ovenplan.model.routes import Transfer, transfers
from ovenplan.model.violation import Violation, about


def route_faults(problem: Problem, plan: Plan, *, is_partial: bool = False) -> Iterator[Violation]:
    """What the plan breaks between steps. If it `is_partial`, only what no further batch could mend."""
    if not problem.has_routes:
        return
    planned, fixed = (_pieces_at_steps(problem, batches) for batches in (plan.batches, problem.fixed))
    for move in transfers(problem, plan.batches):
        job, name = move.job, move.job.name
        before, after = planned[name, move.before.label], planned[name, move.step.label]
        is_fact = move.target is not None and move.target.start < problem.start
        if is_partial and not is_fact and min(before, after) < job.quantity:
            continue
        if move.target is None:
            # Pieces of an order that may not wait are reported as missing.
            if job.may_wait and before > max(after, fixed[name, move.before.label]):
                words = f'stops after step "{move.before.label}". Pieces that begin a route must finish it'
                yield Violation("route", f'Job "{name}" {words}.', move.source, (name,))
        elif move.source is None:
            words = f'holds step "{move.step.label}" of "{name}", but not all its pieces have had'
            yield about(problem, move.target, ("route", f'{words} step "{move.before.label}"', (name,)))
        elif not is_fact:
            yield from _waits(problem, move, move.target, move.target.start - move.source.end)


def _pieces_at_steps(problem: Problem, batches: tuple[Batch, ...]) -> Counter[tuple[str, str]]:
    counts: Counter[tuple[str, str]] = Counter()
    for batch in batches:
        for name, step in batch.steps.items():
            if job := problem.job_named.get(name):
                counts[name, step] += batch.pieces_of(job)
    return counts


def _waits(problem: Problem, move: Transfer, batch: Batch, wait: Number) -> Iterator[Violation]:
    length, step, jobs = problem.clock.show_length, move.step, (move.job.name,)
    if wait < 0:
        words = f'{_starts(move.job, step)} before its pieces are out of step "{move.before.label}"'
        yield about(problem, batch, ("route", words, jobs))
    elif wait < step.min_wait:
        words = f'{_starts(move.job, step)} {length(wait)} after step "{move.before.label}"'
        yield about(problem, batch, ("min-wait", f"{words}, but it must wait {length(step.min_wait)}", jobs))
    elif step.max_wait is not None and wait > step.max_wait:
        words = f'{_starts(move.job, step)} {length(wait)} after step "{move.before.label}"'
        yield about(problem, batch, ("max-wait", f"{words}, but it may wait {length(step.max_wait)}", jobs))


def _starts(job: Job, step: Step) -> str:
    return f'starts step "{step.label}" of "{job.name}"'
