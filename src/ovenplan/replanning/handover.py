"""From yesterday's plan and today's list to today's problem: what is a fact, what is pinned, what is free."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from ovenplan.model import Batch, Job, Oven, Plan, Problem
from ovenplan.model.checker import check_fixed
from ovenplan.model.names import listing
from ovenplan.replanning.batches import contents, filled, slot


@dataclass(frozen=True, slots=True)
class Handover:
    """Today's problem with every batch that must stay fixed in it, and what is left of the saved plan.

    `problem` also holds stand-ins for the jobs and ovens of begun batches that today's tables lack.
    `plan` lacks the new jobs, and may break today's rules.
    """

    problem: Problem
    plan: Plan
    notes: tuple[str, ...]


def hand_over(
    problem: Problem,
    saved: Plan,
    pinned: Iterable[Batch] = (),
    known: Mapping[str, Job] | None = None,
) -> Handover:
    """Fix the saved batches that began before `problem.start` and the `pinned` ones; drop cancelled jobs.

    `known` describes the jobs that have left the list: the next changeover depends on their recipe.
    What the problem's own fixed batches say of a job or a slot overrides the saved plan.
    """
    ledger = _Ledger(problem, saved)
    begun = ledger.record([batch for batch in ledger.unstated if batch.start < problem.start])
    today = ledger.problem_with(begun, known or {})
    ahead = [batch for batch in ledger.unstated if batch.start >= problem.start]
    pins = {(slot(batch), frozenset(batch.jobs)) for batch in pinned}
    held: list[Batch] = []
    free: list[Batch] = []
    for batch in ahead:
        (held if (slot(batch), frozenset(batch.jobs)) in pins else free).append(batch)
    held = ledger.carry(held)
    free = ledger.carry(free)
    notes = list(ledger.notes)
    if gone := {batch.oven for batch in ahead} - problem.oven_named.keys():
        notes.append(f"The plant no longer has oven {listing(sorted(gone))}; its batches are planned anew.")
    today = replace(today, fixed=(*today.fixed, *held)) if held else today
    if changing := list(_changing_over(today, free)):
        faulty = {fault.batch for fault in check_fixed(replace(today, fixed=(*today.fixed, *changing)))}
        changing = [batch for batch in changing if batch not in faulty]
        today = replace(today, fixed=(*today.fixed, *changing))
        free = [batch for batch in free if not any(batch is other for other in changing)]
    return Handover(today, Plan([*today.fixed, *free]), tuple(notes))


def _changing_over(problem: Problem, free: list[Batch]) -> Iterator[Batch]:
    """The batches that have not started, but whose changeover has."""
    for name, (first, *_) in Plan(free).by_oven().items():
        oven = problem.oven_named[name]
        before = [batch for batch in problem.fixed if batch.oven == name and batch.start < first.start]
        recipe = problem.recipe_of(before[-1]) if before else oven.start_recipe
        if first.start - problem.changeover(name, recipe, problem.recipe_of(first))[0] < problem.start:
            yield first


class _Ledger:
    """Counts the pieces of each job that already have a batch."""

    def __init__(self, problem: Problem, saved: Plan) -> None:
        self.problem = problem
        self.notes: list[str] = []
        self.placed: Counter[str] = Counter()
        self.places: Counter[str] = Counter()
        stated, slots = set(map(slot, problem.fixed)), set(map(slot, saved.batches))
        self.unstated = [batch for batch in saved.batches if slot(batch) not in stated]
        self.restated = {name for batch in problem.fixed if slot(batch) not in slots for name in batch.jobs}
        for batch in problem.fixed:
            self._enter(contents(problem, batch))

    def _enter(self, held: Mapping[str, int]) -> None:
        self.placed.update(held)
        self.places.update(held.keys())

    def _left(self, name: str) -> int:
        return self.problem.job_named[name].quantity - self.placed[name]

    def record(self, begun: list[Batch]) -> list[Batch]:
        """Begun batches are facts, whatever the list now says. Each comes back with all its counts."""
        facts = []
        for batch in begun:
            counts = contents(self.problem, batch)
            for name in self.restated & counts.keys():
                counts[name] = min(counts[name], self._left(name))
            if held := {name: n for name, n in counts.items() if n > 0}:
                self._enter(held)
                facts.append(Batch(batch.oven, batch.start, batch.end, held, held))
        return facts

    def carry(self, ahead: list[Batch]) -> list[Batch]:
        """Batches still to come, without cancelled jobs, and with no more pieces than are still wanted."""
        problem, carried = self.problem, []
        for batch in ahead:
            held = {}
            for name, pieces in contents(problem, batch).items():
                if name in problem.job_named and (left := self._left(name)) > 0:
                    job = problem.job_named[name]
                    held[name] = min(pieces, left) if problem.may_split(job) else left
            if held and batch.oven in problem.oven_named:
                self._enter(held)
                carried.append(filled(problem, batch, held))
        return carried

    def problem_with(self, begun: list[Batch], known: Mapping[str, Job]) -> Problem:
        """The problem in which the begun batches are fixed and break no rule."""
        problem = self.problem
        if not begun:
            return problem
        jobs = {job.name: self._amended(job) for job in problem.jobs}
        smallest = min(oven.capacity for oven in problem.ovens)
        for batch in begun:
            for name in batch.jobs:
                if name not in jobs:
                    size = min(Fraction(1), Fraction(smallest) / sum(batch.pieces.values()))
                    was = known.get(name) or Job(name, max(0, batch.end - batch.start), size=size)
                    jobs[name] = Job(
                        name,
                        was.duration or 0,
                        weight=0,
                        size=was.size,
                        quantity=self.placed[name],
                        recipe=was.recipe or problem.recipe_of(batch),
                        split=True,
                        extra=was.extra,
                    )
        gone = sorted({batch.oven for batch in begun} - problem.oven_named.keys())
        ovens = [*problem.ovens, *(Oven(name, smallest, windows=()) for name in gone)]
        fixed = [
            replace(batch, pieces={name: n for name, n in held.items() if n != jobs[name].quantity})
            for batch in (*problem.fixed, *begun)
            for held in [contents(problem, batch)]
        ]
        return replace(problem, jobs=tuple(jobs.values()), ovens=tuple(ovens), fixed=tuple(fixed))

    def _amended(self, job: Job) -> Job:
        made = self.placed[job.name]
        if made > job.quantity:
            self.notes.append(
                f'Job "{job.name}" now asks for {job.quantity}, but {made} pieces have already gone in, '
                "so it counts as made."
            )
            return replace(job, quantity=made, split=True)
        if made and (made < job.quantity or self.places[job.name] > 1) and not self.problem.may_split(job):
            if made < job.quantity:
                self.notes.append(
                    f'Job "{job.name}" asks for {job.quantity} pieces and {made} have already gone in, '
                    "so it is split."
                )
            return replace(job, split=True)
        return job
