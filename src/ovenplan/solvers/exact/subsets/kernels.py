"""Growing labels.

A label is a partial plan: the ovens before `oven` are done, and `oven` has run some batches and `passed`
some fixed ones. It grows by a batch, by the next fixed batch, or by going on to the next oven. Its stage
counts the parts, fixed batches and ovens behind it, so all rivals of a label exist before it grows.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ovenplan.solvers.exact.subsets.estimate import estimate, job_cost, parts_in
from ovenplan.solvers.exact.subsets.tables import ENDLESS, NEVER, Tables, record
from ovenplan.solvers.jit import inline, lean_kernel, subroutine
from ovenplan.solvers.kernels.calendar import earliest_run, first_span
from ovenplan.solvers.kernels.records import copy_record

LABEL = record(
    "left free cost lateness makespan bound", small="oven recipe passed parent next_in_bucket next_in_stage"
)
CHOICE = record("place batch room smallest")
STATUS = record("count stage current cutoff best steps step_limit waiting overrun")
NONE = 0  # The first label is never used.
_STEPS_FOR_ONE_LABEL = 2_000_000
_SCRAMBLE = 0x1E3779B97F4A7C15


class Memory(NamedTuple):
    """What the kernels write."""

    labels: Any
    buckets: Any  # The first label of each hash chain.
    stages: Any  # The first label that waits in each stage.
    status: Any  # One row. Only plans below `cutoff` are sought; `best` is the label of the last one found.
    choices: Any
    pool: Any
    pool_load: Any
    notes: Any


@subroutine
def _earliest(
    spans: Any, oven: Any, free: int, changeover: int, need: tuple[int, int, int]
) -> tuple[int, int]:
    """The (start, end) with the least end; both are NEVER if there is none."""
    window = first_span(spans, oven.window, oven.last_window, max(free, need[0]))
    start, end, _ = earliest_run(spans, oven, window, free, changeover, need)
    return (start, end) if end <= oven.horizon else (NEVER, NEVER)


@inline
def _beats(tables: Tables, one: Any, other: Any) -> bool:
    handicap = tables.lateness_rate * max(0, one.lateness - other.lateness)
    handicap += tables.makespan_rate * max(0, one.makespan - other.makespan)
    return bool(one.free <= other.free and one.cost + handicap <= other.cost)


@inline
def _draft(memory: Memory) -> Any:
    """A copy of the growing label in the first free row."""
    status = memory.status[0]
    copy_record(memory.labels[status.count], memory.labels[status.current])
    child = memory.labels[status.count]
    child.parent = status.current
    return child


@subroutine
def _admit(tables: Tables, memory: Memory, child: Any, stages_on: int) -> None:
    """Keep the draft unless its bound or a rival rules it out, and drop the rivals that it beats."""
    status, labels = memory.status[0], memory.labels
    status.steps += len(tables.jobs)
    child.bound = estimate(tables, child, memory.notes)
    if child.bound >= status.cutoff:
        return
    key = (child.left + ((child.oven * 61 + child.recipe) * 61 + child.passed) * _SCRAMBLE) * _SCRAMBLE
    bucket = ((key ^ key >> 29) * _SCRAMBLE >> 32) & (len(memory.buckets) - 1)
    previous, index = NONE, memory.buckets[bucket]
    while index != NONE:
        rival = labels[index]
        status.steps += 1
        same_oven = rival.oven == child.oven and rival.passed == child.passed
        if rival.left == child.left and same_oven and rival.recipe == child.recipe:
            if _beats(tables, rival, child):
                return
            if _beats(tables, child, rival):
                rival.bound = NEVER
                status.waiting -= 1
        if rival.bound != NEVER:
            previous = index
        elif previous == NONE:
            memory.buckets[bucket] = rival.next_in_bucket
        else:
            labels[previous].next_in_bucket = rival.next_in_bucket
        index = rival.next_in_bucket
    if status.count + 1 == len(labels):
        status.overrun = True
        return
    stage = status.stage + stages_on
    child.next_in_bucket, child.next_in_stage = memory.buckets[bucket], memory.stages[stage]
    memory.buckets[bucket] = memory.stages[stage] = status.count
    status.count += 1
    status.waiting += 1


@inline
def _run(tables: Tables, memory: Memory, leader: int, batch: int, end: int) -> None:
    child, taken, rest = _draft(memory), 0, batch
    jobs = tables.in_oven[child.oven]
    for index in range(leader, len(jobs)):
        job = jobs[index]
        if not rest:
            break
        if batch & job.mask:
            rest &= ~job.mask
            taken += parts_in(batch, job)
            if tables.split_rate and (parts_in(child.left, job) < job.parts or job.fixed_end != -NEVER):
                child.cost += tables.split_rate
            finishes = batch & job.mask == child.left & job.mask
            if finishes:
                child.cost += job_cost(job, end)
            if (tables.lateness_rate or tables.makespan_rate) and (finishes or not job.may_wait):
                finish = max(end, job.fixed_end)
                child.lateness, child.makespan = (
                    max(child.lateness, finish - job.due),
                    max(child.makespan, finish),
                )
    first = jobs[leader]
    child.cost += tables.run_rate * first.duration + tables.batch_rate
    child.cost += tables.changeovers[child.oven, child.recipe, first.recipe].cost
    if tables.ovens[child.oven].has_changeovers:
        child.recipe = first.recipe
    child.left -= batch
    child.free = end
    _admit(tables, memory, child, taken)


@inline
def _choose(choice: Any, place: int, batch: int, room: int, smallest: int) -> None:
    choice.place, choice.batch, choice.room, choice.smallest = place, batch, room, smallest


@inline
def _gaps(tables: Tables, label: Any) -> int:
    """The most places before, between and after the batches still to come on the label's oven."""
    oven = tables.ovens[label.oven]
    gaps: int = 1 + oven.end_fixed - oven.first_fixed - label.passed
    for index in range(len(tables.jobs)):
        gaps += parts_in(label.left, tables.jobs[index])
    return gaps


@subroutine
def _keeps_limits(tables: Tables, status: Any, oven: int, batch: int) -> bool:
    status.steps += len(tables.figures) * (1 + len(tables.jobs) // 4)
    for column in range(tables.totals):
        total = 0
        for index in range(len(tables.jobs)):
            total += parts_in(batch, tables.jobs[index]) * tables.figures[column, index]
        if total > tables.limits[oven, column]:
            return False
    for column in range(tables.totals, len(tables.figures)):
        lowest, highest = ENDLESS, -ENDLESS
        for index in range(len(tables.jobs)):
            if batch & tables.jobs[index].mask:
                lowest = min(lowest, tables.figures[column, index])
                highest = max(highest, tables.figures[column, index])
        if highest - lowest > tables.limits[oven, column]:
            return False
    return True


@inline
def _may_stay(oven: Any, job: Any, left: int, gaps: int) -> int:
    """How many of the job's parts that are left may stay out of a batch that has room for them."""
    return 0 if oven.movable & job.mask else gaps - left if oven.bulk & job.mask else left


@subroutine
def _is_full(tables: Tables, memory: Memory, count: int, batch: int, room: int, gaps: int) -> bool:
    """Whether the capacity or a limit bars every movable part of the pool from the batch."""
    status = memory.status[0]
    label = memory.labels[status.current]
    for place in range(1, count + 1):
        job = tables.in_oven[label.oven, memory.pool[place]]
        left = parts_in(label.left, job)
        if (
            job.load <= room
            and left - parts_in(batch, job) > _may_stay(tables.ovens[label.oven], job, left, gaps)
            and _keeps_limits(tables, status, label.oven, batch + (1 << job.shift))
        ):
            return False
    return True


@inline
def _fill(
    tables: Tables, memory: Memory, leader: int, mates: int, anchor: int, pacers: int, end: int
) -> None:
    """Run each choice of mates that has the anchor and a pacer, and no room for another movable part."""
    status, pool, pool_load, choices = memory.status[0], memory.pool, memory.pool_load, memory.choices
    label = memory.labels[status.current]
    oven, jobs, count = tables.ovens[label.oven], tables.in_oven[label.oven], 0
    for index in range(len(jobs) - 1, leader - 1, -1):
        job = jobs[index]
        if mates & job.mask:
            count += 1
            pool[count], pool_load[count] = index, pool_load[count - 1] + job.load * parts_in(label.left, job)
    gaps = _gaps(tables, label) if oven.bulk else 0
    needed = anchor | jobs[leader].mask
    _choose(choices[0], count, 0, oven.capacity, NEVER)
    depth = 1
    while depth:
        depth -= 1
        choice = choices[depth]
        place, batch, room, smallest = choice.place, choice.batch, choice.room, choice.smallest
        status.steps += 1
        if status.steps > status.step_limit:
            status.overrun = True
            return
        if room - pool_load[place] >= smallest:
            continue
        if place == 0:
            if (
                batch & pacers
                and oven.capacity - room >= oven.min_load
                and (not oven.has_limits or _is_full(tables, memory, count, batch, room, gaps))
            ):
                _run(tables, memory, leader, batch, end)
            continue
        job = jobs[pool[place]]
        left = parts_in(label.left, job)
        # With limits, room alone does not tell that a part fits.
        may_stay = left if oven.has_limits else _may_stay(oven, job, left, gaps)
        for parts in range(1 if needed & job.mask else 0, left + 1):
            if parts * job.load > room:
                break
            taken = batch | parts << job.shift
            if oven.has_limits and parts and not _keeps_limits(tables, status, label.oven, taken):
                break
            _choose(
                choices[depth],
                place - 1,
                taken,
                room - parts * job.load,
                min(smallest, job.load) if left - parts > may_stay else smallest,
            )
            depth += 1


@subroutine
def _lead(tables: Tables, memory: Memory, leader: int, anchor: int) -> None:
    """Try every batch whose first, and so longest, job is the leader."""
    label = memory.labels[memory.status[0].current]
    oven, jobs = tables.ovens[label.oven], tables.in_oven[label.oven]
    first = jobs[leader]
    changeover = tables.changeovers[label.oven, label.recipe, first.recipe].time
    fixed = oven.first_fixed + label.passed
    latest = min(first.deadline, tables.fixed_batches[fixed].start if fixed < oven.end_fixed else ENDLESS)
    release, _ = _earliest(
        tables.spans, oven, label.free, changeover, (first.release, first.duration, ENDLESS)
    )
    pacers = -1  # Waiting for a release pays only if a job that comes then is taken.
    while release != NEVER:
        limit, next_release, next_pacers = first.max_duration, NEVER, 0
        while limit >= first.duration:
            start, end = _earliest(
                tables.spans, oven, label.free, changeover, (release, first.duration, limit)
            )
            if end > latest or start > first.latest_start:
                break
            mates, limit = first.mask, -1
            memory.status[0].steps += len(jobs)
            for index in range(leader + 1, len(jobs)):
                job = jobs[index]
                if not label.left & job.mask or job.recipe != first.recipe:
                    continue
                if not job.fits or job.deadline < end or job.latest_start < start:
                    continue
                if job.release > release:
                    if job.release < next_release:
                        next_release, next_pacers = job.release, 0
                    if job.release == next_release:
                        next_pacers |= job.mask
                elif job.max_duration < end - start:
                    limit = max(limit, job.max_duration)  # A later start may wait less for staff.
                else:
                    mates |= job.mask
            if not anchor & ~mates:
                _fill(tables, memory, leader, mates, anchor, pacers, end)
        release, pacers = next_release, next_pacers


@inline
def _end_plan(tables: Tables, status: Any, label: Any) -> None:
    cost = label.cost
    for index in range(len(tables.jobs)):
        cost += tables.jobs[index].wait_cost * parts_in(label.left, tables.jobs[index])
    cost += tables.lateness_rate * label.lateness * (label.lateness > tables.unset)
    cost += tables.makespan_rate * label.makespan * (label.makespan > tables.unset)
    if cost < status.cutoff:
        status.best, status.cutoff = status.current, cost


@inline
def _move_on(tables: Tables, memory: Memory) -> None:
    """Pass the oven's next fixed batch, or else go on to the next oven, or else end the plan."""
    status, child = memory.status[0], _draft(memory)
    oven = tables.ovens[child.oven]
    if oven.first_fixed + child.passed < oven.end_fixed:
        fixed = tables.fixed_batches[oven.first_fixed + child.passed]
        changeover, length = (
            tables.changeovers[child.oven, child.recipe, fixed.recipe],
            fixed.end - fixed.start,
        )
        if (
            _earliest(tables.spans, oven, child.free, changeover.time, (fixed.start, length, length))[1]
            != fixed.end
        ):
            return
        child.free, child.recipe = fixed.end, fixed.recipe if oven.has_changeovers else child.recipe
        child.cost += changeover.cost
        child.passed += 1
    elif child.oven + 1 < len(tables.ovens):
        child.oven += 1
        child.free, child.recipe = tables.ovens[child.oven].ready, tables.ovens[child.oven].recipe
        child.passed = 0
    else:
        if not child.left & tables.required:
            _end_plan(tables, status, child)
        return
    _admit(tables, memory, child, 1)


@lean_kernel
def grow(tables: Tables, memory: Memory, steps: int) -> None:
    """Grow labels for about this many steps, until no stage is left, or until an overrun."""
    status = memory.status[0]
    pause = status.steps + steps
    while status.steps < pause and status.stage < len(memory.stages) and not status.overrun:
        status.current = memory.stages[status.stage]
        if status.current == NONE:
            status.stage += 1
            continue
        label = memory.labels[status.current]
        memory.stages[status.stage] = label.next_in_stage
        status.steps += 1
        status.waiting -= label.bound != NEVER
        if label.bound >= status.cutoff:
            continue
        status.step_limit = status.steps + _STEPS_FOR_ONE_LABEL
        _move_on(tables, memory)
        anchor = 0
        for index in tables.by_urgency:
            if label.left & tables.jobs[index].mask:
                anchor = tables.jobs[index].mask
                break
        for leader in range(len(tables.jobs)):
            first = tables.in_oven[label.oven, leader]
            if label.left & first.mask and first.fits:
                _lead(tables, memory, leader, anchor)
