"""How a plan differs from the one that it carries on from, as the review step shows it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ovenplan.model import Batch, Clock
from ovenplan.model.names import listing
from ovenplan.model.words import counted
from ovenplan.replanning.batches import members
from ovenplan.replanning.changes import Changes, Kind, compare_plans
from ovenplan.reports.words import oven_title, when
from ovenplan.web.plan_state import PlanState
from ovenplan.web.schema.edits import ChangeList, Difference
from ovenplan.web.wording import on_page

_KINDS: dict[Kind, str] = {
    "new": "new",
    "cancelled": "gone",
    "rerun": "to be run again",
    "waiting": "now waiting",
    "planned": "no longer waiting",
    "moved": "moved",
    "retimed": "at another time",
    "resized": "with other pieces",
}
_PLACES_NAMED = 3


def change_list(state: PlanState) -> ChangeList | None:
    """None if the plan was made from nothing. Moves by hand since the solve count too."""
    if (changes := state.changes) is None:
        return None
    told = set(changes.lines())
    notes = [*changes.notes]
    if state.plan == state.solved.plan and state.story and state.story[0] in told:
        notes += [line for line in state.story if line not in told]
    elif state.plan != state.solved.plan:
        problem = state.result.problem
        listed = problem.job_named.keys() - {change.job for change in changes.jobs if change.kind == "new"}
        changes = compare_plans(problem, changes.saved, state.plan, listed=listed)
    batches = list(_batches(state, changes))
    of_kind = {kind: {change.job for change in changes.jobs if change.kind == kind} for kind in _KINDS}
    counts = [f"{counted(len(jobs), 'order')} {_KINDS[kind]}" for kind, jobs in of_kind.items() if jobs]
    return ChangeList(
        counts=[*counts, f"{counted(len(batches), 'batch', 'batches')} changed"] if batches else counts,
        now_late=[*changes.now_late],
        no_longer_late=[*changes.no_longer_late],
        orders=list(_orders(state, changes)),
        batches=batches,
        notes=[*map(on_page, notes)],
    )


def _orders(state: PlanState, changes: Changes) -> Iterator[Difference]:
    was, now = (dict(zip(p.batches, p.numbers, strict=True)) for p in (changes.saved, state.plan))
    ahead = {load.number for load in state.layout.ahead}

    def places(batches: Sequence[Batch], numbers: dict[Batch, int]) -> str:
        named = [f"Batch {numbers[b]}: {_where(changes.clock, b)}" for b in batches[:_PLACES_NAMED]]
        more = len(batches) - len(named)
        return "\n".join([*named, f"and {more:,} more"] if more else named)

    for change in sorted(changes.jobs, key=lambda change: [*_KINDS].index(change.kind)):
        yield Difference(
            name=change.job if change.step is None else f"{change.job}, step {change.step}",
            what=_KINDS[change.kind].capitalize(),
            before=places(change.before, was),
            after=places(change.after, now),
            batches=[now[batch] for batch in change.after if now[batch] in ahead],
        )


def _batches(state: PlanState, changes: Changes) -> Iterator[Difference]:
    """Those still to come or running whose sheets are out of date. A batch is known by its number."""
    problem, clock = state.result.problem, changes.clock
    saved = dict(zip(changes.saved.numbers, changes.saved.batches, strict=True))
    for load in state.layout.loads:
        old, new = saved.pop(load.number, None), load.batch
        if load.is_finished:
            continue
        held = members(problem, new)
        before = members(problem, old) if old else {}
        joined, left = ([m[0] for m in a if m not in b] for a, b in ((held, before), (before, held)))
        parts = {
            "New": old is None,
            "Another oven": old and old.oven != new.oven,
            "Another time": old and (old.start, old.end) != (new.start, new.end),
            f"In: {listing(joined)}": joined,
            f"Out: {listing(left)}": left,
            "Other pieces": any(before.get(member, pieces) != pieces for member, pieces in held.items()),
        }
        if what := ". ".join(words for words, holds in parts.items() if holds):
            yield Difference(
                name=str(load.number),
                what=what,
                before=_where(clock, old) if old else "",
                after=_where(clock, new),
                batches=[load.number],
            )
    for number, old in saved.items():
        if old.end > problem.start:
            yield Difference(name=str(number), what="Gone", before=_where(clock, old), after="", batches=[])


def _where(clock: Clock, batch: Batch) -> str:
    return f"{oven_title(batch.oven)}, {when(clock, batch.start)} to {when(clock, batch.end)}"
