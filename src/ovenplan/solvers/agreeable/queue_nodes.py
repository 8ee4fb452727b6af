"""The graph that `queue_search` walks: partial plans, their next steps, and when one beats another.

Some best plan has this form: partial batches are runs of consecutive jobs, full batches cut the other jobs
into consecutive groups, and each kind runs in order. So the jobs are taken in order, and a partial batch
that a full one overtakes waits in a queue; it is then wholly tardy. docs/methods/tardiness.md has the proofs.
"""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from ovenplan.solvers.agreeable.case import Batches
from ovenplan.solvers.agreeable.engine import Column, helper
from ovenplan.solvers.agreeable.queue_rules import Queue, should_unnest
from ovenplan.solvers.agreeable.tardy_jobs import TardyJobs, batch_tardiness


class Nodes(NamedTuple):
    """Partial plans; node 0 is the empty one. With a batch in the queue, the next batch to run is full."""

    time: Column
    cost: Column  # The tardiness so far, less the due dates of the waiting jobs.
    parent: Column
    layer: Column  # The count of jobs taken.
    queued: Column  # The jobs just before `layer` that this node put in the queue; 0 if it ran a batch.
    seated: Column  # Jobs already chosen for the next full batch.
    waiting: Column  # Batches in the queue.
    newest: Column  # The node that queued the last of them.
    bound: Column
    link: Column  # The next node of the layer; once admitted, the next admitted node of its bucket.


@helper
def read_queue(nodes: Nodes, node: int, queue: Queue) -> int:
    """Fill in the node's waiting batches; returns a hash of their sizes."""
    entry, shape = nodes.newest[node], 0
    for place in range(nodes.waiting[node] - 1, -1, -1):
        queue.size[place], queue.top[place] = nodes.queued[entry], nodes.layer[entry] - 1
        shape = (shape * 31 + nodes.queued[entry]) & 0xFFFFFFFFFF
        entry = nodes.newest[nodes.parent[entry]]
    return shape


@helper
def seated_tardiness(jobs: TardyJobs, nodes: Nodes, node: int, time: int) -> int:
    """The tardiness of the node's seated jobs if they finish at `time`."""
    total = 0
    while nodes.seated[node]:
        parent = nodes.parent[node]
        total += batch_tardiness(jobs, nodes.layer[parent], nodes.layer[node] - nodes.queued[node], time)
        node = parent
    return total


@helper
def lowest_in_next_batch(nodes: Nodes, node: int) -> int:
    """The first seated job, or else the first job not taken."""
    while nodes.seated[node]:
        node = nodes.parent[node]
    return nodes.layer[node]


@helper
def most_children(jobs: TardyJobs) -> int:
    """The room that `write_children` may need."""
    return jobs.capacity * jobs.capacity + len(jobs.due) + 1


@helper
def write_children(jobs: TardyJobs, nodes: Nodes, node: int, queue: Queue, begin: int) -> int:
    """Write each next step of the node, whose queue is given, from `begin` on; returns the end."""
    count, first, waiting = len(jobs.due), nodes.layer[node], nodes.waiting[node]
    free_seats, child = jobs.capacity - nodes.seated[node], begin
    # Run a batch, which is partial only if nothing waits, and then any number of the waiting batches.
    for end in range(first + (free_seats if waiting else 1), min(count, first + free_seats) + 1):
        time = nodes.time[node] + jobs.duration[end - 1]
        cost = nodes.cost[node] + batch_tardiness(jobs, first, end, time)
        cost += seated_tardiness(jobs, nodes, node, time)
        for served in range(waiting + 1):
            if served:
                time += jobs.duration[queue.top[served - 1]]
                cost += queue.size[served - 1] * time
                if time <= jobs.due[queue.top[served - 1]]:
                    break
            if served == waiting or end + jobs.capacity <= count:
                nodes.time[child], nodes.cost[child], nodes.layer[child] = time, cost, end
                nodes.queued[child], nodes.seated[child], nodes.waiting[child] = 0, 0, waiting - served
                nodes.newest[child] = nodes.newest[node]
                child += 1
    # Seat some jobs in the next full batch, and queue the ones after them.
    for size in range(1, min(jobs.capacity - 1, count - first - free_seats) + 1):
        batch_end = nodes.time[node] + jobs.duration[first + size + free_seats - 1]
        for seats in range(free_seats):
            end = first + seats + size
            if not should_unnest(jobs, end, size, seats, batch_end):
                nodes.time[child], nodes.layer[child], nodes.queued[child] = nodes.time[node], end, size
                nodes.cost[child] = nodes.cost[node] - jobs.due_sum[end] + jobs.due_sum[end - size]
                nodes.seated[child], nodes.waiting[child] = nodes.seated[node] + seats, waiting + 1
                nodes.newest[child] = child
                child += 1
    for written in range(begin, child):
        nodes.parent[written] = node
    return child


@helper
def move(nodes: Nodes, child: int, to: int) -> None:
    """Put a node that has no children yet in another place."""
    nodes.time[to], nodes.cost[to], nodes.parent[to] = (
        nodes.time[child],
        nodes.cost[child],
        nodes.parent[child],
    )
    nodes.layer[to], nodes.queued[to] = nodes.layer[child], nodes.queued[child]
    nodes.seated[to], nodes.waiting[to] = nodes.seated[child], nodes.waiting[child]
    nodes.newest[to] = to if nodes.queued[child] else nodes.newest[child]


@helper
def dominates(jobs: TardyJobs, nodes: Nodes, one: int, other: int) -> bool:
    """Whether `one` does no worse than `other` when both go on alike. Neither has seated jobs."""
    if nodes.waiting[one] != nodes.waiting[other]:
        return False
    later, cost = nodes.time[one] - nodes.time[other], nodes.cost[one]
    mine, theirs, unfinished = nodes.newest[one], nodes.newest[other], len(jobs.due) - nodes.layer[one]
    for _ in range(nodes.waiting[one]):
        my_top, their_top = nodes.layer[mine] - 1, nodes.layer[theirs] - 1
        if nodes.queued[mine] != nodes.queued[theirs]:
            return False
        later += max(0, jobs.duration[my_top] - jobs.duration[their_top])
        unfinished += nodes.queued[mine]
        their_earliest = max(jobs.due[their_top] + 1, nodes.time[other] + jobs.duration[their_top])
        cost += nodes.queued[mine] * max(0, jobs.due[my_top] + 1 - their_earliest)
        mine, theirs = nodes.newest[nodes.parent[mine]], nodes.newest[nodes.parent[theirs]]
    return cost + unfinished * max(0, later) <= nodes.cost[other]


def trace(nodes: Nodes, node: int) -> Batches:
    """The batches on the way to a node."""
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
