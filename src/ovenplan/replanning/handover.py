"""From yesterday's plan and today's list to today's problem: what is a fact, what is pinned, what is free."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from ovenplan.model import Batch, Job, Plan, Problem, check
from ovenplan.model.checker import check_fixed
from ovenplan.model.names import listing
from ovenplan.model.numbers import Number
from ovenplan.replanning.batches import Member, at_step, holding, members, slot
from ovenplan.replanning.history import History, Record
from ovenplan.replanning.outages import closure_in
from ovenplan.replanning.overdue import with_waits_extended
from ovenplan.replanning.saved_routes import SavedRoutes


@dataclass(frozen=True, slots=True)
class Handover:
    """Today's problem with every batch that must stay fixed in it, and what is left of the saved plan.

    `problem` also holds stand-ins for the jobs, steps and ovens of begun batches that today's tables lack.
    `plan` lacks the new jobs, and may break today's rules. `restated` writes a saved batch as `problem` does.
    """

    problem: Problem
    plan: Plan
    notes: tuple[str, ...]
    restated: Callable[[Batch], Batch]


def hand_over(
    problem: Problem,
    saved: Plan,
    pinned: Iterable[Batch] = (),
    known: Mapping[str, Job] | None = None,
    *,
    whole: Plan | None = None,
    unstarted: Collection[Batch] = (),
    extended: Mapping[str, Number] | None = None,
) -> Handover:
    """Fix the saved batches that began before `problem.start` and the `pinned` ones; drop cancelled jobs.

    `known` describes the jobs that have left the list: the next changeover depends on their recipe.
    What the problem's own fixed batches say of a job or a slot overrides the saved plan.
    If `saved` is only a part of a plan, the `whole` gives its routes.
    The `unstarted` batches have not begun, whatever their times. `extended` jobs may go in by those times.
    """
    routes = SavedRoutes(problem, whole or saved, known or {}, unstarted)
    ledger = _Ledger(routes, saved)
    history = History(routes, ledger.record([b for b in ledger.unstated if routes.has_begun(b)]))
    today = history.problem
    ahead = [batch for batch in ledger.unstated if not routes.has_begun(batch)]
    pins = {(slot(batch), frozenset(batch.jobs)) for batch in pinned}
    held: list[Batch] = []
    free: list[Batch] = []
    for batch in ahead:
        (held if (slot(batch), frozenset(batch.jobs)) in pins else free).append(batch)
    held = ledger.carry(today, held)
    free = ledger.carry(today, free)
    notes = [*routes.notes, *history.notes]
    if gone := {batch.oven for batch in ahead} - problem.oven_named.keys():
        notes.append(f"The plant no longer has oven {listing(sorted(gone))}; its batches are planned anew.")
    today = replace(today, fixed=(*today.fixed, *held)) if held else today
    today = with_waits_extended(today, extended or {}, free if whole else ())
    void = {batch.number for batch in unstarted}
    changing = [batch for batch in _changing_over(today, free, whole is not None) if batch.number not in void]
    if changing := _still_sound(today, changing, None if whole else free):
        today = replace(today, fixed=(*today.fixed, *changing))
        free = [batch for batch in free if not any(batch is other for other in changing)]
        today = with_waits_extended(today, extended or {}, ())
    plan = Plan([*today.fixed, *free])
    return Handover(today, plan, tuple(notes), lambda batch: history.restated(batch, routes.members(batch)))


def _changing_over(problem: Problem, free: list[Batch], are_pinned: bool) -> Iterator[Batch]:
    """The batches that have not started, but whose changeover or handling has."""
    for name, (first, *_) in Plan(free).by_oven().items():
        oven = problem.oven_named[name]
        before = [batch for batch in problem.fixed if batch.oven == name and batch.start < first.start]
        recipe = problem.recipe_of(before[-1]) if before else oven.start_recipe
        begin = first.start - problem.lead_time(oven, recipe, problem.recipe_of(first))
        was_free = all(b.end <= begin for b in before) and not closure_in(problem, name, begin, first.start)
        if begin < problem.start and (was_free or are_pinned):
            yield first


def _still_sound(problem: Problem, changing: list[Batch], free: list[Batch] | None) -> list[Batch]:
    """Those that break no rule of today's, and whose orders' other steps in `free` can stay too."""
    if not changing:
        return []
    trial = replace(problem, fixed=(*problem.fixed, *changing))
    faulty, upset = {fault.batch for fault in check_fixed(trial)}, set[str]()
    if free and any(batch.steps for batch in changing):
        for fault in check(trial, Plan([*problem.fixed, *free]), "makespan").violations:
            upset.update(fault.jobs or (fault.batch.jobs if fault.batch else ()))
    return [batch for batch in changing if batch not in faulty and upset.isdisjoint(batch.steps)]


class _Ledger:
    """Counts the pieces of each job, at each step, that already have a batch."""

    def __init__(self, routes: SavedRoutes, saved: Plan) -> None:
        self.routes, problem = routes, routes.problem
        self.placed: Counter[Member] = Counter()
        stated, slots = set(map(slot, problem.fixed)), set(map(slot, saved.batches))
        self.unstated = [batch for batch in saved.batches if slot(batch) not in stated]
        self.restated: set[Member] = set()
        for batch in problem.fixed:
            self.placed.update(held := members(problem, batch))
            self.restated.update(() if slot(batch) in slots else held)

    def record(self, begun: list[Batch]) -> list[Record]:
        """Begun batches are facts, whatever the list now says. Each comes back with all its counts."""
        facts, jobs = [], self.routes.problem.job_named
        for batch in begun:
            counts = self.routes.members(batch)
            for member in self.restated & counts.keys():
                counts[member] = min(counts[member], jobs[member[0]].quantity - self.placed[member])
            if held := {member: n for member, n in counts.items() if n > 0}:
                self.placed.update(held)
                facts.append((batch, held))
        return facts

    def carry(self, today: Problem, ahead: list[Batch]) -> list[Batch]:
        """Batches still to come, without cancelled jobs, and with no more pieces than are still wanted."""
        carried = []
        for batch in ahead:
            held = {}
            for member, pieces in self.routes.members(batch).items():
                if (job := at_step(today, member)) and (left := job.quantity - self.placed[member]) > 0:
                    held[member] = min(pieces, left) if today.may_split(job) else left
            if held and batch.oven in self.routes.problem.oven_named:
                self.placed.update(held)
                carried.append(holding(today, batch, held))
        return carried
