"""What differs between a saved plan and the plan that replaces it."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ovenplan.model import Batch, Clock, Plan, Problem
from ovenplan.model.measures import Measures
from ovenplan.model.names import listing
from ovenplan.model.words import counted
from ovenplan.replanning.batches import at_step, contents, identity, match, places, slot, spoilt_name

Kind: TypeAlias = Literal["new", "cancelled", "moved", "retimed", "resized", "waiting", "planned", "rerun"]
_HEADINGS: dict[Kind, str] = {
    "new": "New",
    "cancelled": "Cancelled",
    "rerun": "To be run again",
    "waiting": "Now waiting",
    "planned": "Waited, and now planned",
    "moved": "Moved to another batch or oven",
    "retimed": "In the same batch, at another time",
    "resized": "In the same place, with another number of pieces",
}


@dataclass(frozen=True, slots=True)
class Change:
    """What happened to one job, or to one `step` of it, with its batches before and after."""

    job: str
    kind: Kind
    before: tuple[Batch, ...]
    after: tuple[Batch, ...]
    step: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Changes:
    """The jobs that changed, and the batches that stay: those that had to, and the `unchanged` others.

    Whether a job was or is late goes by today's due dates.
    """

    jobs: tuple[Change, ...]
    finished: int
    running: int
    pinned: int
    unchanged: int
    now_late: tuple[str, ...]
    no_longer_late: tuple[str, ...]
    notes: tuple[str, ...]
    saved: Plan = field(repr=False)
    clock: Clock = field(repr=False)

    def lines(self, most: int | None = 10) -> list[str]:
        """The report in plain text, with at most `most` jobs under each heading."""
        counts = {"finished": self.finished, "running": self.running, "pinned": self.pinned}
        kept = [f"{n} {word}" for word, n in (counts | {"unchanged": self.unchanged}).items() if n]
        lines = [
            f"Changes from the saved plan: {counted(len({change.job for change in self.jobs}), 'job')}."
            if self.jobs
            else "Nothing changed from the saved plan.",
            f"Batches that stay as they were: {', '.join(kept) or 'none'}.",
        ]
        for kind, heading in _HEADINGS.items():
            if alike := [self._describe(change) for change in self.jobs if change.kind == kind]:
                lines += [f"{heading} ({len(alike):,}):", *indented(alike, most)]
        for heading, names in ("Now late", self.now_late), ("No longer late", self.no_longer_late):
            if names:
                lines.append(f"{heading}: {listing(names, most or len(names))}.")
        return [*lines, *self.notes]

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def _describe(self, change: Change) -> str:
        was, now = (self._where(batches) for batches in (change.before, change.after))
        step = "" if change.step is None else f" (step {change.step})"
        return f"{change.job}{step}: " + (f"{now} (was {was})" if now and was else now or f"was {was}")

    def _where(self, batches: Sequence[Batch]) -> str:
        if not batches:
            return ""
        ovens = dict.fromkeys(batch.oven for batch in batches)
        span = f"{self.clock.show(batches[0].start)} to {self.clock.show(max(b.end for b in batches))}"
        split = f" in {len(batches)} batches" if len(batches) > 1 else ""
        return f"oven {' and '.join(ovens)}, {span}{split}"


def indented(lines: Sequence[str], most: int | None, indent: str = "  ") -> Iterator[str]:
    """The lines under a heading, cut short after `most`."""
    yield from (indent + line for line in lines[:most])
    if most is not None and len(lines) > most:
        yield f"{indent}and {len(lines) - most:,} more"


def compare_plans(
    problem: Problem, old: Plan, new: Plan, notes: Sequence[str] = (), listed: Container[str] = ()
) -> Changes:
    """The changes from `old` to `new`, a plan for `problem`. `listed` holds the jobs on the old list."""
    stands_for = match(old.batches, new.batches)
    were, are = places(old.batches), places(new.batches)
    waited = Measures(problem, old).waiting
    old_contents, new_contents = ([contents(problem, b) for b in plan.batches] for plan in (old, new))
    changed = []
    planned, planned_before = dict.fromkeys(name for name, _ in are), {name for name, _ in were}
    spoilt = {(spoilt_name(name, batch.number), None) for batch in old.batches for name in batch.jobs}
    for member in are | were:
        (name, step), before, after = member, were.get(member, []), are.get(member, [])
        was = {slot(old.batches[at]): old_contents[at][name] for at in before}
        now = {slot(new.batches[at]): new_contents[at][name] for at in after}
        kind: Kind
        if was == now or member in spoilt:
            continue
        if not before:
            kind = "planned" if name in listed and (name in waited or name not in planned_before) else "new"
        elif not after:
            kind = "waiting" if at_step(problem, member) else "cancelled"
        elif any((spoilt_name(name, old.batches[at].number), None) in are for at in before):
            kind = "rerun"
        elif now.keys() <= was.keys():
            kind = "resized"
        else:
            homes = {(at, old.batches[at].oven) for at in before}
            stayed = all((stands_for.get(at), new.batches[at].oven) in homes for at in after)
            kind = "retimed" if stayed else "moved"
        batches = tuple(old.batches[at] for at in before), tuple(new.batches[at] for at in after)
        changed.append(Change(name, kind, *batches, step))

    saved = {identity(problem, batch) for batch in old.batches}
    saved -= {identity(problem, batch) for batch in problem.fixed}
    begun = [batch for oven in problem.ovens for batch in problem.under_way(oven)]
    finished = sum(batch.end <= problem.start for batch in begun)
    waiting = Measures(problem, new).waiting
    late_before, late_now = _late(problem, old), _late(problem, new)
    return Changes(
        jobs=tuple(changed),
        finished=finished,
        running=len(begun) - finished,
        pinned=len(problem.fixed) - len(begun),
        unchanged=sum(identity(problem, batch) in saved for batch in new.batches),
        now_late=tuple(name for name in planned if name in late_now and name not in late_before),
        no_longer_late=tuple(
            name for name in planned if name in late_before and name not in late_now and name not in waiting
        ),
        notes=tuple(notes),
        saved=old,
        clock=problem.clock,
    )


def _late(problem: Problem, plan: Plan) -> set[str]:
    return {job.name for job, _ in Measures(problem, plan).late}
