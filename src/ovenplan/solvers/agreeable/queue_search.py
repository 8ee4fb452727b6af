"""Total tardiness at any capacity: a search through the graph of `queue_nodes`, layer by layer.

A node is dropped if a rule excludes it, another node dominates it, or its bound reaches the best cost known.
Of the rest, a layer expands only the most promising for each length of queue. The least bound among those
passed over is a lower bound; if none is passed over, the search is exact.
"""

from __future__ import annotations

from typing import NamedTuple

from ovenplan.solvers.agreeable import queue_nodes
from ovenplan.solvers.agreeable.case import Batches
from ovenplan.solvers.agreeable.engine import Column, Engine, helper
from ovenplan.solvers.agreeable.floor import Floor, floor_at
from ovenplan.solvers.agreeable.primitives import pop, push
from ovenplan.solvers.agreeable.queue_nodes import (
    Nodes,
    dominates,
    most_children,
    read_queue,
    seated_tardiness,
)
from ovenplan.solvers.agreeable.queue_rules import (
    Queue,
    Stage,
    estimate,
    first_top_to_follow,
    least_charge,
    should_merge,
    should_overtake,
    should_recut,
)
from ovenplan.solvers.agreeable.tardy_jobs import TardyJobs, batch_tardiness


class _Books(NamedTuple):
    newest_in_layer: Column
    admitted: Column  # In this layer, by the length of their queue.
    spans: Column
    tally: Column


class _Layer(NamedTuple):
    heap: Column  # The nodes left, by bound.
    buckets: Column  # The admitted nodes, by the shape of their queue.


# Places in `_Books.tally`.
_NODES, _LAYER, _LEFT, _LIMIT, _BEST, _PASSED_OVER, _WIDTH = range(7)


def search(
    engine: Engine, jobs: TardyJobs, floor: Floor, limit: int, width: int
) -> tuple[Batches | None, int]:
    """The best plan found that costs less than `limit`, and a lower bound that is at most `limit`."""
    count = len(jobs.due)
    nodes, layer = engine.columns(Nodes, 256), engine.columns(_Layer, 256)
    books, queue = engine.columns(_Books, count + 8), engine.columns(Queue, count)
    tally = books.tally
    tally[_NODES], tally[_LEFT], tally[_LIMIT], tally[_PASSED_OVER], tally[_WIDTH] = 1, 1, limit, limit, width
    while tally[_LAYER] < count:
        if engine.run(_advance)(jobs, floor, nodes, queue, books, layer, engine.steps):
            continue
        if tally[_NODES] + most_children(jobs) > len(nodes.time):
            nodes = engine.doubled(nodes)
        else:
            layer = engine.doubled(layer)
    best = int(tally[_BEST])
    return queue_nodes.trace(nodes, best) if best else None, int(min(tally[_LIMIT], tally[_PASSED_OVER]))


def _advance(
    jobs: TardyJobs, floor: Floor, nodes: Nodes, queue: Queue, books: _Books, layer: _Layer, steps: int
) -> bool:
    """Expand nodes, layer by layer and best bound first. False if room has run out."""
    tally, count = books.tally, len(jobs.due)
    while steps > 0 and tally[_LAYER] < count:
        if tally[_LEFT] == 0:
            if not _open_next_layer(nodes, books, layer):
                return False
            steps -= 20 * tally[_LEFT] + len(layer.buckets) + count
            continue
        if tally[_NODES] + most_children(jobs) > len(nodes.time):
            return False
        node = pop(layer.heap, tally[_LEFT], nodes.bound)
        tally[_LEFT], steps = tally[_LEFT] - 1, steps - 40
        waiting, full = nodes.waiting[node], books.admitted[nodes.waiting[node]] == tally[_WIDTH]
        if nodes.bound[node] >= tally[_PASSED_OVER if full else _LIMIT]:
            continue
        bucket = read_queue(nodes, node, queue) % len(layer.buckets)
        rival = 0 if nodes.seated[node] else layer.buckets[bucket]
        while rival and not dominates(jobs, nodes, rival, node):
            rival, steps = nodes.link[rival], steps - 4
        if rival:
            continue
        if full:
            tally[_PASSED_OVER] = nodes.bound[node]
            continue
        books.admitted[waiting] += 1
        if nodes.seated[node] == 0:
            nodes.link[node], layer.buckets[bucket] = layer.buckets[bucket], node
        # The children are written after the last node, then moved down over those that are dropped.
        end = queue_nodes.write_children(jobs, nodes, node, queue, tally[_NODES])
        steps -= (end - tally[_NODES]) * (count - tally[_LAYER] + 20) * (waiting + 1)
        for child in range(tally[_NODES], end):
            bound = max(nodes.bound[node], _bound(jobs, floor, nodes, child, queue, books))
            if bound < tally[_LIMIT]:
                _keep(nodes, books, child, bound, count)
    return True


@helper
def _open_next_layer(nodes: Nodes, books: _Books, layer: _Layer) -> bool:
    size, node = 0, books.newest_in_layer[books.tally[_LAYER] + 1]
    while node:
        if size == len(layer.heap):
            return False
        push(layer.heap, size, nodes.bound, node)
        size, node = size + 1, nodes.link[node]
    for bucket in range(len(layer.buckets)):
        layer.buckets[bucket] = 0
    for waiting in range(len(books.admitted)):
        books.admitted[waiting] = 0
    books.tally[_LAYER], books.tally[_LEFT] = books.tally[_LAYER] + 1, size
    return True


@helper
def _bound(jobs: TardyJobs, floor: Floor, nodes: Nodes, node: int, queue: Queue, books: _Books) -> int:
    """No best plan through the node costs less; the limit itself if a rule excludes the node."""
    time, layer = nodes.time[node], nodes.layer[node]
    first = layer - nodes.seated[node]  # The jobs from here to `layer` stand in for the seated ones.
    if nodes.waiting[node] == 0:
        return nodes.cost[node] + floor_at(jobs, floor, first, time)
    read_queue(nodes, node, queue)
    top, count, waiting = first + jobs.capacity - 1, len(jobs.due), nodes.waiting[node]
    end, lowest_due = time + jobs.duration[top], jobs.due[queue_nodes.lowest_in_next_batch(nodes, node)]
    for_seated = seated_tardiness(jobs, nodes, node, end) - batch_tardiness(jobs, first, layer, end)
    without_queue = nodes.cost[node] + for_seated + floor_at(jobs, floor, first, time)
    # If the shortest next batch ends too soon for the head, it follows a longer next batch or a later one.
    longer = first_top_to_follow(jobs, queue, Stage(time, waiting, first, top, end, lowest_due))
    bound, later = books.tally[_LIMIT], top + jobs.capacity
    for option in range(1 if longer == top else 2):
        if option == 0 and longer < count:
            stage = Stage(time, waiting, first, longer, time + jobs.duration[longer], lowest_due)
        elif option == 1 and later < count:
            stage = Stage(time, waiting, first, later, end + jobs.duration[later], jobs.due[top + 1])
        else:
            continue
        estimate(jobs, queue, stage)
        if not (
            should_overtake(jobs, queue, stage)
            or should_merge(jobs, queue, stage)
            or should_recut(jobs, queue, stage)
        ):
            bound = min(bound, without_queue + least_charge(jobs, queue, stage, books.spans))
    return bound


@helper
def _keep(nodes: Nodes, books: _Books, child: int, bound: int, count: int) -> None:
    kept, layer = books.tally[_NODES], nodes.layer[child]
    books.tally[_NODES] += 1
    queue_nodes.move(nodes, child, kept)
    nodes.bound[kept] = bound
    if layer == count:
        books.tally[_LIMIT], books.tally[_BEST] = nodes.cost[kept], kept
    else:
        nodes.link[kept], books.newest_in_layer[layer] = books.newest_in_layer[layer], kept
