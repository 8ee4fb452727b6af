"""Total tardiness at any capacity: a search over plans in the form that some best plan always has.

Partial batches are runs of consecutive jobs, full batches cut the other jobs into consecutive groups, and
each kind runs in order. So the jobs are taken in order, and a partial batch that a full one overtakes
waits in a queue. It is charged as if wholly tardy, which in that form it is. Layer k holds the nodes that
have taken k jobs. docs/tardiness.md proves the form and each rule that prunes.
"""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from ovenplan.solvers.agreeable.case import Batches
from ovenplan.solvers.agreeable.engine import Column, Engine, helper
from ovenplan.solvers.agreeable.floor import Floor, floor_at
from ovenplan.solvers.agreeable.primitives import pop, push
from ovenplan.solvers.agreeable.tardy_jobs import TardyJobs, batch_tardiness, fill_spans


class Nodes(NamedTuple):
    """Partial plans; node 0 is the empty one. With a batch in the queue, the next batch to run is full."""

    time: Column
    cost: Column  # The tardiness so far, less the due dates of the waiting jobs.
    bound: Column
    parent: Column
    layer: Column
    queued: Column  # The jobs just before `layer` that this node put in the queue; 0 if it ran a batch.
    seated: Column  # Jobs already chosen for the next full batch.
    waiting: Column  # Batches in the queue.
    newest: Column  # The node that queued the last of them.
    link: Column  # The next node of the layer; once admitted, the next admitted node of its bucket.


class Books(NamedTuple):
    """The search's working columns."""

    newest_in_layer: Column
    spans: Column
    queue: Column  # Of the node being expanded, oldest first.
    child_queue: Column
    tally: Column


class Layer(NamedTuple):
    """The nodes left in the current layer by bound, and the admitted ones by the shape of their queue."""

    heap: Column
    buckets: Column


# Places in `Books.tally`.
_NODES, _LAYER, _LEFT, _ADMITTED, _LIMIT, _BEST, _DROPPED, _WIDTH = range(8)


def search(
    engine: Engine, jobs: TardyJobs, floor: Floor, limit: int, width: int
) -> tuple[Batches | None, int]:
    """The best plan found below the cost `limit`, expanding `width` nodes a layer, and a lower bound."""
    count = len(jobs.due)
    nodes, books, layer = (
        engine.columns(Nodes, 256),
        engine.columns(Books, count + 8),
        engine.columns(Layer, 256),
    )
    tally = books.tally
    tally[_NODES], tally[_LEFT], tally[_LIMIT], tally[_DROPPED], tally[_WIDTH] = 1, 1, limit, limit, width
    while tally[_LAYER] < count:
        if engine.run(_advance)(jobs, floor, nodes, books, layer, engine.steps):
            continue
        if tally[_NODES] + _most_children(jobs) > len(nodes.time):
            nodes = engine.doubled(nodes)
        else:
            layer = engine.doubled(layer)
    best = int(tally[_BEST])
    return _trace(nodes, best) if best else None, int(min(tally[_LIMIT], tally[_DROPPED]))


@helper
def _most_children(jobs: TardyJobs) -> int:
    return jobs.capacity * jobs.capacity + len(jobs.due) + 1


def _advance(jobs: TardyJobs, floor: Floor, nodes: Nodes, books: Books, layer: Layer, steps: int) -> bool:
    """Expand nodes, layer by layer and best bound first. False if room has run out."""
    tally = books.tally
    while steps > 0 and tally[_LAYER] < len(jobs.due):
        if tally[_LEFT] == 0:
            size, node = 0, books.newest_in_layer[tally[_LAYER] + 1]
            while node:
                if size == len(layer.heap):
                    return False
                push(layer.heap, size, nodes.bound, node)
                size, node = size + 1, nodes.link[node]
            for bucket in range(len(layer.buckets)):
                layer.buckets[bucket] = 0
            tally[_LAYER], tally[_LEFT], tally[_ADMITTED] = tally[_LAYER] + 1, size, 0
            steps -= 20 * size + len(layer.buckets)
            continue
        if tally[_NODES] + _most_children(jobs) > len(nodes.time):
            return False
        node = pop(layer.heap, tally[_LEFT], nodes.bound)
        tally[_LEFT] -= 1
        if nodes.bound[node] >= tally[_LIMIT]:
            tally[_LEFT] = 0
            continue
        _read_queue(nodes, node, books.queue)
        if nodes.seated[node] == 0:
            bucket = _shape(nodes, node, books.queue) % len(layer.buckets)
            rival = layer.buckets[bucket]
            while rival and not _dominates(jobs, nodes, rival, node):
                rival, steps = nodes.link[rival], steps - 4
            if rival:
                continue
            nodes.link[node], layer.buckets[bucket] = layer.buckets[bucket], node
        if tally[_ADMITTED] == tally[_WIDTH]:
            tally[_DROPPED], tally[_LEFT] = min(tally[_DROPPED], nodes.bound[node]), 0
            continue
        tally[_ADMITTED] += 1
        # The children are written after the last node, then moved down over those that the bound rules out.
        end = _write_children(jobs, nodes, node, books.queue, tally[_NODES])
        steps -= (end - tally[_NODES]) * (len(jobs.due) - tally[_LAYER] + 10) * (nodes.waiting[node] + 2)
        for child in range(tally[_NODES], end):
            bound = max(nodes.bound[node], _bound(jobs, floor, nodes, child, books))
            if bound < tally[_LIMIT]:
                _keep(nodes, books, child, bound, nodes.layer[child] == len(jobs.due))
    return True


@helper
def _read_queue(nodes: Nodes, node: int, queue: Column) -> None:
    entry = nodes.newest[node]
    for place in range(nodes.waiting[node] - 1, -1, -1):
        queue[place] = entry
        entry = nodes.newest[nodes.parent[entry]]


@helper
def _shape(nodes: Nodes, node: int, queue: Column) -> int:
    shape = 0
    for place in range(nodes.waiting[node]):
        shape = (shape * 31 + nodes.queued[queue[place]]) & 0xFFFFFFFFFF
    return shape


@helper
def _dominates(jobs: TardyJobs, nodes: Nodes, one: int, other: int) -> bool:
    """Whether `one` does no worse than `other` when both go on alike."""
    if nodes.waiting[one] != nodes.waiting[other]:
        return False
    later = most_later = nodes.time[one] - nodes.time[other]
    mine, theirs, unfinished = nodes.newest[one], nodes.newest[other], len(jobs.due) - nodes.layer[one]
    cost = nodes.cost[one]
    for _ in range(nodes.waiting[one]):
        my_top, their_top = nodes.layer[mine] - 1, nodes.layer[theirs] - 1
        if nodes.queued[mine] != nodes.queued[theirs]:
            return False
        most_later += max(0, jobs.duration[my_top] - jobs.duration[their_top])
        unfinished += nodes.queued[mine]
        their_earliest = max(jobs.due[their_top], nodes.time[one] - later + jobs.duration[their_top])
        cost += nodes.queued[mine] * max(0, jobs.due[my_top] - their_earliest)
        mine, theirs = nodes.newest[nodes.parent[mine]], nodes.newest[nodes.parent[theirs]]
    return cost + unfinished * max(0, most_later) <= nodes.cost[other]


@helper
def _seated_tardiness(jobs: TardyJobs, nodes: Nodes, node: int, time: int) -> int:
    total = 0
    while nodes.seated[node]:
        parent = nodes.parent[node]
        total += batch_tardiness(jobs, nodes.layer[parent], nodes.layer[node] - nodes.queued[node], time)
        node = parent
    return total


@helper
def _write_children(jobs: TardyJobs, nodes: Nodes, node: int, queue: Column, child: int) -> int:
    """Write every next step from `child` on; returns the end."""
    count, first, waiting = len(jobs.due), nodes.layer[node], nodes.waiting[node]
    free_seats, begin = jobs.capacity - nodes.seated[node], child
    # Run a batch, which is partial only if nothing waits, and then any number of the waiting batches.
    for end in range(first + (free_seats if waiting else 1), min(count, first + free_seats) + 1):
        time = nodes.time[node] + jobs.duration[end - 1]
        cost = nodes.cost[node] + batch_tardiness(jobs, first, end, time)
        cost += _seated_tardiness(jobs, nodes, node, time)
        for served in range(waiting + 1):
            if served:
                top = nodes.layer[queue[served - 1]] - 1
                time += jobs.duration[top]
                cost += nodes.queued[queue[served - 1]] * max(time, jobs.due[top])
            if served == waiting or end + jobs.capacity <= count:
                nodes.time[child], nodes.cost[child], nodes.layer[child] = time, cost, end
                nodes.queued[child], nodes.seated[child], nodes.waiting[child] = 0, 0, waiting - served
                nodes.newest[child] = nodes.newest[node]
                child += 1
    # Seat some jobs in the next full batch, and queue the ones after them.
    for size in range(1, min(jobs.capacity - 1, count - first - free_seats) + 1):
        earliest_end = nodes.time[node] + jobs.duration[first + size + free_seats - 1]
        for seats in range(free_seats):
            end = first + seats + size
            if seats == 0 or jobs.due[end - 1] > earliest_end:
                nodes.time[child], nodes.layer[child], nodes.queued[child] = nodes.time[node], end, size
                nodes.cost[child] = nodes.cost[node] - jobs.due_sum[end] + jobs.due_sum[end - size]
                nodes.seated[child], nodes.waiting[child] = nodes.seated[node] + seats, waiting + 1
                nodes.newest[child] = child
                child += 1
    for written in range(begin, child):
        nodes.parent[written] = node
    return child


@helper
def _bound(jobs: TardyJobs, floor: Floor, nodes: Nodes, node: int, books: Books) -> int:
    """The floor for the jobs not yet taken, plus the least that each waiting batch can add to it."""
    count, time, layer = len(jobs.due), nodes.time[node], nodes.layer[node]
    first = layer - nodes.seated[node]  # The jobs from here to `layer` stand in for the seated ones.
    bound = nodes.cost[node] + floor_at(jobs, floor, first, time)
    if nodes.waiting[node] == 0:
        return bound
    earliest_end = time + jobs.duration[first + jobs.capacity - 1]
    bound += _seated_tardiness(jobs, nodes, node, earliest_end) - batch_tardiness(
        jobs, first, layer, earliest_end
    )
    fill_spans(jobs, first, books.spans)
    _read_queue(nodes, node, books.child_queue)
    for place in range(nodes.waiting[node]):
        entry = books.child_queue[place]
        size, length, due = (
            nodes.queued[entry],
            jobs.duration[nodes.layer[entry] - 1],
            jobs.due[nodes.layer[entry] - 1],
        )
        delay, cheapest = 0, size * max(time + books.spans[count - 1] + length, due)
        for job in range(count - 1, first + jobs.capacity - 1, -1):
            lateness = time + books.spans[job] - jobs.due[job]
            delay += max(0, lateness + length) - max(0, lateness)
            cheapest = min(cheapest, delay + size * max(time + books.spans[job - 1] + length, due))
        bound += cheapest
        time += length
    return bound


@helper
def _keep(nodes: Nodes, books: Books, child: int, bound: int, complete: bool) -> None:
    kept, layer = books.tally[_NODES], nodes.layer[child]
    books.tally[_NODES] += 1
    nodes.time[kept], nodes.cost[kept], nodes.bound[kept] = nodes.time[child], nodes.cost[child], bound
    nodes.parent[kept], nodes.layer[kept], nodes.queued[kept] = (
        nodes.parent[child],
        layer,
        nodes.queued[child],
    )
    nodes.seated[kept], nodes.waiting[kept] = nodes.seated[child], nodes.waiting[child]
    nodes.newest[kept] = kept if nodes.queued[child] else nodes.newest[child]
    if complete:
        books.tally[_LIMIT], books.tally[_BEST] = nodes.cost[kept], kept
    else:
        nodes.link[kept], books.newest_in_layer[layer] = books.newest_in_layer[layer], kept


def _trace(nodes: Nodes, node: int) -> Batches:
    path = []
    while node:
        path.append(node)
        node = int(nodes.parent[node])
    batches: list[list[int]] = []
    queue: deque[list[int]] = deque()
    seated: list[int] = []
    for node in reversed(path):
        end = int(nodes.layer[node])
        split = end - int(nodes.queued[node])
        seated += range(int(nodes.layer[nodes.parent[node]]), split)
        if split < end:
            queue.append(list(range(split, end)))
        else:
            batches += [seated, *(queue.popleft() for _ in range(len(queue) - int(nodes.waiting[node])))]
            seated = []
    return batches
